"""The workbench's wording, in which a remedy names its fields."""

from __future__ import annotations

import html
import traceback

from qgis.core import Qgis, QgsMessageLog

from pivot_gis import MachineDraft, PivotGisError, Wording

from ..host import NAME, language, say
from ..libraries import advice_on


def wording_for(units: str) -> Wording:
    """In QGIS's language."""
    plain = Wording(language(), units)
    labels = {
        one.key.replace(".", "/"): f"{plain(group.title).partition(',')[0]}: " * bool(group.table) + plain(one.label)
        for group in MachineDraft.FORM
        for one in (*group.usual, *group.more)
    }
    alike = {
        "lateral/towers": ("spans",),
        "lateral/overhang": ("overhang",),
        "lateral/length": ("length",),
        "lateral/pipes": ("pipes",),
        "site/place": ("at", "site/", "site/x", "site/y", "site/crs"),
        "chart/flow": ("design/flow",),
        "supply/pressure": ("inlet-pressure", "/supply"),
        "sprinklers/regulator": ("regulator",),
        "sprinklers/catalog": ("catalog",),
        "pump/curve": ("pump/", "/pump"),
    }
    labels.update({name: labels[key] for key, names in alike.items() for name in names})
    labels.update({"terrain": say("Terrain"), "z-unit": say("Unit of heights"), "terrain-column": say("Height field")})
    labels["fill-voids"] = say("Fill small voids in the DEM")
    as_layer = say("the properties of its layer, once it is loaded in QGIS")

    def names(name: str, value: str) -> str | None:
        if name in ("crs", "terrain-crs"):
            return as_layer
        label = labels.get(name) or labels.get("/".join(name.split("/")[:2]))
        value = "Copernicus" if value == "public:copernicus" else "" if name == "terrain-column" else value
        return label and (f"“{label}” = {value}" if value else f"“{label}”")

    return Wording(plain.language, units, names)


def explained(error: BaseException, wording: Wording) -> str:
    """Any failure in words. One that the core did not mean also goes into QGIS's log."""
    if isinstance(error, PivotGisError):
        return wording(error) or say("Stopped at your request.")
    if advice := advice_on(error):
        return advice
    QgsMessageLog.logMessage("".join(traceback.format_exception(error)), NAME, Qgis.MessageLevel.Critical)
    return say("Unexpected {kind}: {reason}", kind=type(error).__name__, reason=str(error))


def as_tip(text: str) -> str:
    """Text for a tooltip, which then wraps it, and takes none of it for markup."""
    return f"<p>{html.escape(text)}</p>" if text else ""
