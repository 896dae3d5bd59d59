"""Where a crew should hold its gauge: few readings, chosen for what they would reveal."""

from __future__ import annotations

import numpy as np

from ... import limits
from ...arrays import Array
from ...messages import Message
from ...model.sweep import Sweep, angle_to_nearest
from ...model.turn import Turn
from ...water.performance import Performance
from ..certainty import error_at
from ..diagnosis.planning import telling_readings
from ..places import BESIDE_TOWER, named_place, nearest_outlet
from .content import Check, ZoneFinding

MOST_CHECKS = 6
_WORTH_A_STOP = 1000.0  # m²
_SWITCHING = 4.0  # degrees
_APART = 20.0  # degrees between stops


def choose_checks(turn: Turn, performance: Performance, zones: list[ZoneFinding], error: float) -> list[Check]:
    """At each of two stops the inlet, and any zone's worst place; then the towers that best tell faults apart."""
    machine, lateral = turn.machine, turn.machine.lateral
    rows, worst = zip(*_stops(turn, performance, zones), strict=True)
    chosen = {(stop, 0.0): Message("whether the supply is weak") for stop in range(len(rows))}
    for stop, distance in enumerate(worst):
        if distance:
            chosen[stop, named_place(lateral, distance)[0]] = Message("the pressure at its worst")
    last = float(machine.sprinklers.distance[-1])
    places = [*lateral.towers, *([last] if last > lateral.towers[-1] + BESIDE_TOWER else [])]
    places = places if len(places) > 1 else [float(np.median(machine.sprinklers.distance)), *places]
    options = [
        (stop, place)
        for stop in range(len(rows))
        for place in places
        if all(stop != own or abs(place - distance) > BESIDE_TOWER for own, distance in chosen)
    ]
    for stop, place in telling_readings(turn, np.array(rows), error, [*chosen], options, MOST_CHECKS - len(chosen)):
        is_last = all(own != stop or distance < place for own, distance in chosen)
        chosen[stop, place] = (
            Message("if pipe or terrain is at fault")
            if is_last and stop
            else Message("the loss in the whole pipe")
            if is_last and place > 0.7 * lateral.length
            else Message("where a leak or clog lies")
        )
    checks: list[Check] = []
    for (stop, distance), reveals in sorted(chosen.items()):
        row, at = rows[stop], np.array([distance])
        checks.append(
            Check(
                len(checks) + 1,
                float(turn.azimuth[row]),
                distance,
                named_place(lateral, distance)[1],
                float(turn.pressure_at(at)[row, 0]),
                float(error_at(lateral, error, at)[0]),
                bool(machine.gun_runs(turn.sweep)[row]) if machine.end_gun else None,
                nearest_outlet(machine, distance) if distance else None,
                reveals,
            )
        )
    return checks


def _stops(turn: Turn, performance: Performance, zones: list[ZoneFinding]) -> list[tuple[int, float | None]]:
    """The worst place's row and distance; then a second zone's, or else the easiest bearing as a control."""
    first = performance.worst.row, performance.worst.distance
    away: Array = angle_to_nearest(turn.azimuth, turn.azimuth[[first[0]]])
    for zone in (finding.zone for finding in zones[1:]):
        if zone.area >= _WORTH_A_STOP and away[zone.row] >= _APART:
            return [first, (zone.row, float(turn.shortfall.at[zone.column]))]
    need = np.nan_to_num(turn.required_inlet_pressure, nan=limits.REQUIRED_HEAD) - turn.inlet_pressure - 1e-6 * away
    # Where the gun switches, a crew could find it either way.
    before, after = (
        turn.machine.gun_runs(Sweep((turn.azimuth + side) % 360, True)) for side in (-_SWITCHING, _SWITCHING)
    )
    need = need + 1e3 * (before != after)
    return [first, (int(np.where(away >= _APART, need, np.inf).argmin()), None)] if away.max() >= _APART else [first]
