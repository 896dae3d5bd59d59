"""A machine file's values as the one line of text that a form's field holds, and back. Keys are like "lateral.length"."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...messages import Message
from ...numerals import is_ambiguous, parse_lone_number
from ...storage.settings import has_file_ending
from ..form import arcs_from_text, expand_list, pipes_from_text

_LISTS = ("lateral.diameter", "corner.diameter", "sprinklers.regulator_flow_range")
_PIPES = ("lateral.pipes", "pump.mainline", "pump.suction")
_LOSSES = ("pump.mainline_loss", "pump.suction_loss")
_NUMBERS = re.compile(r".*(_percent|_c|exponent|stages|coefficient|kostiakov_a)")
_TABLES = (
    "sprinklers.chart",
    "sprinklers.emitter",
    "end_gun.table",
    "pump.curve",
    "pump.step_test",
    "corner.chart",
    "corner.flow_by_angle",
    "corner.boundary",
)
_MAY_BE_TABLES = ("sprinklers.catalog", "sprinklers.pattern", "end_gun.booster")
_PIPE_LETTERS = {"hazen_williams_c": "C", "roughness": "e", "fittings_k": "K"}


def names_file(key: str, value: object) -> bool:
    """Whether this value is a file's name."""
    is_named = key in _MAY_BE_TABLES and has_file_ending(value)
    return isinstance(value, str) and bool(key in _TABLES or key.endswith("_by_azimuth") or is_named)


def listed(entries: list[str]) -> str:
    """A list as `expand_list` reads it.

    >>> listed(["55 m", "55 m", "48 m"])
    '2 x 55 m; 48 m'
    """
    runs = ((len([*same]), entry) for entry, same in itertools.groupby(entries))
    return "; ".join(f"{count} x {entry}" if count > 1 else entry for count, entry in runs)


def text_of(key: str, value: Any) -> str:
    """A value of any form, valid or not.

    >>> text_of("end_gun.arcs", [["30 deg", "60 deg"], ["90°", "120°"]]), text_of("site.arc", ["300 deg", "120 deg"])
    ('30-60; 90-120', '300-120')
    """
    if isinstance(value, Mapping):
        if key in _LOSSES:
            return f"{value.get('loss', '')} @ {value.get('flow', '')}"
        more = (f" {letter} {value[name]}" for name, letter in _PIPE_LETTERS.items() if name in value)
        return f"{value.get('length', '')} x {value.get('diameter', '')}{''.join(more)}"
    if not isinstance(value, list):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    if any(isinstance(entry, list | Mapping) for entry in value):
        return "; ".join(text_of(key, entry) for entry in value)
    if key in ("site.arc", "end_gun.arcs"):
        ends = (parse_lone_number(re.sub(r"[^\d.,-]", "", str(end))) or 0 for end in value)
        return "-".join(f"{end if 0 <= end <= 360 else end % 360:g}" for end in ends)
    return " @ ".join(map(str, value[::-1])) if key.endswith("_percent") else listed([*map(str, value)])


def value_of(key: str, text: str) -> Any:
    """What a machine file would hold for this text.

    >>> value_of("lateral.hazen_williams_c", "132,5"), value_of("pump.motor_efficiency_percent", "94 @ 50; 95 @ 100")
    (132.5, [[50, 94], [100, 95]])
    """
    if key in _LISTS:
        entries = expand_list(text)
        return entries[0] if len(entries) == 1 else entries
    if key in _PIPES:
        return [{name: value_of(name, part) for name, part in pipe.items()} for pipe in pipes_from_text(text)]
    if key in _LOSSES:
        loss, is_pair, flow = map(str.strip, text.partition("@"))
        if not is_pair:
            raise InputError(Message("'{cell}' is not a loss at a flow", cell=text), "Write it like 28 m @ 232 m³/h")
        return {"loss": loss, "flow": flow}
    if key in ("site.arc", "end_gun.arcs"):
        arcs = arcs_from_text(text)
        if any(len(arc) != 2 for arc in arcs) or (key == "site.arc" and len(arcs) != 1):
            raise InputError(Message("'{cell}' is not an arc", cell=text), "Write it like 300-120")
        return arcs[0] if key == "site.arc" else arcs
    if not (_NUMBERS.fullmatch(key) or key == "fittings_k"):
        return text
    if "@" in text:
        return [[value_of(key, part) for part in pair.split("@")[::-1]] for pair in text.split(";")]
    number = parse_lone_number(text.strip().removesuffix("%"))
    if number is None or ("," in text and is_ambiguous(text)):
        return text
    return int(number) if number.is_integer() else number
