"""Flow from an outlet at a given pipe pressure: q = k hˣ, behind an optional regulator or booster."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from ..arrays import Array
from ..model.end_gun import EndGun

# Below this head (m) flow falls linearly to zero. Without it the law's slope is infinite at zero,
# and a constant-flow outlet has no balance at all at the edge of a dry stretch.
DRIBBLE_HEAD = 1e-3
_LEAN = 1e-7  # m from one row of a table to the next, at least, so that the flow has no jump

Curve = Callable[[Array], Array]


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
    def _terms(self) -> Array:
        """The arguments of `_power_law`, as term × station."""
        boost = np.zeros(len(self.flow)) if self.boost is None else self.boost
        # Nozzle and open valve both go as q², so together they act as one smaller nozzle.
        head = self.rated_head + self.regulated * self.valve_loss * self.flow**2
        most = np.where(self.regulated, self.flow, np.inf)
        return np.array([self.flow / head**self.exponent, self.exponent, boost * ~self.regulated, most])

    @cached_property
    def _own_curves(self) -> dict[int, Curve]:
        """Those of the stations that follow no power law."""
        odd = np.flatnonzero(self.regulated & (self.exponent != 0.5) & (self.flow > 0)).tolist()
        return {
            **{at: _behind_valve(self.flow[at], self.rated_head[at], self.exponent[at], self.valve_loss) for at in odd},
            **{at: _tabulated(*table) for at, table in self.tables.items()},
        }

    @cached_property
    def curves(self) -> list[Curve | None]:
        """Each station's flow as a function of pipe head; None where there is no outlet."""
        return [
            self._own_curves.get(station) or (partial(_power_law, *terms) if terms[0] else None)
            for station, terms in enumerate(self._terms.T.tolist())
        ]

    def flows(self, head: Array) -> Array:
        """The flows at pipe heads given as station × position, in their precision."""
        coefficient, exponent, boost, most = self._terms.astype(head.dtype)[:, :, None]
        flow = _power_law(coefficient, 0.5 if (exponent == 0.5).all() else exponent, boost, most, head)
        for station, curve in self._own_curves.items():
            flow[station] = curve(head[station])
        return flow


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


def _power_law(
    coefficient: Array | float, exponent: Array | float, boost: Array | float, most: Array | float, head: Array
) -> Array:
    wet = np.maximum(head, DRIBBLE_HEAD)
    flow: Array = np.maximum(head, 0)
    flow /= wet
    wet += boost
    wet **= exponent
    flow *= wet
    flow *= coefficient
    np.minimum(flow, most, out=flow)
    return flow


def _tabulated(heads: Array, flows: Array) -> Curve:
    def curve(head: Array) -> Array:
        wet = np.maximum(head, DRIBBLE_HEAD)
        beyond = np.sqrt(np.maximum(wet / heads[-1], 1))
        return np.asarray(np.interp(wet, heads, flows, left=0) * beyond * np.maximum(head, 0) / wet)

    return curve


def _behind_valve(flow: float, rating: float, exponent: float, valve_loss: float) -> Curve:
    """h = (q/k)^(1/x) + K q² has no closed inverse, so it is tabulated, to 1e-4 of the flow."""
    nozzle = np.append(np.linspace(0, DRIBBLE_HEAD, 256)[:-1], np.geomspace(DRIBBLE_HEAD, rating, 256))
    flows = _power_law(flow / rating**exponent, exponent, 0.0, np.inf, nozzle)
    heads = nozzle + valve_loss * flows**2
    return lambda head: np.interp(head, heads, flows)
