"""Which of a survey's columns, or its Z, holds the height of the ground."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...messages import Amount, Message
from ...storage.tables.cells import Table
from ...storage.tables.columns import Column, Match, squash

_ABOVE_GROUND = Column(
    "above_ground",
    "relativealtitude relativealt relalt heightaboveground altitudeaboveground heightabovetakeoff agl heightagl "
    "altitudeagl altagl alturadevoo alturavoo alturarelativa altituderelativa",
    "length",
    "m",
    is_input=False,
)
FLIGHT_COLUMNS = (
    _ABOVE_GROUND,
    Column("gimbal", "gimbalmode gimbalpitch gimbalpitchangle gimbalpitchdegree flightyawdegree", is_input=False),
    Column("photo", "sourcefile filename file label image imagem foto", is_input=False),
)
_POLE = 5.0  # m; no pole, tripod or cab is taller
_EMPTY, _CONSTANT = Message("is not filled in"), Message("holds one height everywhere")
_POLE_HEIGHTS = Message("holds only the heights of a pole")


@dataclass(frozen=True, eq=False)
class Heights:
    """A height for each point, and metres per unit of them if known. `match` is None for the geometry's Z."""

    values: Array
    factor: float | None
    match: Match | None

    @property
    def name(self) -> str:
        """The column's header."""
        return self.match.header if self.match else "Z"

    @property
    def filled(self) -> Array:
        """The values that are neither blank nor what programs write for a blank."""
        return np.asarray(self.values[np.isfinite(self.values) & (self.values != 0) & (self.values > -999)])

    def flaw(self, fullest: int) -> str | None:
        """Why these are not the ground's heights, where the `fullest` rival has that many values."""
        filled = self.filled
        if not len(filled):
            return _EMPTY
        if len(filled) > 3 and np.ptp(filled) == 0:
            return _CONSTANT
        if len(filled) >= 30 and self._pole_sized() and len(np.unique(filled)) <= 5 and np.ptp(filled) < 1.5:
            return _POLE_HEIGHTS
        return _EMPTY if len(filled) < 0.9 * fullest else None

    def _pole_sized(self) -> bool:
        metres = self.filled * (self.factor or 1)
        return bool(metres.min() > 0.5 and metres.max() < _POLE)

    @property
    def may_be_a_pole(self) -> bool:
        """Whether the values and the header would both suit a pole."""
        return squash(self.name).startswith(("altura", "height")) and self._pole_sized()


def _columns(table: Table, factor: float | None, owner: Array) -> Iterator[Heights]:
    for match in table.matches.get("elevation", []):
        try:
            values, stated = table.heights("elevation", factor, blanks=True, match=match)
            yield Heights(values[owner], stated, match)
        except InputError:
            if match is table.matches["elevation"][0]:  # a lesser column that cannot be read is just no rival
                raise


def ground_heights(
    table: Table, factor: float | None, owner: Array, z: Heights | None = None, z_first: bool = False
) -> tuple[Heights, list[str]]:
    """The first of the height columns and `z` that can be ground, and any warning. Point i is of row `owner[i]`."""
    rivals = list(_columns(table, factor, owner))
    if "elevation" not in table.options.columns:
        _refuse_flight(table)
        if z:
            rivals.insert(0 if z_first else len(rivals), z)
    sound = [one for one in rivals if not one.flaw(0)]
    sound = [one for one in sound if not one.may_be_a_pole] or sound
    if not rivals:
        raise InputError(
            "the heights are relative to the ground or the take-off point, and say nothing of the ground itself",
            "Give a survey with elevations, or a DEM",
        )
    if not sound:
        found = [Message("'{name}' {flaw}", name=one.name, flaw=one.flaw(0)) for one in rivals]
        raise InputError(
            Message("nothing gives the height of the ground: {found}", found=found),
            Message(
                "<<Name the right column with {--column:elevation=HEADER}, or export|Export>> the survey again "
                "with its elevations"
            ),
        )
    fullest = max(len(one.filled) for one in sound)
    chosen, *others = (one for one in sound if not one.flaw(fullest))
    if others:
        _refuse_tie(table, chosen, others[0])
    for other in rivals[: rivals.index(chosen)]:
        table.note(
            Message(
                "{file}: column '{used}' was read, since '{other}' {flaw}.",
                file=table.name,
                used=chosen.name,
                other=other.name,
                flaw=other.flaw(fullest) or _POLE_HEIGHTS,
            )
        )
    for other in [one for one in rivals[rivals.index(chosen) + 1 :] if len(one.filled)][:1]:
        table.note(
            Message(
                "{file}: column '{used}' was read, not '{other}'.", file=table.name, used=chosen.name, other=other.name
            )
        )
    return chosen, _doubts(table, chosen)


def _doubts(table: Table, chosen: Heights) -> list[str]:
    photos = (table.text("photo", 5, match) for match in table.matches.get("photo", []))
    if any("DJI_" in name.upper() for names in photos for name in names):
        return [
            Message(
                "{file} lists a drone's photos. If they were taken in the air, these are not the ground's heights.",
                file=table.name,
            )
        ]
    if not chosen.may_be_a_pole:
        return []
    warning = Message(
        "{file}: every height in column '{used}' is under {limit}. If it is the pole's height, name the ground's column.",
        file=table.name,
        used=chosen.name,
        limit=Amount(_POLE, "distance"),
    )
    return [warning]


def _refuse_tie(table: Table, one: Heights, other: Heights) -> None:
    """Two headers that fit equally well are refused, unless their heights differ only by a datum, as h and H do."""
    if one.match and other.match and (one.match.rank, one.match.unit) == (other.match.rank, other.match.unit):
        apart = one.values - other.values
        if not np.isfinite(apart).any() or np.nanmax(apart) - np.nanmin(apart) > 0.2:
            raise table.tie("elevation", one.match, other.match)


def _refuse_flight(table: Table) -> None:
    """A drone's log or photo tags give its height over the take-off point beside its altitude."""
    remedy = "Give a survey of the ground, or the DEM that was made from the flight"
    if table.has("above_ground"):
        match = table.matches["above_ground"][0]
        height = table.quantity("above_ground", True, match)
        if (height > _POLE).mean() > 0.5:
            raise InputError(
                Message(
                    "column '{header}' puts the points about {height} above the ground, as in a flight",
                    header=match.header,
                    height=Amount(np.nanmedian(height), "distance"),
                ),
                remedy,
            )
    elif table.has("gimbal"):
        header = table.matches["gimbal"][0].header
        raise InputError(
            Message("column '{header}' shows a drone's flight, whose heights are above the ground", header=header),
            remedy,
        )
