"""What results add for a well: a column, figures and sentences."""

from __future__ import annotations

import math

from ...analysis.well import fall_to_intake, spare_fall, well_of
from ...messages import Amount, Message
from ...model.pump import Pump
from ...model.turn import NEGLIGIBLE_DEFICIT, Operation
from ...storage.records import Field


def position_fields(turn: Operation) -> list[Field]:
    """By azimuth."""
    well = well_of(turn)
    return [Field("pumping_level", well.level(turn.total_flow), "length")] if well else []


def summary_fields(turn: Operation) -> list[Field]:
    """The levels, and the fall that the field can bear."""
    if not _is_asked(turn):
        return []
    fall, well = spare_fall(turn), well_of(turn)
    fields = [Field("spare_water_table_drop", fall, "length")]
    if well:
        fields += [
            Field("static_level", well.static, "length"),
            Field("max_pumping_level", well.level(turn.total_flow.max()), "length"),
            Field("short_from_static_level", well.static + fall, "length"),
        ]
    return fields


def sentences(turn: Operation) -> list[Message]:
    """The same in words."""
    if not _is_asked(turn):
        return []
    fall, well, lines = spare_fall(turn), well_of(turn), list[Message]()
    if well:
        lines.append(
            Message(
                "The well stands {static} down at rest, and up to {level} while pumping.",
                static=Amount(well.static, "length"),
                level=Amount(float(well.level(turn.total_flow.max())), "length"),
            )
        )
    if math.isnan(fall):
        return lines
    change = Amount(abs(fall), "length", up=fall < 0)
    where = Message(", at {depth} down", depth=Amount(well.static + fall, "length")) if well else ""
    if fall < -NEGLIGIBLE_DEFICIT:
        if well and well.static + fall < 0:
            return [*lines, Message("The field would run short even with the well full.")]
        lines.append(
            Message("The field runs short until the water table is {rise} higher{where}.", rise=change, where=where)
        )
    else:
        lines.append(
            Message("The field starts to run short with the water table {fall} lower{where}.", fall=change, where=where)
        )
        if well and 0 < (to_intake := fall_to_intake(turn, well)) < fall:
            lines.append(
                Message(
                    "The pump would draw air before that, after a fall of {fall}.", fall=Amount(to_intake, "length")
                )
            )
    return lines


def _is_asked(turn: Operation) -> bool:
    """Of a well always; of any other pump, where another level is being tried."""
    machine = turn.machine
    is_tried = any("drop" in change.values for change in machine.what_if)
    return isinstance(machine.supply, Pump) and (machine.supply.well is not None or is_tried)
