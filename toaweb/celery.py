"""The Celery app. `errormaps` reaches it as Celery's default app, so imports keep pointing one way."""

from celery import Celery

app = Celery("toaweb", fixups=[])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
