"""One pivot of a region, as a worker maps it. All that goes in and comes out can be pickled."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...analysis.from_outline import Footprint, locate, machine_of
from ...analysis.maps import Maps
from ...analysis.simulate import simulate_on
from ...errors import CancelledError, DownloadError, InputError, MissingLibraryError, OutputError
from ...inputs.machine import read_machine
from ...messages import Message
from ...model.inventory import Entry
from ...model.machine import Machine
from ...model.provenance import Provenance, provenances
from ...model.specification import Specification
from ...model.sweep import Sweep
from ...outputs.region import folder
from ...outputs.region.folder import RECORD as RECORD
from ...outputs.region.rows import Mapped as Mapped, failed_row, mapped_row
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.rasters import backend
from ...storage.safekeeping import Destination, Overwrite
from ...storage.staging import sweep_abandoned
from ...terrain.ground import sample_ground
from ...terrain.surface import Terrain
from ...version import __version__
from ...water.performance import assess
from .in_step import Steps, in_step

STOP = "stop"  # a file by which the run tells workers in other processes to end
_RECORD_FORM = 3  # a pivot whose folder lacks today's figures or styles is mapped again


@dataclass(frozen=True, eq=False)
class Plan:
    """What is the same for every pivot. `crs` is the inventory's, and that of the region's vector layers.

    Without `out`, nothing is written. `inputs` are the files that the run reads in pivots' folders. Unless a worker
    `may_replace` an earlier run's pivot, it stops at the first that it would.
    """

    out: Path | None
    crs: str
    terrain: Terrain
    template: Specification | None
    step: float
    cell: float
    table_only: bool
    wording: Wording
    dem_error: float | None = None
    overwrite: bool | Overwrite = False
    inputs: tuple[Path, ...] = ()
    may_replace: bool = True


def map_entries(plan: Plan, entries: list[Entry], token: str, progress: Progress = SILENT) -> list[Mapped]:
    """Map a few pivots. `token` names a folder by which a worker can tell that it sees the same storage."""
    return list(_map_each(plan, entries, token, progress))


def map_until_stopped(plan: Plan, entries: list[Entry], token: str, progress: Progress) -> list[Mapped]:
    """The same, but a stop loses none of the results so far."""
    results = []
    with contextlib.suppress(CancelledError):
        for result in _map_each(plan, entries, token, progress):
            results.append(result)
    return results


def _map_each(plan: Plan, entries: list[Entry], token: str, progress: Progress) -> Iterator[Mapped]:
    def is_stopped() -> bool:
        return bool((progress.cancelled and progress.cancelled()) or (plan.out and (plan.out / token / STOP).exists()))

    if plan.out and not (plan.out / token).exists():
        raise OutputError(
            "a worker cannot see the output folder", "Put it on storage that every worker mounts at this path", plan.out
        )
    stop = Progress(cancelled=is_stopped)
    with backend().keep_open():
        yield from in_step([_map_entry(plan, entry, progress, stop) for entry in entries])


def machine_for(entry: Entry, footprint: Footprint, template: Specification | None) -> Machine:
    """The row's own machine file, or a design from its columns and the template or the defaults."""
    return machine_of(entry, footprint, template, read_machine(entry.machine) if entry.machine else None)


def _map_entry(plan: Plan, entry: Entry, progress: Progress, stop: Progress) -> Steps[Mapped]:
    """Downloading and drawing can be long, so they heed the `stop` that reaches other processes too."""
    footprint, wording, out = Footprint(None, entry.radius, ()), plan.wording, None
    try:
        stop.check()
        footprint = locate(entry, plan.crs)
        machine = machine_for(entry, footprint, plan.template)
        footprint = Footprint.of(machine, footprint.warnings)
        yield None
        stop.check()
        sweep = Sweep.over(machine.site.arc, plan.step)
        ground = sample_ground(machine, plan.terrain, sweep, progress=stop)
        ground = dataclasses.replace(ground, warnings=(*footprint.warnings, *ground.warnings))
        yield None
        sources, doubt = provenances(ground.assumptions), ground.error if plan.dem_error is None else plan.dem_error
        # With no pressure given, the row adds the error to the verdict, so that another error redoes no pivot.
        hedge = (doubt,) if machine.is_pressure_given else ()
        # The ground itself is compared, not file dates: a changed tile of a mosaic then redoes just its own pivots.
        settings = plan.crs, plan.step, plan.cell, wording.language, wording.units, *hedge
        key = folder.key_of(__version__, _RECORD_FORM, dataclasses.replace(machine, source=None), ground, *settings)
        if plan.out:
            inputs = (*machine.files, *plan.inputs)
            out = Destination(
                plan.out / "pivots" / entry.folder, folder.FILES, plan.overwrite, inputs, unstoppable=True
            )
        record = earlier = _taken_up(out, key, plan, sources) if out else None
        if record is None:
            yield None
            stop.check()
            turn = simulate_on(machine, sweep, ground, progress=progress)
            maps = Maps(turn, assess(turn), plan.cell, error=doubt if hedge and sources else None, usual_error=doubt)
            yield 5 * turn.flow.nbytes + turn.depth.nbytes
            crs = None if plan.table_only else plan.crs
            if out:
                record = yield from folder.write_pivot(out, maps, crs, key, wording, stop)
            else:
                record = folder.pivot_record(maps, wording)
    except (CancelledError, OutputError, DownloadError, MissingLibraryError, ImportError):
        raise
    except Exception as error:  # one pivot, however odd, must not stop the region
        return failed_row(entry, footprint, plan.crs, error, wording)
    yield None
    result = mapped_row(entry, footprint, plan.crs, record, earlier is not None, doubt, wording)
    return dataclasses.replace(result, set_aside=tuple(out.set_aside if out else ()), sources=tuple(sources))


def _taken_up(out: Destination, key: str, plan: Plan, sources: list[Provenance]) -> dict[str, Any] | None:
    """An earlier run's record, if it is still good."""
    if out.folder.is_file():
        raise InputError("a file stands where a folder should", "Move it, or give the pivot another id", out.folder)
    sweep_abandoned(out.folder, 0)
    record = folder.finished(out, key, plan.table_only)
    if record is None:
        _keep_better_ground(out, sources)
        if not plan.may_replace and os.path.lexists(out.folder):
            raise CancelledError
        return None
    folder.unmark_failed(out, record)
    if not folder.is_edited(out, record):
        return record
    note = Message(
        "The machine in its folder was edited, and was not used. To map it, name it in the row's `machine` column."
    )
    return {**record, "warnings": [*record["warnings"], plan.wording(note)]}


def _keep_better_ground(out: Destination, sources: list[Provenance]) -> None:
    """Stop the run before a stand-in for a failed source replaces a pivot that was mapped on that source."""
    if out.overwrite.everything:
        return
    for name in (name for source in sources for name in source.unread):
        if name in folder.source_names(out.folder):
            raise DownloadError(
                Message("{name} cannot be read now, and this pivot was mapped on it before", name=name),
                Message("Run it again later; or, to replace those results, choose {--terrain:public:copernicus}"),
                out.folder,
            )
