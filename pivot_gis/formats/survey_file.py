"""GPS points and levelled profiles, from tables and vector files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, PathLike, located
from ..messages import Message
from ..numerals import parse_degrees, parse_lone_number
from ..terrain.profiles import Profiles
from ..terrain.surface import Terrain
from ..terrain.survey import Points, Survey
from .cells import Table
from .columns import AZIMUTH, DISTANCE, ELEVATION, TableOptions
from .dem_file import require_metric_plan, vertical_factor
from .positions import POSITION_COLUMNS, POSITION_NEEDS, read_positions
from .table import read_table
from .vectors import Features, is_table, read_features, vertices

_PROFILE = ("azimuth", "distance", "elevation")


def read_scattered(
    paths: Sequence[PathLike], z_factor: float | None, crs: str | None, options: TableOptions
) -> Terrain:
    """A survey from any number of files, or profiles from one."""
    files = []
    for path in paths:
        with located(path):
            if not is_table(path):
                files.append(survey_points(read_features(path, options.sheet, crs, "--terrain-crs"), z_factor, options))
                continue
            needs = [*((*names, "elevation") for names in POSITION_NEEDS), _PROFILE]
            table = read_table(path, (*POSITION_COLUMNS, ELEVATION, AZIMUTH, DISTANCE), needs, options, _bare_columns)
            if any(all(map(table.has, names)) for names in POSITION_NEEDS):
                x, y, found = read_positions(table, crs, "--terrain-crs")
                z, factor = table.heights("elevation", z_factor, blanks=True)
                files.append(_points(path, x, y, z, found, factor, table.assumptions))
            elif len(paths) == 1:
                return _profiles(table, z_factor)
            else:
                raise InputError("profiles cannot be mixed with other terrain", "Put them all in one table")
    return Survey(files)


def survey_points(features: Features, z_factor: float | None, options: TableOptions) -> Points:
    """Points from a vector layer. A height field comes before the geometry's Z; `elevation=Z` asks for Z."""
    only_z = options.columns.get("elevation") == "Z" and "Z" not in features.fields
    table = features.table((ELEVATION,), TableOptions() if only_z else options)
    with located(features.path):
        xyz, owner = vertices(features.geometries)
        has_z = bool(np.nan_to_num(xyz[:, 2]).any())
        # GPX and KML prescribe metres for their own heights, though not for fields that users add.
        prescribed = 1.0 if Path(features.path).suffix.lower() in (".gpx", ".kml", ".kmz") else None
        z, factor = xyz[:, 2], z_factor or prescribed
        if table.has("elevation") and not only_z:
            by_feature, stated = table.heights("elevation", z_factor, blanks=True)
            if np.isfinite(by_feature).any() or not has_z:
                header = table.match("elevation").header
                z, factor = by_feature[owner], stated or (prescribed if header == "ele" else None)
                if has_z and "elevation" not in options.columns:
                    table.note(
                        Message(
                            "{file}: column '{used}' was read, not '{other}'.", file=table.name, used=header, other="Z"
                        )
                    )
        elif not has_z:
            raise InputError(
                f"the points have no Z, and no field is named like a height (found: {', '.join(features.fields)})",
                "Name the field with --column elevation=FIELD",
            )
        return _points(features.path, xyz[:, 0], xyz[:, 1], z, features.crs, factor, table.assumptions)


def _points(path: PathLike, x: Array, y: Array, z: Array, crs: str, factor: float | None, notes: list[str]) -> Points:
    if len(x) > limits.TABLE_ROWS:
        raise InputError(f"there are more than {limits.TABLE_ROWS:,} points", "Cut the survey down to the field")
    factor = factor or vertical_factor(crs)
    if factor is None:
        require_metric_plan(crs)
    whole = np.isfinite(x) & np.isfinite(y) & np.isfinite(z)
    if not whole.any():
        raise InputError("no point has both a position and a height", "Check the file, and the height column")
    if not whole.all():
        notes.append(
            Message(
                "{file}: points dropped for an empty position or height: {count}.",
                file=Path(path).name,
                count=int((~whole).sum()),
            )
        )
    return Points(str(path), x[whole], y[whole], z[whole], crs, factor, tuple(notes))


def _bare_columns(cells: list[str]) -> list[str] | None:
    """Names for a surveyor's headerless rows. Which coordinate comes first is settled by the pivot's position."""
    numeric = [parse_lone_number(cell) is not None or parse_degrees(cell) is not None for cell in cells]
    if len(cells) >= 4 and all(numeric[1:4]) and not (numeric[0] and re.search(r"[.,°º]", cells[0])):
        return ["point", "northing", "easting", "elevation"]
    return ["x", "y", "elevation"] if len(cells) >= 3 and all(numeric[:3]) else None


def _profiles(table: Table, z_factor: float | None) -> Profiles:
    azimuth, distance = table.azimuths(), table.quantity("distance")
    elevation, factor = table.heights("elevation", z_factor)
    if factor is None:
        if table.factor("distance") != 1:
            raise InputError("the heights have no unit", "Say which with --z-unit ft or --z-unit m", place="header")
        table.note(Message("{file}: heights carry no unit and were taken as metres.", file=table.name))
    elevation = elevation * (factor or 1)
    impossible = (elevation < limits.LOWEST_GROUND) | (elevation > limits.HIGHEST_GROUND)
    table.refuse(impossible, "elevation", "{} is no field's height", "Correct it, or remove the row")
    table.refuse(
        (distance < 0) | (distance > 1e5), "distance", "{} is out of range", "Give distances from the pivot point"
    )
    if not distance.any():
        raise InputError("every level is at the pivot point", "Level each profile out to the last tower")
    return Profiles(azimuth, distance, elevation, (str(table.path),), tuple(table.assumptions))
