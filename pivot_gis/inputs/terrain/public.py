"""Ground from the public elevation models: for each field, the best one that has all of it."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...errors import DownloadError
from ...messages import Message, as_message
from ...model.provenance import Provenance
from ...progress import SILENT, Progress
from ...storage.download import Proxy
from ...terrain.dem import Dem, DemSurface
from ...terrain.frame import LocalFrame, to_east_north
from ...terrain.surface import Surface, Terrain
from .public_cut import Cut
from .public_sources import CHOICES, GLO_30, GLO_90, PublicSource


class PublicTerrain(Terrain):
    """The sources that a `choice` stands for. Nothing is fetched until a field asks."""

    def __init__(self, choice: str, fill_voids: bool = False, proxy: Proxy | None = None) -> None:
        self.sources, self.fill_voids, self.proxy = (choice,), fill_voids, proxy

    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """The ground of a whole circle."""
        return self.under(frame, reach, *to_east_north(np.arange(360), np.linspace(0, reach, 20)))

    def under(self, frame: LocalFrame, reach: float, east: Array, north: Array, progress: Progress = SILENT) -> Surface:
        """From the first source that has ground at all these points, and from no other."""
        sources = CHOICES[self.sources[0]]
        if self.sources == ("public",):
            sources = tuple(one for one in sources if not one.covers or one.covers(frame.longitude, frame.latitude))
        for doubt in (False, True):  # before giving up, ask again for any tiles that were absent
            tried: list[Cut] = []
            for source in sources:
                if source is GLO_90 and tried and tried[-1].has_sea:  # its cells would smear the shore over it
                    break
                try:
                    tried.append(Cut(source, frame, reach, self.proxy).filled(east, north, progress, doubt))
                except DownloadError as error:
                    raise _with_ways_round(error, source) from None
                surface = _PublicSurface(tried, self.fill_voids)
                if np.isfinite(surface.heights(east, north)).all():
                    return surface
            if not any(cut.absent for cut in tried):
                break
        return surface


def _with_ways_round(error: DownloadError, source: PublicSource) -> DownloadError:
    cause = Message("{name} could not be read: {cause}", name=source.name, cause=as_message(error.cause))
    remedy = (
        Message("{remedy}; or give a DEM of your own", remedy=as_message(error.remedy))
        if source in (GLO_30, GLO_90)
        else Message("{remedy}; or choose {--terrain:public:copernicus}", remedy=as_message(error.remedy))
    )
    return DownloadError(cause, remedy, error.file)


class _PublicSurface(DemSurface):
    """The last source `tried` that has any cells."""

    def __init__(self, tried: list[Cut], fill_voids: bool) -> None:
        cut = next((one for one in reversed(tried) if one.grids), tried[-1])
        super().__init__(Dem(cut.tiles(), fill_voids), cut.frame, cut.reach)
        self.usual_error, self.tried, source = cut.source.error, tried, cut.source
        self.warnings += [
            Message(
                "{name} has {lack}, so {other} was used. If that seems wrong, clear the cache and run it again.",
                name=one.source.name,
                lack=Message("no tile for this field") if one.absent else Message("a gap in this field"),
                other=source.name,
            )
            for one in tried[:-1]
        ]
        self.assumptions.append(
            Provenance(source.name, frozenset(cut.dates), source.error, source.limit, source.credit).note
        )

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
        return cause, Message(
            "Check the pivot's position, the order of its two numbers, and its arc; or choose another source or a DEM"
        )

    def steepness_remedy(self) -> str:
        return Message(
            "Check the pivot's position and length: it is at {place}. Trees and buildings may also stand in public terrain",
            place=self.frame.place,
        )
