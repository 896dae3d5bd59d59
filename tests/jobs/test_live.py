"""What a host draws while its user moves things is what the maps would hold."""

import numpy as np
import pytest

import pivot_gis
from pivot_gis import LiveMap, Wording
from pivot_gis.model.outlets import EndGun
from tests.builders import SAMPLE, SITE, Shape, hill, invernada, to_local

CHANGES = {"inlet_pressure": "24 m", "regulator": "15 psi", "timer_percent": 50}


def test_the_verdict_and_the_picture_are_the_maps():
    view = LiveMap(SAMPLE / "invernada.toml", SAMPLE / "dem.tif").view(**CHANGES)
    mapped, picture = pivot_gis.map_pivot(SAMPLE / "invernada.toml", SAMPLE / "dem.tif", **CHANGES), view.picture
    assert (view.outcome.lines, view.outcome.title) == (mapped.lines, mapped.title)
    pixels = np.frombuffer(picture.pixels, np.uint8).reshape(-1, 4)
    field = pixels[pixels[:, 3] > 0]
    assert 100 * (field[:, 0] != 0xF0).mean() == pytest.approx(mapped.summary["deficit_area_pct"], abs=0.5)
    cell = (picture.box[2] - picture.box[0]) / picture.width
    assert len(field) * cell**2 == pytest.approx(np.pi * 436.76**2, rel=0.005)


def test_a_profile_stands_on_the_ground_and_marks_the_starved_outlets():
    lateral = LiveMap(invernada(), Shape(hill), Wording(units="us")).view(inlet_pressure="20 m").lateral
    mapped = pivot_gis.map_pivot(invernada(), Shape(hill), inlet_pressure="20 m", units="us")
    azimuth = mapped.summary["worst_azimuth_deg"]
    profile, angle = lateral.profile(azimuth + 0.3), np.radians(azimuth)
    distance, ground = np.array(profile.ground).T * 0.3048
    assert ground == pytest.approx(hill(distance * np.sin(angle), distance * np.cos(angle)))
    assert to_local(*profile.end, SITE.crs) == pytest.approx((436.76 * np.sin(angle), 436.76 * np.cos(angle)), abs=0.01)
    assert lateral.polar(*profile.end) == pytest.approx((azimuth, 436.76 / 0.3048), abs=0.05)
    rows = mapped.outlets[mapped.outlets["azimuth_deg"] == azimuth]
    marked = [any(start <= at <= end + 0.001 for start, end in profile.starved) for at in rows["distance_ft"]]
    assert (marked, 0 < sum(marked) < len(marked)) == ((rows["pressure_psi"] < 15).tolist(), True)
    row = rows.iloc[20]
    assert lateral.outlet(azimuth, row["distance_ft"] + 1).text == (
        f"Outlet 21, nozzle 7.5, at {row['distance_ft']:.1f} ft: {row['pressure_psi']:.1f} psi (needs 15.0 psi), "
        f"{row['flow_gpm']:.2f} gpm"
    )


def test_a_starved_gun_shows_at_the_end_of_the_pipe():
    lateral = LiveMap(invernada(end_gun=EndGun(0.002, 60, 25)), Shape(hill)).view(inlet_pressure="40 m").lateral
    ((start, end),) = lateral.profile(0).starved
    assert (start, end, lateral.outlet(0, 440).text[:7]) == (436.76, 436.76, "End gun")
