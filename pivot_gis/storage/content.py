"""What a file is, from its content; and which files of an archive are meant."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from .. import limits
from ..errors import InputError, PathLike
from ..messages import Message
from .archives import Packed, archive_form, members, own_name
from .foreign import refuse_foreign
from .frames import Frame
from .text import decode, read_bytes

_HEAD = 32_768
_DEEPEST = 3  # archives within archives
_NUMBER = re.compile(r"(?<![\w.,])[-+]?\d+(?:\.\d+)?|(?<=,)[-+]?\d+(?:\.\d+)?")
# What goes with another file, or only describes the download.
_COMPANION = re.compile(
    r"(?i)\.(shx|dbf|prj|cpg|qix|sbn|sbx|qpj|qmd|qml|[tjp][fgp]w|wld|aux|ovr|rrd|msk|hdr|stx|xsd|gfs|mid|sgrd|num|swb)$"
    r"|\.\w{3}\.xml$|(^|/)(read.?me|leia.?me|licen[cs]e|metadat)[^/]*$|(^|/)(?!hdr)\w+\.adf$|(^|/)info/|\.gdb/(?!gdb$)"
)


class Kind(Enum):
    """The reader that a file needs. Only GDAL can say what `BINARY` is, and whether `TEXT` is a raster or a table."""

    RASTER = auto()
    VECTOR = auto()
    EXCHANGE = auto()
    TABLE = auto()
    BINARY = auto()
    TEXT = auto()
    PDF = auto()


@dataclass(frozen=True)
class Found:
    """A file and its kind. `suffix` is the extension by which GDAL knows a vector's format."""

    path: PathLike
    kind: Kind
    suffix: str = ""


_SIGNATURES = (
    (r"II[*+]\0|MM\0[*+]|CDF[\1\2\5]|\x89HDF|EHFA_|DS[ABR][AB]\b", Kind.RASTER, ""),
    (r"(?i:(ncols|nrows|[xy]llcorner|north:)\s*-?\d)|<VRTDataset|begin_of_head|#GRID", Kind.RASTER, ""),
    (r"(![^\n]*\n)*@[^\n]*,\s*GRID\b", Kind.RASTER, ""),  # ZMap
    (r"\0\0'\n", Kind.VECTOR, ".shp"),
    (r"SQLite format 3\0.{52}GP", Kind.VECTOR, ".gpkg"),
    (r"SQLite format 3\0", Kind.VECTOR, ".sqlite"),
    (r"fgb\x03", Kind.VECTOR, ".fgb"),
    (r"(999\s*\n[^\n]*\n\s*)*0\s*\n\s*SECTION|AutoCAD Binary DXF", Kind.VECTOR, ".dxf"),
    (r"(?i:!table)", Kind.VECTOR, ".tab"),
    (r"(?i:version\s+\d+\s+(charset|delimiter|coordsys|columns))", Kind.VECTOR, ".mif"),
    (r'\x1e?\s*\{.*"(features|coordinates|arcs)"\s*:', Kind.VECTOR, ".json"),
    (r"(<[?!].*?>\s*)?<(\w+:)?(kml|gpx|Document|Folder|Placemark)\b", Kind.EXCHANGE, ""),
    (r"<.*opengis\.net/gml", Kind.VECTOR, ".gml"),
)


def _is_tabular(text: str) -> bool:
    """Whether most lines hold a few numbers."""
    lines = [line for line in text.splitlines()[:400] if line.strip()]
    return 2 * sum(2 <= len(_NUMBER.findall(line)) <= 100 for line in lines) >= len(lines) > 0


def _identify(path: PathLike, head: bytes, pdf: bool = False) -> Found:
    if pdf and head.startswith(b"%PDF-"):
        return Found(path, Kind.PDF)
    try:
        text, readable = decode(head, path, whole=len(head) < _HEAD)[0].lstrip(), True
    except InputError:
        text, readable = "", False
    for start in (head.decode("latin-1"), text):
        refuse_foreign(start, path)
        for signature, kind, suffix in _SIGNATURES:
            if re.match(signature, start, re.DOTALL):
                return Found(path, kind, suffix)
    if isinstance(path, Packed) and own_name(path).parent.suffix.lower() == ".gdb":
        return Found(path, Kind.VECTOR, ".gdb")
    if not readable or re.search(r"[\x01-\x08\x0e-\x19]", text):
        return Found(path, Kind.BINARY)
    return Found(path, Kind.TABLE if _is_tabular(text) and text[0] not in "<{" else Kind.TEXT)


