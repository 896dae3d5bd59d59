"""Whether a place is in the United States, where unmarked survey heights are mostly feet."""

import numpy as np

# Rough borders of the lower 48 states as (longitude, latitude), erring outward: a wrong "yes" only asks for a unit.
_NORTH = [(-125.0, 49.05), (-95.2, 49.05), (-95.1, 49.4), (-88.4, 48.4), (-84.0, 46.7), (-82.4, 45.3), (-82.3, 42.3),
          (-81.0, 42.2), (-79.2, 42.9), (-79.1, 43.6), (-76.7, 43.8), (-74.9, 45.05), (-71.5, 45.1), (-69.3, 47.5),
          (-67.7, 47.4), (-66.8, 45.0)]  # fmt: skip
_SOUTH = [(-125.0, 32.4), (-114.9, 32.4), (-111.1, 31.25), (-108.2, 31.25), (-106.6, 31.65), (-105.0, 30.5),
          (-104.5, 29.5), (-103.2, 28.9), (-102.4, 29.6), (-101.4, 29.6), (-99.6, 27.5), (-99.2, 26.3), (-97.4, 25.75),
          (-82.0, 24.4), (-66.8, 24.4)]  # fmt: skip
_BOXES = [(-170, -141, 51, 72), (-161, -154, 18, 23), (-67.5, -64.5, 17.6, 18.6)]  # Alaska, Hawaii, Puerto Rico


def in_united_states(longitude: float, latitude: float) -> bool:
    """True inside the country, and in a strip just beyond its borders.

    >>> in_united_states(-84.56, 31.47), in_united_states(-112.8, 49.7), in_united_states(-106.1, 28.6)
    (True, False, False)
    """
    south, north = (float(np.interp(longitude, *np.array(border).T)) for border in (_SOUTH, _NORTH))
    boxes = [(-125.0, -66.8, south, north), *_BOXES]
    return any(west <= longitude <= east and low <= latitude <= high for west, east, low, high in boxes)
