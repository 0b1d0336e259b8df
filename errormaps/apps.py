import re
from importlib import import_module

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.http import request


class ErrormapsConfig(AppConfig):
    name = "errormaps"
    verbose_name = "toaweb"

    def ready(self) -> None:
        import_module("errormaps.web.checks")
        user_logged_in.connect(import_module("errormaps.access.owners").take_over)
        # Browsers accept a host name with an underscore, and office machines often have one. Django has no setting.
        pattern = request.host_validation_re.pattern.replace("[a-z0-9.-]", "[a-z0-9._-]")
        request.host_validation_re = re.compile(pattern)
