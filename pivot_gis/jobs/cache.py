"""Seeing and clearing the cache of public terrain."""

from __future__ import annotations

from ..inputs.terrain.public_sources import SOURCES
from ..messages import Message
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..storage import cache
from .result import Outcome, speaking


def terrain_cache(*, clear: bool = False, language: str | None = None, wording: Wording = Wording()) -> Outcome:
    """Where the cache is, and the bytes that it holds of each source. With `clear`, they are then removed."""
    with speaking(wording, None, language) as wording:
        folder, sizes = cache.cache_folder(), dict[str, int]()
        for source in SOURCES:
            for tile in [*(folder / source.folder).glob("*/")]:
                sizes[source.name] = sizes.get(source.name, 0) + cache.size_of(tile)
                if clear:
                    cache.clear(tile)
    held = {"folder": str(folder), "size": _megabytes(sum(sizes.values()))}
    lines = [
        Message("{size} MB of public terrain were removed from {folder}", **held)
        if clear
        else Message("{size} MB of public terrain are cached in {folder}", **held),
        *(Message("{name}: {size} MB", name=name, size=_megabytes(size)) for name, size in sizes.items()),
    ]
    record = job_record(wording, {"folder": str(folder), "bytes": sizes, "cleared": clear}, (), ())
    return Outcome(tuple(map(wording, lines)), record)


def _megabytes(size: int) -> float:
    return round(size / 1e6, 1)
