"""Reading a dealer's printout."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import PathLike
from ..inputs.printout.checks import check_listing
from ..inputs.printout.listing import read_given, read_listing
from ..outputs import chart as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source, as_source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class DealerChart(Result[outputs.Checked]):
    """A printout's outlets, what it says of the machine, and the checks of the one against the other."""

    _outputs = outputs

    @cached_property
    def chart(self) -> DataFrame:
        """A row for each nozzle, as in `chart.csv`. A machine's mapping takes it as its chart."""
        return self._table(outputs.chart_rows(self.numbers.listing))


def read_dealer_chart(
    file: Source,
    out: PathLike | None = None,
    *,
    catalog: Source | None = None,
    regulator: str | None = None,
    flow: str | None = None,
    options: TableOptions | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> DealerChart:
    """Read a spreadsheet, pasted text or a text PDF.

    The nozzles' `catalog`, the `regulator`'s rating and the system's stated `flow` stand in for what the printout says.
    """
    with speaking(wording, units, language, progress) as wording:
        file, (sizes, figures, files) = as_source(file, "file"), read_given(catalog, regulator, flow)
        inputs = DealerChart._make_way(out, overwrite, file, *files)
        listing = read_listing(file, options, sizes, figures)
        return DealerChart(outputs.Checked(listing, check_listing(listing)), wording, inputs)._written(
            out, overwrite, progress
        )
