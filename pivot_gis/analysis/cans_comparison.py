"""A catch-can test set against the model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..outputs.wording import Wording
from ..storage.records import Field, as_record
from ..terrain.ground import sample_ground
from ..terrain.surface import Terrain
from ..water.cans import CanLine, Fault, find_faults
from ..water.depth import outlet_depths
from .simulate import simulate_on


@dataclass(frozen=True, eq=False)
class Comparison:
    """The machine that was tested, its terrain, and the bearing of the cans."""

    machine: Machine
    terrain: Terrain
    azimuth: float

    @classmethod
    def of(cls, machine: Machine | None, terrain: Terrain | None, azimuth: float | None) -> Comparison | None:
        """From options of which all or none must be given."""
        if machine is None and terrain is None and azimuth is None:
            return None
        if machine is None or terrain is None or azimuth is None or not 0 <= azimuth <= 360:
            raise InputError(
                "a prediction needs three things",
                Message("Give {--machine}, {--terrain}, and {--azimuth} from 0 to 360"),
            )
        if (arc := machine.site.arc) and (azimuth - arc.start) % 360 > arc.width:
            raise InputError(
                Message("the machine does not pass {azimuth}°", azimuth=azimuth),
                Message("Give {start} to {end}, clockwise", start=arc.start, end=arc.end),
                place="--azimuth",
            )
        return cls(machine, terrain, azimuth % 360)


@dataclass(frozen=True, eq=False)
class Compared:
    """The `predicted` depth in each can, the distance of each outlet to inspect by its number, and what to report."""

    turn: Turn
    predicted: Array
    suspects: dict[int, float]
    figures: dict[str, Any]
    sentences: list[Message]
    warnings: list[str]


def compare(comparison: Comparison, cans: CanLine, wording: Wording) -> Compared:
    """Set the cans against the model at their bearing."""
    turn = _turn_at(comparison, cans)
    shares, warnings = outlet_depths(turn, cans.distance), list(turn.warnings)
    scale, faults = find_faults(shares, cans.depth)
    if not 0.6 <= scale <= 1.3 or cans.distance.max() > turn.radius[-1] * 1.05:
        warnings.append(
            Message(
                "The cans do not match this machine, so no outlet is named. Check its length, its timer and the units."
            )
        )
        faults = []
    faults = [fault for fault in faults if fault.outlet < len(turn.distance)]  # the last column is the end gun's
    figures = as_record([Field("caught", scale, "share", 1)], wording.units)
    figures["inspect"] = [_fault_record(turn, fault, wording) for fault in faults]
    suspects = {fault.outlet + 1: float(turn.distance[fault.outlet]) for fault in faults}
    return Compared(turn, shares.sum(axis=1), suspects, figures, _against_model(turn, scale, faults), warnings)


def _turn_at(comparison: Comparison, cans: CanLine) -> Turn:
    machine, sweep = comparison.machine, Sweep(np.array([comparison.azimuth]), True)
    turn = simulate_on(machine, sweep, sample_ground(machine, comparison.terrain, sweep))
    if np.median(cans.distance) > turn.radius[-1]:
        raise InputError(
            "most cans lie beyond this machine's reach",
            "Check the machine, and the unit of the distances",
            machine.source,
        )
    return turn


def _fault_record(turn: Turn, fault: Fault, wording: Wording) -> dict[str, Any]:
    distance = turn.distance[fault.outlet]
    fields = [
        Field("outlet", fault.outlet + 1),
        Field("distance", distance, "length"),
        Field("span", int(turn.machine.lateral.span_at(distance))),
        Field("nozzle", turn.machine.sprinklers.labels[fault.outlet]),
        Field("flow_change", fault.change, "share", 0),
        Field("or_outlet", None if fault.rival is None else fault.rival + 1),
    ]
    return as_record(fields, wording.units)


def _against_model(turn: Turn, scale: float, faults: list[Fault]) -> list[Message]:
    lines = [Message("The cans hold {share} of the predicted gross depth.", share=Amount(scale, "share"))]
    for fault in faults:
        distance = turn.distance[fault.outlet]
        outlet = (
            Message("{first} or {second}", first=fault.outlet + 1, second=fault.rival + 1)
            if fault.rival is not None
            else fault.outlet + 1
        )
        lines.append(
            Message(
                "Inspect outlet {outlet}, at {distance}: it seems to give {share} of its flow.",
                outlet=outlet,
                distance=Amount(float(distance), "length"),
                share=Amount(1 + fault.change, "share"),
            )
        )
    return lines if faults else [*lines, Message("No outlet is named.")]
