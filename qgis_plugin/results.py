"""Handing a job's files and words back to Processing."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeatureSink, QgsProcessing, QgsProcessingContext, QgsVectorLayer

from pivot_gis import InputError, OutputError, Progress

from .host import say
from .inputs import Inputs
from .layers import Layer, result_layers
from .presentation import Presentation, Style, stored_with
from .worker import GRACE, run_job

if TYPE_CHECKING:
    from pivot_gis import Outcome, Overwrite


class Results:
    """Collects the `values` that an algorithm returns. Layers are stacked in the order added, top first."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.values: dict[str, Any] = {}
        self.shown: dict[str, str] = {}  # the label of each layer that the run wrote, by its source
        self.presentation = Presentation(inputs.context, inputs.algorithm.displayName())
        self.folder = inputs.folder()
        if inputs.algorithm.parameterDefinition("OUTPUT"):
            self.values["OUTPUT"] = str(self.folder)

    def run(
        self,
        job: Callable[..., Outcome],
        *arguments: Any,
        grace: float = GRACE,
        out: str | None = None,
        **settings: Any,
    ) -> Outcome:
        """Run one of the core's jobs into the folder or `out`, with its report, and put its sentences and notes in the log.

        Once cancelled, it gets `grace` seconds to end.
        """
        from pivot_gis import Outcome, Result

        feedback, wording, title = self.inputs.feedback, self.inputs.wording, self.presentation.fallback
        settings["overwrite"] = self._overwrite()

        def plain(progress: Progress) -> tuple[Outcome, Path]:
            """A result makes its parts on request, and with pyproj, so they are asked for on the job's thread."""
            result = job(*arguments, out=out or self.folder, wording=wording, progress=progress, **settings)
            if isinstance(result, Result):
                report = result.write_report(out or self.folder)
            else:
                self.folder.mkdir(parents=True)
                (report := self.folder / "report.html").write_text(result.page(title, wording), encoding="utf-8")
            return Outcome(result.lines, {**result.record, "warnings": result.warnings}, result.levels), report

        outcome, report = run_job(plain, feedback, grace, wording)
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
        self.presentation.subject = outcome.title
        self.values.update(VERDICT=outcome.lines[0], REPORT=str(report))
        return outcome

    def _overwrite(self) -> Overwrite:
        """A path that the user named for one output is theirs to replace, unless it is an input."""
        from pivot_gis import Overwrite

        inputs, algorithm = self.inputs, self.inputs.algorithm
        named = (inputs.named_output(field.name()) for field in algorithm.destinationParameterDefinitions())
        is_asked = algorithm.parameterDefinition("OVERWRITE") is not None and inputs.switch("OVERWRITE")
        return Overwrite(is_asked, tuple(filter(None, named)), inputs.files())

    def _takes_folders_file(self, name: str) -> bool:
        """A layer that is to be loaded, and has no path of its own, is the folder's file: a copy would not last.

        An empty cell of the batch dialog stands for what the single dialog would start with.
        """
        inputs = self.inputs
        if not inputs.loading_project(name):
            return False
        named = inputs.named_output(name)
        return bool(
            named == QgsProcessing.TEMPORARY_OUTPUT
            if named
            else inputs.algorithm.parameterDefinition(name).createByDefault()
        )

    def raster_paths(self, *names: str) -> dict[str, str]:
        """Where the user wants a copy of each raster, by the core's name for it. Ask once: a temporary path changes."""
        inputs, paths = self.inputs, {}
        for name in (name for name in names if inputs.given(name) and not self._takes_folders_file(name)):
            path = inputs.algorithm.parameterAsOutputLayer(inputs.parameters, name, inputs.context)
            if Path(path).suffix.lower() not in (".tif", ".tiff"):
                raise InputError("rasters are written as GeoTIFF", "End the name with .tif", path)
            self.values[name] = paths[f"{name.lower()}.tif"] = path
        return paths

    def layers(self, *names: str, properties: dict[str, str] | None = None) -> None:
        """Return layers of the job, each named, styled and given any `properties` if it is to be loaded."""
        known = result_layers(self.inputs.wording)
        for name in names:
            label, file, table, visible = known[name]
            if (self.folder / file).exists():  # not every machine has a corner arm
                self.vector(name, file, table, label, stored_with(known[name].uri(self.folder), properties), visible)

    def raster(self, name: str, label: str, style: Style, visible: bool = True) -> None:
        """Return a raster of the job, in any style."""
        self.vector(name, f"{name.lower()}.tif", "", label, style, visible)

    def vector(self, name: str, file: str, layer: str, label: str, style: Style, visible: bool = True) -> None:
        """The same for a `layer` of a GeoPackage, which is copied to wherever the user wants it; or for a whole `file`."""
        inputs, uri = self.inputs, Layer(label, file, layer).uri(self.folder)
        is_same = Path(inputs.named_output(name)).resolve() == (self.folder / file).resolve()
        if self._takes_folders_file(name) or (layer and is_same):  # a copy onto itself would destroy it
            if project := inputs.loading_project(name):
                inputs.context.addLayerToLoadOnCompletion(uri, QgsProcessingContext.LayerDetails(label, project, name))
        elif layer and inputs.given(name):
            self._copy(name, uri)
        self.shown[self.values.setdefault(name, uri)] = self.shown[uri] = label
        self.presentation.add(self.values[name], label, style, visible)

    def withdraw(self, name: str, reason: str) -> None:
        """Take back a raster that the job had no data for, so that Processing does not try to load it."""
        context, path = self.inputs.context, self.values.pop(name, None)
        context.setLayersToLoadOnCompletion(
            {key: value for key, value in context.layersToLoadOnCompletion().items() if key != path}
        )
        self.inputs.feedback.pushWarning(reason)

    def _copy(self, name: str, uri: str) -> None:
        inputs, source = self.inputs, QgsVectorLayer(uri, name, "ogr")
        sink, self.values[name] = inputs.algorithm.parameterAsSink(
            inputs.parameters, name, inputs.context, source.fields(), source.wkbType(), source.crs()
        )
        if sink is None or not all(
            sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert) for feature in source.getFeatures()
        ):
            raise OutputError(
                "the layer cannot be written", "Close it in QGIS, or choose another file", self.values[name]
            )

    def places(self) -> list[str]:
        """The folder and the single files that the run may have written."""
        outputs = (self.values.get(p.name()) for p in self.inputs.algorithm.destinationParameterDefinitions())
        return [str(self.folder), *filter(None, outputs)]

    def files(self, **files: str) -> None:
        """Return files of the job's folder under these output names."""
        self.values.update({name: str(self.folder / file) for name, file in files.items()})
