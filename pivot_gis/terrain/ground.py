"""The ground under a machine's towers, checked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array, place_of_most
from ..errors import DownloadError, InputError, OutputError, located
from ..messages import Amount, Message, as_message, sorted_notes
from ..model.machine import Machine, Site
from ..model.pipe import Lateral
from ..model.sweep import Sweep
from ..progress import SILENT, Progress
from .frame import LocalFrame, along_pipe, to_east_north
from .lookalikes import unit_doubts
from .profiles import Profiles
from .surface import Surface, Terrain

STEEP_SPAN = 0.15
_FARTHEST_MOVE = 5_000.0  # m; farther off, a machine is only a pattern for one on another supply


@dataclass(frozen=True, eq=False)
class Ground:
    """`elevation` is azimuth × support (the pivot point, then each tower), and may be off by `error` m.

    `rise` is how much higher a moved machine's pivot point lies than its own; NaN if the terrain does not tell.
    """

    elevation: Array
    error: float
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    rise: float = 0.0


def surface_under(machine: Machine, terrain: Terrain, progress: Progress = SILENT) -> Surface:
    """The terrain round a machine. It is the same at whichever bearings a job then solves."""
    with located(machine.source, "[site]"):
        frame = LocalFrame.at(machine.site)
    tracks = along_pipe(machine, Sweep.over(machine.site.arc, 1).azimuth, machine.lateral.supports)
    with located(terrain.label):
        return terrain.under(frame, machine.lateral.length, *tracks, progress)


def has_ground(site: Site, terrain: Terrain, progress: Progress = SILENT) -> bool:
    """Whether the terrain has a height at a pivot point."""
    return bool(np.isfinite(_height_at(site, terrain, progress)))


def _height_at(site: Site, terrain: Terrain, progress: Progress) -> float:
    point = np.zeros(1), np.zeros(1)
    return float(terrain.under(LocalFrame.at(site), 0, *point, progress).heights(*point)[0])


def _rise_from_own_site(machine: Machine, terrain: Terrain, progress: Progress) -> float:
    if machine.moved_from is None or isinstance(terrain, Profiles):  # profiles move with the machine
        return 0.0
    old = LocalFrame.at(machine.moved_from)
    offset = LocalFrame.at(machine.site).from_lonlat(np.array([old.longitude]), np.array([old.latitude]))
    if not np.hypot(*offset)[0] < _FARTHEST_MOVE:
        return np.nan
    try:
        return _height_at(machine.site, terrain, progress) - _height_at(machine.moved_from, terrain, progress)
    except (DownloadError, OutputError):
        raise
    except InputError:
        return np.nan


def sample_ground(
    machine: Machine, terrain: Terrain, sweep: Sweep, surface: Surface | None = None, progress: Progress = SILENT
) -> Ground:
    """Elevations under the towers at each bearing, or an error that names the first one missing."""
    lateral, surface = machine.lateral, surface or surface_under(machine, terrain, progress)
    circles = np.array([0, *machine.fixed_towers])
    with located(terrain.label):
        east, north = along_pipe(machine, sweep.azimuth, lateral.supports)
        surface.clear(sweep, circles, _arm_track(machine))
        elevation = surface.heights(east, north)
        if (missing := np.isnan(elevation)).any():
            row, support = np.argwhere(missing)[0]
            cause, remedy = surface.explain(east[row, support], north[row, support])
            place = (
                Message("tower {number} at {azimuth}°", number=support, azimuth=sweep.azimuth[row])
                if support
                else "the pivot point"
            )
            if support:
                cause = Message(
                    "{cause}; towers lack ground at {azimuths}",
                    cause=as_message(cause),
                    azimuths=sweep.describe(missing.max(axis=1), 4),
                )
            raise InputError(cause, remedy, place=place)
        warnings = _check_slopes(lateral, sweep, surface, elevation) + _check_clearance(
            machine, sweep, surface, elevation
        )
    surface.review_places(sweep, east, north)
    surface.review(sweep, circles)
    notes, doubts = sorted_notes(dict.fromkeys(surface.assumptions), dict.fromkeys([*surface.warnings, *warnings]))
    return Ground(elevation, surface.usual_error, notes, doubts, _rise_from_own_site(machine, terrain, progress))


def _arm_track(machine: Machine) -> Array | None:
    if machine.corner is None:
        return None
    return np.hstack(along_pipe(machine, machine.corner.path.sweep.closed, machine.lateral.supports[-1:])).T


def ground_slope(surface: Surface, azimuth: Array, radius: Array) -> Array:
    """The ground's own slope as azimuth × radius, over about 10 m or one cell; NaN where unknown."""
    half = float(np.clip(surface.resolution / 2, 5, 15))
    stride = max(round(5 / radius[1]), 1)
    east, north = to_east_north(azimuth, radius[::stride])
    rises = [
        surface.heights(east + x, north + y) - surface.heights(east - x, north - y) for x, y in ((half, 0), (0, half))
    ]
    nearest = np.minimum(np.rint(np.arange(len(radius)) / stride).astype(int), east.shape[1] - 1)
    return np.asarray(np.hypot(*rises)[:, nearest] / (2 * half))


