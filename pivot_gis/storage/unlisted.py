"""Recognising a job's files in a folder that has no ledger, such as one that release 0.1.0 wrote.

A file is taken as unchanged if it has our form and is no younger than the job's record, which was written with it.
Whatever leaves a doubt counts as changed, which costs one copy and loses nothing.
"""

from __future__ import annotations

import csv
import hashlib
import json
import os
import re
import sqlite3
import struct
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from ..systems import SHOWN
from .fingerprints import fingerprint, mosaic_essence
from .geopackage import opened
from .ledger import JobFiles, Marks
from .qml import MARK, SUFFIX as STYLE

_BEFORE, _AFTER = 3600.0, 0.05  # s from the record's time, within which the other files of its run were written
_MOVED_WITHIN = 5.0  # s
_UNITLESS = """id status message rank longitude latitude worst_span assumptions warnings folder outlet nozzle old_nozzle
new_nozzle tower span check place line lateral emitter suspect rate cost series colour part size count kwh kwh_per_mm_ha wh_per_m3_per_m"""
_COLUMN = rb"[a-z][a-z0-9_]*"
_FORMS = {
    ".tif": rb'(?s)II\*\0.*role="description">(pressure|deficit|depth|peak_rate|runoff)<',
    ".png": rb"(?s)\x89PNG.*Matplotlib",
    ".pdf": rb"%PDF-1\.4\n%\xac\xdc \xab\xba",
    ".kmz": rb"(?s)PK.{28}doc\.kml",
    ".gpx": rb'(?s).*creator="pivot_gis"',
    ".vrt": rb'(?s)<VRTDataset.*?<SourceFilename relativeToVRT="1">pivots/',
    ".csv": rb"(\xef\xbb\xbf)?%s([,;]%s)+\r?\n" % (_COLUMN, _COLUMN),
    ".toml": rb"format_version = 1\s",
    ".json": rb'\{\s+"(format_version|status)"',
    STYLE: rb"(?s)<qgis .*?%s" % MARK.encode(),
    ".html": rb'(?s).*name="generator" content="pivot_gis"',
}
_OUR_SCHEMA = "srs_id INTEGER NOT NULL PRIMARY KEY,\n  organization"
_MOSAIC = rb"<VRTDataset[^>]*><GeoTransform>[^<]*(</?(GeoTransform|VRTRasterBand|NoDataValue|UnitType|ComplexSource|SourceFilename|SourceBand|SrcRect|DstRect|NODATA)\b[^<]*)+</VRTDataset>"
_TO_EDIT = re.compile(
    r".*\.toml|(.*chart|pump.*|pattern.*|catalog|gun|booster|inlet_pressure|checks|prescription)\.csv"
)


def recognised(folder: Path, files: JobFiles) -> Marks:
    """The job's files, each with its fingerprint if it is unchanged."""
    first = folder / files.always[0]
    record = _read_record(first) if first.suffix == ".json" else {}
    if record is None or not folder.is_dir() or ("files" in record) != (files.job == "pivot"):
        return {}
    names = [name for name in os.listdir(folder) if name in files.always or re.fullmatch(files.sometimes, name)]
    names = [name for name in names if not name.endswith(".vrt") or name in str(record.get("mosaics", name))]
    names += [Path(name).stem + STYLE for name in names]
    found = {name: (folder / name).stat() for name in names if _has_our_form(folder / name)}
    written = found[first.name].st_mtime if record and first.name in found else None
    # A copy that drops the files' times gives each the time of its creation. A run moves them just after it writes them.
    is_dated = any(status.st_ctime_ns != status.st_mtime_ns for status in found.values())
    is_original = is_dated and written is not None and abs(found[first.name].st_ctime - written) < _MOVED_WITHIN
    listed = record.get("files", {})

    def is_unchanged(path: Path) -> bool:
        if path.suffix == ".gpkg":
            return _was_only_opened(path, written if is_dated else None)
        if path.name in listed:
            return bool(listed[path.name] == pivot_mark(path))
        if path.suffix == ".vrt" and b"dataAxisToSRSAxisMapping" in (text := path.read_bytes()):  # GDAL wrote it back
            return re.fullmatch(_MOSAIC, mosaic_essence(text)) is not None
        if path == first:
            return _is_as_written(path, record)
        if path.name == "checks.csv" and not re.fullmatch(rb".*flow_\w+\n(.*[,;]{2}\n)*", path.read_bytes()):
            return False
        timely = written is not None and -_BEFORE <= found[path.name].st_mtime - written <= _AFTER
        return timely and (is_original or not _TO_EDIT.fullmatch(path.name)) and _is_laid_out_as_written(path)

    marks: Marks = {name: [] for name in found}
    for name in found:
        with suppress(OSError, ValueError, csv.Error, sqlite3.Error):
            if is_unchanged(folder / name) and (mark := fingerprint(folder / name)):
                marks[name] = [mark]
    return marks


