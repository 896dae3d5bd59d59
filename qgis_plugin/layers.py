"""The layers that the jobs' files hold, by the names of the algorithms' outputs."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import Qgis, QgsProject, QgsProviderRegistry, QgsRasterLayer

from pivot_gis import Wording

from .host import say

MAP = (
    "CORNER_ARM",
    "PRESSURE_CONTOURS",
    "DEFICIT_ZONES",
    "DEFICIT",
    "PRESSURE",
    "DEPTH_CONTOURS",
    "DEPTH",
)  # top first
REGION = "pivot_gis/region"  # a property of a region's pivots: its folder and terrain, as JSON
_RASTERS = ("pressure", "deficit", "depth", "peak_rate", "runoff", "net_depth")


class Layer(NamedTuple):
    """A `file` in a job's folder, and for a GeoPackage one `table` of it."""

    label: str
    file: str
    table: str = ""
    visible: bool = True

    def uri(self, folder: Path) -> str:
        """What QGIS opens."""
        return f"{folder / self.file}|layername={self.table}" if self.table else str(folder / self.file)


def result_layers(wording: Wording) -> dict[str, Layer]:
    """All of them."""
    head, depth, rate = map(wording.unit, ("head", "depth", "rate"))
    return {
        "PRESSURE": Layer(f"{say('Pressure')} ({head})", "pressure.tif"),
        "DEFICIT": Layer(f"{say('Pressure deficit')} ({head})", "deficit.tif"),
        "DEPTH": Layer(f"{say('Applied depth')} ({depth})", "depth.tif", visible=False),
        "NET_DEPTH": Layer(f"{say('Net depth')} ({depth})", "net_depth.tif", visible=False),
        "PEAK_RATE": Layer(f"{say('Peak application rate')} ({rate})", "peak_rate.tif"),
        "RUNOFF": Layer(f"{say('Runoff risk')} ({depth})", "runoff.tif"),
        "PRESSURE_CONTOURS": Layer(say("Pressure contours"), "contours.gpkg", "pressure"),
        "DEPTH_CONTOURS": Layer(say("Depth contours"), "contours.gpkg", "depth", visible=False),
        "DEFICIT_ZONES": Layer(say("Deficit zones"), "contours.gpkg", "deficit_zones"),
        "CORNER_ARM": Layer(say("Corner arm"), "corner.gpkg", "corner_arm"),
        "SECTORS": Layer(say("Timer by sector"), "prescription.gpkg", "prescription", visible=False),
        "CHECKS": Layer(say("Checks"), "checks.gpkg", "checks"),
        "PIVOTS": Layer(say("Pivots by deficit"), "pivots.gpkg", "pivots"),
        "TOWERS": Layer(say("Towers"), "towers.gpkg", "towers"),
        "WHEEL_TRACKS": Layer(say("Wheel tracks"), "towers.gpkg", "wheel_tracks"),
        "EMITTERS": Layer(say("Emitters"), "emitters.gpkg", "emitters"),
    }


def file_of(layer: Any) -> Path | None:
    """The file that a layer shows, if it shows one."""
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path).resolve() if path else None


def is_result(layer: Any) -> bool:
    """Whether a job made it: its style says so, or else its band."""
    band = layer.bandName(1).rpartition(": ")[2] if isinstance(layer, QgsRasterLayer) and layer.isValid() else ""
    return bool(layer.customProperty("pivot_gis/result")) or band in _RASTERS


def is_region(layer: Any) -> bool:
    """Whether these features are a region's rows."""
    return is_result(layer) and {"status", "folder"} <= set(layer.fields().names())


def project_dems() -> list[Any]:
    """The project's rasters that could hold heights: files of one band, which are neither pictures nor results."""
    return [
        layer
        for layer in QgsProject.instance().mapLayers().values()
        if isinstance(layer, QgsRasterLayer)
        and layer.isValid()
        and (layer.providerType(), layer.bandCount()) == ("gdal", 1)
        and layer.dataProvider().dataType(1) != Qgis.DataType.Byte
        and not is_result(layer)
    ]
