"""Writing a machine file, with the tables that it names, so that `read_machine` gives the machine back."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..hydraulics.arm import without_arm
from ..inputs.assumed import marks_for
from ..model.catalog import Catalog
from ..model.condition import Condition
from ..model.corner import Corner
from ..model.engine import FUELS, Engine
from ..model.machine import Machine, Soil
from ..model.outlets import EndGun, RadialProfile, Regulator, Sprinklers
from ..model.pipe import Friction, HazenWilliams, Lateral, Pipe
from ..model.pump import Conduit, Pump
from ..model.supply import InletPressure, LevelPressure
from ..model.sweep import Arc
from ..model.weather import Weather
from ..model.well import Well
from ..storage.records import Field, write_csv
from ..storage.settings import FORMAT_VERSION, quantity_text, settings_text
from ..terrain.frame import WGS84, LocalFrame
from ..units import PSI, parse_quantity, whole_psi
from .wording import Wording

# What a machine file may name beside its chart.
TABLES = r"(pump|pump_speed|pattern|inlet_pressure|catalog|gun|booster|corner_flow|step_test)\.csv|boundary\.geojson"
# The dimension, then the metric and US unit, in which each kind of quantity is written.
_UNITS = {
    "length": ("length", "m", "ft"),
    "diameter": ("length", "mm", "in"),
    "head": ("head", "m", "psi"),
    "flow": ("flow", "m3/h", "gpm"),
    "speed": ("speed", "m/h", "ft/min"),
    "rate": ("speed", "mm/h", "in/h"),
    "power": ("power", "kW", "hp"),
    "specific_capacity": ("specific_capacity", "m3/h/m", "gpm/ft"),
    "wind": ("speed", "m/s", "mph"),
    "fuel_rate": ("flow", "L/h", "gph"),
    "gas_rate": ("flow", "m3/h", "ft3/h"),
    "time": ("time", "min", "min"),
    "share": ("share", "%", "%"),
    "angle": ("angle", "deg", "deg"),
}


def write_machine(
    path: Path, machine: Machine, units: str = "metric", prefix: str = "", assumptions: tuple[str, ...] = ()
) -> None:
    """Write the file, and beside it `chart.csv` and any other table, each name starting with `prefix`.

    `assumptions` are stored in the file, and every job that reads it repeats them.
    """
    writer, site = _Writer(path.parent, prefix, units), machine.site
    lateral, sprinklers = _listed(machine)
    values = {
        "format_version": FORMAT_VERSION,
        "name": machine.name,
        "assumptions": list(assumptions) or None,
        "site": {"x": float(site.x), "y": float(site.y), "crs": site.crs, "arc": site.arc and writer.arc(site.arc)},
        "lateral": writer.lateral(lateral),
        "sprinklers": writer.sprinklers(sprinklers),
        "corner": machine.corner and writer.corner(machine.corner, machine),
        "end_gun": machine.end_gun and writer.end_gun(machine.end_gun),
        "drive": {
            "speed": writer.text(machine.drive.speed, "speed"),
            "timer_percent": round(machine.drive.timer * 100, 6),
        },
        "supply": None if isinstance(machine.supply, Pump) else writer.supply(machine.supply),
        "pump": writer.pump(machine.supply) if isinstance(machine.supply, Pump) else None,
        "soil": machine.soil and writer.soil(machine.soil),
        "weather": machine.weather and writer.weather(machine.weather),
        "condition": None if machine.condition == Condition() else writer.condition(machine.condition),
    }
    values["assumed"] = marks_for(machine.assumed, values, path.parent) or None
    path.write_text(settings_text(values), encoding="utf-8")


def _listed(machine: Machine) -> tuple[Lateral, Sprinklers]:
    """A corner arm is listed as a long overhang, with its nozzles unless they were assumed."""
    if machine.corner is None:
        return machine.lateral, machine.sprinklers
    nozzled = machine if machine.corner.sized_for is None else without_arm(machine)
    return machine.lateral.carried_by(machine.fixed_towers, machine.lateral.length), nozzled.sprinklers


def stored_notes(machine: Machine, wording: Wording) -> tuple[str, ...]:
    """What was assumed or doubted in making a machine, which its written file would otherwise pass off as known."""
    return tuple(dict.fromkeys(map(wording, (*machine.assumptions, *machine.warnings))))


def chart_rows(sprinklers: Sprinklers) -> list[Field]:
    """`chart.csv`."""
    chart = [
        Field("outlet", sprinklers.outlet),
        Field("distance", sprinklers.distance, "length", 5),
    ]
    if sprinklers.nozzles is None:
        chart.append(Field("flow", sprinklers.flow, "flow", 8))
    else:
        chart.append(Field("nozzle", sprinklers.labels))
        chart.append(Field("rated_flow", sprinklers.flow, "flow", 4))
    heads, regulated = sprinklers.rated_heads, sprinklers.regulated
    if sprinklers.own_heads is not None or sprinklers.own_regulators is not None:
        chart.append(regulator_field(heads * regulated))
    if (heads[~regulated] != sprinklers.rated_head).any():
        chart.append(Field("rated_pressure", heads, "head", 5))
    if sprinklers.own_heights is not None:
        chart.append(Field("height", sprinklers.own_heights, "length", 4))
    if np.ptp(sprinklers.wetted_radius):
        chart.append(Field("wetted_radius", sprinklers.wetted_radius, "length"))
    return chart


def written(value: float, kind: str, units: str) -> str:
    """A quantity as a machine file gives it."""
    dimension, metric, us = _UNITS[kind]
    return quantity_text(value, us if units == "us" else metric, dimension)


def rewritten(text: str, kind: str, units: str) -> str:
    """The same, from text in any unit."""
    return written(parse_quantity(text, _UNITS[kind][0]), kind, units)


def written_rating(head: float, units: str) -> str:
    """A regulator's, likewise."""
    return whole_psi(head) or written(head, "head", units)


