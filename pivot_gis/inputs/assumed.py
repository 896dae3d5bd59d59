"""The machine file's `assumed` list: keys whose values nobody gave.

Each entry ends in a checksum of the value, or of the chart, so it lapses once someone corrects that in any editor.
"""

from __future__ import annotations

import contextlib
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

CHART = "sprinklers.chart"
FLOW = "chart.flow"  # for which an assumed chart is designed
REST = "chart.rest"  # an assumed chart of which some cells were corrected


def marks_for(keys: Iterable[str], values: Mapping[str, Any], folder: Path) -> list[str]:
    """The entries for those of these keys that a file in `folder` has."""
    marks = []
    for key in keys:
        is_chart = key in (CHART, FLOW, REST)
        table, _, name = (CHART if is_chart else key).partition(".")
        with contextlib.suppress(KeyError, TypeError, OSError, ValueError):
            if (value := values[table][name]) is not None:
                content = (folder / value).read_bytes().replace(b"\r", b"") if is_chart else repr(value).encode()
                marks.append(f"{key} {zlib.crc32(content):08x}")
    return marks


def still_assumed(values: Mapping[str, Any], folder: Path) -> tuple[str, ...]:
    """The keys whose entries hold."""
    listed = [*map(str, values["assumed"])] if isinstance(values.get("assumed"), list) else []
    current = marks_for((entry.partition(" ")[0] for entry in listed), values, folder)
    return tuple(entry.partition(" ")[0] for entry in current if entry in listed)
