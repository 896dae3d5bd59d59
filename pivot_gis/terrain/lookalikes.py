"""Rasters that are mistaken for a DEM, and heights in the wrong unit."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message

_HILLSHADE, _SLOPE, _ASPECT = Message("a hillshade"), Message("a slope raster"), Message("an aspect raster")
_PICTURE = Message("an 8-bit picture")
# What a raster's name may give away, and the range in which its median must then lie. Topodata ends names in RS, SN, ON.
_BY_NAME = (
    (_HILLSHADE, r"hill.?shad|shaded|sombrea|\d[ns]\d\d[_5]rs\b", 0, 255),
    (_SLOPE, r"slope|decliv|\d[ns]\d\d[_5]sn\b", 0, 30),
    (_ASPECT, r"aspect|orientacao|exposicao|\d[ns]\d\d[_5]on\b", -1, 360),
    (Message("a raster of heights above the ground"), r"(?<![a-z])(chm|ndsm|hag|agl)(?![a-z])|canopy", -1, 30),
    (Message("a map of pressure or water"), r"(?<![a-z])(pressure|deficit|depth|runoff|peak.rate)(?![a-z])", -20, 100),
)
_INDEX = Message("a vegetation index or another ratio")
# Other layers of a field, which any values may suit. Their names count unless they also speak of heights.
_OTHER_QUANTITIES = (
    (_INDEX, r"nd[vwmr][ie]|m?savi|gndvi|vegeta|(?<![a-z])(evi2?|lai|iaf|vari)(?![a-z])"),
    (Message("a map of yield"), r"yield|produtivid|colheita|biomass"),
    (
        Message("a map of the soil"),
        r"conductiv|condutiv|moisture|umidade|wetness|argila|soil.?(ec|ph|om)|(?<![a-z])(eca?|cea?|twi|awc)(?![a-z])",
    ),
    (
        Message("a map of the weather"),
        r"temperatur|thermal|termal|precip|rainfall|chuva|evapo|(?<![a-z])(lst|et[oac])(?![a-z])",
    ),
    (
        Message("a map of the ground's shape"),
        r"curvatur|roughness|rugosid|flow.?acc|cut.?fill|(?<![a-z])(tpi|tri)(?![a-z])",
    ),
)
_OF_HEIGHTS = r"elev|altitu|altimetr|terr(ain|eno)|srtm|lidar|(?<![a-z])(d[ets]m|md[ets])(?![a-z])"
_LEVEL_SHADE = 255 * np.sin(np.radians(45))  # level ground under the usual sun
_HIGH_FIELD = 3_000.0  # m; hardly any pivot stands higher


def name_suggests_no_ground(label: str) -> bool:
    """Whether a name, in lower case and without accents, is that of something other than heights."""
    return any(re.search(pattern, label) for _, pattern, _, _ in _BY_NAME) or _other_quantity(label) is not None


def _other_quantity(label: str) -> Message | None:
    named = (kind for kind, pattern in _OTHER_QUANTITIES if re.search(pattern, label))
    return None if re.search(_OF_HEIGHTS, label) else next(named, None)


def lookalike(
    cells: Array, size: float, label: str, eight_bit: bool, overview: Callable[[], Array]
) -> tuple[str, bool] | None:
    """What a field's stored `cells`, each `size` m across, are if not heights; and whether that is certain.

    `label` holds the names of the file and the band, and `overview` gives values from the whole raster.
    """
    stride = max(max(cells.shape) // 128, 1)
    cells, size = cells[::stride, ::stride], size * stride
    known = cells[np.isfinite(cells)]
    if len(known) >= 9 and (quantity := _other_quantity(label)):
        return quantity, quantity is _INDEX and bool(np.abs(known).max() <= 1)
    if len(known) < 9 or known.min() > 360:
        return None
    low, middle, high = known.min(), np.median(known), known.max()
    for kind, pattern, least, most in _BY_NAME:
        if least <= middle <= most and re.search(pattern, label):
            if most > 30 or low < 0.4 * middle:  # a slope or a canopy comes near 0 somewhere
                return kind, True
            if middle < 12:  # any higher, and it is the ground of a farm with such a name
                return kind, False
    if eight_bit:
        return (_HILLSHADE, True) if abs(middle - _LEVEL_SHADE) < 20 else (_PICTURE, bool(high - low > 200))
    if low >= -1 and high <= 360 and (np.abs(np.diff(cells)) > 300).sum() > 3 and len(np.unique(known // 45)) > 3:
        return _ASPECT, True  # it wraps from 360 to 0 at north
    scale = 255 if high <= 1 else 1
    if low >= 0 and high <= 255 and abs(middle * scale - _LEVEL_SHADE) < 7 and (high - low) * scale > 8:
        kind, roughest = _HILLSHADE, 0.65
    elif 0 <= low < 0.1 * middle and middle < 15:
        kind, roughest = _SLOPE, 0.7
    else:
        kind, roughest = _INDEX, 0
    if kind is _INDEX or _smoothness(cells, size) >= roughest:
        return (_INDEX, False) if _is_ratio(known, label, overview) else None
    # Real ground is somewhere higher or lower, while these look alike all over.
    everywhere = overview()
    alike = len(everywhere) and abs(np.median(everywhere) - middle) < (5 / scale if kind is _HILLSHADE else 8)
    return (kind, False) if alike and everywhere.min() >= 0 and everywhere.max() <= 255 else None


def _is_ratio(known: Array, label: str, overview: Callable[[], Array]) -> bool:
    """Whether the whole raster varies between −1 and 1, and its name does not say that it holds heights."""
    if np.abs(known).max() > 1 or not np.ptp(known) or re.search(_OF_HEIGHTS, label):
        return False
    return bool((np.abs(overview()) <= 1).all())


def _smoothness(cells: Array, size: float) -> float:
    """The power of distance by which differences grow, from 20 m to 300 m.

    It is 1 on a plane and over 0.6 on farmland. What is made from the ground's slope gives about 0.4.
    """
    near = max(round(20 / size), 1)
    far = min(round(300 / size), min(cells.shape) - 2)
    if far < 4 * near:
        return 1.0
    typical = []
    for lag in (near, far):
        steps = np.abs(np.append(cells[lag:] - cells[:-lag], cells[:, lag:] - cells[:, :-lag]))
        steps = steps[np.isfinite(steps)]
        typical.append(np.median(steps) if len(steps) else 0)
    return float(np.log(typical[1] / typical[0]) / np.log(far / near)) if min(typical) > 0 else 1.0


def too_high(heights: Array) -> InputError | None:
    """The error for heights of which a good share lie above any field, and are no fill value."""
    high = heights[(heights > limits.HIGHEST_GROUND) & (heights < 1e3 * limits.HIGHEST_GROUND)]
    if len(high) < 0.2 * np.isfinite(heights).sum() or len(np.unique(high)) < 3:
        return None
    return InputError(
        Message(
            "the heights come to about {height}, which is higher than any field",
            height=Amount(np.median(high), "distance"),
        ),
        Message("If they are decimetres, centimetres or feet, say so with {--z-unit:dm}, cm or ft"),
    )


def _is_even(slope: Array) -> bool:
    return bool(slope.shape[1] > 1 and np.abs(np.diff(slope)).mean() < 0.3 * slope.mean())


def unit_doubts(elevation: Array, slope: Array, whole_numbers: bool) -> list[str]:
    """For heights whose unit the user did not give: whether the towers' `elevation` and spans' `slope` belie it.

    Small units are chosen so that whole numbers will do, which makes steep ground the more suspect.
    """
    steep = (slope > (0.06 if whole_numbers else 0.1)).mean() >= 0.5
    # Magnified farmland is steep and smooth. Ground that is really so steep is broken too.
    if elevation.min() <= _HIGH_FIELD and not (steep and (whole_numbers or _is_even(slope))):
        return []
    return [
        Message(
            "As read, the field lies at {height} and its usual span slopes {slope}. If the heights are "
            "decimetres, centimetres or feet, give their unit ({--z-unit}).",
            height=Amount(float(np.median(elevation)), "distance"),
            slope=Amount(float(np.median(slope)), "share"),
        )
    ]
