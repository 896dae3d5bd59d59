"""Which of a receiver's rows had a fix, and how accurate it says that they are."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...messages import Amount, Doubt, Message
from ...storage.tables.cells import Table
from ...storage.tables.columns import Column, squash
from ...units import unit_factor

FIX = Column(
    "fix",
    "solutionstatus solutiontype soltype fixtype fixstatus fixquality gpsfix gpsfixtype gnssfix rtkstatus rtkflag "
    "gpsquality gpsqual gnssquality gpsstatus gnssstatus tipodesolucao tiposolucao statusdasolucao solucao solution "
    "solstatus solutions fixid esrignssfixtype esrignssf q quality qualidade status description desc",
    is_input=False,
)
# The vertical error comes first. Any other still shows which rows are poor.
_VERTICAL = Column(
    "accuracy",
    "vrms vsig vsdv vacc vprec sdu epv vpe esrignssvrms",
    "length",
    words=(
        "rms sigma std stdev stddev sd dev deviation accuracy acc precision prec precisao acuracia error erro desvio dp uncertainty",
        "v vert vertical z h height ht elev elevation alt altitude up u cota altura gps gnss est estimated standard padrao da de",
    ),
    is_input=False,
)
_HORIZONTAL = Column("horizontal_accuracy", "hrms hacc horizontalaccuracy precisaohorizontal", "length", is_input=False)
ACCURACIES = (_VERTICAL, _HORIZONTAL)
_SOUND_ERROR = 0.3  # m; a row that states no more is always kept
_POOR_ERROR = 0.5  # m; what is allowed for in any survey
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


def accurate_rows(table: Table, keep: Array, height_factor: float | None) -> tuple[Array, float]:
    """Of the rows to `keep`, those that state no error far above the good rows'; and the usual error that they state."""
    for name, match in ((one.name, match) for one in ACCURACIES for match in table.matches.get(one.name, [])):
        try:
            factor = unit_factor(match.unit or "", "length") or height_factor or 1
            error = table.numbers(name, True, match=match) * factor
        except InputError:
            continue  # words, and not lengths
        if not (stated := error[keep & (error > 0)]).size:
            continue
        limit = max(_SOUND_ERROR, 5 * float(np.quantile(stated, 0.25)))
        named = {"file": table.name, "column": match.header}
        if poor := int((stated > limit).sum()):
            note = Message(
                "{file}: rows with an error over {limit} in column '{column}' were left out: {count}.",
                limit=Amount(limit, "length"),
                count=poor,
                **named,
            )
            table.note(note)
        if (usual := float(np.median(stated[stated <= limit]))) > _POOR_ERROR:
            doubt = Doubt(
                "{file}: column '{column}' puts the usual error at {error}, and pressures may be off by as much.",
                error=Amount(usual, "length"),
                **named,
            )
            table.note(doubt)
        return keep & ~(error > limit), usual
    return keep, 0.0
