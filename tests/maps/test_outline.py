import numpy as np
import pytest
from shapely.affinity import scale
from shapely.geometry import MultiPolygon, Point, Polygon, box

from pivot_gis import InputError
from pivot_gis.maps.outline import fit_outline
from tests.builders import SITE


def wedge(start, width, radius=400, step=5, noise=0.0):
    angle = np.radians(np.linspace(start, start + width, round(width / step) + 1))
    reach = radius + np.random.default_rng(0).normal(0, noise, len(angle))
    rim = np.column_stack([SITE.x + reach * np.sin(angle), SITE.y + reach * np.cos(angle)])
    return Polygon(rim[:-1] if width == 360 else [*rim, (SITE.x, SITE.y)])


@pytest.mark.parametrize(("start", "width"), [(0, 360), (300, 180), (45, 90), (10, 60), (200, 270), (15, 340)])
@pytest.mark.parametrize("radius", [50, 400, 1000])
def test_exact_sectors(start, width, radius):
    circle = fit_outline(wedge(start, width, radius), SITE.crs)
    assert (circle.x, circle.y) == pytest.approx((SITE.x, SITE.y), abs=0.05)
    assert circle.radius == pytest.approx(radius / 0.9996, abs=0.05)
    assert (
        (circle.arc is None)
        if width == 360
        else (circle.arc.start, circle.arc.width) == pytest.approx((start, width), abs=0.3)
    )


def test_a_roughly_drawn_half_circle():
    circle = fit_outline(wedge(90, 180, step=15, noise=6), SITE.crs)
    assert np.hypot(circle.x - SITE.x, circle.y - SITE.y) < 12
    assert circle.arc.width == pytest.approx(180, abs=6)


def test_a_bite_a_hole_and_a_speck_leave_a_full_circle():
    bitten = (
        wedge(0, 360).difference(Point(SITE.x + 420, SITE.y).buffer(110)).difference(Point(SITE.x, SITE.y).buffer(20))
    )
    circle = fit_outline(MultiPolygon([bitten, Point(SITE.x + 900, SITE.y).buffer(5)]), SITE.crs)
    assert (circle.arc, circle.radius) == (None, pytest.approx(400, abs=2))


def square(dense=1):
    ring = box(SITE.x, SITE.y, SITE.x + 800, SITE.y + 800).exterior
    return Polygon([ring.interpolate(step / (4 * dense), normalized=True).coords[0] for step in range(4 * dense)])


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        (square(), "not a circle"),
        (square(20), "not a circle"),
        (scale(wedge(0, 360), 1.6, 1), "not a circle"),
        (box(SITE.x, SITE.y, SITE.x + 800, SITE.y + 9), "sliver"),
        (Polygon(np.array(square().exterior.coords)[[0, 2, 1, 3]]), "invalid"),
        (MultiPolygon([wedge(0, 360), Point(SITE.x + 900, SITE.y).buffer(300)]), "2 separate parts"),
    ],
)
def test_what_is_no_pivot(shape, reason):
    with pytest.raises(InputError, match=reason):
        fit_outline(shape, SITE.crs)
