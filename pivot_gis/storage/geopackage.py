"""Writing GeoPackage layers (OGC 12-128, version 1.2) with the standard library's SQLite.

Through geopandas, one pivot's three layers take several times as long to write as the pivot takes
to solve, and a region's layers have to be written a pivot at a time. The format's core is four small
tables, so it is written directly, in one transaction. Tests read it back through GDAL.
"""

from __future__ import annotations

import errno
import re
import sqlite3
import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..terrain.frame import WGS84, horizontal_crs
from .qml import write_beside
from .records import Field, shown_columns

_SCHEMA = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
BEGIN; PRAGMA application_id = 1196444487; PRAGMA user_version = 10200;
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
_EXTENSIONS = """CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL,
  definition TEXT NOT NULL, scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))"""
_STYLES = """CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
  f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT,
  styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME)"""
_RTREE_STANDARD = "http://www.geopackage.org/spec120/#extension_rtree"
_HEADER = struct.Struct("<2sBBi4d")  # before each geometry: mark, version, flags, CRS, then west, east, south, north
_TYPES = {float: "REAL", int: "INTEGER", str: "TEXT", bool: "BOOLEAN"}
_OWN_CRS = 100_000
Dress = Callable[[str, list[str]], str]  # from a layer's name and columns to its QGIS style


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


def _sql(*parts: str) -> str:
    """A statement from parts in which every name has been through `_quoted`."""
    return " ".join(parts)


def opened(path: Path) -> sqlite3.Connection:
    """A file to read, with what a program that has it open has logged. No sidecar is made."""
    log = Path(f"{path}-wal")
    mode = "mode=ro" if log.exists() and log.stat().st_size else "immutable=1"
    # A Windows share is file://server/…, and SQLite wants it as a path after an empty host.
    location = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
    return sqlite3.connect(f"{location}?{mode}", uri=True)


def rows_of(database: sqlite3.Connection, table: str) -> Iterable[tuple[Any, ...]]:
    """All of a table."""
    return database.execute(_sql("SELECT * FROM", _quoted(table)))


