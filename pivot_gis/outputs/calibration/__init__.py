"""What a calibration found and changed, and what it could not determine."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.calibration import Calibrated
from ...analysis.diagnosis.fitting import Calibration
from ...arrays import Array
from ...messages import Amount, Message
from ...model.machine import Machine
from ...model.observations import Readings
from ...model.pipe import Friction, HazenWilliams
from ...model.pump import Pump
from ...model.sweep import Sweep, angle_to_nearest
from ...progress import Progress
from ...storage.ledger import JobFiles
from ...storage.records import Field, as_record, write_csv, write_json
from ...storage.safekeeping import Destination
from ..figures import credited, png
from ..machine_file import TABLES, write_machine
from ..record import job_record
from ..wording import Wording
from .findings import diagnosis_record, diagnosis_sentences

FILES = JobFiles(
    "calibrate", ("calibration.json", "machine.toml", "chart.csv", "residuals.csv", "calibration.png"), TABLES
)

_FAR_FROM_READING = 30.0  # degrees


def sentences(done: Calibrated, wording: Wording) -> list[Message]:
    """What is wrong, the error before and after, the changes, the suspects, and what is left open."""
    lines = [
        *diagnosis_sentences(done.fit.diagnosis, done.machine.lateral, wording),
        Message(
            "The error over {count} readings goes from {before} to {after} RMS.",
            count=int((~done.fit.suspect).sum()),
            before=Amount(done.rmse(before=True), "head", 2),
            after=Amount(done.rmse(), "head", 2),
        ),
        *_changes(done.machine, done.fit),
        *_suspects(done.readings, done.fit, done.residual),
    ]
    if not np.isnan(done.flow_ratio):
        lines.append(Message("The measured flow is {ratio} of the model's.", ratio=Amount(done.flow_ratio, "share")))
    return lines + [Message("Not determined: {note}", note=note) for note in _undetermined(done)]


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
    if max(heads) - min(heads) < 0.1:
        return [*lines, Message("The pressure at the pivot comes out at {head}.", head=Amount(heads[0], "head"))]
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


def _undetermined(done: Calibrated) -> list[Message]:
    machine, readings, fit, terrain_error = done.machine, done.readings, done.fit, done.ground.error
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
    far = angle_to_nearest(sweep.azimuth, np.unique(readings.azimuth[trusted].round())) > _FAR_FROM_READING
    if far.any() and not isinstance(machine.supply, Pump):
        notes.append(
            Message(
                "the supply at {azimuths}, where there is no reading; it is interpolated.", azimuths=sweep.describe(far)
            )
        )
    stops = None if isinstance(machine.supply, Pump) else fit.profiles
    if stops and (stops.gun_on != machine.gun_runs(Sweep(stops.azimuth, True))).all():
        notes.append(Message("the pressure at the pivot with the end gun as it usually runs, which no stop had."))
    if not np.isfinite(readings.flow).any():
        notes.append(Message("the flow. Without a meter, worn nozzles and leaks look like a rough pipe."))
    return notes


def record(done: Calibrated, wording: Wording) -> dict[str, Any]:
    """`calibration.json`."""
    machine, fit, wall = done.machine, done.fit, done.fit.machine.lateral.friction
    figures = [
        Field("name", machine.name),
        Field("hazen_williams_c", wall.c, decimals=2)
        if isinstance(wall, HazenWilliams)
        else Field("roughness", wall.roughness, "diameter", 5),
        Field("friction_error", np.nan if fit.wall_error is None else fit.wall_error, "share", 1),
        Field("readings", len(fit.suspect)),
        Field("suspect_readings", int(fit.suspect.sum())),
        Field("suspect_gauges", np.array(fit.suspect_gauges, float), "length", 2),
        Field("rmse_before", done.rmse(before=True), "head"),
        Field("rmse_after", done.rmse(), "head"),
        Field("rmse_all_before", done.rmse(before=True, suspects=True), "head"),
        Field("rmse_all_after", done.rmse(suspects=True), "head"),
        Field("measured_flow", done.flow_ratio, "share", 1),
    ]
    found = diagnosis_record(fit.diagnosis, machine.lateral, wording)
    content = {**as_record(figures, wording.units), **found, "undetermined": list(map(wording, _undetermined(done)))}
    assumptions = (*machine.assumptions, *done.ground.assumptions, *done.readings.assumptions)
    return job_record(wording, content, assumptions, done.warnings)


def residual_rows(done: Calibrated) -> list[Field]:
    """`residuals.csv`."""
    readings, fit = done.readings, done.fit
    return [
        Field("azimuth", readings.azimuth, "angle"),
        Field("distance", readings.distance, "length"),
        Field("pressure", readings.pressure, "head"),
        Field("predicted", fit.predicted, "head"),
        Field("suspect", fit.suspect),
        Field("residual", done.residual, "head"),
        Field("before", fit.before, "head"),
    ]


def calibrated_machine(done: Calibrated, wording: Wording) -> Machine:
    """The fitted machine, with the user's own notes and one on the calibration."""
    kept = [note for note in done.machine.assumptions if not isinstance(note, Message)]
    count, error = int((~done.fit.suspect).sum()), Amount(done.rmse(), "head", 2)
    kept.append(wording.say("Calibrated to {count} readings, to {error} RMS.", count=count, error=error))
    kept += map(wording, dict.fromkeys(done.warnings))
    fitted = () if done.fit.wall_error is None else ("lateral.hazen_williams_c",)
    assumed = tuple(key for key in done.machine.assumed if key not in (*fitted, "supply.pressure"))
    return replace(done.fit.machine, source=None, assumptions=tuple(kept), assumed=assumed)


def figure(done: Calibrated, wording: Wording) -> Any:
    """Measured against fitted pressure at each stop, under the diagnosis."""
    from ..figures.calibration import plot_stops

    lines = diagnosis_sentences(done.fit.diagnosis, done.machine.lateral, wording)
    return credited(plot_stops(done, lines, wording), done.ground.assumptions, wording)


def write(done: Calibrated, out: Destination, wording: Wording, progress: Progress) -> None:
    """The fitted `machine.toml` with its tables, the residuals, the figure and the record."""
    machine, picture = calibrated_machine(done, wording), png(figure(done, wording))
    with out.staged() as folder:
        write_machine(folder / "machine.toml", machine, wording.units, assumptions=machine.assumptions)
        write_csv(folder / "residuals.csv", residual_rows(done), wording.units, progress)
        write_json(folder / "calibration.json", record(done, wording))
        (folder / "calibration.png").write_bytes(picture)
        progress(1)
