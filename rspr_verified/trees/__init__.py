"""Forests on integer arrays, TF-pairs, and labelled trees. `docs/architecture.md` has the model."""
