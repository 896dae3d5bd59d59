"""Whether a variable-speed drive would pay."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..hydraulics.energy import Indicators, Power
from ..limits import plain_number
from ..messages import Amount, Message
from ..model.pump import Pump
from ..model.turn import Turn
from ..units import HOUR, KILOWATT_HOUR

USUAL_HOURS_PER_YEAR = 2000.0
FULL_SPEED = 1.00001  # with room for the rounding of a speed


@dataclass(frozen=True)
class Prices:
    """In any one currency: the `tariff` for a kWh, and the price of a `drive`. `hours_per_year` is of pumping.

    `fuel` is the price of a cubic metre of an engine's.
    """

    tariff: float | None = None
    drive: float | None = None
    hours_per_year: float | None = None
    fuel: float | None = None

    def __post_init__(self) -> None:
        limits = {
            "--tariff": (self.tariff, 10**6),
            "--drive-price": (self.drive, 10**12),
            "--hours-per-year": (self.hours_per_year, 8784),
            "--fuel-price": (self.fuel, 10**12),
        }
        for option, (value, most) in limits.items():
            if value is not None and not 0 < plain_number(value, option) <= most:
                raise InputError(
                    Message("{value} is out of range", value=value),
                    Message("Give a number above 0 and up to {most}", most=most),
                    place=option,
                )
        if self.drive and not self.tariff:
            raise InputError("a payback needs the price of energy", Message("Add {--tariff}"), place="--drive-price")


@dataclass(frozen=True, eq=False)
class DriveAppraisal:
    """A drive at `speeds`: its `energy` and `saving` over a pass in J, that as a `share`, and years to `payback`.

    They are NaN where they cannot be had, as when the pump is too small.
    """

    speeds: Array
    power: Power
    energy: float
    saving: float
    share: float
    payback: float
    hours_per_year: float
    assumptions: tuple[str, ...]

    @property
    def too_small(self) -> Array:
        """At which azimuths even full speed is not enough."""
        return np.asarray(self.speeds > FULL_SPEED)


def weigh_drive(
    turn: Turn, pump: Pump, now: Indicators, driven: Power, speeds: Array, prices: Prices
) -> DriveAppraisal:
    """Set a drive that runs the pump at these speeds against the pump as it is `now`."""
    duration, hours = float(turn.duration.sum()), prices.hours_per_year or USUAL_HOURS_PER_YEAR
    if (speeds > FULL_SPEED).any():
        return DriveAppraisal(speeds, driven, math.nan, math.nan, math.nan, math.nan, hours, ())
    then, payback = Indicators.of(driven.flow, driven.head, driven.electric, turn.duration), math.nan
    # Without regulators a slower pump also gives less water, which is no saving.
    saving = (now.per_volume - then.per_volume) * now.flow * duration
    if prices.drive and prices.tariff and saving > 0:
        payback = prices.drive / (saving / KILOWATT_HOUR * prices.tariff * hours * HOUR / duration)
    note = Message(
        "The drive's efficiency was taken as {share}.", share=Amount(pump.motor.drive_efficiency, "share", 1)
    )
    share = saving / (now.electric * duration)
    return DriveAppraisal(
        speeds, driven, then.electric * duration, saving, share, payback, hours, () if pump.engine else (note,)
    )
