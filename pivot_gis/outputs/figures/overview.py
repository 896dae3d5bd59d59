"""`overview.png`: the three maps, and pressure by azimuth."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.patches import Patch

from ...maps.classes import GREYS, deficit_classes
from ...maps.contours import layer_levels
from ...maps.grid import north_up_grid
from ...maps.layers import draw_whole, map_layers
from ...model.turn import Turn
from ...water.performance import Performance
from ..record import title_of
from ..verdict import verdict, water_line
from ..wording import Wording
from . import add_credits, drawing


def plot_overview(turn: Turn, performance: Performance, wording: Wording, headlines: Sequence[str] = ()) -> Any:
    """The figure, under two `headlines`: by default the verdict and the water."""
    lines = [*map(wording, headlines or (verdict(turn, performance), water_line(performance)))]
    if turn.warnings:
        lines[1] += " " + wording.say("Warnings: {count}; see summary.json.", count=len(turn.warnings))
    text = "\n".join(textwrap.fill(line, 150) for line in lines)
    name = textwrap.fill(title_of(drawing.short_name(turn.machine.name), turn.machine.what_if, wording), 80)
    drop = 0.28 * name.count("\n")  # inches, for the name's lines beyond one
    more = drop + 0.21 * (text.count("\n") - 1)  # and the text's beyond two
    figure = drawing.new_figure(13, 9, layout=None)  # a layout engine would take as long as the drawing
    heights = [0.95 + more, 5, 3.05, add_credits(figure, turn.assumptions, wording)]
    figure.set_figheight(sum(heights))
    rows = figure.add_gridspec(4, 1, height_ratios=heights)
    heading, maps, chart = (figure.add_subfigure(rows[row], facecolor="none") for row in range(3))
    heading.text(0.01, 1 - 0.076 / (0.95 + more), name, size=17, weight="bold", va="top", **drawing.PLAIN)
    heading.text(0.01, 1 - (0.456 + drop) / (0.95 + more), text, size=11, va="top", linespacing=1.4)

    layers = map_layers(turn)[:3]
    radius = float(turn.radius[-1])
    grid = north_up_grid(radius, 600)
    images = draw_whole(turn, layers, grid, [wording.factor(layer.kind) for layer in layers])
    titles = [wording.say("Pressure"), wording.say("Pressure deficit"), wording.say("Applied depth")]
    for left, layer, image, title in zip(np.arange(3) / 3, layers, images, titles, strict=True):
        axes, key = maps.add_axes((left + 0.003, 0.11, 0.327, 0.8)), maps.add_axes((left + 0.029, 0.062, 0.275, 0.028))
        axes.set_title(f"{title} ({wording.unit(layer.kind)})", size=12, y=1)
        # Resampling comes first, so that only the pixels shown are coloured. Depth's fine rings would alias.
        style = {"interpolation": "antialiased" if layer.fringe else "nearest", "interpolation_stage": "data"}
        show = partial(axes.imshow, image, extent=drawing.extent(grid), **style)
        if layer.name == "deficit":
            colours, norm = drawing.deficit_colours(wording.units, GREYS["none"])
            show(cmap=colours, norm=norm)
            _deficit_key(key, wording)
            if performance.deficit_share:
                place = drawing.pipe_line(turn.machine, performance.worst.azimuth, performance.worst.distance)[:, -1]
                axes.plot(*place, "o", markersize=9, markerfacecolor="none", color=drawing.BLUE, markeredgewidth=2)
        else:
            levels = layer_levels(turn, layer, wording.factor(layer.kind))
            shown = show(cmap=drawing.ramp(layer.name), vmin=levels[0], vmax=levels[-1])
            ends = "both" if layer.fringe else "neither"
            maps.colorbar(
                shown,
                cax=key,
                orientation="horizontal",
                ticks=levels[:: sum(len(f"{level:g} ") for level in levels) // 48 + 1],
                extend=ends,
                format=drawing.number_format(wording),
            )
        _frame_map(axes, turn, radius, wording)
        if turn.machine.corner:
            axes.plot(*drawing.pipe_line(turn.machine, performance.worst.azimuth), color=drawing.INK, linewidth=1)
            drawing.draw_arm(axes, turn.machine, performance.worst.azimuth, 1.5)
    _pressure_chart(chart.add_axes((0.058, 0.16, 0.925, 0.705)), turn, wording)
    return figure


def _deficit_key(axes: Any, wording: Wording) -> None:
    patches = [Patch(color=GREYS["none"], label=wording.say("none"))]
    patches += [
        Patch(color=entry.colour, label=wording.decimals(entry.label)) for entry in deficit_classes(wording.units)
    ]
    axes.axis("off")
    axes.legend(
        handles=patches, loc="center", ncol=5, frameon=False, handlelength=1, columnspacing=0.9, handletextpad=0.4
    )


def _frame_map(axes: Any, turn: Turn, radius: float, wording: Wording) -> None:
    drawing.draw_tracks(axes, turn, drawing.INK, 0.35)
    for azimuth, label in ((0, "N"), (90, "90°"), (180, "180°"), (270, "270°")):
        axes.text(
            *drawing.point_at(azimuth, radius * (1.06 if azimuth % 180 == 0 else 1.1)),
            label,
            ha="center",
            va="center",
            size=9,
        )
    drawing.draw_scale(axes, radius, wording, 9)
    axes.set(xlim=(-1.2 * radius, 1.2 * radius), ylim=(-1.13 * radius, 1.13 * radius))
    axes.axis("off")


def _pressure_chart(axes: Any, turn: Turn, wording: Wording) -> None:
    sweep, sprinklers, factor = turn.sweep, turn.machine.sprinklers, wording.factor("head")
    # Where outlets differ in their need, the neediest stands for the lowest.
    neediest = np.where(turn.watering, turn.pressure - sprinklers.required_heads, np.inf).argmin(axis=1)
    at_outlet = turn.pressure[np.arange(len(neediest)), neediest], sprinklers.required_heads[neediest]
    inlet, needed, lowest, required = (
        sweep.close(values) / factor for values in (turn.inlet_pressure, turn.required_inlet_pressure, *at_outlet)
    )
    axes.plot(sweep.closed, inlet, color=drawing.BLUE, linewidth=2, label=wording.say("At the pivot"))
    axes.plot(sweep.closed, needed, color=drawing.BLUE, linestyle="--", label=wording.say("Needed at the pivot"))
    axes.plot(sweep.closed, lowest, color=drawing.ORANGE, linewidth=2, label=wording.say("At the lowest outlet"))
    axes.plot(sweep.closed, required, color=drawing.ORANGE, linestyle="--", label=wording.say("Needed at an outlet"))
    axes.fill_between(
        sweep.closed, np.minimum(lowest, required), required, color=drawing.ORANGE, alpha=0.2, linewidth=0
    )
    drawing.azimuth_chart(axes, turn, wording, f"{wording.say('Pressure')} ({wording.unit('head')})")
    low, high = axes.get_ylim()
    more = max(1 - (high - low), 0) / 2
    axes.set_ylim(low - more, high + more)  # finer ticks would not fit the margin
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, frameon=False)
