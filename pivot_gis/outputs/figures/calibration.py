"""Measured against fitted pressure along the pipe, at each stop."""

from __future__ import annotations

import math
import textwrap
from typing import Any, cast

import numpy as np

from ...analysis.calibration import Calibrated
from ...analysis.diagnosis.fitting import Profiles
from ...analysis.places import named_stop
from ...messages import Message
from ..wording import Wording
from . import drawing

_MOST_PANELS = 12


def plot_stops(done: Calibrated, lines: list[Message], wording: Wording) -> Any:
    """A panel for each stop, or for a dozen of a log's, under these `lines`."""
    profiles = cast(Profiles, done.fit.profiles)  # only a fit that a program made itself has none
    count = len(profiles.azimuth)
    shown = np.unique(np.linspace(0, count - 1, min(count, _MOST_PANELS)).round().astype(int)).tolist()
    columns = 1 if len(shown) == 1 else 2 if len(shown) <= 4 else 3
    rows = math.ceil(len(shown) / columns)
    text = [part for line in lines for part in textwrap.wrap(wording(line), 135, subsequent_indent="    ")]
    head, height = 0.5 + 0.18 * len(text), 0.9 + 2.6 * max(rows, 1.3)
    figure = drawing.new_figure(11, head + height)
    figure.get_layout_engine().set(rect=(0, 0.35 / (head + height), 1, (height - 0.35) / (head + height)))
    place = {"va": "top", "in_layout": False, **drawing.PLAIN}
    name = drawing.short_name(done.machine.name)
    figure.text(0.01, 1 - 0.1 / (head + height), name, size=14, weight="bold", **place)
    figure.text(0.01, 1 - 0.42 / (head + height), "\n".join(text), size=9.5, linespacing=1.35, **place)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for index, axes in enumerate(panels):
        if index >= len(shown):
            axes.remove()
            continue
        x_label = drawing.distance_label(wording) if index + columns >= len(shown) else ""
        y_label = "" if index % columns else f"{wording.say('Pressure')} ({wording.unit('head')})"
        drawing.tidy_chart(axes, wording, x_label, y_label)
        _panel(axes, done, profiles, shown[index], wording)
    entries = {
        label: handle
        for axes in panels[: len(shown)]
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="lower center", ncol=5, frameon=False)
    return figure


def _panel(axes: Any, done: Calibrated, profiles: Profiles, stop: int, wording: Wording) -> None:
    head, length, lateral = wording.factor("head"), wording.factor("length"), done.machine.lateral
    title = wording(named_stop(profiles.azimuth[stop], profiles.gun_on[stop] if done.machine.end_gun else None))
    axes.set_title(title, loc="left", size=10, weight="bold")
    for finding in done.fit.diagnosis.best.findings:
        if finding.kind in ("leak", "clog", "pipe"):
            label = wording.say("Where a fault lies")
            axes.axvspan(*np.divide(finding.likeliest, length), color=drawing.ORANGE, alpha=0.2, lw=0)
            axes.axvspan(
                finding.start / length, finding.end / length, color=drawing.ORANGE, alpha=0.12, lw=0, label=label
            )
    distance = profiles.distance / length
    axes.plot(distance, profiles.before[stop] / head, "--", color="0.5", linewidth=1.1, label=wording.say("Before"))
    axes.plot(distance, profiles.fitted[stop] / head, color=drawing.BLUE, label=wording.say("Calibrated"))
    for which, marker, colour, label in (
        (~done.fit.suspect, "o", drawing.INK, wording.say("Measured, at outlet height")),
        (done.fit.suspect, "X", drawing.ORANGE, wording.say("Suspect")),
    ):
        if (own := which & (profiles.stop == stop)).any():
            points = done.readings.distance[own] / length, profiles.measured[own] / head
            axes.plot(*points, marker, color=colour, markersize=5 if marker == "o" else 8, label=label)
    drawing.number_towers(axes, lateral.towers, wording)
