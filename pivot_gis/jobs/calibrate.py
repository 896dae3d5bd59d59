"""Correcting a machine from gauge readings."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import PathLike, located
from ..hydraulics.calibration import Calibration, calibrate, stops_for
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import Readings
from ..model.pipe import Friction, HazenWilliams
from ..model.pump import Pump
from ..model.sweep import Sweep, angle_to_nearest
from ..outputs.machine_file import refuse_own_machine, write_machine
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.ground import sample_ground
from ..terrain.surface import Terrain
from .result import Outcome

_FAR_FROM_READING = 30.0  # degrees
_FLOW_MISMATCH = 0.05
_POOR_FIT = 1.5  # m RMS


def calibrate_pivot(
    machine: Machine,
    terrain: Terrain,
    readings: Readings,
    out: PathLike,
    *,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write the fitted `machine.toml` with its tables, `residuals.csv` and `calibration.json`."""
    sweep, stop = stops_for(readings.azimuth)
    ground = sample_ground(machine, terrain, sweep)
    with located(readings.source):
        fit = calibrate(
            machine, sweep, ground.elevation, stop, readings.distance, readings.pressure, progress.part(0.1, 0.9)
        )
    residual, trusted, wall = readings.pressure - fit.predicted, ~fit.suspect, fit.machine.lateral.friction
    before, after = _rms((readings.pressure - fit.before)[trusted]), _rms(residual[trusted])
    metered = np.isfinite(readings.flow)
    flow_ratio = (
        float(np.median(readings.flow[metered] / np.maximum(fit.flow[metered], 1e-9))) if metered.any() else np.nan
    )
    lines = [
        Message(
            "The error over {count} readings goes from {before} to {after} RMS.",
            count=int(trusted.sum()),
            before=Amount(before, "head", 2),
            after=Amount(after, "head", 2),
        ),
        *_changes(machine, fit),
        *_suspects(readings, fit, residual),
    ]
    if metered.any():
        lines.append(Message("The measured flow is {ratio} of the model's.", ratio=Amount(flow_ratio, "share")))
    unknowns = _undetermined(machine, readings, fit, ground.error)
    figures = [
        Field("name", machine.name),
        Field("hazen_williams_c", wall.c, decimals=2)
        if isinstance(wall, HazenWilliams)
        else Field("roughness", wall.roughness, "diameter", 5),
        Field("friction_error", np.nan if fit.wall_error is None else fit.wall_error, "share", 1),
        Field("readings", len(trusted)),
        Field("suspect_readings", int(fit.suspect.sum())),
        Field("suspect_gauges", np.array(fit.suspect_gauges, float), "length", 2),
        Field("rmse_before", before, "head"),
        Field("rmse_after", after, "head"),
        Field("rmse_all_before", _rms(readings.pressure - fit.before), "head"),
        Field("rmse_all_after", _rms(residual), "head"),
        Field("measured_flow", flow_ratio, "share", 1),
    ]
    content = {**as_record(figures, wording.units), "undetermined": [wording(note) for note in unknowns]}
    assumptions = (*machine.assumptions, *ground.assumptions, *readings.assumptions)
    record = job_record(
        wording, content, assumptions, (*ground.warnings, *_doubts(fit, after, flow_ratio, ground.error))
    )
    rows = [
        Field("azimuth", readings.azimuth, "angle"),
        Field("distance", readings.distance, "length"),
        Field("pressure", readings.pressure, "head"),
        Field("predicted", fit.predicted, "head"),
        Field("suspect", fit.suspect),
        Field("residual", residual, "head"),
        Field("before", fit.before, "head"),
    ]
    refuse_own_machine(out, "calibration.json")
    with staged(out, inputs=(readings.source, *machine.files, *terrain.sources)) as folder:
        kept = [note for note in machine.assumptions if not isinstance(note, Message)]
        kept.append(
            wording.say(
                "Calibrated to {count} readings, to {error} RMS.",
                count=int(trusted.sum()),
                error=Amount(after, "head", 2),
            )
        )
        write_machine(folder / "machine.toml", fit.machine, wording.units, assumptions=(*kept, *record["warnings"]))
        write_csv(folder / "residuals.csv", rows, wording.units, progress)
        write_json(folder / "calibration.json", record)
        progress(1)
    return Outcome(
        tuple(map(wording, [*lines, *(Message("Not determined: {note}", note=note) for note in unknowns)])), record
    )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _wall(wall: Friction) -> Message:
    if isinstance(wall, HazenWilliams):
        return Message("C = {c}", c=float(round(wall.c)))
    return Message("a roughness of {roughness}", roughness=Amount(wall.roughness, "diameter", 3))


