"""What lies round a pivot, for finding the way. Places are metres east and north of the pivot point."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class Landmark:
    """One point or line, as rows of east and north. An area is its outline."""

    points: Array
    label: str = ""


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The `picture` is north up, `reach` to each side of the pivot point, with red, green and blue from 0 to 1 or NaN."""

    reach: float
    landmarks: tuple[Landmark, ...] = ()
    picture: Array | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
