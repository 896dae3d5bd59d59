"""An elevation tile on a server, read a block at a time through the cache."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import DownloadError
from ..messages import Message
from ..progress import Progress
from . import cache
from .download import AbsentError, Outages, Proxy, download, shown
from .rasters import RasterInfo, Window
from .refusals import remove

_ABSENT_FOR = datetime.timedelta(30)  # after which a server is asked again for a file that it lacked
_FEWEST_ROWS = 16  # to a block, where a file is stored in strips
_MOST_CELLS = 50_000_000  # to a block
_LOWEST, _HIGHEST = -500.0, 9000.0  # m, on Earth


class ChangedError(DownloadError):
    """The server has another edition than the cache. The old blocks no longer count."""


@dataclass(frozen=True)
class Header:
    """A tile's grid, the rows and columns of its blocks, and the `stamp` of its edition."""

    height: int
    width: int
    rows: int
    columns: int
    stamp: int
    transform: tuple[float, ...]
    crs: str

    @classmethod
    def of(cls, info: RasterInfo) -> Header:
        """From what the file says."""
        rows, columns = info.block
        rows *= -(-_FEWEST_ROWS // rows)
        return cls(info.height, info.width, rows, columns, info.stamp, info.transform or (), info.crs or "")

    @property
    def numbers(self) -> list[float]:
        """All but the CRS, which each GDAL words in its own way."""
        return [self.height, self.width, self.rows, self.columns, self.stamp, *self.transform]

    def window(self, row: int, column: int) -> Window:
        """The block that starts at a cell."""
        return row, column, min(self.rows, self.height - row), min(self.columns, self.width - column)


@dataclass(frozen=True)
class RemoteRaster:
    """The tile at `url`, cached in `folder`. `belongs` says whether a grid lies where a tile of this name should."""

    url: str
    folder: Path
    belongs: Callable[[Header], bool]
    proxy: Proxy | None = None
    outages: Outages = field(default_factory=Outages)

    def header(self, waiting: Message, progress: Progress, doubt: bool = False) -> Header | None:
        """None if the server has no such tile. That is remembered, unless there is `doubt`, or it was long ago."""
        ask = partial(self._ask_header, waiting, progress)
        entry = cache.entry(self.folder / "header.npz", partial(self._is_settled, doubt), ask, progress)
        if "numbers" not in entry:
            return None
        height, width, rows, columns, stamp, *transform = entry["numbers"]
        return Header(
            int(height),
            int(width),
            int(rows),
            int(columns),
            int(stamp),
            tuple(map(float, transform)),
            str(entry["crs"]),
        )

    def _is_settled(self, doubt: bool, entry: cache.Entry) -> bool:
        if "numbers" in entry:
            return True
        is_recent = str(entry["date"]) > str(datetime.date.today() - _ABSENT_FOR)
        return is_recent and str(entry["url"]) == shown(self.url) and not doubt

    def _ask_header(self, waiting: Message, progress: Progress, old: cache.Entry | None) -> cache.Entry:
        """A tile that was absent stays so while its server is out of reach."""
        was_absent = old is not None
        progress.show(waiting)
        try:
            header = Header.of(self._download(None, progress, retry=not was_absent)[0])
        except DownloadError as error:
            if not (was_absent or isinstance(error, AbsentError)):
                raise
            return {"url": shown(self.url), "date": str(datetime.date.today())}
        return {"numbers": header.numbers, "crs": header.crs}

    def block(self, header: Header, row: int, column: int, waiting: Message, progress: Progress) -> tuple[Array, str]:
        """The heights of the block that starts at a cell, with NaN for nodata; and the date on which they were fetched."""
        entry = cache.entry(
            self.folder / f"{row}_{column}.npz",
            lambda old: old["numbers"].tolist() == header.numbers,
            lambda _: self._ask_block(header, header.window(row, column), waiting, progress),
            progress,
        )
        return entry["heights"], str(entry["date"])

    def _ask_block(self, header: Header, window: Window, waiting: Message, progress: Progress) -> cache.Entry:
        progress.show(waiting)
        info, stored = self._download(window, progress)
        if Header.of(info).numbers != header.numbers:
            remove(self.folder / "header.npz")
            raise ChangedError(
                "the server's tile has changed since it was last read",
                "Run it again, to read the new one",
                shown(self.url),
            )
        heights = np.asarray(stored) * info.scale + info.offset
        heights[_is_unearthly(heights)] = np.nan
        return {"numbers": header.numbers, "heights": heights.astype(np.float32), "date": str(datetime.date.today())}

    def _download(
        self, window: Window | None, progress: Progress, retry: bool = True
    ) -> tuple[RasterInfo, Array | None]:
        with self.outages.watching(self.url):
            return download(self.url, window, self._fault, self.proxy, progress, retry)

    def _fault(self, info: RasterInfo, stored: Array | None) -> str:
        header = Header.of(info)
        is_dem = header.transform and header.crs and not info.is_picture
        if not (is_dem and header.rows * header.columns <= _MOST_CELLS and self.belongs(header)):
            return Message("the server sent something other than the tile that was asked for")
        # GDAL decodes spoilt bytes without complaint. One impossible value is an undeclared nodata; several are damage.
        if stored is not None and len(np.unique(stored[_is_unearthly(stored * info.scale + info.offset)])) > 1:
            return Message("the data came cut short or damaged")
        return ""


def _is_unearthly(heights: Array) -> Array:
    return np.asarray((heights < _LOWEST) | (heights > _HIGHEST))
