import os

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "toaweb.settings")
django_application = get_asgi_application()

from errormaps.web.bodies import BodyLimit  # noqa: E402 (Django has to be set up first)

application = BodyLimit(django_application)
