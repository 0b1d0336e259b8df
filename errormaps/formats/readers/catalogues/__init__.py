"""Catalogues of located strokes: millions of rows, read in blocks.

The first rows are read as a station list is, which settles the columns and their notation. The rest are converted a
column at a time, and any row that does not fit goes through the station reader again.
"""
