"""What a form calls a machine file's keys, and how it shows their values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..analysis.from_outline import guesses_note
from ..inputs.assumed import CHART, FLOW, REST
from ..inputs.draft.edits import PLACE, Draft, Rows
from ..inputs.draft.texts import names_file
from ..messages import BySystem, Message
from ..numerals import is_ambiguous, unambiguous
from ..storage.records import Field, shown_columns
from .machine_file import rewritten
from .wording import LANGUAGES, Wording


class FormField(NamedTuple):
    """A `key`, with an `example` of its text. Its `kind` is "head", "file", "file or head", or empty."""

    key: str
    label: Message
    example: BySystem | str = ""
    kind: str = ""


class FormGroup(NamedTuple):
    """The `usual` fields, and `more` that most machines lack. A machine may be without the group's `table`."""

    title: Message
    usual: tuple[FormField, ...]
    more: tuple[FormField, ...] = ()
    table: str = ""


_PRESSURE = BySystem("25 m", "35 psi")
_PIPES = BySystem("247 m x 213.6 mm; 190 m x 163 mm C 150", "810 ft x 8.41 in; 620 ft x 6.41 in C 150")
_LOSS = BySystem("28 m @ 232 m³/h", "40 psi @ 1000 gpm")
FORM = (
    FormGroup(
        Message("Lateral"),
        (
            FormField("name", Message("Name")),
            FormField("lateral.length", Message("Length"), BySystem("400 m", "1320 ft")),
            FormField("lateral.towers", Message("Spans"), BySystem("4 x 55 m; 3 x 48 m", "7 x 180 ft")),
            FormField("lateral.overhang", Message("Overhang"), BySystem("20 m", "60 ft")),
            FormField("lateral.diameter", Message("Bore of the pipe"), BySystem("3 x 198 mm; 6 x 163 mm", "6.41 in")),
            FormField("lateral.hazen_williams_c", Message("Hazen-Williams C"), "130"),
            FormField("lateral.outlet_height", Message("Height of the outlets"), BySystem("2.5 m", "8 ft")),
        ),
        (
            FormField(PLACE, Message("Pivot point"), "21.1404S 44.9094W"),
            FormField("site.arc", Message("Part circle"), "300-120"),
            FormField("lateral.pipes", Message("Pipes by length"), _PIPES),
            FormField("lateral.roughness", Message("Roughness"), BySystem("0.15 mm", "0.006 in")),
            FormField("lateral.pipe_height", Message("Height of the pipe"), BySystem("4 m", "12 ft")),
            FormField("lateral.fitting_loss_percent", Message("Loss in fittings (%)"), "5"),
        ),
    ),
    FormGroup(
        Message("Sprinklers"),
        (
            FormField("sprinklers.regulator", Message("Regulator"), "10 psi", "head"),
            FormField(FLOW, Message("Flow"), BySystem("230 m³/h", "900 gpm")),
            FormField("sprinklers.catalog", Message("Nozzle catalogue"), "senninger-up3", "file"),
            FormField("sprinklers.wetted_radius", Message("Wetted radius"), BySystem("6 m", "20 ft")),
        ),
        (
            FormField("sprinklers.rated_pressure", Message("Pressure, with no regulators"), _PRESSURE, "head"),
            FormField("sprinklers.regulator_margin", Message("Regulators' margin"), "5 psi", "head"),
            FormField("sprinklers.regulator_loss", Message("Regulators' loss"), "5 psi", "head"),
            FormField("sprinklers.exponent", Message("Exponent of the flow"), "0.5"),
            FormField(CHART, Message("Sprinkler chart"), "", "file"),
        ),
    ),
    FormGroup(
        Message("Supply and drive"),
        (
            FormField("supply.pressure", Message("Inlet pressure"), _PRESSURE, "head"),
            FormField("drive.speed", Message("Speed at 100 %"), BySystem("250 m/h", "14 ft/min")),
            FormField("drive.timer_percent", Message("Timer (%)"), "100"),
        ),
        (FormField("supply.pressure_by_azimuth", Message("Pressure by azimuth"), "", "file"),),
    ),
    FormGroup(
        Message("End gun"),
        (
            FormField("end_gun.flow", Message("Flow"), BySystem("23 m³/h", "100 gpm")),
            FormField("end_gun.pressure", Message("Pressure at its nozzle"), BySystem("35 m", "50 psi"), "head"),
            FormField("end_gun.throw", Message("Throw"), BySystem("30 m", "100 ft")),
            FormField("end_gun.booster", Message("Booster"), _PRESSURE, "file or head"),
            FormField("end_gun.arcs", Message("On at"), "30-60; 120-150"),
        ),
        (
            FormField("end_gun.table", Message("The maker's table"), "", "file"),
            FormField("end_gun.counted_percent", Message("Throw that is field (%)"), "40"),
            FormField("end_gun.throw_exponent", Message("Exponent of the throw"), "0.3"),
        ),
        "end_gun.",
    ),
    FormGroup(
        Message("Corner arm"),
        (
            FormField("corner.span", Message("Its span"), BySystem("62.5 m", "205 ft")),
            FormField("corner.overhang", Message("Its overhang"), BySystem("25 m", "82 ft")),
            FormField("corner.boundary", Message("The field's boundary"), "", "file"),
            FormField("corner.position", Message("trailing or leading"), "trailing"),
            FormField("corner.rotation", Message("clockwise or counterclockwise"), "clockwise"),
        ),
        (
            FormField("corner.diameter", Message("Bore of the pipe"), BySystem("163 mm; 96 mm", "6.41 in; 3.79 in")),
            FormField("corner.chart", Message("Sprinkler chart"), "", "file"),
            FormField("corner.flow_by_angle", Message("Flow by the arm's angle"), "", "file"),
            FormField("corner.slowed_to_percent", Message("Speed with the arm straight (%)"), "100"),
        ),
        "corner.",
    ),
    FormGroup(
        Message("Pump, in place of an inlet pressure"),
        (
            FormField("pump.curve", Message("Curve"), "", "file"),
            FormField("pump.lift", Message("Lift"), BySystem("60 m", "200 ft")),
            FormField("pump.mainline", Message("Mainline"), BySystem("840 m x 200 mm C 150", "2600 ft x 8 in C 150")),
        ),
        (
            FormField(
                "pump.specific_capacity", Message("Well's specific capacity"), BySystem("15 m³/h/m", "20 gpm/ft")
            ),
            FormField("pump.step_test", Message("Well's step test"), "", "file"),
            FormField("pump.static_level", Message("Well's static level"), BySystem("25 m", "80 ft")),
            FormField("pump.intake_depth", Message("Depth of the intake"), BySystem("55 m", "180 ft")),
            FormField("pump.mainline_loss", Message("Its measured loss"), _LOSS, "head"),
            FormField("pump.suction_loss", Message("Loss in the suction"), _LOSS, "head"),
            FormField("pump.fuel", Message("An engine's fuel"), "diesel"),
            FormField("pump.stages", Message("Stages"), "1"),
            FormField("pump.speed", Message("Pump speed"), "95 %"),
            FormField("pump.impeller", Message("Impeller"), "95 %"),
        ),
        "pump.",
    ),
    FormGroup(
        Message("Wind and evaporation"),
        (
            FormField("weather.wind", Message("Wind"), BySystem("3 m/s", "7 mph")),
            FormField("weather.loss_percent", Message("Or the loss (%)"), "10"),
        ),
        table="weather.",
    ),
)
FIELDS = {one.key: one for group in FORM for one in (*group.usual, *group.more)}
_KINDS = {
    **dict.fromkeys(("lateral.length", "lateral.towers", "lateral.overhang", "lateral.outlet_height"), "length"),
    **{"sprinklers.wetted_radius": "length", "lateral.diameter": "diameter", "drive.speed": "speed"},
    **{"supply.pressure": "head", FLOW: "flow"},
}
_QUANTITY = re.compile(r"[\d.]+ (?!x)[^;]+")
_NUMBER = re.compile(r"\d+\.\d+")


