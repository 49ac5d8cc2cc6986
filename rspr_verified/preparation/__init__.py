"""From trees as they were written to trees that can be compared. See `docs/preparation.md`.

`steps` renames, roots and collapses one tree, `matching` puts several on the same numbered leaves,
and `loading` does both for whatever a user gives.
"""
