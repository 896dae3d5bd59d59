"""How far a pivot's pressures on a public DEM are from those on a ground survey.

    python -m benchmarks.public_terrain DEM SURVEY

SURVEY is a raster. A pivot of 150 m is put on every point of a 20 m lattice where both hold all its towers.
"""

from __future__ import annotations

import itertools
import sys
from contextlib import suppress
from typing import Any

import numpy as np

import pivot_gis
from pivot_gis.inputs.terrain.public_sources import ANADEM
from pivot_gis.storage.rasters import backend


def compare(dem: Any, survey: Any) -> dict[str, float]:
    """Figures in metres of head, over every outlet and bearing of all the pivots, which have pressure to spare."""
    info, grounds = backend().describe(str(survey)), [pivot_gis.open_terrain(one) for one in (survey, dem)]
    left, cell, _, top, _, _ = info.transform or ()
    gaps, needs = [], []
    for x, y in itertools.product(*(np.arange(0, count * cell, 20) for count in (info.width, info.height))):
        with suppress(pivot_gis.InputError):
            true, found = (
                pivot_gis.quick_map((left + x, top - y, info.crs), "150 m", ground, inlet_pressure="40 m", step=5).turn
                for ground in grounds
            )
            gaps.append(found.pressure - true.pressure)
            needs.append(found.required_inlet_pressure.max() - true.required_inlet_pressure.max())
    sizes = np.abs(gaps)
    return {
        "pivots": len(gaps),
        "rms": float(np.sqrt(np.mean(sizes**2))),
        "rms_at_the_end": float(np.sqrt(np.mean(sizes[..., -1] ** 2))),
        "ninth_decile": float(np.quantile(sizes, 0.9)),
        "largest": float(sizes.max()),
        "within_error": float(np.mean(sizes <= ANADEM.error)),
        "needed_within_error": float(np.mean(np.abs(needs) <= ANADEM.error)),
        "needed_mean": float(np.mean(needs)),
        "needed_rms": float(np.sqrt(np.mean(np.square(needs)))),
        "needed_least": float(min(needs)),
        "needed_most": float(max(needs)),
    }


if __name__ == "__main__":
    for name, value in compare(*sys.argv[1:3]).items():
        print(f"{name}: {value:.3g}")
