"""Functions on arcs: `Propagator`, and the way from its two functions to the kernels."""
