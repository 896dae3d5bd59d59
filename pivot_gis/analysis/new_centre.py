"""A machine that is tried at another pivot point, while its water stays where it was."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import DownloadError, InputError, OutputError
from ..messages import Amount, Doubt, Message
from ..model.machine import Machine, Site
from ..model.pump import Pump
from ..terrain.frame import LocalFrame
from ..terrain.profiles import Profiles
from ..terrain.surface import Terrain

_FARTHEST = 5_000.0  # m; farther off, the machine is only a pattern for one on another supply
_NOTICEABLE = 0.05  # m


def rise_from_own_site(machine: Machine, terrain: Terrain) -> float:
    """How much higher a moved machine's pivot point lies than its own; NaN if the terrain does not tell."""
    if machine.moved_from is None or isinstance(terrain, Profiles):  # profiles move with the machine
        return 0.0
    old = LocalFrame.at(machine.moved_from)
    if np.hypot(*LocalFrame.at(machine.site).from_lonlat(np.array(old.longitude), np.array(old.latitude))) > _FARTHEST:
        return np.nan
    return _height_at(machine.site, terrain) - _height_at(machine.moved_from, terrain)


def _height_at(site: Site, terrain: Terrain) -> float:
    point = np.zeros(1), np.zeros(1)
    try:
        return float(terrain.under(LocalFrame.at(site), 0, *point).heights(*point)[0])
    except (DownloadError, OutputError):
        raise
    except InputError:
        return np.nan


def lifted_by(machine: Machine, rise: float) -> Machine:
    """The moved machine with its pump's lift changed by the `rise` of its pivot point, and a note that says so."""
    supply, change = machine.supply, Amount(abs(rise), "length")
    if machine.moved_from is None or abs(rise) < _NOTICEABLE or not machine.is_pressure_given:
        return machine
    where = Message("{change} higher", change=change) if rise > 0 else Message("{change} lower", change=change)
    if not isinstance(supply, Pump):
        kept = Message("The new pivot point is {where}, and the pressure there was taken to be the same.", where=where)
        notes = [] if np.isnan(rise) else [kept]
    elif np.isnan(rise):
        notes = [
            Doubt(
                "The pump's lift was kept, since the old pivot point is far off or has no terrain. Correct {--pump/lift} "
                "for the new place."
            )
        ]
    else:
        supply = replace(supply, lift=supply.lift + rise)
        note = Message(
            "The new pivot point is {where}, so the pump's lift was taken as {lift}. The mainline was kept as it is.",
            where=where,
            lift=Amount(supply.lift, "length"),
        )
        notes = [note]
    return replace(machine, supply=supply, moved_from=None, assumptions=(*machine.assumptions, *notes))
