"""Every variable an operator can set, with its default. Each is read from the environment under its own name."""

import os
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_dir

from toaweb.settings import environment as env
from toaweb.settings import hosts

TOAWEB_DATA_DIR = Path(env.text("TOAWEB_DATA_DIR", user_data_dir("toaweb", appauthor=False))).expanduser().absolute()
TOAWEB_BROKER_URL = env.url("TOAWEB_BROKER_URL", ["redis", "rediss", "redis+socket"], "redis://host:6379/0")
TOAWEB_DEBUG = env.flag("TOAWEB_DEBUG", False)
TOAWEB_LOG_LEVEL = env.choice("TOAWEB_LOG_LEVEL", ["debug", "info", "warning", "error"], "info")

# Jobs
_cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
TOAWEB_THREADS = env.count("TOAWEB_THREADS", _cores)
TOAWEB_WEB_THREADS = env.count("TOAWEB_WEB_THREADS", 24, minimum=2)
TOAWEB_LEASE_SECONDS = env.number("TOAWEB_LEASE_SECONDS", 60, minimum=0.5)
TOAWEB_TILE_SECONDS = env.number("TOAWEB_TILE_SECONDS", 300, minimum=1)
TOAWEB_MAX_ATTEMPTS = env.count("TOAWEB_MAX_ATTEMPTS", 3)

# Access
TOAWEB_PUBLIC_URL = hosts.public_url("TOAWEB_PUBLIC_URL")
TOAWEB_ALLOWED_HOSTS = hosts.names("TOAWEB_ALLOWED_HOSTS")
TOAWEB_PUBLISHED_ADDRESS = env.text("TOAWEB_PUBLISHED_ADDRESS")
TOAWEB_PROXIES = env.count("TOAWEB_PROXIES", int(TOAWEB_PUBLIC_URL.startswith("https:")), minimum=0)
# Browsers apply HSTS to every port of a host, so a service on a port of its own must not ask for it unbidden.
_reach = "off" if urlsplit(TOAWEB_PUBLIC_URL).port else "host"
TOAWEB_HSTS = env.choice("TOAWEB_HSTS", ["off", "host", "subdomains", "preload"], _reach)
TOAWEB_REQUIRE_LOGIN = env.flag("TOAWEB_REQUIRE_LOGIN", False)
TOAWEB_OPEN_LINKS = env.flag("TOAWEB_OPEN_LINKS", True)

# For each caller: an account, or else an address, which a whole office may share.
TOAWEB_MAX_READS_PER_MINUTE = env.count("TOAWEB_MAX_READS_PER_MINUTE", 60_000)
TOAWEB_MAX_WRITES_PER_MINUTE = env.count("TOAWEB_MAX_WRITES_PER_MINUTE", 6_000)
TOAWEB_MAX_LOGINS_PER_MINUTE = env.count("TOAWEB_MAX_LOGINS_PER_MINUTE", 60)
TOAWEB_MAX_QUEUED_JOBS = env.count("TOAWEB_MAX_QUEUED_JOBS", 2_000)

# For each request
TOAWEB_MAX_STATIONS = env.count("TOAWEB_MAX_STATIONS", 2_000)
TOAWEB_MAX_CANDIDATES = env.count("TOAWEB_MAX_CANDIDATES", 5_000)
TOAWEB_MAX_CELLS = env.count("TOAWEB_MAX_CELLS", 4_000_000)
TOAWEB_MAX_TRIALS = env.count("TOAWEB_MAX_TRIALS", 100_000)
TOAWEB_MAX_WORK = env.count("TOAWEB_MAX_WORK", 10**11)  # cells × trials × stations in range
TOAWEB_MAX_STUDY_WORK = env.count("TOAWEB_MAX_STUDY_WORK", 10**12)  # the same, over all of a study's evaluations
TOAWEB_MAX_PULSES = env.count("TOAWEB_MAX_PULSES", 100_000)
TOAWEB_MAX_BODY_BYTES = env.count("TOAWEB_MAX_BODY_BYTES", 20 * 2**20)
TOAWEB_MAX_UNPACKED_BYTES = env.count("TOAWEB_MAX_UNPACKED_BYTES", 100 * 2**20)

# For each terrain or catalogue
TOAWEB_MAX_UPLOAD_BYTES = env.count("TOAWEB_MAX_UPLOAD_BYTES", 500 * 2**20)
TOAWEB_MAX_HEIGHTS = env.count("TOAWEB_MAX_HEIGHTS", 100_000_000)
TOAWEB_MAX_STROKES = env.count("TOAWEB_MAX_STROKES", 5_000_000)

# Base map
TOAWEB_PLACES_DIR = env.text("TOAWEB_PLACES_DIR")
TOAWEB_TILE_URL = env.text("TOAWEB_TILE_URL")
TOAWEB_TILE_SUBDOMAINS = hosts.tile_subdomains("TOAWEB_TILE_SUBDOMAINS", TOAWEB_TILE_URL)
TOAWEB_TILE_ATTRIBUTION = env.text("TOAWEB_TILE_ATTRIBUTION")
TOAWEB_TILE_DATUM = env.choice("TOAWEB_TILE_DATUM", ["wgs84", "gcj02"], "wgs84")
