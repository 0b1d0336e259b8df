from importlib import import_module

from django.apps import AppConfig


class ErrormapsConfig(AppConfig):
    name = "errormaps"
    verbose_name = "toaweb"

    def ready(self) -> None:
        import_module("errormaps.web.checks")
