"""Drip tape and micro-sprinkler laterals, in SI."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from ..units import HOUR, KILOPASCAL
from .pipe import Friction
from .pump import Conduit

COMPENSATING = 0.2  # the exponent up to which an emitter counts as compensating


@dataclass(frozen=True)
class Emitter:
    """Gives `flow` at `head`, and follows q = k hˣ. `cv` is its manufacturing variation, if known.

    One that compensates does so from its `min_head`, if that is known.
    """

    flow: float
    head: float
    exponent: float
    cv: float | None = None
    spacing: float | None = None
    diameter: float | None = None
    min_head: float | None = None

    @property
    def works_from(self) -> float:
        """The head below which its law fails. For one that compensates it is taken as half of `head`, unless given."""
        return self.min_head or (self.head / 2 if self.exponent <= COMPENSATING else 0.0)

    def flow_at(self, head: float) -> float:
        """The flow at another head."""
        return float(self.flow * (head / self.head) ** self.exponent)


_LITRE_AN_HOUR = 1e-3 / HOUR
# k in L/h at 1 kPa. The tapes are from Avelino Neto (2000), and the micro-sprinkler from Dantas Neto et al.
EMITTERS = {
    "t-tape": Emitter(0.1417 * _LITRE_AN_HOUR, KILOPASCAL, 0.4859, 0.02, 0.30, 0.0165),
    "tiger-tape": Emitter(0.0895 * _LITRE_AN_HOUR, KILOPASCAL, 0.5743, 0.24, 0.32, 0.0165),
    "naan-7110": Emitter(2.4854 * _LITRE_AN_HOUR, KILOPASCAL, 0.5235),
}


@dataclass(frozen=True)
class Tank:
    """Water levels above the ground at the first lateral's inlet, and the pipe down from the tank."""

    full: float
    empty: float
    pipe: Conduit
    volume: float | None = None


@dataclass(frozen=True, eq=False)
class DripSystem:
    """Laterals on one manifold, fed at a `supply` head or from a tank.

    They are `count` equal ones of a `length` and `slope` (rise per metre from the inlet), or they
    follow `lines` of points in `crs`. `variation` is the allowed (q max − q min) / q max.
    """

    name: str
    emitter: Emitter
    spacing: float
    diameter: float
    friction: Friction
    supply: float | Tank
    variation: float
    barb_length: float = 0.0  # of pipe that loses as much as one emitter does
    length: float = 0.0
    slope: float = 0.0
    count: int = 1
    row_spacing: float = 1.0
    bearing: float = 0.0
    origin: tuple[float, float] | None = None
    lines: tuple[Array, ...] = ()
    crs: str | None = None
    source: str | None = None
    assumptions: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
