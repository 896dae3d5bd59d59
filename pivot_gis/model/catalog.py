"""Nozzle catalogues with measured bores and discharge coefficients.

Source of both tables in `data/`: Silva (2011), *Coeficiente de descarga em emissores de pivô
central*, ESALQ/USP.
"""

from __future__ import annotations

import csv
import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError, suggest
from ..messages import Message
from ..units import GRAVITY, PSI

CATALOG_NAMES = ("senninger", "nelson", "fabrimar")


def orifice_flow(diameter: Array | float, discharge_coefficient: Array | float, head: Array | float) -> Array:
    """Flow in m³/s through a nozzle: Cd (π d² / 4) √(2 g h), with d and h in m.

    >>> round(float(orifice_flow(0.005, 0.95, 7.03)) * 1000, 3)
    0.219
    """
    return np.asarray(discharge_coefficient * np.pi / 4 * np.square(diameter) * np.sqrt(2 * GRAVITY * head))


@dataclass(frozen=True, eq=False)
class Catalog:
    """One maker's nozzles. `fits` holds a, b, c of Cd = a d² + b d + c (d in mm) at each of `heads`."""

    name: str
    numbers: Array
    diameters: Array
    heads: Array
    fits: Array

    def discharge_coefficient(self, diameter: Array, head: float) -> Array:
        """Cd for bores in m, linear between the tested heads, and held beyond the tested heads and bores."""
        fit = [np.interp(head, self.heads, column) for column in self.fits.T]
        return np.polyval(fit, 1000 * np.clip(diameter, self.diameters[0], self.diameters[-1]))

    def flows(self, head: float) -> Array:
        """The flow of every nozzle at one head, in m³/s."""
        return orifice_flow(self.diameters, self.discharge_coefficient(self.diameters, head), head)

    def index(self, number: float) -> int:
        """The position of a nozzle number in the catalogue."""
        nearest = int(np.abs(self.numbers - number).argmin())
        if abs(self.numbers[nearest] - number) > 1e-6:
            raise InputError(
                Message("the {catalog} catalogue has no nozzle {nozzle}", catalog=self.name, nozzle=number),
                Message(
                    "Its numbers run from {first} to {last} and the nearest is {nearest}; check "
                    "{--sprinklers/catalog}, or give the chart as nozzle_mm or as flows",
                    first=self.numbers[0],
                    last=self.numbers[-1],
                    nearest=self.numbers[nearest],
                ),
            )
        return nearest


@functools.cache
def load_catalog(name: str) -> Catalog:
    """The built-in catalogue of this name."""
    if name not in CATALOG_NAMES:
        raise InputError(Message("'{name}' is not a nozzle catalogue", name=name), suggest(name, CATALOG_NAMES))

    def rows(file: str) -> Array:
        lines = (Path(__file__).parent / "data" / file).read_text(encoding="utf-8").splitlines()
        return np.array([row[1:] for row in csv.reader(lines) if row[0] == name], dtype=float)

    nozzles, fits = rows("nozzle_diameters.csv"), rows("discharge_coefficients.csv")
    return Catalog(name, nozzles[:, 0], nozzles[:, 1] / 1000, fits[:, 0] * PSI, fits[:, 1:])
