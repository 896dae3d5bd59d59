"""A well, whose level falls with the flow. In SI."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True)
class Well:
    """Drawdown = `linear` × Q + `quadratic` × Q², after Jacob. The `static` level and the `intake` are depths.

    `steps` has the flow and drawdown of each step of the test that gave the two terms, if one did.

    >>> float(Well(250, static=30).level(0.06))
    45.0
    """

    linear: float
    quadratic: float = 0.0
    static: float = 0.0
    intake: float | None = None
    steps: tuple[tuple[float, float], ...] = ()

    def drawdown(self, flow: Array | float) -> Array:
        """How far the level falls."""
        return np.asarray(flow * (self.linear + self.quadratic * flow))

    def level(self, flow: Array | float) -> Array:
        """The water's depth while this flow is pumped."""
        return np.asarray(self.static + self.drawdown(flow))


def fit_steps(flow: Array, drawdown: Array) -> tuple[float, float]:
    """B and C of a step test, from the straight line of drawdown / Q against Q. Neither is negative.

    >>> [round(term, 6) for term in fit_steps(np.array([0.02, 0.04, 0.06]), np.array([2.4, 5.6, 9.6]))]
    [100.0, 1000.0]
    """
    quadratic, linear = np.polyfit(flow, drawdown / flow, 1).tolist()
    if quadratic < 0:
        return float(np.mean(drawdown / flow)), 0.0
    return (linear, quadratic) if linear >= 0 else (0.0, float(np.mean(drawdown / flow**2)))
