"""Pieces that the figures share. They use no pyplot, so they are safe in any thread of QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter

from ...analysis.towers import Towers
from ...arrays import Array
from ...maps.classes import RAMPS, deficit_classes
from ...maps.grid import Grid
from ...model.machine import Machine
from ...model.turn import Operation
from ...terrain.frame import along_pipe
from ..wording import Wording
from . import png as png

INK = "#1a1a1a"
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"  # Okabe and Ito's colour-blind-safe set
COLOURS = (BLUE, ORANGE, GREEN, "#cc79a7", "#56b4e9", "#e69f00")
HALO = [withStroke(linewidth=2.6, foreground="white")]  # round text that lies on a map
PLAIN: dict[str, Any] = {"parse_math": False}  # users' text may hold dollar signs


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot is loaded."""
        return png(self)


def new_figure(width: float, height: float, layout: str | None = "constrained") -> Any:
    """A white figure of this size in inches."""
    figure = _Figure(figsize=(width, height), layout=layout, facecolor="white")  # type: ignore[arg-type]
    FigureCanvasAgg(figure)
    return figure


def short_name(name: str, most: int = 60) -> str:
    """A user's name for something, on one line that fits a title."""
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return name if len(name) <= most else name[: most - 1] + "…"


def title(figure: Any, name: str) -> None:
    """Head a chart with a user's name for its subject."""
    figure.suptitle(short_name(name), x=0.01, ha="left", size=14, weight="bold", **PLAIN)


def number_format(wording: Wording) -> FuncFormatter:
    """Tick labels with the language's decimal mark."""
    return FuncFormatter(lambda value, _: wording.decimals(f"{value:g}"))


def tidy_chart(axes: Any, wording: Wording, x_label: str, y_label: str) -> None:
    """Label a line chart and quieten its frame."""
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
    axes.xaxis.set_major_formatter(number_format(wording))
    axes.yaxis.set_major_formatter(number_format(wording))


def azimuth_chart(axes: Any, operation: Operation | Towers, wording: Wording, y_label: str) -> None:
    """Make a chart's x axis run over the machine's bearings."""
    tidy_chart(axes, wording, wording.say("Azimuth (clockwise from true north)"), y_label)
    first, last = operation.sweep.closed[[0, -1]]
    step = 45 if last - first > 180 else 15
    axes.set(xticks=np.arange(np.ceil(first / step) * step, last + 1e-6, step), xlim=(first, last))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value if value <= 360 else value - 360:g}°"))


def extent(grid: Grid) -> tuple[float, float, float, float]:
    """A grid's left, right, bottom and top."""
    left, bottom, right, top = grid.bounds
    return left, right, bottom, top


def ramp(name: str) -> Any:
    """A layer's colour ramp."""
    return LinearSegmentedColormap.from_list(name, RAMPS[name])


def deficit_colours(units: str, none: str = "#00000000") -> tuple[Any, Any]:
    """The colour map and norm of the deficit classes; no deficit is `none`, by default transparent."""
    classes = deficit_classes(units)
    colours = ListedColormap([none, *(entry.colour for entry in classes)])
    return colours, BoundaryNorm([-1, 1e-9, *(entry.low for entry in classes[1:]), 1e9], colours.N)


def draw_tracks(axes: Any, operation: Operation, colour: str, width: float) -> None:
    """The wheel tracks and the outline of the pipe's sweep, round (0, 0) with north up."""
    sweep, machine = operation.sweep, operation.machine
    bearing = np.linspace(sweep.closed[0], sweep.closed[-1], 721 if machine.corner else 361)
    axes.plot(*along_pipe(machine, bearing, np.array(machine.lateral.towers)), color=colour, linewidth=width, alpha=0.6)
    east, north = (values[:, 0] for values in along_pipe(machine, bearing, np.array([machine.lateral.length])))
    if not sweep.full:
        (first, last) = (pipe_line(machine, end)[:, :-1] for end in bearing[[0, -1]].tolist())
        east, north = np.column_stack([first, [east, north], last[:, ::-1]])
    axes.plot(east, north, color=INK, linewidth=2 * width)
    for ring in machine.corner.boundary if machine.corner else ():
        axes.plot(*ring.T, color=INK, linewidth=1.5 * width, dashes=(1, 3), scalex=False, scaley=False)


def pipe_line(machine: Machine, azimuth: float, distance: float | None = None) -> Array:
    """The pipe from the pivot point to a distance, or to its end: a row of easts and a row of norths."""
    end = machine.lateral.length if distance is None else distance
    return np.vstack(along_pipe(machine, np.array([azimuth]), np.unique([0, min(machine.fixed_length, end), end])))


def draw_arm(axes: Any, machine: Machine, azimuth: float, width: float) -> None:
    """Any corner arm at a bearing, with a dot at its hinge and its tower."""
    if machine.corner:
        arm = along_pipe(machine, np.array([azimuth]), machine.corner.joints)
        style = {"marker": "o", "markersize": 2.2 * width, "markevery": [0, 1], "path_effects": HALO}
        axes.plot(*np.vstack(arm), color=INK, linewidth=width, **style)


def draw_scale(axes: Any, radius: float, wording: Wording, size: float) -> None:
    """A scale bar in the lower left corner of a map of this radius."""
    factor = wording.factor("distance")
    bar = float(f"{radius / factor / 3.5:.0e}")
    axes.plot(
        [-1.12 * radius, -1.12 * radius + bar * factor],
        [-1.09 * radius] * 2,
        color=INK,
        linewidth=2.5,
        solid_capstyle="butt",
    )
    axes.text(-1.12 * radius, -1.06 * radius, f"{bar:g} {wording.unit('distance')}", size=size)


def point_at(azimuth: float, distance: float) -> Array:
    """East and north of one place."""
    return np.array([distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth))])


def new_chart(name: str, wording: Wording, x_label: str, y_label: str) -> tuple[Any, Any]:
    """A figure with one line chart, and its axes."""
    figure = new_figure(10, 4.8)
    axes = figure.subplots()
    title(figure, name)
    tidy_chart(axes, wording, x_label, y_label)
    return figure, axes


def with_legend(figure: Any, axes: Any) -> Any:
    """The figure, with a legend over its chart."""
    for text in axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=5, frameon=False).get_texts():
        text.set_parse_math(False)
    return figure


def distance_label(wording: Wording) -> str:
    """The label of an axis along a lateral."""
    return f"{wording.say('Distance')} ({wording.unit('length')})"


def number_towers(axes: Any, towers: Sequence[float], wording: Wording) -> None:
    """The towers' numbers, along the top of a chart of the lateral."""
    top, every = axes.secondary_xaxis("top"), len(towers) // 16 + 1
    labels = [f"T{number}" if number % every == 0 else "" for number in range(1, len(towers) + 1)]
    top.set_xticks(np.array(towers) / wording.factor("length"), labels)
    top.tick_params(labelsize=7.5, colors="0.3", length=2, pad=1)
    top.spines["top"].set_visible(False)
