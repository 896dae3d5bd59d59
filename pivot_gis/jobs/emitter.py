"""Evaluating an emitter from bench readings or a radial catch test."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, PathLike, located
from ..inputs.bench import read_bench, write_emitter
from ..messages import Amount, Message, exact
from ..model.catalog import orifice_flow
from ..model.drip import Emitter
from ..model.observations import FlowReadings, RadialReadings
from ..outputs.record import job_record, text_table
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..storage.tables.columns import TableOptions, squash
from ..units import parse_quantity, unit_label
from ..water import bench, uniformity
from .result import Outcome

Files = Callable[[Path], None]


def evaluate_emitter(
    path: PathLike,
    out: PathLike | None = None,
    *,
    diameter: str | None = None,
    options: TableOptions | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """The flow law and its variation, or the wetted radius by wind class, whichever the table holds.

    With `out`, write `emitter.json` and `emitter.png`, and the law as `emitter.toml` or each
    profile as `pattern….csv`.
    """
    readings = read_bench(path, options)
    if isinstance(readings, RadialReadings):
        outcome, write = _radial(Path(path).stem, readings, wording)
    else:
        with located(None, "--diameter"):
            bore = parse_quantity(diameter, "length") if diameter else readings.diameter
            if bore is not None and not 1e-4 <= bore <= 0.06:
                raise InputError(
                    Message("{bore} is no nozzle's bore", bore=exact(bore, "diameter")), "Check the number and its unit"
                )
        with located(path):
            outcome, write = _flows(Path(path).stem, readings, bore, wording)
    if out is not None:
        with staged(out, ["emitter.png"], inputs=[path]) as folder:
            write(folder)
            write_json(folder / "emitter.json", outcome.record)
            progress(1)
    return outcome


def _flows(name: str, readings: FlowReadings, bore: float | None, wording: Wording) -> tuple[Outcome, Files]:
    flow, pressure = readings.flow, readings.pressure
    (flow_factor, flow_unit), (head_factor, head_unit) = readings.units
    labels = unit_label(flow_unit, "flow"), unit_label(head_unit, "head")
    steps = np.zeros(len(flow), int) if pressure is None else bench.pressure_steps(pressure)
    figures: dict[str, Any] = dict.fromkeys(
        ("k", "x", "r2", "regime", "cv_pct", "cv_class_asae", "cv_class_solomon", "cd")
    )
    figures.update(flow_unit=labels[0], pressure_unit=labels[1] or None, readings=len(flow))
    rows, warnings, law = list[list[str]](), list[str](), None

    def row(label: str, value: float, form: str, remark: str = "") -> None:
        rows.append([label, wording.decimals(format(value, form)), remark])

    cv = bench.manufacturing_cv(steps, flow)
    if pressure is not None and steps.any():
        k, x, r2 = bench.fit_power_law(pressure / head_factor, flow / flow_factor)
        if abs(x) > 3:
            raise InputError(
                Message("the readings give an exponent of {x}, which no emitter has", x=round(x, 1)),
                "Look for a mistyped one",
            )
        figures.update(k=float(f"{k:.6g}"), x=round(x, 6), r2=round(r2, 6), regime=wording(bench.flow_regime(x)))
        row("k", k, ".5g", f"{labels[0]}, {labels[1]}")
        row("x", x, ".4f", figures["regime"])
        row("R²", r2, ".4f")
        middle = float(np.exp(np.log(pressure).mean()))
        law = Emitter(k * (middle / head_factor) ** x * flow_factor, middle, min(max(x, 0), 1), cv)
        if not -0.05 <= x <= 1.05 or (r2 < 0.9 and x > 0.2):
            warnings.append(Message("These readings do not follow q = k hˣ well; look for a wrong one."))
    if cv is not None:
        asae, solomon = map(wording, uniformity.manufacturing_classes(cv))
        figures.update(cv_pct=round(100 * cv, 3), cv_class_asae=asae, cv_class_solomon=solomon)
        row("CV (%)", 100 * cv, ".2f", f"ASAE: {asae}; Solomon: {solomon}")
    if cv is not None and not steps.any():
        figures.update(
            us_pct=round(100 * (1 - cv), 3), low_quarter_pct=round(100 * uniformity.low_quarter_of_count(flow), 3)
        )
        row("Us (%)", figures["us_pct"], ".1f", wording(uniformity.statistical_rating(1 - cv)))
        row(f"{wording.say('Low quarter')} (%)", figures["low_quarter_pct"], ".1f")
    if bore and pressure is not None:
        figures["cd"] = round(float(np.mean(flow / orifice_flow(bore, 1, pressure))), 4)
        row("Cd", figures["cd"], ".3f")
        if figures["cd"] > 1.02:
            warnings.append(Message("A discharge coefficient above 1 is impossible; check the diameter and the units."))

    def write(folder: Path) -> None:
        from ..outputs.figures.evaluations import draw_law  # matplotlib is slow to import

        if law and pressure is not None:
            write_emitter(folder / "emitter.toml", law)
            picture = draw_law(
                name, pressure / head_factor, flow / flow_factor, figures["k"], figures["x"], labels, wording
            )
            (folder / "emitter.png").write_bytes(picture)

    return Outcome(
        (text_table(rows[0], rows[1:]),), job_record(wording, figures, readings.assumptions, tuple(warnings))
    ), write


def _radial(name: str, readings: RadialReadings, wording: Wording) -> tuple[Outcome, Files]:
    throws = {wind: bench.radial_throw(*cans) for wind, cans in readings.classes.items()}
    unit = unit_label(readings.unit, "speed")
    files = {
        wind: f"pattern_{index}_{squash(wind)[:20]}.csv" if len(throws) > 1 else "pattern.csv"
        for index, wind in enumerate(throws, 1)
    }
    classes, rows, warnings = [], [], list[str]()
    for wind, throw in throws.items():
        radii = [
            Field("wetted_radius", throw.wetted_radius, "length"),
            Field("effective_radius", throw.effective_radius, "length"),
        ]
        classes.append(
            {
                "wind": wind,
                **as_record(radii, wording.units),
                "mean_catch": round(throw.mean, 4),
                "pattern": files[wind],
            }
        )
        rows.append(
            [
                wording.decimals(wind) or "–",
                *(wording(Amount(field.values, "length", 2)) for field in radii),
                wording.decimals(f"{throw.mean:.2f} ") + unit,
            ]
        )
        if math.isclose(throw.effective_radius, readings.classes[wind][0].max()):
            warnings.append(Message("The last can is still wet, so the sprinkler may reach farther."))
    header = [wording.say("Wind"), wording.say("Wetted radius"), wording.say("Effective radius"), wording.say("Mean")]

    def write(folder: Path) -> None:
        from ..outputs.figures.evaluations import draw_throws

        for wind, throw in throws.items():
            profile = [
                Field("distance", throw.profile.distance, "length"),
                Field("rate", throw.profile.rate, decimals=5),
            ]
            write_csv(folder / files[wind], profile, wording.units)
        (folder / "emitter.png").write_bytes(draw_throws(name, throws, unit, wording))

    figures = {"catch_unit": unit, "classes": classes}
    return Outcome(
        (text_table(header, rows),), job_record(wording, figures, readings.assumptions, tuple(warnings))
    ), write
