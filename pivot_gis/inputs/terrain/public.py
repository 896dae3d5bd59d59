"""Ground from the public elevation models: for each field, the best one that has all of it."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...errors import DownloadError
from ...messages import Message, as_message
from ...model.provenance import Provenance
from ...progress import SILENT, Progress
from ...storage.download import Outages, Proxy
from ...terrain.dem import Dem, DemSurface
from ...terrain.frame import LocalFrame, to_east_north
from ...terrain.surface import Surface, Terrain
from .public_cut import Cut
from .public_sources import CHOICES, GLO_30, GLO_90, PublicSource

_WORLDWIDE = {GLO_30, GLO_90}


class PublicTerrain(Terrain):
    """The sources that a `choice` stands for. Nothing is fetched until a field asks."""

    def __init__(self, choice: str, fill_voids: bool = False, proxy: Proxy | None = None) -> None:
        self.sources, self.fill_voids, self.proxy = (choice,), fill_voids, proxy
        self._outages = Outages()

    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """The ground of a whole circle."""
        return self.under(frame, reach, *to_east_north(np.arange(360), np.linspace(0, reach, 20)))

    def under(self, frame: LocalFrame, reach: float, east: Array, north: Array, progress: Progress = SILENT) -> Surface:
        """From the first source that has ground at all these points, and from no other.

        Plain `public` also passes over a source that cannot be read. A source that the user named fails.
        """
        sources, is_named = CHOICES[self.sources[0]], self.sources != ("public",)
        if not is_named:
            sources = tuple(one for one in sources if not one.covers or one.covers(frame.longitude, frame.latitude))
        unread: dict[PublicSource, DownloadError] = {}
        for doubt in (False, True):  # before giving up, ask again for any tiles that were absent
            tried: list[Cut] = []
            for source in (one for one in sources if one not in unread):
                if source is GLO_90 and tried and tried[-1].has_sea:  # its cells would smear the shore over it
                    break
                cut = Cut(source, frame, reach, self.proxy, self._outages)
                try:
                    tried.append(cut.filled(east, north, progress, doubt))
                except DownloadError as error:
                    unread[source] = error
                    if is_named:
                        break
                    continue
                surface = _PublicSurface(tried, unread, self.fill_voids)
                if np.isfinite(surface.heights(east, north)).all():
                    return surface
            # Only the worldwide sources can tell that a place has no ground.
            if unread and (is_named or unread.keys() & _WORLDWIDE):
                self._outages.forget()  # the user will mend the connection and try again
                raise _with_ways_round(unread)
            if not any(cut.absent for cut in tried):
                break
        return surface


def _failure(source: PublicSource, error: DownloadError) -> Message:
    return Message("{name} could not be read: {cause}", name=source.name, cause=as_message(error.cause))


def _with_ways_round(unread: dict[PublicSource, DownloadError]) -> DownloadError:
    """The first source's failure, with the names of any others that failed."""
    (source, error), *others = unread.items()
    cause = _failure(source, error)
    if others:
        cause = Message(
            "{cause}; the other sources failed too ({names})", cause=cause, names=tuple(one.name for one, _ in others)
        )
    remedy = (
        Message("{remedy}; or give a DEM of your own", remedy=as_message(error.remedy))
        if unread.keys() & _WORLDWIDE
        else Message("{remedy}; or choose {--terrain:public:copernicus}", remedy=as_message(error.remedy))
    )
    return DownloadError(cause, remedy, error.file)


class _PublicSurface(DemSurface):
    """The last source `tried` that has any cells. `unread` holds the failures of those that were passed over."""

    def __init__(self, tried: list[Cut], unread: dict[PublicSource, DownloadError], fill_voids: bool) -> None:
        cut = next((one for one in reversed(tried) if one.grids), tried[-1])
        super().__init__(Dem(cut.tiles(), fill_voids), cut.frame, cut.reach)
        self.usual_error, self.tried, source = cut.source.error, tried, cut.source
        self.failures = [_failure(*entry) for entry in unread.items()]
        self.warnings += [
            Message(
                "{name} could not be read, so {other} was used: {cause}. Run it again later to get {name}.",
                name=better.name,
                other=source.name,
                cause=as_message(error.cause),
            )
            for better, error in unread.items()
        ]
        self.warnings += [
            Message(
                "{name} has {lack}, so {other} was used. If that seems wrong, clear the cache and run it again.",
                name=one.source.name,
                lack=Message("no tile for this field") if one.absent else Message("a gap in this field"),
                other=source.name,
            )
            for one in tried[:-1]
        ]
        about = source.name, frozenset(cut.dates), source.error, source.limit, source.credit
        self.assumptions.append(Provenance(*about, unread=tuple(one.name for one in unread)).note)

    def explain(self, east: float, north: float) -> tuple[str, str]:
        absent = [url for one in self.tried for url in one.absent]
        cause = Message(
            "there is no ground there in {names}: {reason} (the pivot is at {place})",
            names=tuple(one.source.name for one in self.tried),
            reason=Message("it is open sea or beyond their cover, since the server has no {url}", url=absent[0])
            if all(one.absent for one in self.tried)
            else Message("it is sea, or a gap in the data"),
            place=self.frame.place,
        )
        for failure in self.failures:
            cause = Message("{cause}; and {failure}", cause=cause, failure=failure)
        return cause, Message(
            "Check the pivot's position, the order of its two numbers, and its arc; or choose another source or a DEM"
        )

    def steepness_remedy(self) -> str:
        return Message(
            "Check the pivot's position and length: it is at {place}. Trees and buildings may also stand in public terrain",
            place=self.frame.place,
        )
