"""Warnings about parts that run outside what they were made for."""

from __future__ import annotations

import numpy as np

from ..arrays import place_of_most
from ..messages import Amount, Message, exact
from ..model.end_gun import EndGun
from ..model.outlets import Sprinklers
from ..model.turn import Operation
from ..units import GPM, PSI

_TOO_HIGH = 1.3  # of the rated pressure, at which a bare nozzle gives 14 % more
_MOST_ABOVE_RATING = 80 * PSI  # that a regulator is taken to hold back
_USUAL_RANGE = (0.5 * GPM, 20 * GPM)  # the least of Senninger's PSR-2, and the most of its PMR-MF
_BREAKS_UP = 40 * PSI


def pressure_warnings(operation: Operation) -> list[str]:
    """Too much pressure on the sprinklers, and an end gun or its booster out of range."""
    gun = operation.machine.end_gun
    return [*_too_much(operation), *(_gun_warnings(operation, gun) if gun else ())]


def regulator_warnings(sprinklers: Sprinklers) -> list[str]:
    """Nozzles that draw more or less than their regulators are made for."""
    if not sprinklers.regulator:
        return []
    given, flow = sprinklers.regulator.flow_range, sprinklers.flow * sprinklers.regulated
    low, high = given or _USUAL_RANGE
    under = (flow > 0) & (flow < low)
    # Nearly every pivot has a few tiny nozzles by the centre, which water next to nothing.
    outside = (flow > high) | (under if given or flow[under].sum() > 0.05 * flow.sum() else False)
    if not outside.any():
        return []
    warning = Message(
        "Regulators outside their flow range of {low} to {high}: {count}, from {first} to {last} out, passing {least} to "
        "{most}. They may not hold their rating; check {--sprinklers/regulator_flow_range}.",
        low=exact(low, "flow", 3),
        high=exact(high, "flow", 3),
        count=int(outside.sum()),
        first=Amount(sprinklers.distance[outside][0], "distance"),
        last=Amount(sprinklers.distance[outside][-1], "distance"),
        least=exact(flow[outside].min(), "flow", 3),
        most=exact(flow[outside].max(), "flow", 3),
    )
    return [warning]


def _too_much(operation: Operation) -> list[str]:
    sprinklers, sweep, warnings = operation.machine.sprinklers, operation.sweep, list[str]()
    bare = sprinklers.open & ~sprinklers.regulated & (sprinklers.exponent > 0)
    if bare.any():
        ratio = operation.pressure[:, bare] / sprinklers.rated_heads[bare]
        # Friction leaves the few small nozzles by the centre well above the rest, and a chart allows for that.
        if (high := np.average(ratio > _TOO_HIGH, axis=1, weights=sprinklers.flow[bare]) > 0.1).any():
            row, column = place_of_most(ratio)
            warnings.append(
                Message(
                    "The pressure is too high at {azimuths}: sprinklers with no regulator, rated at {rated}, get up to "
                    "{pressure}. They give up to {share} more water, in finer drops that drift.",
                    azimuths=sweep.describe(high),
                    rated=Amount(sprinklers.rated_heads[bare][column], "head"),
                    pressure=Amount(operation.pressure[:, bare][row, column], "head"),
                    share=Amount(ratio.max() ** sprinklers.exponent - 1, "share"),
                )
            )
    held = sprinklers.open & sprinklers.regulated
    if held.any() and operation.station_pressure.max() > _MOST_ABOVE_RATING / 2:
        pressure = operation.pressure[:, held]
        if (high := np.max(pressure - sprinklers.rated_heads[held], axis=1) > _MOST_ABOVE_RATING).any():
            warnings.append(
                Message(
                    "The pressure is too high at {azimuths}: regulators get up to {pressure}, over {most} above their "
                    "rating. Check what they and the hoses can stand.",
                    azimuths=sweep.describe(high),
                    pressure=Amount(pressure.max(), "head"),
                    most=Amount(_MOST_ABOVE_RATING, "head", 0),
                )
            )
    return warnings


def _gun_warnings(operation: Operation, gun: EndGun) -> list[str]:
    sweep, flow, warnings = operation.sweep, operation.gun_flow, list[str]()
    runs, head = operation.machine.gun_runs(sweep), gun.head_at(flow)
    if (weak := runs & (head < _BREAKS_UP - 0.05)).any():
        warnings.append(
            Message(
                "The end gun is too weak at {azimuths}, with as little as {pressure} at its nozzle. Below about {least} "
                "its stream does not break up well, and the large drops harm soil and crop.",
                azimuths=sweep.describe(weak),
                pressure=Amount(head[weak].min(), "head"),
                least=Amount(_BREAKS_UP, "head", 0),
            )
        )
    if (high := head > _TOO_HIGH * gun.rated_head).any():
        warnings.append(
            Message(
                "The end gun's pressure is too high at {azimuths}: it is rated at {rated}, and gets up to {pressure}.",
                azimuths=sweep.describe(high),
                rated=Amount(gun.rated_head, "head"),
                pressure=Amount(head.max(), "head"),
            )
        )
    if (curve := gun.booster) and (off := (flow > 0) & ((flow < curve.flow[0]) | (flow > curve.flow[-1]))).any():
        warnings.append(
            Message(
                "The booster runs off its curve at {azimuths}: the curve covers {low} to {high}, and beyond it the head is a guess.",
                azimuths=sweep.describe(off),
                low=Amount(curve.flow[0], "flow"),
                high=Amount(curve.flow[-1], "flow"),
            )
        )
    if (table := gun.table) and (
        off := (flow > 0) & ((head < 0.95 * table.head[0]) | (head > 1.05 * table.head[-1]))
    ).any():
        warnings.append(
            Message(
                "The end gun runs off its table at {azimuths}: the table covers {low} to {high}.",
                azimuths=sweep.describe(off),
                low=Amount(table.head[0], "head"),
                high=Amount(table.head[-1], "head"),
            )
        )
    return warnings
