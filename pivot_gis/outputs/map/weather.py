"""What a map adds for wind and evaporation: figures and a sentence."""

from __future__ import annotations

from ...analysis.maps import Maps
from ...messages import Amount, Message
from ...storage.records import Field


def summary_fields(maps: Maps) -> list[Field]:
    """The loss, and what it leaves."""
    if (weather := maps.turn.machine.weather) is None:
        return []
    return [
        Field("wind_loss", weather.loss, "share", 2),
        Field("mean_net_depth", maps.performance.mean_depth * (1 - weather.loss), "depth", 4),
    ]


def sentences(maps: Maps) -> list[Message]:
    """The same in words."""
    if (weather := maps.turn.machine.weather) is None:
        return []
    return [
        Message(
            "Wind and evaporation take {loss}, which leaves {depth}. That is one loss for the whole field, not a drift map.",
            loss=Amount(weather.loss, "share", 1),
            depth=Amount(maps.performance.mean_depth * (1 - weather.loss), "depth"),
        )
    ]
