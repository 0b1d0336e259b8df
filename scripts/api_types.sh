#!/bin/sh
# Print the browser app's API types, installing the Node tools first if they have changed.
set -eu
cd "$(dirname "$0")/.."

if ! cmp -s package-lock.json node_modules/.installed-lock.json; then
    npm ci --no-audit --no-fund >&2
    cp package-lock.json node_modules/.installed-lock.json
fi
.venv/bin/python manage.py spectacular --format openapi-json | node scripts/api_types.js
