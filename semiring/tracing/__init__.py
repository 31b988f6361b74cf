"""Running a semiring's operations on symbols, to learn exactly what they compute.

The result is a `Circuit`: arithmetic on flat numbers with no branch. It proves properties, and the
compiler turns it into machine code. Wherever a machine could differ from Python, the circuit's
`guard` fires, and that one operation deoptimises: the Python function computes it.
"""
