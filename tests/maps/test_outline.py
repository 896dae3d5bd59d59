import numpy as np
import pytest
from shapely.affinity import scale
from shapely.geometry import GeometryCollection, LineString, MultiLineString, MultiPolygon, Point, Polygon, box
from shapely.ops import unary_union

from pivot_gis import InputError
from pivot_gis.maps.dissolved import separate_pivots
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


def clicked(bearings, radius=300, noise=0.0, seed=0):
    angle = np.radians(bearings)
    reach = radius + np.random.default_rng(seed).normal(0, noise, len(angle))
    return np.column_stack([SITE.x + reach * np.sin(angle), SITE.y + reach * np.cos(angle)])


@pytest.mark.parametrize("corners", [6, 7, 8, 10, 14, 20])
@pytest.mark.parametrize("noise", [0, 4])
def test_corners_clicked_unevenly_on_a_rim(corners, noise):
    for seed in range(40):
        slips = np.random.default_rng(seed).uniform(-0.42, 0.42, corners)
        circle = fit_outline(Polygon(clicked((np.arange(corners) + slips) * 360 / corners, 300, noise, seed)), SITE.crs)
        assert (circle.arc, circle.radius) == (None, pytest.approx(300.12, abs=0.05 + 1.5 * noise)), seed
        assert np.hypot(circle.x - SITE.x, circle.y - SITE.y) < 0.05 + 3 * noise


def test_one_long_side_and_points_along_the_sides_change_nothing():
    ring = Polygon(clicked([0, 40, 85, 130, 180, 228])).exterior
    along = sorted([*np.linspace(0, ring.length, 90)[:-1], *(ring.project(Point(c)) for c in ring.coords[1:-1])])
    circle = fit_outline(Polygon([ring.interpolate(distance).coords[0] for distance in along]), SITE.crs)
    assert (circle.arc, circle.radius, circle.corners) == (None, pytest.approx(300.12, abs=0.05), 6)


@pytest.mark.parametrize(("bearings", "apex"), [([30, 90, 140, 200, 250, 300], 1), ([90, 120, 160, 200, 240, 270], 0)])
def test_a_part_circle_of_few_corners(bearings, apex):
    circle = fit_outline(Polygon([*clicked(bearings), *[(SITE.x, SITE.y)] * apex]), SITE.crs)
    assert (circle.radius, circle.arc.start, circle.arc.end) == pytest.approx((300, bearings[0], bearings[-1]), abs=0.2)


@pytest.mark.parametrize(
    "shape",
    [
        Polygon(clicked([40, 50, 130, 140, 220, 230, 310, 320])),
        Polygon(clicked([0, 72, 144, 216, 288])),
        scale(Polygon(clicked(np.arange(0, 360, 60))), 1.5, 1),
        square().difference(box(SITE.x, SITE.y, SITE.x + 400, SITE.y + 400)),
    ],
    ids=["a square with cut corners", "a pentagon", "a long hexagon", "an L"],
)
def test_other_shapes_of_few_corners(shape):
    with pytest.raises(InputError, match="not a circle"):
        fit_outline(shape, SITE.crs)


RIM = clicked(np.arange(0, 361, 5))


@pytest.mark.parametrize(
    "line",
    [
        LineString(RIM),
        LineString(RIM[:-1]),
        LineString(np.column_stack([RIM, RIM[:, 0] * 0 + 800])),
        MultiLineString([RIM[:30].tolist(), RIM[29:].tolist()]),
        MultiLineString([RIM.tolist(), clicked(np.arange(0, 361, 5), 150).tolist()]),
        GeometryCollection([Point(SITE.x, SITE.y), LineString(RIM)]),
    ],
    ids=["closed", "short of its last side", "raised", "in two arcs", "with a wheel track", "with its centre"],
)
def test_closed_lines(line):
    assert separate_pivots(line, SITE.crs) == [line]
    circle = fit_outline(line, SITE.crs)
    assert (circle.arc, circle.radius) == (None, pytest.approx(300.12, abs=0.05))


def test_an_open_line():
    with pytest.raises(InputError, match="does not close"):
        fit_outline(LineString(RIM[:40]), SITE.crs)


def disc(east, north, radius):
    return Point(SITE.x + east, SITE.y + north).buffer(radius)


@pytest.mark.parametrize(
    "pivots",
    [
        [(0, 0, 450), (600, 0, 170)],
        [(0, 0, 500), (0, 555, 60)],
        [(0, 0, 310), (420, 0, 300)],
        [(0, 0, 400), (740, 0, 350), (1380, 100, 300)],
        [(0, 0, 400), (700, 0, 350), (380, 580, 330)],
        [(0, 0, 450), (900, 0, 90)],
    ],
    ids=["touching", "a tiny one", "overlapping", "a chain", "a cluster", "apart"],
)
def test_dissolved_pivots_are_parted(pivots):
    parts = separate_pivots(unary_union([disc(*pivot) for pivot in pivots]), SITE.crs)
    circles = [fit_outline(part, SITE.crs) for part in parts]
    assert [(c.x - SITE.x, c.y - SITE.y, c.radius) for c in circles] == [pytest.approx(one, abs=3) for one in pivots]
    assert [(circle.arc, circle.outside) for circle in circles] == [(None, 0)] * len(pivots)


@pytest.mark.parametrize("east", [-690, 380], ids=["on its rim", "on its straight side"])
def test_a_half_circle_against_a_whole_one(east):
    parts = separate_pivots(wedge(180, 180, 300).union(disc(east, 0, 400)), SITE.crs)
    whole, half = (fit_outline(part, SITE.crs) for part in parts)
    assert (whole.radius, half.radius, half.arc.width) == pytest.approx((400, 300, 180), abs=3)


@pytest.mark.parametrize("shape", [wedge(200, 270), wedge(0, 360).difference(disc(420, 0, 150)), square()])
def test_one_pivot_is_not_parted(shape):
    assert separate_pivots(shape, SITE.crs) == [shape]


def test_a_field_joined_to_a_pivot_is_measured():
    shape = wedge(0, 360).union(box(SITE.x + 390, SITE.y - 60, SITE.x + 560, SITE.y + 60))
    assert separate_pivots(shape, SITE.crs) == [shape]
    assert fit_outline(shape, SITE.crs).outside == pytest.approx(120 * (560 - 412), rel=0.03)
