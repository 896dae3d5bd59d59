"""How a machine in the field differs from its chart, in SI."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True)
class Leak:
    """Loses `flow` at a pressure of `head`, at outlet height, and follows q = k hˣ. Its water counts as no depth."""

    distance: float
    flow: float
    head: float
    exponent: float = 0.5


@dataclass(frozen=True)
class Clog:
    """The nozzles past `start`, up to and with `end`, give this `share` of their flow."""

    start: float
    end: float
    share: float

    def holds(self, distance: Array) -> Array:
        """Which distances lie in it. A file's rounding moves no outlet at a tower into the next span."""
        return np.asarray((distance > self.start + 1e-3 * bool(self.start) - 1e-9) & (distance <= self.end + 1e-3))


@dataclass(frozen=True)
class Condition:
    """All nozzles give this `share` of the chart's flow; the end gun is not among them."""

    share: float = 1.0
    clogs: tuple[Clog, ...] = ()
    leaks: tuple[Leak, ...] = ()

    def shares(self, distance: Array) -> Array:
        """The share of the chart's flow that nozzles at these distances give."""
        shares = np.full(len(distance), self.share)
        for clog in self.clogs:
            shares[clog.holds(distance)] *= clog.share
        return shares
