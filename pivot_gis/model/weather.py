"""What wind and evaporation take of the water before it lands."""

from __future__ import annotations

from dataclasses import dataclass

PERIODS = ("any", "day", "night")
_CALM_NIGHT = 2.0  # m/s; above it E26 runs away, and E6 knows nothing of the wind


def playan_loss(equation: str, wind: float = 0, temperature: float = 0, humidity: float = 100) -> float:
    """The loss in % by one of Playán et al.'s (2005) equations for moving laterals, unclipped.

    The wind is in m/s at 2 m, the temperature in °C and the relative humidity in %.

    >>> round(playan_loss("E27", wind=3.5), 2)
    10.74
    """
    return float(
        {
            "E27": 2.4 + 2.70 * wind**0.9,
            "E18": -2.1 + 1.91 * wind + 0.231 * temperature,
            "E25": 5.1 + 1.78 * wind**0.9,
            "E16": 8.9 + 1.67 * wind - 0.097 * humidity,
            "E26": 3.1 + 0.006 * wind**9.2,
            "E6": 239 / humidity,
        }[equation]
    )


@dataclass(frozen=True)
class Weather:
    """A `given` loss as a fraction; or the `wind` of a `period`, with its `temperature` and `humidity` if they are known."""

    given: float | None = None
    wind: float = 0.0
    period: str = "any"
    temperature: float | None = None
    humidity: float | None = None

    @property
    def equation(self) -> str:
        """The one that uses the most of what is known, where it behaves."""
        if self.period == "day":
            return "E25" if self.humidity is None else "E16"
        if self.period == "night" and self.wind <= _CALM_NIGHT:
            return "E26" if self.humidity is None else "E6"
        return "E18" if self.period == "any" and self.temperature is not None else "E27"

    @property
    def loss(self) -> float:
        """As a fraction of the water that leaves the nozzles."""
        if self.given is not None:
            return self.given
        percent = playan_loss(self.equation, self.wind, self.temperature or 0, self.humidity or 100)
        return min(max(percent / 100, 0), 1)
