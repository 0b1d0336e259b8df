#!/usr/bin/env python3
"""The `toaweb` command, under the name Django users look for."""

from toaweb.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
