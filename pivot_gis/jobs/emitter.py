"""Evaluating an emitter from bench readings or a radial catch test."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..analysis.emitter import FlowTest, RadialTest, fit_flows, measure_throws
from ..errors import PathLike
from ..inputs.bench import nozzle_bore, read_bench
from ..model.observations import RadialReadings
from ..outputs import emitter as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source, as_source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class EmitterTest(Result[FlowTest | RadialTest]):
    """An emitter's flow law and variation, or its throw."""

    _outputs = outputs

    @cached_property
    def patterns(self) -> dict[str, DataFrame]:
        """For a radial test, each wind class's profile, as in `pattern.csv`."""
        throws = self.numbers.throws if isinstance(self.numbers, RadialTest) else {}
        return {wind: self._table(outputs.pattern_rows(throw)) for wind, throw in throws.items()}


def evaluate_emitter(
    path: Source,
    out: PathLike | None = None,
    *,
    diameter: str | None = None,
    options: TableOptions | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> EmitterTest:
    """The flow law and its variation, or the wetted radius by wind class, whichever the file or DataFrame holds.

    The nozzle's `diameter`, such as "0.9 mm", gives the discharge coefficient.
    """
    with speaking(wording, units, language, progress) as wording:
        source = as_source(path, "readings")
        readings = read_bench(source, options)
        inputs = EmitterTest._make_way(out, overwrite, source)
        test = (
            measure_throws(source, readings)
            if isinstance(readings, RadialReadings)
            else fit_flows(source, readings, nozzle_bore(diameter, readings))
        )
        return EmitterTest(test, wording, inputs)._written(out, overwrite, progress)
