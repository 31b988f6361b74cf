"""From a semiring and a kernel to machine code. No other folder knows Numba."""
