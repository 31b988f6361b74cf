"""Edge tables that have not chosen a semiring yet."""
