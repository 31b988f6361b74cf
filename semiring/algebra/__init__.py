"""The contract: what a semiring is, what its elements are, and what is known of its operations."""
