"""Short ways to declare Processing parameters, and the groups that several algorithms share."""

from __future__ import annotations

import threading
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .host import say
from .layers import project_dems

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
TABLES = QgsProcessing.SourceType.TypeVector
TABLE_FILES = "CSV, Excel (*.csv *.txt *.tsv *.xlsx);;* (*.*)"
CHART_FILES = "CSV, Excel, PDF (*.csv *.txt *.tsv *.xlsx *.pdf);;* (*.*)"
HEIGHT_UNITS = (None, "m", "ft", "us-ft", "cm", "dm")
PUBLIC_TERRAIN = (None, "public", "public:3dep", "public:anadem", "public:copernicus", "public:glo90")


def advanced(*parameters: Any) -> list[Any]:
    """The parameters, moved under "Advanced"."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(parameters)


def number(
    name: str, label: str, default: float | None, low: float, high: float, whole: bool = False, decimals: int = 2
) -> Any:
    """A number, which is optional if it has no default."""
    kinds = QgsProcessingParameterNumber.Type
    parameter = QgsProcessingParameterNumber(
        name, label, kinds.Integer if whole else kinds.Double, default, default is None, low, high
    )
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return parameter


def text(name: str, label: str, default: str | None = None, optional: bool | None = None) -> Any:
    """Text, such as a quantity with its unit. Unless `optional` says otherwise, one with a default must stay filled."""
    return QgsProcessingParameterString(
        name, label, default, optional=default is None if optional is None else optional
    )


def choice(name: str, label: str, options: list[str]) -> Any:
    """One of a list, by default the first."""
    return QgsProcessingParameterEnum(name, label, options, defaultValue=0)


def switch(name: str, label: str) -> Any:
    """A box that starts unticked."""
    return QgsProcessingParameterBoolean(name, label, False)


def toml_file(name: str, label: str, optional: bool = False) -> Any:
    """A machine file or specification."""
    return QgsProcessingParameterFile(name, label, fileFilter="TOML (*.toml);;* (*.*)", optional=optional)


def table_file(name: str, label: str, optional: bool = False) -> Any:
    """A table that the core reads itself, since it copes with more forms of CSV than a layer does."""
    return QgsProcessingParameterFile(name, label, fileFilter=TABLE_FILES, optional=optional)


def chart_file(name: str, label: str, optional: bool = False) -> Any:
    """A sprinkler chart, in any form that a dealer hands over."""
    return QgsProcessingParameterFile(name, label, fileFilter=CHART_FILES, optional=optional)


def any_layers(name: str, label: str) -> Any:
    """Vector and raster layers, or none."""
    return QgsProcessingParameterMultipleLayers(name, label, QgsProcessing.SourceType.TypeMapLayer, optional=True)


def machine() -> Any:
    """The machine file."""
    return toml_file("MACHINE", say("Machine file"))


def step(default: float = 1.0) -> Any:
    """The angle between solved positions."""
    return number("STEP", say("Step (degrees)"), default, 0.05, 90)


def cell(default: float) -> Any:
    """The size of the rasters' cells."""
    return number("CELL", say("Cell size (m)"), default, 0.05, 200)


def units() -> Any:
    """Metric or US results."""
    return choice("UNITS", say("Units of the results"), [say("Metric (m, m³/h, mm)"), say("US (psi, gpm, in)")])


def overwrite() -> Any:
    """Whether files that are in the way may go."""
    return advanced(switch("OVERWRITE", say("Replace files (edited ones, and those of other origin)")))[0]


def table_options() -> list[Any]:
    """What a table does not say about itself."""
    return advanced(
        text("SHEET", say("Worksheet")),
        text("COLUMNS", say("Columns, like distance=Dist:m; flow=C")),
        choice("DECIMAL", say("Decimal mark"), [say("From the data"), say("Comma"), say("Point")]),
    )


def sheet_options() -> list[Any]:
    """The terrain's error and the paper of a crew's sheet."""
    return [dem_error(), paper()]


def dem_error() -> Any:
    """How far the terrain may be off."""
    return text("DEM_ERROR", say("Vertical error of the terrain, like 0.5 m"))


def paper() -> Any:
    """The paper of a PDF."""
    return choice("PAPER", say("Paper"), [say("By the units"), "A4", "Letter"])


def public_names() -> list[str]:
    """The public sources, as `PUBLIC_TERRAIN` lists them after its first."""
    return [say("The best for the place"), "USGS 3DEP", "ANADEM", "Copernicus", "Copernicus GLO-90"]


def terrain(public_by_default: bool = False, optional: bool = False) -> list[Any]:
    """A DEM layer, a survey layer, a download or a file. A dialog starts with the project's only DEM.

    Pass `optional` for a job that usually runs without terrain, such as a can test: its dialog starts with no DEM.
    """
    dem = QgsProcessingParameterRasterLayer("DEM", say("DEM"), optional=True)
    if not optional and threading.current_thread() is threading.main_thread() and len(dems := project_dems()) == 1:
        dem.setGuiDefaultValueOverride(dems[0].id())
    first = say("The best for the place, unless other terrain is given") if public_by_default else say("No")
    return [
        dem,
        choice("PUBLIC", say("Public terrain, downloaded in place of a DEM"), [first, *public_names()]),
        QgsProcessingParameterFeatureSource(
            "SURVEY", say("Survey points, in place of a DEM"), [POINTS, LINES], optional=True
        ),
        QgsProcessingParameterField(
            "HEIGHT_FIELD", say("Height field (else Z)"), parentLayerParameterName="SURVEY", optional=True
        ),
        choice("Z_UNIT", say("Unit of heights"), [say("From the data"), *map(str, HEIGHT_UNITS[1:])]),
        *advanced(
            QgsProcessingParameterFile(
                "PROFILES", say("A terrain file, in place of a DEM: profiles, a survey or a download"), optional=True
            ),
            switch("FILL_VOIDS", say("Fill small voids in the DEM")),
        ),
    ]


def raster_output(name: str, label: str, by_default: bool = True) -> Any:
    """A raster to load or to save."""
    return QgsProcessingParameterRasterDestination(name, label, optional=True, createByDefault=by_default)


def vector_output(name: str, label: str, kind: Any, by_default: bool = True) -> Any:
    """A vector layer to load or to save."""
    return QgsProcessingParameterFeatureSink(name, label, kind, optional=True, createByDefault=by_default)


def folder_output() -> Any:
    """The folder that gets every file that the command would write."""
    return QgsProcessingParameterFolderDestination(
        "OUTPUT", say("Folder for all files"), optional=True, createByDefault=True
    )
