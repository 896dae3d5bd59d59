"""Where each emitter of a drip system lies, and the ground there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, located
from ..messages import Amount, Message
from ..model.drip import DripSystem
from ..model.machine import Site
from ..progress import SILENT, Progress
from .frame import WGS84, LocalFrame, transformer
from .surface import Terrain


@dataclass(frozen=True, eq=False)
class Rows:
    """`east`, `north` and `elevation` as lateral × station, held past each lateral's last emitter.

    `frame` is None when the system has no place on the map.
    """

    frame: LocalFrame | None
    east: Array
    north: Array
    elevation: Array
    emitters: Array
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def lay_rows(system: DripSystem, terrain: Terrain | None, progress: Progress = SILENT) -> Rows:
    """Emitters one spacing apart from each inlet, on the terrain or on the system's even slope."""
    frame, east, north, emitters = _along_lines(system) if system.lines else _side_by_side(system)
    if terrain is None:
        if system.lines:
            raise InputError("lines need the ground under them", Message("Add {--terrain}"), system.source)
        slope = np.broadcast_to(np.arange(east.shape[1]) * system.spacing * system.slope, east.shape)
        return Rows(frame, east, north, slope, emitters)
    if frame is None:
        raise InputError(
            "the laterals have no place on the terrain",
            Message("Give {--lateral/lines}, or a drip file with [site] and `bearing`"),
            system.source,
        )
    with located(terrain.label):
        surface = terrain.under(frame, float(np.hypot(east, north).max()), east, north, progress)
        elevation = surface.heights(east, north)
        if (missing := np.isnan(elevation)).any():
            row, station = np.argwhere(missing)[0]
            cause, remedy = surface.explain(east[row, station], north[row, station])
            raise InputError(
                cause,
                remedy,
                place=Message(
                    "lateral {number}, {distance} from its inlet",
                    number=row + 1,
                    distance=Amount(station * system.spacing, "length"),
                ),
            )
    return Rows(frame, east, north, elevation, emitters, tuple(surface.assumptions), tuple(surface.warnings))


def _side_by_side(system: DripSystem) -> tuple[LocalFrame | None, Array, Array, Array]:
    """Parallel laterals, each to the right of the last."""
    count = int(system.length / system.spacing + 1e-9)
    along, across = np.arange(count + 1) * system.spacing, np.arange(system.count)[:, None] * system.row_spacing
    sine, cosine = np.sin(np.radians(system.bearing)), np.cos(np.radians(system.bearing))
    frame = LocalFrame.at(Site(*system.origin, system.crs)) if system.origin and system.crs else None
    return frame, along * sine + across * cosine, along * cosine - across * sine, np.full(system.count, count)


def _along_lines(system: DripSystem) -> tuple[LocalFrame, Array, Array, Array]:
    crs = str(system.crs)
    frame = LocalFrame.at(Site(float(system.lines[0][0, 0]), float(system.lines[0][0, 1]), crs))
    paths = [np.array(frame.from_lonlat(*transformer(crs, WGS84).transform(*line.T))) for line in system.lines]
    chainages = [np.append(0, np.cumsum(np.hypot(*np.diff(path)))) for path in paths]
    for number, chainage in enumerate(chainages, 1):
        if not 2 <= chainage[-1] / system.spacing <= limits.OUTLETS:
            raise InputError(
                Message("it is {length} long", length=Amount(chainage[-1], "length")),
                Message("Keep to 2 to {most} emitters a lateral", most=limits.OUTLETS),
                system.source,
                Message("line {number}", number=number),
            )
    emitters = np.array([int(chainage[-1] / system.spacing + 1e-6) for chainage in chainages])
    if len(emitters) * emitters.max() > limits.EMITTERS:
        raise InputError(
            Message("there are about {count} emitters", count=emitters.sum()),
            "Solve a part of the field at a time",
            system.source,
        )
    along = np.minimum(np.arange(emitters.max() + 1), emitters[:, None]) * system.spacing
    east, north = (
        np.array([np.interp(*row) for row in zip(along, chainages, (path[axis] for path in paths), strict=True)])
        for axis in (0, 1)
    )
    return frame, east, north, emitters
