"""Mapping one pivot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.simulate import Setting
from ..errors import PathLike
from ..inputs.prescription import write_prescription
from ..maps.classes import RAMPS, round_levels
from ..maps.contours import layer_levels
from ..maps.grid import check_cell
from ..maps.layers import map_grid, map_layers
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.turn import Turn
from ..outputs.map import files as map_files
from ..outputs.record import job_record
from ..outputs.verdict import runoff_line, verdict, water_line
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.surface import Terrain
from ..version import __version__
from ..water.performance import Performance, assess
from ..water.prescription import Prescription, Request, prescribe
from .result import Outcome

# An earlier prescription.csv is not among these: it may have been edited, to be applied later.
_OPTIONAL_FILES = ("outlets.csv", "overview.png", "peak_rate.tif", "runoff.tif", "prescription.gpkg")


def write_maps(
    turn: Turn,
    out: PathLike,
    cell: float = 1.0,
    *,
    units: str = "metric",
    outlets: bool = False,
    language: str = "en",
    progress: Progress = SILENT,
) -> dict[str, Any]:
    """Write a turn's rasters, contours and tables into a folder, all or none. Returns the summary."""
    with staged(out, _OPTIONAL_FILES, inputs=(*turn.terrain, *turn.machine.files)) as folder:
        return _write(folder, turn, assess(turn), cell, outlets, [], Wording(language, units), progress)


def map_pivot(
    machine: Machine,
    terrain: Terrain,
    out: PathLike,
    *,
    step: float = 1.0,
    cell: float = 1.0,
    outlets: bool = False,
    prescription: Request | None = None,
    wording: Wording = Wording(),
    copies: Mapping[str, PathLike] | None = None,
    progress: Progress = SILENT,
) -> Outcome:
    """The whole `map` job: simulate, write the maps and draw the overview.

    With a `prescription`, the maps are of the machine running to it. `copies` gives further paths
    for single files, by name.
    """
    from ..outputs.figures.overview import (
        draw_overview,
    )  # matplotlib is slow to import, and `write_maps` has no use for it

    check_cell(cell, machine.lateral.length)
    setting = Setting(machine, terrain, step)
    turn = setting.turn(replace(machine, soil=None) if prescription else machine, progress.part(0, 0.2))
    performance = before = assess(turn)
    sectors = prescribe(turn, prescription) if prescription else None
    if prescription and sectors:
        drive = replace(machine.drive, sectors=tuple(zip(sectors.arcs, sectors.timer.tolist(), strict=True)))
        turn = setting.turn(replace(machine, drive=drive), progress.part(0.2, 0.3))
        turn = replace(
            turn,
            assumptions=(*turn.assumptions, *prescription.assumptions),
            warnings=(*turn.warnings, *_missed(sectors)),
        )
        performance = assess(turn)
    lines = [verdict(turn, performance), water_line(performance), *runoff_line(performance)]
    compared = [Field("cu_before", before.cu, "share", 2), Field("du_before", before.du, "share", 2)] if sectors else []
    overview = draw_overview(turn, performance, wording)  # cannot be interrupted, so it comes before any file
    progress(0.5)
    levels = {
        layer.name: layer_levels(turn, layer, wording.factor(layer.kind)).tolist()
        for layer in map_layers(turn)
        if layer.name in RAMPS
    }
    given = Path(prescription.source) if prescription and prescription.source else None
    with staged(out, _OPTIONAL_FILES, copies, (*turn.terrain, *machine.files, given)) as folder:
        (folder / "overview.png").write_bytes(overview)
        summary = _write(folder, turn, performance, cell, outlets, compared, wording, progress.part(0.5, 1))
        if sectors:
            write_prescription(folder, sectors, machine, summary["inputs"]["map_crs"], wording.units)
            if given and given.resolve() == (Path(out) / "prescription.csv").resolve():
                (folder / "prescription.csv").unlink()  # the user has edited it in place, and it stays theirs
            lines.append(_prescribed(sectors, before, performance))
            levels["timer"] = round_levels(100 * sectors.timer.min(), 100 * sectors.timer.max(), 6).tolist()
    return Outcome(tuple(map(wording, lines)), summary, levels)


def _prescribed(sectors: Prescription, before: Performance, after: Performance) -> Message:
    return Message(
        "With the timer at {low} to {high} in {count} sectors, CU goes from {cu_before} to {cu} and DU from {du_before} to {du}.",
        low=Amount(sectors.timer.min(), "share", 1),
        high=Amount(sectors.timer.max(), "share", 1),
        count=len(sectors.arcs),
        **{
            name: Amount(value, "share", 1)
            for name, value in (("cu_before", before.cu), ("cu", after.cu), ("du_before", before.du), ("du", after.du))
        },
    )


def _missed(sectors: Prescription) -> list[str]:
    got = sectors.after[sectors.missed]
    if not len(got):
        return []
    low, high = Amount(got.min(), "depth"), Amount(got.max(), "depth")
    return [
        Message(
            "Sectors whose depth the timer's range cannot give: {count}. They get {low} to {high}.",
            count=len(got),
            low=low,
            high=high,
        )
    ]


def _write(
    folder: Path,
    turn: Turn,
    performance: Performance,
    cell: float,
    outlets: bool,
    more: list[Field],
    wording: Wording,
    progress: Progress,
) -> dict[str, Any]:
    machine, units = turn.machine, wording.units
    grid, layers = map_grid(turn, cell), map_layers(turn)
    map_files.write_rasters(folder, turn, layers, grid, units, progress.part(0, 0.7))
    map_files.write_contours(folder / "contours.gpkg", turn, layers, grid.crs, cell, units)
    progress(0.8)
    map_files.write_positions(folder / "positions.csv", turn, units)
    write_csv(folder / "towers.csv", map_files.tower_fields(turn), units, progress)
    if outlets:
        write_csv(folder / "outlets.csv", map_files.outlet_fields(turn), units, progress)
    settings = [
        Field("step", np.diff(turn.sweep.closed).max(), "angle"),
        Field("cell", cell, "length"),
        Field("timer", machine.drive.timer, "share"),
        Field("required_pressure", machine.sprinklers.required_head, "head"),
    ]
    inputs = {
        "machine": machine.source,
        "terrain": list(turn.terrain),
        "site": {"x": machine.site.x, "y": machine.site.y, "crs": machine.site.crs},
        **as_record(settings, units),
        "map_crs": grid.crs,
        "pivot_gis": __version__,
    }
    fields = [*map_files.summary_fields(turn, performance), *map_files.runoff_fields(performance), *more]
    summary = job_record(
        wording, {"name": machine.name, **as_record(fields, units), "inputs": inputs}, turn.assumptions, turn.warnings
    )
    write_json(folder / "summary.json", summary)
    progress(1)
    return summary
