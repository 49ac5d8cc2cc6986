"""Generators, shrinking, and tests of other solvers."""
