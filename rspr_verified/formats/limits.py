"""How much input the readers accept. Each limit is tested before the memory for it is taken."""

from typing import Final

MAX_BYTES: Final = 512 * 2**20
"""The size of one file, both as stored and decompressed."""

MAX_LEAVES: Final = 2_000_000
"""The leaves of one tree, or of one forest."""

MAX_DEPTH: Final = 2_000_000
"""Brackets open at once."""

MAX_COMMENT_DEPTH: Final = 100
"""Comments within one another."""

MAX_LABEL: Final = 10_000
"""The characters of one label."""
