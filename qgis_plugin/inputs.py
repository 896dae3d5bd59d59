"""One run's parameters, as plain data for the core."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from pivot_gis import SYSTEMS, InputError, Message, TableOptions, Wording

from .host import language
from .labels import field_names
from .layers import file_of
from .parameters import HEIGHT_UNITS, PUBLIC_TERRAIN
from .sources import TerrainChoice, crs_text as crs_text, dem_of, records_of

if TYPE_CHECKING:
    from pivot_gis import Features, Inventory, Terrain

_OWN_TERRAIN = ("DEM", "SURVEY", "PROFILES")


def temporary_folder() -> Path:
    """A new place that QGIS clears when it closes."""
    return Path(QgsProcessingUtils.tempFolder()) / f"pivot_gis_{uuid.uuid4().hex[:8]}"


class Inputs:
    """Layers are read here, on QGIS's thread. What needs pyproj comes back as a function for the job to call."""

    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.wording = Wording(language(), SYSTEMS[self.choice("UNITS")], field_names(algorithm, self.given))

    def given(self, name: str) -> bool:
        """Whether an optional parameter has a value."""
        value = self.parameters.get(name)
        if name == "PUBLIC":  # a list always has one
            return bool(self.public_terrain())
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # batch mode wraps even an empty cell
            value = self.named_output(name)
        return value is not None and str(value) not in ("", "NULL")

    def named_output(self, name: str) -> str:
        """What the user wrote for an output. Unlike Processing's own readers, it makes no file or temporary name."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value or "")

    def loading_project(self, name: str) -> Any:
        """The project that an output is to be loaded into, if any."""
        return getattr(self.parameters.get(name), "destinationProject", None)

    def files(self) -> tuple[str, ...]:
        """The files behind the inputs, layers too."""
        found = []
        for field in self.algorithm.parameterDefinitions():
            if not self.given(name := field.name()):
                continue
            if field.type() == "file":
                found.append(str(self.file(name)))
            elif field.type() == "multilayer":
                found += [str(file_of(layer) or "") for layer in self.layers(name)]
            elif field.type() in ("source", "raster"):
                read = (
                    self.algorithm.parameterAsRasterLayer
                    if field.type() == "raster"
                    else self.algorithm.parameterAsVectorLayer
                )
                if (layer := read(self.parameters, name, self.context)) is not None:
                    found.append(
                        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
                    )
        return tuple(filter(None, found))

    def one_of(self, *names: str, optional: bool = False) -> None:
        """Refuse several of these fields, or none."""
        given = [name for name in names if self.given(name)]
        if len(given) > 1 or not (given or optional):
            *first, last = (self.wording.names(name.lower(), "") for name in given or names)
            cause = (
                Message("{one} and {other} are both given", one=tuple(first), other=last)
                if given
                else Message("{one} or {other} is missing", one=tuple(first), other=last)
            )
            raise InputError(cause, "Give exactly one of them")

    def text(self, name: str) -> str:
        """Text, empty if not given."""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context)).strip()

    def file(self, name: str) -> Path:
        """An input file."""
        return Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def optional_file(self, name: str) -> Path | None:
        """An input file, if given."""
        return self.file(name) if self.given(name) else None

    def file_key(self, name: str) -> str | None:
        """An input file as the value of a machine file's key, if given."""
        return str(self.file(name).resolve()) if self.given(name) else None

    def number(self, name: str) -> float:
        """A number that has a default."""
        return float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))

    def optional_number(self, name: str) -> float | None:
        """A number, if given."""
        return self.number(name) if self.given(name) else None

    def choice(self, name: str) -> int:
        """The position of the chosen option."""
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def switch(self, name: str) -> bool:
        """Whether a box is ticked."""
        return bool(self.algorithm.parameterAsBool(self.parameters, name, self.context))

    def layers(self, name: str) -> list[Any]:
        """The layers of a list."""
        return (
            list(self.algorithm.parameterAsLayerList(self.parameters, name, self.context)) if self.given(name) else []
        )

    def point(self, name: str) -> tuple[float, float, str] | None:
        """x, y and CRS of a clicked point, if given."""
        if not self.given(name):
            return None
        point = self.algorithm.parameterAsPoint(self.parameters, name, self.context)
        crs = self.algorithm.parameterAsPointCrs(self.parameters, name, self.context)
        return point.x(), point.y(), crs_text(crs, self.algorithm.parameterDefinition(name).description(), False)

    def paper(self) -> str | None:
        """The paper of a PDF, if one was chosen."""
        return (None, "a4", "letter")[self.choice("PAPER")]

    def folder(self) -> Path:
        """The output folder."""
        if not self.given("OUTPUT"):
            return temporary_folder()
        return Path(self.algorithm.parameterAsFileOutput(self.parameters, "OUTPUT", self.context))

    def table_options(self) -> TableOptions:
        """The sheet, columns and decimal mark of the algorithm's table."""
        pairs = [pair for pair in self.text("COLUMNS").split(";") if pair.strip()]
        return TableOptions.parse(pairs, self.text("SHEET") or None, (None, ",", ".")[self.choice("DECIMAL")])

    def sheet_options(self) -> dict[str, Any]:
        """The arguments for a crew's sheet."""
        return {
            "dem_error": self.text("DEM_ERROR"),
            "paper": self.paper(),
        }

    def records(self, name: str, fields: list[str] | None = None) -> tuple[Any, list[bytes | None], dict[str, Any]]:
        """A source, with the WKB and the attributes of the features that its selection and filter leave."""
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise InputError("the layer cannot be read", "Check that it opens in QGIS", self.text(name))
        fields = source.fields().names() if fields is None else fields
        if unknown := [field for field in fields if source.fields().lookupField(field) < 0]:
            raise InputError(
                Message("there is no field '{name}'", name=unknown[0]), "Choose one of the layer's", source.sourceName()
            )
        features = source.getFeatures(
            QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        )
        return source, *records_of(features, fields, self.feedback.isCanceled)

    def features(self, name: str, fields: list[str] | None = None) -> Callable[[], Features]:
        """A vector layer, in the CRS that is set on it."""
        from pivot_gis import Features

        source, geometries, columns = self.records(name, fields)
        if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
            raise InputError(
                "the layer is a table with no shapes", "Load it again with its X and Y fields", source.sourceName()
            )
        label, crs = source.sourceName(), crs_text(source.sourceCrs(), source.sourceName())
        return lambda: Features.from_wkb(label, crs, geometries, columns)

    def inventory(self, name: str, options: TableOptions | None = None) -> Callable[[], Inventory]:
        """A layer of pivots. Its machine files are named from its own folder."""
        from pivot_gis import inventory_of

        features, layer = (
            self.features(name),
            self.algorithm.parameterAsVectorLayer(self.parameters, name, self.context),
        )
        home = Path(layer.source().partition("|")[0]).parent if layer and layer.providerType() == "ogr" else Path.cwd()
        return lambda: inventory_of(features(), home, options)

    def public_terrain(self) -> str | None:
        """The public source that is asked for, in the list or by the algorithm's default."""
        if self.algorithm.parameterDefinition("PUBLIC") is None:
            return None
        is_implied = self.algorithm.public_by_default and not any(map(self.given, _OWN_TERRAIN))
        return PUBLIC_TERRAIN[self.choice("PUBLIC") or is_implied]

    def optional_terrain(self) -> Callable[[], Terrain | None]:
        """The terrain, if any is given."""
        return self.terrain() if any(map(self.given, (*_OWN_TERRAIN, "PUBLIC"))) else lambda: None

    def terrain_choice(self) -> TerrainChoice:
        """The terrain for the workbench to take up: the project's layer, or else its file."""
        options = self.text("HEIGHT_FIELD"), HEIGHT_UNITS[self.choice("Z_UNIT")], self.switch("FILL_VOIDS")
        if self.given("PUBLIC") or self.given("PROFILES"):
            return TerrainChoice("", self.public_terrain() or "", self.file_key("PROFILES") or "", *options)
        name = "DEM" if self.given("DEM") else "SURVEY"
        read = self.algorithm.parameterAsRasterLayer if name == "DEM" else self.algorithm.parameterAsVectorLayer
        layer, project = read(self.parameters, name, self.context), self.context.project()
        if layer is not None and project and project.mapLayer(layer.id()):
            return TerrainChoice(layer.id(), "", "", *options)
        return TerrainChoice("", "", str((layer and file_of(layer)) or ""), *options)

    def terrain(self) -> Callable[[], Terrain]:
        """The DEM, survey, profiles or public source."""
        from pivot_gis import open_points, open_terrain

        self.one_of(*_OWN_TERRAIN, "PUBLIC")
        z_unit = HEIGHT_UNITS[self.choice("Z_UNIT")]
        if path := self.public_terrain() or self.optional_file("PROFILES"):
            return partial(open_terrain, path, z_unit, fill_voids=self.switch("FILL_VOIDS"), proxy=self.algorithm.proxy)
        if self.given("SURVEY"):
            field = self.text("HEIGHT_FIELD")
            features = self.features("SURVEY")  # all fields, since another may tell of the fix or the CAD layer
            return lambda: open_points(features(), z_unit, field or None)
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, "DEM", self.context)
        if layer is None or layer.providerType() != "gdal":
            raise InputError(
                "this layer is not a raster file", "Export it as a GeoTIFF of raw heights", self.text("DEM")
            )
        return dem_of(layer, z_unit, self.switch("FILL_VOIDS"))
