"""The cells of a printout's outlets: where each stands, its nozzles, its regulator and its height."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...messages import Amount, Doubt, Message
from ...model.catalog import Catalog
from ...numerals import parse_lone_number
from ...storage.tables.cells import Table, cell_text
from ...units import INCH, PSI, fold, parse_quantity
from .reader import Printout
from .vocabulary import PLUG

MOST_NOZZLES = 4  # on one outlet
_WIDEST_SPACING = 60.0  # m
_SOLD_RATINGS = (6, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60)  # psi
_NO_REGULATOR = re.compile(
    r"none|no|n|nao|sem|nenhum|no reg.*|sem reg.*|unregulated|without|false|[-–—]+|0([.,]0*)?( ?[a-z]\S*)?"
)
_NUMBER = r"\d+(?:[.,]\d+)?"


def numbers_in(text: str) -> list[float]:
    """Each number in a text."""
    return [
        value for digits in re.findall(r"\d+(?:[.,]\d+)*", text) if (value := parse_lone_number(digits)) is not None
    ]


def read_distances(printout: Printout) -> tuple[Array, list[str]]:
    """Each row's distance from the pivot point, and any warnings."""
    table, name = printout.table, printout.position
    if len(table) > limits.OUTLETS:
        raise InputError(
            Message("there are {count} outlets", count=len(table)),
            Message("The limit is {most}; check the file", most=limits.OUTLETS),
            table.path,
        )
    number = outlet_numbers(table)
    # A further nozzle may leave its outlet's place blank, if the outlets are numbered.
    follows = (
        np.zeros(len(table), bool)
        if number is None
        else np.append(False, ~(np.diff(number) != 0) | np.isnan(number[1:]))
    )
    given = table.quantity(name, blanks=bool(follows.any()))
    table.refuse(np.isnan(given) & ~follows, name, "the cell is empty", "Correct the cell, or remove the row")
    if name == "spacing":
        return _from_spacings(printout, np.where(follows, 0, given), number)
    table.refuse(given < 0, name, "{cell} is negative", "Give distances from the pivot point")
    distance = given[np.maximum.accumulate(np.where(np.isnan(given), 0, np.arange(len(given))))]
    return distance, [*_repeats(table, distance), *_holes(table, distance)]


def outlet_numbers(table: Table) -> Array | None:
    """The printout's own number of each row's outlet, NaN where it is blank; None if they are not numbered."""
    if not table.has("outlet"):
        return None
    found = [
        re.fullmatch(r"#?(\d+)[a-dA-D]?|", text) for text in table.text("outlet", match=table.matches["outlet"][0])
    ]
    numbers = np.array([float(one[1]) if one and one[1] else np.nan for one in found])
    return (
        numbers
        if all(found) and 3 * (np.diff(numbers[np.isfinite(numbers)]) == 1).sum() > len(numbers) - 2 > -1
        else None
    )


def _from_spacings(printout: Printout, spacing: Array, number: Array | None) -> tuple[Array, list[str]]:
    table, warnings = printout.table, list[str]()
    table.refuse(
        (spacing < 0) | (spacing > _WIDEST_SPACING),
        "spacing",
        "{cell} is no gap between two outlets",
        "Check the column's unit; if it holds distances from the pivot point, head it so",
    )
    factor, usual = table.factor("spacing") or 1, float(np.median(spacing[spacing > 0])) if spacing.any() else 0
    for mark in (mark for mark in printout.marks if mark.kind in ("tower", "plug") and mark.before < len(spacing)):
        # A tower's own gap counts if the next outlet's was measured from the tower.
        gap, following = (parse_lone_number(mark.cells["spacing"]) or 0) * factor, spacing[mark.before]
        if gap and abs(gap + following - usual) < abs(following - usual):
            spacing[mark.before] += gap
            table.note(Message("{file}: the gap after a tower's row was taken to start at the tower.", file=table.name))
    if number is not None and (skips := np.flatnonzero(np.diff(number[np.isfinite(number)]) > 1)).size:
        warnings.append(
            Message(
                "{file}: the numbering skips after outlet {number}. If its rows were left out with their spacings, every distance beyond is too short.",
                file=table.name,
                number=int(number[np.isfinite(number)][skips[0]]),
            )
        )
    table.note(
        Message("{file}: distances were added up from the spacings, the first from the pivot point.", file=table.name)
    )
    distance = np.round(np.cumsum(spacing), 6)
    return distance, [*warnings, *_repeats(table, distance, "spacing")]


