"""Evaluating a catch-can test, alone or against the model."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..analysis.cans import Catch, Comparison, examine_cans
from ..errors import PathLike
from ..inputs.cans import read_cans
from ..inputs.machine import MachineLike, read_machine
from ..inputs.terrain.opening import TerrainLike, optional_terrain
from ..outputs import cans as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source, as_source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class CanTest(Result[Catch]):
    """The mean depth, CU, DU and rating of each line of cans, and of all."""

    _outputs = outputs

    @cached_property
    def cans(self) -> DataFrame:
        """A row for each can, as in `cans_profile.csv`."""
        return self._table(outputs.can_rows(self.numbers))


def evaluate_cans(
    path: Source,
    out: PathLike | None = None,
    *,
    can_diameter: str | None = None,
    line: str | None = None,
    sheets: str | Sequence[str] = (),
    evaporation: str | None = None,
    skip_inner: float = 0.0,
    machine: MachineLike | None = None,
    terrain: TerrainLike | None = None,
    azimuth: float | None = None,
    comparison: Comparison | None = None,
    options: TableOptions | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> CanTest:
    """Score the cans of a file or DataFrame, or those of one `line`. Volumes need a `can_diameter`, such as "80 mm".

    A workbook gives a test for each of the `sheets` named, or for all that hold one. `evaporation` is what a control can
    lost, such as "0.3 mm" or "2 mL". `skip_inner` leaves out the cans within that percentage of the farthest one's distance. With a `machine`, its
    `terrain` and the cans' `azimuth`, or a `comparison` that holds all three, they are set against the model.
    """
    with speaking(wording, units, language, progress) as wording:
        source = as_source(path, "cans")
        lines, notes = read_cans(
            source, can_diameter, line, options, [sheets] if isinstance(sheets, str) else sheets, evaporation
        )
        tested = None if machine is None else read_machine(machine)
        comparison = comparison or Comparison.of(tested, optional_terrain(terrain), azimuth)
        compared = (*comparison.machine.files, *comparison.terrain.sources) if comparison else ()
        inputs = CanTest._make_way(out, overwrite, source, *compared)
        catch = examine_cans(source, lines, notes, skip_inner, comparison, progress.part(0, 0.3))
        return CanTest(catch, wording, inputs)._written(out, overwrite, progress.part(0.3, 1))
