"""QGIS's layers as plain data for the core. What needs pyproj comes back as a function, for a job's thread to call."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from pivot_gis import CancelledError, InputError, Progress

from .proxy import current_proxy

if TYPE_CHECKING:
    from pivot_gis import Terrain


class TerrainChoice(NamedTuple):
    """Terrain as a project can remember it: a `layer`'s id, a `public` source or a `file`, and how to read it."""

    layer: str = ""
    public: str = ""
    file: str = ""
    field: str = ""
    z_unit: str | None = None
    fill_voids: bool = False

    def opener(self, project: Any) -> Callable[[Progress], Terrain]:
        """Call this on the main thread. What it returns touches no layer, and raises any error."""
        from pivot_gis import Features, open_points, open_terrain

        try:
            if not self.layer:
                proxy = current_proxy() if self.public else None
                return lambda _: open_terrain(
                    self.public or self.file, self.z_unit, fill_voids=self.fill_voids, proxy=proxy
                )
            if (layer := project.mapLayer(self.layer)) is None or not layer.isValid():
                raise InputError("the terrain's layer is gone", "Choose another", place="--terrain")
            if not isinstance(layer, QgsVectorLayer):
                dem = dem_of(layer, self.z_unit, self.fill_voids)
                return lambda _: dem()
            name, crs, fields = layer.name(), crs_text(layer.crs(), layer.name()), layer.fields().names()
        except InputError as error:
            return partial(_raise, error.with_traceback(None))
        source = QgsVectorLayerFeatureSource(layer)  # a snapshot, which outlives the layer

        def survey(progress: Progress) -> Terrain:
            records = records_of(source.getFeatures(), fields, progress.cancelled or bool)
            return open_points(Features.from_wkb(name, crs, *records), self.z_unit, self.field or None)

        return survey


def _raise(error: InputError, _: Progress | None) -> Terrain:
    raise error


def crs_text(crs: Any, owner: str, of_layer: bool = True) -> str:
    """A CRS as its EPSG code or WKT."""
    if not crs.isValid():
        remedy = "Set one in the layer's properties" if of_layer else "Set one in the project's properties"
        raise InputError("there is no CRS", remedy, owner)
    code = str(crs.authid())
    return code if code.startswith("EPSG:") else str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def records_of(
    features: Iterable[Any], fields: Iterable[str], is_cancelled: Callable[[], bool]
) -> tuple[list[bytes | None], dict[str, Any]]:
    """The features' WKB, and a column for each of these fields."""
    geometries: list[bytes | None] = []
    columns: dict[str, Any] = {field: [] for field in fields}
    for feature in features:
        if is_cancelled():
            raise CancelledError
        geometries.append(plain_wkb(feature.geometry()))
        for field, values in columns.items():
            value = feature[field]
            values.append(value if isinstance(value, str) else float(value) if isinstance(value, int | float) else "")
    return geometries, columns


def dem_of(layer: Any, z_unit: str | None, fill_voids: bool) -> Callable[[], Terrain]:
    """A raster file's layer, with any CRS and nodata that are set on it."""
    provider, source = layer.dataProvider(), layer.source()
    # The file's own CRS may name the unit of its heights, so QGIS's is passed only where the user has set it.
    crs = None if layer.crs().isValid() and layer.crs() == provider.crs() else crs_text(layer.crs(), layer.name())
    nodata = [(entry.min(), entry.max()) for entry in provider.userNoDataValues(1)]

    def opened() -> Terrain:
        from pivot_gis import open_terrain

        return open_terrain(source, z_unit, crs, nodata=nodata, fill_voids=fill_voids)

    return opened


def backdrop_of(layers: Iterable[Any]) -> list[Callable[[], Any]]:
    """Call this on the thread that owns the layers. Each is read, or refused, when its function is called."""
    return [*map(_backdrop_layer, layers)]


def _backdrop_layer(layer: Any) -> Callable[[], Any]:
    from pivot_gis import Features, Image

    name, is_vector = layer.name(), isinstance(layer, QgsVectorLayer)
    try:
        if not is_vector and layer.providerType() != "gdal":
            raise InputError("this layer is not a raster file", "Export the part round the pivot as a GeoTIFF", name)
        crs = crs_text(layer.crs(), name)
    except InputError as error:
        return partial(_raise, error.with_traceback(None), None)
    if not is_vector:
        return partial(Image, layer.source(), crs)
    source, fields = QgsVectorLayerFeatureSource(layer), layer.fields().names()
    return lambda: Features.from_wkb(name, crs, *records_of(source.getFeatures(), fields, bool))


def plain_wkb(geometry: Any) -> bytes | None:
    """Without curves, M values or an unclosed ring, which shapely cannot read."""
    if geometry.isNull() or geometry.isEmpty():
        return None
    shape = geometry.constGet()
    wanted = QgsWkbTypes.dropM(QgsWkbTypes.linearType(shape.wkbType()))
    if wanted != shape.wkbType():
        geometry = next(iter(geometry.coerceToType(wanted)), geometry)
    if geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
        geometry = QgsGeometry(geometry)
        for part in geometry.parts():
            part.exteriorRing().close()
    return bytes(geometry.asWkb())
