"""How one sprinkler spreads its flow over the ground."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..model.outlets import RadialProfile


def application_rate(pattern: str | RadialProfile, offset: Array | float, wetted_radius: Array | float) -> Array:
    """Application rate per unit flow (m/s per m³/s) at `offset` m from a sprinkler.

    Elliptical: 3 √(1 − x²/w²) / (2π w²). Triangular: 3 (1 − x/w) / (π w²). A measured profile is
    stretched to the wetted radius w and scaled to hold the whole flow.

    >>> round(float(application_rate("elliptical", 0, 5)) * 0.70e-3 * 3.6e6, 1)  # mm/h
    48.1
    """
    relative = np.asarray(offset / wetted_radius)
    if isinstance(pattern, RadialProfile):
        knots = pattern.distance / pattern.distance[-1]
        rings = (np.arange(2000) + 0.5) / 2000
        volume = 2 * np.pi * np.mean(rings * np.interp(rings, knots, pattern.rate))
        shape = np.interp(relative, knots, pattern.rate, right=0) / volume
    elif pattern == "triangular":
        shape = 3 / np.pi * np.maximum(1 - relative, 0)
    else:
        shape = 1.5 / np.pi * np.sqrt(np.maximum(1 - relative**2, 0))
    return np.asarray(shape / wetted_radius**2)
