"""Leaving out the layers of a drawing that are not ground."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..units import fold

_NOT_GROUND = re.compile(
    r"wire|cable|cabo|power|electr|eletr|overhead|aere[ao]|roof|telhado|building|edific|pipe|adutora|tubul|text|legend"
    r"|(?<![a-z])(fios?|rede|lt|trees?|arvores?|copas?|canopy|poles?|postes?|pivots?|pivos?)(?![a-z])"
)
_CONTOURS = re.compile(r"contour|curva|isolin|mestra|(?<![a-z])cn(?![a-z])")
_ALOFT = 2.5  # m; the bank of a terrace or a dam is ground, and stands less above its surroundings
_OFF = 0.5  # m, for a layer whose name already says that it is something else


def foreign_layers(
    points: Array, layer: Array, names: list[str], ground_of: Callable[[Array, Array], Array]
) -> list[int]:
    """The layers, as indexes into `names`, that do not lie on the ground.

    `points` are rows of east, north and height, each in its `layer`. The ground is the layer that covers most,
    with any contours; `ground_of(points, places)` gives the heights that it has at other places.
    """
    present = np.unique(layer).tolist()
    flat = [index for index in present if not points[layer == index, 2].any()]  # frames, grids and labels
    raised = [index for index in present if index not in flat]
    suspect = {index: bool(_NOT_GROUND.search(fold(names[index]))) for index in raised}
    if len(raised) < 2:
        return flat if raised else []

    def cover(index: int) -> int:
        return len(np.unique(points[layer == index, :2] // 40 @ [1, 2**20]))

    widest = max(raised, key=lambda index: (not suspect[index], cover(index)))
    ground = [
        index for index in raised if index == widest or (_CONTOURS.search(fold(names[index])) and not suspect[index])
    ]
    others = ~np.isin(layer, [*ground, *flat])
    above = points[others, 2] - ground_of(points[np.isin(layer, ground)], points[others, :2])
    for index in (index for index in raised if index not in ground):
        known = above[(layer[others] == index) & np.isfinite(above)]
        if suspect[index]:
            foreign = not len(known) or np.quantile(np.abs(known), 0.75) > _OFF
        else:
            foreign = len(known) > 0 and np.median(known) > _ALOFT
        flat += [index] * bool(foreign)
    return flat
