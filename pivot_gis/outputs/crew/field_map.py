"""The map on a crew's sheet. Tone, outline and hatching carry the meaning, so it survives a grey print."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from matplotlib.colors import LightSource
from matplotlib.image import imsave
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...analysis.crew.content import Findings
from ...arrays import Array, rows_at
from ...maps.classes import deficit_classes
from ...maps.grid import north_up_grid
from ...maps.layers import draw_whole, map_layers
from ...model.sweep import angle_to_nearest
from ...model.turn import NEGLIGIBLE_DEFICIT, Turn
from ...terrain.frame import along_pipe, to_east_north
from ..figures import drawing
from ..wording import Wording
from .backdrop import draw_backdrop
from .phrases import status

_HATCH = "//"
_FRAME = 1.17  # half the map's width, in radii


def overlay_png(turn: Turn, radius: float, wording: Wording) -> bytes:
    """The deficit classes, north up, over a square of this half width; transparent where there is none."""
    grid = north_up_grid(radius / 1.002, 1000)
    (image,) = draw_whole(turn, map_layers(turn)[1:2], grid, [wording.factor("head")])
    colours, norm = drawing.deficit_colours(wording.units)
    buffer = io.BytesIO()
    imsave(buffer, colours(norm(np.nan_to_num(image))), format="png")
    return buffer.getvalue()


def draw_map(axes: Any, findings: Findings, wording: Wording) -> None:
    """Relief, deficit classes, tracks, bearings, zone letters and checks, with true north up."""
    turn, radius = findings.turn, float(findings.turn.reach.max())
    axes.imshow(
        _shade(findings), extent=drawing.extent(findings.grid), cmap="gray", vmin=0, vmax=1, interpolation="bilinear"
    )
    _classes(axes, findings, wording)
    drawing.draw_tracks(axes, turn, "black", 0.6)
    for azimuth in np.arange(turn.sweep.closed[0], turn.sweep.closed[-1], 15).tolist():
        drawing.draw_arm(axes, turn.machine, azimuth, 1)
    _bearings(axes, radius)
    marks = _Marks(axes, radius)
    for check in findings.checks:
        if check.distance:
            line = drawing.pipe_line(turn.machine, check.azimuth, check.distance)
            axes.plot(
                *line,
                color="black",
                linewidth=1.3,
                dashes=(4, 2),
                path_effects=drawing.HALO,
            )
            marks.check(line[:, -1], str(check.number))
    axes.plot(0, 0, "o", color="black", markersize=6, markeredgecolor="white")
    _track_numbers(marks, findings)
    for finding in findings.zones[:8]:
        rows, columns = np.nonzero(finding.zone.cells)
        marks.letter(along_pipe(turn.machine, turn.azimuth, turn.shortfall.distance), rows, columns, finding.letter)
    _north_and_scale(axes, radius, wording)
    if findings.backdrop:
        written = [drawing.point_at(azimuth, 1.105 * radius) for azimuth in range(0, 360, 30)]
        written += [radius * np.array(place) for place in ((1.05, 0.9), (1.05, 1.08), (-1.08, -1.06), (-0.95, -1.06))]
        draw_backdrop(axes, findings.backdrop, [*marks.taken, *written], wording)
    half = findings.backdrop.reach if findings.backdrop else _FRAME * radius
    axes.set(xlim=(-half, half), ylim=(-half, half))


def draw_legend(axes: Any, findings: Findings, wording: Wording) -> None:
    """The classes and the signs."""
    unit = wording.unit("head")
    entries: list[Any] = [
        Patch(facecolor=entry.colour, edgecolor="black", label=f"{wording.decimals(entry.label)} {unit}")
        for entry in deficit_classes(wording.units)
    ]
    style = {
        "frameon": False,
        "fontsize": 9.5,
        "labelspacing": 0.3,
        "alignment": "left",
        "handlelength": 2.2,
        "handleheight": 1.2,
        "borderaxespad": 0,
    }
    title = {"title": wording.say("Pressure deficit"), "title_fontproperties": {"weight": "bold", "size": 9.5}}
    axes.add_artist(axes.legend(handles=entries, loc="upper left", **title, **style))
    signs = [
        Patch(
            facecolor="white", edgecolor="black", hatch=_HATCH * 2, label=wording(status(False, findings.turn.machine))
        ),
        Line2D([], [], color="black", linewidth=0.6, label=wording.say("wheel track")),
        Line2D([], [], color="black", marker="s", markersize=9, dashes=(4, 2), label=wording.say("check")),
    ]
    if findings.turn.machine.corner:
        signs.append(Line2D([], [], color="black", marker="o", markersize=4, label=wording.say("corner arm")))
    axes.legend(handles=signs, loc="lower left", **style)


def _shade(findings: Findings) -> Array:
    """Pale hill shading, stretched to this ground's own slopes; white where there is no data."""
    relief, cell = findings.relief, findings.grid.cell
    known = np.isfinite(relief)
    filled = np.where(known, relief, np.nanmean(relief) if known.any() else 0)
    slope = np.hypot(*np.gradient(np.where(known, relief, np.nan), cell))
    usable = np.isfinite(slope)
    typical = max(float(np.quantile(slope[usable], 0.95)), 0.005) if usable.any() else 1
    normal = np.dstack(
        [
            *(-g * 0.5 / typical for g in (np.gradient(filled, cell, axis=1), -np.gradient(filled, cell, axis=0))),
            np.ones_like(filled),
        ]
    )
    light = normal @ LightSource(315, 45).direction / np.linalg.norm(normal, axis=2)
    return np.where(usable, np.clip(0.83 + 0.18 * light, 0.88, 1), 1)


