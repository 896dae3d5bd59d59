"""A region's own files. `rows` makes the table, and `folder` each pivot's files."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from ...messages import Message
from ...model.inventory import Inventory
from ...model.provenance import merged
from ...model.turn import Turn
from ...progress import Progress
from ...storage.geopackage import new_geopackage
from ...storage.ledger import JobFiles
from ...storage.records import Field, as_record, write_json
from ...storage.safekeeping import Destination
from ..figures import credited, png
from ..map.files import contour_schema, contour_styles
from ..record import credit_lines, job_record
from ..wording import Wording
from . import folder, mosaics
from .report import failures_by_reason, report_page
from .rows import Mapped, pivot_shapes, write_table

FILES = JobFiles(
    "batch",
    ("batch.json", "pivots.csv", "pivots.gpkg", "region.png", "report.html"),
    rf"contours\.gpkg|crew\.pdf|{mosaics.NAMES}",
)


@dataclass(frozen=True, eq=False)
class Region:
    """Each pivot's result, worst first, and the settings of the run. `folder` holds their own folders, if they have any."""

    inventory: Inventory
    results: list[Mapped]
    terrain: tuple[str, ...]
    step: float
    cell: float
    table_only: bool
    folder: Path | None

    @cached_property
    def mapped(self) -> list[Mapped]:
        """Those that did not fail."""
        return [result for result in self.results if result.row["status"] == "ok"]

    @property
    def is_drawn(self) -> bool:
        """Whether they all have maps. Even a run for the table alone leaves a finished region's standing."""
        return all(result.raster for result in self.mapped)

    @cached_property
    def mosaics(self) -> list[mosaics.Mosaic]:
        """One for each CRS."""
        return mosaics.mosaics_of(self.mapped if self.is_drawn else [])

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        """Those of the inventory, and one for each public source."""
        return (*self.inventory.assumptions, *(one.note for one in merged(s for r in self.mapped for s in r.sources)))

    @property
    def counts(self) -> dict[str, int]:
        """How many there are, were mapped, failed, and were kept from an earlier run."""
        pivots, mapped = len(self.results), len(self.mapped)
        return {
            "pivots": pivots,
            "mapped": mapped,
            "failed": pivots - mapped,
            "kept": sum(r.kept for r in self.results),
        }


def sentences(region: Region, wording: Wording) -> list[Message]:
    """The counts, the worst, and a failure of each of the commonest kinds."""
    lines = _headlines(region)
    for first, *alike in failures_by_reason(region.results)[:3]:
        failure = {"name": first.row["id"], "reason": first.row["message"]}
        lines.append(
            Message("Failed, {name} and {count} more like it: {reason}", count=len(alike), **failure)
            if alike
            else Message("Failed, {name}: {reason}", **failure)
        )
    if region.folder is None:
        return [*lines, Message("`pivots` gives each pivot's assumptions, or the reason it failed.")]
    return [
        *lines,
        Message("pivots.csv gives each pivot's assumptions, or the reason it failed."),
        Message("report.html shows the region."),
    ]


def _headlines(region: Region) -> list[Message]:
    counts = Message(
        "Mapped {mapped} of {pivots} pivots ({kept} kept from an earlier run); {failed} failed.", **region.counts
    )
    if not region.mapped:
        return [counts]
    first = region.mapped[0].row
    worst = Message("Worst is {name}: {verdict}", name=first["id"], verdict=first["message"])
    if rivals := sum(result.row["rank_best"] == 1 for result in region.mapped[1:]):
        worst = Message(
            "{worst} Others that could be the worst, given the terrain's error: {count}.", worst=worst, count=rivals
        )
    return [counts, worst]


def record(region: Region, wording: Wording) -> dict[str, Any]:
    """`batch.json`."""
    settings = as_record([Field("step", region.step, "angle"), Field("cell", region.cell, "length")], wording.units)
    inputs = {"inventory": region.inventory.source, "terrain": list(region.terrain), **settings}
    files = {name: [name + one.ending for one in region.mosaics] for name in mosaics.RASTERS if region.mosaics}
    content = {**region.counts, "mosaics": files, "inputs": inputs}
    return job_record(wording, content, region.assumptions, _doubts(region))


