# Needs a .env file beside it with POSTGRES_PASSWORD; any TOAWEB_ variable may go there too. See docs/operations.md.
#
#     docker compose up --build --detach --scale worker=4

x-toaweb: &toaweb
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    TOAWEB_DATA_DIR: /data
    TOAWEB_PLACES_DIR: /places
    TOAWEB_PUBLISHED_ADDRESS: ${WEB_ADDRESS:-127.0.0.1:8000}
    TOAWEB_BROKER_URL: ${TOAWEB_BROKER_URL:-redis://redis:6379/0}
    TOAWEB_DATABASE_URL: ${TOAWEB_DATABASE_URL:-postgresql://toaweb@postgres:5432/toaweb}
    # Apart from the address, so that it needs no percent-encoding.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD in .env}
  volumes:
    - &places ${TOAWEB_PLACES_DIR:-./places}:/places:ro
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  logging: &logging
    driver: json-file
    options:
      max-size: 10m
      max-file: "5"

services:
  web:
    <<: *toaweb
    command: [toaweb, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${WEB_ADDRESS:-127.0.0.1:8000}:8000
    volumes:
      - web:/data
      - *places
    healthcheck:
      # Healthy once it has started, so that `docker compose up --wait` ends with a service that is ready.
      # Without workers or Redis /healthz answers 503, but this container still serves results and takes jobs.
      test:
        - CMD
        - python
        - -c
        - |
          import http.client, json
          web = http.client.HTTPConnection("127.0.0.1:8000")
          web.request("GET", "/healthz")
          health = json.load(web.getresponse())
          raise SystemExit(health["status"] == "starting" or health["database"] != "ok")
      interval: 10s
      timeout: 10s
      start_period: 3m

  worker:
    <<: *toaweb
    command: [toaweb, worker, --heartbeat-file, /data/heartbeat]
    healthcheck:
      test: [CMD, python, -c, "import os, time; raise SystemExit(time.time() - os.path.getmtime('/data/heartbeat') > 15)"]
      interval: 10s
      timeout: 10s
      start_period: 3m

  # Celery's monitor: docker compose --profile flower up. It has no login and shows jobs' ids, so it stays on loopback.
  flower:
    <<: *toaweb
    profiles: [flower]
    build:
      context: .
      args:
        EXTRAS: china,flower
    command: [celery, -A, toaweb, flower, --address=0.0.0.0, --port=5555]
    ports:
      - 127.0.0.1:5555:5555
    healthcheck:
      test: [CMD, python, -c, "import http.client as h; c = h.HTTPConnection('127.0.0.1:5555'); c.request('GET', '/healthcheck'); raise SystemExit(c.getresponse().status != 200)"]
      interval: 10s
      timeout: 10s
      start_period: 1m

  redis:
    # The last line of Redis under the BSD licence.
    image: redis:7.2-alpine
    # Whatever it loses is published again from the database, so there is nothing to keep.
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    user: redis
    restart: unless-stopped
    logging: *logging
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      timeout: 5s

  postgres:
    image: postgres:17
    # A web process holds up to about 30 connections, and a worker about 15.
    command: [postgres, -p, "5432", -c, max_connections=400]
    restart: unless-stopped
    logging: *logging
    environment:
      POSTGRES_USER: toaweb
      POSTGRES_DB: toaweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first start runs a short-lived server on the Unix socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, toaweb]
      interval: 5s
      timeout: 5s
      start_period: 1m

volumes:
  database:
  web:
