"""The paths behind the entries of a closure, and the cycles that leave it with none."""
