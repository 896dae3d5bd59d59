"""GPS points and levelled profiles, from tables and vector files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, PathLike, located
from ...messages import Message
from ...numerals import parse_degrees, parse_lone_number
from ...storage.content import Kind, contents
from ...storage.tables.cells import Table
from ...storage.tables.columns import Column, TableOptions
from ...storage.tables.reader import read_table
from ...storage.vectors import Features, holds_table, read_features, vertices
from ...terrain.lookalikes import too_high
from ...terrain.profiles import Profiles
from ...terrain.surface import Terrain
from ...terrain.survey import Points, Survey
from ..columns import AZIMUTH, DISTANCE, ELEVATION
from ..positions import POSITION_COLUMNS, POSITION_NEEDS, read_positions
from .dem import require_metric_plan, unit_note, vertical_factor
from .fix_quality import ACCURACIES, FIX, accurate_rows, rows_with_fix
from .survey_heights import FLIGHT_COLUMNS, Heights, ground_heights

_PROFILE = ("azimuth", "distance", "elevation")
_OF_PROFILES = tuple(replace(column, is_input=False) for column in (AZIMUTH, DISTANCE))  # a logger has its own
_ABOUT_HEIGHTS = (
    ELEVATION,
    FIX,
    *ACCURACIES,
    *FLIGHT_COLUMNS,
    Column("cad_layer", "layer camada level", is_input=False),
)
# The columns by which our own tables and layers are known. Their `elevation` is a pipe's, or was itself read from terrain.
_OURS = (
    Column("own_place", "tower lateral azimuthdeg", is_input=False),
    Column("own_result", "pressurem pressurepsi pressurekpa slopepct", is_input=False),
)
_ALTITUDE_MODE = Column("altitude_mode", "altitudemode altitudemo", is_input=False)


def read_scattered(
    paths: Sequence[PathLike], z_factor: float | None, crs: str | None, options: TableOptions
) -> Terrain:
    """A survey from any number of files, or profiles from one."""
    files = []
    for path in paths:
        with located(path):
            if not holds_table(path, options.sheet):
                files.append(survey_points(read_features(path, options.sheet, crs, "--terrain-crs"), z_factor, options))
                continue
            table = _survey_table(path, options)
            if any(all(map(table.has, names)) for names in POSITION_NEEDS):
                x, y, found = read_positions(table, crs, "--terrain-crs")
                files.append(_points(table, x, y, found, np.arange(len(table)), z_factor))
            elif len(paths) == 1:
                return _profiles(table, z_factor)
            else:
                raise InputError("profiles cannot be mixed with other terrain", "Put them all in one table")
    return Survey(files)


def _survey_table(path: PathLike, options: TableOptions) -> Table:
    columns = (*POSITION_COLUMNS, *_ABOUT_HEIGHTS, *_OF_PROFILES, _OURS[1])
    needs = [*((*names, "elevation") for names in POSITION_NEEDS), _PROFILE]
    try:  # a flight's log is read too, to be refused for what it is
        return read_table(
            path, columns, needs, options, _bare_columns, [(*names, "above_ground") for names in POSITION_NEEDS]
        )
    except InputError as error:
        if error.cause.startswith("no header") and contents(path)[0].kind is Kind.TEXT:
            error.cause = Message("the file cannot be read as a raster, and {cause}", cause=error.cause)
        raise


def survey_points(features: Features, z_factor: float | None, options: TableOptions, z_first: bool = False) -> Points:
    """Points from a vector layer. A height field comes before the geometry's Z, unless `z_first`; `elevation=Z` asks for Z."""
    only_z = options.columns.get("elevation") == "Z" and "Z" not in features.fields
    named = {name: header for name, header in options.columns.items() if not (only_z and name == "elevation")}
    table = features.table((*_ABOUT_HEIGHTS[only_z:], *_OURS, _ALTITUDE_MODE), replace(options, columns=named))
    with located(features.path):
        if table.has("own_place"):
            _refuse_ours(table)
        xyz, owner = vertices(features.geometries)
        z = xyz[:, 2].copy()
        if table.has("altitude_mode"):
            relative = np.array([mode.startswith("relativeTo") for mode in table.text("altitude_mode")])[owner]
            z[relative] = np.nan
            if relative.any() and not (np.nan_to_num(z).any() or _has_other_heights(table, owner, xyz[:, 2])):
                raise InputError(
                    "the heights are relative to the ground, as in a flight plan, and say nothing of the ground itself",
                    "Give a survey with absolute altitudes, or a DEM",
                )
        if not (np.nan_to_num(z).any() or table.has("elevation")):
            raise InputError(
                Message(
                    "the points have no Z, and no field is named like a height (found: {names})",
                    names=", ".join(features.fields),
                ),
                Message("<<Name the field with {--column:elevation=FIELD}|Rename the field to elevation>>"),
            )
        if shapeless := len(table) - len(np.unique(owner)):
            table.note(
                Message("{file}: features with no shape were left out: {count}.", file=table.name, count=shapeless)
            )
        geometry = Heights(z, z_factor, None) if np.isfinite(z).any() else None
        return _points(table, xyz[:, 0], xyz[:, 1], features.crs, owner, z_factor, geometry, z_first, features.metric)


