"""A DataFrame or GeoDataFrame in place of a file. pandas is never imported here."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import InputError, PathLike
from ..messages import Message

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "PathLike | DataFrame"


@dataclass(frozen=True, eq=False)
class Frame:
    """A user's frame. As a path it reads `name`, which suits messages."""

    data: Any
    name: str

    def __fspath__(self) -> str:
        return self.name

    __str__ = __fspath__

    @property
    def geometry_name(self) -> str | None:
        """The column of shapes, if this is a layer."""
        geometry = getattr(self.data, "geometry", None) if hasattr(self.data, "set_geometry") else None
        return None if geometry is None or not hasattr(geometry, "crs") else str(geometry.name)

    def columns(self) -> list[tuple[str, Any]]:
        """Each column's header and cells, as floats or text. An index that has a name is a column too."""
        data = self.data
        named = [(name, data.index.get_level_values(name)) for name in data.index.names if name and name not in data]
        headed = (
            (" ".join(map(str, name)) if isinstance(name, tuple) else str(name), values)
            for name, values in (*named, *data.items())
        )
        return [(name, _cells(values)) for name, values in headed if name != self.geometry_name]


def _cells(series: Any) -> Any:
    if series.dtype.kind in "fiu":
        numbers = series.to_numpy(dtype=float, na_value=float("nan"))
        if series.dtype.kind == "f" or not (abs(numbers) >= 1e15).any():  # a long id would lose digits
            return numbers
    return [
        "" if missing else value if isinstance(value, float) else str(value)
        for value, missing in zip(series, series.isna(), strict=True)
    ]


def is_frame(value: object) -> bool:
    """Whether this is a DataFrame. Whoever has one has imported pandas."""
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def as_source(value: Source, subject: str) -> PathLike:
    """A path as it is, or a frame in a form that every reader takes. `subject` names the argument that it came by."""
    if isinstance(value, str | os.PathLike):
        return value
    if hasattr(value, "to_frame") and hasattr(value, "crs"):  # a GeoSeries
        value = value.to_frame("geometry")
    if not is_frame(value):
        cause = Message("an object of type {kind} cannot be read here", kind=type(value).__name__)
        raise InputError(cause, "Give a file's path, or a DataFrame", subject)
    return Frame(value.copy(deep=False), f"{type(value).__name__} ({subject})")
