"""Numbers and angles as people write them: either decimal mark, thousands marks, fractions, DMS."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

_PLAIN_SIGNS = {
    ord("−"): "-",
    ord("–"): "-",
    **{code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)},
}  # full-width too
_GROUPING = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_IN_TEXT = re.compile(r"\d+(?:[.,]\d+)+")
_FRACTION = re.compile(r"(?:(\d{1,6})[ -]+)?(\d{1,3})/([1-9]\d{0,2})")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_DMS = re.compile(
    rf"([NSEWOL])?\s*([+-])?\s*{_PART}\s*[°º˚D:]?\s*(?:(?<![\d.,]){_PART}\s*['’‘′´`M:]?\s*)?"
    rf"(?:(?<![\d.,]){_PART}\s*(?:[\"”“″]|['’′´]{{2}})?\s*)?([NSEWOL])?"
)


def _tidy(text: str) -> str:
    return _GROUPING.sub("", text.strip().translate(_PLAIN_SIGNS))


def is_ambiguous(text: str) -> bool:
    """Whether the mark in `text` could be a decimal mark or a thousands mark, as in 1,234."""
    return _AMBIGUOUS.fullmatch(_tidy(text)) is not None


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this one number proves, if it proves any.

    >>> [decimal_mark(text) for text in ("54,19", "1.234,5", "7.662.306", "0.125", "1,234", "12")]
    [',', ',', ',', '.', None, None]
    """
    text = _tidy(text)
    marks = [character for character in text if character in ".,"]
    if not marks or _AMBIGUOUS.fullmatch(text):
        return None
    mark = marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]
    return mark if parse_number(text, mark) is not None else None


def parse_number(text: str, decimal: str = ".") -> float | None:
    """The finite number in `text`, or None. The other mark may only group thousands.

    >>> parse_number("1.234,5", ","), parse_number("6 5/8"), parse_number("1,5")
    (1234.5, 6.625, None)
    """
    text = _tidy(text)
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    group = "," if decimal == "." else "."
    if group in text:
        if not re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{decimal}]\d*)?", text):
            return None
        text = text.replace(group, "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text)
    return value if math.isfinite(value) else None


def parse_lone_number(text: str) -> float | None:
    """A number with no column to go by: its mark is the one that it proves, or else a point.

    >>> parse_lone_number("54,19"), parse_lone_number("1.200")
    (54.19, 1.2)
    """
    return parse_number(text, decimal_mark(text) or ".")


def typed_number(text: str | float) -> float:
    """A number with either decimal mark, as typed in an option. One such as 1,234 raises `ValueError`.

    >>> typed_number("7,5"), typed_number("45.000,00")
    (7.5, 45000.0)
    """
    value = None if is_ambiguous(str(text)) else parse_lone_number(str(text))
    return float(text) if value is None else value


def mark_in(texts: Iterable[str]) -> str | None:
    """The decimal mark that the numbers in these texts prove, unless they prove both or neither.

    >>> mark_in(["62,8 m", "1.200 m"]), mark_in(["1.200 m"]), mark_in(["62,8 m", "2.15 m"])
    (',', None, None)
    """
    marks = {decimal_mark(digits) for text in texts for digits in _IN_TEXT.findall(text)} - {None}
    return marks.pop() if len(marks) == 1 else None


def unambiguous(text: str, mark: str) -> str:
    """A text whose decimal mark is known, with each number such as 1.200 written so that it can mean only one thing.

    >>> unambiguous("1.200 m x 162.7 mm; 2,150 m", ",")
    '1200 m x 162.7 mm; 2,1500 m'
    """

    def settled(found: re.Match[str]) -> str:
        digits = found[0]
        return digits if not is_ambiguous(digits) else f"{digits}0" if mark in digits else re.sub("[.,]", "", digits)

    return _IN_TEXT.sub(settled, text)


def parse_degrees(text: str) -> float | None:
    """Decimal degrees from degrees, minutes and seconds. S, W and O (oeste) are negative.

    >>> parse_degrees("0º30’00” S"), parse_degrees("44°54'36,0\\"O"), parse_degrees("-0 15 0")
    (-0.5, -44.91, -0.25)
    """
    text = re.sub(r"(m\s*[\d.,]+)s", r"\1", text[:60])  # in 21d08m25s the s is seconds, not south
    text = re.sub(r"(?i)\s*deg\b", "°", text)  # as ExifTool writes it
    text = re.sub(r"(?<=\d)-(\d\d?)-(?=[\d.,]+ ?[NSEWOL]$)", r" \1 ", text)  # as in 99-32-52.1W
    match = _DMS.fullmatch(text.strip().translate(_PLAIN_SIGNS).upper())
    if not match or (match[1] and match[6]):
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.group(3, 4, 5))
    if minutes >= 60 or seconds > 60 or (match[4] and degrees % 1):
        return None
    negative = match[2] == "-" or (match[1] or match[6] or "N") in "SWO"
    return round((degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1), 12)
