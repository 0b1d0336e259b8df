"""Catalogues of located strokes: millions of rows, read in blocks.

The first rows get all the care of a station list, which settles how the file is read. The rest then take a quick
path, and any row that does not fit it gets that care again.
"""
