import geopandas
import numpy as np
import pytest

from pivot_gis import InputError, map_pivot, simulate
from pivot_gis.inputs.prescription import read_request
from pivot_gis.model.outlets import EndGun
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from tests.builders import LEVEL, Shape, altered, invernada, raster_at, read_columns, read_raster

pytestmark = pytest.mark.usefixtures("undrawn")
UNREGULATED = altered(invernada(supply=InletPressure((25.0,))), "sprinklers", regulator=None, rated_head=15.0)
SLOPE = Shape(lambda east, north: 0.025 * north)


def mapped(out, text, machine=UNREGULATED, terrain=SLOPE):
    return map_pivot(machine, terrain, out, step=2, cell=2, prescription=read_request(str(text), 20))


def test_evening_out_raises_cu_and_the_table_applies_again(tmp_path):
    summary = mapped(tmp_path, "even").record
    table = read_columns(tmp_path / "prescription.csv")
    assert summary["cu_pct"] > summary["cu_before_pct"] + 4
    assert np.ptp(table["depth_after_mm"]) < 0.01 < 1 < np.ptp(table["depth_before_mm"])
    assert summary["turn_hours"] == pytest.approx(
        (np.radians(20) * 411.57 / (2.8 * table["timer_pct"])).sum(), abs=0.001
    )
    assert np.nansum(read_raster(tmp_path / "depth.tif")[0]) * 4 / 1000 == pytest.approx(
        summary["volume_m3"], rel=0.005
    )
    sectors = geopandas.read_file(tmp_path / "prescription.gpkg")
    assert (sectors.timer_pct.tolist(), sectors.area.sum()) == (
        table["timer_pct"].tolist(),
        pytest.approx(np.pi * 436.76**2, rel=0.002),
    )
    before = (tmp_path / "prescription.csv").read_bytes()
    assert mapped(tmp_path, tmp_path / "prescription.csv").record["cu_pct"] == summary["cu_pct"]
    assert (tmp_path / "prescription.csv").read_bytes() == before


def test_target_depths_by_sector(tmp_path):
    (tmp_path / "wanted.csv").write_text("from_deg,to_deg,depth_mm\n300,60,10\n100,200,1\n")
    outcome = mapped(tmp_path, tmp_path / "wanted.csv", invernada(supply=InletPressure((30.0,))), LEVEL)
    depths = [raster_at(tmp_path / "depth.tif", azimuth, 300) for azimuth in (0, 150, 250)]
    assert depths == pytest.approx([10, 5.1 * 0.7, 5.1], rel=0.02)
    assert outcome.warnings == ["Sectors whose depth the timer's range cannot give: 1. They get 3.6 mm to 3.6 mm."]


def test_overlapping_sectors(tmp_path):
    (tmp_path / "wanted.csv").write_text("from_deg,to_deg,timer_pct\n0,100,50\n90,200,60\n")
    with pytest.raises(InputError, match="sectors overlap at 90°–98°"):
        mapped(tmp_path, tmp_path / "wanted.csv")


def test_arcs_finer_than_the_step(tmp_path):
    (tmp_path / "wanted.csv").write_text("from_deg,to_deg,timer_pct\n90.5,91.5,20\n")
    with pytest.raises(InputError, match="holds no solved bearing"):
        mapped(tmp_path, tmp_path / "wanted.csv")
    gun = invernada(end_gun=EndGun(0.004, 35, 25, 25, (Arc(121, 129),)))
    assert [len(simulate(gun, LEVEL, step).warnings) for step in (1, 10)] == [0, 1]
    assert "never runs" in simulate(altered(gun, "site", arc=Arc(0, 90)), LEVEL).warnings[0]