class GeoPackage:
    """A new file whose layers share one CRS, or have none."""

    def __init__(self, database: sqlite3.Connection, crs: str | None) -> None:
        self._database, self._crs_id = database, _reference(crs)[1] if crs else -1
        self._boxes: dict[str, array[float]] = {}  # in fives: feature, west, east, south, north
        self._headers: dict[str, list[str]] = {}
        database.executescript(_SCHEMA)
        database.executemany(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
            map(_reference, (WGS84, crs or WGS84)),
        )

    def add_layer(
        self, name: str, geometry_type: str, fields: Mapping[str, type], features: Iterable[Sequence[Any]] = ()
    ) -> None:
        """Create a layer. A feature is its geometry (shapely's, a list of lines' points, or None), then its values."""
        columns = "".join(f", {_quoted(field)} {_TYPES[kind]}" for field, kind in fields.items())
        run = self._database.execute
        run(
            _sql(
                "CREATE TABLE",
                _quoted(name),
                "(fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom",
                geometry_type,
                columns,
                ")",
            )
        )
        run(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?, 'features', ?, ?)",
            (name, name, self._crs_id),
        )
        run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (name, geometry_type, self._crs_id))
        self._boxes[name], self._headers[name] = array("d"), [*fields]
        for geometry, *values in features:
            self._insert(name, self._blob(geometry), values)

    def _blob(self, geometry: Any) -> bytes | None:
        if isinstance(
            geometry, list
        ):  # contours come by the thousand, and building shapes costs more than tracing them
            x, y = np.concatenate(geometry).T
            west, south, east, north = x.min(), y.min(), x.max(), y.max()
            lines = (struct.pack("<BII", 1, 2, len(line)) + line.astype("<f8").tobytes() for line in geometry)
            wkb = struct.pack("<BII", 1, 5, len(geometry)) + b"".join(lines)
        elif geometry is None or geometry.is_empty:
            return None
        else:
            (west, south, east, north), wkb = geometry.bounds, geometry.wkb
        return _HEADER.pack(b"GP", 0, 0b11, self._crs_id, west, east, south, north) + wkb

    def add_fields(
        self, name: str, geometry_type: str, geometries: Iterable[Any], fields: Sequence[Field], units: str
    ) -> None:
        """Create a layer with one feature for each row that `write_csv` would write."""
        columns = shown_columns(fields, units)
        types = {
            header: next((type(value) for value in column if value is not None), float)
            for header, column in columns.items()
        }
        self.add_layer(name, geometry_type, types, zip(geometries, *columns.values(), strict=True))

    def absorb(self, path: Path, label: str) -> None:
        """Copy in the features of a file with the same layers and CRS, putting `label` in the first field."""
        with closing(opened(path)) as other:
            for name in self._boxes:
                for _, blob, *values in rows_of(other, name):
                    self._insert(name, blob, [label, *values])

    def _insert(self, name: str, blob: bytes | None, values: Sequence[Any]) -> None:
        statement = _sql("INSERT INTO", _quoted(name), "VALUES (NULL, ?", ", ?" * len(values), ")")
        row = self._database.execute(statement, (blob, *values)).lastrowid
        if blob and row:
            self._boxes[name].extend((row, *_HEADER.unpack_from(blob)[4:]))

    def add_styles(self, path: Path, dress: Dress) -> None:
        """Several layers' styles go in QGIS's table. A lone layer's lies beside it, since programs take that table for a layer."""
        styles, run = {name: dress(name, headers) for name, headers in self._headers.items()}, self._database.execute
        if len(styles) == 1:
            write_beside(path, *styles.values())
            return
        run(_STYLES)
        run(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)",
            ["layer_styles"] * 2,
        )
        self._database.executemany(
            "INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', 'pivot_gis', ?, '', 1, '', '', NULL, NULL)",
            styles.items(),
        )

    def finish(self, indexed: bool) -> None:
        """Record each layer's extent, and index it if asked to and this SQLite can."""
        run = self._database.execute
        indexed = indexed and ("ENABLE_RTREE",) in run("PRAGMA compile_options").fetchall()
        for name, boxes in self._boxes.items():
            if boxes:
                west, east, south, north = (boxes[side::5] for side in range(1, 5))
                extent = (min(west), min(south), max(east), max(north), name)
                run("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?", extent)
            if indexed:
                self._index(name)
        run("COMMIT")

    def _index(self, name: str) -> None:
        run, tree = self._database.execute, f"rtree_{name}_geom"
        run(_EXTENSIONS)
        run(
            "INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', ?, 'write-only')",
            (name, _RTREE_STANDARD),
        )
        run(_sql("CREATE VIRTUAL TABLE", _quoted(tree), "USING rtree(id, minx, maxx, miny, maxy)"))
        boxes = zip(*(self._boxes[name][part::5] for part in range(5)), strict=True)
        self._database.executemany(_sql("INSERT INTO", _quoted(tree), "VALUES (?, ?, ?, ?, ?)"), boxes)
        # The standard's triggers, which keep the index true when someone edits the layer.
        add = _sql(
            "INSERT OR REPLACE INTO",
            _quoted(tree),
            "VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));",
        )
        drop = _sql("DELETE FROM", _quoted(tree), "WHERE id = OLD.fid;")
        shaped = "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))"
        for suffix, event, condition, action in (
            ("insert", "INSERT", shaped, add),
            ("update1", "UPDATE OF geom", f"OLD.fid = NEW.fid AND {shaped}", add),
            ("update2", "UPDATE OF geom", f"OLD.fid = NEW.fid AND NOT {shaped}", drop),
            ("update3", "UPDATE", f"OLD.fid != NEW.fid AND {shaped}", drop + add),
            ("update4", "UPDATE", f"OLD.fid != NEW.fid AND NOT {shaped}", drop),
            ("delete", "DELETE", "OLD.geom NOT NULL", drop),
        ):
            run(
                _sql(
                    "CREATE TRIGGER",
                    _quoted(f"{tree}_{suffix}"),
                    "AFTER",
                    event,
                    "ON",
                    _quoted(name),
                    "WHEN",
                    condition,
                    "BEGIN",
                    action,
                    "END",
                )
            )


@contextmanager
def new_geopackage(
    path: Path, crs: str | None, indexed: bool = False, dress: Dress | None = None
) -> Iterator[GeoPackage]:
    """Write a GeoPackage; `indexed` suits a region. A failure of the disk comes out as `OSError`, as for any file."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            package = GeoPackage(database, crs)
            yield package
            if dress:
                package.add_styles(path, dress)
            package.finish(indexed)
    except sqlite3.DatabaseError as error:
        raise OSError(errno.EIO, str(error), str(path)) from None
