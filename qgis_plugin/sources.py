"""QGIS's layers as plain data for the core. What needs pyproj comes back as a function, for a job's thread to call."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsWkbTypes

from pivot_gis import CancelledError, InputError

if TYPE_CHECKING:
    from pivot_gis import Terrain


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
