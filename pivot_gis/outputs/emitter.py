"""An emitter's law or throw."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..analysis.emitter import FlowTest, RadialTest
from ..messages import Amount
from ..model.drip import Emitter
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..storage.settings import FORMAT_VERSION, quantity_text, settings_text
from ..storage.tables.columns import squash
from ..units import unit_label
from ..water import bench, uniformity
from ..water.bench import Throw
from .figures import png
from .record import job_record, text_table
from .wording import Wording

FILES = JobFiles("emitter", ("emitter.json",), r"emitter\.(png|toml)|pattern.*\.csv")

Test = FlowTest | RadialTest


def sentences(test: Test, wording: Wording) -> list[str]:
    """One table."""
    header, *rows = _flow_table(test, wording) if isinstance(test, FlowTest) else _throw_table(test, wording)
    return [text_table(header, rows)]


def _flow_table(test: FlowTest, wording: Wording) -> list[list[str]]:
    figures, rows = _flow_figures(test, wording), []
    if test.fit:
        k, x, r2 = test.fit
        rows += [("k", k, ".5g", ", ".join(_labels(test))), ("x", x, ".4f", figures["regime"]), ("R²", r2, ".4f", "")]
    if test.cv is not None:
        classes = f"ASAE: {figures['cv_class_asae']}; Solomon: {figures['cv_class_solomon']}"
        rows.append(("CV (%)", 100 * test.cv, ".2f", classes))
    if test.cv is not None and not test.fit:
        rows.append(("Us (%)", figures["us_pct"], ".1f", wording(uniformity.statistical_rating(1 - test.cv))))
        rows.append((f"{wording.say('Low quarter')} (%)", figures["low_quarter_pct"], ".1f", ""))
    if test.cd is not None:
        rows.append(("Cd", figures["cd"], ".3f", ""))
    return [[label, wording.decimals(format(value, form)), remark] for label, value, form, remark in rows]


def _throw_table(test: RadialTest, wording: Wording) -> list[list[str]]:
    header = [wording.say("Wind"), wording.say("Wetted radius"), wording.say("Effective radius"), wording.say("Mean")]
    rows = [
        [
            wording.decimals(wind) or "–",
            *(wording(Amount(radius, "length", 2)) for radius in (throw.wetted_radius, throw.effective_radius)),
            wording.decimals(f"{throw.mean:.2f} ") + unit_label(test.readings.unit, "speed"),
        ]
        for wind, throw in test.throws.items()
    ]
    return [header, *rows]


def record(test: Test, wording: Wording) -> dict[str, Any]:
    """`emitter.json`."""
    figures = _flow_figures(test, wording) if isinstance(test, FlowTest) else _throw_figures(test, wording)
    return job_record(wording, figures, test.readings.assumptions, test.warnings)


def _labels(test: FlowTest) -> tuple[str, str]:
    (_, flow), (_, head) = test.readings.units
    return unit_label(flow, "flow"), unit_label(head, "head")


def _flow_figures(test: FlowTest, wording: Wording) -> dict[str, Any]:
    flow, cv, (flow_unit, head_unit) = test.readings.flow, test.cv, _labels(test)
    figures: dict[str, Any] = dict.fromkeys(("k", "x", "r2", "regime", "cv_pct", "cv_class_asae", "cv_class_solomon"))
    figures.update(
        cd=test.cd and round(test.cd, 4), flow_unit=flow_unit, pressure_unit=head_unit or None, readings=len(flow)
    )
    if test.fit:
        k, x, r2 = test.fit
        figures.update(k=float(f"{k:.6g}"), x=round(x, 6), r2=round(r2, 6), regime=wording(bench.flow_regime(x)))
    if cv is not None:
        asae, solomon = map(wording, uniformity.manufacturing_classes(cv))
        figures.update(cv_pct=round(100 * cv, 3), cv_class_asae=asae, cv_class_solomon=solomon)
    if cv is not None and not test.fit:
        low_quarter = uniformity.low_quarter_of_count(flow)
        figures.update(us_pct=round(100 * (1 - cv), 3), low_quarter_pct=round(100 * low_quarter, 3))
    return figures


def _throw_figures(test: RadialTest, wording: Wording) -> dict[str, Any]:
    classes = []
    for (wind, throw), file in zip(test.throws.items(), _pattern_files(test), strict=True):
        radii = [Field(name, getattr(throw, name), "length") for name in ("wetted_radius", "effective_radius")]
        classes.append(
            {"wind": wind, **as_record(radii, wording.units), "mean_catch": round(throw.mean, 4), "pattern": file}
        )
    return {"catch_unit": unit_label(test.readings.unit, "speed"), "classes": classes}


def _pattern_files(test: RadialTest) -> list[str]:
    names = [f"pattern_{index}_{squash(wind)[:20]}.csv" for index, wind in enumerate(test.throws, 1)]
    return names if len(names) > 1 else ["pattern.csv"]


def pattern_rows(throw: Throw) -> list[Field]:
    """`pattern.csv`."""
    return [Field("distance", throw.profile.distance, "length"), Field("rate", throw.profile.rate, decimals=5)]


def figure(test: Test, wording: Wording) -> Any:
    """`emitter.png`; for readings at one pressure, their spread."""
    from .figures.evaluations import plot_law, plot_spread, plot_throws

    name = Path(test.source).stem
    if isinstance(test, RadialTest):
        return plot_throws(name, test.throws, unit_label(test.readings.unit, "speed"), wording)
    readings, ((flow_factor, _), (head_factor, _)) = test.readings, test.readings.units
    if test.fit is None or readings.pressure is None:
        return plot_spread(name, readings.flow / flow_factor, _labels(test)[0], wording)
    pressure, flow = readings.pressure / head_factor, readings.flow / flow_factor
    figures = _flow_figures(test, wording)
    return plot_law(name, pressure, flow, figures["k"], figures["x"], _labels(test), wording)


def write(test: Test, out: Destination, wording: Wording, progress: Progress) -> None:
    """The record; the law as `emitter.toml` or each profile as `pattern….csv`; and their figure."""
    with out.staged(["emitter.png"]) as folder:
        if isinstance(test, RadialTest):
            for throw, file in zip(test.throws.values(), _pattern_files(test), strict=True):
                write_csv(folder / file, pattern_rows(throw), wording.units)
        elif test.law:
            write_emitter(folder / "emitter.toml", test.law)
        if isinstance(test, RadialTest) or test.law:
            (folder / "emitter.png").write_bytes(png(figure(test, wording)))
        write_json(folder / "emitter.json", record(test, wording))
        progress(1)


def write_emitter(path: Path, emitter: Emitter) -> None:
    """A fitted law, which a machine file or a drip file can name."""
    law = {
        "flow": quantity_text(emitter.flow, "L/h", "flow"),
        "pressure": quantity_text(emitter.head, "kPa", "head"),
        "exponent": round(emitter.exponent, 6),
        "cv_percent": None if emitter.cv is None else round(100 * emitter.cv, 3),
    }
    path.write_text(settings_text({"format_version": FORMAT_VERSION, "emitter": law}), encoding="utf-8")
