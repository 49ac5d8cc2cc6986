"""The paper's 2-approximation.

`engine/` finds each cut and `contracts/` judges it, and they share only the `records`. `run` is the
engine's stages with the contracts around them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from rspr_verified.runtime.lazy import lazy_attributes

if TYPE_CHECKING:
    from rspr_verified.approximation.run import approximate_instance, approximate_pair
else:
    __getattr__ = lazy_attributes(
        __name__, {"approximate_instance": "run", "approximate_pair": "run"}
    )

__all__ = ["approximate_instance", "approximate_pair"]
