"""The figures of the field and bench tests."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...arrays import Array
from ...water.bench import Throw
from ...water.cans import OFF_THE_MEAN, CanLine, pooled
from ..wording import Wording
from . import drawing


def plot_cans(
    name: str,
    lines: Sequence[CanLine],
    mean: float,
    predicted: tuple[Array, Array] | None,
    suspects: Mapping[int, float],
    wording: Wording,
) -> Any:
    """Each line's catch, the band round the mean, and any predicted profile with the outlets to inspect."""
    figure, axes = drawing.new_chart(name, wording, drawing.distance_label(wording), _depth_label(wording))
    length, depth = wording.factor("length"), wording.factor("depth")
    _draw_cans(axes, lines, mean, float(predicted[1].max()) if predicted else 0, wording)
    if predicted:
        axes.plot(
            predicted[0] / length,
            predicted[1] / depth,
            color=drawing.INK,
            linewidth=1.4,
            label=wording.say("Predicted"),
        )
    for index, (outlet, distance) in enumerate(suspects.items()):
        axes.axvline(
            distance / length,
            color=drawing.ORANGE,
            linestyle=":",
            label=None if index else wording.say("Outlet to inspect"),
        )
        place = {"transform": axes.get_xaxis_transform(), "color": drawing.ORANGE, "weight": "bold"}
        axes.text(distance / length, 0.03 + 0.06 * (index % 3), f" {outlet}", **place)
    axes.set_xlim(0, None)
    return drawing.with_legend(figure, axes)


