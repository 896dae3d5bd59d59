"""The [weather] table of a machine file."""

from __future__ import annotations

from ..messages import Amount, Message
from ..model.weather import PERIODS, Weather
from ..storage.settings import Section

_OF_WIND = ("period", "temperature_c", "humidity_percent")
_STRONG_WIND, _DRY_AIR = 8.0, 20.0  # m/s and %; the equations' own ranges are not confirmed


def parse_weather(file: Section) -> tuple[Weather | None, list[str]]:
    """The weather, if it is given, and what is doubtful in its loss."""
    if "weather" not in file:
        return None, []
    section = file.section("weather", ("wind", "loss_percent", *_OF_WIND))
    if section.one_of("wind", "loss_percent") == "loss_percent":
        for key in (key for key in _OF_WIND if key in section):
            raise section.error(key, "a given loss does not depend on it", "Remove this key")
        return Weather(section.number("loss_percent", 0, 90) / 100), []
    weather = Weather(
        wind=section.quantity("wind", "speed", "0 m/s", "15 m/s"),
        period=section.choice("period", PERIODS, "any"),
        temperature=section.number("temperature_c", 0, 50) if "temperature_c" in section else None,
        humidity=section.number("humidity_percent", 5, 100) if "humidity_percent" in section else None,
    )
    wind = Message("a wind of {wind}", wind=Amount(weather.wind, "wind"))
    humidity = Message("a humidity of {percent} %", percent=weather.humidity)
    warmth = Message("air at {degrees} °C", degrees=weather.temperature)
    used = {"E18": (wind, warmth), "E16": (wind, humidity), "E6": (humidity,)}.get(weather.equation, (wind,))
    section.assumptions.append(
        Message(
            "The loss in the air is by equation {name} of Playán et al. (2005), from {used}. It knows neither the nozzles' "
            "height nor their drops.",
            name=weather.equation,
            used=used,
        )
    )
    is_dry = humidity in used and (weather.humidity or 100) < _DRY_AIR
    if weather.wind > _STRONG_WIND or is_dry or not weather.loss:
        doubt = Message(
            "The weather is beyond where the loss's equation can be trusted; give {--weather/loss_percent} if you know it."
        )
        return weather, [doubt]
    return weather, []
