"""The one interface to the ground."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from ..arrays import Array
from ..messages import Message
from ..model.sweep import Sweep
from ..progress import SILENT, Progress
from .frame import LocalFrame


class Surface(ABC):
    """The ground round one pivot point. It gathers `assumptions` and `warnings` as it is read.

    `resolution` is the spacing of its data in metres, and `usual_error` how far such data may be
    off in the rise from the pivot point to a tower. `unit_given` is false if the heights' unit is a guess or a
    mere label, and `whole_numbers` says that they are stored without decimals.
    """

    resolution: float
    usual_error = 0.5
    unit_given = True
    whole_numbers = False

    def __init__(self) -> None:
        self.assumptions: list[str] = []
        self.warnings: list[str] = []

    @abstractmethod
    def heights(self, east: Array, north: Array) -> Array:
        """Elevation in m at points given in metres from the pivot point; NaN where unknown."""

    @abstractmethod
    def explain(self, east: float, north: float) -> tuple[str, str]:
        """Why there is no elevation at a point, and the remedy."""

    def is_measured(self, azimuth: Array) -> Array:
        """Whether the ground at each bearing rests on data, and is not a guess across a wide gap."""
        return np.ones(len(azimuth), bool)

    def steepness_remedy(self) -> str:
        """What to look into if a span is steeper than any pivot can climb."""
        return Message(
            "{seen}Look for a void in the terrain or a wrong height unit, such as decimetres or centimetres "
            "({--z-unit}), and check the pivot's position",
            seen=Message("{seen} ", seen=[*dict.fromkeys(self.warnings)]) if self.warnings else "",
        )

    def clear(self, sweep: Sweep, supports: Array, arm: Array | None = None) -> None:  # noqa: B027 - most ground has nothing on it
        """Before the towers are placed, take away or warn of what stands on their tracks. `arm` is as for `Tracks.of`."""

    @abstractmethod
    def review(self, sweep: Sweep, supports: Array) -> None:
        """Add warnings about how well the data describe the ground under the towers."""

    def review_places(self, sweep: Sweep, east: Array, north: Array) -> None:  # noqa: B027 - most data are even
        """The same for the very places where they stand, as bearing × support: a corner arm's tower leaves the circles."""


class Terrain(ABC):
    """Elevation data read from the files in `sources`, good for any number of pivots."""

    sources: tuple[str, ...]

    @abstractmethod
    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """The ground within `reach` metres of a pivot point."""

    def under(self, frame: LocalFrame, reach: float, east: Array, north: Array, progress: Progress = SILENT) -> Surface:
        """The same, where these points must have ground. Terrain that is fetched chooses its source by them."""
        return self.around(frame, reach)

    @property
    def label(self) -> str:
        """The file names, for messages."""
        more = len(self.sources) - 3
        return ", ".join(self.sources[:3]) + (f", … (+{more})" if more > 0 else "")
