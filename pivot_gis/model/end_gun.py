"""The end gun and its booster, in SI."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .pump import PumpCurve
from .sweep import Arc

UNREGULATED_SHARE = 0.9  # of the rated pressure, below which a nozzle with no regulator is short
END_GUN_SHARE = 0.4  # of the throw, which counts as irrigated field where a machine does not say
DESIGNED_SHARE = 0.8  # the same for a new gun: its half ellipse then peaks at 1.2 times the spans' depth
THROW_EXPONENT = 0.3  # a gun's throw goes with about this power of its pressure
_LEAST_THROW = 0.1  # of the rated one, so that a dribble still lands on some ground


def _on_logarithms(x: Array | float, known: Array, values: Array, power: float) -> Array:
    """Straight on logarithmic axes between the known points, and as this power of x beyond them."""
    inside = np.clip(x, known[0], known[-1])
    beyond = (np.maximum(x, 0) / inside) ** power
    return np.asarray(np.exp(np.interp(np.log(inside), np.log(known), np.log(values))) * beyond)


@dataclass(frozen=True, eq=False)
class GunTable:
    """A gun's `flow`, and perhaps its `throw`, at each rising `head` at its nozzle."""

    head: Array
    flow: Array
    throw: Array | None = None


@dataclass(frozen=True)
class EndGun:
    """Gives `flow` and `throw` at `rated_head` at its nozzle. No `arcs` means always on.

    A booster adds a fixed `boost`, or the head of its `booster` curve. At other heads the gun follows its `table`; with
    none, or beyond it, flow goes as √h and throw as h to the `throw_exponent`. The `counted` share of the throw is field.
    """

    flow: float
    rated_head: float
    throw: float
    boost: float = 0.0
    arcs: tuple[Arc, ...] = ()
    booster: PumpCurve | None = None
    table: GunTable | None = None
    throw_exponent: float = 0.0
    counted: float = END_GUN_SHARE
    booster_efficiency: float | None = None  # from the wire to the water

    @property
    def reach(self) -> float:
        """How far the field goes beyond the end of the pipe."""
        return self.counted * self.throw

    def flow_at(self, head: Array | float) -> Array:
        """The flow at a head at the nozzle."""
        table = self._points
        return _on_logarithms(head, table.head, table.flow, 0.5)

    def head_at(self, flow: Array | float) -> Array:
        """The head at the nozzle that passes a flow."""
        table = self._points
        return _on_logarithms(flow, table.flow, table.head, 2)

    def throw_at(self, flow: Array) -> Array:
        """The throw while it passes a flow."""
        table = self.table
        heads, throws = (
            (table.head, table.throw) if table and table.throw is not None else ([self.rated_head], [self.throw])
        )
        throw = _on_logarithms(self.head_at(flow), np.array(heads), np.array(throws), self.throw_exponent)
        return np.asarray(np.maximum(throw, _LEAST_THROW * self.throw))

    def boost_at(self, flow: Array | float) -> Array:
        """The head that the booster adds at a flow."""
        return self.booster.head_at(flow) if self.booster else np.full(np.shape(flow), self.boost)

    def pipe_head(self, head: float) -> float:
        """The pressure in the pipe that gives this head at the nozzle."""
        return head - float(self.boost_at(self.flow_at(head)) if self.booster else self.boost)

    @property
    def required_head(self) -> float:
        """The pressure at the end of the pipe below which the gun is short; a booster needs a full pipe."""
        return max(self.pipe_head(UNREGULATED_SHARE * self.rated_head), 0.01)

    @property
    def _points(self) -> GunTable:
        return self.table or GunTable(np.array([self.rated_head]), np.array([self.flow]))
