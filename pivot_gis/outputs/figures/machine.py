"""Figures of a machine: its chart, and the ground under its towers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.towers import Towers
from ...arrays import Array
from ...model.machine import Machine
from ..wording import Wording
from . import drawing


def plot_chart(machine: Machine, wording: Wording) -> Any:
    """Each outlet's rated flow along the pipe, with the towers."""
    outlets, lateral = machine.sprinklers, machine.lateral
    return plot_outlets(
        machine.name, outlets.distance, outlets.flow / wording.factor("flow"), lateral.towers, lateral.length, wording
    )


def plot_outlets(
    name: str,
    distance: Array,
    values: Array,
    towers: Sequence[float],
    end: float,
    wording: Wording,
    label: str | None = None,
) -> Any:
    """A value for each nozzle, which is its flow unless a `label` says otherwise."""
    label, length = label or f"{wording.say('Flow')} ({wording.unit('flow')})", wording.factor("length")
    figure, axes = drawing.new_chart(name, wording, drawing.distance_label(wording), label)
    axes.plot(distance / length, values, ".", color=drawing.BLUE, label=wording.say("Emitters"))
    axes.vlines(
        np.array(towers) / length, 0, 1.1 * values.max(), color="0.6", linestyle=":", label=wording.say("Towers")
    )
    axes.set(xlim=(0, 1.01 * end / length), ylim=(-0.02 * values.max(), 1.1 * values.max()))
    return drawing.with_legend(figure, axes)


def plot_towers(towers: Towers, wording: Wording) -> Any:
    """The ground under each tower round the turn, darker outward, and under the pivot point."""
    figure, axes = drawing.new_chart(towers.machine.name, wording, "", "")
    sweep, height = towers.sweep, towers.sweep.close(towers.ground.elevation) / wording.factor("length")
    axes.plot(sweep.closed, height[:, 0], "--", color=drawing.ORANGE, label=wording.say("Pivot point"))
    count = height.shape[1] - 1
    for number in range(1, count + 1):
        label = wording.say("Tower {number}", number=number) if number in (1, count) else None
        axes.plot(sweep.closed, height[:, number], color=drawing.BLUE, alpha=0.2 + 0.8 * number / count, label=label)
    drawing.azimuth_chart(axes, towers, wording, f"{wording.say('Elevation')} ({wording.unit('length')})")
    return drawing.with_legend(figure, axes)
