"""All harnesses."""

from __future__ import annotations

from typing import Final

from proofs.crosshair import counting, cuts, labels, prices

HARNESSES: Final = {
    harness.name: harness
    for harness in (*cuts.HARNESSES, *labels.HARNESSES, *counting.HARNESSES, *prices.HARNESSES)
}
