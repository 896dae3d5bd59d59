"""One pivot of a region, as a worker maps it. All that goes in and comes out can be pickled."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from pathlib import Path

from ...analysis.from_outline import Footprint, locate, machine_of
from ...analysis.maps import Maps
from ...analysis.simulate import simulate_on
from ...errors import CancelledError, MissingLibraryError, OutputError
from ...inputs.machine import read_machine
from ...model.inventory import Entry
from ...model.machine import Machine
from ...model.specification import Specification
from ...model.sweep import Sweep
from ...outputs.region.folder import RECORD as RECORD, discard, finished, key_of, pivot_record, write_pivot
from ...outputs.region.rows import Mapped as Mapped, failed_row, mapped_row
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.rasters import backend
from ...terrain.ground import sample_ground
from ...terrain.surface import Terrain
from ...version import __version__
from ...water.performance import assess


@dataclass(frozen=True, eq=False)
class Plan:
    """What is the same for every pivot. `crs` is the inventory's, and that of the region's vector layers.

    Without `out`, nothing is written.
    """

    out: Path | None
    crs: str
    terrain: Terrain
    template: Specification | None
    step: float
    cell: float
    table_only: bool
    wording: Wording


def map_entries(plan: Plan, entries: list[Entry], token: str, progress: Progress = SILENT) -> list[Mapped]:
    """Map a few pivots. `token` names a folder by which a worker can tell that it sees the same storage."""
    if plan.out and not (plan.out / token).exists():
        raise OutputError(
            "a worker cannot see the output folder", "Put it on storage that every worker mounts at this path", plan.out
        )
    with backend().keep_open():
        return [_map_entry(plan, entry, progress) for entry in progress.watch(entries)]


def machine_for(entry: Entry, footprint: Footprint, template: Specification | None) -> Machine:
    """The row's own machine file, or a design from its columns and the template or the defaults."""
    return machine_of(entry, footprint, template, read_machine(entry.machine) if entry.machine else None)


def _map_entry(plan: Plan, entry: Entry, progress: Progress) -> Mapped:
    folder, footprint = plan.out and plan.out / "pivots" / entry.folder, Footprint(None, entry.radius, ())
    wording = plan.wording
    try:
        footprint = locate(entry, plan.crs)
        machine = machine_for(entry, footprint, plan.template)
        footprint = Footprint(machine.site, machine.lateral.length, (), footprint.warnings)
        sweep = Sweep.over(machine.site.arc, plan.step)
        ground = sample_ground(machine, plan.terrain, sweep)
        ground = dataclasses.replace(ground, warnings=(*footprint.warnings, *ground.warnings))
        # The ground itself is compared, not file dates: a changed tile of a mosaic then redoes just its own pivots.
        settings = plan.crs, plan.step, plan.cell, wording.language, wording.units
        key = key_of(__version__, dataclasses.replace(machine, source=None), ground, *settings)
        record = earlier = finished(folder, key, plan.table_only) if folder else None
        if record is None:
            turn = simulate_on(machine, sweep, ground, progress=progress)
            maps, crs = Maps(turn, assess(turn), plan.cell), None if plan.table_only else plan.crs
            record = write_pivot(folder, maps, crs, key, wording, progress) if folder else pivot_record(maps, wording)
    except (CancelledError, OutputError, MissingLibraryError):
        raise
    except Exception as error:  # one pivot, however odd, must not stop the region
        if folder:
            discard(folder)
        return failed_row(entry, footprint, plan.crs, error, wording)
    return mapped_row(entry, footprint, plan.crs, record, earlier is not None, wording.units)
