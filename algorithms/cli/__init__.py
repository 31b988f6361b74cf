"""The `semiring` command."""

from algorithms.cli.app import main

__all__ = ["main"]