def regulator_field(ratings: Array) -> Field:
    """A chart's column from each nozzle's rating: 0 for none, NaN for a blank."""
    return Field(
        "regulator_psi", ["" if head != head else f"{head / PSI:.6g}" if head else "none" for head in ratings.tolist()]
    )


def catalog_rows(catalog: Catalog) -> list[Field]:
    """A user's own catalogue."""
    return [
        Field("series", catalog.name),
        Field("nozzle", catalog.numbers, decimals=6),
        Field("colour", list(catalog.colours) or ""),
        Field("pressure", catalog.heads[:, None], "head", 6),
        Field("flow", catalog.fits, "flow", 8),
    ]


class _Writer:
    def __init__(self, folder: Path, prefix: str, units: str) -> None:
        self.folder, self.prefix, self.units = folder, prefix, units

    def text(self, value: float, kind: str) -> str:
        return written(value, kind, self.units)

    def optional(self, value: float | None, kind: str) -> str | None:
        return None if value is None else self.text(value, kind)

    def rating(self, head: float) -> str:
        return written_rating(head, self.units)

    def table(self, name: str, fields: list[Field]) -> str:
        write_csv(self.folder / f"{self.prefix}{name}.csv", fields, self.units)
        return f"{self.prefix}{name}.csv"

    def arc(self, arc: Arc) -> list[str]:
        return [self.text(arc.start, "angle"), self.text(arc.start + 360 if arc.width == 360 else arc.end, "angle")]

    def friction(self, friction: Friction) -> dict[str, Any]:
        if isinstance(friction, HazenWilliams):
            return {"hazen_williams_c": round(float(friction.c), 4)}
        return {"roughness": self.text(friction.roughness, "diameter")}

    def lateral(self, lateral: Lateral) -> dict[str, Any]:
        diameters = [self.text(diameter, "diameter") for diameter in lateral.diameters]
        by_span = {
            "diameter": diameters if len(set(diameters)) > 1 else diameters[0],
            **self.friction(lateral.friction),
        }
        return {
            "towers": [self.text(tower, "length") for tower in lateral.towers],
            "length": self.text(lateral.length, "length"),
            **({"pipes": self.pipes(lateral.pipes)} if lateral.pipes else by_span),
            "outlet_height": self.text(lateral.outlet_height, "length"),
            "pipe_height": self.optional(lateral.pipe_height, "length"),
            "fitting_loss_percent": round(lateral.fitting_loss * 100, 6) or None,
        }

    def sprinklers(self, sprinklers: Sprinklers) -> dict[str, Any]:
        pattern, regulator = sprinklers.pattern, sprinklers.regulator
        if isinstance(pattern, RadialProfile):
            rate = Field("rate", pattern.rate / pattern.rate.max(), decimals=6)
            pattern = self.table("pattern", [Field("distance", pattern.distance, "length", 5), rate])
        return {
            "chart": self.table("chart", chart_rows(sprinklers)),
            "catalog": self.table("catalog", catalog_rows(sprinklers.own_catalog))
            if sprinklers.own_catalog
            else sprinklers.catalog,
            "regulator" if regulator else "rated_pressure": self.rating(sprinklers.rated_head),
            "regulator_margin": regulator and self.rating(regulator.margin),
            "regulator_loss": self.rating(regulator.loss) if regulator and regulator.loss != Regulator().loss else None,
            "regulator_flow_range": regulator
            and regulator.flow_range
            and [self.text(flow, "flow") for flow in regulator.flow_range],
            "exponent": None if sprinklers.exponent == 0.5 else sprinklers.exponent,
            "wetted_radius": None
            if np.ptp(sprinklers.wetted_radius)
            else self.text(sprinklers.wetted_radius[0], "length"),
            "pattern": pattern,
        }

    def corner(self, corner: Corner, machine: Machine) -> dict[str, Any]:
        place, flows, lateral = LocalFrame.at(machine.site).placement(WGS84), corner.flows, machine.lateral
        rings = [np.column_stack(place(*ring.T)).round(10).tolist() for ring in corner.boundary]
        shape = {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": rings}}
        boundary = self.folder / f"{self.prefix}boundary.geojson"
        boundary.write_text(json.dumps({"type": "FeatureCollection", "features": [shape]}), encoding="utf-8")
        rows = flows and [Field("angle", flows.angle, "angle"), Field("flow", flows.flow, "flow", 6)]
        return {
            "span": self.text(corner.span, "length"),
            "overhang": self.text(corner.overhang, "length"),
            "boundary": boundary.name,
            "position": "leading" if corner.leading else "trailing",
            "rotation": "clockwise" if corner.clockwise else "counterclockwise",
            "fold_limit": self.text(corner.fold, "angle"),
            "diameter": None if lateral.pipes else [self.text(bore, "diameter") for bore in lateral.diameters[-2:]],
            "flow_by_angle": rows and self.table("corner_flow", rows),
            "slowed_to_percent": round(100 * corner.slowed, 6),
        }

    def end_gun(self, gun: EndGun) -> dict[str, Any]:
        table, curve, throws = gun.table, gun.booster, gun.table and gun.table.throw
        points = table and [Field("pressure", table.head, "head", 6), Field("flow", table.flow, "flow", 6)]
        if points and throws is not None:
            points.append(Field("throw", throws, "length", 4))
        booster = curve and self.table(
            "booster", [Field("flow", curve.flow, "flow", 6), Field("head", curve.head, "head", 6)]
        )
        return {
            "table": points and self.table("gun", points),
            "flow": None if table else self.text(gun.flow, "flow"),
            "pressure": self.rating(gun.rated_head),
            "throw": self.text(gun.throw, "length") if throws is None else None,
            "throw_exponent": gun.throw_exponent if gun.throw_exponent or table else None,
            "counted_percent": round(100 * gun.counted, 6),
            "booster": booster or (self.rating(gun.boost) if gun.boost else None),
            "booster_efficiency_percent": gun.booster_efficiency and round(100 * gun.booster_efficiency, 6),
            "arcs": [self.arc(arc) for arc in gun.arcs] or None,
        }

    def supply(self, supply: InletPressure) -> dict[str, Any]:
        if len(supply.heads) == 1:
            text = self.text(supply.heads[0], "head")
            return {"pressure": text, "assumed_pressure": text if isinstance(supply, LevelPressure) else None}
        fields = [
            Field("azimuth", np.array(supply.azimuths), "angle"),
            Field("pressure", np.array(supply.heads), "head", 4),
        ]
        return {"pressure_by_azimuth": self.table("inlet_pressure", fields)}

    def pipes(self, pipes: tuple[Pipe, ...]) -> list[dict[str, Any]]:
        return [
            {
                "length": self.text(pipe.length, "length"),
                "diameter": self.text(pipe.diameter, "diameter"),
                **self.friction(pipe.friction),
                "fittings_k": pipe.fittings or None,
            }
            for pipe in pipes
        ]

    def conduit(self, name: str, conduit: Conduit) -> dict[str, Any]:
        measured = conduit.measured and {
            "loss": self.text(conduit.measured[0], "head"),
            "flow": self.text(conduit.measured[1], "flow"),
        }
        return {name: self.pipes(conduit.pipes) or None, f"{name}_loss": measured}

    def pump(self, pump: Pump) -> dict[str, Any]:
        curve, motor = pump.curve, pump.motor
        points = [
            Field("flow", curve.flow, "flow", 5),
            Field("head", curve.head, "head", 5),
            Field("efficiency", curve.efficiency, "share"),
            Field("npsh", curve.npsh, "length"),
        ]
        settings = [
            Field("azimuth", np.array(pump.drive_azimuths), "angle"),
            Field("speed", np.array(pump.drive_speeds), "share"),
        ]
        efficiency = [
            [round(100 * value, 6) for value in pair] for pair in zip(motor.loads, motor.efficiencies, strict=False)
        ]
        return {
            "curve": self.table("pump", points),
            "speed": None if pump.speed == 1 else self.text(pump.speed, "share"),
            "impeller": None if pump.trim == 1 else self.text(pump.trim, "share"),
            "stages": None if pump.stages == 1 else pump.stages,
            "speed_by_azimuth": self.table("pump_speed", settings) if pump.drive_speeds else None,
            "lift": self.text(pump.lift, "length"),
            **(self.well(pump.well) if pump.well else {}),
            **self.conduit("mainline", pump.mainline),
            **self.conduit("suction", pump.suction),
            "suction_lift": self.optional(pump.suction_lift, "length"),
            "altitude": self.optional(pump.altitude, "length"),
            "water_temperature_c": pump.temperature,
            "motor_power": self.optional(motor.power, "power"),
            "motor_efficiency_percent": efficiency
            or next((round(100 * value, 6) for value in motor.efficiencies), None),
            "drive_efficiency_percent": round(100 * motor.drive_efficiency, 6),
            **(self.engine(pump.engine) if pump.engine else {}),
        }

    def engine(self, engine: Engine) -> dict[str, Any]:
        return {
            "fuel": engine.fuel,
            "motor_power": None,
            "engine_power": self.optional(engine.power, "power"),
            "fuel_use": self.optional(engine.use, "gas_rate" if FUELS[engine.fuel].is_gas else "fuel_rate"),
            "air_temperature_c": engine.air_temperature,
        }

    def well(self, well: Well) -> dict[str, Any]:
        flow, drawdown = np.reshape(well.steps, (-1, 2)).T
        steps = [Field("flow", flow, "flow", 5), Field("drawdown", drawdown, "length", 5)]
        return {
            "specific_capacity": None if well.steps else self.text(1 / well.linear, "specific_capacity"),
            "step_test": self.table("step_test", steps) if well.steps else None,
            "static_level": self.text(well.static, "length"),
            "intake_depth": self.optional(well.intake, "length"),
        }

    def soil(self, soil: Soil) -> dict[str, Any]:
        return {
            "kostiakov_k": self.text(soil.k, "diameter"),
            "kostiakov_a": soil.a,
            "kostiakov_time": self.text(soil.time_unit, "time"),
            "final_intake": self.text(soil.final_rate, "rate"),
            "surface_storage": self.optional(soil.storage, "diameter"),
        }

    def weather(self, weather: Weather) -> dict[str, Any]:
        if weather.given is not None:
            return {"loss_percent": round(100 * weather.given, 6)}
        return {
            "wind": self.text(weather.wind, "wind"),
            "period": weather.period,
            "temperature_c": weather.temperature,
            "humidity_percent": weather.humidity,
        }

    def condition(self, condition: Condition) -> dict[str, Any]:
        clogs = [
            {
                "from": self.text(clog.start, "length"),
                "to": self.text(clog.end, "length"),
                "flow_percent": round(100 * clog.share, 2),
            }
            for clog in condition.clogs
        ]
        leaks = [
            {
                "distance": self.text(leak.distance, "length"),
                "flow": self.text(leak.flow, "flow"),
                "pressure": self.text(leak.head, "head"),
                "exponent": leak.exponent,
            }
            for leak in condition.leaks
        ]
        return {"flow_percent": round(100 * condition.share, 2), "clogs": clogs or None, "leaks": leaks or None}
