"""Results for a program: frames with the files' columns, and rasters as arrays. pandas loads on first use."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..arrays import Array
from ..progress import SILENT, Progress
from ..storage.geopackage import Dress, new_geopackage
from ..storage.records import Field, shown_columns
from ..terrain.frame import horizontal_crs

if TYPE_CHECKING:
    from affine import Affine
    from geopandas import GeoDataFrame
    from pandas import DataFrame


class Shapes(NamedTuple):
    """A vector layer, for a GeoPackage or a GeoDataFrame. Its `geometries` can be gone through once."""

    name: str
    geometry_type: str
    geometries: Iterable[Any]
    fields: Sequence[Field]
    crs: str | None


@dataclass(frozen=True, eq=False)
class Raster:
    """The cells of a GeoTIFF in its `unit`, north row first and NaN outside. `geotransform` is in GDAL's order."""

    values: Array = dataclasses.field(repr=False)
    geotransform: tuple[float, ...]
    crs: str
    unit: str

    @property
    def transform(self) -> Affine:
        """From column and row to map coordinates, as rasterio has it."""
        from affine import Affine

        return Affine.from_gdal(*self.geotransform)


def data_frame(fields: Sequence[Field], units: str) -> DataFrame:
    """The rows that `write_csv` would write."""
    import pandas

    return pandas.DataFrame(shown_columns(fields, units))


def geo_frame(shapes: Shapes, units: str) -> GeoDataFrame:
    """The layer that `write_shapes` would write."""
    import geopandas

    crs = shapes.crs and horizontal_crs(shapes.crs)
    geometry = geopandas.GeoSeries(list(shapes.geometries), crs=crs)
    return geopandas.GeoDataFrame(data_frame(shapes.fields, units), geometry=geometry, crs=crs)


def write_shapes(
    path: Path,
    layers: Sequence[Shapes],
    units: str,
    progress: Progress = SILENT,
    indexed: bool = False,
    dress: Dress | None = None,
) -> None:
    """A GeoPackage of layers that share one CRS."""
    with new_geopackage(path, layers[0].crs, indexed, dress) as package:
        for name, geometry_type, geometries, fields, _ in layers:
            package.add_fields(name, geometry_type, progress.watch(geometries), fields, units)
