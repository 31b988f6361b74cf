"""Running a kernel on cells, as plain Python or as machine code."""
