"""Nozzle catalogues: measured bores and discharge coefficients, or a list of flows.

The measured tables in `data/` are from Silva (2011), *Coeficiente de descarga em emissores de pivô central*, ESALQ/USP.
`nozzles_10psi.csv` has Senninger's and Komet's figures, from transcriptions of their brochures.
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
from ..units import GPM, GRAVITY, INCH, PSI

CATALOG_NAMES = ("senninger", "nelson", "fabrimar", "senninger-up3", "komet-kpt")
_LISTED = {"senninger-up3": "Senninger UP3", "komet-kpt": "Komet KPT"}  # with their titles
_PER_INCH = {"senninger": 64, "nelson": 128, "komet": 128, "fabrimar": 25.4}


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
    colours: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        return _LISTED[self.name] if self.name in _LISTED else self.name.title() if self.is_built_in else self.name

    @property
    def is_built_in(self) -> bool:
        """Whether its name is enough to load it."""
        return self.name in CATALOG_NAMES

    @property
    def maker(self) -> str | None:
        """Whose sprinklers its nozzles fit, if that is known."""
        return self.name.partition("-")[0] if self.is_built_in else None

    @property
    def per_inch(self) -> float | None:
        """The number of a nozzle one inch wide, if it is known how the catalogue counts."""
        return _PER_INCH.get(self.maker or "")

    def colour(self, number: float) -> str:
        """A nozzle's colour, in English for a built-in catalogue; empty if it is not known."""
        return self.colours[self.index(number)] if self.colours and number else ""

    def discharge_coefficient(self, diameter: Array, head: float) -> Array:
        """Cd for bores in m, linear between the tested heads, and held beyond the tested heads and bores."""
        fit = [np.interp(head, self.heads, column) for column in self.fits.T]
        return np.polyval(fit, 1000 * np.clip(diameter, self.diameters[0], self.diameters[-1]))

    def flows(self, head: float) -> Array:
        """The flow of every nozzle at one head, in m³/s."""
        return orifice_flow(self.diameters, self.discharge_coefficient(self.diameters, head), head)

    def flows_of(self, numbers: Array, heads: Array) -> Array:
        """The flow of each of these nozzles at its own head; 0 for a plug, whose number is 0."""
        flow = np.zeros(len(numbers))
        for head in np.unique(heads).tolist():
            flow[heads == head] = np.interp(numbers[heads == head], self.numbers, self.flows(head))
        return np.asarray(flow * (numbers != 0))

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


class ListedCatalog(Catalog):
    """Nozzles known by their flows. `fits` holds those as head × nozzle; `diameters` are nominal, or NaN."""

    def flows(self, head: float) -> Array:
        """Each flow goes as √h, with its coefficient linear between the listed heads and held beyond them."""
        coefficients = self.fits / np.sqrt(self.heads)[:, None]
        return np.asarray(np.array([np.interp(head, self.heads, column) for column in coefficients.T]) * np.sqrt(head))

    def discharge_coefficient(self, diameter: Array, head: float) -> Array:
        """Cd for bores in m, as the listed flows and nominal bores imply."""
        return np.interp(diameter, self.diameters, self.flows(head) / orifice_flow(self.diameters, 1, head))


@functools.cache
def load_catalog(name: str) -> Catalog:
    """The built-in catalogue of this name."""
    if name not in CATALOG_NAMES:
        raise InputError(Message("'{name}' is not a nozzle catalogue", name=name), suggest(name, CATALOG_NAMES))

    def rows(file: str) -> Array:
        lines = (Path(__file__).parent / "data" / file).read_text(encoding="utf-8").splitlines()
        return np.array([row[1:] for row in csv.reader(lines) if row[0] == name])

    if name in _LISTED:
        table = rows("nozzles_10psi.csv")
        numbers, flows = table[:, :2].astype(float).T
        bores = numbers / _PER_INCH[name.partition("-")[0]] * INCH
        return ListedCatalog(name, numbers, bores, np.array([10 * PSI]), flows[None] * GPM, tuple(table[:, 2].tolist()))
    nozzles, fits = (rows(file).astype(float) for file in ("nozzle_diameters.csv", "discharge_coefficients.csv"))
    # A Senninger size has one colour, whoever measured its flow.
    colours = tuple(map(load_catalog("senninger-up3").colour, nozzles[:, 0])) if name == "senninger" else ()
    return Catalog(name, nozzles[:, 0], nozzles[:, 1] / 1000, fits[:, 0] * PSI, fits[:, 1:], colours)
