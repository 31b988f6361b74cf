"""A module for each format, with a `read(source)` that gives an `EdgeTable`."""
