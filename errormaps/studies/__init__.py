"""Studies: questions that take many evaluations. Each kind has a folder here, and a line in `kinds.KINDS`."""
