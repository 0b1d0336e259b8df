"""The settings of the commands that need no server. They start sooner without Celery and the admin site."""

from toaweb import settings
from toaweb.settings import *  # noqa: F403

INSTALLED_APPS = [name for name in settings.INSTALLED_APPS if name not in ("toaweb", "django.contrib.admin")]
