"""What hangs on the lateral: sprinklers, their regulators and patterns, and the end gun."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..units import GPM, PSI
from .sweep import Arc

REGULATOR_TEST_FLOW = 20 * GPM
UNREGULATED_SHARE = 0.9  # of the rated pressure, below which an outlet with no regulator is short
END_GUN_SHARE = 0.4  # of the throw, which counts as irrigated field
PATTERN_SHAPES = ("elliptical", "triangular")


@dataclass(frozen=True)
class Regulator:
    """`margin` is the head needed above the rating; `loss` is the open valve's at 20 gpm. Both in m."""

    margin: float = 5 * PSI
    loss: float = 5 * PSI


@dataclass(frozen=True, eq=False)
class RadialProfile:
    """A measured pattern: relative application `rate` at rising `distance` (m) from the sprinkler."""

    distance: Array
    rate: Array


@dataclass(frozen=True, eq=False)
class Sprinklers:
    """The chart. Each outlet gives `flow` (0 if plugged) at `rated_head`, and follows q = k hˣ.

    With a regulator, `rated_head` is its rating. `nozzles` holds catalogue numbers, 0 for a plug,
    when the chart gave them.
    """

    distance: Array
    flow: Array
    rated_head: float
    wetted_radius: Array
    regulator: Regulator | None = None
    exponent: float = 0.5
    pattern: str | RadialProfile = "elliptical"
    catalog: str | None = None
    nozzles: Array | None = None

    @property
    def open(self) -> Array:
        """Which outlets are not plugged."""
        return np.asarray(self.flow > 0)

    @cached_property
    def labels(self) -> list[str]:
        """Each nozzle as a chart writes it; empty where the chart gave no numbers."""
        numbers = [""] * len(self.flow) if self.nozzles is None else [f"{number:g}" for number in self.nozzles.tolist()]
        return [number if flow else "PLUG" for number, flow in zip(numbers, self.flow.tolist(), strict=True)]

    @property
    def required_head(self) -> float:
        """The pipe pressure below which an outlet is short."""
        return self.rated_head + self.regulator.margin if self.regulator else UNREGULATED_SHARE * self.rated_head


@dataclass(frozen=True)
class EndGun:
    """Gives `flow` at `rated_head` at its nozzle. A booster adds `boost`. No `arcs` means always on."""

    flow: float
    rated_head: float
    throw: float
    boost: float = 0.0
    arcs: tuple[Arc, ...] = ()

    @property
    def required_head(self) -> float:
        """The pressure at the end of the pipe below which the gun is short; a booster needs a full pipe."""
        return max(UNREGULATED_SHARE * self.rated_head - self.boost, 0.01)
