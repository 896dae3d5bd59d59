"""Changes that might cure a deficit, each put through the solver."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ...errors import InputError
from ...hydraulics.arm import without_arm
from ...hydraulics.design import renozzled
from ...messages import Amount, Message
from ...model.condition import Condition
from ...model.machine import Machine
from ...model.pipe import Lateral
from ...model.specification import USUAL_DIAMETERS
from ...model.supply import InletPressure
from ...model.turn import Turn
from ...progress import Progress
from ...terrain.ground import Ground
from ...units import PSI
from ...water.performance import assess
from ..design import changed_outlets
from ..simulate import simulate_on
from .content import Remedy

_RATINGS = (6, 10, 15, 20, 25, 30, 40, 50)  # psi, as regulators are sold
_WORN = 1.03  # of the chart's flow


def try_remedies(turn: Turn, ground: Ground, progress: Progress) -> list[Remedy]:
    """Repairs, more inlet pressure, a lower-rated regulator with new nozzles, and a larger first pipe."""
    return [
        Remedy(action, assess(simulate_on(machine, turn.sweep, ground)) if machine else None)
        for action, machine in progress.watch(_changes(turn))
    ]


def _changes(turn: Turn) -> Iterator[tuple[Message, Machine | None]]:
    machine, needed = turn.machine, float(turn.required_inlet_pressure.max())
    if (condition := machine.condition).leaks:
        yield Message("Mend the leak"), replace(machine, condition=replace(condition, leaks=()))
    if condition.share > _WORN:
        yield Message("Replace the worn nozzles"), replace(machine, condition=replace(condition, share=1, clogs=()))
    if not math.isnan(needed):
        action = Message("Raise the pressure at the pivot to {pressure}", pressure=Amount(needed, "head", up=True))
        yield action, replace(machine, supply=InletPressure((needed,)))

    lower = [rating for rating in _RATINGS if rating * PSI < 0.95 * machine.sprinklers.rated_heads.max()]
    if lower and (regulator := machine.sprinklers.regulator):
        try:
            new = renozzled(machine, lambda old: old.with_regulation(lower[-1] * PSI, regulator))
        except InputError:
            yield (
                Message(
                    "Regulators of {rating} psi would need larger nozzles than the catalogue has", rating=lower[-1]
                ),
                None,
            )
        else:
            count = len(changed_outlets(*(without_arm(one).sprinklers for one in (machine, new))))
            count += int(new.on_arm.sum()) if new.corner and new.corner.sized_for is not None else 0
            action = Message(
                "Fit regulators of {rating} psi and {count} new nozzles, if the sprinklers allow it",
                rating=lower[-1],
                count=count,
            )
            yield action, replace(new, condition=Condition(leaks=condition.leaks))

    lateral = machine.lateral
    wider = next((size for size in USUAL_DIAMETERS if size > 1.05 * lateral.diameters[0]), None)
    for spans in sorted({1, max(len(lateral.towers) // 2, 1)}) if wider else ():
        size = Amount(wider or 0, "diameter")
        action = (
            Message("Use {diameter} pipe in spans 1 to {last}", diameter=size, last=spans)
            if spans > 1
            else Message("Use {diameter} pipe in the first span", diameter=size)
        )
        yield action, replace(machine, lateral=_widened(lateral, size.value, spans))


def _widened(lateral: Lateral, bore: float, spans: int) -> Lateral:
    return lateral.repiped(
        lambda span, pipe: replace(pipe, diameter=max(pipe.diameter, bore)) if span <= spans else pipe
    )
