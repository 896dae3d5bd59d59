"""What drives a pump and its booster: a motor on the mains, or an engine with its fuel."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..hydraulics.energy import Power, power_at
from ..messages import Amount, Message
from ..model.engine import CRITERIA_PUMP, ELECTRIC_CRITERION, FUELS, continuous_share
from ..model.pump import Motor, Pump
from ..model.turn import Turn
from ..units import WATER_WEIGHT

_GENERATOR = 0.9  # its efficiency, where an engine feeds the booster


@dataclass(frozen=True, eq=False)
class Plant:
    """An engine stands in the `pump` as a motor without losses, so that what it is said to draw is its shaft's work.

    At each azimuth the booster gives the water its `boost`, and `draws` that much of the same supply, both in W.
    """

    pump: Pump
    boost: Array
    draws: Array
    assumptions: tuple[str, ...]

    @classmethod
    def of(cls, turn: Turn, pump: Pump) -> Plant:
        """That of a turn."""
        gun, engine, notes = turn.machine.end_gun, pump.engine, list[str]()
        boost = WATER_WEIGHT * turn.gun_flow * (np.maximum(gun.boost_at(turn.gun_flow), 0) if gun else 0)
        efficiency = (gun and gun.booster_efficiency) or ELECTRIC_CRITERION
        if gun and boost.any() and not gun.booster_efficiency:
            share = Amount(efficiency, "share")
            notes.append(Message("The booster's efficiency, with its motor, was taken as {share}.", share=share))
        if engine is None:
            return cls(pump, boost, boost / efficiency, tuple(notes))
        if boost.any():
            share = Amount(_GENERATOR, "share")
            notes.append(Message("The engine was taken to feed the booster, by a generator of {share}.", share=share))
        if not (pump.curve.efficiency > 0).any():
            pump = replace(pump, curve=replace(pump.curve, efficiency=np.full(len(pump.curve.flow), CRITERIA_PUMP)))
            notes.append(Message("The pump's efficiency was taken as {share}.", share=Amount(CRITERIA_PUMP, "share")))
        if engine.use is None:
            notes.append(
                Message(
                    "The engine was taken to meet the Nebraska criteria, so the rating is the pump's alone. Plants tested "
                    "there averaged 77 %; give a measured {--pump/fuel_use} to rate the engine too."
                )
            )
        share_left = continuous_share(
            float(turn.ground[0, 0]) if pump.altitude is None else pump.altitude, engine.air_temperature
        )
        if engine.power:
            notes.append(
                Message(
                    "At this altitude and {degrees} °C, the engine was taken to give {share} of its maximum all day.",
                    degrees=engine.air_temperature,
                    share=Amount(share_left, "share"),
                )
            )
        motor = Motor((1.0,), (), engine.power and engine.power * share_left, 1.0)
        return cls(replace(pump, motor=motor), boost, boost / efficiency / _GENERATOR, tuple(notes))

    def power(self, flow: Array, setting: Array | None) -> Power:
        """At a flow for each azimuth, with the booster's draw in `electric`, and on an engine in its `load`."""
        own = power_at(self.pump, flow, setting)
        total = own.electric + self.draws
        return replace(
            own, electric=total, load=total / (self.pump.motor.power or np.nan) if self.pump.engine else own.load
        )

    def fuel_per_joule(self, mean_power: float) -> float:
        """In m³, by the measured use at this power or else by the criteria; NaN with no engine."""
        if (engine := self.pump.engine) is None:
            return np.nan
        return engine.use / mean_power if engine.use else 1 / FUELS[engine.fuel].shaft

    def rating(self, efficiency: float, fuel_per_joule: float) -> float:
        """The share of the Nebraska criteria that the pump reaches, if it gives the water this share of what it draws."""
        engine = self.pump.engine
        return efficiency / (fuel_per_joule * FUELS[engine.fuel].water if engine else ELECTRIC_CRITERION)
