"""What is worked out about a semiring: its form, its properties, and likely elements."""
