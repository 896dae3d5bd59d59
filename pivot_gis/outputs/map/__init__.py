"""One mapped pivot."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.maps import Maps
from ...errors import PathLike
from ...inputs.assumed import CHART, REST
from ...maps.classes import RAMPS, round_levels
from ...maps.contours import layer_levels
from ...maps.layers import map_grid, map_layers
from ...messages import Amount, Message
from ...model.machine import Machine
from ...progress import Progress
from ...storage.ledger import JobFiles
from ...storage.records import Field, as_record, write_csv, write_json
from ...storage.refusals import remove
from ...storage.safekeeping import Destination
from ...version import __version__
from ...water.performance import Performance
from ...water.prescription import Prescription, Request
from ..figures import png
from ..frames import write_shapes
from ..machine_file import stored_notes, write_machine
from ..record import job_record, what_if_record
from ..styles import Styles
from ..verdict import hedged_verdict, runoff_line, water_line
from ..wording import Wording
from . import corner, files, tables, weather, well

FILES = JobFiles(
    "map",
    ("summary.json", "pressure.tif", "deficit.tif", "depth.tif", "contours.gpkg", "positions.csv", "towers.csv"),
    r"overview\.png|outlets\.csv|(peak_rate|runoff|net_depth)\.tif|prescription\.(csv|gpkg)|corner\.gpkg",
)
# An earlier prescription.csv is not among these: it may have been edited, to be applied later.
OPTIONAL_FILES = (
    "overview.png",
    "outlets.csv",
    "peak_rate.tif",
    "runoff.tif",
    "net_depth.tif",
    "prescription.gpkg",
    "corner.gpkg",
)


def sentences(maps: Maps, wording: Wording) -> list[Message]:
    """The verdict, the water, and what a prescription changes."""
    performance = maps.performance
    lines = [*_headlines(maps), *runoff_line(performance), *weather.sentences(maps)]
    lines += [*corner.sentences(maps.turn), *well.sentences(maps.turn)]
    return [*lines, _prescribed(maps.sectors, maps.before, performance)] if maps.sectors and maps.before else lines


def _headlines(maps: Maps) -> list[Message]:
    """The verdict and the water, with what they rest on."""
    turn, water = maps.turn, water_line(maps.performance)
    if not turn.machine.is_pressure_given:
        water = Message(
            "No inlet pressure was given: the maps show what would happen at {inlet}, which level ground needs. {water}",
            inlet=Amount(turn.inlet_pressure[0], "head"),
            water=water,
        )
    if maps.assumed or {CHART, REST} & {*turn.machine.assumed}:
        water = Message("The machine was assumed, not measured. {water}", water=water)
    return [hedged_verdict(maps), water]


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


def record(maps: Maps, wording: Wording) -> dict[str, Any]:
    """`summary.json`."""
    turn, machine, units = maps.turn, maps.turn.machine, wording.units
    settings = [
        Field("step", np.diff(turn.sweep.closed).max(), "angle"),
        Field("cell", maps.cell, "length"),
        Field("timer", machine.drive.timer, "share"),
        Field("required_pressure", machine.sprinklers.required_head, "head"),
    ]
    inputs = {
        "machine": machine.source,
        "terrain": list(turn.terrain),
        "site": {"x": machine.site.x, "y": machine.site.y, "crs": machine.site.crs},
        **as_record(settings, units),
        "map_crs": map_grid(turn, maps.cell).crs,
        "pivot_gis": __version__,
    }
    fields = [*tables.summary_fields(turn, maps.performance), *tables.runoff_fields(maps.performance)]
    fields += [*corner.summary_fields(turn), *well.summary_fields(turn), *weather.summary_fields(maps)]
    changes = [*machine.what_if, *([Message("timer by sector")] if maps.sectors else [])]
    if maps.before:
        fields += [Field("cu_before", maps.before.cu, "share", 2), Field("du_before", maps.before.du, "share", 2)]
    if maps.error is not None:
        fields += [*tables.level_fields(turn, maps.level), Field("pressure_error", maps.error, "head")]
    content = {"name": machine.name, **what_if_record(changes, wording), **as_record(fields, units), "inputs": inputs}
    return job_record(wording, content, turn.assumptions, turn.warnings)


def levels(maps: Maps, wording: Wording) -> dict[str, list[float]]:
    """The limits of each ramp's colours."""
    found = {
        layer.name: layer_levels(maps.turn, layer, wording.factor(layer.kind)).tolist()
        for layer in map_layers(maps.turn)
        if layer.name in RAMPS
    }
    if maps.sectors:
        found["timer"] = round_levels(100 * maps.sectors.timer.min(), 100 * maps.sectors.timer.max(), 6).tolist()
    return found


