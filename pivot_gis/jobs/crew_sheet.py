"""A field crew's sheet and phone files."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from ..analysis.crew.findings import examine
from ..errors import PathLike
from ..inputs.backdrop import BackdropLike, backdrop_layers, read_backdrop
from ..inputs.machine import MachineLike, read_machine
from ..inputs.terrain.error import terrain_error
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..inputs.what_if import Changes, adjusted, move_doubts, only_changes
from ..limits import checked_step
from ..outputs import crew as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.safekeeping import Overwrite
from .result import Result, speaking

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

_SURROUNDINGS = 1.35  # radii from the pivot point to the edge of a map with a backdrop


class CrewSheet(Result[outputs.Sheet]):
    """Where a pivot runs short and why, which remedies work, and where to hold a gauge."""

    _outputs = outputs

    @cached_property
    def checks(self) -> GeoDataFrame:
        """The readings to take. With a column of pressure added, `calibrate_pivot` takes it."""
        return self._layer(outputs.check_shapes(self.numbers.findings, self.wording))

    @cached_property
    def zones(self) -> GeoDataFrame:
        """The zones that are short, with their causes, as in `crew.json`."""
        return self._layer(outputs.zone_shapes(self.numbers.findings))

    @cached_property
    def remedies(self) -> DataFrame:
        """The remedies that were tried, as in `crew.json`."""
        return self._table(outputs.remedy_rows(self.numbers.findings, self.wording))


def crew_sheet(
    machine: MachineLike,
    terrain: TerrainLike,
    out: PathLike | None = None,
    *,
    step: float = 1.0,
    dem_error: str | float | None = None,
    paper: str | None = None,
    backdrop: BackdropLike = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
    **changes: Unpack[Changes],
) -> CrewSheet:
    """Solve the machine, try remedies and choose checks.

    `dem_error` is the terrain's, as "0.5 m" or in metres, and by default what is usual for its kind.
    `paper` is "a4" or "letter", and by default goes with the units. `backdrop` is a file or GeoDataFrame of landmarks,
    or an image, or a list of them, to draw on the map. `changes` are what-ifs, as `adjusted` takes them.
    """
    only_changes(changes)
    with speaking(wording, units, language, progress) as wording:
        step, error, machine = checked_step(step), terrain_error(dem_error), read_machine(machine)
        tried, terrain = adjusted(machine, **changes), as_terrain(terrain)
        layers = backdrop_layers(backdrop)
        paths = (getattr(layer, "path", layer) for layer in layers)
        inputs = CrewSheet._make_way(out, overwrite, *machine.files, *terrain.sources, *paths)
        tried = replace(tried, warnings=(*move_doubts(machine, tried, terrain), *tried.warnings))
        findings = examine(tried, terrain, step, error, progress.part(0, 0.3))
        if layers:
            found = read_backdrop(layers, tried.site, _SURROUNDINGS * float(findings.turn.reach.max()))
            findings = replace(findings, backdrop=found, assumptions=(*findings.assumptions, *found.assumptions))
        return CrewSheet(outputs.Sheet(findings, paper), wording, inputs)._written(
            out, overwrite, progress.part(0.3, 1)
        )
