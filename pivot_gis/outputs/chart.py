"""A dealer's printout as a clean chart, the start of a machine file, and its checks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..inputs.lateral import ROUNDING
from ..inputs.printout.checks import Check
from ..inputs.printout.listing import Listing
from ..messages import BySystem, Message
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..storage.settings import FORMAT_VERSION, ToFill, settings_text
from .chart_facts import fact_lines, fact_records
from .machine_file import catalog_rows, regulator_field, written, written_rating
from .record import job_record
from .wording import Wording

FILES = JobFiles("chart", ("chart.json", "chart.csv", "machine.toml"), r"catalog\.csv")
_KINDS = {
    "flow": ("flow", 6),
    "required_flow": ("flow", 6),
    "rated_pressure": ("head", 4),
    "height": ("length", 4),
    "wetted_radius": ("length", 4),
}


@dataclass(frozen=True, eq=False)
class Checked:
    """A printout's `listing`, and its `checks`."""

    listing: Listing
    checks: list[Check]

    @property
    def name(self) -> str:
        """The printout's own, or else its file's."""
        return self.listing.facts.name or Path(self.listing.source).stem

    @property
    def uses_flows(self) -> bool:
        """Whether the machine goes by the dealer's flows, since the nozzles' sizes do not bear them out."""
        sizes = next((check for check in self.checks if check.name == "nozzles"), None)
        return "flow" in self.listing.columns and not (sizes and sizes.holds)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was guessed in reading it, and in the machine file."""
        listing, notes = self.listing, list(self.listing.assumptions)
        if self.uses_flows and {"nozzle", "nozzle_mm"} & set(listing.columns):
            notes.append(Message("The machine file goes by the printed flows, not by the nozzles' sizes."))
        if "pressure" in listing.facts.figures:
            notes.append(Message("The printed pressure at the pivot was taken to be at the height of the outlets."))
        return tuple(notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is doubtful, and each check that fails."""
        failed = (check.text for check in self.checks if check.holds is False)
        return (
            *self.listing.warnings,
            *(Message("{text} Compare chart.csv with the printout.", text=text) for text in failed),
        )


def sentences(checked: Checked, wording: Wording) -> list[Message]:
    """What was read, each check, each fact's source, and what the machine file still needs."""
    lines = [*check_lines(checked), *fact_lines(checked.listing)]
    if missing := _missing(machine_values(checked, wording)):
        lines.append(Message("Still to fill in, in machine.toml: {keys}.", keys=missing))
    return lines


def check_lines(checked: Checked) -> list[Message]:
    """What was read, and each check."""
    listing = checked.listing
    marks = {True: Message("agrees"), False: Message("DIFFERS"), None: Message("not checked")}
    lines = [
        Message(
            "{file}: read the columns {headers}.",
            file=Path(listing.source).name,
            headers=tuple(f"'{header}'" for header in listing.headers.values()),
        )
    ]
    return lines + [Message("[{mark}] {text}", mark=marks[check.holds], text=check.text) for check in checked.checks]


def record(checked: Checked, wording: Wording) -> dict[str, Any]:
    """`chart.json`."""
    listing, units = checked.listing, wording.units
    by_name = {check.name: check for check in checked.checks}
    figures = [
        Field("name", checked.name),
        Field("outlets", int(listing.outlet[-1])),
        Field("nozzles", int(listing.open.sum())),
        Field("plugs", int((~listing.open).sum())),
        Field("last_distance", listing.columns["distance"][-1], "length"),
        Field("towers", np.array(listing.structure.towers, float), "length"),
        Field("flow", by_name["flow"].read, "flow", 2),
        Field("stated_flow", by_name["flow"].stated, "flow", 2),
        Field("catalog", listing.catalog and listing.catalog.name),
    ]
    checks = [
        {
            "check": check.name,
            **as_record([Field("read", check.read, check.kind), Field("stated", check.stated, check.kind)], units),
            "holds": check.holds,
            "text": wording(check.text),
        }
        for check in checked.checks
    ]
    content = {
        **as_record(figures, units),
        "columns": listing.headers,
        "checks": checks,
        "facts": fact_records(listing, wording),
        "missing": _missing(machine_values(checked, wording)),
    }
    return job_record(wording, content, checked.assumptions, checked.warnings)


