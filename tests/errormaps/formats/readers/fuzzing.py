"""A longer run of the damaged files and the random spellings. Its arguments are a count and a first seed."""

import os
import sys
import tempfile
import time
from collections import Counter

import django


def main(count, first=10_000):
    from tests.errormaps.formats.readers.spellings import spelling, verdict
    from tests.errormaps.formats.readers.test_refusals import OWN_SEEDS, check_damaged

    outcomes, slowest_s = Counter(), 0.0
    for seed in range(first, first + count):
        start = time.process_time()
        try:
            outcomes["damaged, read" if check_damaged(seed, OWN_SEEDS) else "damaged, refused"] += 1
        except Exception as error:
            outcomes["crashed"] += 1
            print(f"damaged {seed}: {error!r}", flush=True)
        slowest_s = max(slowest_s, time.process_time() - start)
        outcomes[found := verdict(*spelling(seed))] += 1
        if found in ("wrong", "no right answer"):
            print(f"spelling {seed}: {found}", flush=True)
    print(dict(outcomes), f"slowest: {slowest_s:.2f} s")
    return any(outcomes[fault] for fault in ("crashed", "wrong", "no right answer"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_dir:
        os.environ.update(DJANGO_SETTINGS_MODULE="toaweb.settings", TOAWEB_DATA_DIR=data_dir)
        django.setup()
        sys.exit(main(*map(int, sys.argv[1:])))