def contents(path: PathLike, depth: int = 0, pdf: bool = False) -> list[Found]:
    """The file itself or, for an archive, the files in it that may hold data. What is not read is refused by name.

    So is a PDF, unless the caller can read a `pdf`.
    """
    if isinstance(path, Frame):
        return [Found(path, Kind.VECTOR if path.geometry_name else Kind.TABLE)]
    if not isinstance(path, Packed):
        if str(path).lower().startswith(("/vsizip/", "/vsigzip/", "/vsitar/", "gpkg:", "netcdf:")):
            return [Found(path, Kind.RASTER)]
        if Path(path).is_dir():
            return [
                Found(path, Kind.VECTOR, ".gdb") if Path(path).suffix.lower() == ".gdb" else Found(path, Kind.BINARY)
            ]
    head = read_bytes(path, 2**62, _HEAD)
    if not (form := archive_form(head)):
        return [_identify(path, head, pdf)]
    refuse_foreign(head.decode("latin-1"), path)
    inner = members(path, form)
    if any(member.name == "[Content_Types].xml" for member in inner):
        if any(re.fullmatch(r"xl/workbook\w*\.xml", member.name) for member in inner):
            return [Found(path, Kind.TABLE)]
        raise InputError("this is an Office document, but no .xlsx workbook", "Save its table as .xlsx or CSV", path)
    inner = [member for member in inner if not _COMPANION.search(str(own_name(member)))] or inner
    if depth >= _DEEPEST or len(inner) > limits.PACKED_FILES:
        raise InputError("the archive holds too many files or archives", "Unpack it, and give the one file", path)
    found, refusals = [], []
    for member in inner:
        try:
            found += contents(member, depth + 1, pdf)
        except InputError as error:
            if error.file is not member:  # the archive itself is damaged, and a part of the data may be missing
                raise
            refusals.append(error)
    if refusals and all(one.kind is Kind.TEXT for one in found):
        raise refusals[0]
    if not found:
        raise InputError("the archive is empty", "Download it again", path)
    return found


def first_of(found: Sequence[Found], *kinds: Kind) -> list[Found]:
    """The files of the first of these kinds that is there."""
    return next((chosen for kind in kinds if (chosen := [one for one in found if one.kind is kind])), [])


def is_named(name: str | None, path: PathLike) -> bool:
    """Whether a user's `name` means this file of an archive."""
    own = own_name(path)
    return name is not None and name.lower() in (own.name.lower(), own.stem.lower(), str(own).lower())


def named_or_all(found: Sequence[Found], name: str | None) -> list[Found]:
    """The files that a user's `name` means; all of them if it means none, since it may be a sheet's or a layer's."""
    return [one for one in found if is_named(name, one.path)] or list(found)


def listed(names: Sequence[object]) -> str:
    """The first few names."""
    return ", ".join(map(str, names[:6])) + (", …" if len(names) > 6 else "")


def only_one(found: Sequence[Found], name: str | None, path: PathLike) -> Found:
    """The one file, or the one named."""
    chosen = named_or_all(found, name)
    if len(chosen) > 1:
        raise InputError(
            Message(
                "the archive holds several files that could be meant ({names})",
                names=listed([own_name(one.path) for one in chosen]),
            ),
            Message("<<Name one with {--layer}, or unpack|Unpack>> it"),
            path,
        )
    return chosen[0]


def passed_over(path: PathLike, found: Sequence[Found], used: Sequence[Found]) -> list[str]:
    """The note that says which files of an archive were read, if others might have been."""
    unused = [own_name(one.path) for one in found if one not in used and one.kind is not Kind.TEXT]
    if not unused:
        return []
    names = listed([own_name(one.path) for one in used])
    return [Message("{file}: {used} was read, not {other}.", file=Path(path).name, used=names, other=listed(unused))]
