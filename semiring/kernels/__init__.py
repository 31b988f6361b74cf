"""The hot loops.

A kernel is a plain function that touches elements only through its first argument, `s`. It runs
as it stands on Python objects, or is compiled once for each semiring.
"""
