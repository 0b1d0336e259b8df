"""Django's settings. What an operator can change is in `variables`."""

from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from toaweb.settings import environment, hosts, variables
from toaweb.settings.libraries import *  # noqa: F403
from toaweb.settings.variables import *  # noqa: F403


def _package_folder(name: str) -> Path:
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{name} is not installed; install toaweb again.")
    return Path(spec.origin).parent


environment.forget_other_gis(_package_folder("rasterio"))

VERSION = version("toaweb")
DEBUG = variables.TOAWEB_DEBUG
SECRET_KEY = environment.text("TOAWEB_SECRET_KEY") or environment.stored_secret_key(variables.TOAWEB_DATA_DIR)
DATABASES = {"default": environment.database(variables.TOAWEB_DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CONFIGURATION_PROBLEMS = environment.problems

INSTALLED_APPS = [
    "toaweb",
    "errormaps",
    "frontend",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "errormaps.web.middleware.stream_asynchronously",
    "django.middleware.security.SecurityMiddleware",
    "errormaps.web.guards.content_policy",
    "errormaps.web.compression.compress",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "errormaps.web.middleware.pool_connections",
    "errormaps.web.cookies.name_by_port",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "errormaps.web.middleware.LanguageMiddleware",
    "errormaps.web.middleware.TrailingSlashMiddleware",
    "errormaps.web.bodies.limit_body",
    "errormaps.web.guards.refuse_cross_site",
    "errormaps.web.guards.limit_logins",
    "errormaps.web.guards.owner_cookie",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "toaweb.urls"
WSGI_APPLICATION = "toaweb.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "errormaps.api.presets.page_context",
                "errormaps.web.health.page_context",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
DATA_UPLOAD_MAX_MEMORY_SIZE = variables.TOAWEB_MAX_BODY_BYTES

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hans", "简体中文")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [
    _package_folder("locator") / "locale",
    _package_folder("errormaps") / "formats" / "readers" / "locale",
    _package_folder("errormaps") / "formats" / "writers" / "locale",
]
TIME_ZONE = "UTC"
# For documents. It is read here, before Django sets TZ to the zone above.
LOCAL_TIME_ZONE = environment.local_time_zone()

# Files are served from where they are installed. ES modules import each other by fixed names, so a browser has to
# ask about each one every time (a 304), or it would mix old and new modules after an upgrade.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("leaflet", _package_folder("leaflet") / "static" / "leaflet")]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0
WHITENOISE_MIMETYPES = {".geojson": "application/geo+json"}

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "/"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"} for name in ("MinimumLength", "CommonPassword")
]

_public = urlsplit(variables.TOAWEB_PUBLIC_URL)
_tls = _public.scheme == "https"
# Naming the hosts stops an outside page from reaching a loopback service through DNS rebinding.
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *variables.TOAWEB_ALLOWED_HOSTS]
ALLOWED_HOSTS += [hosts.bare_host(_public.netloc)] if _public.netloc else []
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if _public.netloc else []
CSRF_FAILURE_VIEW = "errormaps.web.refusal_pages.csrf_failure"
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = _tls
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _tls and variables.TOAWEB_HSTS != "off" else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = variables.TOAWEB_HSTS in ("subdomains", "preload")
SECURE_HSTS_PRELOAD = variables.TOAWEB_HSTS == "preload"
# How far HSTS reaches is the operator's choice, since it binds the bureau's other sites too.
SILENCED_SYSTEM_CHECKS = ["security.W004", "security.W005", "security.W021"] if _tls else []
SECURE_REDIRECT_EXEMPT = [r"^healthz/?$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if variables.TOAWEB_PROXIES else None
# Browsers log an error when this header comes over plain HTTP from anything but loopback.
SECURE_CROSS_ORIGIN_OPENER_POLICY = "same-origin" if _tls else None
# Tile servers often want to know the site; the path, which is the secret of a shared link, is not sent.
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "errormaps": {"level": variables.TOAWEB_LOG_LEVEL.upper()},
        "toaweb": {"level": variables.TOAWEB_LOG_LEVEL.upper()},
        "uvicorn": {"level": "ERROR"},
    },
}
