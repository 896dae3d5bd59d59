"""Which of a receiver's rows had a fix."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...messages import Message
from ...storage.tables.cells import Table
from ...storage.tables.columns import Column, squash

FIX = Column(
    "fix",
    "solutionstatus solutiontype soltype fixtype fixstatus fixquality gpsfix gpsfixtype gnssfix rtkstatus rtkflag "
    "gpsquality gpsqual gnssquality gpsstatus gnssstatus tipodesolucao tiposolucao statusdasolucao solucao solution "
    "solstatus solutions fixid esrignssfixtype esrignssf q quality qualidade status description desc",
)
_NONE, _ROUGH, _FIXED, _UNKNOWN = range(4)
_WORDS = (
    (r"^(no|not|sem|nao|un)(fix|sol|$)|none|invalid|nenhum|^2d|dead|estimat", _NONE),
    (r"float|flut|single|simples|auton|standalone|d(gps|gnss)|diff?eren|sbas|waas|^(3d|gps|sps|pps|spp)", _ROUGH),
    (r"fix|narrowint|^rtk$|rtx", _FIXED),
)
_RTKLIB = {"0": _NONE, "1": _FIXED, **dict.fromkeys("234567", _ROUGH)}
_NMEA = {"0": _NONE, "6": _NONE, "4": _FIXED, **dict.fromkeys("1259", _ROUGH)}  # the GGA sentence's quality
_DJI = {"0": _NONE, "16": _ROUGH, "34": _ROUGH, "50": _FIXED}


def _grades(header: str, values: set[str]) -> dict[str, int]:
    """Each value's grade. Codes differ between makers, so they count only if one scheme has them all."""
    codes = {value for value in values if value.isdigit()}
    # Without a 4, a 1 may be RTKLIB's fix, NMEA's lack of one, or plain "yes".
    schemes = [_RTKLIB] if squash(header) == "q" else [_NMEA] * ("4" in codes) + [_DJI]
    grades = next((scheme for scheme in schemes if codes <= set(scheme)), {"0": _NONE} if "1" in codes else {})
    return {
        value: grades.get(value, next((grade for word, grade in _WORDS if re.search(word, squash(value))), _UNKNOWN))
        for value in values
    }


def rows_with_fix(table: Table) -> tuple[Array, list[str]]:
    """Which rows to keep: those with an RTK fix, unless none has one. And a warning in that case."""
    for match in table.matches.get("fix", []):
        texts = table.text("fix", match=match)
        if squash(match.header).startswith("desc"):  # some data collectors append the status to a point's description
            texts = [found[1] if (found := re.search(r"STATUS:\s*(\w+)", text)) else "" for text in texts]
        grades = _grades(match.header, set(texts))
        if set(grades.values()) == {_UNKNOWN}:
            continue  # some other status
        grade = np.array([grades[text] for text in texts])
        fixed = bool((grade == _FIXED).any())
        keep = grade >= (_FIXED if fixed else _ROUGH if grade.any() else _NONE)
        if not keep.all():
            table.note(
                Message(
                    "{file}: rows without a fix in column '{column}' were left out: {count}.",
                    file=table.name,
                    column=match.header,
                    count=int((~keep).sum()),
                )
            )
        if fixed or (grade == _UNKNOWN).mean() > 0.5:
            return keep, []
        message = Message(
            "{file}: no row has an RTK fix in column '{column}', so heights may be off by metres.",
            file=table.name,
            column=match.header,
        )
        return keep, [message]
    return np.ones(len(table), bool), []
