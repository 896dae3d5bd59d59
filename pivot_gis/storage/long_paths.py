"""Windows's limit on the length of a path, which holds unless both the system and the program lift it."""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ..errors import OutputError
from ..messages import Message

LIMIT = 260  # characters, with the zero that ends them
# A file lies deepest when it is set aside, and a raster's statistics have the longest name that a job moves.
_DEEPEST_FOLDER, _LONGEST_NAME = "/set_aside/2026-01-31_235959_2/", "net_depth.tif.aux.xml"


def require_room(folder: Path, names: Iterable[str] = (), inner: str = "") -> None:
    """Refuse a folder so deep that a result's path would pass this system's limit.

    `names` are files that the job writes there, and `inner` is the deepest subfolder that it fills.
    """
    if not _is_limited() or (path := os.path.abspath(folder)).startswith("\\\\?\\"):
        return
    most = LIMIT - 1 - _length(f"/{inner}" * bool(inner) + _DEEPEST_FOLDER + max([_LONGEST_NAME, *names], key=len))
    if _length(path) > most:
        raise OutputError(
            Message("paths in this folder would pass Windows's limit of {limit} characters", limit=LIMIT),
            Message(
                "Choose an output folder whose path has at most {most} characters, not {count}",
                most=most,
                count=_length(path),
            ),
            folder,
        )


def _length(text: str) -> int:
    """The length of a text as Windows counts it, in UTF-16 units."""
    return len(text.encode("utf-16-le", "replace")) // 2


def _is_limited() -> bool:
    if sys.platform != "win32":
        return False
    try:
        return not ctypes.windll.ntdll.RtlAreLongPathsEnabled() & 0xFF  # it answers in one byte
    except AttributeError:  # before Windows 10
        return True
