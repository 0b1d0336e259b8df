from importlib import import_module

from django.apps import AppConfig


class ToawebConfig(AppConfig):
    name = "toaweb"

    def ready(self) -> None:
        import_module("toaweb.celery")
