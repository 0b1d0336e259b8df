from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("errormaps.api.urls")),
    path("", include("errormaps.urls")),
    path("", include("frontend.urls")),
]

handler400 = "errormaps.pages.bad_request"
handler403 = "errormaps.pages.forbidden"
handler404 = "errormaps.pages.not_found"
handler500 = "errormaps.pages.server_error"
