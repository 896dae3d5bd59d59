"""Ground from scattered GPS points, triangulated."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

import numpy as np

from ..arrays import Array
from ..errors import InputError, located
from ..messages import Amount, Message, as_message
from ..model.sweep import Sweep
from .cad_layers import foreign_layers
from .frame import WGS84, LocalFrame, transformer
from .lookalikes import too_high
from .standing import FINE, Tracks
from .steps import step_across, step_warnings
from .surface import Surface, Terrain
from .survey_cleaning import drop_false_heights, drop_spikes, merge_repeats, step_between_passes
from .united_states import in_united_states

FAR_FROM_POINT = 25.0  # m
_EDGE_REACH = 10.0  # m outside the outermost points, as when a survey follows the last wheel track
_MARGIN = 300.0  # m of survey kept beyond the machine


@dataclass(frozen=True, eq=False)
class Points:
    """Survey points as one file gives them. `z_factor` is metres per unit of `z`, None if nothing says.

    A drawing gives each point's `layer`, as an index into `layer_names`. `unfixed` rows were left out for want of a fix.
    `error` is the usual vertical error that the file states for the others, in metres.
    """

    name: str
    x: Array
    y: Array
    z: Array
    crs: str
    z_factor: float | None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    layer: Array | None = None
    layer_names: tuple[str, ...] = ()
    unfixed: int = 0
    error: float = 0.0

    @cached_property
    def lonlat(self) -> tuple[Array, Array]:
        """Longitude and latitude."""
        longitude, latitude = transformer(self.crs, WGS84).transform(self.x, self.y)
        return longitude, latitude

    @cached_property
    def swapped(self) -> Points:
        """The same points with x and y exchanged."""
        return replace(self, x=self.y, y=self.x)

    def near(self, frame: LocalFrame, radius: float) -> Array:
        """East, north and stored height of the points within a radius, in the file's order."""
        return self.near_with_index(frame, radius)[0]

    def near_with_index(self, frame: LocalFrame, radius: float) -> tuple[Array, Array]:
        """The same, and each one's place in the file."""
        longitude, latitude = self.lonlat
        band = np.flatnonzero(np.abs(latitude - frame.latitude) < radius / 110_000)
        east, north = frame.from_lonlat(longitude[band], latitude[band])
        within = np.hypot(east, north) < radius
        return np.column_stack([east, north, self.z[band]])[within], band[within]


