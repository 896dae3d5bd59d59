"""Sizes past which input is refused before memory is allocated. `docs/inputs.md` lists them."""

LATERAL_LENGTH = 2_000.0  # m
TOWERS = 60
OUTLETS = 5_000
EMITTERS = 2_000_000
SMALLEST_STEP = 0.05  # degrees
LARGEST_STEP = 90.0
POLAR_NODES = 20_000_000  # azimuths × outlets, and azimuths × depth radii
RASTER_CELLS = 200_000_000
TABLE_ROWS = 5_000_000
TABLE_BYTES = 500_000_000
SETTINGS_BYTES = 1_000_000
STEEPEST_SPAN = 0.60
LOWEST_GROUND = -450.0  # m; the shore of the Dead Sea is the lowest dry land
HIGHEST_GROUND = 6_000.0  # m; well above any irrigated field
