"""Which rasters of a file are the DEM: a download also holds hillshades, masks and pictures, and NetCDF has variables."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import InputError, PathLike
from ...messages import Doubt, Message
from ...storage.archives import Packed, absolute_location, gdal_path, own_name
from ...storage.content import Found, Kind, contents, listed, named_or_all, passed_over
from ...storage.rasters import RasterInfo, backend
from ...storage.vectors import holds_layers
from ...terrain.lookalikes import name_suggests_no_ground
from ...units import fold

# Names of heights, from bare earth to any surface.
_PREFERRED = (
    r"(?<![a-z])(dtm|mdt|terrain|terreno|ground)(?![a-z])",
    r"(?<![a-z])(dem|mde|z|alt|cota|band1)(?![a-z])|elev|altitude|altimetr|height|topo",
    r"(?<![a-z])(dsm|mds)(?![a-z])",
)
_UNNAMED, _DERIVED, _PICTURE = len(_PREFERRED), len(_PREFERRED) + 1, len(_PREFERRED) + 2


@dataclass(frozen=True)
class Raster:
    """One raster. `path` is for messages, `location` is GDAL's name for it, and `notes` say how it was chosen."""

    path: PathLike
    location: str
    info: RasterInfo
    notes: tuple[str, ...] = ()
    band: int = 0

    @property
    def label(self) -> str:
        """The names of the file and the band, in lower case and without accents."""
        return fold(f"{own_name(self.path).name} {self.info.name}")

    @property
    def rank(self) -> int:
        """Lower for a raster that is likelier to be the ground."""
        if self.info.is_picture or self.info.transform is None:
            return _PICTURE
        return _DERIVED if self.info.eight_bit else _rank_of(self.label)

    def covers(self, other: Raster) -> bool:
        """Whether the two are of the same ground, and not neighbouring tiles."""
        boxes = []
        for info in (self.info, other.info):
            corners = np.reshape(info.transform or [0] * 6, (2, 3)) @ [[1, 1], [0, info.width], [0, info.height]]
            boxes.append(np.sort(corners))
        shared = np.minimum(*boxes)[:, 1] - np.maximum(*boxes)[:, 0]
        return bool(np.maximum(shared, 0).prod() >= 0.9 * min(np.diff(box).prod() for box in boxes))


def _rank_of(label: str) -> int:
    if name_suggests_no_ground(label) or re.search(r"(?<![a-z])(err(or)?|uncertainty|std|mask|bnds)(?![a-z])", label):
        return _DERIVED
    return next((rank for rank, pattern in enumerate(_PREFERRED) if re.search(pattern, label)), _UNNAMED)


def describe_raster(path: PathLike, layer: str | None = None) -> Raster:
    """A raster file, or the one named or height-like raster of a file that holds several."""
    location = gdal_path(path) if isinstance(path, Packed) or Path(path).exists() else absolute_location(str(path))
    try:
        info = backend().describe(location)
    except InputError as error:
        error.file = path
        raise
    if not info.parts:
        return _best_band(Raster(path, location, info), layer)
    parts = {part.rpartition(":")[2].strip("/"): part for part in info.parts}
    ranks = {name: -1 if name.lower() == (layer or "").lower() else _rank_of(fold(name)) for name in parts}
    best, *tied = (name for name, rank in ranks.items() if rank == min(ranks.values()))
    if tied:
        raise InputError(
            Message("the file holds several rasters ({names})", names=listed(list(parts))),
            Message("<<Name the heights with {--layer}|Load the heights as a layer of their own>>"),
            path,
        )
    others = listed([name for name in parts if name != best])
    note = Message("{file}: {used} was read, not {other}.", file=Path(path).name, used=best, other=others)
    return Raster(path, parts[best], backend().describe(parts[best]), (note,) * (ranks[best] >= 0 and bool(others)))


def _best_band(raster: Raster, layer: str | None) -> Raster:
    """Of several bands, the one that `layer` gives by name or number, or else the one that is named most like the ground."""
    names = [name or str(number) for number, name in enumerate(raster.info.bands, 1)]
    asked = [band for band, name in enumerate(names) if (layer or "").lower() in (name.lower(), str(band + 1))]
    band = asked[0] if asked else min(range(len(names)), key=lambda band: _rank_of(fold(names[band])), default=0)
    is_named = bool(names) and _rank_of(fold(names[band])) < _UNNAMED
    if len(names) < 2 or (raster.info.is_picture and not (asked or is_named)):
        return raster
    note = Message(
        "{file}: band {used} was read, not {other}.",
        file=Path(raster.path).name,
        used=names[band],
        other=listed(names[:band] + names[band + 1 :]),
    )
    if not is_named:
        note = Doubt("{note} No band is named like heights<<; name the right one with {--layer}|>>.", note=note)
    info = replace(backend().describe(raster.location, band), is_picture=False)
    return replace(raster, info=info, band=band, notes=() if asked else (note,))


def choose_rasters(path: PathLike, layer: str | None) -> list[Raster]:
    """The DEM in a file, or its tiles; none if the file holds points instead. `layer` may name one."""
    inside = contents(path)
    meant = named_or_all(inside, layer)
    rasters: dict[Found, Raster] = {}
    for one in meant:
        if one.kind is Kind.RASTER or (one.kind is Kind.VECTOR and not holds_layers(one)):
            rasters[one] = describe_raster(one.path, layer)
        elif one.kind in (Kind.BINARY, Kind.TEXT):
            try:
                rasters[one] = describe_raster(one.path, layer)
            except InputError as error:
                if error.cause.startswith("the file holds several"):
                    raise
    ranked = sorted(rasters, key=lambda one: rasters[one].rank)
    if not ranked:
        return []
    best = rasters[ranked[0]].rank
    if best >= _DERIVED and any(one not in rasters and one.kind not in (Kind.BINARY, Kind.TEXT) for one in meant):
        return []
    if best == _PICTURE:
        return [rasters[ranked[0]]]  # to be refused for what it is
    used: list[Found] = []
    for one in (one for one in ranked if rasters[one].rank <= max(best, _UNNAMED)):
        twins = [other for other in used if rasters[other].covers(rasters[one])]
        if twins and rasters[twins[0]].rank == rasters[one].rank:
            names = f"{own_name(twins[0].path)}, {own_name(one.path)}"
            raise InputError(
                Message("the archive holds several rasters of one place ({names})", names=names),
                Message("<<Name one with {--layer}|Load the one that is meant as a layer of its own>>"),
                path,
            )
        used += [one] * (not twins)
    notes = passed_over(path, inside, used)
    return [replace(rasters[one], notes=(*notes, *rasters[one].notes)) for one in used]
