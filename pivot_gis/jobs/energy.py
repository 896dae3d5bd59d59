"""The energy bill of one turn, and what a variable-speed drive would change."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ..analysis.drive import Prices
from ..analysis.energy import Energy, pump_energy, pump_of
from ..analysis.simulate import simulate
from ..errors import PathLike
from ..inputs.engine import fuelled
from ..inputs.machine import MachineLike, read_machine
from ..inputs.prices import parse_amount, parse_fuel_price
from ..inputs.pump import read_pump_log
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..limits import checked_step
from ..model.observations import PumpLog
from ..number_reader import NumberReader
from ..outputs import energy as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class EnergyAudit(Result[Energy]):
    """The pump's energy over a turn, and what a drive would save."""

    _outputs = outputs

    @cached_property
    def positions(self) -> DataFrame:
        """A row for each azimuth, as in `energy.csv`."""
        return self._table(outputs.position_rows(self.numbers))


def energy_audit(
    machine: MachineLike,
    terrain: TerrainLike,
    out: PathLike | None = None,
    *,
    step: float = 1.0,
    tariff: float | str | None = None,
    drive_price: float | str | None = None,
    hours_per_year: float | str | None = None,
    fuel: str | None = None,
    fuel_price: str | None = None,
    prices: Prices | None = None,
    log: PumpLog | Source | None = None,
    options: TableOptions | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> EnergyAudit:
    """The pump's energy over a turn, and what a variable-speed drive would save.

    `tariff` is the price of a kWh, in the currency of `drive_price`; `prices` gives both and the hours at once.
    Each of the three may be text, such as "45.000,00".
    `fuel` tries "diesel", "petrol", "propane", "natural_gas" or "electricity" in place of the pump's own, and
    `fuel_price` has its unit, as in "3.50/gal".
    A `log` of flow, head and power, read with these `options`, is set beside the catalogue.
    """
    with speaking(wording, units, language, progress) as wording:
        step, machine = checked_step(step), fuelled(read_machine(machine), fuel)
        reader = NumberReader.typed_in(wording.language)
        prices = prices or Prices(
            parse_amount(tariff, "--tariff", reader),
            parse_amount(drive_price, "--drive-price", reader),
            parse_amount(hours_per_year, "--hours-per-year", reader),
            parse_fuel_price(fuel_price, machine, reader),
        )
        machine = replace(machine, assumptions=(*machine.assumptions, *reader.notes))
        pump_of(machine, prices, log)
        log = log if isinstance(log, PumpLog | None) else read_pump_log(log, options)
        terrain = as_terrain(terrain)
        inputs = EnergyAudit._make_way(out, overwrite, *machine.files, *terrain.sources, log and log.source)
        turn = simulate(machine, terrain, step, progress=progress.part(0, 0.6))
        return EnergyAudit(pump_energy(turn, prices, log), wording, inputs)._written(
            out, overwrite, progress.part(0.6, 1)
        )
