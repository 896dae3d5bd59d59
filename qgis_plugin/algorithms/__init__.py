"""One short file for each algorithm. They import the core's jobs only when run, so the plugin loads without numpy."""

from .batch import Batch
from .cache import Cache
from .calibrate import Calibrate
from .cans import Cans
from .chart import Chart
from .crew import Crew
from .describe import Describe
from .design import Design
from .drip import Drip
from .emitter import Emitter
from .energy import Energy
from .example import Example
from .map import Map
from .quick import Quick
from .towers import Towers

ALGORITHMS = (  # in the order of the menu
    *(Example, Quick, Map, Batch),
    *(Describe, Chart, Design, Energy),
    *(Crew, Calibrate, Cans),
    *(Towers, Cache),
    *(Emitter, Drip),
)
