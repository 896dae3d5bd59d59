"""The pivots that a project remembers."""

from __future__ import annotations

import contextlib
import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pivot_gis import InputError, MachineDraft

from ..sources import TerrainChoice

_ENTRY = "pivot_gis", "workbench"
FORMAT_VERSION = 1


@dataclass(eq=False)
class Pivot:
    """A machine on its terrain. It `is_saved` while the `draft` is what its `file` holds. Results go into its `folder`.

    `notes` tell of the calibration that it came from, and `earlier` drafts are there to go back to. `as_read` is
    what the file held when it was last read or saved.
    """

    draft: MachineDraft
    terrain: TerrainChoice
    file: Path | None = None
    is_saved: bool = False
    folder: Path | None = None
    what_if: dict[str, Any] = field(default_factory=dict)
    azimuth: float | None = None
    notes: list[str] = field(default_factory=list)
    earlier: list[MachineDraft] = field(default_factory=list)
    as_read: MachineDraft | None = None

    def __post_init__(self) -> None:
        self.as_read = self.draft if self.is_saved else None


def remember(project: Any, pivots: list[Pivot], current: int, units: str) -> None:
    """Put them in the project."""

    def both(path: Path | str | None) -> list[str] | None:
        """The project may be moved with its files, or saved elsewhere without them."""
        return [project.writePath(str(path)), str(path)] if path else None

    entries = [
        {
            "draft": one.draft.stored(),
            "tables": both(one.draft.folder),
            "terrain": {**one.terrain._asdict(), "file": both(one.terrain.file)},
            "file": both(one.file),
            "is_saved": one.is_saved,
            "folder": both(one.folder),
            "what_if": one.what_if,
            "azimuth": one.azimuth,
            "notes": one.notes,
        }
        for one in pivots
    ]
    content = {"format_version": FORMAT_VERSION, "units": units, "current": current, "pivots": entries}
    project.writeEntry(*_ENTRY, json.dumps(content))


def recall(project: Any) -> tuple[list[Pivot], int, str | None]:
    """What `remember` was given. A machine that was saved is read again, since its file may have changed."""

    def found(paths: list[str] | None) -> Path | None:
        if not paths:
            return None
        moved = Path(project.readPath(paths[0]))
        return moved if moved.is_absolute() and moved.exists() else Path(paths[1])

    def pivot(entry: dict[str, Any]) -> Pivot:
        draft = MachineDraft.restored(entry["draft"], found(entry["tables"]) or "")
        terrain = TerrainChoice(**{**entry["terrain"], "file": str(found(entry["terrain"]["file"]) or "")})
        one = Pivot(
            draft,
            terrain,
            found(entry["file"]),
            False,
            found(entry["folder"]),
            entry["what_if"],
            entry["azimuth"],
            entry["notes"],
        )
        if entry["is_saved"] and one.file:
            with contextlib.suppress(InputError):
                return replace(one, draft=MachineDraft.read_file(one.file), is_saved=True)
        return one

    if not (text := project.readEntry(*_ENTRY)[0]):
        return [], 0, None
    try:
        content = json.loads(text)
        if content["format_version"] == FORMAT_VERSION:
            return [*map(pivot, content["pivots"])], content["current"], content["units"]
        raise ValueError(content["format_version"])
    except (ValueError, KeyError, TypeError):
        project.writeEntry(_ENTRY[0], "unread", text)  # or the next change would overwrite it
        raise InputError(
            "this release cannot read the project's pivots", "Upgrade pivot_gis", project.fileName()
        ) from None
