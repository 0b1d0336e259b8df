"""Results in words and rounded figures, in the reader's language. Pages, documents and the command show these."""
