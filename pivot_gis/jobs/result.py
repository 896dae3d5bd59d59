"""What a job hands back: numbers, and the ways to show them."""

from __future__ import annotations

import dataclasses
import html
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, Self, TypeVar

from ..errors import PathLike, PivotGisError, require
from ..messages import Message
from ..outputs import frames
from ..outputs.figures import png
from ..outputs.record import as_html, credit_lines, title_of
from ..outputs.report import Page, image
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field
from ..storage.safekeeping import Destination, Inputs, Overwrite, input_files, set_aside_notes

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.figure import Figure
    from pandas import DataFrame

Numbers = TypeVar("Numbers")
_Shown = TypeVar("_Shown", contravariant=True)


@dataclass(frozen=True)
class Outcome:
    """Plain data: sentences for the user, the `record` that the job also writes as JSON, and colour `levels`."""

    lines: tuple[str, ...]
    record: dict[str, Any]
    levels: dict[str, list[float]] = field(default_factory=dict)

    @property
    def assumptions(self) -> list[str]:
        """What was guessed."""
        return list(self.record["assumptions"])

    @property
    def warnings(self) -> list[str]:
        """What makes the result doubtful."""
        return list(self.record["warnings"])

    @property
    def credits(self) -> list[str]:
        """What must be shown with results that were made from public terrain."""
        return [*dict.fromkeys(source["credit"] for source in self.record.get("terrain_sources", ()))]

    @property
    def title(self) -> str:
        """The subject's name, with any what-ifs."""
        return title_of(self.record.get("name", ""), self.record.get("what_if", ()))

    def page(self, title: str, wording: Wording, picture: bytes | None = None, files: Iterable[str] = ()) -> str:
        """All this as a web page, with a `picture` and links to the `files` beside it."""
        page = Page(title, wording)
        page.add_lines(self.lines)
        page.add_list(Message("Warnings"), map(html.escape, self.warnings))
        page.body.append(image(picture, title))
        notes = (*self.assumptions, *map(wording, credit_lines(self.credits)))
        page.add_list(Message("Assumed"), map(html.escape, notes))
        page.add_files(files)
        return str(page)


class Outputs(Protocol[_Shown]):
    """A job's module in `outputs`."""

    FILES: JobFiles

    def sentences(self, numbers: _Shown, wording: Wording, /) -> Sequence[str]:
        """What the user is told."""

    def record(self, numbers: _Shown, wording: Wording, /) -> dict[str, Any]:
        """The job's JSON."""

    def figure(self, numbers: _Shown, wording: Wording, /) -> Figure:
        """Its picture."""

    def write(self, numbers: _Shown, out: Destination, wording: Wording, progress: Progress, /) -> None:
        """Its files."""