def _changes(machine: Machine, fit: Calibration) -> list[Message]:
    lines = []
    if fit.wall_error is not None:
        lines.append(
            Message(
                "The pipe goes from {old} to {new}; that fixes its friction to about ±{error}.",
                old=_wall(machine.lateral.friction),
                new=_wall(fit.machine.lateral.friction),
                error=Amount(fit.wall_error, "share", up=True),
            )
        )
    supply = fit.machine.supply
    if isinstance(supply, Pump):
        loss, flow = supply.mainline.measured or (0, 0)
        line = Message(
            "The mainline comes out losing {loss} at {flow}, with a lift of {lift}; a worn pump would look the same.",
            loss=Amount(loss, "head"),
            flow=Amount(flow, "flow"),
            lift=Amount(supply.lift, "length"),
        )
        return [*lines, line]
    heads = supply.heads
    lines.append(
        Message(
            "The pressure at the pivot comes out between {low} and {high}.",
            low=Amount(min(heads), "head"),
            high=Amount(max(heads), "head"),
        )
    )
    return lines


def _suspects(readings: Readings, fit: Calibration, residual: Array) -> list[Message]:
    lines, named = [], np.zeros(len(residual), bool)
    for distance in fit.suspect_gauges:
        own = np.abs(readings.distance - distance) < 0.1
        named |= own
        lines.append(
            Message(
                "Suspect, and left out: the gauge at {distance} differs from the fit by {offset}. Check it, and the ground there.",
                distance=Amount(distance, "length", 2),
                offset=Amount(float(np.median(residual[own])), "head"),
            )
        )
    if others := int((fit.suspect & ~named).sum()):
        lines.append(Message("Single readings left out as suspect: {count}; see residuals.csv.", count=others))
    return lines


def _undetermined(machine: Machine, readings: Readings, fit: Calibration, terrain_error: float) -> list[Message]:
    notes, trusted = [], ~fit.suspect
    if fit.wall_error is None:
        notes.append(
            Message(
                "the pipe's roughness, which was left as it was. It takes readings at the pivot and far out, at one stop."
            )
        )
    else:
        if len(np.unique(readings.distance[trusted].round())) < 4:
            notes.append(
                Message(
                    "whether a gauge is faulty. With under four places along the pipe, its error passes for roughness."
                )
            )
        share = Amount(terrain_error / max(fit.friction_seen, 1e-3), "share", up=True)
        notes.append(
            Message(
                "how much of the roughness is really terrain. Heights off by {error} would shift the friction by {share}.",
                error=Amount(terrain_error, "length"),
                share=share,
            )
        )
    if not (readings.distance[trusted] == 0).any():
        notes.append(Message("the pressure at the pivot itself, which was inferred from readings farther out."))
    sweep = Sweep.over(machine.site.arc, 1)
    stops = np.unique(readings.azimuth[trusted].round())
    far = angle_to_nearest(sweep.azimuth, stops) > _FAR_FROM_READING
    if far.any() and not isinstance(machine.supply, Pump):
        notes.append(
            Message(
                "the supply at {azimuths}, where there is no reading; it is interpolated.", azimuths=sweep.describe(far)
            )
        )
    if not np.isfinite(readings.flow).any():
        notes.append(Message("the flow. Without a meter, worn nozzles and leaks look like a rough pipe."))
    return notes


def _doubts(fit: Calibration, error: float, flow_ratio: float, terrain_error: float) -> tuple[str, ...]:
    doubts = []
    if fit.wall_error is not None and terrain_error > 0.3 * fit.friction_seen:
        doubts.append(
            Message("The terrain's error is large beside the friction, so the fitted roughness may be mostly terrain.")
        )
    if error > _POOR_FIT:
        doubts.append(
            Message(
                "The readings do not fit this machine. Check their unit and bearings, the diameters and the terrain."
            )
        )
    if fit.unexplained > 0.5:
        doubts.append(
            Message(
                "The inlet pressure changes round the turn by {swing} RMS more than the pump explains. "
                "For maps that follow the readings, calibrate with [supply] in place of [pump].",
                swing=Amount(fit.unexplained, "head"),
            )
        )
    if abs(flow_ratio - 1) > _FLOW_MISMATCH:
        doubts.append(
            Message(
                "The meter and the chart disagree, and the fitted roughness takes up the difference: "
                "depths from this machine may be off by {share}. Check the nozzles, regulators and meter.",
                share=Amount(abs(flow_ratio - 1), "share"),
            )
        )
    return tuple(doubts)
