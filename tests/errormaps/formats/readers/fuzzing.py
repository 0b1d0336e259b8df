"""A longer run of the damaged files and the random spellings. Its arguments are a count and a first seed."""

import os
import sys
import tempfile
import time
import traceback
from collections import Counter

import django


def main(count, first=10_000):
    from tests.errormaps.formats.readers.spellings import spelling, verdict
    from tests.errormaps.formats.readers.test_damaged_uploads import catalogue, check_upload, heights
    from tests.errormaps.formats.readers.test_refusals import OWN_SEEDS, check_damaged

    checks = {
        "list": lambda seed: check_damaged(seed, OWN_SEEDS),
        "catalogue": lambda seed: check_upload(seed, catalogue),
        "heights": lambda seed: check_upload(seed, heights),
    }
    outcomes, slowest_s = Counter(), 0.0
    for seed in range(first, first + count):
        for name, check in checks.items():
            start = time.process_time()
            try:
                outcomes[f"damaged {name}, {'read' if check(seed) else 'refused'}"] += 1
            except Exception as error:
                outcomes["crashed"] += 1
                print(
                    f"damaged {name} {seed}: {error!r} in {traceback.extract_tb(error.__traceback__)[-1]}", flush=True
                )
            slowest_s = max(slowest_s, seconds := time.process_time() - start)
            if seconds > 5:
                print(f"damaged {name} {seed}: {seconds:.0f} s", flush=True)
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
