"""Mapping every pivot of an inventory."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ... import limits
from ...analysis.crew.findings import examine
from ...analysis.from_outline import locate
from ...analysis.simulate import simulate
from ...errors import InputError, PathLike, suggest
from ...inputs.inventory import one_pivot_a_row, read_inventory
from ...inputs.machine import MachineLike, read_machine
from ...inputs.template import read_template
from ...inputs.terrain.error import terrain_error
from ...inputs.terrain.opening import TerrainLike, as_terrain
from ...messages import Message
from ...model.inventory import Entry, Inventory
from ...model.machine import Machine
from ...model.specification import Specification
from ...model.turn import Turn
from ...outputs import region as outputs
from ...outputs.region.report import WORST
from ...outputs.region.rows import Mapped, pivot_shapes, ranked
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.frames import Source
from ...storage.lock import locked
from ...storage.long_paths import require_room
from ...storage.rasters import backend
from ...storage.safekeeping import Destination, Overwrite, input_files, set_aside_notes
from ...storage.staging import hidden_folder, made_folder, sweep_abandoned
from ...storage.tables.columns import TableOptions
from ...terrain.profiles import Profiles
from ..map import PivotMap, map_pivot
from ..result import Result, speaking
from .executors import executor_for
from .pivot import Plan, machine_for
from .run import Run

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class RegionMap(Result[outputs.Region]):
    """A region's pivots, ranked by their margin of pressure."""

    _outputs = outputs

    def __init__(self, numbers: outputs.Region, plan: Plan, again: Callable[..., RegionMap]) -> None:
        super().__init__(numbers, plan.wording)
        self._plan, self._again = plan, again

    @cached_property
    def pivots(self) -> GeoDataFrame:
        """A row and an outline for each pivot, worst first, as in `pivots.gpkg`."""
        frame = self._layer(pivot_shapes(self.numbers.results, self._plan.crs, self.wording.units))
        return frame.astype({name: float for name in frame if frame[name].dtype == object and frame[name].isna().all()})

    def pivot(self, name: object) -> PivotMap:
        """One pivot's own map, by its `id`; or by its `folder`, where ids repeat."""
        entries, plan = self.numbers.inventory.entries, self._plan
        with speaking(self.wording):
            found = [one for one in entries if one.id == str(name)]
            found = found if len(found) == 1 else [one for one in entries if one.folder == str(name)] or found
            if not found:
                ids = [entry.id for entry in entries]
                raise InputError(Message("there is no pivot '{name}'", name=str(name)), suggest(str(name), ids[:5000]))
            footprint = locate(found[0], plan.crs)
            machine = machine_for(found[0], footprint, plan.template)
        result = map_pivot(
            machine, plan.terrain, step=plan.step, cell=plan.cell, dem_error=plan.dem_error, wording=self.wording
        )
        result.numbers = result.numbers.warned(*footprint.warnings)
        return result

    def write(self, out: PathLike, *, overwrite: bool | Overwrite = False, progress: Progress = SILENT) -> None:
        """Write what the command writes. No rasters are kept in memory, so the pivots are solved again, or resumed."""
        self.set_aside = self._again(out, overwrite=overwrite, progress=progress).set_aside

    def write_report(self, out: PathLike) -> Path:
        """A region's page is always written with it."""
        return Path(out, "report.html")


