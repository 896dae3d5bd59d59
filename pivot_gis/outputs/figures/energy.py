"""`energy.png`: the head that the pump delivers and the head required, round the turn."""

from __future__ import annotations

from typing import Any

from ...arrays import Array
from ...model.turn import Operation
from ..wording import Wording
from . import drawing


def plot_energy(operation: Operation, delivered: Array, required: Array, wording: Wording) -> Any:
    """The figure."""
    figure, sweep = drawing.new_figure(10, 4.8), operation.sweep
    axes = figure.subplots()
    have, need = (sweep.close(head) / wording.factor("head") for head in (delivered, required))
    axes.plot(sweep.closed, have, color=drawing.BLUE, linewidth=2, label=wording.say("Delivered"))
    axes.plot(sweep.closed, need, color=drawing.INK, linestyle="--", label=wording.say("Required"))
    for where, colour, label in (
        (have > need, drawing.BLUE, wording.say("To spare")),
        (have < need, drawing.ORANGE, wording.say("Lacking")),
    ):
        if where.any():
            axes.fill_between(
                sweep.closed, have, need, where, interpolate=True, color=colour, alpha=0.25, linewidth=0, label=label
            )
    drawing.azimuth_chart(axes, operation, wording, f"{wording.say('Head at the pump')} ({wording.unit('head')})")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, frameon=False)
    drawing.title(figure, operation.machine.name)
    return figure
