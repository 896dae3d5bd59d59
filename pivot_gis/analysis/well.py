"""The water under a pump over a turn: how low it is drawn, and how far it may fall."""

from __future__ import annotations

import numpy as np

from ..hydraulics.pump import least_spare
from ..messages import Amount, Message
from ..model.pump import Pump
from ..model.turn import Operation
from ..model.well import Well

_SUBMERGED = 3.0  # m of water over the intake, below which a pump may draw air
_DOWNHILL = 3.0  # m from the wellhead to the pivot point, beyond which the lift is more likely misread
_BEYOND_TEST = 1.2  # of the largest step's flow


def well_of(operation: Operation) -> Well | None:
    """The machine's, if it has one."""
    supply = operation.machine.supply
    return supply.well if isinstance(supply, Pump) else None


def spare_fall(operation: Operation) -> float:
    """How far the water table may fall before any outlet is short; negative if one is. NaN if no pressure is enough.

    At that level the neediest bearing draws just its required flow, so no search is needed.
    """
    needs = operation.required_inlet_pressure, operation.required_flow
    return least_spare(operation.machine.supply, operation.azimuth, *needs)


def fall_to_intake(operation: Operation, well: Well) -> float:
    """How far it may fall before the pumping level, with no outlet short, reaches the intake. NaN if that is unknown."""
    return float((np.nan if well.intake is None else well.intake) - well.level(operation.required_flow.max()))


def well_warnings(operation: Operation) -> list[str]:
    """A lift that leaves out the static level, a level near the intake, and a flow beyond the step test's."""
    if (well := well_of(operation)) is None:
        return []
    sweep, flow, warnings = operation.sweep, operation.total_flow, list[str]()
    if isinstance(pump := operation.machine.supply, Pump) and pump.lift < well.static - _DOWNHILL:
        warnings.append(
            Message(
                "The lift puts the pivot point {below} below the wellhead. It is measured from the static level, not the ground.",
                below=Amount(well.static - pump.lift, "length"),
            )
        )
    if well.intake is not None:
        cover = well.intake - well.level(flow)
        depths = {"level": Amount(float(well.level(flow.max())), "length"), "intake": Amount(well.intake, "length")}
        if cover.min() <= 0:
            warnings.append(
                Message(
                    "The well cannot give this flow at {azimuths}: its level would fall to {level}, below the intake at "
                    "{intake}. The pump would draw air, and the field would get less than the maps show.",
                    azimuths=sweep.describe(cover <= 0),
                    **depths,
                )
            )
        elif cover.min() < _SUBMERGED:
            warnings.append(
                Message(
                    "The well's level nears the intake at {azimuths}: it falls to {level}, and the intake is at {intake}.",
                    azimuths=sweep.describe(cover < _SUBMERGED),
                    **depths,
                )
            )
    if well.steps and flow.max() > _BEYOND_TEST * (tested := max(well.steps)[0]):
        warnings.append(
            Message(
                "The well was tested up to {tested} and gives up to {flow}, so its drawdown is a guess.",
                tested=Amount(tested, "flow"),
                flow=Amount(flow.max(), "flow"),
            )
        )
    return warnings