def map_region(
    inventory: Inventory | Source,
    terrain: TerrainLike,
    out: PathLike | None = None,
    executor: Executor | None = None,
    *,
    crs: str | None = None,
    options: TableOptions | None = None,
    template: Specification | MachineLike | None = None,
    step: float = 1.0,
    cell: float = 5.0,
    table_only: bool = False,
    book: int = 0,
    dem_error: str | float | None = None,
    paper: str | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> RegionMap:
    """Map every pivot of a file or GeoDataFrame, whose `crs` and table `options` say what it does not.

    With `out`, each pivot's maps are written as it is solved, and those that an earlier run finished from the same
    inputs are kept. With `book`, `crew.pdf` gets the sheets of that many of the worst, on this `paper`.
    `dem_error` is the terrain's, as for `crew_sheet`.
    More `workers` than one, or None for one a core, are processes: a script then needs `if __name__ == "__main__":`.
    A Dask `scheduler` or any `executor` may take their place.
    """
    with speaking(wording, units, language, progress) as wording:
        limits.checked_step(step)
        limits.checked_cell(cell)
        listed = inventory if isinstance(inventory, Inventory) else read_inventory(inventory, crs, options)
        template = template if isinstance(template, Specification | None) else read_template(template)
        error, terrain, inventory = terrain_error(dem_error), as_terrain(terrain), one_pivot_a_row(listed)
        if isinstance(terrain, Profiles):
            raise InputError("profiles describe one pivot", "Give a DEM or a survey of the region", terrain.label)
        settings: dict[str, Any] = {"template": template, "step": step, "cell": cell, "table_only": table_only}
        settings.update(dem_error=error, wording=wording)
        plan = Plan(None if out is None else Path(out).absolute(), inventory.crs, terrain, **settings)
        settings.update(book=book, paper=paper, workers=workers, scheduler=scheduler)
        pool = nullcontext(executor) if executor else executor_for(len(inventory.entries), workers, scheduler)
        if out is None:
            with pool as executor:
                results = Run(plan, inventory.entries, progress).on(executor, "")
            region, set_aside = _region(plan, inventory, results), []
        else:
            read = (inventory.source, *terrain.sources, *(template.files if template else ()))
            longest = max((entry.folder for entry in inventory.entries), key=len, default="")
            require_room(Path(out), inner=f"pivots/{longest}")
            destination = Destination(out, outputs.FILES, overwrite, read)
            region = _map_into(destination, plan, inventory, pool, book, paper, progress)
            set_aside = destination.set_aside
    result = RegionMap(region, plan, partial(map_region, inventory, terrain, **settings))
    result.set_aside = set_aside
    return result


def _region(plan: Plan, inventory: Inventory, results: list[Mapped]) -> outputs.Region:
    results, folder = ranked(results, plan.wording.units), plan.out and plan.out / "pivots"
    return outputs.Region(inventory, results, plan.terrain.sources, plan.step, plan.cell, plan.table_only, folder)


def _map_into(
    out: Destination,
    plan: Plan,
    inventory: Inventory,
    pool: AbstractContextManager[Executor],
    book: int,
    paper: str | None,
    progress: Progress,
) -> outputs.Region:
    plan = replace(plan, overwrite=out.overwrite.everything, inputs=_in_others_folders(out, inventory.entries))
    run, coming = Run(plan, inventory.entries, progress.part(0, 0.95)), outputs.optional_files(plan.table_only, book)
    try:
        with made_folder(out.folder), locked(out.folder):
            out.check(coming)
            out.unstoppable = True
            try:
                with hidden_folder(out.folder, alone=True) as token, pool as executor:
                    results = run.on(executor, token.name, partial(out.withdraw, [*outputs.FILES.always, *coming]))
            finally:
                sweep_abandoned(out.folder / "pivots", 0)  # what killed workers left, in this run too
            region = _region(plan, inventory, results)
            by_folder = {entry.folder: entry for entry in inventory.entries}
            worst = [by_folder[result.row["folder"]] for result in region.mapped[: max(book, WORST)]]
            with backend().keep_open():
                turns = [_turn(plan, entry) for entry in progress.watch(worst[:WORST])]
            sheets = _book(plan, worst[:book], paper, progress) if worst[:book] else None
            outputs.write(region, out, plan.wording, progress, turns, sheets)
    except BaseException as error:
        for note in set_aside_notes([*out.set_aside, *run.set_aside]):
            progress.tell(plan.wording(note))
        run.stopped(error)
        raise
    out.set_aside += run.set_aside
    return region


def _in_others_folders(out: Destination, entries: list[Entry]) -> tuple[Path, ...]:
    """The inputs that lie in a pivot's folder, but for a row's files in its own, which its worker knows of."""
    pivots, paths = (out.folder / "pivots").resolve(), set(out.inputs)

    @cache
    def files(machine: str) -> list[Path]:
        try:
            return input_files(read_machine(machine).files)
        except InputError:
            return input_files([machine])

    for entry in entries if pivots.is_dir() else ():
        paths.update(
            path for path in (files(entry.machine) if entry.machine else ()) if path.parent.name != entry.folder
        )
    return tuple(path for path in paths if path.parent.parent == pivots)


def _machine(plan: Plan, entry: Entry) -> Machine:
    return machine_for(entry, locate(entry, plan.crs), plan.template)


def _turn(plan: Plan, entry: Entry) -> Turn | None:
    """For a thumbnail, which is not worth the region if a file has gone since the pivot was mapped."""
    try:
        return simulate(replace(_machine(plan, entry), soil=None), plan.terrain, max(plan.step, 2))
    except InputError:
        return None


def _book(plan: Plan, entries: list[Entry], paper: str | None, progress: Progress) -> bytes:
    from ...outputs.crew.sheet import sheets_pdf  # matplotlib is slow to import, and a worker has no use for it

    findings = (examine(_machine(plan, entry), plan.terrain, plan.step, plan.dem_error) for entry in entries)
    return sheets_pdf(findings, paper, plan.wording, progress)
