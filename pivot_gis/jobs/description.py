"""A machine file from the answers to a form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import PathLike
from ..inputs.machine import MACHINE_KEYS, machine_settings, parse_machine
from ..model.machine import Machine
from ..outputs import description as outputs
from ..outputs.machine_file import chart_rows
from ..outputs.wording import Wording
from ..progress import SILENT
from ..storage.safekeeping import Destination, Inputs, Overwrite
from ..storage.settings import settings_from
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class PivotDescription(Result[Machine]):
    """A checked machine. Its `write` takes the path of a machine file, and not a folder."""

    _outputs = outputs

    @property
    def machine(self) -> Machine:
        """The machine, which every job takes."""
        return self.numbers

    @cached_property
    def chart(self) -> DataFrame:
        """A row for each outlet."""
        return self._table(chart_rows(self.machine.sprinklers))

    @classmethod
    def _destination(cls, out: PathLike, overwrite: bool | Overwrite, inputs: Inputs) -> Destination:
        return Destination(Path(out).parent, outputs.files_of(Path(out).name), overwrite, inputs)


def describe_pivot(
    values: Mapping[str, Any],
    path: PathLike | None = None,
    wording: Wording = Wording(),
    *,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
) -> PivotDescription:
    """Check a mapping with a machine file's keys. With a `path`, write it there; its tables are named relative to it."""
    with speaking(wording, units, language) as wording:
        if path is None:
            file = machine_settings(values, wording.language)
        else:
            file = settings_from(values, path, MACHINE_KEYS, typed_in=wording.language)
        machine = parse_machine(file)
        machine = replace(machine, assumptions=(*machine.assumptions, *file.defaults_note()))
        return PivotDescription(machine, wording, machine.files)._written(path, overwrite, SILENT)
