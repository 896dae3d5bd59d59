"""Writing GeoPackage layers (OGC 12-128, version 1.2) with the standard library's SQLite.

Through geopandas, one pivot's three layers take several times as long to write as the pivot takes
to solve, and a region's layers have to be written a pivot at a time. The format's core is four small
tables, so it is written directly, in one transaction. Tests read it back through GDAL.
"""

from __future__ import annotations

import errno
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..terrain.frame import WGS84, horizontal_crs
from .records import Field, broadcast

_SCHEMA = """
PRAGMA application_id = 1196444487; PRAGMA user_version = 10200; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
  PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
"""
_TYPES = {float: "REAL", int: "INTEGER", str: "TEXT", bool: "BOOLEAN"}
_OWN_CRS = 100_000


@lru_cache(maxsize=16)
def _reference(crs: str) -> tuple[str, int, str, int, str]:
    parsed = horizontal_crs(crs)
    code = parsed.to_json_dict().get("id", {})
    organization, number = ("EPSG", int(code["code"])) if code.get("authority") == "EPSG" else ("NONE", _OWN_CRS)
    try:
        definition = parsed.to_wkt("WKT1_GDAL") or parsed.to_wkt()
    except RuntimeError:  # a few projections have no WKT 1
        definition = parsed.to_wkt()
    return parsed.name, number, organization, number, definition


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class GeoPackage:
    """A new file whose layers share one CRS."""

    def __init__(self, database: sqlite3.Connection, crs: str) -> None:
        self._database, self._crs_id = database, _reference(crs)[1]
        database.executescript(_SCHEMA)
        database.executemany(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", map(_reference, (WGS84, crs))
        )

    def add_layer(
        self, name: str, geometry_type: str, fields: Mapping[str, type], features: Iterable[Sequence[Any]] = ()
    ) -> None:
        """Create a layer, which may stay empty."""
        columns = "".join(f", {_quoted(field)} {_TYPES[kind]}" for field, kind in fields.items())
        self._database.execute(
            f"CREATE TABLE {_quoted(name)} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {geometry_type}{columns})"
        )
        self._database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?, 'features', ?, ?)",
            (name, name, self._crs_id),
        )
        self._database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (name, geometry_type, self._crs_id)
        )
        self.extend(name, features)

    def add_fields(
        self, name: str, geometry_type: str, geometries: Iterable[Any], fields: Sequence[Field], units: str
    ) -> None:
        """Create a layer with one feature for each row that `write_csv` would write."""
        columns = [
            replace(field, values=column.ravel()).shown(units)
            for field, column in zip(fields, broadcast(fields), strict=True)
        ]
        types = {
            field.header(units): next((type(value) for value in column if value is not None), int)
            for field, column in zip(fields, columns, strict=True)
        }
        self.add_layer(name, geometry_type, types, zip(geometries, *columns, strict=True))

    def extend(self, name: str, features: Iterable[Sequence[Any]]) -> None:
        """Add features, each a shapely geometry (or None) followed by its fields' values."""
        for geometry, *values in features:
            blob = None
            if geometry is not None and not geometry.is_empty:
                west, south, east, north = bounds = geometry.bounds
                blob = struct.pack("<2sBBi4d", b"GP", 0, 0b11, self._crs_id, west, east, south, north) + geometry.wkb
                self._database.execute(
                    "UPDATE gpkg_contents SET min_x = min(ifnull(min_x, :w), :w), min_y = min(ifnull(min_y, :s), :s),"
                    " max_x = max(ifnull(max_x, :e), :e), max_y = max(ifnull(max_y, :n), :n) WHERE table_name = :name",
                    dict(zip("wsen", bounds, strict=True), name=name),
                )
            insert = ["INSERT INTO", _quoted(name), "VALUES (NULL, ?", ", ?" * len(values), ")"]
            self._database.execute(" ".join(insert), (blob, *values))


@contextmanager
def new_geopackage(path: Path, crs: str) -> Iterator[GeoPackage]:
    """Write a GeoPackage. A failure of the disk comes out as `OSError`, as for any other file."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            yield GeoPackage(database, crs)
            database.execute("COMMIT")
    except sqlite3.OperationalError as error:
        raise OSError(errno.EIO, str(error), str(path)) from None