def _holes(table: Table, distance: Array) -> list[str]:
    """A warning of a stretch with no outlets, as a lost page leaves. Near the pivot, plugs may just have been left out."""
    places = np.unique(distance)
    gaps = np.diff(places) * (places[1:] > 0.2 * places[-1])
    if len(places) < 20 or gaps.max() < max(15, 5 * np.median(np.diff(places))):
        return []
    warning = Message(
        "{file} has no outlet from {start} to {end}. Check that no rows or pages are missing.",
        file=table.name,
        start=Amount(places[gaps.argmax()], "distance"),
        end=Amount(places[gaps.argmax() + 1], "distance"),
    )
    return [warning]


def _repeats(table: Table, distance: Array, name: str = "distance") -> list[str]:
    """Refuse repeats that cannot be an outlet's further nozzles, and doubt those that are listed apart from it."""
    _, first, which, counts = np.unique(distance, return_index=True, return_inverse=True, return_counts=True)
    repeated = first[which] != np.arange(len(distance))
    apart = repeated & (np.diff(distance, prepend=np.nan) != 0)
    table.refuse(
        repeated & (counts[which] > MOST_NOZZLES) | apart & (3 * apart.sum() > len(distance)),
        name,
        "there is already an outlet at {cell}",
        "Give each one's distance from the pivot point, and list it once; head a column of spacings as such, like spacing_m",
    )
    if not apart.any():
        return []
    warning = Message(
        "{file}: {count} rows repeat an earlier distance, from {distance} on, and were taken as further nozzles. Check that they were not pasted twice.",
        file=table.name,
        count=int(apart.sum()),
        distance=Amount(distance[apart][0], "length"),
    )
    return [warning]


@dataclass(frozen=True, eq=False)
class Nozzles:
    """Each nozzle's catalogue `number` (0 for a plug), the `row` that lists it, and its `colour` as printed.

    `per_inch` is the denominator of a size that is printed as a fraction of an inch, and NaN for any other.
    """

    number: Array
    row: Array
    colour: list[str]
    per_inch: Array

    @property
    def bores(self) -> Array | None:
        """Each nozzle's nominal bore, if all are given as fractions of an inch."""
        bores = np.where(self.number > 0, self.number / self.per_inch * INCH, 0)
        return bores if np.isfinite(bores).all() else None

    def numbers_in(self, catalog: Catalog) -> Array:
        """The numbers that a catalogue gives to these nozzles: 14/128 is 7 in a catalogue of 64ths."""
        converted = self.number / self.per_inch * (catalog.per_inch or np.nan)
        return np.where(np.isnan(converted), self.number, converted)

    def numbered_for(self, catalog: Catalog, table: Table) -> Nozzles:
        """The same nozzles under a catalogue's numbers. The table gets a note if those differ from the printed ones."""
        number = self.numbers_in(catalog)
        if catalog.per_inch is None and (self.per_inch > 0).any():
            doubt = Doubt(
                "{file}: sizes are fractions of an inch, and their numerators were taken as {catalog}'s numbers.",
                file=table.name,
                catalog=catalog.title,
            )
            table.note(doubt)
        if (changed := np.flatnonzero(number != self.number)).size:
            note = Message(
                "{file}: sizes are fractions of an inch, so {size} was taken as {catalog} nozzle {nozzle}, and so on.",
                file=table.name,
                size=f"{self.number[changed[0]]:g}/{self.per_inch[changed[0]]:g}",
                catalog=catalog.title,
                nozzle=float(number[changed[0]]),
            )
            table.note(note)
        return replace(self, number=number, per_inch=np.full(len(number), np.nan))


def read_counts(printout: Printout, is_numbered: bool) -> tuple[list[int], list[str]]:
    """How many of its nozzle each row has, and a warning if its column of quantities may mean something else.

    Beside spacings it may count outlets, and beside flows it may or may not be in them.
    """
    table, once = printout.table, [1] * len(printout.table)
    if not table.has("count"):
        return once, []
    match = table.matches["count"][0]
    counts = [round(parse_lone_number(text) or 1) for text in table.text("count", match=match)]
    if counts == once or (
        is_numbered and printout.position == "distance" and 1 <= min(counts) <= max(counts) <= MOST_NOZZLES
    ):
        return counts, []
    warning = Message(
        "{file}: column '{header}' was not read, and each row was taken once. If it counts nozzles or outlets, give each its own row.",
        file=table.name,
        header=match.header,
    )
    return once, [warning]


