"""A region's pivots on a map with their distribution, and one pivot as a thumbnail."""

from __future__ import annotations

import io
from functools import cache
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.image import imsave
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...maps.classes import GREYS, deficit_classes, round_levels
from ...maps.grid import north_up_grid
from ...maps.layers import draw_whole, map_layers
from ...maps.outline import sector
from ...model.sweep import Arc
from ...model.turn import NEGLIGIBLE_DEFICIT, Turn
from ...storage.records import Field
from ..region.rows import head_of, lack_of
from ..wording import Wording
from . import drawing

Row = dict[str, Any]
_NONE, _FAILED = GREYS["none"], GREYS["failed"]
_UNSURE = "#cccccc"
_NUMBERED = 10  # of the worst, which carry their rank
_METRES_A_DEGREE = 111_320.0


def plot_pivots(name: str, rows: list[Row], wording: Wording) -> Any:
    """Each row's circle or sector in its class, beside the number of pivots at each value."""
    figure = drawing.new_figure(12, 7)
    drawing.title(figure, name)
    grid = figure.add_gridspec(2, 2, width_ratios=[7, 4], height_ratios=[1, 14])
    legend, place, spread = (figure.add_subplot(cell) for cell in (grid[0, :], grid[1, 0], grid[1, 1]))
    given = {row["pressure_given"] for row in rows if row["status"] == "ok"}
    if False not in given:
        measure, none = wording.say("Worst deficit") if given else "", wording.say("none")
    else:
        none = wording.say("none, or extra within the terrain's error")
        measure = (
            wording.say("Deficit, or extra pressure where none was given")
            if True in given
            else wording.say("Extra pressure that the ground asks for")
        )
    _draw_map(place, [row for row in reversed(rows) if row["longitude"] is not None], wording)
    spread.set_visible(bool(given))
    scale = wording.say("{unit}; below 0 there is some to spare", unit=wording.unit("head"))
    drawing.tidy_chart(spread, wording, scale, wording.say("Pivots"))
    _draw_spread(spread, [row for row in rows if row["status"] == "ok"], wording)
    key = [
        (_NONE, none),
        *((c.colour, f"{wording.decimals(c.label)} {wording.unit('head')}") for c in deficit_classes(wording.units)),
        (_FAILED, wording.say("failed")),
    ]
    patches = [Patch(facecolor=colour, edgecolor=drawing.INK, linewidth=0.3, label=label) for colour, label in key]
    legend.axis("off")
    legend.legend(handles=patches, title=measure, loc="center", ncol=6, frameon=False, title_fontsize=12)
    return figure


def _noise(row: Row, wording: Wording) -> float:
    """Up to here, a pivot with no pressure of its own cannot be told from one on level ground."""
    return (
        NEGLIGIBLE_DEFICIT / wording.factor("head")
        if row["pressure_given"]
        else head_of(row, "pressure_error", wording.units)
    )


def _colour(row: Row, wording: Wording) -> str:
    if row["status"] != "ok":
        return _FAILED
    value = lack_of(row, wording.units)
    if value <= _noise(row, wording):
        return _NONE
    return next(entry.colour for entry in deficit_classes(wording.units) if value <= entry.high)


def _centres(rows: list[Row]) -> Any:
    return np.array([[row["longitude"], row["latitude"]] for row in rows])


def _draw_map(axes: Any, rows: list[Row], wording: Wording) -> None:
    """In a large region the pivots are drawn larger than they are."""
    drawing.tidy_chart(axes, wording, wording.say("Longitude"), wording.say("Latitude"))
    if not rows:
        return
    if len(mapped := _centres([row for row in rows if row["status"] == "ok"])):
        # A failed row may have a position from the other side of the world.
        reach = max(np.ptp(mapped, axis=0).max(), 0.1)
        rows = [
            row
            for row, off in zip(rows, np.abs(_centres(rows) - mapped.mean(axis=0)), strict=True)
            if off.max() <= 2 * reach
        ]
    radius = Field("radius", 0, "length").header(wording.units)
    centres = _centres(rows)
    squeeze, least = np.cos(np.radians(centres[:, 1].mean())), np.ptp(centres, axis=0).max() / 250
    shapes, colours = [], [_colour(row, wording) for row in rows]
    outline = cache(lambda start, end: np.column_stack(sector(1, Arc(start or 0, end or 0), 7.5)) / [squeeze, 1])
    for row, centre in zip(rows, centres, strict=True):
        reach = max((row[radius] or 0) * wording.factor("length") / _METRES_A_DEGREE, least)
        shapes.append(centre + reach * outline(row["arc_start_deg"], row["arc_end_deg"]))
    axes.add_collection(PolyCollection(shapes, facecolors=colours, edgecolors=drawing.INK, linewidths=0.3))
    for row, centre in zip(rows, centres, strict=True):
        if (row["rank"] or np.inf) <= _NUMBERED:
            axes.annotate(
                row["rank"], centre, (3, 3), textcoords="offset points", weight="bold", path_effects=drawing.HALO
            )
    axes.autoscale_view()
    axes.set_aspect(1 / squeeze, "datalim")


def _draw_spread(axes: Any, rows: list[Row], wording: Wording) -> None:
    values, colours = (
        np.array([lack_of(row, wording.units) for row in rows]),
        np.array([_colour(r, wording) for r in rows]),
    )
    edges = round_levels(values.min(initial=0), values.max(initial=1), 25)
    shown = [c for c in (_NONE, *(entry.colour for entry in deficit_classes(wording.units))) if c in colours.tolist()]
    if shown:
        parts = [values[colours == colour] for colour in shown]
        axes.hist(parts, edges, stacked=True, color=shown, edgecolor=drawing.INK, linewidth=0.3)
    axes.set_xlim(edges[0], edges[-1])
    axes.yaxis.set(major_locator=MaxNLocator(integer=True), major_formatter=FuncFormatter(lambda n, _: f"{n:.0f}"))


def thumbnail(turn: Turn, row: Row, wording: Wording) -> bytes:
    """Where in its field a pivot lacks pressure, as a small PNG in the map's classes."""
    layer = next(layer for layer in map_layers(turn) if layer.name == "deficit")
    [values] = draw_whole(turn, [layer], north_up_grid(float(turn.radius[-1]), 192), [wording.factor("head")])
    colours, norm = drawing.deficit_colours(wording.units)
    is_field = np.isfinite(values)
    pixels = colours(norm(np.nan_to_num(values)))
    pixels[is_field & (np.nan_to_num(values) <= _noise(row, wording))] = to_rgba(_UNSURE)
    pixels[values == 0] = to_rgba(_NONE)
    pixels[~is_field] = to_rgba(_NONE, 0)
    imsave(buffer := io.BytesIO(), pixels, format="png")
    return buffer.getvalue()
