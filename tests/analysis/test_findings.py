import numpy as np
import pytest

import pivot_gis
from pivot_gis.analysis.crew.findings import examine
from pivot_gis.model.supply import InletPressure
from pivot_gis.outputs.crew.phrases import zone_status
from tests.builders import LEVEL, PSI, SITE, Shape, altered, hill, invernada, raster_of, write_dem


def test_rise_and_friction_on_a_plane():
    findings = examine(invernada(supply=InletPressure((26.0,))), Shape(lambda east, north: 0.007 * north))
    (zone,) = findings.zones
    assert zone.rise == pytest.approx(0.007 * 436.76)
    assert 26 - zone.rise - zone.friction == pytest.approx(15 * PSI - zone.zone.max_deficit, abs=1e-3)
    assert zone.duration / 3600 == pytest.approx(
        ((zone.zone.end - zone.zone.start) % 360 + 1) / 360 * 2 * np.pi * 411.57 / 196
    )


def test_remedies_have_the_effect_they_claim():
    findings = examine(invernada(), Shape(hill), step=5)
    pressure, regulator, first, several = (remedy.result for remedy in findings.remedies)
    assert pressure.deficit_share == 0
    assert several.max_deficit < first.max_deficit < findings.performance.max_deficit > regulator.max_deficit
    wider = altered(invernada(), "lateral", diameters=(0.1977,) + (0.1627,) * 8)
    assert first.max_deficit == pytest.approx(pivot_gis.simulate(wider, Shape(hill), 5).deficit.max())


def test_a_coarse_dem_is_less_sure_than_lidar(tmp_path):
    lidar, coarse = (
        examine(
            invernada(),
            pivot_gis.open_terrain(write_dem(tmp_path / f"{cell}.tif", *raster_of(hill, SITE.crs, cell, 1000 // cell))),
            5,
        )
        for cell in (2, 30)
    )
    assert (lidar.checks[-1].error, coarse.checks[-1].error, coarse.checks[0].error) == (0.2, 2.5, 0)
    assert coarse.doubtful_share > 5 * lidar.doubtful_share
    assert coarse.sure_share < lidar.sure_share < lidar.performance.deficit_share


def test_a_small_deficit_is_only_possible():
    findings = examine(invernada(supply=InletPressure((23.5,))), LEVEL, 10, dem_error=1)
    assert [zone_status(zone) for zone in findings.zones] == ["possibly short"]
