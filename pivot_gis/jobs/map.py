"""Mapping one pivot."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

from ..analysis.maps import Maps, map_turn
from ..errors import PathLike
from ..inputs.machine import MachineLike, read_machine
from ..inputs.prescription import read_request
from ..inputs.terrain.error import terrain_error
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..inputs.what_if import Changes, adjusted, move_doubts, only_changes
from ..limits import checked_cell, checked_step
from ..maps.grid import check_cell
from ..model.turn import Turn
from ..outputs import map as outputs
from ..outputs.frames import Raster, Shapes
from ..outputs.map import corner, files, tables
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source
from ..storage.safekeeping import Destination, Inputs, Overwrite, set_aside_notes
from ..water.performance import assess
from ..water.prescription import Request
from .result import Outputs, Result, speaking

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame


class PivotMap(Result[Maps]):
    """Pressure, deficit and applied depth over one pivot's field."""

    _outputs: Outputs[Maps] = outputs

    def __init__(
        self,
        numbers: Maps,
        wording: Wording,
        again: Callable[..., PivotMap],
        outlets: bool = False,
        inputs: Inputs = (),
        figure: bool = True,
    ) -> None:
        super().__init__(numbers, wording, inputs)
        self._again, self._with_outlets, self._with_figure = again, outlets, figure

    @property
    def turn(self) -> Turn:
        """The solved machine: arrays of azimuth × outlet, in SI."""
        return self.numbers.turn

    @cached_property
    def positions(self) -> DataFrame:
        """A row for each azimuth."""
        return self._table(tables.position_fields(self.turn))

    @cached_property
    def towers(self) -> DataFrame:
        """A row for each azimuth and tower."""
        return self._table(tables.tower_fields(self.turn))

    @cached_property
    def outlets(self) -> DataFrame:
        """A row for each azimuth and outlet."""
        return self._table(tables.outlet_fields(self.turn))

    @cached_property
    def _traced(self) -> tuple[Shapes, Shapes]:
        return files.contour_shapes(self.turn, self.numbers.cell, self.wording.units)

    @cached_property
    def contours(self) -> GeoDataFrame:
        """The lines of equal pressure and of equal depth."""
        return self._layer(self._traced[0])

    @cached_property
    def zones(self) -> GeoDataFrame:
        """The parts of the field that are short of pressure, worst first."""
        return self._layer(self._traced[1])

    @cached_property
    def prescription(self) -> GeoDataFrame | None:
        """The timer's setting in each sector, if a prescription was asked for."""
        sectors, crs = self.numbers.sectors, self.summary["inputs"]["map_crs"]
        return self._layer(files.sector_shapes(sectors, self.turn.machine, crs)) if sectors else None

    @cached_property
    def corner_arm(self) -> GeoDataFrame | None:
        """The arm every few degrees, with its angle and flow, if the machine has one."""
        arm, crs = self.turn.machine.corner, self.summary["inputs"]["map_crs"]
        return self._layer(corner.arm_shapes(self.turn, arm, crs)) if arm else None

    @cached_property
    def rasters(self) -> dict[str, Raster]:
        """`pressure`, `deficit` and `depth`; with a soil, `peak_rate` and `runoff`; with weather, `net_depth`."""
        return files.raster_arrays(self.turn, self.numbers.cell, self.wording.units)

    @cached_property
    def levels(self) -> dict[str, list[float]]:
        """The limits of each map's colours."""
        return outputs.levels(self.numbers, self.wording)

    def what_if(self, **changes: Unpack[Changes]) -> PivotMap:
        """The same map with further changes, as `adjusted` takes them. Nothing is written."""
        return self._again(**changes)

    def write(
        self,
        out: PathLike,
        *,
        outlets: bool | None = None,
        figure: bool | None = None,
        copies: Mapping[str, PathLike] | None = None,
        overwrite: bool | Overwrite = False,
        progress: Progress = SILENT,
    ) -> None:
        """Write what the command writes, with `outlets.csv` if asked, and without `overview.png` if `figure` is false.

        `copies` gives further paths for files, by name.
        """
        outlets = self._with_outlets if outlets is None else outlets
        figure = self._with_figure if figure is None else figure
        with self._writing(out, overwrite) as destination:
            outputs.write(self.numbers, destination, self.wording, progress, outlets, figure, copies=copies)


def map_pivot(
    machine: MachineLike,
    terrain: TerrainLike,
    out: PathLike | None = None,
    *,
    step: float = 1.0,
    cell: float = 1.0,
    outlets: bool = False,
    figure: bool = True,
    prescription: Request | Source | None = None,
    sector: float = 10.0,
    dem_error: str | float | None = None,
    copies: Mapping[str, PathLike] | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
    **changes: Unpack[Changes],
) -> PivotMap:
    """Solve the lateral every `step` degrees, for maps with cells of `cell` metres.

    A `prescription` sets the timer in sectors of `sector` degrees: "even", a depth such as "8 mm", or a table.
    The verdict allows for a `dem_error`, as for `crew_sheet`; on public terrain, by default for the source's own.
    `changes` are what-ifs, as `adjusted` takes them. `outlets`, `figure` and `copies` are as for `PivotMap.write`.
    """
    only_changes(changes)
    with speaking(wording, units, language, progress) as wording:
        step, cell, machine = checked_step(step), checked_cell(cell), read_machine(machine)
        tried, error = adjusted(machine, **changes), terrain_error(dem_error)
        check_cell(cell, tried.lateral.length)
        request = prescription if isinstance(prescription, Request | None) else read_request(prescription, sector)
        terrain = as_terrain(terrain)
        read, also = (*machine.files, *terrain.sources), outputs.optional_files(tried, figure, outlets, request, out)
        inputs = PivotMap._make_way(out, overwrite, *read, request and request.source, also=also)
        settings: dict[str, Any] = {"step": step, "cell": cell, "outlets": outlets, "figure": figure}
        settings.update(prescription=request, dem_error=error, wording=wording)
        again = partial(map_pivot, machine, terrain, **settings, **changes)
        maps = map_turn(tried, terrain, step, cell, request, progress.part(0, 0.3), error)
    result = PivotMap(maps.warned(*move_doubts(machine, tried, terrain)), wording, again, outlets, inputs, figure)
    if out is not None:
        result.write(out, copies=copies, overwrite=overwrite, progress=progress.part(0.3, 1))
    return result


def write_maps(
    turn: Turn,
    out: PathLike,
    cell: float = 1.0,
    *,
    units: str = "metric",
    outlets: bool = False,
    language: str = "en",
    overwrite: bool | Overwrite = False,
    progress: Progress = SILENT,
) -> dict[str, Any]:
    """Write a turn's rasters, contours and tables into a folder, all or none. Returns the summary.

    It adds no overview. An earlier run's stays, is drawn anew if it was of other figures, and goes if its summary has gone.
    """
    with speaking(Wording(language, units)) as wording:
        maps = Maps(turn, assess(turn), cell)
        summary = outputs.record(maps, wording)
        destination = Destination(out, outputs.FILES, overwrite, (*turn.terrain, *turn.machine.files))
        same = outputs.holds_same_run(out, summary)
        outdated = same is False and destination.owns("overview.png")
        outputs.write(maps, destination, wording, progress, outlets, outdated, () if same else outputs.OPTIONAL_FILES)
    summary["warnings"] += map(wording, set_aside_notes(destination.set_aside))
    return summary
