"""How Django REST framework, the OpenAPI generator and Celery are set up."""

import sys

from toaweb.settings.broker import celery_settings
from toaweb.settings.variables import TOAWEB_BROKER_URL, TOAWEB_DATA_DIR

REST_FRAMEWORK = {
    "DEFAULT_PARSER_CLASSES": ["errormaps.api.parsing.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["errormaps.api.rendering.QuickJSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "errormaps.api.parsing.OneFormatNegotiation",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "errormaps.access.accounts.TokenAuthentication",
        "errormaps.access.accounts.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["errormaps.access.accounts.LoginWhereRequired"],
    "DEFAULT_THROTTLE_CLASSES": ["errormaps.access.rates.CallerThrottle"],
    "DEFAULT_SCHEMA_CLASS": "errormaps.api.serializers.operations.Schema",
    "EXCEPTION_HANDLER": "errormaps.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "toaweb",
    "DESCRIPTION": "Error maps, comparisons and siting studies for lightning location networks.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Enumerations stay inline: as named components, two fields called `kind` or `status` would clash.
    "POSTPROCESSING_HOOKS": [],
}

_broker = celery_settings(TOAWEB_BROKER_URL, TOAWEB_DATA_DIR)
CELERY_BROKER_URL = _broker["url"]
CELERY_BROKER_TRANSPORT = _broker["transport"]
CELERY_BROKER_TRANSPORT_OPTIONS = _broker["options"]
CELERY_BROKER_USE_SSL = _broker["tls"]
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
# Windows cannot fork, and macOS's own libraries do not survive it.
CELERY_WORKER_POOL = "prefork" if sys.platform == "linux" else "threads"
# A worker takes no task that it cannot start, or a small job would wait behind tiles that were only reserved.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_PREFETCH_COUNT_REDUCTION = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
# Flower switches the events on by itself, so the embedded worker need not write them for nobody.
CELERY_WORKER_SEND_TASK_EVENTS = CELERY_TASK_SEND_SENT_EVENT = bool(TOAWEB_BROKER_URL)
# A process that dies has sent no result, so there is none to wait for.
CELERY_WORKER_LOST_WAIT = 1
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60
CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_WORKER_LOG_FORMAT = "%(asctime)s %(levelname)s %(name)s: %(message)s"
