"""Matrices from and to lists, NumPy, SciPy, pandas and NetworkX."""