class Survey(Terrain):
    """Points from one or more files."""

    def __init__(self, files: list[Points]) -> None:
        self.files = files
        self.sources = tuple(points.name for points in files)

    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """Clean and triangulate the points near a pivot."""
        unfixed = sum(points.unfixed for points in self.files)
        try:
            return self._around(frame, reach, unfixed)
        except InputError as error:
            error.cause, error.remedy = _with_unfixed(error.cause, error.remedy, unfixed)
            raise

    def _around(self, frame: LocalFrame, reach: float, unfixed: int) -> Surface:
        notes: list[str] = []
        parts = [_in_metres(points, frame, reach + _MARGIN, notes) for points in self.files]
        found = np.concatenate(parts)
        if len(found) < 3:
            longitude, latitude = (values[len(values) // 2] for values in self.files[0].lonlat)
            raise InputError(
                Message(
                    "the survey does not cover the pivot (the pivot is at longitude {longitude}, latitude "
                    "{latitude}; the points lie near {place})",
                    longitude=f"{frame.longitude:.4f}",
                    latitude=f"{frame.latitude:.4f}",
                    place=f"{longitude:.4f}, {latitude:.4f}",
                ),
                Message("Check the pivot's position and CRS, and the survey's CRS in {--terrain-crs}"),
                self.label,
            )
        with located(self.label):
            surface = _SurveySurface(found, notes, unfixed)
        near = [(points, part) for points, part in zip(self.files, parts, strict=True) if len(part)]
        surface.unit_given = all(points.z_factor for points, _ in near)
        surface.usual_error = max(surface.usual_error, *(points.error for points, _ in near))
        surface.warnings += [warning for points, _ in near for warning in points.warnings]
        if len(near) > 1:
            real = [(PurePath(points.name).name, drop_false_heights(part)) for points, part in near]
            surface.warnings += step_warnings([(name, merge_repeats(part)[0]) for name, part in real if len(part)])
        return surface


def _with_unfixed(cause: str, remedy: str, unfixed: int) -> tuple[str, str]:
    """The cause and remedy of a lack of ground, to which rows without a fix may have led."""
    if not unfixed:
        return cause, remedy
    return (
        Message("{cause}, once {count} rows without a fix are left out", cause=as_message(cause), count=unfixed),
        Message(
            "{remedy}. To use those rows all the same, remove the column of fixes or errors", remedy=as_message(remedy)
        ),
    )


def _in_metres(points: Points, frame: LocalFrame, radius: float, notes: list[str]) -> Array:
    """One file's points near the pivot, settling what only the pivot's position can settle."""
    notes += points.assumptions
    found, index = points.near_with_index(frame, radius)
    if not len(found) and len((swapped := points.swapped.near_with_index(frame, radius))[0]):
        found, index = swapped
        notes.append(
            Message(
                "{file}: the two coordinates were exchanged, since only then do the points cover the pivot.",
                file=PurePath(points.name).name,
            )
        )
    if points.z_factor is None and len(found):
        if in_united_states(frame.longitude, frame.latitude):
            raise InputError(
                "the heights have no unit, and surveys in the United States mostly hold feet",
                Message("Say which with {--z-unit:ft} or {--z-unit:m}"),
                points.name,
            )
        notes.append(
            Message("{file}: heights carry no unit and were taken as metres.", file=PurePath(points.name).name)
        )
    found = found * [1, 1, points.z_factor or 1]
    if error := too_high(found[:, 2]):
        raise error
    if points.layer is None or not len(found):
        return np.asarray(found)
    foreign = foreign_layers(found, points.layer[index], list(points.layer_names), _ground_of)
    off = np.isin(points.layer[index], foreign)
    if foreign:
        notes.append(
            Message(
                "{file}: layers that do not lie on the ground were left out: {layers} ({count} points).",
                file=PurePath(points.name).name,
                layers=", ".join(points.layer_names[layer] for layer in foreign),
                count=int(off.sum()),
            )
        )
    return np.asarray(found[~off])


def _ground_of(points: Array, places: Array) -> Array:
    try:
        return _SurveySurface(points, []).heights(places[:, 0], places[:, 1])
    except InputError:
        return np.full(len(places), np.nan)


class _SurveySurface(Surface):
    def __init__(self, found: Array, assumptions: list[str], unfixed: int = 0) -> None:
        from scipy import spatial  # profiles are read by the same code as surveys, and must not need it

        super().__init__()
        self.assumptions, self.unfixed = assumptions, unfixed
        real = drop_false_heights(found)
        points, cell = merge_repeats(real)
        smooth = drop_spikes(points)
        if len(smooth) < 3:
            raise InputError("fewer than three points near the pivot have a usable height", "Check the height column")
        self.step = step_between_passes(real)
        if dropped := len(found) - len(real):
            assumptions.append(
                Message("Survey points dropped for a zero or impossible height: {count}.", count=dropped)
            )
        if merged := len(real) - len(points):
            assumptions.append(
                Message(
                    "Survey points merged with others within {size}: {count}.",
                    count=merged,
                    size=Amount(cell, "length"),
                )
            )
        if spikes := len(points) - len(smooth):
            assumptions.append(Message("Survey points dropped as spikes: {count}.", count=spikes))
        self.points = smooth
        try:
            self.mesh = spatial.Delaunay(smooth[:, :2])
        except spatial.QhullError:
            raise InputError("the points near the pivot lie on one line", "Survey points all round the field") from None
        self.tree = spatial.cKDTree(smooth[:, :2])
        self.resolution = float(np.sqrt(np.prod(np.ptp(smooth[:, :2], axis=0)) / len(smooth)))

    def heights(self, east: Array, north: Array) -> Array:
        heights = self._linear(np.column_stack([east.ravel(), north.ravel()])).reshape(east.shape)
        outside = np.isnan(heights)
        if outside.any():
            heights[outside] = self._along_edge(np.column_stack([east[outside], north[outside]]))
        return heights

    def _linear(self, places: Array) -> Array:
        """Heights on the triangles, found by walking from the nearest point; NaN outside them all.

        scipy's own search first calls LAPACK once for every triangle, which takes a minute in place
        of a second when other processes hold the cores, as they do in a batch.
        """
        heights, left = np.full(len(places), np.nan), np.arange(len(places))
        triangle = np.maximum(self.mesh.vertex_to_simplex[self.tree.query(places)[1]], 0)
        for _ in range(len(self.mesh.simplices)):
            corners = self.points[self.mesh.simplices[triangle]]
            offsets = corners[..., :2] - places[left, None]
            ahead, behind = np.roll(offsets, -1, axis=1), np.roll(offsets, 1, axis=1)
            areas = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]  # facing each corner
            inside = (areas.min(axis=1) >= -1e-9) & (areas.sum(axis=1) > 0)
            heights[left[inside]] = (corners[inside, :, 2] * areas[inside]).sum(axis=1) / areas[inside].sum(axis=1)
            triangle = self.mesh.neighbors[triangle, areas.argmin(axis=1)]
            going = ~inside & (triangle >= 0)
            left, triangle = left[going], triangle[going]
            if not len(left):
                break
        return heights

    def _along_edge(self, places: Array) -> Array:
        """The height at the nearest place on the survey's rim, for points just outside it."""
        heights, nearest = np.full(len(places), np.nan), np.full(len(places), _EDGE_REACH)
        for start, end in self.points[self.mesh.convex_hull]:
            edge = end - start
            share = np.clip((places - start[:2]) @ edge[:2] / (edge[:2] @ edge[:2]), 0, 1)
            gap = np.hypot(*(start[:2] + share[:, None] * edge[:2] - places).T)
            closer = gap < nearest
            heights[closer], nearest[closer] = start[2] + share[closer] * edge[2], gap[closer]
        return heights

    def explain(self, east: float, north: float) -> tuple[str, str]:
        return _with_unfixed(
            Message(
                "it lies outside the surveyed area, {gap} from the nearest point",
                gap=Amount(self.tree.query([east, north])[0], "distance"),
            ),
            Message("Check the pivot's position, or survey out to the last wheel track"),
            self.unfixed,
        )

    def clear(self, sweep: Sweep, supports: Array, arm: Array | None = None) -> None:
        tracks = Tracks.of(sweep, supports, self.resolution, arm)
        heights = self.heights(tracks.east, tracks.north)
        # A cloud from a drone or a scanner shows trees; in a sparser survey, a tree is a spike.
        standing = tracks.warnings(heights) if self.resolution <= FINE else []
        self.warnings += step_across(tracks, heights, self.warnings) or standing

    def review_places(self, sweep: Sweep, east: Array, north: Array) -> None:
        gap = self.tree.query(np.stack([east, north], axis=-1))[0]
        if gap.max() > FAR_FROM_POINT:
            self.warnings.append(
                Message(
                    "A tower is more than {limit} from any survey point at {azimuths} (up to {gap}); "
                    "the ground there is interpolated.",
                    limit=Amount(FAR_FROM_POINT, "distance"),
                    azimuths=sweep.describe(gap.max(axis=1) > FAR_FROM_POINT),
                    gap=Amount(gap.max(), "distance"),
                )
            )

    def review(self, sweep: Sweep, supports: Array) -> None:
        if self.step:
            self.warnings.append(
                Message(
                    "Neighbouring passes of the survey differ by a step of about {step}, as when a GPS height "
                    "drifts between passes; pressures there are off by as much.",
                    step=Amount(self.step, "length"),
                )
            )