def _doubts(region: Region) -> tuple[str, ...]:
    inventory, mapped, doubts = region.inventory, region.mapped, []
    failed = region.results[len(mapped) :]
    if region.folder and (stale := sum(os.path.exists(region.folder / one.folder / folder.RECORD) for one in failed)):
        doubts.append(
            Message(
                "Failed pivots whose earlier results stay on disk, marked as not current: {count}. A run with the earlier inputs takes them up.",
                count=stale,
            )
        )
    if repeated := len(inventory.entries) - len({entry.id for entry in inventory.entries}):
        doubts.append(Message("Rows that repeat an id: {count}. Each has a folder of its own.", count=repeated))
    if twins := len(mapped) - len({(result.row["longitude"], result.row["latitude"]) for result in mapped}):
        doubts.append(Message("Pivots with the same centre as another: {count}.", count=twins))
    for name, count in Counter(name for result in mapped for one in result.sources for name in one.unread).items():
        doubts.append(
            Message(
                "Pivots mapped on another source because {name} could not be read: {count}. Run it again later to redo them.",
                name=name,
                count=count,
            )
        )
    if warned := sum(bool(result.row["warnings"]) for result in mapped):
        doubts.append(Message("Pivots with warnings of their own: {count}.", count=warned))
    return tuple(doubts)


def figure(region: Region, wording: Wording) -> Any:
    """`region.png`."""
    from ..figures.region import plot_pivots

    picture = plot_pivots(_name(region), [result.row for result in region.results], wording)
    return credited(picture, region.assumptions, wording)


def _name(region: Region) -> str:
    return Path(region.inventory.source).stem


def optional_files(table_only: bool, book: int) -> list[str]:
    """Those that a run is known to write before it starts."""
    maps = [] if table_only else ["contours.gpkg", *(f"{name}.vrt" for name in mosaics.RASTERS)]
    return [*maps, "crew.pdf"] if book else maps


def write(
    region: Region,
    out: Destination,
    wording: Wording,
    progress: Progress,
    worst: Sequence[Turn | None] = (),
    book: bytes | None = None,
) -> None:
    """The region's own files, with thumbnails of the `worst` pivots' turns and any `book` of crews' sheets."""
    crs, units, summary = region.inventory.crs, wording.units, record(region, wording)
    picture, page = _report(region, summary, worst, wording, progress)
    with out.staged() as stage:
        write_table(stage, pivot_shapes(region.results, crs, units), wording)
        mosaics.write_mosaics(stage, region.mosaics, region.cell, wording)
        if region.folder and region.is_drawn and (region.mapped or not region.table_only):
            with new_geopackage(stage / "contours.gpkg", crs, indexed=True, dress=contour_styles(wording)) as package:
                for name, (geometry_type, fields) in contour_schema(units).items():
                    package.add_layer(name, geometry_type, {"id": str, **fields})
                for result in progress.watch(region.mapped):
                    package.absorb(region.folder / result.row["folder"] / "contours.gpkg", result.row["id"])
        (stage / "region.png").write_bytes(picture)
        if book:
            (stage / "crew.pdf").write_bytes(book)
        write_json(stage / "batch.json", summary)
        (stage / "report.html").write_text(page(os.listdir(stage), wording), encoding="utf-8", errors="replace")
        progress(1)
        out.withdraw(file.name for file in stage.iterdir())
        _mark_failures(region, out)


def _report(
    region: Region, summary: dict[str, Any], worst: Sequence[Turn | None], wording: Wording, progress: Progress
) -> tuple[bytes, partial[str]]:
    """The picture, and the page but for its list of files."""
    from ..figures.region import thumbnail

    picture = png(drawn := figure(region, wording))
    drawn.clear()  # frees a shape for each pivot now, and not at some later search for garbage
    pairs = progress.watch(zip(worst, region.mapped, strict=False))
    thumbnails = [thumbnail(turn, result.row, wording) if turn else None for turn, result in pairs]
    lines = _headlines(region)
    if assumed := sum(not result.row["pressure_given"] for result in region.mapped):
        lines.append(
            Message(
                "Pivots with no inlet pressure given: {count}. Terrain cannot tell whether these run short, "
                "only how much more pressure their ground asks for than level ground.",
                count=assumed,
            )
        )
    lines += [Message("Assumed: {note}", note=note) for note in summary["assumptions"]]
    lines += credit_lines(source["credit"] for source in summary.get("terrain_sources", ()))
    lines += [Message("Warning: {note}", note=note) for note in summary["warnings"]]
    return picture, partial(report_page, _name(region), lines, region.results, picture, thumbnails)


def _mark_failures(region: Region, out: Destination) -> None:
    for result in region.results[len(region.mapped) :]:
        if region.folder:
            pivot = Destination(region.folder / result.folder, folder.FILES, out.overwrite, unstoppable=True)
            folder.mark_failed(pivot, result.row["message"])
            out.set_aside += pivot.set_aside
