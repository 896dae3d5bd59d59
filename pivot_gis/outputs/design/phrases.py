"""What the command and `package.pdf` say alike."""

from __future__ import annotations

import itertools

import numpy as np

from ...analysis.design import Package
from ...messages import Amount, Message
from ...model.machine import Machine
from ...units import HOUR
from ...water.performance import Performance


def description(machine: Machine, flow: float, performance: Performance) -> list[Message]:
    """The flow, the nozzles, the pipe and the gun."""
    sprinklers, lateral = machine.sprinklers, machine.lateral
    numbers = np.asarray(sprinklers.nozzles)[sprinklers.open]
    lines = [
        Message(
            "{flow} through {outlets} outlets ({plugs} plugged), with {catalog} nozzles {smallest} to {largest}; CU {cu}.",
            flow=Amount(flow, "flow"),
            outlets=int(sprinklers.outlet[-1]),
            plugs=int((~sprinklers.open).sum()),
            catalog=sprinklers.sizes and sprinklers.sizes.title,
            smallest=float(numbers.min()),
            largest=float(numbers.max()),
            cu=Amount(performance.cu, "share", 1),
        )
    ]
    ends = itertools.accumulate(run.length for run in lateral.runs)
    pipes = [
        Message("{diameter} to {distance}", diameter=Amount(run.diameter, "diameter"), distance=Amount(end, "distance"))
        for run, end in zip(lateral.runs, ends, strict=True)
    ]
    lines.append(Message("Pipe: {pipes}.", pipes=pipes))
    if gun := machine.end_gun:
        lines.append(
            Message(
                "The end gun gives {flow} at {pressure}.",
                flow=Amount(gun.flow, "flow"),
                pressure=Amount(gun.rated_head, "head"),
            )
        )
    return lines


def timer_line(machine: Machine, performance: Performance) -> Message:
    """A pass at full speed."""
    return Message(
        "At 100 % a pass takes {hours} and applies {depth}; timer.csv has the other settings.",
        hours=Amount(performance.duration * machine.drive.timer, "time"),
        depth=Amount(performance.mean_depth * machine.drive.timer, "depth"),
    )


def pressure_line(package: Package) -> Message:
    """The inlet pressure that it needs."""
    level = Amount(package.design.level_head, "head", up=True)
    if package.needed is None:
        return Message("It needs {pressure} at the pivot on level ground.", pressure=level)
    figures = {
        "pressure": Amount(float(package.needed.max()), "head", up=True),
        "azimuth": Amount(float(package.turn.azimuth[package.needed.argmax()]), "angle"),
        "level": level,
    }
    if package.performance.worst.is_gun:
        return Message(
            "It needs {pressure} at the pivot, set by the end gun at {azimuth}; level ground would need {level}.",
            **figures,
        )
    return Message(
        "It needs {pressure} at the pivot, set by the ground at {azimuth}; level ground would need {level}.",
        **figures,
    )


def pump_lines(package: Package) -> list[Message]:
    """What its pump allows, if it has one."""
    if (limit := package.pump_limit) is None:
        return []
    flow = Amount(limit.flow, "flow")
    bound = {
        "pressure": Message("The pump can keep {flow} regulated on this ground.", flow=flow)
        if package.needed is not None
        else Message("The pump can keep {flow} regulated on level ground.", flow=flow),
        "curve": Message("The pump has pressure to spare at {flow}, where its curve ends.", flow=flow),
        "nozzles": Message(
            "The pump could give more than {flow}, which is the most that these outlets can pass.", flow=flow
        ),
    }
    depth = Amount(package.performance.mean_depth * 24 * HOUR / package.performance.duration, "depth")
    gun = Message("The end gun's pressure sets that limit, and not the regulators'; a booster would allow more flow.")
    is_by_gun = limit.set_by == "pressure" and package.performance.worst.is_gun
    return [
        bound[limit.set_by],
        *[gun] * is_by_gun,
        Message("The package applies {depth} gross in 24 hours.", depth=depth),
    ]
