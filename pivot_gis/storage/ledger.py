"""The hidden file in which a folder lists what each job wrote there, and what it held."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from pathlib import Path

LEDGER = ".pivot-gis.json"
# For each name, the fingerprints with which the file is the job's own. Both the old and the new count while it is replaced.
Marks = dict[str, list[str]]


@dataclass(frozen=True)
class JobFiles:
    """The names that a `job` writes `always`, with its JSON record first, and a pattern of those it writes `sometimes`."""

    job: str
    always: tuple[str, ...]
    sometimes: str = ""

    @property
    def report(self) -> str:
        """The name of its page, which is written on request and goes when the results are replaced."""
        return "".join(Path(name).stem for name in self.always[:1]) + ".html"


def ledger_text(jobs: dict[str, Marks]) -> bytes:
    """The file's content."""
    return json.dumps({"format_version": 1, "jobs": jobs}, indent=1).encode() + b"\n"


def read_ledger(folder: Path) -> dict[str, Marks] | None:
    """Each job's marks: none if there is no ledger, and None if another hand has changed it."""
    path = folder / LEDGER
    if not os.path.lexists(path):
        return {}
    try:
        content = path.read_bytes().replace(b"\r\n", b"\n")
        jobs = {
            job: {name: [*map(str, marks)] for name, marks in files.items() if Path(name).name == name}
            for job, files in json.loads(content)["jobs"].items()
        }
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None
    return jobs if ledger_text(jobs) == content else None
