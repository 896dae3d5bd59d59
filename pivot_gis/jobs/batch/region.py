"""Mapping every pivot of an inventory."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ... import limits
from ...analysis.crew.findings import examine
from ...analysis.from_outline import locate
from ...errors import InputError, PathLike, suggest
from ...inputs.inventory import one_pivot_a_row, read_inventory
from ...inputs.machine import MachineLike
from ...inputs.template import read_template
from ...inputs.terrain.error import terrain_error
from ...inputs.terrain.opening import TerrainLike, as_terrain
from ...messages import Message
from ...model.inventory import Inventory
from ...model.specification import Specification
from ...outputs import region as outputs
from ...outputs.region.rows import pivot_shapes, ranked
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.frames import Source
from ...retired import staged
from ...storage.staging import sweep_abandoned
from ...storage.tables.columns import TableOptions
from ...terrain.profiles import Profiles
from ..map import PivotMap, map_pivot
from ..result import Result, speaking
from .executors import executor_for
from .pivot import Plan, machine_for, map_entries

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_CHUNK = 16  # pivots to a task: enough to hide the cost of sending it, few enough to share out evenly


class RegionMap(Result[outputs.Region]):
    """A region's pivots, ranked by their deficit."""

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
        result = map_pivot(machine, plan.terrain, step=plan.step, cell=plan.cell, wording=self.wording)
        result.numbers = result.numbers.warned(*footprint.warnings)
        return result

    def write(self, out: PathLike, *, progress: Progress = SILENT) -> None:
        """Write what the command writes. No rasters are kept in memory, so the pivots are solved again, or resumed."""
        self._again(out, progress=progress)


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
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> RegionMap:
    """Map every pivot of a file or GeoDataFrame, whose `crs` and table `options` say what it does not.

    With `out`, each pivot's maps are written as it is solved, and those that an earlier run finished from the same
    inputs are kept. With `book`, `crew.pdf` gets the sheets of that many of the worst, with this `dem_error` and `paper`.
    More `workers` than one, or None for one a core, are processes: a script then needs `if __name__ == "__main__":`.
    A Dask `scheduler` or any `executor` may take their place.
    """
    with speaking(wording, units, language) as wording:
        limits.checked_step(step)
        limits.checked_cell(cell)
        listed = inventory if isinstance(inventory, Inventory) else read_inventory(inventory, crs, options)
        template = template if isinstance(template, Specification | None) else read_template(template)
        error, terrain, inventory = terrain_error(dem_error), as_terrain(terrain), one_pivot_a_row(listed)
        if isinstance(terrain, Profiles):
            raise InputError("profiles describe one pivot", "Give a DEM or a survey of the region", terrain.label)
        settings: dict[str, Any] = {"template": template, "step": step, "cell": cell, "table_only": table_only}
        plan = Plan(None if out is None else Path(out).absolute(), inventory.crs, terrain, wording=wording, **settings)
        settings.update(book=book, dem_error=error, paper=paper, workers=workers, scheduler=scheduler, wording=wording)
        with nullcontext(executor) if executor else executor_for(len(inventory.entries), workers, scheduler) as pool:
            if out is None:
                region = _run(plan, inventory, pool, "", progress)
            else:
                kept = [inventory.source, *terrain.sources]
                with staged(out, outputs.stale_files(Path(out)), inputs=kept, alone=True) as stage:
                    region = _run(plan, inventory, pool, stage.name, progress.part(0, 0.96))
                    sweep_abandoned(Path(out, "pivots"), 0)
                    outputs.write(region, stage, wording, progress)
                    if book and region.mapped:
                        (stage / "crew.pdf").write_bytes(_book(plan, region, book, error, paper, progress))
                    progress(1)
    return RegionMap(region, plan, partial(map_region, inventory, terrain, **settings))


def _run(plan: Plan, inventory: Inventory, executor: Executor, token: str, progress: Progress) -> outputs.Region:
    entries, stop = inventory.entries, threading.Event()
    # Threads can be stopped in the middle of a task; a callback cannot be sent to another process.
    inside = Progress(cancelled=lambda: stop.is_set() or bool(progress.cancelled and progress.cancelled()))
    size = min(_CHUNK, len(entries) // 16 + 1)
    work = partial(
        map_entries, plan, token=token, progress=inside if isinstance(executor, ThreadPoolExecutor) else SILENT
    )
    futures = [executor.submit(partial(work, entries[start : start + size])) for start in range(0, len(entries), size)]
    try:
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress(done / len(futures))
    finally:
        stop.set()
        for future in futures:
            future.cancel()
    results = ranked([result for future in futures for result in future.result()], plan.wording.units)
    folder = plan.out and plan.out / "pivots"
    return outputs.Region(inventory, results, plan.terrain.sources, plan.step, plan.cell, plan.table_only, folder)


def _book(
    plan: Plan, region: outputs.Region, count: int, error: float | None, paper: str | None, progress: Progress
) -> bytes:
    from ...outputs.crew.sheet import sheets_pdf  # matplotlib is slow to import, and most runs have no use for it

    by_folder = {entry.folder: entry for entry in region.inventory.entries}
    worst = (by_folder[result.row["folder"]] for result in region.mapped[:count])
    machines = (machine_for(entry, locate(entry, plan.crs), plan.template) for entry in worst)
    return sheets_pdf((examine(one, plan.terrain, plan.step, error) for one in machines), paper, plan.wording, progress)
