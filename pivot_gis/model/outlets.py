"""What hangs on the lateral: sprinklers, and their regulators and patterns."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..messages import Message
from ..units import GPM, PSI
from .catalog import Catalog, load_catalog
from .end_gun import END_GUN_SHARE as END_GUN_SHARE, UNREGULATED_SHARE as UNREGULATED_SHARE, EndGun as EndGun

REGULATOR_TEST_FLOW = 20 * GPM
_SHORT_PIVOT = 100.0  # m, up to which the smallest nozzle may serve from end to end
PATTERN_SHAPES = ("elliptical", "triangular")


def growth_doubts(distance: Array, flow: Array) -> list[str]:
    """A warning if the flow per metre of pipe does not grow outward. On a pivot, it grows with the distance.

    The innermost fifth is left out, since even the smallest nozzle gives too much there. The rest is compared in two
    halves, of which a pivot's outer half gives twice as much as its inner half, and a linear machine's the same.
    """
    inner, outer = np.diff(np.interp(np.array([0.2, 0.6, 1]) * distance[-1], distance, np.cumsum(flow)))
    if distance[-1] <= _SHORT_PIVOT or (flow > 0).sum() < 10 or outer > 1.3 * inner:
        return []
    return [
        Message(
            "The chart's flows do not grow outward as a pivot's must, so the middle of the field gets far more water "
            "than its edge. It may be a linear machine's chart, or listed from the far end."
        )
    ]


def outlet_of(distance: Array) -> Array:
    """The number, from 1, of the outlet at each of these distances, which are in order and may repeat."""
    return np.cumsum(np.diff(distance, prepend=-1) != 0)


@dataclass(frozen=True)
class Regulator:
    """`margin` is the head needed above the rating; `loss` is the open valve's at 20 gpm. Both in m.

    `flow_range` is the least and the most that its maker allows, if that is known.
    """

    margin: float = 5 * PSI
    loss: float = 5 * PSI
    flow_range: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class RadialProfile:
    """A measured pattern: relative application `rate` at rising `distance` (m) from the sprinkler."""

    distance: Array
    rate: Array


@dataclass(frozen=True, eq=False)
class Sprinklers:
    """The chart, with an entry for each nozzle; the nozzles of one outlet share a distance.

    Each gives `flow` (0 if plugged) at its rated head, and follows q = k hˣ. With a regulator, that head is its rating.
    `nozzles` holds catalogue numbers, 0 for a plug, when the chart gave them. Where the nozzles differ, `own_heads`,
    `own_regulators` (which of them have one) and `own_heights` stand in for `rated_head`, `regulator` and the lateral's
    outlet height. `own_catalog` is the one named, if it is not built in.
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
    own_heads: Array | None = None
    own_regulators: Array | None = None
    own_heights: Array | None = None
    own_catalog: Catalog | None = None

    @property
    def open(self) -> Array:
        """Which nozzles are not plugged."""
        return np.asarray(self.flow > 0)

    @cached_property
    def outlet(self) -> Array:
        """The number of each nozzle's outlet, from 1."""
        return outlet_of(self.distance)

    @cached_property
    def labels(self) -> list[str]:
        """Each nozzle as a chart writes it; empty where the chart gave no numbers."""
        numbers = [""] * len(self.flow) if self.nozzles is None else [f"{number:g}" for number in self.nozzles.tolist()]
        return [number if flow else "PLUG" for number, flow in zip(numbers, self.flow.tolist(), strict=True)]

    @property
    def sizes(self) -> Catalog | None:
        """The catalogue, if one is named."""
        return self.own_catalog or (load_catalog(self.catalog) if self.catalog else None)

    @property
    def rated_heads(self) -> Array:
        """The head at which each nozzle gives its flow."""
        return np.full(len(self.flow), self.rated_head) if self.own_heads is None else self.own_heads

    @property
    def regulated(self) -> Array:
        """Which nozzles have a regulator."""
        every = np.full(len(self.flow), self.regulator is not None)
        return every if self.own_regulators is None else np.asarray(every & self.own_regulators)

    @cached_property
    def required_heads(self) -> Array:
        """The pressure, at its own height, below which each nozzle is short."""
        rated, margin = self.rated_heads, self.regulator.margin if self.regulator else 0
        return np.where(self.regulated, rated + margin, UNREGULATED_SHARE * rated)

    @property
    def required_head(self) -> float:
        """The most that any open nozzle needs."""
        return float(self.required_heads[self.open if self.open.any() else slice(None)].max())

    def part(self, which: Array) -> Sprinklers:
        """Some of the nozzles."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays: dict[str, Any] = {name: own[which] for name, own in values.items() if isinstance(own, np.ndarray)}
        return replace(self, **arrays)

    def joined(self, outer: Sprinklers, height: float) -> Sprinklers:
        """With further nozzles beyond these. `height` is that of any with none of their own."""
        both = self, outer
        heads, regulated = np.append(self.rated_heads, outer.rated_heads), np.append(self.regulated, outer.regulated)
        heights = np.concatenate(
            [np.full(len(one.flow), height) if one.own_heights is None else one.own_heights for one in both]
        )
        return replace(
            self,
            distance=np.append(self.distance, outer.distance),
            flow=np.append(self.flow, outer.flow),
            wetted_radius=np.append(self.wetted_radius, outer.wetted_radius),
            regulator=self.regulator or outer.regulator,
            nozzles=None if self.nozzles is None or outer.nozzles is None else np.append(self.nozzles, outer.nozzles),
            own_heads=heads if (heads != self.rated_head).any() else None,
            own_regulators=regulated if regulated.any() != regulated.all() else None,
            own_heights=heights if (heights != height).any() else None,
        )
