"""Mapping a pivot of which little more is known than where it is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..analysis.from_outline import locate
from ..analysis.maps import map_turn
from ..errors import InputError, PathLike, located
from ..inputs.inventory import read_inventory
from ..inputs.lone_pivot import at_point, known_columns, only_pivot
from ..inputs.machine import MachineLike
from ..inputs.pasted_position import read_position
from ..inputs.template import read_template
from ..inputs.terrain.error import terrain_error
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..limits import checked_cell, checked_step
from ..maps.grid import check_cell
from ..messages import Message
from ..model.inventory import Inventory
from ..model.machine import Machine
from ..number_reader import NumberReader
from ..outputs import quick as outputs
from ..outputs.map import optional_files
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .batch.pivot import machine_for
from .map import PivotMap, map_pivot
from .result import speaking


class QuickMap(PivotMap):
    """A map, with the machine that was assumed for it."""

    _outputs = outputs

    @property
    def machine(self) -> Machine:
        """The assumed machine, which every job takes."""
        return self.turn.machine


def quick_map(
    at: Any = None,
    length: str | None = None,
    terrain: TerrainLike = "public",
    out: PathLike | None = None,
    *,
    outline: Inventory | Source | None = None,
    crs: str | None = None,
    options: TableOptions | None = None,
    flow: str | None = None,
    inlet_pressure: str | None = None,
    regulator: str | None = None,
    towers: int | None = None,
    arc: str | tuple[float, float] | None = None,
    template: MachineLike | None = None,
    name: str | None = None,
    step: float = 1.0,
    cell: float = 1.0,
    outlets: bool = False,
    figure: bool = True,
    dem_error: str | float | None = None,
    copies: Mapping[str, PathLike] | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> QuickMap:
    """Map the pivot `at` a point and of this `length`, or in an `outline`, designing what is not given as a region does.

    `at` is a pasted position or link, (longitude, latitude), or (x, y, CRS). `crs` and `options` are the outline's.
    Quantities have their unit, as in "400 m"; an `arc` is like "300-120". The rest is as for `map_pivot`.
    """
    with speaking(wording, units, language, progress) as wording:
        step, cell, error = checked_step(step), checked_cell(cell), terrain_error(dem_error)
        known = {"--length": length, "--towers": towers, "--arc": arc, "--flow": flow, "--regulator": regulator}
        reader = NumberReader.typed_in(wording.language)
        columns = known_columns({**known, "--inlet-pressure": inlet_pressure}, reader)
        if (at is None) == (outline is None) or (outline is None and "radius" not in columns):
            raise InputError(
                "the pivot's place or size is missing, or given twice",
                Message("Give either {--at} and {--length}, or {--outline}"),
            )
        with located(None, "--at"):
            position = None if at is None else read_position(at)
        filling, terrain = None if template is None else read_template(template), as_terrain(terrain)
        if position:
            listed = at_point(position, terrain, progress.part(0, 0))
        else:
            read = partial(read_inventory, crs=crs, options=options, needs_size="radius" not in columns)
            listed = only_pivot(outline if isinstance(outline, Inventory) else read(outline))
        (row,) = listed.entries
        entry = replace(row, id=name or row.id, named=row.named | {*columns}, **columns)
        with located(listed.source):
            footprint = locate(entry, listed.crs)
            notes = (*reader.notes, *listed.assumptions, *footprint.notes)
            machine = machine_for(entry, replace(footprint, notes=notes), filling)
        check_cell(cell, machine.lateral.length)
        files = (listed.source, *terrain.sources, *machine.files, *(filling.files if filling else ()))
        inputs = QuickMap._make_way(out, overwrite, *files, also=optional_files(machine, figure, outlets, None, out))
        maps = map_turn(machine, terrain, step, cell, None, progress.part(0, 0.3), error, assumed=True)
    settings: dict[str, Any] = {"step": step, "cell": cell, "outlets": outlets, "dem_error": maps.error}
    again = partial(map_pivot, machine, terrain, figure=figure, wording=wording, **settings)
    result = QuickMap(maps.warned(*footprint.warnings), wording, again, outlets, inputs, figure)
    if out is not None:
        result.write(out, copies=copies, overwrite=overwrite, progress=progress.part(0.3, 1))
    return result
