"""What every algorithm shares."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputHtml,
    QgsProcessingOutputString,
)

from pivot_gis import CancelledError, PivotGisError

from ..host import advice_on, icon, missing_libraries, say
from ..inputs import Inputs
from ..parameters import overwrite, units
from ..proxy import current_proxy
from ..refresh import REFRESHER
from ..results import Results


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives `displayName`, `shortHelpString`, `fields` and `process`. Its id is its name in lower case."""

    public_by_default = False  # whether giving no terrain asks for a download
    proxy: Any = None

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
        """The plugin's icon."""
        return icon()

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
        self.proxy = current_proxy() if Inputs(self, parameters, context, feedback).public_terrain() else None
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """Run, and turn the core's errors into plain messages."""
        inputs = Inputs(self, parameters, context, feedback)
        try:
            if not (message := missing_libraries()):
                results = Results(inputs)
                try:
                    self.process(inputs, results)
                finally:  # a region that is cancelled has replaced some of its files
                    REFRESHER.written.emit(
                        results.places(), results.presentation.subject or self.displayName(), results.shown
                    )
                return results.values
        except CancelledError as error:
            if error.args:
                feedback.pushWarning(inputs.wording(error))
            context.setLayersToLoadOnCompletion({})
            return {}
        except PivotGisError as error:
            message = inputs.wording(error)
        except ImportError as error:
            message = f"{advice_on(error)} ({error})"
        raise QgsProcessingException(message)
