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

fresh=$(sh scripts/api_types.sh)
if [ "$fresh" != "$(cat frontend/types/schema.d.ts)" ]; then
    echo "frontend/types/schema.d.ts no longer matches the API. Run: make types" >&2
    exit 1
fi
npm run --silent lint
