"""Flow from an outlet at a given pipe pressure: q = k hˣ, behind an optional regulator or booster."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..model.end_gun import EndGun

# Below this head (m) flow falls linearly to zero. Without it the law's slope is infinite at zero,
# and a constant-flow outlet has no balance at all at the edge of a dry stretch.
DRIBBLE_HEAD = 1e-3
_LEAN = 1e-7  # m from one row of a table to the next, at least, so that the flow has no jump

_ZERO = np.zeros(())
_DRIBBLE = np.array(DRIBBLE_HEAD)


@dataclass(frozen=True, eq=False)
class OutletLaw:
    """One entry per station. An outlet gives `flow` (m³/s, 0 for none) at a nozzle head of `rated_head`.

    Where `regulated`, the nozzle head is min(rated head, pipe head − `valve_loss` × q²): a
    pressure-reducing valve with a minor loss. Elsewhere it is the pipe head plus `boost`.
    A station in `tables` has a law of its own: flows at rising pipe heads, as √h beyond the last.
    No outlet flows at or below zero pipe pressure.
    """

    flow: Array
    rated_head: Array
    exponent: Array
    regulated: Array
    valve_loss: float = 0.0
    boost: Array | None = None
    tables: Mapping[int, tuple[Array, Array]] = field(default_factory=dict)

    @cached_property
    def holding_head(self) -> Array:
        """The pipe head from which each outlet's flow stops changing; infinite if it never does."""
        constant = np.where(self.exponent == 0, DRIBBLE_HEAD, np.where(self.regulated, self.rated_head, np.inf))
        return np.where(self.flow > 0, constant + self.regulated * self.valve_loss * self.flow**2, -np.inf)

    @cached_property
    def curves(self) -> list[Callable[[Array], Array] | None]:
        """Each station's flow as a function of pipe head; None where there is no outlet."""
        boost = np.zeros(len(self.flow)) if self.boost is None else self.boost
        columns = (self.flow, self.rated_head, self.exponent, self.regulated, boost)
        curves = [
            None
            if not flow
            else _regulated(flow, head, x, self.valve_loss)
            if regulated
            else _free(flow, head, x, gain)
            for flow, head, x, regulated, gain in zip(*(column.tolist() for column in columns), strict=True)
        ]
        for station, table in self.tables.items():
            curves[station] = _tabulated(*table)
        return curves


def gun_table(gun: EndGun) -> tuple[Array, Array]:
    """Pipe heads and flows of a gun behind its booster: h = gun(q) − booster(q).

    Where a booster's head rises faster than the gun's need, two flows balance one head. The larger is the stable one.
    """
    flows = gun.flow_at(np.geomspace(DRIBBLE_HEAD, 1000, 2048))
    corners = [curve.flow for curve in (gun.booster, gun.table) if curve]
    flows = np.unique(np.concatenate([flows, *corners]))
    flows = flows[flows > 0]
    heads = np.minimum.accumulate((gun.head_at(flows) - gun.boost_at(flows))[::-1])[::-1]
    return heads + _LEAN * np.arange(len(flows)), flows


def _tabulated(heads: Array, flows: Array) -> Callable[[Array], Array]:
    def curve(head: Array) -> Array:
        wet = np.maximum(head, _DRIBBLE)
        beyond = np.sqrt(np.maximum(wet / heads[-1], 1))
        return np.asarray(np.interp(wet, heads, flows, left=0) * beyond * np.maximum(head, _ZERO) / wet)

    return curve


def _free(flow: float, rated_head: float, exponent: float, boost: float) -> Callable[[Array], Array]:
    coefficient = flow / rated_head**exponent

    def curve(head: Array) -> Array:
        wet = np.maximum(head, _DRIBBLE)
        return np.asarray(coefficient * (wet + boost) ** exponent * np.maximum(head, _ZERO) / wet)

    return curve


def _regulated(flow: float, rating: float, exponent: float, valve_loss: float) -> Callable[[Array], Array]:
    if exponent != 0.5:
        # h = (q/k)^(1/x) + K q² has no closed inverse, so it is tabulated, to 1e-4 of the flow.
        nozzle = np.append(np.linspace(0, DRIBBLE_HEAD, 256)[:-1], np.geomspace(DRIBBLE_HEAD, rating, 256))
        flows = _free(flow, rating, exponent, 0.0)(nozzle)
        heads = nozzle + valve_loss * flows**2
        return lambda head: np.interp(head, heads, flows)

    # Nozzle and open valve both go as q², so together they act as one smaller nozzle.
    coefficient = np.array(flow / math.sqrt(rating + valve_loss * flow**2))
    most = np.array(flow)

    def curve(head: Array) -> Array:
        wet: Array = np.maximum(head, _ZERO)
        wet /= np.sqrt(np.maximum(head, _DRIBBLE))
        wet *= coefficient
        np.minimum(wet, most, out=wet)
        return wet

    return curve
