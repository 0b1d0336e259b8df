"""How Django REST framework, the OpenAPI generator and Celery are set up."""

from toaweb.settings.variables import TOAWEB_BROKER_URL

REST_FRAMEWORK = {
    "DEFAULT_PARSER_CLASSES": ["errormaps.api.parsing.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "errormaps.api.parsing.OneFormatNegotiation",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "errormaps.access.accounts.TokenAuthentication",
        "errormaps.access.accounts.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["errormaps.access.accounts.LoginWhereRequired"],
    "DEFAULT_THROTTLE_CLASSES": ["errormaps.access.rates.CallerThrottle"],
    "DEFAULT_SCHEMA_CLASS": "errormaps.api.shapes.schema.Schema",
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

CELERY_BROKER_URL = TOAWEB_BROKER_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    # Publishing must give up quickly: the job is already safe in the database.
    {"socket_timeout": 2, "socket_connect_timeout": 1, "max_retries": 0}
    if TOAWEB_BROKER_URL
    else {"polling_interval": 0.01}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "toaweb"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# A message holds no work, so there is no harm in taking many, and a limit would make wake-ups wait for acks.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
