"""Reading a part of a GeoTIFF from a server, through GDAL: with limits on waiting, retries, and a way to cancel."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar, TypeVar

from ..arrays import Array
from ..errors import DownloadError
from ..messages import Message
from ..progress import Progress
from .certificates import BUNDLE_VARIABLES, empty_variables, trusted_bundle
from .rasters import RasterInfo, Window, backend

PAUSES = (0.5, 1.0, 2.0)  # s before each further try
_STALL = 8  # s; GDAL asks two or three times for a block before it gives a stalled request up
_SLOWEST = 5000  # bytes a second
_POLL = 0.05  # s
_REFUSALS = ("401", "403", "407")
_REMEMBERED = 300.0  # s for which a run takes a server that failed to be still out
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Proxy:
    """A host's own way out: an `address` such as "http://name:3128", or "" for none, and a `login` as "user:password".

    Addresses that start with one of `direct` go without it. `by_server` gives another way for the addresses that
    start with its keys, and `certificates` is the PEM text of the authorities that the host trusts.
    """

    address: str = ""
    login: str = field(default="", repr=False)
    direct: tuple[str, ...] = ()
    by_server: Mapping[str, Proxy] = field(default_factory=dict, hash=False)
    certificates: str = field(default="", repr=False)


class AbsentError(DownloadError):
    """The server says that it has no such file."""


class CertificateError(DownloadError):
    """The server's certificate is signed by no authority that is trusted."""


class Outages:
    """The addresses that have failed in one run, so that a region waits for a dead server once and not at every pivot.

    A worker gets a new copy with each task, so the failures are kept by the process, under the run's name.
    """

    _known: ClassVar[dict[str, dict[str, tuple[float, DownloadError]]]] = {}

    def __init__(self) -> None:
        self._run = uuid.uuid4().hex

    @contextlib.contextmanager
    def watching(self, url: str) -> Iterator[None]:
        """A block that asks for this address. It fails at once, and in the same words, if the address failed lately."""
        until, earlier = self._known.get(self._run, {}).get(url, (0.0, None))
        if earlier and time.monotonic() < until:
            raise DownloadError(earlier.cause, earlier.remedy, earlier.file)
        try:
            yield
        except AbsentError:
            raise
        except DownloadError as error:
            kept = DownloadError(error.cause, error.remedy, error.file)  # without the traceback, which holds arrays
            self._known.setdefault(self._run, {})[url] = time.monotonic() + _REMEMBERED, kept
            raise

    def forget(self) -> None:
        """Let every address be asked again."""
        self._known.pop(self._run, None)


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
    attempt, options = partial(_tries, url, window, check, progress, PAUSES if retry else ()), _options(url, proxy)
    try:
        return attempt(options)
    except CertificateError:  # GDAL's own choice comes first, so that nothing changes where it works
        with trusted_bundle(proxy.certificates if proxy else "") as bundle:
            return attempt({**options, **dict.fromkeys(BUNDLE_VARIABLES, bundle)})


def _tries(
    url: str,
    window: Window | None,
    check: Callable[[RasterInfo, Array | None], str],
    progress: Progress,
    pauses: tuple[float, ...],
    options: dict[str, str],
) -> tuple[RasterInfo, Array | None]:
    stall, started = float(options["GDAL_HTTP_LOW_SPEED_TIME"]), time.monotonic()
    for pause in itertools.chain(pauses, [None]):
        asked, status = time.monotonic(), ""
        try:
            answer = _fetch(url, window, options, 2 * stall, progress)
            if not (cause := check(*answer)):
                return answer
        except OSError as error:
            reason = str(error).replace(url, shown(url))
            if re.search(r"(?is)CURL error.*(certificate|trust)", reason):
                raise _untrusted(reason, url) from None
            status = "".join(re.findall(r"(?:response code:|CONNECT.*response|HTTP code) (\d{3})", reason)[:1])
            cause = _cause(reason, status, time.monotonic() - asked >= stall)
        if pause is None or status in ("404", *_REFUSALS) or time.monotonic() - started >= 2 * stall:
            break
        progress.show(Message("Trying again, since {cause}…", cause=cause))
        _interruptibly(partial(time.sleep, pause), progress)
    raise (AbsentError if status == "404" and not window else DownloadError)(
        cause, Message("Check the connection and any proxy, and try again"), shown(url)
    )


def _fetch(
    url: str, window: Window | None, options: dict[str, str], patience: float, progress: Progress
) -> tuple[RasterInfo, Array | None]:
    """One try. The file must open within `patience` seconds, since GDAL 3.13 asks a silent server six times."""
    opened, deadline = threading.Event(), time.monotonic() + patience
    fetch = partial(backend().fetch, f"/vsicurl/{url}", window, options, opened.set)
    return _interruptibly(fetch, progress, lambda: not opened.is_set() and time.monotonic() > deadline)


def _untrusted(reason: str, url: str) -> CertificateError:
    cause = Message("the server's certificate is not trusted ({reason})", reason=_curl_words(reason))
    for name in empty_variables():
        cause = Message("{cause}, and {name} names no file of certificates", cause=cause, name=name)
    return CertificateError(
        cause,
        Message(
            "If your network inspects HTTPS, get its certificate from whoever runs it, and name that file in the "
            "environment variable SSL_CERT_FILE, or in QGIS import it under Options → Authentication → Manage Certificates"
        ),
        shown(url),
    )


def _curl_words(reason: str) -> str:
    return reason.rpartition("CURL error: ")[2].strip()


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
        proxy = next((own for server, own in proxy.by_server.items() if url.startswith(server)), proxy)
        address = "" if url.startswith(proxy.direct) else proxy.address
        options.update(GDAL_HTTP_PROXY=address, GDAL_HTTPS_PROXY=address, GDAL_HTTP_PROXYUSERPWD=proxy.login)
    return options


def _cause(reason: str, status: str, took_long: bool) -> Message:
    if status == "407":
        return Message("the proxy wants a login, or refused the one that was given (HTTP 407)")
    if status:
        kind = Message("the server or a proxy refused") if status in _REFUSALS else Message("the server failed")
        return Message("{kind} (HTTP {status})", kind=kind, status=status)
    if "CURL error" in reason and "too slow" not in reason:
        return Message("the server cannot be reached ({reason})", reason=_curl_words(reason))
    if took_long:
        return Message("the server is silent, or too slow")
    if "not recognized" in reason or "Range downloading" in reason:
        return Message("the answer is not the part of the file that was asked for, as from a network's sign-in page")
    return Message("the data were refused, or came cut short or damaged")


def _interruptibly(call: Callable[[], _Answer], progress: Progress, is_overdue: Callable[[], bool] = bool) -> _Answer:
    """GDAL cannot be interrupted, so it gets a thread, which is left to end by itself if cancelled or overdue."""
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
        if is_overdue():
            raise TimeoutError
    return future.result()