def chart_rows(listing: Listing) -> list[Field]:
    """`chart.csv`: a row for each nozzle."""
    columns, towers = listing.columns, listing.structure.towers
    rows = [Field("outlet", listing.outlet)]
    if towers:
        rows.append(Field("span", np.searchsorted(towers, columns["distance"] - 1e-6) + 1))
    rows.append(Field("distance", columns["distance"], "length", 5))
    if "nozzle" in columns:
        rows.append(Field("nozzle", [f"{number:g}" if number else "PLUG" for number in columns["nozzle"].tolist()]))
    if "nozzle_mm" in columns:
        rows.append(Field("nozzle_mm", 1000 * columns["nozzle_mm"], decimals=4))
    if "colour" in columns:
        rows.append(Field("colour", columns["colour"].tolist()))
    rows += [Field(name, columns[name], *_KINDS[name]) for name in _KINDS if name in columns]
    return [*rows, regulator_field(columns["regulator"])] if "regulator" in columns else rows


def machine_values(checked: Checked, wording: Wording) -> dict[str, Any]:
    """The keys that the printout gives, and an example for each other one that a machine needs."""
    listing, units = checked.listing, wording.units
    figures, structure, catalog, columns = listing.facts.figures, listing.structure, listing.catalog, listing.columns

    def key(value: float | None, kind: str, metric: str | None = None, us: str = "") -> str | ToFill | None:
        if value is not None:
            return written_rating(value, units) if kind == "rating" else written(value, kind, units)
        return ToFill(wording(BySystem(metric, us or metric))) if metric else None

    is_placed = {"latitude", "longitude"} <= set(figures)
    site = (
        {"x": figures["longitude"], "y": figures["latitude"], "crs": "EPSG:4326"}
        if is_placed
        else {"x": ToFill(-44.9094), "y": ToFill(-21.1404), "crs": "EPSG:4326"}
    )
    gun = {
        "flow": key(figures.get("gun_flow"), "flow", "23 m3/h", "100 gpm"),
        "pressure": key(figures.get("gun_pressure"), "rating", "35 m", "50 psi"),
        "throw": key(figures.get("gun_throw"), "length", "35 m", "115 ft"),
        "booster": key(
            figures.get("booster"), "rating", *(("18 m", "25 psi") if "booster" in listing.facts.left else ())
        ),
    }
    by_size = not checked.uses_flows
    return {
        "format_version": FORMAT_VERSION,
        "name": checked.name,
        "assumptions": list(dict.fromkeys(map(wording, (*checked.assumptions, *checked.warnings)))) or None,
        "site": site,
        "lateral": {
            "towers": [key(tower, "length") for tower in structure.towers]
            or ToFill(["180 ft", "360 ft"] if units == "us" else ["55 m", "110 m"]),
            "length": key(structure.length, "length", "400 m", "1300 ft"),
            **_pipe_keys(listing, key),
            "outlet_height": key(
                figures.get("outlet_height", np.nanmedian(columns["height"]) if "height" in columns else None),
                "length",
                "2.5 m",
                "8 ft",
            ),
            "pipe_height": key(figures.get("pipe_height"), "length"),
        },
        "sprinklers": {
            "chart": "chart.csv",
            "columns": {"flow": Field("flow", None, "flow").header(units)}
            if not by_size and {"nozzle", "nozzle_mm"} & set(columns)
            else None,
            "catalog": (catalog.name if catalog.is_built_in else "catalog.csv")
            if catalog
            else ToFill("senninger-up3")
            if by_size and "nozzle" in columns and "nozzle_mm" not in columns
            else None,
            **_regulator_keys(listing, key),
            "wetted_radius": None
            if "wetted_radius" in columns
            else key(figures.get("wetted_radius"), "length", "6 m", "20 ft"),
        },
        "end_gun": gun if any(name.startswith("gun_") for name in (*figures, *listing.facts.left)) else None,
        "drive": {"speed": key(figures.get("speed"), "speed", "250 m/h", "14 ft/min")},
        "supply": {"pressure": key(figures.get("pressure"), "head", "25 m", "35 psi")},
    }


