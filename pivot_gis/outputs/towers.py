"""Tower positions with their elevations, and the wheel tracks, as map layers."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import LineString, Point

from ..analysis.towers import Towers
from ..maps.classes import round_levels
from ..messages import Amount, Message
from ..model.sweep import Sweep
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field
from ..storage.safekeeping import Destination
from ..terrain.frame import LocalFrame, along_pipe
from .figures import credited
from .frames import Shapes, write_shapes
from .record import job_record
from .styles import Styles
from .wording import Wording

FILES = JobFiles("towers", ("towers.gpkg",))


def sentences(towers: Towers, wording: Wording) -> list[Message]:
    """The range of the ground."""
    return [
        Message(
            "The towers stand between {low} and {high}; the pivot point is at {centre}.",
            low=Amount(towers.elevation.min(), "length"),
            high=Amount(towers.elevation.max(), "length"),
            centre=Amount(towers.ground.elevation[0, 0], "length"),
        )
    ]


def record(towers: Towers, wording: Wording) -> dict[str, Any]:
    """The name and the notes."""
    machine, ground = towers.machine, towers.ground
    return job_record(wording, {"name": machine.name}, (*machine.assumptions, *ground.assumptions), ground.warnings)


def tower_shapes(towers: Towers) -> tuple[Shapes, Shapes]:
    """A point for each tower and azimuth, and a line for each track."""
    site, radii, elevation = towers.machine.site, np.array(towers.machine.lateral.towers), towers.elevation
    frame, azimuth = LocalFrame.at(site), towers.sweep.azimuth
    crs = frame.map_crs(site.crs)
    tower = [Field("tower", np.arange(len(radii)) + 1), Field("distance", radii, "length")]
    at_points = [Field("elevation", elevation, "length"), Field("slope", towers.slope, "share", 2)]
    on_tracks = [Field("lowest", elevation.min(axis=0), "length"), Field("highest", elevation.max(axis=0), "length")]
    x, y = frame.placement(crs)(*along_pipe(towers.machine, azimuth, radii))
    tracks = np.stack(
        frame.placement(crs)(*along_pipe(towers.machine, Sweep.over(site.arc, 1).closed % 360, radii)), axis=-1
    )
    points, bearing = map(Point, x.ravel(), y.ravel()), Field("azimuth", azimuth[:, None], "angle")
    return (
        Shapes("towers", "POINT", points, [bearing, *tower, *at_points], crs),
        Shapes("wheel_tracks", "LINESTRING", map(LineString, tracks.swapaxes(0, 1)), [*tower, *on_tracks], crs),
    )


def levels(towers: Towers, wording: Wording) -> dict[str, list[float]]:
    """The limits of the colours for the elevation."""
    elevation = towers.elevation / wording.factor("length")
    return {"elevation": round_levels(elevation.min(), elevation.max(), 7).tolist()}


def figure(towers: Towers, wording: Wording) -> Any:
    """The ground round the turn."""
    from .figures.machine import plot_towers

    return credited(plot_towers(towers, wording), towers.ground.assumptions, wording)


def write(towers: Towers, out: Destination, wording: Wording, progress: Progress) -> None:
    """`towers.gpkg`."""
    styles = Styles(wording)
    points = styles.graduated("marker", "elevation", "length", levels(towers, wording)["elevation"])
    dress = styles.of_layers(towers=points, wheel_tracks=styles.lines('"tower"'))
    with out.staged() as folder:
        write_shapes(folder / "towers.gpkg", tower_shapes(towers), wording.units, progress, dress=dress)
