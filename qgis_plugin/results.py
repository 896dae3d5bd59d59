"""Handing a job's files and words back to Processing."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeatureSink, QgsProcessingContext, QgsVectorLayer

from pivot_gis import InputError, OutputError, Progress

from .host import say
from .inputs import Inputs
from .presentation import Presentation, Style
from .worker import GRACE, run_job

if TYPE_CHECKING:
    from pivot_gis import Outcome, Overwrite


class Results:
    """Collects the `values` that an algorithm returns. Layers are stacked in the order added, top first."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.values: dict[str, Any] = {}
        self.presentation = Presentation(inputs.context, inputs.algorithm.displayName())
        self.folder = inputs.folder()
        if inputs.algorithm.parameterDefinition("OUTPUT"):
            self.values["OUTPUT"] = str(self.folder)

    def run(self, job: Callable[..., Outcome], *arguments: Any, grace: float = GRACE, **settings: Any) -> Outcome:
        """Run one of the core's jobs into the folder, and put its sentences, assumptions and warnings in the log.

        Once cancelled, it gets `grace` seconds to end.
        """
        from pivot_gis import Outcome

        feedback, wording = self.inputs.feedback, self.inputs.wording
        settings["overwrite"] = self._overwrite()

        def plain(progress: Progress) -> Outcome:
            """A result makes its parts on request, and with pyproj, so they are asked for on the job's thread."""
            result = job(*arguments, out=self.folder, wording=wording, progress=progress, **settings)
            return Outcome(result.lines, {**result.record, "warnings": result.warnings}, result.levels)

        outcome = run_job(plain, feedback, grace, wording)
        for line in outcome.lines:
            (feedback.pushConsoleInfo if "\n" in line else feedback.pushInfo)(
                line
            )  # a table needs its fixed-width font
        for note in outcome.assumptions:
            feedback.pushInfo(say("Assumed: {note}", note=note))
        for credit in outcome.credits:
            feedback.pushInfo(say("Terrain credit: {credit}", credit=credit))
        for note in outcome.warnings:
            feedback.pushWarning(say("Warning: {note}", note=note))
        self.presentation.subject = outcome.record.get("name", "")
        self.values["VERDICT"] = outcome.lines[0]
        return outcome

    def _overwrite(self) -> Overwrite:
        """A path that the user named for one output is theirs to replace, unless it is an input."""
        from pivot_gis import Overwrite

        inputs, algorithm = self.inputs, self.inputs.algorithm
        named = (inputs.named_output(field.name()) for field in algorithm.destinationParameterDefinitions())
        is_asked = algorithm.parameterDefinition("OVERWRITE") is not None and inputs.switch("OVERWRITE")
        return Overwrite(is_asked, tuple(filter(None, named)), inputs.files())

    def raster_paths(self, *names: str) -> dict[str, str]:
        """Where the user wants each raster, by the core's name for its file. Ask once: a temporary path changes."""
        inputs, paths = self.inputs, {}
        for name in filter(inputs.given, names):
            path = inputs.algorithm.parameterAsOutputLayer(inputs.parameters, name, inputs.context)
            if Path(path).suffix.lower() not in (".tif", ".tiff"):
                raise InputError("rasters are written as GeoTIFF", "End the name with .tif", path)
            self.values[name] = paths[f"{name.lower()}.tif"] = path
        return paths

    def raster(self, name: str, label: str, style: Style, visible: bool = True) -> None:
        """Return a raster of the job, named and styled if it is to be loaded."""
        path = self.values.setdefault(name, str(self.folder / f"{name.lower()}.tif"))
        self.presentation.add(path, label, style, visible)

    def withdraw(self, name: str, reason: str) -> None:
        """Take back a raster that the job had no data for, so that Processing does not try to load it."""
        context, path = self.inputs.context, self.values.pop(name)
        context.setLayersToLoadOnCompletion(
            {key: value for key, value in context.layersToLoadOnCompletion().items() if key != path}
        )
        self.inputs.feedback.pushWarning(reason)

    def vector(self, name: str, file: str, layer: str, label: str, style: Style, visible: bool = True) -> None:
        """Copy a layer of the job's GeoPackage to wherever the user wants it."""
        inputs, uri = self.inputs, f"{self.folder / file}|layername={layer}"
        self.values[name] = uri
        if not inputs.given(name):
            return
        if Path(inputs.named_output(name)).resolve() == (self.folder / file).resolve():  # a copy would destroy it
            if project := getattr(inputs.parameters[name], "destinationProject", None):
                inputs.context.addLayerToLoadOnCompletion(uri, QgsProcessingContext.LayerDetails(label, project, name))
                self.presentation.add(uri, label, style, visible)
            return
        source = QgsVectorLayer(uri, layer, "ogr")
        sink, self.values[name] = inputs.algorithm.parameterAsSink(
            inputs.parameters, name, inputs.context, source.fields(), source.wkbType(), source.crs()
        )
        if sink is None or not all(
            sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert) for feature in source.getFeatures()
        ):
            raise OutputError(
                "the layer cannot be written", "Close it in QGIS, or choose another file", self.values[name]
            )
        self.presentation.add(self.values[name], label, style, visible)

    def places(self) -> list[str]:
        """The folder and the single files that the run may have written."""
        outputs = (self.values.get(p.name()) for p in self.inputs.algorithm.destinationParameterDefinitions())
        return [str(self.folder), *filter(None, outputs)]

    def files(self, **files: str) -> None:
        """Return files of the job's folder under these output names."""
        self.values.update({name: str(self.folder / file) for name, file in files.items()})
