"""What a crew should know about one pivot: zones and their causes, and where to take readings."""

from __future__ import annotations

import string

import numpy as np

from ... import limits
from ...arrays import Array
from ...maps.grid import north_up_grid
from ...maps.zones import Zone, find_zones
from ...messages import Amount, Message
from ...model.machine import Machine
from ...model.pipe import Lateral
from ...model.sweep import angle_to_nearest
from ...model.turn import Turn
from ...progress import SILENT, Progress
from ...terrain.surface import Terrain
from ...water.performance import Performance, assess
from ..certainty import error_at, weigh
from ..simulate import Setting, simulate_on
from .content import Check, Findings, ZoneFinding
from .remedies import try_remedies

_BESIDE_TOWER = 3.0  # m
_WORTH_A_STOP = 1000.0  # m²
_APART = 20.0  # degrees between stops


def examine(
    machine: Machine, terrain: Terrain, step: float = 1.0, dem_error: float | None = None, progress: Progress = SILENT
) -> Findings:
    """Solve the machine, try remedies, and choose checks. `dem_error` defaults to what is usual for the terrain."""
    setting = Setting(machine, terrain, step, progress)
    surface, ground = setting.surface, setting.ground
    turn = simulate_on(machine, setting.sweep, ground, terrain.sources, progress.part(0.1, 0.3))
    performance, assumptions = assess(turn), turn.assumptions
    if dem_error is None:
        dem_error = ground.error
        note = Message(
            "The terrain's error was taken as {error}, as is usual for its kind.", error=Amount(dem_error, "length")
        )
        assumptions = (*assumptions, note)
    certainty = weigh(turn, dem_error)
    zones = [
        _explain(turn, zone, certainty.sure, string.ascii_uppercase[index] if index < 26 else str(index + 1))
        for index, zone in enumerate(find_zones(turn))
    ]
    grid = north_up_grid(1.035 * float(turn.reach.max()), 220)
    east, north = np.meshgrid(
        grid.left + (np.arange(grid.width) + 0.5) * grid.cell, grid.top - (np.arange(grid.height) + 0.5) * grid.cell
    )
    relief = np.where(np.hypot(east, north) < grid.top, surface.heights(east, north), np.nan)
    return Findings(
        turn,
        performance,
        certainty.error,
        sure_share=certainty.sure_share,
        doubtful_share=certainty.doubtful_share,
        zones=zones,
        remedies=try_remedies(turn, ground, progress) if zones else [],
        checks=_choose_checks(turn, performance, zones, dem_error),
        grid=grid,
        relief=relief,
        assumptions=assumptions,
    )


def _explain(turn: Turn, zone: Zone, sure: Array, letter: str) -> ZoneFinding:
    machine, shortfall = turn.machine, turn.shortfall
    at = shortfall.at[[zone.column]]
    rise = float(machine.lateral.chord(turn.ground[[zone.row]], at)[0, 0] - turn.ground[zone.row, 0])
    friction = float(turn.inlet_pressure[zone.row] - turn.pressure_at(at)[zone.row, 0]) - rise
    rows, columns = np.nonzero(zone.cells)
    outlets, first = np.unique(turn.distance, return_index=True)
    drawn, rated = (np.add.reduceat(flow, first, axis=-1) for flow in (turn.flow, machine.nozzle_flow))
    outlet = np.searchsorted(outlets, shortfall.at[columns]).clip(max=len(rated) - 1)
    given = np.divide(drawn[rows, outlet], rated[outlet], out=np.ones(len(rows)), where=rated[outlet] > 0)
    if machine.end_gun:
        given = np.where(
            shortfall.distance[columns] > machine.lateral.length, turn.gun_flow[rows] / machine.end_gun.flow, given
        )
    duration = float(turn.duration[np.unique(rows)].sum())
    return ZoneFinding(
        letter,
        zone,
        float(shortfall.area[zone.cells & sure].sum()),
        duration,
        max(1 - float(given.min()), 0),
        rise,
        friction,
    )


def _place(lateral: Lateral, distance: float) -> tuple[float, Message]:
    """A distance, moved to a tower or the end if one is beside it, and what a crew calls it."""
    support = int(np.abs(lateral.supports - distance).argmin())
    if not distance:
        return 0.0, Message("the pivot")
    if support and abs(lateral.supports[support] - distance) <= _BESIDE_TOWER:
        return lateral.towers[support - 1], Message("tower {number}", number=support)
    if lateral.length - distance <= _BESIDE_TOWER:
        return distance, Message("the last outlet")
    inner = int(lateral.span_at(distance)) - 1
    beyond = Amount(distance - float(lateral.supports[inner]), "distance")
    if not inner:
        return distance, Message("the outlet {distance} from the pivot", distance=beyond)
    return distance, Message("the outlet {distance} past tower {number}", distance=beyond, number=inner)


def _choose_checks(turn: Turn, performance: Performance, zones: list[ZoneFinding], error: float) -> list[Check]:
    """The worst place; a second zone, if there is one; and the easiest bearing as a control.

    Each stop has an inlet reading. With two stops there is room for one halfway out as well, which
    lets a calibration tell friction from a faulty gauge.
    """
    lateral = turn.machine.lateral
    stops = [(performance.worst.row, performance.worst.distance)]

    def away() -> Array:
        return angle_to_nearest(turn.azimuth, turn.azimuth[[row for row, _ in stops]])

    second = next(
        (
            finding.zone
            for finding in zones[1:]
            if finding.zone.area >= _WORTH_A_STOP and away()[finding.zone.row] >= _APART
        ),
        None,
    )
    if second:
        stops.append((second.row, float(turn.shortfall.at[second.column])))
    if away().max() >= _APART:
        need = (
            np.nan_to_num(turn.required_inlet_pressure, nan=limits.REQUIRED_HEAD) - turn.inlet_pressure - 1e-6 * away()
        )
        stops.append((int(np.where(away() >= _APART, need, np.inf).argmin()), lateral.towers[-1]))
    checks: list[Check] = []
    for row, far in stops:
        gun_on = bool(turn.machine.gun_runs(turn.sweep)[row]) if turn.machine.end_gun else None
        others = [tower for tower in (*lateral.towers, lateral.length) if abs(tower - far) > _BESIDE_TOWER]
        wanted = lateral.length / 2 if far > 0.7 * lateral.length else lateral.length
        extra = [min(others or [far / 2], key=lambda tower: abs(tower - wanted))] if len(stops) < 3 else []
        for rough in sorted({0.0, *extra, far}):
            distance, place = _place(lateral, rough)
            at = np.array([distance])
            expected, spread = float(turn.pressure_at(at)[row, 0]), float(error_at(lateral, error, at)[0])
            checks.append(Check(len(checks) + 1, float(turn.azimuth[row]), distance, place, expected, spread, gun_on))
    return checks
