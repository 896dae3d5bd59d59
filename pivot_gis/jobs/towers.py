"""Tower positions with their elevations, and the wheel tracks, as map layers."""

from __future__ import annotations

import numpy as np
from shapely.geometry import LineString, Point

from ..errors import PathLike
from ..maps.classes import round_levels
from ..messages import Amount
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.geopackage import new_geopackage
from ..storage.records import Field
from ..storage.staging import staged
from ..terrain.frame import LocalFrame, to_east_north
from ..terrain.ground import sample_ground
from ..terrain.surface import Terrain
from .result import Outcome


def sample_towers(
    machine: Machine,
    terrain: Terrain,
    out: PathLike,
    *,
    step: float = 5.0,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write `towers.gpkg`, with the layers `towers` and `wheel_tracks`."""
    sweep, frame = Sweep.over(machine.site.arc, step), LocalFrame.at(machine.site)
    ground, crs = sample_ground(machine, terrain, sweep), frame.map_crs(machine.site.crs)
    towers, elevation = np.array(machine.lateral.towers), ground.elevation[:, 1:]
    number, distance = Field("tower", np.arange(len(towers)) + 1), Field("distance", towers, "length")
    point_fields = [
        Field("azimuth", sweep.azimuth[:, None], "angle"),
        number,
        distance,
        Field("elevation", elevation, "length"),
        Field("slope", np.diff(ground.elevation) / np.diff(machine.lateral.supports), "share", 2),
    ]
    track_fields = [
        number,
        distance,
        Field("lowest", elevation.min(axis=0), "length"),
        Field("highest", elevation.max(axis=0), "length"),
    ]
    x, y = frame.placement(crs)(*to_east_north(sweep.azimuth, towers))
    tracks = np.stack(
        frame.placement(crs)(*to_east_north(Sweep.over(machine.site.arc, 1).closed % 360, towers)), axis=-1
    )
    progress(0.5)
    with staged(out) as folder, new_geopackage(folder / "towers.gpkg", crs) as package:
        package.add_fields(
            "towers", "POINT", progress.watch(map(Point, x.ravel(), y.ravel())), point_fields, wording.units
        )
        package.add_fields(
            "wheel_tracks", "LINESTRING", map(LineString, tracks.swapaxes(0, 1)), track_fields, wording.units
        )
    line = wording.say(
        "The towers stand between {low} and {high}; the pivot point is at {centre}.",
        low=Amount(elevation.min(), "length"),
        high=Amount(elevation.max(), "length"),
        centre=Amount(ground.elevation[0, 0], "length"),
    )
    assumptions = (*machine.assumptions, *ground.assumptions)
    record = job_record(wording, {"name": machine.name}, assumptions, ground.warnings)
    low, high = np.array([elevation.min(), elevation.max()]) / wording.factor("length")
    return Outcome((line,), record, {"elevation": round_levels(low, high, 7).tolist()})