def shown_text(text: str, key: str, wording: Wording, is_guess: bool = False) -> str:
    """A field's text with the reader's decimal mark and name for a head, which a form reads back as it does any.

    A guess is also rounded, and in the reader's units.
    """
    if _is_words(key, text):
        return text

    def number(found: re.Match[str]) -> str:
        digits = f"{float(f'{float(found[0]):.4g}'):g}" if is_guess else found[0]
        return wording.decimals(digits) + "0" * (wording.language == "pt" and is_ambiguous(digits))

    if is_guess and (kind := _KINDS.get(key)):
        text = _QUANTITY.sub(lambda found: rewritten(found[0], kind, wording.units), text)
    if key in FIELDS and "head" in FIELDS[key].kind:
        text = re.sub(r"(?<=[\d ])(m|mca)\b", Wording(wording.language).unit("head"), text)
    return _NUMBER.sub(number, text).replace("m3/h", "m³/h")


def typed_text(text: str, key: str, wording: Wording) -> str:
    """What was typed, with nothing left to doubt: in Portuguese 1.200 is twelve hundred, and 1,200 is not.

    >>> typed_text("1.200 m x 162.7 mm; 2,150 m", "pump.mainline", Wording("pt"))
    '1200 m x 162.7 mm; 2,1500 m'
    """
    return unambiguous(text, ",") if wording.language == "pt" and not _is_words(key, text) else text


def _is_words(key: str, text: str) -> bool:
    return key in ("name", PLACE) or names_file(key, text)


def with_guesses(draft: Draft, wording: Wording) -> list[str]:
    """Its `assumptions`, in which one sentence lists what is still assumed, in place of any earlier such.

    A design's own sentence stays if its file marked no keys, since nothing else then tells of those guesses.
    """
    labels = {**{key: one.label for key, one in FIELDS.items()}, REST: Message("Part of the chart")}
    guesses = [label for key, label in labels.items() if key in draft.assumed]
    note = Message("Not measured, but assumed: {guesses}.", guesses=guesses)
    forms = (note, guesses_note([], True), guesses_note([], False)) if "assumed" in draft.values else (note,)
    openings = tuple(Wording(one).translate(form.template).partition("{")[0] for one in LANGUAGES for form in forms)
    stored = draft.values.get("assumptions", [])
    kept = [one for one in (stored if isinstance(stored, list) else [stored]) if not str(one).startswith(openings)]
    return [wording(note), *kept] if guesses else kept


def chart_cells(fields: Sequence[Field], units: str, unwanted: Iterable[str] = ()) -> Rows:
    """A chart's header and rows as text, without the columns that only repeat the others."""
    left_out = {"outlet", "span", "rated_flow", "required_flow", *unwanted}
    columns = shown_columns([one for one in fields if one.name not in left_out], units)
    texts = (
        ["" if cell != cell else f"{cell:.7g}" if isinstance(cell, float) else str(cell) for cell in column]
        for column in columns.values()
    )
    return (tuple(columns), *zip(*texts, strict=True))
