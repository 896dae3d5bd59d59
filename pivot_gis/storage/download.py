"""Reading a part of a GeoTIFF from a server, through GDAL: with limits on waiting, retries, and a way to cancel."""

from __future__ import annotations

import itertools
import os
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from ..arrays import Array
from ..errors import DownloadError
from ..messages import Message
from ..progress import Progress
from .rasters import RasterInfo, Window, backend

PAUSES = (0.5, 1.0, 2.0)  # s before each further try
_STALL = 8  # s; GDAL asks two or three times before it gives a stalled request up
_SLOWEST = 5000  # bytes a second
_POLL = 0.05  # s
_REFUSALS = ("401", "403", "407")
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Proxy:
    """A host's own way out: an `address` such as "http://name:3128", or "" for none, and a `login` as "user:password".

    Addresses that start with one of `direct` go without it.
    """

    address: str = ""
    login: str = field(default="", repr=False)
    direct: tuple[str, ...] = ()


class AbsentError(DownloadError):
    """The server says that it has no such file."""


def shown(url: str) -> str:
    """An address without any password."""
    return re.sub(r"//[^/]*@", "//", url)


def download(
    url: str,
    window: Window | None,
    check: Callable[[RasterInfo, Array | None], str],
    proxy: Proxy | None,
    progress: Progress,
    retry: bool = True,
) -> tuple[RasterInfo, Array | None]:
    """The file's description and any window of it. `check` names a fault that it finds in them, which counts as one.

    Without a `proxy`, GDAL follows the environment's.
    """
    options, started = _options(url, proxy), time.monotonic()
    stall = float(options["GDAL_HTTP_LOW_SPEED_TIME"])
    for pause in itertools.chain(PAUSES if retry else (), [None]):
        asked, status = time.monotonic(), ""
        try:
            answer = _interruptibly(partial(backend().fetch, f"/vsicurl/{url}", window, options), progress)
            if not (cause := check(*answer)):
                return answer
        except OSError as error:
            reason = str(error).replace(url, shown(url))
            status = "".join(re.findall(r"(?:response code:|CONNECT.*response|HTTP code) (\d{3})", reason)[:1])
            cause = _cause(reason, status, time.monotonic() - asked >= stall)
        if pause is None or status in ("404", *_REFUSALS) or time.monotonic() - started >= 2 * stall:
            break
        progress.show(Message("Trying again, since {cause}…", cause=cause))
        _interruptibly(partial(time.sleep, pause), progress)
    raise (AbsentError if status == "404" and not window else DownloadError)(
        cause, Message("Check the connection and any proxy, and try again"), shown(url)
    )


def _options(url: str, proxy: Proxy | None) -> dict[str, str]:
    """The user's own limits on waiting, under GDAL's names in the environment, come first."""
    limits = {
        "GDAL_HTTP_CONNECTTIMEOUT": _STALL,
        "GDAL_HTTP_LOW_SPEED_TIME": _STALL,
        "GDAL_HTTP_LOW_SPEED_LIMIT": _SLOWEST,
    }
    options = {
        "CPL_VSIL_CURL_NON_CACHED": "/vsicurl/",  # or a failure would be remembered for as long as the process lives
        "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
        "GTIFF_USE_DEFER_STRILE_LOADING": "NO",  # or a table of blocks that is cut short would read as nodata
        "GDAL_HTTP_MAX_RETRY": "0",  # GDAL's retries miss a body that is cut short, and cannot be cancelled
        **{key: own if (own := os.environ.get(key, "")).isdecimal() else str(usual) for key, usual in limits.items()},
    }
    if proxy:
        address = "" if url.startswith(proxy.direct) else proxy.address
        options.update(GDAL_HTTP_PROXY=address, GDAL_HTTPS_PROXY=address, GDAL_HTTP_PROXYUSERPWD=proxy.login)
    return options


def _cause(reason: str, status: str, took_long: bool) -> Message:
    if status:
        kind = Message("the server or a proxy refused") if status in _REFUSALS else Message("the server failed")
        return Message("{kind} (HTTP {status})", kind=kind, status=status)
    if "CURL error" in reason and "too slow" not in reason:
        return Message("the server cannot be reached ({reason})", reason=reason.rpartition("CURL error: ")[2].strip())
    if took_long:
        return Message("the server is silent, or too slow")
    if "not recognized" in reason or "Range downloading" in reason:
        return Message("the answer is not the part of the file that was asked for, as from a network's sign-in page")
    return Message("the data were refused, or came cut short or damaged")


def _interruptibly(call: Callable[[], _Answer], progress: Progress) -> _Answer:
    """GDAL cannot be interrupted, so it gets a thread, which a cancelled job leaves to end by itself."""
    future: Future[_Answer] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    progress.check()
    threading.Thread(target=run, name="pivot_gis download", daemon=True).start()
    while not wait([future], _POLL).done:
        progress.check()
    return future.result()
