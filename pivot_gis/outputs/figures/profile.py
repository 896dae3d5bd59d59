"""The pressure along the pipe, over the ground under it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...messages import Amount
from ...model.turn import Operation
from ..wording import Wording
from . import drawing


def draw_profiles(upper: Any, lower: Any, turn: Operation, wording: Wording, only: int | None = None) -> None:
    """At the bearings with the least and the most pressure to spare, or `only` at the worst row; once, where all are alike."""
    lateral, sprinklers = turn.machine.lateral, turn.machine.sprinklers
    head, length = wording.factor("head"), wording.factor("length")
    lack = np.where(turn.shortfall.area > 0, turn.shortfall.head, -np.inf).max(axis=1)
    mean = turn.station_pressure.mean(axis=1)
    # Downhill the first outlet is the neediest at every bearing, so the pressure of the rest decides.
    worst, best = int(lack.argmax()), int(np.where(lack < lack.min() + 0.3, mean, -np.inf).argmax())
    worst = worst if only is None else only
    if np.ptp(turn.station_pressure, axis=0).max() < 0.01:
        lines = [(worst, wording.say("At every bearing"), drawing.BLUE)]
    else:
        lines = [
            (
                worst,
                wording.say("Worst bearing, {azimuth}", azimuth=Amount(turn.azimuth[worst], "angle")),
                drawing.ORANGE,
            ),
            (best, wording.say("Best bearing, {azimuth}", azimuth=Amount(turn.azimuth[best], "angle")), drawing.BLUE),
        ]
    places = np.append(lateral.supports, lateral.length)
    for row, label, colour in lines[: 2 if only is None else 1]:
        style = {"color": colour, "linewidth": 2.2 if colour == drawing.ORANGE else 1.3}
        upper.plot(turn.stations / length, turn.hanging_pressure[row] / head, label=label, **style)
        rise = lateral.chord(turn.ground[[row]], places)[0] - turn.ground[row, 0]
        lower.plot(places / length, rise / length, marker="o", markersize=2.5, markevery=slice(0, -1), **style)
    distance, needed = sprinklers.distance[sprinklers.open] / length, sprinklers.required_heads[sprinklers.open] / head
    upper.step(
        distance, needed, "--", where="mid", color=drawing.INK, linewidth=1, label=wording.say("Needed at an outlet")
    )
    if gun := turn.machine.end_gun:
        need = (gun.required_head + lateral.pipe_rise) / head
        upper.plot(
            lateral.length / length,
            need,
            "<",
            color=drawing.INK,
            clip_on=False,
            label=wording.say("Needed at the end gun"),
        )
    labels = (
        ("", f"{wording.say('Pressure')} ({wording.unit('head')})"),
        (drawing.distance_label(wording), f"{wording.say('Rise')} ({wording.unit('length')})"),
    )
    for axes, (x_label, y_label) in zip((upper, lower), labels, strict=True):
        axes.axis("on")
        drawing.tidy_chart(axes, wording, x_label, y_label)
        axes.set_xlim(0, lateral.length / length)
        axes.tick_params(labelsize=8, labelbottom=axes is lower)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_size(8.5)
    upper.set_ylim(bottom=min(upper.get_ylim()[0], 0), top=1.05 * upper.get_ylim()[1])
    lower.set_ylim(min(lower.get_ylim()[0], -1), max(lower.get_ylim()[1], 1))
    upper.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2, frameon=False, fontsize=8.5, borderaxespad=0.1)
