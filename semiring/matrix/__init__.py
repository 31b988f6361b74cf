"""`Matrix` and `Factorization`: labels, operators, display and conversions."""
