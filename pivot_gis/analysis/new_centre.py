"""A machine that is tried at another pivot point, while its water stays where it was."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..messages import Amount, Doubt, Message
from ..model.machine import Machine
from ..model.pump import Pump

_NOTICEABLE = 0.05  # m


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
