"""A fit, put into the machine."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from ...arrays import Array
from ...hydraulics.friction import HAZEN_WILLIAMS_POWER
from ...hydraulics.pump import conduit_loss, supplied_head
from ...model.condition import Clog, Leak
from ...model.machine import Machine
from ...model.pipe import DarcyWeisbach, HazenWilliams, Lateral
from ...model.pump import Pump
from ...model.supply import InletPressure
from .candidates import C_RANGE
from .trials import Change
from .weighing import Fit

_ROUGHNESS = (math.log(1e-6), math.log(1e-2))  # m


def with_faults(machine: Machine, fit: Fit, change: Change) -> Machine:
    """With its wear, clogs, leaks and gun's flow. A span that loses too much gets the bore that would."""
    condition, lateral, gun = machine.condition, machine.lateral, machine.end_gun
    for fault, size in zip(fit.faults, fit.sizes.tolist(), strict=True):
        if isinstance(fault.fault, Leak):
            condition = replace(condition, leaks=(*condition.leaks, replace(fault.fault, flow=size * fault.scale)))
        elif isinstance(fault.fault, Clog):
            share = max(1 - size / fault.limits[1] / (1 + change.wear), 0)
            condition = replace(condition, clogs=(*condition.clogs, replace(fault.fault, share=share)))
        elif fault.kind == "pipe":
            lateral = _narrowed(lateral, int(lateral.span_at(fault.end)), (1 + size) ** (-1 / 4.87))
        elif fault.kind == "gun_flow" and gun:
            table = gun.table and replace(gun.table, flow=(1 + size) * gun.table.flow)
            gun = replace(gun, flow=(1 + size) * gun.flow, table=table)
    share = float(np.clip(condition.share * (1 + change.wear), 0.1, 2))
    return replace(machine, lateral=lateral, end_gun=gun, condition=replace(condition, share=share))


def _narrowed(lateral: Lateral, span: int, share: float) -> Lateral:
    return lateral.repiped(lambda own, pipe: replace(pipe, diameter=pipe.diameter * share) if own == span else pipe)


def with_wall(machine: Machine, wall: float, excess: Callable[[Machine], float]) -> Machine:
    """With the `wall` of a change. A roughness is sought at which a machine has no `excess` of pressure over the fit's."""

    def walled(friction: HazenWilliams | DarcyWeisbach) -> Machine:
        return replace(machine, lateral=machine.lateral.with_wall(friction))

    if isinstance(old := machine.lateral.friction, HazenWilliams):
        return walled(
            HazenWilliams(float(np.clip(old.c * math.exp(-wall), min(C_RANGE[0], old.c), max(C_RANGE[1], old.c))))
        )

    def at(logarithm: float) -> float:
        return excess(walled(DarcyWeisbach(math.exp(logarithm))))

    smoothest, roughest = _ROUGHNESS
    found = smoothest if at(smoothest) <= 0 else roughest if at(roughest) >= 0 else brentq(at, *_ROUGHNESS, xtol=1e-3)
    return walled(DarcyWeisbach(math.exp(found)))


def through_heads(old: InletPressure | Pump, azimuth: Array, heads: Array) -> InletPressure:
    """A pressure that has these heads at these bearings, and between them the shape of the old one."""
    knots, which = np.unique(azimuth.round(2), return_inverse=True)
    shape = old if isinstance(old, InletPressure) else InletPressure((0.0,))
    offsets = np.bincount(which, heads - shape.at(azimuth)) / np.bincount(which)
    azimuths = np.union1d(knots, shape.azimuths) if len(shape.heads) > 1 else knots
    heads = np.maximum(shape.at(azimuths) + np.interp(azimuths, knots, offsets, period=360), 0.1)
    return InletPressure(tuple(heads.tolist()), tuple(azimuths.tolist()))


def with_mainline(pump: Pump, rated: float, azimuth: Array, heads: Array, flow: Array) -> Pump:
    """The pump, with the loss in its mainline at which it gives these heads on average. Less than none comes off the lift."""
    for _ in range(4):
        spare = float(np.mean(supplied_head(pump, azimuth, flow) - heads))
        loss = (
            float(conduit_loss(pump.mainline, np.array(rated)))
            + spare * min(rated / flow.mean(), 2) ** HAZEN_WILLIAMS_POWER
        )
        pump = replace(
            pump, mainline=replace(pump.mainline, measured=(max(loss, 0), rated)), lift=pump.lift + min(loss, 0)
        )
    return pump