class Result(Outcome, Generic[Numbers]):
    """A job's `numbers`, in SI. All else is made from them on request, in the language and units of `wording`.

    `set_aside` lists where the changed files now are that were in the way when it was last written.
    """

    _outputs: Outputs[Numbers]

    def __new__(cls, *_: object, **fields: Any) -> Any:
        """`dataclasses.replace` gives a plain outcome, since its lines need no longer follow from the numbers."""
        return Outcome(**fields) if "lines" in fields else super().__new__(cls)

    def __init__(self, numbers: Numbers, wording: Wording, inputs: Inputs = ()) -> None:
        self.numbers, self.wording, self._inputs = numbers, wording, input_files(inputs)
        self.set_aside: list[Path] = []

    @cached_property
    def lines(self) -> tuple[str, ...]:
        """The sentences that the command prints."""
        return tuple(map(self.wording, self._outputs.sentences(self.numbers, self.wording)))

    @cached_property
    def record(self) -> dict[str, Any]:
        """The same as `summary`."""
        return self._outputs.record(self.numbers, self.wording)

    @cached_property
    def levels(self) -> dict[str, list[float]]:
        """The limits of each map's colours, if the job has maps."""
        return {}

    @property
    def summary(self) -> dict[str, Any]:
        """The figures of the job's JSON file."""
        return self.record

    @property
    def warnings(self) -> list[str]:
        """What makes the result doubtful, and what writing it set aside."""
        return [*super().warnings, *map(self.wording, set_aside_notes(self.set_aside))]

    def plot(self) -> Figure:
        """A matplotlib figure, which a notebook shows and `savefig` saves."""
        with speaking(self.wording):
            return self._outputs.figure(self.numbers, self.wording)

    def write(self, out: PathLike, *, overwrite: bool | Overwrite = False, progress: Progress = SILENT) -> None:
        """Write what the command writes, all or none. With `overwrite`, files that are in the way are replaced."""
        with self._writing(out, overwrite) as destination:
            self._outputs.write(self.numbers, destination, self.wording, progress)

    def write_report(self, out: PathLike) -> Path:
        """Add a web page to what `write` put there: the verdict, the figure, the notes and links to the files."""
        destination = self._destination(out, False, self._inputs)
        destination.unstoppable, folder, name = True, destination.folder, destination.files.report
        files = [file for file in destination.marks() if file != name and (folder / file).is_file()]
        files = [file for file in files if not file.endswith(".png") or destination.owns(file)]  # or of another run
        drawn = next((folder / file for file in files if file.endswith(".png")), None)
        title = self.title or (self._inputs[0].name if self._inputs else destination.files.job)
        page = self.page(title, self.wording, drawn.read_bytes() if drawn else png(self.plot()), files)
        with speaking(self.wording), destination.staged() as stage:
            (stage / name).write_text(page, encoding="utf-8", errors="replace")
        self.set_aside += destination.set_aside
        return folder / name

    @contextmanager
    def _writing(self, out: PathLike, overwrite: bool | Overwrite) -> Iterator[Destination]:
        destination = self._destination(out, overwrite, self._inputs)
        with speaking(self.wording):
            yield destination
        self.set_aside = destination.set_aside

    @classmethod
    def _destination(cls, out: PathLike, overwrite: bool | Overwrite, inputs: Inputs) -> Destination:
        return Destination(out, cls._outputs.FILES, overwrite, inputs)

    @classmethod
    def _make_way(
        cls, out: PathLike | None, overwrite: bool | Overwrite, *inputs: object, also: Sequence[str] = ()
    ) -> Inputs:
        """Before the work, refuse a folder that cannot take the results. Returns the `inputs`, for the result to guard."""
        if out is not None:
            cls._destination(out, overwrite, inputs).check(also)
        return inputs

    def _written(self, out: PathLike | None, overwrite: bool | Overwrite, progress: Progress) -> Self:
        if out is not None:
            self.write(out, overwrite=overwrite, progress=progress)
        return self

    def _table(self, fields: Sequence[Field]) -> DataFrame:
        return frames.data_frame(fields, self.wording.units)

    def _layer(self, shapes: frames.Shapes) -> GeoDataFrame:
        return frames.geo_frame(shapes, self.wording.units)

    def _notes(self) -> list[str]:
        return [
            *(self.wording.say("Assumed: {note}", note=note) for note in self.assumptions),
            *map(self.wording, credit_lines(self.credits)),
            *(self.wording.say("Warning: {note}", note=note) for note in self.warnings),
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outcome) and dataclasses.astuple(self) == dataclasses.astuple(other)

    def __repr__(self) -> str:
        return "\n".join([*self.lines, *self._notes()])

    def _repr_html_(self) -> str:
        return as_html(self.lines, self._notes(), self.summary)


@contextmanager
def speaking(
    wording: Wording, units: str | None = None, language: str | None = None, progress: Progress = SILENT
) -> Iterator[Wording]:
    """A job's wording. An error that leaves the block prints in it. Its `progress` is only checked."""
    require(wording, Wording, "wording")
    require(progress, Progress, "progress")
    wording = replace(wording, units=units or wording.units, language=language or wording.language)
    try:
        yield wording
    except PivotGisError as error:
        error.wording = wording
        raise
