"""Text, threads, memory and progress. Nothing here knows what a semiring is."""
