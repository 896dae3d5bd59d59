"""Mapping one pivot."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import PathLike
from ..formats import map_files
from ..formats.records import Field, as_record, write_csv, write_json
from ..formats.staging import staged
from ..maps.classes import RAMPS
from ..maps.contours import layer_levels
from ..maps.grid import check_cell
from ..maps.layers import map_grid, map_layers
from ..model.machine import Machine
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..reports.verdict import verdict, water_line
from ..reports.wording import Wording
from ..terrain.surface import Terrain
from ..version import __version__
from ..water.performance import Performance, assess
from .outcome import Outcome, job_record
from .simulate import simulate

_OPTIONAL_FILES = ("outlets.csv", "overview.png")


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
        return _write(folder, turn, assess(turn), cell, outlets, Wording(language, units), progress)


def map_pivot(
    machine: Machine,
    terrain: Terrain,
    out: PathLike,
    *,
    step: float = 1.0,
    cell: float = 1.0,
    outlets: bool = False,
    wording: Wording = Wording(),
    copies: Mapping[str, PathLike] | None = None,
    progress: Progress = SILENT,
) -> Outcome:
    """The whole `map` job: simulate, write the maps and draw the overview.

    `copies` gives further paths for single files, by name.
    """
    from ..reports.overview import draw_overview  # matplotlib is slow to import, and `write_maps` has no use for it

    check_cell(cell, machine.lateral.length)
    turn = simulate(machine, terrain, step, progress=progress.part(0, 0.3))
    performance = assess(turn)
    overview = draw_overview(turn, performance, wording)  # cannot be interrupted, so it comes before any file
    progress(0.5)
    with staged(out, _OPTIONAL_FILES, copies, (*turn.terrain, *machine.files)) as folder:
        (folder / "overview.png").write_bytes(overview)
        summary = _write(folder, turn, performance, cell, outlets, wording, progress.part(0.5, 1))
    levels = {
        layer.name: layer_levels(turn, layer, wording.factor(layer.kind)).tolist()
        for layer in map_layers(turn)
        if layer.name in RAMPS
    }
    return Outcome((wording(verdict(turn, performance)), wording(water_line(performance))), summary, levels)


def _write(
    folder: Path, turn: Turn, performance: Performance, cell: float, outlets: bool, wording: Wording, progress: Progress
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
    figures = {"name": machine.name, **as_record(map_files.summary_fields(turn, performance), units), "inputs": inputs}
    summary = job_record(wording, figures, turn.assumptions, turn.warnings)
    write_json(folder / "summary.json", summary)
    progress(1)
    return summary