def pivot_mark(path: Path) -> int | str:
    """How a record in a region lists a file: text by its hash, a raster by its size."""
    if path.suffix in (".toml", ".csv"):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return path.stat().st_size if path.suffix == ".tif" else 1


def _read_record(path: Path) -> dict[str, Any] | None:
    try:
        record = json.JSONDecoder().raw_decode(path.read_text(encoding="utf-8"))[0]
    except (OSError, ValueError):
        return None
    is_ours = isinstance(record, dict) and ({"format_version", "warnings"} <= set(record) or "files" in record)
    return record if is_ours and isinstance(record.get("files", {}), dict) else None


def _is_as_written(path: Path, record: dict[str, Any]) -> bool:
    text = json.dumps(record, indent=2, ensure_ascii=False) + "\n"
    return list(record)[-1:] in (["warnings"], ["files"]) and path.read_text(encoding="utf-8") == text


def _is_laid_out_as_written(path: Path) -> bool:
    """A comment, a column or a line of the user's shows whatever the file's date."""
    if path.suffix not in (".toml", ".csv"):
        return True
    text = path.read_text(encoding="utf-8-sig")
    if path.suffix == ".toml":
        return "#" not in re.sub(r'"(\\.|[^"\\])*"', "", text)
    header, *rows = csv.reader(text.splitlines(True), delimiter=";" if ";" in text.partition("\n")[0] else ",")
    suffixes = tuple(f"_{unit.suffix}" for units in SHOWN.values() for unit in units if unit.suffix)
    is_known = all(name in _UNITLESS.split() or f"_{name}".endswith(suffixes) for name in header)
    return is_known and all(len(row) == len(header) for row in rows)


def _has_our_form(path: Path) -> bool:
    try:
        if path.suffix == ".gpkg":
            with closing(opened(path)) as database:
                return any(_OUR_SCHEMA in str(text) for (text,) in database.execute("SELECT sql FROM sqlite_master"))
        with path.open("rb") as file:
            return path.suffix in _FORMS and re.match(_FORMS[path.suffix], file.read(65_536)) is not None
    except (OSError, sqlite3.Error):
        return False


def _was_only_opened(path: Path, written: float | None) -> bool:
    """We write in one transaction. QGIS adds one to switch SQLite's log on and one to switch it off; GDAL dates each edit."""
    with path.open("rb") as file:
        size, journal, transactions, pages = struct.unpack(">16xHB5xII", file.read(32))
    if path.stat().st_size != pages * size or (transactions % 2 == 0) != (journal == 2):
        return False
    if transactions == 1 or written is None:
        return bool(transactions == 1)
    with closing(opened(path)) as database:
        run = database.execute
        created = run("SELECT count(*) FROM sqlite_master WHERE name NOT LIKE 'sqlite%'").fetchone()
        edited = datetime.fromisoformat(run("SELECT max(last_change) FROM gpkg_contents").fetchone()[0] or "")
        return created == run("PRAGMA schema_version").fetchone() and -_BEFORE <= edited.timestamp() - written <= _AFTER