def _check_slopes(lateral: Lateral, sweep: Sweep, surface: Surface, elevation: Array) -> list[str]:
    slope = np.abs(lateral.slopes(elevation))
    row, span = place_of_most(slope)
    if slope[row, span] > limits.STEEPEST_SPAN:
        raise InputError(
            Message(
                "the ground goes from {start} to {end}, a slope of {slope}, which no pivot can climb",
                start=Amount(elevation[row, span], "length"),
                end=Amount(elevation[row, span + 1], "length"),
                slope=Amount(slope[row, span], "share"),
            ),
            surface.steepness_remedy(),
            place=Message("span {number} at {azimuth}°", number=span + 1, azimuth=sweep.azimuth[row]),
        )
    doubts = [] if surface.unit_given else unit_doubts(elevation, slope, surface.whole_numbers)
    if slope[row, span] <= STEEP_SPAN:
        return doubts
    return [
        Message(
            "Spans are steeper than {limit} at {azimuths}; the steepest is span {span} at {azimuth}, with {slope}.",
            limit=Amount(STEEP_SPAN, "share"),
            azimuths=sweep.describe(slope.max(axis=1) > STEEP_SPAN),
            span=span + 1,
            azimuth=Amount(float(sweep.azimuth[row]), "angle"),
            slope=Amount(slope[row, span], "share", up=True),
        ),
        *doubts,
    ]


def _check_clearance(machine: Machine, sweep: Sweep, surface: Surface, elevation: Array) -> list[str]:
    """Compare the outlets with the ground beneath, at about the spacing of the data."""
    outlets = machine.sprinklers.distance
    spacing = float(np.clip(surface.resolution, 2, 10))
    distance = np.union1d(outlets[np.unique(outlets // spacing, return_index=True)[1]], outlets[-1:])
    beneath = surface.heights(*along_pipe(machine, sweep.azimuth, distance))
    height = machine.lateral.outlet_height + np.minimum.reduceat(
        machine.nozzle_rise, np.searchsorted(outlets, distance)
    )
    lacking = np.nan_to_num(beneath - machine.lateral.chord(elevation, distance) - height, nan=-1)
    row, column = place_of_most(lacking)
    if lacking[row, column] <= 0.005:
        return []
    return [
        Message(
            "Outlets would touch the ground at {azimuths}; at worst the ground is {height} above them, "
            "{distance} out at {azimuth}.",
            azimuths=sweep.describe(lacking.max(axis=1) > 0.005),
            height=Amount(float(lacking[row, column]), "length", up=True),
            distance=Amount(float(distance[column]), "distance"),
            azimuth=Amount(float(sweep.azimuth[row]), "angle"),
        )
    ]
