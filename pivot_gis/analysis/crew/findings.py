"""What a crew should know about one pivot: zones and their causes, and where to take readings."""

from __future__ import annotations

import string

import numpy as np

from ...arrays import Array
from ...maps.grid import north_up_grid
from ...maps.zones import Zone, find_zones
from ...messages import Amount, Message
from ...model.machine import Machine
from ...model.turn import Turn
from ...progress import SILENT, Progress
from ...terrain.surface import Terrain
from ...water.performance import assess
from ..certainty import weigh
from ..simulate import Setting, simulate_on
from .checks import choose_checks
from .content import Findings, ZoneFinding
from .remedies import try_remedies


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
        checks=choose_checks(turn, performance, zones, dem_error),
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
    drawn, rated = (np.add.reduceat(flow, first, axis=-1) for flow in (turn.flow, machine.nozzle_flow * turn.running))
    outlet = np.searchsorted(outlets, shortfall.at[columns]).clip(max=len(outlets) - 1)
    given = np.divide(drawn[rows, outlet], rated[rows, outlet], out=np.ones(len(rows)), where=rated[rows, outlet] > 0)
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
