"""The command line: argument parsing and printing only."""

from rspr_verified.cli.program import main

__all__ = ["main"]