def figure(maps: Maps, wording: Wording) -> Any:
    """`overview.png`."""
    from ..figures.overview import plot_overview

    return plot_overview(maps.turn, maps.performance, wording, _headlines(maps))


def write(
    maps: Maps,
    out: Destination,
    wording: Wording,
    progress: Progress,
    outlets: bool = False,
    overview: bool = True,
    stale: Sequence[str] = OPTIONAL_FILES,
    copies: Mapping[str, PathLike] | None = None,
) -> None:
    """The rasters, contours and tables, and an assumed machine. `stale` and `copies` are as for `Destination.staged`."""
    turn, units = maps.turn, wording.units
    grid, layers, limits = map_grid(turn, maps.cell), map_layers(turn), levels(maps, wording)
    picture = png(figure(maps, wording)) if overview else None  # cannot be interrupted, so it comes before any file
    progress(0.3)
    with (
        out.staged(stale, copies) as folder,
        files.writing_rasters(folder, turn, layers, grid, units, progress.part(0.3, 0.8)),
    ):
        if picture:
            (folder / "overview.png").write_bytes(picture)
        files.write_raster_styles(folder, layers, limits, wording)
        files.write_contours(
            folder / "contours.gpkg", turn, layers, grid.crs, maps.cell, units, files.contour_styles(wording)
        )
        progress(0.9)
        write_csv(folder / "positions.csv", tables.position_fields(turn), units)
        write_csv(folder / "towers.csv", tables.tower_fields(turn), units, progress)
        if outlets:
            write_csv(folder / "outlets.csv", tables.outlet_fields(turn), units, progress)
        styles = Styles(wording)
        if turn.machine.corner:
            dress = styles.of_layers(corner_arm=styles.arms())
            write_shapes(
                folder / "corner.gpkg", [corner.arm_shapes(turn, turn.machine.corner, grid.crs)], units, dress=dress
            )
        if maps.sectors:
            dress = styles.of_layers(prescription=styles.graduated("fill", "timer", "share", limits["timer"]))
            files.write_prescription(folder, maps.sectors, turn.machine, grid.crs, units, dress)
            if _is_edited_in_place(maps.request_file, out.folder):
                remove(folder / "prescription.csv")
        if maps.assumed:
            write_machine(folder / "machine.toml", turn.machine, units, assumptions=stored_notes(turn.machine, wording))
        write_json(folder / "summary.json", record(maps, wording))
        progress(1)


def optional_files(
    machine: Machine, figure: bool, outlets: bool, request: Request | None, out: PathLike | None
) -> list[str]:
    """Those that a run will write."""
    wanted = {
        "overview.png": figure,
        "outlets.csv": outlets,
        **dict.fromkeys(("peak_rate.tif", "runoff.tif"), machine.soil),
        "net_depth.tif": machine.weather,
        "corner.gpkg": machine.corner,
        "prescription.gpkg": request,
        "prescription.csv": request and not _is_edited_in_place(request.source, out or ""),
    }
    return [name for name in wanted if wanted[name]]


def _is_edited_in_place(prescription: PathLike | None, out: PathLike) -> bool:
    """Then it is the run's input, and no new one is written."""
    return prescription is not None and Path(prescription).resolve() == Path(out, "prescription.csv").resolve()


def holds_same_run(out: PathLike, summary: dict[str, Any]) -> bool | None:
    """Whether the summary in a folder has these figures; None if it has no summary."""
    try:
        earlier = dict(json.loads(Path(out, "summary.json").read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return None
    return all(earlier.get(key) == summary[key] for key in summary.keys() - {"inputs", "assumptions", "warnings"})
