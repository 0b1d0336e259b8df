"""Routes outside the REST API."""

from django.contrib import admin
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path, re_path

from errormaps.web.health import healthz, still_starting

urlpatterns = [
    re_path(r"^healthz/?$", healthz),
    path("starting/", still_starting),
    path("accounts/login/", LoginView.as_view(), name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("admin/", admin.site.urls),
]
