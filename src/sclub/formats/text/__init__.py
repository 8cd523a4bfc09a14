"""From bytes to columns: unpacking, decoding, splitting, and reading names, numbers and times."""