def _has_other_heights(table: Table, owner: Array, z: Array) -> bool:
    """Whether a height field does more than repeat Z."""
    fields = (table.numbers("elevation", True, match=match)[owner] for match in table.matches.get("elevation", []))
    return any((np.abs(values - z) > 0.5).any() for values in fields)


def _refuse_ours(table: Table) -> None:
    if table.has("own_result"):
        raise InputError(
            Message(
                "this is a result of Pivot GIS, with a column '{header}', and not terrain",
                header=table.matches["own_result"][0].header,
            ),
            "Give the DEM or survey from which it was made",
        )


def _points(
    table: Table,
    x: Array,
    y: Array,
    crs: str,
    owner: Array,
    z_factor: float | None,
    z: Heights | None = None,
    z_first: bool = False,
    metric: bool = False,
) -> Points:
    """The usable points. Point i belongs to row `owner[i]`; `metric` is as in `Features`."""
    if len(x) > limits.TABLE_ROWS:
        raise InputError(
            Message("there are more than {most} points", most=limits.TABLE_ROWS), "Cut the survey down to the field"
        )
    heights, warnings = ground_heights(table, z_factor, owner, z, z_first)
    # GPX and KML prescribe metres for their own heights, though not for fields that users add.
    factor = heights.factor or (1.0 if metric and (heights is z or heights.name == "ele") else None)
    if factor is None and (factor := vertical_factor(crs)):
        table.note(unit_note(table.name, factor, from_crs=True))
    if factor is None:
        require_metric_plan(crs)
    fixed, doubts = rows_with_fix(table)
    fixed, error = accurate_rows(table, fixed, factor)
    whole = np.isfinite(x) & np.isfinite(y) & np.isfinite(heights.values)
    keep = whole & fixed[owner]
    if not keep.any():
        raise InputError("no point has both a position and a height", "Check the file, and the height column")
    if empty := int((~whole & fixed[owner]).sum()):
        table.note(
            Message("{file}: points dropped for an empty position or height: {count}.", file=table.name, count=empty)
        )
    names, layer = list[str](), None
    if table.has("cad_layer"):
        labels, by_row = np.unique(table.text("cad_layer", match=table.matches["cad_layer"][0]), return_inverse=True)
        names, layer = (labels.tolist(), by_row[owner][keep]) if len(labels) <= 500 else ([], None)
    return Points(
        str(table.path),
        x[keep],
        y[keep],
        heights.values[keep],
        crs,
        factor,
        tuple(table.assumptions),
        (*warnings, *doubts),
        layer,
        tuple(names),
        int((~fixed).sum()),
        error,
    )


def _bare_columns(cells: list[str]) -> list[str] | None:
    """Names for a surveyor's headerless rows. Which coordinate comes first is settled by the pivot's position."""
    numeric = [parse_lone_number(cell) is not None or parse_degrees(cell) is not None for cell in cells]
    if len(cells) >= 4 and all(numeric[1:4]) and not (numeric[0] and re.search(r"[.,°º]", cells[0])):
        return ["point", "northing", "easting", "elevation"]
    if len(cells) >= 5 and not numeric[1] and all(numeric[2:5]):
        return ["point", "description", "northing", "easting", "elevation"]
    return ["x", "y", "elevation"] if len(cells) >= 3 and all(numeric[:3]) else None


def _profiles(table: Table, z_factor: float | None) -> Profiles:
    _refuse_ours(table)
    azimuth, distance = table.azimuths(), table.quantity("distance")
    elevation, factor = table.heights("elevation", z_factor)
    if factor is None:
        if table.factor("distance") != 1:
            raise InputError(
                "the heights have no unit", Message("Say which with {--z-unit:ft} or {--z-unit:m}"), place="header"
            )
        table.note(Message("{file}: heights carry no unit and were taken as metres.", file=table.name))
    elevation = elevation * (factor or 1)
    if error := too_high(elevation):
        raise error
    impossible = (elevation < limits.LOWEST_GROUND) | (elevation > limits.HIGHEST_GROUND)
    table.refuse(impossible, "elevation", "{cell} is no field's height", "Correct it, or remove the row")
    table.refuse(
        (distance < 0) | (distance > 1e5), "distance", "{cell} is out of range", "Give distances from the pivot point"
    )
    if not distance.any():
        raise InputError("every level is at the pivot point", "Level each profile out to the last tower")
    return Profiles(azimuth, distance, elevation, (str(table.path),), tuple(table.assumptions))
