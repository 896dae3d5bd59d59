"""A user's image and landmarks, on the map of a crew's sheet."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Array
from ...maps.backdrop import Backdrop, Landmark
from ...messages import Amount
from ..figures import drawing
from ..wording import Wording

_COLOUR = "#004c78"
_MOST_LABELS = 16
_MOST_SIGNPOSTS = 6


def draw_backdrop(axes: Any, backdrop: Backdrop, taken: list[Array], wording: Wording) -> None:
    """The image lies pale under all else. Labels keep clear of the places that are `taken`."""
    reach, taken = backdrop.reach, [*taken]
    if (picture := backdrop.picture) is not None:
        pale = np.dstack([0.4 + 0.6 * np.nan_to_num(picture), np.isfinite(picture).all(axis=2)])
        axes.imshow(pale, extent=(-reach, reach, -reach, reach), zorder=0.5)
    lines = [one for one in backdrop.landmarks if len(one.points) > 1]
    if lines:
        joined = np.concatenate([np.vstack([one.points, [np.nan] * 2]) for one in lines])
        axes.plot(*joined.T, color=_COLOUR, linewidth=1.5, path_effects=drawing.HALO, zorder=2.5)
    points = [one for one in backdrop.landmarks if len(one.points) == 1]
    points.sort(key=lambda one: float(np.hypot(*one.points[0])))
    near = [one for one in points if np.abs(one.points).max() < 0.97 * reach]
    for is_named, marker, size in ((True, "^", 9), (False, "o", 4)):
        if marked := [one.points[0] for one in near if bool(one.label) == is_named]:
            axes.plot(*np.transpose(marked), marker, color=_COLOUR, markersize=size, markeredgecolor="white", zorder=4)
    for one in [one for one in points if one.label and one not in near][:_MOST_SIGNPOSTS]:
        _signpost(axes, one, reach, taken, wording)
    named: set[str] = set()
    for one in (one for one in (*near, *lines) if one.label):
        is_line = len(one.points) > 1
        if len(named) < _MOST_LABELS and not (is_line and one.label in named):
            places = _along(one.points, reach) if is_line else one.points
            if _label(axes, drawing.short_name(one.label, 24), places, reach, taken, must=not is_line):
                named.add(one.label)


def _along(points: Array, reach: float) -> Array:
    """Places on a line that are in the map, those outside the field first."""
    run = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    at = np.linspace(0, run[-1], int(np.clip(run[-1] / reach * 20, 3, 5000)))
    places = np.column_stack([np.interp(at, run, axis) for axis in points.T])
    places = places[np.abs(places).max(axis=1) < 0.99 * reach]
    return np.asarray(places[np.argsort(np.abs(np.hypot(*places.T) - 1.05 * reach))])


def _label(axes: Any, text: str, places: Array, reach: float, taken: list[Array], must: bool) -> bool:
    """Beside the first of these places that has room. One that `must` be named is, even with none."""
    half = reach * np.array([0.012 * len(text), 0.025])
    sides = np.array([[0, 1], [0, -1], [1, 0], [-1, 0], [0, 3], [0, -3]]) * (half + 0.025 * reach)
    spots = np.clip((places[:, None] + sides).reshape(-1, 2), half - reach, reach - half)
    is_free = (np.abs(spots[:, None] - np.array(taken)) > half + 0.035 * reach).any(axis=2).all(axis=1)
    if not len(spots) or not (is_free.any() or must):
        return False
    spot = spots[is_free.argmax()]
    taken += [spot + share * half * (1, 0) for share in (-0.8, 0, 0.8)]
    style = {"size": 8.5, "style": "italic", "weight": "bold", "color": _COLOUR, "path_effects": drawing.HALO}
    axes.text(*spot, text, ha="center", va="center", zorder=4.5, **style, **drawing.PLAIN)
    return True


def _signpost(axes: Any, landmark: Landmark, reach: float, taken: list[Array], wording: Wording) -> None:
    """An arrow at the map's edge, toward a point beyond it."""
    point = landmark.points[0]
    tip, distance = point * 0.99 * reach / np.abs(point).max(), float(np.hypot(*point))
    tail = tip - point / distance * 0.07 * reach
    axes.annotate("", tip, tail, arrowprops={"color": _COLOUR, "width": 1.5, "headwidth": 7, "headlength": 7})
    taken.append(tip)
    text = f"{drawing.short_name(landmark.label, 20)}, {wording(Amount(distance, 'distance', -2))}"
    _label(axes, text, tail[None], reach, taken, must=True)
