"""From a file to a table of text or to features, with a module for each format."""
