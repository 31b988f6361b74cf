"""The closure A* = I + A + A² + …: one module for each method, and the choice between them."""