def _classes(axes: Any, findings: Findings, wording: Wording) -> None:
    sweep, shortfall = findings.turn.sweep, findings.turn.shortfall
    bearing = np.union1d(sweep.closed, np.arange(np.ceil(sweep.closed[0]), sweep.closed[-1]))
    nearest = np.rint(np.interp(bearing, sweep.closed, np.arange(len(sweep.closed)))).astype(int)
    outside = sweep.close(shortfall.area <= 0)[nearest]
    head = np.ma.masked_array(rows_at(bearing, sweep.closed, sweep.close(shortfall.head)), outside)
    east, north = along_pipe(findings.turn.machine, bearing, shortfall.distance)
    classes = deficit_classes(wording.units)
    levels = [max(entry.low * wording.factor("head"), NEGLIGIBLE_DEFICIT) for entry in classes]
    if crossed := [level for level in levels if head.min() < level < head.max()]:
        widths = [1.6 if level == levels[0] else 0.5 for level in crossed]
        axes.contour(east, north, head, crossed, colors="black", linewidths=widths, zorder=1.6)
    axes.contourf(east, north, head, [*levels, 1e9], colors=[entry.colour for entry in classes])
    if findings.doubtful_share:
        doubt = head / np.maximum(findings.error, 1e-6)
        axes.contourf(east, north, doubt, [-1, 1], colors="none", hatches=[_HATCH], zorder=1.5)


def _bearings(axes: Any, radius: float) -> None:
    axes.plot(*to_east_north(np.arange(361), np.array([1.035 * radius])), color="black", linewidth=0.8)
    for azimuth in range(0, 360, 10):
        major = azimuth % 30 == 0
        tick = np.column_stack(
            [drawing.point_at(azimuth, radius * share) for share in (1.035, 1.065 if major else 1.05)]
        )
        axes.plot(*tick, color="black", linewidth=1.2 if major else 0.6)
        if major:
            turned = -azimuth + (180 if 90 < azimuth < 270 else 0)
            axes.text(
                *drawing.point_at(azimuth, 1.105 * radius),
                f"{azimuth}°",
                ha="center",
                va="center",
                size=10,
                rotation=turned,
                path_effects=drawing.HALO,
            )


class _Marks:
    """Places labels where earlier ones are not."""

    def __init__(self, axes: Any, radius: float) -> None:
        self.axes, self.radius, self.taken = axes, radius, [np.zeros(2)]

    def clearance(self, points: Array) -> Array:
        return np.asarray(np.linalg.norm(points[:, None] - np.array(self.taken), axis=2).min(axis=1))

    def text(self, point: Array, label: str, **style: Any) -> None:
        self.taken.append(point)
        self.axes.text(*point, label, ha="center", va="center", zorder=5, **style)

    def check(self, point: Array, label: str) -> None:
        box = {"boxstyle": "square,pad=0.25", "facecolor": "black", "edgecolor": "white"}
        self.text(point, label, size=10, weight="bold", color="white", bbox=box)

    def letter(self, places: tuple[Array, Array], rows: Array, columns: Array, label: str) -> None:
        """Near the zone's middle; beside it if a small zone is already covered."""
        points = np.column_stack([axis[rows, columns] for axis in places])[:: len(rows) // 2000 + 1]
        middle = np.average(points, axis=0, weights=np.hypot(*points.T) + 1)
        nearby = points[np.linalg.norm(points - middle, axis=1).argmin()] + np.column_stack(
            [axis.ravel() for axis in to_east_north(np.arange(0, 360, 30), self.radius * np.array([0.09, 0.13]))]
        )
        for candidates in (points, nearby[np.hypot(*nearby.T) < 0.98 * self.radius], points):
            free = candidates[self.clearance(candidates) > 0.085 * self.radius]
            if len(free):
                break
        free = free if len(free) else points
        box = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "black"}
        self.text(free[np.linalg.norm(free - middle, axis=1).argmin()], label, size=12, weight="bold", bbox=box)


def _track_numbers(marks: _Marks, findings: Findings) -> None:
    """Up the bearing that is farthest from every check and from the ends of a part circle."""
    sweep, towers = findings.turn.sweep, findings.turn.machine.lateral.towers
    busy = np.array([*(check.azimuth for check in findings.checks), *([] if sweep.full else sweep.closed[[0, -1]])])
    options = np.linspace(sweep.closed[0], sweep.closed[-1], 73)
    bearing = float(options[angle_to_nearest(options, busy).argmax()])
    last = 0.0
    for number, distance in enumerate(towers, 1):
        if distance - last > 0.045 * marks.radius:
            marks.text(
                drawing.pipe_line(findings.turn.machine, bearing, distance)[:, -1],
                str(number),
                size=9.5 if len(towers) < 13 else 8,
                weight="bold",
                path_effects=drawing.HALO,
            )
            last = distance


def _north_and_scale(axes: Any, radius: float, wording: Wording) -> None:
    x = 1.05 * radius
    axes.annotate(
        "", (x, 1.04 * radius), (x, 0.84 * radius), arrowprops={"facecolor": "black", "width": 2, "headwidth": 9}
    )
    axes.text(x, 1.06 * radius, "N", ha="center", size=14, weight="bold", path_effects=drawing.HALO)
    drawing.draw_scale(axes, radius, wording, 10.5)
