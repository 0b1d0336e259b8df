"""report.pdf, for an evaluation and for a comparison."""
