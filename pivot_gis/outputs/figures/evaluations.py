"""The figures of the field and bench tests."""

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


def plot_cans(
    name: str,
    lines: Sequence[CanLine],
    mean: float,
    predicted: tuple[Array, Array] | None,
    suspects: Mapping[int, float],
    wording: Wording,
) -> Any:
    """Each line's catch, the band round the mean, and any predicted profile with the outlets to inspect."""
    figure, axes = drawing.new_chart(
        name, wording, drawing.distance_label(wording), f"{wording.say('Applied depth')} ({wording.unit('depth')})"
    )
    length, depth = wording.factor("length"), wording.factor("depth")
    axes.axhspan(
        *(mean / depth * (1 + sign * OFF_THE_MEAN) for sign in (-1, 1)),
        color="0.88",
        zorder=0,
        label=wording.say("Mean ±10 %"),
    )
    for line, colour in zip(lines[:12], itertools.cycle(drawing.COLOURS), strict=False):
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
    return drawing.with_legend(figure, axes)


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
