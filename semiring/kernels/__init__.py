"""The hot loops, and what turns a semiring into machine code for them.

A kernel is a plain function that touches elements only through its first argument, `s`. It runs
as it stands on Python objects, or is compiled by Numba once for each semiring. Only `jit`,
`compiler` and `cache` import Numba.
"""
