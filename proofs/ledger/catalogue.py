"""Every claim, in the order of the paper."""

from typing import Final

from proofs.ledger import (
    algorithm,
    climbing,
    interleaving,
    junctures,
    overlaps,
    section_4,
    section_5,
    section_5_counting,
    stoppers,
)

CLAIMS: Final = (
    *algorithm.THEOREMS,
    *section_4.CLAIMS,
    *section_5.CLAIMS,
    *section_5_counting.CLAIMS,
    *climbing.CLAIMS,
    *stoppers.CLAIMS,
    *overlaps.CLAIMS,
    *interleaving.CLAIMS,
    *junctures.CLAIMS,
    *algorithm.CLAIMS,
)
