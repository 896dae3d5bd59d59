"""Reading a drip file. `docs/field-tests.md` describes it."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, PathLike
from ..messages import Amount, Message
from ..model.drip import DripSystem, Tank
from ..model.pipe import DarcyWeisbach
from ..model.pump import Conduit
from ..storage.frames import Source, as_source
from ..storage.settings import Section, read_settings
from ..storage.vectors import Features, read_features
from .bench import EMITTER_KEYS, parse_emitter
from .machine import LONGEST, parse_site
from .pipes import FRICTION_KEYS, parse_friction, parse_pipes

_KEYS = ("name", "site", "emitter", "lateral", "supply", "tank", "flow_variation_percent")
_EVEN_KEYS = ("length", "slope_percent", "count", "row_spacing", "bearing")
_LATERAL_KEYS = (*_EVEN_KEYS, "lines", "layer", "crs", "diameter", *FRICTION_KEYS, "barb_length")


def read_drip(path: PathLike | Mapping[str, Any], lines: Features | Source | None = None) -> DripSystem:
    """Read a drip file, or a mapping with its keys. A layer of `lines` takes the place of the file's own layout."""
    if not isinstance(lines, Features | None):
        lines = read_features(as_source(lines, "lines"), None, None, "GeoDataFrame.set_crs")
    return _parse(read_settings(path, _KEYS), lines)


def _parse(file: Section, lines: Features | None) -> DripSystem:
    emitter_section, lateral = (
        file.section("emitter", EMITTER_KEYS),
        file.section("lateral", _LATERAL_KEYS, optional=lines is not None),
    )
    emitter = parse_emitter(emitter_section)
    spacing = emitter.spacing or emitter_section.quantity("spacing", "length", "0.05 m", "30 m")
    if emitter.cv is None:
        file.assumptions.append(Message("The emitters' manufacturing variation is not known, and was left out."))
    if emitter.works_from and not emitter.min_head:
        least = Amount(emitter.works_from, "emitter_head")
        file.assumptions.append(
            Message(
                "The emitters were taken to compensate from {pressure}, half their rated pressure; to change that, give {--emitter/min_pressure}.",
                pressure=least,
            )
        )
    if lines is None and lateral.one_of("length", "lines") == "lines":
        for unused in set(_EVEN_KEYS) & set(lateral.values):
            raise lateral.error(unused, "the lines give the layout", "Remove this key")
        layer, crs = (lateral.text(key) if key in lateral else None for key in ("layer", "crs"))
        with lateral.reading_table():
            lines = read_features(lateral.file("lines"), layer, crs, "--lateral/crs")
    if lines and (empty := sum(shape is None for shape in lines.geometries)):
        name = Path(lines.path).name
        file.assumptions.append(
            Message("{file}: features with no shape were left out: {count}.", file=name, count=empty)
        )
    layout = {"lines": _lines(lines), "crs": lines.crs} if lines else _even(file, lateral, spacing)
    return DripSystem(
        file.text("name", file.path.stem),
        emitter,
        spacing,
        lateral.quantity("diameter", "length", "3 mm", "150 mm", f"{emitter.diameter} m" if emitter.diameter else None),
        parse_friction(lateral) if set(FRICTION_KEYS) & set(lateral.values) else DarcyWeisbach(0),
        _supply(file),
        file.number("flow_variation_percent", 0.5, 80, 10) / 100,
        lateral.quantity("barb_length", "length", "0 m", "5 m", "0 m"),
        **layout,
        source=file.source,
        assumptions=tuple(file.assumptions),
        files=tuple(file.files),
    )


def _even(file: Section, lateral: Section, spacing: float) -> dict[str, Any]:
    length, count = lateral.quantity("length", "length", "0.5 m", LONGEST), round(lateral.number("count", 1, 10_000, 1))
    if not 2 <= length / spacing <= limits.OUTLETS or count * length / spacing > limits.EMITTERS:
        raise lateral.error(
            "length",
            Message("this makes {count} × {each} emitters", count=count, each=round(length / spacing)),
            Message("Keep to 2 to {most} a lateral, and {total} in all", most=limits.OUTLETS, total=limits.EMITTERS),
        )
    if "slope_percent" not in lateral:
        file.assumptions.append(Message("The ground was taken as level."))
    site = parse_site(file) if "site" in file else None
    return {
        "length": length,
        "count": count,
        "slope": lateral.number("slope_percent", -60, 60, 0) / 100,
        "row_spacing": lateral.quantity("row_spacing", "length", "0.1 m", "50 m", "1 m"),
        "bearing": lateral.quantity("bearing", "angle", "0 deg", "360 deg", "0 deg"),
        "origin": (site.x, site.y) if site else None,
        "crs": site.crs if site else None,
    }


def _lines(features: Features) -> tuple[Array, ...]:
    parts = [part for shape in features.geometries if shape is not None for part in getattr(shape, "geoms", [shape])]
    if not parts or any(part.geom_type != "LineString" for part in parts):
        raise InputError(
            "the layer does not hold lines alone", "Draw each lateral as a line from its inlet", features.path
        )
    return tuple(np.array(part.coords)[:, :2] for part in parts)


def _supply(file: Section) -> float | Tank:
    if file.one_of("supply", "tank") == "supply":
        return file.section("supply", ("pressure",)).quantity("pressure", "head", "0.1 m", "100 m")
    section = file.section("tank", ("full_level", "empty_level", "volume", "pipe"))
    full, empty = (section.quantity(key, "length", "0.05 m", "100 m") for key in ("full_level", "empty_level"))
    if empty > full:
        raise section.error(
            "empty_level", "it is above the full level", "Give both as heights above the laterals' inlet"
        )
    if "pipe" not in section:
        file.assumptions.append(Message("No head was taken as lost between the tank and the laterals."))
    volume = section.quantity("volume", "volume", "1 L", "100000 m3") if "volume" in section else None
    return Tank(full, empty, Conduit(parse_pipes(section, "pipe") if "pipe" in section else ()), volume)
