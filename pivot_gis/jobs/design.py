"""Designing a sprinkler package, or new nozzles for a machine."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ..analysis.design import Package, design_package
from ..errors import PathLike
from ..inputs.machine import MachineLike
from ..inputs.specification import read_specification
from ..inputs.terrain.opening import TerrainLike, optional_terrain
from ..limits import checked_paper, checked_step
from ..model.machine import Machine
from ..model.specification import Specification
from ..outputs import design as outputs
from ..outputs.machine_file import chart_rows
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.safekeeping import Overwrite
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


from ..outputs.design import nozzle_changes as nozzle_changes


class PivotDesign(Result[Package]):
    """A machine with its nozzles, pipes and inlet pressure chosen."""

    _outputs = outputs

    @property
    def machine(self) -> Machine:
        """The designed machine, which every job takes."""
        return self.numbers.turn.machine

    @cached_property
    def chart(self) -> DataFrame:
        """A row for each outlet, as in `chart.csv`."""
        return self._table(chart_rows(self.machine.sprinklers))

    @cached_property
    def timer(self) -> DataFrame:
        """The time and depth of a pass at each setting, as in `timer.csv`."""
        return self._table(outputs.timer_rows(self.numbers))

    @cached_property
    def parts(self) -> DataFrame:
        """What to buy, as in `parts.csv`."""
        return self._table(outputs.part_rows(self.numbers, self.wording))

    @cached_property
    def changes(self) -> DataFrame | None:
        """For an existing machine, the nozzles to change, as in `changes.csv`."""
        existing = self.numbers.existing
        return self._table(nozzle_changes(existing.sprinklers, self.machine.sprinklers)) if existing else None


def design_pivot(
    specification: Specification | MachineLike,
    out: PathLike | None = None,
    *,
    terrain: TerrainLike | None = None,
    step: float = 1.0,
    existing: Machine | None = None,
    source: PathLike | None = None,
    for_pump: bool = False,
    paper: str | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> PivotDesign:
    """Design from a specification's file or mapping; given a machine, choose its nozzles anew.

    The inlet pressure is what level ground needs, or with a `terrain` what its worst azimuth needs.
    `for_pump` designs for all the flow that the specification's or the machine's pump can keep regulated.
    A specification that is read already comes with its `existing` machine, and its `source` for messages.
    """
    with speaking(wording, units, language, progress) as wording:
        checked_step(step)
        checked_paper(paper)
        if not isinstance(specification, Specification):
            source = specification if isinstance(specification, str | os.PathLike) else None
            specification, existing = read_specification(specification, typed_in=wording.language)
        if for_pump:
            specification = replace(specification, for_pump=True)
        ground = optional_terrain(terrain)
        read = (*specification.files, *(existing.files if existing else ()), *(ground.sources if ground else ()))
        inputs = PivotDesign._make_way(out, overwrite, source, *read, also=["changes.csv"] if existing else [])
        package = design_package(specification, existing, ground, step, source, progress.part(0, 0.4))
        return PivotDesign(replace(package, paper=paper), wording, inputs)._written(
            out, overwrite, progress.part(0.4, 1)
        )
