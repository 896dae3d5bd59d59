"""Opening terrain: telling DEMs, surveys and profiles apart, and settling their units and CRS."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias, cast

from ...errors import InputError, located, scoped
from ...messages import Message
from ...naming import of_terrain
from ...storage.download import Proxy
from ...storage.frames import Source, as_source
from ...storage.tables.columns import TableOptions
from ...storage.vectors import Features
from ...terrain.dem import Dem
from ...terrain.frame import parse_crs
from ...terrain.surface import Terrain
from ...units import unit_factor
from .dem import as_tile
from .dem_choice import choose_rasters
from .public_sources import public_choice

TerrainLike: TypeAlias = "Terrain | Source | Sequence[Source] | Callable[[], Any]"


@scoped(of_terrain)
def open_terrain(
    path: Source | Sequence[Source],
    z_unit: str | None = None,
    crs: str | None = None,
    *,
    nodata: Sequence[tuple[float, float]] = (),
    fill_voids: bool = False,
    options: TableOptions | None = None,
    proxy: Proxy | None = None,
) -> Terrain:
    """Open a DEM or its tiles, GPS points, or a table of levelled profiles. Points and profiles may be in a frame.

    `z_unit` ("m", "ft", …) and `crs` say what the files do not, and override what they do.
    `nodata` lists further ranges of a DEM's values to ignore. `fill_voids` fills its small holes.
    `options` names a table's columns, sheet or decimal mark, or a vector file's layer.
    The text "public", or one such as "public:copernicus", gives the public models, reached through any `proxy`.
    """
    several = isinstance(path, Iterable) and not (isinstance(path, str | bytes) or hasattr(path, "shape"))
    paths = [as_source(one, "terrain") for one in (cast(Any, path) if several else () if path is None else [path])]
    if not paths:
        raise InputError("no terrain was given", "Name a DEM, a survey or a table of profiles", place="--terrain")
    if choices := [*filter(None, map(public_choice, paths))]:
        return _open_public(choices[0], len(paths), z_unit or crs, fill_voids, proxy)
    z_factor = height_factor(z_unit)
    if crs is not None:
        with located(None, "--terrain-crs"):
            crs = crs if isinstance(crs, str) else parse_crs(crs).to_wkt()
            parse_crs(crs)
    options = TableOptions.given(options)
    chosen = [choose_rasters(one, options.sheet) for one in paths]
    if all(chosen):
        dem = Dem(
            [as_tile(raster, z_factor, crs, tuple(nodata)) for rasters in chosen for raster in rasters], fill_voids
        )
        dem.sources = tuple(map(str, paths))  # an archive, and not the tiles in it
        return dem
    if any(chosen):
        raise InputError(
            "a DEM and survey points cannot be mixed, since their heights seldom share a datum",
            "Give either one",
            ", ".join(Path(one).name for one in paths),
        )
    from .survey import read_scattered  # slow to import, and a DEM has no use for it

    return read_scattered(paths, z_factor, crs, options)


def _open_public(choice: str, count: int, unit_or_crs: object, fill_voids: bool, proxy: Proxy | None) -> Terrain:
    from .public import PublicTerrain

    if count > 1:
        cause = Message("public terrain cannot be joined to other terrain, since their heights seldom share a datum")
        raise InputError(cause, "Give either one", place="--terrain")
    if unit_or_crs:
        raise InputError("public terrain states its own CRS and unit of heights", "Give neither", place="--terrain")
    return PublicTerrain(choice, fill_voids, proxy)


def as_terrain(terrain: TerrainLike) -> Terrain:
    """Terrain that is open already, or what `open_terrain` takes, or a function that gives either when it is needed."""
    given = terrain() if callable(terrain) else terrain
    return given if isinstance(given, Terrain) else open_terrain(given)


def optional_terrain(terrain: TerrainLike | None) -> Terrain | None:
    """The same for a job that can do without."""
    given = terrain() if callable(terrain) else terrain
    return None if given is None else as_terrain(given)


@scoped(of_terrain)
def open_points(features: Features, z_unit: str | None, field: str | None) -> Terrain:
    """A survey from a layer that is already read. Heights come from `field`; else from Z, or a field named like one."""
    from ...terrain.survey import Survey
    from .survey import survey_points

    options = TableOptions({"elevation": field} if field else {})
    return Survey([survey_points(features, height_factor(z_unit), options, z_first=True)])


def height_factor(z_unit: str | None) -> float | None:
    """Metres per unit of height, if a unit is given."""
    if z_unit is None:
        return None
    if (factor := unit_factor(z_unit, "length")) is None:
        raise InputError(
            Message("'{unit}' is not a unit of height", unit=z_unit), "Use m, ft, us-ft, dm, cm or mm", place="--z-unit"
        )
    return factor
