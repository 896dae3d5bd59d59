"""The figures of the field and bench tests, each as a PNG file's content."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array
from ...water.bench import Throw
from ...water.cans import OFF_THE_MEAN, CanLine
from ..wording import Wording
from . import drawing

_COLOURS = (drawing.BLUE, drawing.ORANGE, drawing.GREEN, "#cc79a7", "#56b4e9", "#e69f00")


def _chart(name: str, wording: Wording, x_label: str, y_label: str) -> tuple[Any, Any]:
    figure = drawing.new_figure(10, 4.8)
    axes = figure.subplots()
    drawing.title(figure, name)
    drawing.tidy_chart(axes, wording, x_label, y_label)
    return figure, axes


def _finish(figure: Any, axes: Any) -> bytes:
    for text in axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=5, frameon=False).get_texts():
        text.set_parse_math(False)
    return drawing.png(figure)


def _distance_label(wording: Wording) -> str:
    return f"{wording.say('Distance')} ({wording.unit('length')})"


def draw_cans(
    name: str,
    lines: Sequence[CanLine],
    mean: float,
    predicted: tuple[Array, Array] | None,
    suspects: Mapping[int, float],
    wording: Wording,
) -> bytes:
    """Each line's catch, the band round the mean, and any predicted profile with the outlets to inspect."""
    figure, axes = _chart(
        name, wording, _distance_label(wording), f"{wording.say('Applied depth')} ({wording.unit('depth')})"
    )
    length, depth = wording.factor("length"), wording.factor("depth")
    axes.axhspan(
        *(mean / depth * (1 + sign * OFF_THE_MEAN) for sign in (-1, 1)),
        color="0.88",
        zorder=0,
        label=wording.say("Mean ±10 %"),
    )
    for line, colour in zip(lines[:12], itertools.cycle(_COLOURS), strict=False):
        label = wording.say("Line {name}", name=drawing.short_name(line.name, 14))
        axes.plot(line.distance / length, line.depth / depth, ".-", color=colour, linewidth=0.8, label=label)
    highest = max(float(line.depth.max()) for line in lines)
    top = float(np.clip(1.05 * highest, 1.4 * mean, 3 * mean)) / depth  # a flooded centre must not flatten the rest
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
        axes.text(
            distance / length, top * (0.03 + 0.06 * (index % 3)), f" {outlet}", color=drawing.ORANGE, weight="bold"
        )
    axes.set(ylim=(0, top or 1), xlim=(0, None))
    return _finish(figure, axes)


def draw_law(
    name: str, pressure: Array, flow: Array, k: float, exponent: float, units: tuple[str, str], wording: Wording
) -> bytes:
    """Readings and their fitted law, in the file's units of flow and pressure."""
    figure, axes = _chart(
        name, wording, f"{wording.say('Pressure')} ({units[1]})", f"{wording.say('Flow')} ({units[0]})"
    )
    fine = np.linspace(0.8 * pressure.min(), 1.05 * pressure.max(), 100)
    axes.plot(pressure, flow, "o", color=drawing.BLUE, label=wording.say("Measured"))
    axes.plot(fine, k * fine**exponent, color=drawing.INK, label=wording.decimals(f"q = {k:.5g} h^{exponent:.4f}"))
    axes.set(xlim=(0, None), ylim=(0, 1.1 * flow.max()))
    return _finish(figure, axes)


def draw_throws(name: str, throws: Mapping[str, Throw], unit: str, wording: Wording) -> bytes:
    """Each wind class's radial profile, with its effective radius dotted."""
    figure, axes = _chart(name, wording, _distance_label(wording), f"{wording.say('Catch')} ({unit})")
    for (wind, throw), colour in zip(throws.items(), itertools.cycle(_COLOURS), strict=False):
        label = wording.say("Wind {name}", name=drawing.short_name(wind, 14)) if wind else wording.say("Measured")
        axes.plot(
            throw.profile.distance / wording.factor("length"), throw.profile.rate, ".-", color=colour, label=label
        )
        axes.axvline(throw.effective_radius / wording.factor("length"), color=colour, linestyle=":")
    axes.plot([], [], ":", color=drawing.INK, label=wording.say("Effective radius"))
    axes.set(xlim=(0, None), ylim=(0, None))
    return _finish(figure, axes)


def draw_drip(name: str, distance: Array, flows: Mapping[str, Array], wording: Wording) -> bytes:
    """Emitter flow along the laterals. Each case is lateral × emitter, with NaN past a lateral's end."""
    figure, axes = _chart(
        name, wording, _distance_label(wording), f"{wording.say('Flow')} ({wording.unit('emitter_flow')})"
    )
    for (label, flow), colour in zip(flows.items(), _COLOURS, strict=False):
        shown = flow[:: len(flow) // 60 + 1].T / wording.factor("emitter_flow")
        axes.plot(distance / wording.factor("length"), shown, color=colour, linewidth=2 if len(flow) == 1 else 0.7)[
            0
        ].set_label(label)
    axes.set(xlim=(0, None), ylim=(0, 1.1 * axes.get_ylim()[1]))
    return _finish(figure, axes)
