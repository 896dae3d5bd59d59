"""What every algorithm shares."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputHtml,
    QgsProcessingOutputString,
)
from qgis.PyQt.QtCore import QUrl

from pivot_gis import CancelledError, PivotGisError

from ..batch_mode import is_batch_row, list_report
from ..host import icon, icon_path, manual_page, say
from ..inputs import Inputs
from ..libraries import advice_on
from ..parameters import overwrite, units
from ..proxy import current_proxy
from ..refresh import REFRESHER
from ..results import Results


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives `displayName`, `shortHelpString`, `fields` and `process`. Its id is its name in lower case.

    It also names its `group_id`, and the `page` of the manual that describes it, with any section after a "#".
    """

    group_id: str
    page: str
    public_by_default = False  # whether giving no terrain asks for a download
    proxy: Any = None
    unlisted_report: tuple[str, str] | None = None  # the title and path of a batch row's report

    def fields(self) -> list[Any]:
        """The parameters, and any outputs that are not parameters too."""
        raise NotImplementedError

    def process(self, inputs: Inputs, results: Results) -> None:
        """Call the job, and fill in the results."""
        raise NotImplementedError

    def name(self) -> str:
        """The id, which is never translated."""
        return type(self).__name__.lower()

    def icon(self) -> Any:
        """The icon of the algorithm's group."""
        return icon(self.group_id)

    def svgIconPath(self) -> str:
        """The file of the group's icon, which the modeler draws."""
        return icon_path(self.group_id)

    def groupId(self) -> str:
        """The id of the algorithm's group, which is never translated."""
        return self.group_id

    def group(self) -> str:
        """The name of the algorithm's group in the toolbox and the menu."""
        return {
            "maps": say("Maps"),
            "machines": say("Machines and pumps"),
            "field": say("Field work"),
            "terrain": say("Terrain"),
            "drip": say("Drip irrigation"),
        }[self.group_id]

    def helpUrl(self) -> str:
        """What the dialog's Help button opens."""
        name, _, section = self.page.partition("#")
        address = QUrl.fromLocalFile(str(manual_page(name)))
        address.setFragment(section or None)
        return bytes(address.toEncoded()).decode()

    def createInstance(self) -> Algorithm:
        """A fresh copy for each run."""
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        """Declare everything."""
        fields = self.fields()
        has_files = any(
            field.name() in ("OUTPUT", "MACHINE") and field.isDestination()
            for field in fields
            if not isinstance(field, QgsProcessingOutputDefinition)
        )
        for field in [
            *fields,
            units(),
            *([overwrite()] if has_files else []),
            QgsProcessingOutputString("VERDICT", say("Verdict")),
            QgsProcessingOutputHtml("REPORT", f"{say('Report')}: {self.displayName()}"),
        ]:
            declare = self.addOutput if isinstance(field, QgsProcessingOutputDefinition) else self.addParameter
            if not declare(field):
                raise QgsProcessingException(f"{field.name()} is declared twice")

    def temporary_outputs(self) -> dict[str, str]:
        """Parameters that make each default output a temporary one, as the dialog would."""
        return {
            p.name(): QgsProcessing.TEMPORARY_OUTPUT
            for p in self.destinationParameterDefinitions()
            if p.createByDefault()
        }

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """This runs on the main thread, and on the run's own copy of the algorithm."""
        inputs = Inputs(self, parameters, context, feedback)
        with _in_words(inputs):
            self.proxy = current_proxy() if inputs.public_terrain() else None
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """Run the job, and return its outputs; or none, if it was cancelled."""
        inputs = Inputs(self, parameters, context, feedback)
        with _in_words(inputs):
            results = Results(inputs)
            try:
                self.process(inputs, results)
            except CancelledError as error:
                if error.args:
                    feedback.pushWarning(inputs.wording(error))
                context.setLayersToLoadOnCompletion({})
                return {}
            finally:  # a region that is cancelled has replaced some of its files
                title = results.presentation.subject or self.displayName()
                REFRESHER.written.emit(results.places(), title, results.shown)
        if is_batch_row(feedback):
            self.unlisted_report = f"{say('Report')}: {title}", results.values.pop("REPORT")
        return results.values

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        """List a batch row's report, back on the main thread. Returning nothing leaves the outputs as they are."""
        if self.unlisted_report:
            list_report(self.icon(), *self.unlisted_report)
        return {}


@contextlib.contextmanager
def _in_words(inputs: Inputs) -> Iterator[None]:
    """A block whose errors reach the user as plain messages, if they are the core's own or a library is missing."""
    try:
        yield
    except Exception as error:
        if not (message := inputs.wording(error) if isinstance(error, PivotGisError) else advice_on(error)):
            raise
        raise QgsProcessingException(message) from None
