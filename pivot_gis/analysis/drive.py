"""Whether a variable-speed drive would pay."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ..arrays import Array
from ..errors import InputError
from ..hydraulics.energy import Indicators, Power
from ..messages import Amount, Message
from ..model.pump import Pump
from ..model.turn import Turn
from ..storage.records import Field, as_record
from ..units import HOUR, KILOWATT_HOUR

USUAL_HOURS_PER_YEAR = 2000.0
FULL_SPEED = 1.00001  # with room for the rounding of a speed


@dataclass(frozen=True)
class Prices:
    """In any one currency: the `tariff` for a kWh, and the price of a `drive`. `hours_per_year` is of pumping."""

    tariff: float | None = None
    drive: float | None = None
    hours_per_year: float | None = None

    def __post_init__(self) -> None:
        limits = {
            "--tariff": (self.tariff, 1e6),
            "--drive-price": (self.drive, 1e12),
            "--hours-per-year": (self.hours_per_year, 8784),
        }
        for option, (value, most) in limits.items():
            if value is not None and not 0 < value <= most:
                raise InputError(
                    Message("{value} is out of range", value=value),
                    Message("Give a number above 0 and up to {most}", most=most),
                    place=option,
                )
        if self.drive and not self.tariff:
            raise InputError("a payback needs the price of energy", Message("Add {--tariff}"), place="--drive-price")


def appraise_drive(
    turn: Turn, pump: Pump, now: Indicators, driven: Power, speeds: Array, prices: Prices
) -> tuple[dict[str, Any], list[Message], list[str]]:
    """The figures, sentences and assumptions for a drive that runs the pump at these speeds."""
    lines: list[Message] = []
    assumptions: list[str] = []
    duration, energy, saving, payback = float(turn.duration.sum()), math.nan, math.nan, math.nan
    too_small = speeds > FULL_SPEED
    if too_small.any():
        lines.append(
            Message(
                "The pump is too small at {azimuths}: it would need up to {speed} of its speed, so no saving from a drive is given.",
                azimuths=turn.sweep.describe(too_small),
                speed=Amount(speeds.max(), "share", 1, up=True),
            )
        )
    else:
        then = Indicators.of(driven.flow, driven.head, driven.electric, turn.duration)
        # Without regulators a slower pump also gives less water, which is no saving.
        energy, saving = then.electric * duration, (now.per_volume - then.per_volume) * now.flow * duration
        assumptions.append(
            Message(
                "The drive's efficiency was taken as {share}.", share=Amount(pump.motor.drive_efficiency, "share", 1)
            )
        )
        values = {
            "low": Amount(speeds.min(), "share"),
            "high": Amount(speeds.max(), "share"),
            "energy": Amount(abs(saving), "energy"),
            "share": Amount(abs(saving) / (now.electric * duration), "share", 1),
        }
        lines.append(
            Message(
                "A drive at {low} to {high} speed would save {energy} a pass ({share}), after its own losses.", **values
            )
            if saving > 0
            else Message(
                "A drive at {low} to {high} speed would lose more than it saves: {energy} a pass ({share}).", **values
            )
        )
    if prices.drive and prices.tariff and saving > 0:
        hours = prices.hours_per_year or USUAL_HOURS_PER_YEAR
        payback = prices.drive / (saving / KILOWATT_HOUR * prices.tariff * hours * HOUR / duration)
        lines.append(
            Message(
                "It would pay for itself in {years} years, at {hours} hours a year.",
                years=round(payback, 1),
                hours=float(hours),
            )
        )
    fields = [
        Field("pump_too_small", bool(too_small.any())),
        Field("vfd_min_speed", speeds.min(), "share"),
        Field("vfd_max_speed", speeds.max(), "share"),
        Field("vfd_kwh_per_turn", energy / KILOWATT_HOUR, decimals=2),
        Field("vfd_saving_kwh_per_turn", saving / KILOWATT_HOUR, decimals=2),
        Field("vfd_saving", saving / (now.electric * duration), "share", 2),
        Field("vfd_payback_years", payback, decimals=2),
    ]
    return as_record(fields, "metric"), lines, assumptions