def read_nozzles(table: Table, counts: list[int]) -> Nozzles:
    """A cell may give a colour beside the number, and two nozzles as 19+18 or 2x19. One alone is taken `counts` times."""
    match, found = table.match("nozzle"), []
    cells = table.text("nozzle", match=match)
    seconds, colours = (
        table.text(name, match=table.matches[name][0]) if table.has(name) else [""] * len(table)
        for name in ("second_nozzle", "colour")
    )
    denominators = _denominators({*cells, *seconds})
    read = {cell: _nozzle_numbers(cell, denominators) for cell in set(cells)}
    for row, (cell, second, colour) in enumerate(zip(cells, seconds, colours, strict=True)):
        numbers = read[cell]
        more = _nozzle_numbers(second, denominators) if re.search("[1-9]", second) else []
        if numbers is None or more is None:
            cause = (
                Message("'{cell}' is not a number", cell=(cell if numbers is None else second)[:40])
                if cell
                else Message("the cell is empty")
            )
            raise table.error(
                row,
                match if numbers is None else table.matches["second_nozzle"][0],
                cause,
                "Correct the cell, or remove the row",
            )
        if len(numbers + more) == 1 and numbers[0][0]:
            found += [(*numbers[0], row, colour or " ".join(re.findall(r"[^\W\d]{3,}", cell)))] * counts[row]
        else:
            found += [(*size, row, "") for size in numbers + more]
    number, per_inch, rows, colour_names = zip(*found, strict=True)
    # A size with no fraction of its own has the header's, or else the one that all the others have.
    own = {one for one in per_inch if one > 0}
    headed = re.search(r"(?<!\d)(64|128)(?!\d)", match.header)
    usual = float(headed[1]) if headed else own.pop() if own in ({64}, {128}) else np.nan
    return Nozzles(np.array(number), np.array(rows), list(colour_names), np.nan_to_num(per_inch, nan=usual))


def _denominators(cells: set[str]) -> str:
    """The pattern of what stands for a fraction of an inch after a slash. Alone, 15/16 may be two nozzles."""
    found = {part for cell in cells for part in re.findall(r"\d\s*[/⁄]\s*(\d+)", cell)} - {"2"}
    is_inches = found & {"64", "128"} or any(re.search(r'\d\s*("|”|in\b|pol)', cell) for cell in cells)
    is_bare = any(re.fullmatch(r"#?[1-9][\d.,]*", cell) for cell in cells)
    return "4|8|16|32|64|128" if is_inches or (found <= {"4", "8", "16", "32"} and not is_bare) else "64|128"


def _nozzle_numbers(cell: str, denominators: str) -> list[tuple[float, float]] | None:
    """Each nozzle's number, with its denominator or NaN."""
    text = re.sub(
        r"(?<=\d)\s+1[/⁄]2\b|(?<=\d{2})1[/⁄]2\b", ".5", fold(cell.replace("½", " 1/2")).replace("-1/2", " 1/2")
    )
    if PLUG.fullmatch(text):
        return [(0.0, np.nan)]
    text = re.sub(r"^#?[\d.,]+\s*\((\d+/\d+[^)]*)\)", r"\1", text)  # of #4 (1/16"), the fraction is the surer
    fraction = rf'(?<=\d)\s*[/⁄]\s*({denominators})(?!\d)(?:ths?)?\s*(?:"|”|\'\'|in\b\.?|pol\b\.?)?'
    per_inch = [float(one) for one in re.findall(fraction, text)]
    text = re.sub(fraction, " ", text)
    text = re.sub(r"\b(up3|3tn)\b|(?<![a-z])n[o.°]*(?=\s*\d)|#", " ", text)
    text = re.sub(
        r"(?<![a-z\d])(lt|dk|[a-z]{3,})\.?(?![a-z\d])|[()]|(?<![\d\s])[-/]|\s-\s|[-/](?=\s*([a-z]|$))", " ", text
    ).strip()
    if twice := re.fullmatch(rf"([2-4])\s*[x×]\s*({_NUMBER})", text) or re.fullmatch(
        rf"({_NUMBER})\s*[x×]\s*([2-4])", text
    ):
        count, size = (twice[1], twice[2]) if re.fullmatch("[2-4]", twice[1]) else (twice[2], twice[1])
        text = "+".join([size] * int(count))
    numbers = [parse_lone_number(part) for part in re.split(r"[+/&]", text)]
    if len(per_inch) != len(numbers):
        per_inch = (per_inch[-1:] or [np.nan]) * len(numbers)
    return None if None in numbers else [(number or 0.0, one) for number, one in zip(numbers, per_inch, strict=True)]


