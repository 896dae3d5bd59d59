"""What the results' columns are called where people read them."""

from __future__ import annotations

from ..messages import Message
from ..systems import SHOWN
from .wording import Wording

# A column's name without its suffix, its title, and the kinds of quantity that the suffix may stand for.
_TITLES = {
    "arc_end": (Message("End of the arc"), "angle"),
    "arc_start": (Message("Start of the arc"), "angle"),
    "area": (Message("Area"), "area"),
    "assumptions": (Message("Assumed"), ""),
    "azimuth": (Message("Azimuth"), "angle"),
    "check": (Message("Check"), ""),
    "colour": (Message("Colour"), ""),
    "corner_angle": (Message("Angle from straight"), "angle"),
    "corner_flow": (Message("The arm's flow"), "flow"),
    "corner_nozzles_on": (Message("Nozzles running"), ""),
    "cu": (Message("CU"), "share"),
    "deficit_area": (Message("Field short"), "share"),
    "depth_after": (Message("Depth after"), "depth"),
    "depth_before": (Message("Depth before"), "depth"),
    "distance": (Message("Distance"), "length"),
    "du": (Message("DU"), "share"),
    "elevation": (Message("Elevation"), "length"),
    "emitter": (Message("Emitter"), ""),
    "empty_flow": (Message("Flow with the tank empty"), "emitter_flow"),
    "empty_pressure": (Message("Pressure with the tank empty"), "emitter_head"),
    "expected": (Message("Expected pressure"), "head"),
    "extra_pressure": (Message("Extra pressure"), "head"),
    "first_span": (Message("First span"), ""),
    "flow": (Message("Flow"), "flow emitter_flow"),
    "folder": (Message("Folder"), ""),
    "from": (Message("From"), "angle"),
    "height": (Message("Height"), "length"),
    "high": (Message("At most"), "head"),
    "highest": (Message("Highest ground"), "length"),
    "id": (Message("Pivot"), ""),
    "last_span": (Message("Last span"), ""),
    "lateral": (Message("Lateral"), ""),
    "latitude": (Message("Latitude"), ""),
    "level_inlet_pressure": (Message("Needed on level ground"), "head"),
    "longitude": (Message("Longitude"), ""),
    "low": (Message("At least"), "head"),
    "lowest": (Message("Lowest ground"), "length"),
    "max_deficit": (Message("Worst deficit"), "head"),
    "max_required_inlet_pressure": (Message("Most needed at the pivot"), "head"),
    "mean_depth": (Message("Mean depth"), "depth"),
    "mean_flow": (Message("Mean flow"), "flow"),
    "mean_inlet_pressure": (Message("Mean inlet pressure"), "head"),
    "message": (Message("Verdict"), ""),
    "min_margin": (Message("Least margin"), "head"),
    "min_required_inlet_pressure": (Message("Least needed at the pivot"), "head"),
    "nozzle": (Message("Nozzle"), "diameter"),
    "outlet": (Message("Outlet"), ""),
    "place": (Message("Where"), ""),
    "reveals": (Message("What it shows"), ""),
    "pressure": (Message("Pressure"), "emitter_head"),
    "pressure_error": (Message("The terrain's error"), "head"),
    "pressure_given": (Message("Pressure was given"), ""),
    "radius": (Message("Radius"), "length"),
    "rank": (Message("Rank"), ""),
    "rank_best": (Message("Could rank from"), ""),
    "rank_worst": (Message("Could rank to"), ""),
    "rated_pressure": (Message("Rated pressure"), "head"),
    "regulator_psi": (Message("Regulator (psi)"), ""),
    "relief": (Message("Relief"), "length"),
    "slope": (Message("Slope"), "share"),
    "status": (Message("Status"), ""),
    "terrain_source": (Message("Source of the terrain"), ""),
    "timer": (Message("Timer"), "share"),
    "to": (Message("To"), "angle"),
    "tower": (Message("Tower"), ""),
    "turn": (Message("One pass"), "time"),
    "unit": (Message("Unit"), ""),
    "value": (Message("Value"), ""),
    "volume": (Message("Volume"), "volume"),
    "warnings": (Message("Warnings"), ""),
    "wetted_radius": (Message("Wetted radius"), "length"),
    "worst_at": (Message("Worst azimuth"), "angle"),
    "worst_azimuth": (Message("Worst azimuth"), "angle"),
    "worst_distance": (Message("Worst distance"), "length"),
    "worst_span": (Message("Worst span"), ""),
    "zone": (Message("Zone"), ""),
}


def column_title(header: str, wording: Wording) -> str:
    """A header in the reader's language, with its unit; one that is not known stays as it is.

    >>> [column_title(header, Wording("pt")) for header in ("max_deficit_m", "radius_m", "flow_gpm")]
    ['Maior déficit (mca)', 'Raio (m)', 'Vazão (gpm)']
    """
    if header in _TITLES:
        return wording(_TITLES[header][0])
    name, _, suffix = header.rpartition("_")
    title, kinds = _TITLES.get(name, (header, ""))
    for kind in kinds.split():
        for system, unit in zip(("metric", "us"), SHOWN[kind], strict=True):
            if unit.suffix == suffix:
                return f"{wording(title)} ({Wording(wording.language, system).unit(kind)})"
    return header
