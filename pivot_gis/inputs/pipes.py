"""How any settings file gives pipes and their walls."""

from __future__ import annotations

from ..model.pipe import DarcyWeisbach, Friction, HazenWilliams, Pipe
from ..number_reader import ANY
from ..storage.settings import Section

FRICTION_KEYS = ("hazen_williams_c", "roughness")
_USUAL_LENGTHS = {"mainline": (50, 50_000), "suction": (0, 999)}  # m


def parse_friction(section: Section, usual_c: float | None = None) -> Friction:
    """`hazen_williams_c` or `roughness`. With a `usual_c`, both may be left out."""
    if ("roughness" in section or not usual_c) and section.one_of(*FRICTION_KEYS) == "roughness":
        return DarcyWeisbach(section.quantity("roughness", "length", "0 mm", "10 mm"))
    return HazenWilliams(section.number("hazen_williams_c", 40, 200, usual_c))


def parse_pipes(section: Section, key: str) -> tuple[Pipe, ...]:
    """A list of pipes in series."""
    return tuple(
        Pipe(
            pipe.quantity("length", "length", "0.1 m", "50 km", usual=_USUAL_LENGTHS.get(key, ANY)),
            pipe.quantity("diameter", "length", "8 mm", "2 m"),
            parse_friction(pipe),
            pipe.number("fittings_k", 0, 1000, 0),
        )
        for pipe in section.sections(key, ("length", "diameter", *FRICTION_KEYS, "fittings_k"))
    )
