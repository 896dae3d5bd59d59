import numpy as np
import pytest
from scipy import ndimage

from pivot_gis.maps.zones import patches


@pytest.mark.parametrize("share", [0, 0.3, 0.6, 1])
@pytest.mark.parametrize("shape", [(1, 9), (9, 1), (40, 23)])
def test_patches_are_those_that_scipy_labels(shape, share):
    cells = np.random.default_rng(3).random(shape) < share
    labels, count = ndimage.label(cells)
    assert [one.tolist() for one in patches(cells, False)] == [(labels == n + 1).tolist() for n in range(count)]


def test_patches_join_through_north_only_on_a_full_circle():
    cells = np.array([[1, 0, 1, 0, 0], [0, 0, 0, 0, 1], [1, 1, 1, 0, 0]], bool)
    assert [int(one.sum()) for one in patches(cells, True)] == [5, 1]
    assert [int(one.sum()) for one in patches(cells, False)] == [1, 1, 1, 3]
