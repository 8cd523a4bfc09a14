"""One module for each format, or family of formats. ``sclub.formats.registry`` lists them."""
