"""Documents. Each kind of work describes its `content.Report` once; `pdf` and `word` render it."""