def plot_sheets(name: str, sheets: Mapping[str, Sequence[CanLine]], wording: Wording) -> Any:
    """A panel for each test."""
    columns = 1 if len(sheets) < 4 else 2 if len(sheets) < 13 else 3
    rows = -(-len(sheets) // columns)
    figure = drawing.new_figure(10 + 2 * (columns - 1), 0.6 + 2.3 * rows)
    drawing.title(figure, name)
    for index, (sheet, lines) in enumerate(sheets.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        x_label = drawing.distance_label(wording) if index + columns >= len(sheets) else ""
        drawing.tidy_chart(axes, wording, x_label, "" if index % columns else _depth_label(wording))
        _draw_cans(axes, lines, pooled(lines).mean, 0, wording)
        axes.set_title(drawing.short_name(sheet, 20), loc="left", size=10, weight="bold", **drawing.PLAIN)
        axes.set_xlim(0, None)
        style = {"frameon": False, "fontsize": 7.5, "borderaxespad": 0, "handlelength": 1.2, "columnspacing": 0.8}
        for text in axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, **style).get_texts():
            text.set_parse_math(False)
    return figure


def _depth_label(wording: Wording) -> str:
    return f"{wording.say('Applied depth')} ({wording.unit('depth')})"


def _draw_cans(axes: Any, lines: Sequence[CanLine], mean: float, also: float, wording: Wording) -> None:
    """Every can, with room for a depth of `also`. So that a flooded one does not flatten the rest, the top is squeezed."""
    length, depth = wording.factor("length"), wording.factor("depth")
    band = (mean / depth * (1 + sign * OFF_THE_MEAN) for sign in (-1, 1))
    axes.axhspan(*band, color="0.88", zorder=0, label=wording.say("Mean ±10 %"))
    for index, (line, colour) in enumerate(zip(lines, itertools.cycle(drawing.COLOURS), strict=False)):
        label = wording.say("Line {name}", name=drawing.short_name(line.name, 14)) if index < 12 else None
        axes.plot(
            line.distance / length, line.depth / depth, ".-", color=colour, linewidth=0.8, label=label, clip_on=False
        )
    top = max(1.05 * max(also, *(float(line.depth.max()) for line in lines)), 1.4 * mean) / depth
    if top > 3 * mean / depth:
        ticks = MaxNLocator(4).tick_values(0, 2 * mean / depth)
        knots, shown = [0, ticks[-1], max(top, 1.5 * ticks[-1])], [0, 1, 1.3]
        top = knots[-1]
        squeeze = lambda y: np.interp(y, knots, shown), lambda y: np.interp(y, shown, knots)
        axes.set_yscale("function", functions=squeeze)
        axes.set_yticks([*ticks, float(f"{top / 1.05:.2g}")])
        axes.yaxis.set_major_formatter(drawing.number_format(wording))
        axes.axhline(ticks[-1], color="0.4", linewidth=0.8, linestyle="--")
        note = wording.say("squeezed above this line")
        axes.text(
            0.995, ticks[-1], note, transform=axes.get_yaxis_transform(), ha="right", va="bottom", size=8, color="0.4"
        )
    axes.set_ylim(0, top or 1)


def plot_law(
    name: str, pressure: Array, flow: Array, k: float, exponent: float, units: tuple[str, str], wording: Wording
) -> Any:
    """Readings and their fitted law, in the file's units of flow and pressure."""
    figure, axes = drawing.new_chart(
        name, wording, f"{wording.say('Pressure')} ({units[1]})", f"{wording.say('Flow')} ({units[0]})"
    )
    fine = np.linspace(0.8 * pressure.min(), 1.05 * pressure.max(), 100)
    axes.plot(pressure, flow, "o", color=drawing.BLUE, label=wording.say("Measured"))
    axes.plot(fine, k * fine**exponent, color=drawing.INK, label=wording.decimals(f"q = {k:.5g} h^{exponent:.4f}"))
    axes.set(xlim=(0, None), ylim=(0, 1.1 * flow.max()))
    return drawing.with_legend(figure, axes)


def plot_spread(name: str, flow: Array, unit: str, wording: Wording) -> Any:
    """Each emitter's flow at one pressure, and their mean."""
    figure, axes = drawing.new_chart(name, wording, wording.say("Emitter"), f"{wording.say('Flow')} ({unit})")
    axes.plot(np.arange(len(flow)) + 1, flow, "o", color=drawing.BLUE, label=wording.say("Measured"))
    axes.axhline(flow.mean(), color=drawing.INK, label=wording.say("Mean"))
    axes.set(ylim=(0, 1.1 * flow.max()))
    axes.locator_params(axis="x", integer=True)
    return drawing.with_legend(figure, axes)


def plot_throws(name: str, throws: Mapping[str, Throw], unit: str, wording: Wording) -> Any:
    """Each wind class's radial profile, with its effective radius dotted."""
    figure, axes = drawing.new_chart(name, wording, drawing.distance_label(wording), f"{wording.say('Catch')} ({unit})")
    for (wind, throw), colour in zip(throws.items(), itertools.cycle(drawing.COLOURS), strict=False):
        label = wording.say("Wind {name}", name=drawing.short_name(wind, 14)) if wind else wording.say("Measured")
        axes.plot(
            throw.profile.distance / wording.factor("length"), throw.profile.rate, ".-", color=colour, label=label
        )
        axes.axvline(throw.effective_radius / wording.factor("length"), color=colour, linestyle=":")
    axes.plot([], [], ":", color=drawing.INK, label=wording.say("Effective radius"))
    axes.set(xlim=(0, None), ylim=(0, None))
    return drawing.with_legend(figure, axes)


def plot_drip(name: str, distance: Array, flows: Mapping[str, Array], wording: Wording) -> Any:
    """Emitter flow along the laterals. Each case is lateral × emitter, with NaN past a lateral's end."""
    figure, axes = drawing.new_chart(
        name, wording, drawing.distance_label(wording), f"{wording.say('Flow')} ({wording.unit('emitter_flow')})"
    )
    for (label, flow), colour in zip(flows.items(), drawing.COLOURS, strict=False):
        shown = flow[:: len(flow) // 60 + 1].T / wording.factor("emitter_flow")
        axes.plot(distance / wording.factor("length"), shown, color=colour, linewidth=2 if len(flow) == 1 else 0.7)[
            0
        ].set_label(label)
    axes.set(xlim=(0, None), ylim=(0, 1.1 * axes.get_ylim()[1]))
    return drawing.with_legend(figure, axes)
