"""Colours and class limits, defined once for the figures and for QGIS. All are colour-blind safe."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

RAMPS = {
    "pressure": ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"),  # viridis
    "depth": ("#ffffcc", "#a1dab4", "#41b6c4", "#2c7fb8", "#253494"),  # ColorBrewer YlGnBu
    "peak_rate": ("#f1eef6", "#bdc9e1", "#74a9cf", "#2b8cbe", "#045a8d"),  # ColorBrewer PuBu
    "runoff": ("#feebe2", "#fbb4b9", "#f768a1", "#c51b8a", "#7a0177"),  # ColorBrewer RdPu
}
RAMPS["net_depth"] = RAMPS["depth"]
GREYS = {"none": "#f0f0f0", "failed": "#969696"}  # no deficit, and a pivot that was not mapped
_DEFICIT_COLOURS = ("#fed98e", "#fe9929", "#cc4c02", "#662506")  # ColorBrewer YlOrBr; they darken in grey too
_DEFICIT_LIMITS = {"metric": (0, 1, 2, 4, math.inf), "us": (0, 1.5, 3, 6, math.inf)}
_NOISE = 1e-4  # of a step between levels; an inlet at 30 m may be solved as 30.000002


@dataclass(frozen=True)
class ColourClass:
    """Values above `low` and up to `high`, in the map's units."""

    low: float
    high: float
    colour: str

    @property
    def label(self) -> str:
        """The range without its unit."""
        return f"{self.low:g}–{self.high:g}" if math.isfinite(self.high) else f"> {self.low:g}"


def deficit_classes(units: str) -> list[ColourClass]:
    """The deficit classes in m or psi. No deficit has no colour."""
    edges = _DEFICIT_LIMITS[units]
    return [ColourClass(*entry) for entry in zip(edges, edges[1:], _DEFICIT_COLOURS, strict=False)]


def ramp_classes(name: str, levels: list[float]) -> list[ColourClass]:
    """A ramp in steps between levels, for points and polygons."""
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMPS[name]])
    places = np.linspace(0, len(stops) - 1, len(levels) - 1)
    colours = np.column_stack([np.interp(places, np.arange(len(stops)), channel) for channel in stops.T]).astype(
        np.uint8
    )
    return [
        ColourClass(low, high, f"#{rgb.tobytes().hex()}")
        for low, high, rgb in zip(levels, levels[1:], colours, strict=False)
    ]


def round_levels(low: float, high: float, most: int = 10) -> Array:
    """Multiples of 1, 2 or 5 × 10ⁿ that reach from at or below `low` to at or above `high`.

    >>> round_levels(8.3, 24.1).tolist()
    [8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0, 26.0]
    >>> round_levels(0, 30.000002).tolist()[-1]
    30.0
    """
    rough = max(high - low, 1e-3) / most
    step = next(s for s in (10 ** math.floor(math.log10(rough)) * m for m in (1, 2, 5, 10)) if s >= rough * 0.999)
    first = math.floor(low / step + _NOISE)
    return np.round(np.arange(first, max(math.ceil(high / step - _NOISE), first + 1) + 1) * float(step), 9)


def ramp_levels(name: str, distance: Array, values: Array, factor: float) -> Array:
    """Where a layer's colour ramp starts and ends, and its contours lie. They are in the map's unit, `factor` times SI's.

    Depth follows the middle 96 % of the area and spans at least a tenth either side of the
    median, so that neither the overwatered centre nor a ripple between sprinklers fills the ramp.
    """
    if not name.endswith("depth"):
        return round_levels(float(values.min()) / factor, float(values.max()) / factor)
    equal_areas = np.searchsorted(distance, distance[-1] * np.sqrt((np.arange(100) + 0.5) / 100))
    sample = np.sort(values[:: len(values) // 90 + 1][:, equal_areas], axis=None)
    low, middle, high = (float(sample[int(share * len(sample))]) / factor for share in (0.02, 0.5, 0.98))
    return round_levels(min(low, 0.9 * middle), max(high, 1.1 * middle), 6)
