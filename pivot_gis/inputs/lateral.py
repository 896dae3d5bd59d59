"""The [lateral] table of a machine file or a specification."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .. import limits
from ..messages import Amount, Message, exact
from ..model.pipe import Lateral, Pipe, span_bores
from ..model.specification import USUAL_DIAMETERS
from ..storage.settings import Section
from ..units import INCH
from .pipes import FRICTION_KEYS, parse_friction

LATERAL_KEYS = (
    *("towers", "length", "diameter", "pipes", *FRICTION_KEYS),
    *("outlet_height", "pipe_height", "fitting_loss_percent"),
)
LONGEST = f"{limits.LATERAL_LENGTH:g} m"
NOMINAL_SIZES = dict(zip((6, 6.625, 8, 10), USUAL_DIAMETERS, strict=True))  # inches
ROUNDING = 0.5  # m by which a dealer's rounded lengths may miss their sum
_BORES = ("20 mm", "600 mm")


def parse_lateral(section: Section) -> Lateral:
    """A machine's lateral."""
    towers = section.quantities("towers", "length", "1 m", LONGEST)
    pipes = parse_listed_pipes(section) if "pipes" in section else ()
    if pipes and "length" not in section:
        length = max([sum(pipe.length for pipe in pipes), *towers[-1:]])
    else:
        length = section.quantity("length", "length", "5 m", LONGEST)
    if pipes:
        pipes = fitted_pipes(section, pipes, length)
        diameters, friction = span_bores(pipes, towers), pipes[0].friction
    else:
        diameters, friction = parse_diameters(section, towers, length), parse_friction(section)
    height = section.quantity("outlet_height", "length", "0 m", "10 m")
    fittings = section.number("fitting_loss_percent", 0, 100, 0) / 100
    ordered = 0 < len(towers) <= limits.TOWERS and bool((np.diff(towers) > 0).all())
    with section.at("towers" if not ordered else "length" if length < towers[-1] else "diameter"):
        return Lateral(towers, length, diameters, friction, height, fittings, parse_pipe_height(section), pipes)


def parse_pipe_height(section: Section) -> float | None:
    """`pipe_height`, if it is given."""
    return section.quantity("pipe_height", "length", "0 m", "10 m") if "pipe_height" in section else None


def parse_bores(section: Section) -> tuple[float, ...]:
    """`diameter`, as one or a list."""
    diameters = section.quantities("diameter", "length", *_BORES)
    _note_nominal(section, diameters)
    return diameters


def parse_diameters(section: Section, towers: tuple[float, ...], length: float) -> tuple[float, ...]:
    """One diameter for each span and the overhang; with no overhang, its entry may be left out."""
    diameters = parse_bores(section)
    if len(diameters) == 1:
        return diameters * (len(towers) + 1)
    return diameters + diameters[-1:] if len(diameters) == len(towers) > 0 and length <= towers[-1] else diameters


def parse_listed_pipes(section: Section, usual_c: float | None = None) -> tuple[Pipe, ...]:
    """`pipes`. One that names no wall has the table's, or else the `usual_c`."""
    section.one_of("diameter", "pipes")

    pipes = tuple(
        Pipe(
            pipe.quantity("length", "length", "0.1 m", LONGEST),
            pipe.quantity("diameter", "length", *_BORES),
            parse_friction(pipe if set(FRICTION_KEYS) & set(pipe.values) else section, usual_c),
        )
        for pipe in section.sections("pipes", ("length", "diameter", *FRICTION_KEYS))
    )
    if not pipes:
        raise section.error(
            "pipes", "there are none", Message('List them like [{{ length = "247 m", diameter = "213.6 mm" }}]')
        )
    if len({type(pipe.friction) for pipe in pipes}) > 1:
        raise section.error(
            "pipes", "some pipes have a C and others a roughness", "Give all of them the one or the other"
        )
    _note_nominal(section, [pipe.diameter for pipe in pipes])
    return pipes


def fitted_pipes(section: Section, pipes: tuple[Pipe, ...], length: float) -> tuple[Pipe, ...]:
    """The pipes, with the last one taking up what rounding leaves between their sum and the lateral's length."""
    gap = length - sum(pipe.length for pipe in pipes)
    if abs(gap) > ROUNDING or pipes[-1].length + gap <= 0:
        cause = Message(
            "the pipes add up to {sum}, and the lateral is {length} long",
            sum=exact(length - gap, "length"),
            length=exact(length, "length"),
        )
        raise section.error("pipes", cause, "Give each pipe's own length, out to the end of the overhang")
    return (*pipes[:-1], replace(pipes[-1], length=pipes[-1].length + gap))


def _note_nominal(section: Section, diameters: Iterable[float]) -> None:
    for nominal, bore in NOMINAL_SIZES.items():
        if any(abs(diameter - nominal * INCH) < 1e-5 for diameter in diameters):
            section.assumptions.append(
                Message(
                    "The {size} in pipe was taken as that wide inside; a span of this nominal size usually has a bore of {bore}.",
                    size=float(nominal),
                    bore=Amount(bore, "diameter"),
                )
            )
