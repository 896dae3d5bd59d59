"""`package.pdf`: the machine and its parts, the timer card and the pressures, then the chart by span."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from ...analysis.design import Package
from ...messages import Amount, Message, exact
from ...model.pipe import HazenWilliams, Pipe
from ...model.pump import Pump
from ...progress import Progress
from ...storage.records import Field
from ...terrain.frame import LocalFrame
from ..columns import Columns, Row
from ..figures import drawing
from ..figures.profile import draw_profiles
from ..page import MARGIN, Pages, paper_for, pdf_of
from ..record import source_lines
from ..wording import Wording
from .parts import colour_of, new_parts, parts_of, rating_text
from .phrases import pressure_line, pump_lines

_PROFILE_HEIGHT = 290.0  # points


def package_pdf(package: Package, timer: list[Field], wording: Wording, progress: Progress) -> bytes:
    """For an existing machine, what to buy and where it goes come first, and unchanged outlets are left out."""
    pages, name = Pages(paper_for(package.paper, wording.units)), drawing.short_name(package.turn.machine.name, 80)
    pages.paragraph(name, 20, bold=True, after=0)
    pages.paragraph(wording.say("New nozzles") if package.existing else wording.say("Sprinkler package"), 12, after=6)
    pages.paragraph(" ".join(map(wording, [pressure_line(package), *pump_lines(package)])), 10.5, bold=True)
    for note in dict.fromkeys(package.warnings):
        pages.paragraph(wording.say("Warning: {note}", note=note), 9, after=2)
    if package.existing:
        _parts(pages, package, wording)
        _chart(pages, package, wording)
    pages.heading(wording.say("The machine"))
    pages.table(None, [list(map(wording, row)) for row in _facts(package, wording)], [1, 3], 9, pad=1.6)
    if not package.existing:
        _parts(pages, package, wording)
    _timer_card(pages, timer, wording)
    pages.heading(wording.say("Pressure along the pipe"), _PROFILE_HEIGHT + 40)
    axes = [pages.axes(MARGIN + 42, pages.y + top, pages.width - 46, height) for top, height in ((32, 150), (194, 62))]
    draw_profiles(axes[0], axes[1], package.turn, wording)
    pages.y += _PROFILE_HEIGHT
    if package.turn.assumptions:
        pages.heading(wording.say("Assumed"))
    for note in dict.fromkeys([*package.turn.assumptions, *source_lines(package.turn.assumptions)]):
        pages.paragraph(drawing.short_name(wording(note), 900), 8.5, after=2)
    if not package.existing:
        _chart(pages, package, wording)
    return pdf_of(pages.finish(f"Pivot GIS · {name}"), progress)


def _facts(package: Package, wording: Wording) -> Iterator[tuple[Message, object]]:
    turn, performance, machine = package.turn, package.performance, package.turn.machine
    lateral, sprinklers, frame, arc = machine.lateral, machine.sprinklers, LocalFrame.at(machine.site), machine.site.arc
    field = Message(
        "{area} round {place}, from {start} to {end}",
        area=Amount(performance.area, "area"),
        place=f"{frame.latitude:.5f}, {frame.longitude:.5f}",
        start=Amount(arc.start if arc else 0, "angle"),
        end=Amount(arc.end if arc and arc.width < 360 else 360, "angle"),
    )
    yield Message("Field"), field
    yield Message("Flow"), wording.span(turn.total_flow, "flow")
    at_pivot = wording.span(
        np.ceil(turn.inlet_pressure / wording.factor("head") * 10 - 1e-6) / 10 * wording.factor("head"), "head"
    )
    height = Amount(lateral.outlet_height, "length", 2 - (wording.units == "us"))
    is_pumped = isinstance(machine.supply, Pump)
    yield (
        Message("From the pump") if is_pumped else Message("At the pivot"),
        Message("{pressure}, on a gauge {height} above the ground", pressure=at_pivot, height=height),
    )
    spans = itertools.groupby(wording(Amount(span, "length")) for span in np.diff(lateral.supports).tolist())
    yield (
        Message("Spans"),
        Message(
            "{spans}, and an overhang of {overhang}: {length} in all",
            spans=" + ".join(f"{len(list(run))} × {span}" for span, run in spans),
            overhang=Amount(lateral.length - lateral.towers[-1], "length"),
            length=Amount(lateral.length, "length"),
        ),
    )
    yield Message("Pipe, by its bore"), list(map(_pipe, lateral.runs))
    if lateral.pipe_height is not None:
        yield Message("Height of the pipe"), Amount(lateral.pipe_height, "length")
    heights = (lateral.outlet_height + machine.nozzle_rise)[sprinklers.open]
    yield (
        Message("Sprinklers"),
        Message(
            "{count} on {outlets} outlets, {height} above the ground, wetting a radius of {radius}",
            count=int(sprinklers.open.sum()),
            outlets=int(sprinklers.outlet[-1]),
            height=wording.span(heights, "length", 2 - (wording.units == "us")),
            radius=wording.span(sprinklers.wetted_radius, "length"),
        ),
    )
    ratings = [
        rating_text(head, wording)
        for head in np.unique(sprinklers.rated_heads[sprinklers.regulated & sprinklers.open]).tolist()
    ]
    bare = Message("none; flows are rated at {pressure}", pressure=Amount(sprinklers.rated_head, "head"))
    yield Message("Regulators"), tuple(ratings) or bare
    if gun := machine.end_gun:
        text = Message(
            "{flow} at {pressure}, throwing {throw}, of which {share} counts as field",
            flow=Amount(gun.flow, "flow"),
            pressure=Amount(gun.rated_head, "head"),
            throw=Amount(gun.throw, "length"),
            share=Amount(gun.counted, "share"),
        )
        boost = float(gun.boost_at(gun.flow))
        more = [Message("a booster adds {head}", head=Amount(boost, "head"))] if boost else []
        more += [
            Message("on at {azimuths}", azimuths=", ".join(f"{one.start:.0f}°–{one.end:.0f}°" for one in gun.arcs))
        ] * bool(gun.arcs)
        yield Message("End gun"), [text, *more]
    yield Message("Last tower"), Message("{speed} at 100 %", speed=Amount(machine.drive.speed, "speed"))
    yield (
        Message("Uniformity"),
        Message(
            "CU {cu}, DU {du}, as modelled in still air",
            cu=Amount(performance.cu, "share", 1),
            du=Amount(performance.du, "share", 1),
        ),
    )


def _pipe(pipe: Pipe) -> Message:
    wall = pipe.friction
    return Message(
        "{length} of {diameter} ({wall})",
        length=Amount(pipe.length, "length"),
        diameter=Amount(pipe.diameter, "diameter"),
        wall=Message("C = {c}", c=float(round(wall.c)))
        if isinstance(wall, HazenWilliams)
        else Message("a roughness of {roughness}", roughness=exact(wall.roughness, "diameter", 3)),
    )


def _parts(pages: Pages, package: Package, wording: Wording) -> None:
    parts, catalog = parts_of(package, wording), package.turn.machine.sprinklers.sizes
    pages.heading(wording.say("What to buy") if package.existing else wording.say("Parts"))
    if not parts or catalog is None:
        pages.paragraph(
            wording.say("Nothing: the nozzles that it has are as good as new ones of other sizes would be."), 10
        )
        return
    nozzles = [part for part in parts if part.part == wording.say("Nozzle, {catalog}", catalog=catalog.title)]
    rows = [[part.part, part.size, str(part.count)] for part in parts if part not in nozzles]
    if nozzles:
        rows.append([nozzles[0].part, wording.say("as below"), str(sum(part.count for part in nozzles))])
    pages.table([wording.say("Part"), wording.say("Size"), wording.say("Count")], rows, [3, 3, 1], 9, pad=1.6)
    if not nozzles:
        return
    header = [wording.say("Nozzle"), wording.say("Colour") * bool(catalog.colours), wording.say("Count")]
    Columns(
        pages, header, [Row([part.size, part.colour, str(part.count)], part.swatch) for part in nozzles], [1], 1
    ).draw("")
    if catalog.name in ("senninger", "nelson", "fabrimar"):
        source = Message("Flows are as Silva (2011) measured them; the maker's own table may differ by a few percent.")
    else:
        source = Message("Flows are from the {catalog} table.", catalog=catalog.title)
    shades = [Message("A colour serves two sizes: go by the number.")] * (
        len(set(catalog.colours)) < len(catalog.colours)
    )
    if catalog.name == "senninger":
        shades.insert(0, Message("Colours are those of the UP3 series."))
    pages.paragraph(" ".join(map(wording, [source, *shades])), 8)


def _timer_card(pages: Pages, timer: list[Field], wording: Wording) -> None:
    pages.heading(wording.say("Timer card"), 95)
    settings, hours, depths = (field.values.tolist() for field in timer)
    rows = [
        [f"{wording.say('One pass')} (h)", *(wording.bare(value, "time", 1) for value in hours)],
        [
            f"{wording.say('Gross depth')} ({wording.unit('depth')})",
            *(wording.bare(value, "depth") for value in depths),
        ],
    ]
    pages.table(
        [wording.say("Timer (%)"), *(f"{100 * value:.0f}" for value in settings)],
        rows,
        [3.2, *[1] * len(settings)],
        8.5,
        pad=2.5,
    )


def _chart(pages: Pages, package: Package, wording: Wording) -> None:
    machine, old = package.turn.machine, package.existing and package.existing.sprinklers
    sprinklers, lateral, (nozzles, regulators, _) = machine.sprinklers, machine.lateral, new_parts(package)
    listed = np.flatnonzero(nozzles | regulators).tolist()
    if not listed:
        return
    length, is_us, catalog = wording.unit("length"), wording.units == "us", sprinklers.sizes
    span = lateral.span_at(sprinklers.distance)
    numbers = np.asarray(sprinklers.nozzles).tolist()
    colours = {number: colour_of(catalog, number, wording) for number in set(numbers)}

    def label(text: str) -> str:
        return wording.say("plug") if text == "PLUG" else wording.decimals(text) or "?"

    def rating(index: int) -> str:
        is_fitted = sprinklers.regulated[index]
        return (
            ""
            if not sprinklers.open[index]
            else rating_text(sprinklers.rated_heads[index], wording)
            if is_fitted
            else wording.say("none")
        )

    columns: dict[str, Callable[[int], str]] = {
        wording.say("No."): lambda index: str(sprinklers.outlet[index]),
        wording.say("From\npivot, {unit}", unit=length): lambda index: wording.bare(
            sprinklers.distance[index], "length", 2 - is_us
        ),
        wording.say("From\ntower, {unit}", unit=length): lambda index: wording.bare(
            float(sprinklers.distance[index] - lateral.supports[span[index] - 1]), "length", 2 - is_us
        ),
    }
    if old:
        columns[wording.say("Take\nout")] = lambda index: label(old.labels[index]) if nozzles[index] else "–"
    columns[wording.say("Put\nin") if old else wording.say("Nozzle")] = lambda index: (
        label(sprinklers.labels[index]) if nozzles[index] else wording.say("keep")
    )
    colour = len(columns) if catalog and catalog.colours else None
    if colour:
        columns[wording.say("Colour")] = lambda index: colours[numbers[index]][0]
    if regulators.any() if old else sprinklers.own_heads is not None or sprinklers.own_regulators is not None:
        columns[wording.say("Regulator")] = lambda index: rating(index) if regulators[index] or not old else ""
    if not old:
        columns[f"{wording.say('Flow')}\n{wording.unit('flow')}"] = lambda index: (
            wording.bare(sprinklers.flow[index], "flow", 3 - is_us) * bool(sprinklers.open[index])
        )
    rows = []
    ends = [*lateral.supports.tolist(), lateral.length]
    for number, indexes in itertools.groupby(listed, lambda index: int(span[index])):
        title = (
            wording.say("Span {number}", number=number) if number <= len(lateral.towers) else wording.say("Overhang")
        )
        reach = wording.span(ends[number - 1 : number + 1], "length")
        rows.append(Row([f"{title}: {reach}"]))
        rows += [Row([cell(index) for cell in columns.values()], colours[numbers[index]][1]) for index in indexes]
    pages.heading(wording.say("Where it goes") if old else wording.say("Sprinkler chart"), 130 if old else 280)
    pages.paragraph(
        wording.say(
            "Outlets are numbered from the pivot point. Each is also measured from the tower, or the pivot, at the inner end of its span."
        ),
        8.5,
    )
    Columns(pages, list(columns), rows, [colour] if colour else [], colour).draw(wording.say("continued"))
