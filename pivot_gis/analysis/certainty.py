"""What the terrain's error leaves of a deficit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..model.pipe import Lateral
from ..model.turn import NEGLIGIBLE_DEFICIT, Operation


@dataclass(frozen=True, eq=False)
class Certainty:
    """The terrain's `error` at each distance of the shortfall array, and the cells that are short by more: `sure`.

    `doubtful_share` is the part of the field that may or may not be short.
    """

    error: Array
    sure: Array
    sure_share: float
    doubtful_share: float


def error_at(lateral: Lateral, error: float, distance: Array) -> Array:
    """Only heights relative to the pivot point matter, so the error grows from nothing along the first span."""
    return np.asarray(error * np.minimum(distance / lateral.towers[0], 1))


def weigh(operation: Operation, dem_error: float) -> Certainty:
    """Set each place's shortfall against the terrain's error."""
    shortfall = operation.shortfall
    error = error_at(operation.machine.lateral, dem_error, shortfall.at)
    sure = shortfall.head > np.maximum(error, NEGLIGIBLE_DEFICIT)
    doubtful = (shortfall.head > NEGLIGIBLE_DEFICIT - error) & ~sure
    return Certainty(error, sure, *(float(np.average(cells, weights=shortfall.area)) for cells in (sure, doubtful)))
