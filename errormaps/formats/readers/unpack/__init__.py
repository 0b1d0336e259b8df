"""From an upload to bytes and text: archives and encodings."""
