from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("errormaps.api.urls")),
    path("api/v1/", include("errormaps.studies.views")),
    path("", include("errormaps.urls")),
    path("", include("frontend.urls")),
]

handler400 = "errormaps.web.refusal_pages.bad_request"
handler403 = "errormaps.web.refusal_pages.forbidden"
handler404 = "errormaps.web.refusal_pages.not_found"
handler500 = "errormaps.web.refusal_pages.server_error"
