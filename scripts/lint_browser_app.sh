#!/bin/sh
# Type-check and lint the browser app. Node is needed for nothing else, so outside CI its absence is no failure.
set -eu
cd "$(dirname "$0")/.."

if ! command -v npm >/dev/null; then
    if [ -n "${CI:-}" ]; then
        echo "npm is not on PATH, and CI may not skip the JavaScript checks." >&2
        exit 1
    fi
    echo "Skipped the JavaScript checks: npm is not on PATH."
    exit 0
fi

if ! cmp -s package-lock.json node_modules/.installed-lock.json; then
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock.json
fi
npm run --silent lint