def read_sizes(table: Table, name: str, blanks: bool = False) -> Array:
    """A column of bores or flows, with 0 for a plug."""
    cells = table.cells[table.match(name).index]
    cells[:] = [0.0 if isinstance(cell, str) and PLUG.fullmatch(fold(cell.strip())) else cell for cell in cells]
    sizes = table.quantity(name, blanks)
    table.refuse(sizes < 0, name, "{cell} is negative", "Write 0 or PLUG for a plugged outlet")
    return sizes


def rating_in(text: str, factor: float | None = None) -> float | None:
    """The head that a regulator's name gives: 0 for none, None if it does not say.

    >>> [round(rating_in(text) / PSI) for text in ("PSR-2 10 psi", "PMR15MF", "0,7 bar", "none")]
    [10, 15, 10, 0]
    """
    text = fold(text)
    if _NO_REGULATOR.fullmatch(text):
        return 0.0
    if factor and (value := parse_lone_number(text)) is not None:
        return value * factor
    if found := re.search(rf"{_NUMBER}\s*(psi|kpa|bar|kgf?/cm2|mca)\b", text):
        return parse_quantity(found[0].replace(",", "."), "head")
    sold = {value for value in numbers_in(text) if value in _SOLD_RATINGS}
    return sold.pop() * PSI if len(sold) == 1 else None


def read_ratings(table: Table, is_open: Array) -> Array | None:
    """Each row's regulator: its rating, 0 for none, or NaN where the chart does not say. None with no such column."""
    for match in sorted(table.matches.get("regulator", []), key=lambda match: match.unit is None):
        factor, texts = table.factor("regulator", match), table.text("regulator", match=match)
        ratings = np.array([rating_in(text, factor) for text in texts], dtype=float)
        if factor:
            unread = np.isnan(ratings) & np.array([text.lower() not in ("", "n/a", "na", "nan") for text in texts])
            wrong = unread | (ratings < 0) | ((ratings > 0) & (ratings < 1)) | (ratings > 100)
            table.refuse(
                wrong & is_open,
                "regulator",
                "{cell} is no regulator's rating",
                "Check it and its unit; write none where there is no regulator",
                match,
            )
        if np.isfinite(ratings[is_open]).any():
            if (
                not factor
                and any(ratings > 0)
                and not any(re.search("psi|bar|kpa|kgf|mca", text.lower()) for text in texts)
            ):
                table.note(
                    Message(
                        "{file}: the ratings in column '{header}' were taken as psi.",
                        file=table.name,
                        header=match.header,
                    )
                )
            return np.where(is_open, ratings, np.nan)
        _pass_over(table, match.header, any(texts))
    return None


def read_optional(table: Table, name: str, is_open: Array, low: float, high: float) -> Array | None:
    """A column that may have blanks, which are NaN. One with no unit, or mostly out of range, is some other column."""
    if not table.has(name):
        return None
    match = table.matches[name][0]
    cells = table.cells[match.index]
    cells[:] = [cell if has_nozzle else "" for cell, has_nozzle in zip(cells, is_open.tolist(), strict=True)]
    table.faults = {}
    try:
        values = table.quantity(name, True, match)
    except InputError:
        values = np.full(len(table), np.nan)
    faults, table.faults = table.faults, None
    fits = (values >= low) & (values <= high)
    if 2 * fits.sum() <= len(faults) + np.isfinite(values).sum():
        _pass_over(table, match.header, any(map(cell_text, cells)))
        return None
    for fault in faults.values():
        raise fault
    table.refuse(np.isfinite(values) & ~fits, name, "{cell} is out of range", "Check it and its unit", match)
    return values


def _pass_over(table: Table, header: str, is_filled: bool) -> None:
    if is_filled:
        table.note(
            Message(
                "{file}: column '{header}' was not read, for want of a unit or of figures that suit it.",
                file=table.name,
                header=header,
            )
        )
