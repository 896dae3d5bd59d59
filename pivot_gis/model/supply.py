"""What feeds the pivot point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True)
class InletPressure:
    """Head in m at the pivot point, at outlet height: one value, or one at each of `azimuths`."""

    heads: tuple[float, ...]
    azimuths: tuple[float, ...] = (0.0,)

    def at(self, azimuth: Array) -> Array:
        """The head at each azimuth, linear between the given ones and round through north."""
        return np.asarray(np.interp(azimuth, self.azimuths, self.heads, period=360))


class LevelPressure(InletPressure):
    """What level ground would need, standing in for a pressure that nobody gave. No verdict rests on it."""
