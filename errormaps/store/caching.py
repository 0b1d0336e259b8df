"""Keeping stored and cached replies small."""

import gzip


def squeeze(data: bytes) -> bytes:
    # The lowest level takes a fifth of the time of the default, for a fifth more bytes.
    return gzip.compress(data, compresslevel=1, mtime=0)
