"""A region's pivots on a map."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ...maps.classes import GREYS, deficit_classes
from ...maps.outline import sector
from ...model.sweep import Arc
from ...storage.records import Field
from ..wording import Wording
from . import drawing

_NONE, _FAILED = GREYS["none"], GREYS["failed"]
_METRES_A_DEGREE = 111_320.0


def plot_pivots(name: str, rows: list[dict[str, Any]], wording: Wording) -> Any:
    """Each row's circle or sector, in the class of its worst deficit. In a large region they are drawn larger."""
    figure, axes = drawing.new_chart(name, wording, wording.say("Longitude"), wording.say("Latitude"))
    figure.set_size_inches(9, 8)
    classes = deficit_classes(wording.units)
    radius, deficit = (
        Field(*field).header(wording.units) for field in (("radius", 0, "length"), ("max_deficit", 0, "head"))
    )
    rows = [row for row in reversed(rows) if row["longitude"] is not None]
    centres = np.array([[row["longitude"], row["latitude"]] for row in rows]).reshape(-1, 2)
    if len(rows):
        squeeze, least = np.cos(np.radians(centres[:, 1].mean())), np.ptp(centres, axis=0).max() / 250
        shapes, colours = [], []
        for row, centre in zip(rows, centres, strict=True):
            arc = Arc(row["arc_start_deg"] or 0, row["arc_end_deg"] or 0)
            reach = max((row[radius] or 0) * wording.factor("length") / _METRES_A_DEGREE, least)
            east, north = sector(reach, arc, 7.5)
            shapes.append(centre + np.column_stack([east / squeeze, north]))
            worst = row.get(deficit)
            colours.append(
                _FAILED if worst is None else next((c.colour for c in classes if c.low < worst <= c.high), _NONE)
            )
        axes.add_collection(PolyCollection(shapes, facecolors=colours, edgecolors=drawing.INK, linewidths=0.3))
        axes.autoscale_view()
        axes.set_aspect(1 / squeeze, "datalim")
    key = [
        (_NONE, wording.say("none")),
        *((entry.colour, f"{wording.decimals(entry.label)} {wording.unit('head')}") for entry in classes),
        (_FAILED, wording.say("failed")),
    ]
    patches = [Patch(facecolor=colour, edgecolor=drawing.INK, linewidth=0.3, label=label) for colour, label in key]
    title = wording.say("Worst deficit")
    axes.legend(handles=patches, title=title, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=6, frameon=False)
    return figure
