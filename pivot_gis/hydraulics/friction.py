"""Head lost to friction in a full pipe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, power
from ..model.pipe import Friction, HazenWilliams, Lateral, pipe_at
from ..units import GRAVITY

VISCOSITY = 1.004e-6  # m²/s, water at 20 °C
HAZEN_WILLIAMS_POWER = 1.852


def hazen_williams_gradient(flow: Array | float, diameter: Array | float, c: Array | float) -> Array:
    """Friction loss in metres per metre of pipe: 10.667 (Q / C)^1.852 / D^4.871.

    `flow` is in m³/s and `diameter` in m. Holds for turbulent water in pipes of 50 mm and up.

    >>> round(float(hazen_williams_gradient(0.053449, 0.168, 120)), 3)
    0.039
    """
    return np.asarray(10.667 * (flow / c) ** HAZEN_WILLIAMS_POWER / diameter**4.871)


def swamee_jain(reynolds: Array | float, relative_roughness: Array | float) -> Array:
    """Turbulent friction factor: 0.25 / log10(ε/3.7D + 5.74/Re^0.9)², for Re of 4,000 and up.

    >>> round(float(swamee_jain(1e5, 1e-3)), 4)
    0.0223
    """
    return np.asarray(0.25 / np.log10(relative_roughness / 3.7 + 5.74 / reynolds**0.9) ** 2)


def darcy_friction_factor(reynolds: Array | float, relative_roughness: Array | float) -> Array:
    """64/Re when laminar, 3.42e-5 Re^0.85 in transition, then Blasius (smooth) or Swamee-Jain.

    Each law holds until it meets the next, near Re 2,460 and 4,000. Switching at Re 2,000 would
    make the loss fall as the flow rises, and leave some laterals with no solution or with two.
    Smooth tube leaves Blasius for Swamee-Jain at Re 100,000, where Blasius stops holding.

    >>> darcy_friction_factor(np.array([1000, 3000, 10000]), 0).round(4).tolist()
    [0.064, 0.0309, 0.0316]
    """
    fast = np.maximum(reynolds, 2000)
    if np.any(relative_roughness):
        turbulent = swamee_jain(fast, relative_roughness)
    else:
        turbulent = np.maximum(0.316 * fast**-0.25, swamee_jain(np.maximum(fast, 1e5), 0))
    return np.asarray(np.maximum(64 / np.maximum(reynolds, 1e-9), np.minimum(3.42e-5 * fast**0.85, turbulent)))


def velocity(flow: Array | float, diameter: Array | float) -> Array:
    """Mean velocity in m/s."""
    return np.asarray(flow / (np.pi / 4 * diameter**2))


def darcy_weisbach_gradient(flow: Array | float, diameter: Array | float, roughness: float) -> Array:
    """Friction loss in metres per metre of pipe: f v² / (2 g D), for water at 20 °C.

    >>> round(float(darcy_weisbach_gradient(0.05, 0.1627, 0.00015)), 4)
    0.0366
    """
    speed = velocity(flow, diameter)
    factor = darcy_friction_factor(speed * diameter / VISCOSITY, roughness / diameter)
    return np.asarray(factor * speed**2 / (2 * GRAVITY * diameter))


def gradient(flow: Array | float, diameter: Array | float, friction: Friction) -> Array:
    """Friction loss in metres per metre, by whichever law describes the pipe."""
    if isinstance(friction, HazenWilliams):
        return hazen_williams_gradient(flow, diameter, friction.c)
    return darcy_weisbach_gradient(flow, diameter, friction.roughness)


@dataclass(frozen=True, eq=False)
class Segments:
    """The pieces of a lateral: the one that ends at each station, with fittings counted as length.

    `friction` is one wall for all, or one for each.
    """

    length: Array
    diameter: Array
    friction: Friction | Sequence[Friction]

    @cached_property
    def _resistance(self) -> Array | None:
        walls = self.friction if isinstance(self.friction, Sequence) else [self.friction]
        c = np.array([wall.c for wall in walls if isinstance(wall, HazenWilliams)])
        return self.length * hazen_williams_gradient(1.0, self.diameter, c) if len(c) == len(walls) else None

    def losses(self, flow: Array) -> Array:
        """Head lost in each segment from the inlet on, for flows given as station × position."""
        count = len(flow)
        if (resistance := self._resistance) is not None:
            loss = power(flow, HAZEN_WILLIAMS_POWER)
            loss *= resistance[:count, None].astype(loss.dtype)
            return loss
        if isinstance(self.friction, Sequence):
            return np.array([self.loss(station, row) for station, row in enumerate(flow)])
        return np.asarray(self.length[:count, None] * gradient(flow, self.diameter[:count, None], self.friction))

    def loss(self, station: int, flow: Array) -> Array:
        """Head lost in one segment."""
        if (resistance := self._resistance) is None:
            wall = self.friction[station] if isinstance(self.friction, Sequence) else self.friction
            return np.asarray(self.length[station] * gradient(flow, self.diameter[station], wall))
        loss = flow**HAZEN_WILLIAMS_POWER
        loss *= resistance[station]
        return loss


def lateral_segments(lateral: Lateral, distance: Array) -> Segments:
    """The pieces between rising distances, each of the pipe in which it ends."""
    runs = lateral.runs
    which = pipe_at(runs, distance)
    one_wall = all(run.friction == lateral.friction for run in runs)
    return Segments(
        np.diff(distance, prepend=0) * (1 + lateral.fitting_loss),
        np.array([run.diameter for run in runs])[which],
        lateral.friction if one_wall else [runs[index].friction for index in which.tolist()],
    )