def _pipe_keys(listing: Listing, key: Callable[..., Any]) -> dict[str, Any]:
    pipes, length = listing.structure.pipes, listing.structure.length
    wall = listing.facts.figures.get("c") or ToFill(130)
    if len({pipe[1:] for pipe in pipes}) <= 1:
        return {
            "diameter": key(pipes[0][1] if pipes else None, "diameter", "162.7 mm", "6.41 in"),
            "hazen_williams_c": wall,
        }
    listed = [
        {"length": key(one, "length") or "… m", "diameter": key(bore, "diameter"), "hazen_williams_c": c}
        for one, bore, c in pipes
    ]
    is_whole = (
        length and all(one for one, _, _ in pipes) and abs(sum(one or 0 for one, _, _ in pipes) - length) <= ROUNDING
    )
    return {
        "pipes": listed if is_whole else ToFill(listed),
        "hazen_williams_c": None if all(c for _, _, c in pipes) else wall,
    }


def _regulator_keys(listing: Listing, key: Callable[..., Any]) -> dict[str, Any]:
    blank = np.full(len(listing.open), np.nan)
    ratings, own = (listing.columns.get(name, blank)[listing.open] for name in ("regulator", "rated_pressure"))
    stated = listing.facts.figures.get("regulator")
    if stated:
        return {"regulator": key(stated, "rating")}
    if ((ratings > 0) | (np.isfinite(own) & ((ratings == 0) | (stated == 0)))).all():
        return {}
    return {"rated_pressure" if stated == 0 or np.isfinite(ratings).any() else "regulator": ToFill("10 psi")}


def _missing(values: dict[str, Any]) -> list[str]:
    tables = {name: table for name, table in values.items() if isinstance(table, dict)}
    keys = {name: [key for key, value in table.items() if isinstance(value, ToFill)] for name, table in tables.items()}
    return [f"[{name}] {', '.join(own)}" for name, own in keys.items() if own]


def figure(checked: Checked, wording: Wording) -> Any:
    """The outlets' flows along the pipe, or their nozzles' numbers where the flows are not known."""
    from .figures.machine import plot_outlets

    listing = checked.listing
    distance, flow = listing.columns["distance"], listing.columns.get("flow", listing.sized)
    values, label = (
        (listing.columns["nozzle"], wording.say("Nozzle")) if flow is None else (flow / wording.factor("flow"), None)
    )
    return plot_outlets(
        checked.name,
        distance,
        values,
        listing.structure.towers,
        listing.structure.length or distance[-1],
        wording,
        label,
    )


def write(checked: Checked, out: Destination, wording: Wording, progress: Progress) -> None:
    """The chart, the machine file and the record."""
    catalog, units = checked.listing.catalog, wording.units
    advice = wording.say(
        "Each line that begins with # is an example of a key that the printout does not give. Put in your own value, and take the # away."
    )
    first, rest = settings_text(machine_values(checked, wording)).split("\n", 1)
    with out.staged(["catalog.csv"]) as folder:
        write_csv(folder / "chart.csv", chart_rows(checked.listing), units)
        if catalog and not catalog.is_built_in:
            write_csv(folder / "catalog.csv", catalog_rows(catalog), units)
        (folder / "machine.toml").write_text(f"{first}\n## {advice}\n{rest}", encoding="utf-8")
        write_json(folder / "chart.json", record(checked, wording))
        progress(1)
