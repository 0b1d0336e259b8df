"""The OpenAPI schema, and Swagger UI from our own static files."""

from functools import cache
from typing import Any

from django.urls import path
from django.utils import translation
from django.views.generic import TemplateView
from drf_spectacular.settings import spectacular_settings
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


@cache
def openapi() -> Any:
    with translation.override("en"):
        return spectacular_settings.DEFAULT_GENERATOR_CLASS().get_schema(public=True)


class SchemaView(APIView):
    schema = None
    permission_classes = []

    def get(self, request: Request) -> Response:
        return Response(openapi())


urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", TemplateView.as_view(template_name="errormaps/swagger.html")),
]
