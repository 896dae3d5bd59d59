"""Vector files, through geopandas with either of its engines."""

from __future__ import annotations

import importlib.util
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, PathLike, suggest
from ..messages import Message, as_option
from ..terrain.frame import WGS84
from .archives import Packed, members, own_name
from .content import Found, Kind, contents, first_of, is_named, named_or_all, passed_over
from .foreign import unknown_format
from .frames import Frame
from .tables.cells import Table
from .tables.columns import Column, TableOptions
from .tables.reader import table_from_records
from .tables.rows import Cell
from .text import check_size, decode, read_bytes

_LAYERS = (Kind.VECTOR, Kind.EXCHANGE)
_LARGEST = 4 * limits.TABLE_BYTES


def holds_table(path: PathLike, name: str | None) -> bool:
    """Whether points or pivots are to be read from a table, and not a layer. `name` may pick a file of an archive."""
    files = first_of(named_or_all(contents(path), name), *_LAYERS, Kind.TABLE, Kind.TEXT)
    return bool(files) and files[0].kind not in _LAYERS


def with_sidecars(path: Path) -> list[Path]:
    """A file, and if it is a shapefile the others without which it cannot be read."""
    endings = (".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    return [path, *(one for one in path.parent.iterdir() if one.stem == path.stem and one.suffix.lower() in endings)]


def holds_layers(found: Found) -> bool:
    """Whether a vector file has any. A GeoPackage may hold a raster instead."""
    if found.suffix != ".gpkg":
        return True
    try:
        with _on_disk(found, []) as source:
            return bool(_layer_names(source))
    except Exception:  # each engine has its own exceptions; the raster reader will explain
        return False


@dataclass(frozen=True, eq=False)
class Features:
    """A layer as plain data: shapely geometries (None where empty), and each field's values.

    `metric` says that the format prescribes metres for its heights, and `assumptions` what was guessed in reading it.
    """

    path: PathLike
    crs: str
    geometries: Sequence[Any]
    fields: dict[str, Sequence[Cell]]
    metric: bool = False
    assumptions: tuple[str, ...] = ()

    @classmethod
    def from_wkb(
        cls, name: str, crs: str, geometries: Sequence[bytes | None], fields: dict[str, Sequence[Cell]]
    ) -> Features:
        """A layer that a host program has read."""
        from shapely import wkb

        return cls(name, crs, [wkb.loads(geometry) if geometry else None for geometry in geometries], fields)

    def table(self, columns: Sequence[Column], options: TableOptions) -> Table:
        """The wanted fields, as a table."""
        table = table_from_records(self.path, list(self.fields), list(self.fields.values()), columns, options)
        table.lines = range(1, len(self.geometries) + 1)
        table.assumptions += self.assumptions
        return table


def _layer_names(source: str) -> list[str]:
    try:
        import pyogrio
    except ImportError:
        import fiona

        return [name for name in fiona.listlayers(source) if name != "layer_styles"]
    return [name for name, kind in pyogrio.list_layers(source) if kind]


@contextmanager
def _on_disk(found: Found, notes: list[str]) -> Iterator[str]:
    """A path at which GDAL will read the layer: unpacked, named for its format, and with JSON in UTF-8."""
    path, name = found.path, own_name(found.path)
    if not isinstance(path, Packed):
        if not Path(path).is_dir():
            check_size(Path(path).stat().st_size, _LARGEST, path)
        if found.suffix in ("", ".shp", ".gdb") or found.suffix == name.suffix.lower() != ".json":
            yield str(path)
            return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder, data = Path(temporary, "data.gdb" if found.suffix == ".gdb" else ""), read_bytes(path, _LARGEST)
        folder.mkdir(exist_ok=True)
        if found.suffix == ".json":
            text, guesses = decode(data, path)
            data = text.encode()
            notes += guesses
        for other in members(path.archive, path.form) if isinstance(path, Packed) and found.suffix != ".json" else ():
            beside = own_name(other)
            if other != path and beside.parent == name.parent and (found.suffix == ".gdb" or beside.stem == name.stem):
                (folder / _plain(beside.stem + beside.suffix.lower())).write_bytes(read_bytes(other, _LARGEST))
        file = folder / _plain(name.stem + ("" if found.suffix == ".gdb" else found.suffix))
        file.write_bytes(data)
        yield str(folder if found.suffix == ".gdb" else file)


def _plain(name: str) -> str:
    """A name from an archive, fit for a file on any system."""
    return re.sub(r'[<>:"|?*\x00-\x1f]', "_", name)


def _read_layer(source: str, layer: str) -> Any:
    import geopandas
    import shapely

    # fiona closes an unclosed ring unasked; pyogrio does so on request, given shapely 2.1.
    mending = importlib.util.find_spec("pyogrio") and hasattr(shapely, "orient_polygons")
    return geopandas.read_file(source, layer=layer, **({"on_invalid": "fix"} if mending else {}))


def _chosen(sources: list[tuple[Found, str, str]], layer: str | None, path: PathLike) -> tuple[Found, str, str]:
    """Of (file, GDAL's name for it, layer), the only one or the one named."""
    chosen = [entry for entry in sources if layer in (None, entry[2])]
    chosen = chosen or [
        entry for entry in sources if isinstance(entry[0].path, Packed) and is_named(layer, entry[0].path)
    ]
    names = [name for _, _, name in sources]
    if not chosen:
        remedy = suggest(layer, names) if layer and names else "Check that it is the right file"
        raise InputError(
            Message("there is no layer '{name}'", name=layer) if layer else "the file holds no vector layer",
            remedy,
            path,
        )
    if len(chosen) > 1:
        names = names if len(set(names)) == len(names) else [str(own_name(found.path)) for found, _, _ in sources]
        raise InputError(
            Message("there are several layers ({names})", names=", ".join(names)),
            Message("<<Name one with {--layer}|Load the one that is meant as a layer of its own>>"),
            path,
        )
    return chosen[0]


def read_features(path: PathLike, layer: str | None, crs: str | None, crs_option: str) -> Features:
    """The one layer of a file, or the one named. `crs` overrides the file's; `crs_option` is how users give it."""
    return _read_layers(path, layer, crs, crs_option, False)[0]


def every_layer(path: PathLike, crs_option: str) -> list[Features]:
    """All the layers of a file that have features."""
    return _read_layers(path, None, None, crs_option, True)


def _read_layers(path: PathLike, layer: str | None, crs: str | None, crs_option: str, every: bool) -> list[Features]:
    if isinstance(path, Frame):
        return [_features(path, path, crs, crs_option, [])]
    inside = contents(path)
    files = first_of(named_or_all(inside, layer), *_LAYERS, *Kind)
    if files[0].kind is Kind.EXCHANGE:
        from .gps_exchange import read_documents

        geometries, fields, notes = read_documents(path, [one.path for one in files])
        unread = [one for one in inside if one.kind is not Kind.BINARY]  # a KMZ's icons are no news
        return [Features(path, WGS84, geometries, fields, True, (*notes, *passed_over(path, unread, files)))]
    if files[0].kind is Kind.RASTER:
        raise InputError("this is a raster, not a layer of points or shapes", "Check that it is the right file", path)
    notes = []
    try:
        with ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # dropped M values and straightened curves are what is wanted here
            placed = [(one, stack.enter_context(_on_disk(one, notes))) for one in files]
            sources = [(one, source, name) for one, source in placed for name in _layer_names(source)]
            chosen = sources if every else [_chosen(sources, layer, path)]
            notes += passed_over(path, inside, [used for used, _, _ in chosen])
            frames = [Frame(_read_layer(source, name), name) for _, source, name in chosen]
            return [_features(path, frame, crs, crs_option, notes) for frame in frames if len(frame.data) or not every]
    except (InputError, ImportError):
        raise
    except Exception as error:  # each engine has its own exceptions
        if files[0].kind is not Kind.VECTOR:
            raise unknown_format(path) from None
        raise InputError(
            Message("the file cannot be read as a vector layer ({reason})", reason=str(error)[:200].rstrip(".")),
            "Check that it is whole, with a shapefile's .shx and .dbf beside it, and that it opens in QGIS",
            path,
        ) from None


def _features(path: PathLike, layer: Frame, crs: str | None, crs_option: str, notes: list[str]) -> Features:
    frame = layer.data
    geometries = [None if shape is None or shape.is_empty else shape for shape in frame.geometry]
    if not geometries:
        raise InputError("the layer has no features", "Check that it is the right file and layer", path)
    if not crs and (frame.crs is None or frame.crs.name.lower().startswith("undefined")):
        raise InputError(
            "the layer has no CRS",
            Message("Give the CRS, such as EPSG:32723, in {option}", option=as_option(crs_option)),
            path,
        )
    return Features(path, crs or frame.crs.to_wkt(), geometries, dict(layer.columns()), assumptions=tuple(notes))


def vertices(geometries: Sequence[Any]) -> tuple[Array, Array]:
    """x, y and z (NaN if none) of every vertex, and the index of the geometry that owns each."""
    import shapely

    if hasattr(shapely, "get_coordinates"):
        xyz, owner = shapely.get_coordinates(geometries, include_z=True, return_index=True)
        return xyz, owner
    rows = [(*(*point, np.nan)[:3], index) for index, shape in enumerate(geometries) for point in _points(shape)]
    table = np.array(rows, dtype=float).reshape(-1, 4)
    return table[:, :3], table[:, 3].astype(int)


def _points(shape: Any) -> list[tuple[float, ...]]:
    if shape is None:
        return []
    if hasattr(shape, "geoms"):
        return [point for part in shape.geoms for point in _points(part)]
    return list(shape.exterior.coords if shape.geom_type == "Polygon" else shape.coords)
