"""Faults planted in random machines: how often each is found, placed and invented. `docs/validation.md` has the method.

python -m benchmarks.diagnosis [MACHINES] [SEED]
"""

import itertools
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas

import pivot_gis
from pivot_gis.analysis.crew.findings import examine
from pivot_gis.arrays import Array
from pivot_gis.hydraulics.operate import operate
from pivot_gis.model.condition import Clog, Condition, Leak
from pivot_gis.model.machine import Machine
from pivot_gis.model.observations import Readings
from pivot_gis.model.pipe import HazenWilliams
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Sweep
from pivot_gis.terrain.ground import sample_ground
from tests.builders import SAMPLE, Shape, random_case

FAULT = 0.08  # of the flow
FAULTS = ("sound", "leak", "clog", "wear", "roughness", "gauge", "supply", "terrain")


class Survey(NamedTuple):
    """How a machine is read. `error` is the terrain's, which is taken as two standard deviations."""

    name: str
    is_crew: bool
    has_meter: bool = True
    noise: float = 0.1
    error: float = 0.2


SURVEYS = (
    Survey("every tower", False),
    Survey("every tower, no meter", False, False),
    Survey("crew", True),
    Survey("crew, 30 m DEM, 0.3 m noise", True, True, 0.3, 2.5),
)


def random_pivot(seed: int) -> tuple[Machine, Shape]:
    """4 to 9 spans on rolling ground, a quarter unregulated and a third with a gun, at about the pressure that it needs."""
    random = np.random.default_rng([seed, 1])
    machine = random_case(seed, random.random() > 0.25, 30, random.integers(1, 3), random.random() < 1 / 3).machine
    waves, slope = random.normal(0, (1 / 220, 1 / 220, 9, 1.5), (5, 4)), random.normal(0, 0.01, 2)
    terrain = Shape(
        lambda x, y: 500 + slope[0] * x + slope[1] * y + sum(a * np.sin(u * x + v * y + p) for u, v, p, a in waves)
    )
    level = operate(machine, Sweep.over(None, 90), np.zeros((4, len(machine.lateral.supports))))
    head = max(float(level.station_pressure[0, 0] - level.station_pressure[:, -1].min()), 0)
    head += machine.sprinklers.required_heads.max() + random.uniform(2, 10)
    return replace(machine, supply=InletPressure((float(head),))), terrain


def planted(machine: Machine, fault: str, random: np.random.Generator) -> tuple[Machine, float, float]:
    """The machine as it really is, and where its fault lies. No real one is quite what its file says."""
    lateral, flow = machine.lateral, machine.rated_flow
    c = lateral.friction.c * random.normal(1, 0.02) * (0.85 if fault == "roughness" else 1)
    condition, start, end = Condition(random.normal(1, 0.01)), 0.0, 0.0
    if fault == "wear":
        condition = Condition(condition.share + FAULT * flow / machine.sprinklers.flow.sum())
    elif fault == "leak":
        start = end = random.uniform(0, lateral.length)
        head = machine.supply.heads[0] - random.uniform(0, 4)
        condition = replace(condition, leaks=(Leak(start, FAULT * flow, head),))
    while fault == "clog" and not condition.clogs:
        start = random.uniform(0, lateral.length - 40)
        end = min(start + random.uniform(40, 120), lateral.length)
        held = machine.sprinklers.flow[Clog(start, end, 0).holds(machine.sprinklers.distance)].sum()
        if held > FAULT * flow:
            condition = replace(condition, clogs=(Clog(start, end, 1 - FAULT * flow / held),))
    return replace(machine, lateral=lateral.with_wall(HazenWilliams(c)), condition=condition), start, end


def trials(seed: int) -> Iterator[dict[str, Any]]:
    """One machine, with each fault in turn, read in each way."""
    machine, terrain = random_pivot(seed)
    supports = machine.lateral.supports
    for number, survey in enumerate(SURVEYS):
        if survey.is_crew:
            checks = examine(machine, terrain, 5, survey.error).checks
            spots = [(check.azimuth, check.distance) for check in checks]
        else:
            spots = list(itertools.product((seed * 37 + np.arange(3) * 120.0) % 360, supports))
        azimuth, distance = np.array(spots).T
        bearings, stop = np.unique(azimuth, return_inverse=True)
        sweep = Sweep(bearings, True)
        mapped = sample_ground(machine, terrain, sweep).elevation
        for fault in FAULTS:
            random = np.random.default_rng([seed, 2, FAULTS.index(fault)])
            real, start, end = planted(machine, fault, random)
            random = np.random.default_rng([seed, 3, FAULTS.index(fault), number])
            ground = mapped + _terrain_errors(random, mapped.shape, survey.error / 2)
            if fault == "terrain":  # one stop's ground is tilted
                ground[0] += random.choice([-3, 3]) * supports / supports[-1]
            heads = machine.supply.heads[0] + random.normal(0, 0.3, len(bearings)) - 4 * (fault == "supply")
            turn = operate(replace(real, supply=InletPressure(tuple(heads), tuple(bearings))), sweep, ground)
            pressure = turn.pressure_at(distance)[stop, np.arange(len(stop))] + random.normal(
                0, survey.noise, len(stop)
            )
            if fault == "gauge":
                start = end = random.choice(np.unique(distance))
                pressure += random.choice([-2, 2]) * (distance == start)
            flow = turn.total_flow * random.normal(1, 0.01) * random.normal(1, 0.005, len(bearings))
            metered = flow[stop] if survey.has_meter else np.full(len(stop), np.nan)
            gun, read = 1.0 * machine.gun_runs(sweep)[stop], pressure > 0
            readings = Readings("", azimuth[read], distance[read], pressure[read], metered[read], (), gun=gun[read])
            row = {"survey": survey.name, "fault": fault, "seed": seed}
            try:
                record = pivot_gis.calibrate_pivot(machine, terrain, readings, dem_error=survey.error).record
            except pivot_gis.InputError:
                record = {"findings": [{"kind": "refused"}], "rivals": []}
            lost = float(turn.leak_flow.mean()) if fault == "leak" else FAULT * machine.rated_flow
            size = {"leak": 3600 * lost, "clog": 3600 * lost, "wear": 100 * (real.condition.share - 1)}.get(fault)
            yield {**row, **_score(record, fault, start, end, size, np.diff(supports).mean())}


def _terrain_errors(random: np.random.Generator, shape: tuple[int, ...], spread: float) -> Array:
    """Half of the variance is each tower's own, and half wanders along the pipe. All stops share the pivot point's."""
    wander = random.normal(size=shape)
    for support in range(1, shape[1]):
        wander[:, support] = 0.6 * wander[0 if support == 1 else slice(None), support - 1] + 0.8 * wander[:, support]
    errors = (wander + random.normal(size=shape)) * spread / np.sqrt(2)
    errors[:, 0] = errors[0, 0]
    return errors


def _score(
    record: dict[str, Any], fault: str, start: float, end: float, size: float | None, span: float
) -> dict[str, Any]:
    own = next((one for one in record["findings"] if one["kind"] == fault), None)
    rivals = [one["kind"] for rival in record["rivals"] for one in rival["findings"]]
    score = {
        "found": own is not None,
        "or a rival": own is not None or fault in rivals,
        "invented": any(one["kind"] != fault for one in record["findings"]),
    }
    if fault in ("leak", "clog", "gauge", "wear"):
        score["placed"] = own is not None and own["from_m"] - 0.01 <= (start + end) / 2 <= own["to_m"] + 0.01
    if own and fault in ("leak", "clog"):
        score["spans"] = (own["to_m"] - own["from_m"]) / span
    if own and size is not None:
        unit = "pct" if fault == "wear" else "m3h"
        score["in range"] = own[f"low_{unit}"] <= size <= own[f"high_{unit}"]
    return score


def all_trials(seed: int) -> list[dict[str, Any]]:
    """For a worker."""
    return list(trials(seed))


def invernada() -> None:
    """Fit the inlet and each pair of sound gauges, and predict the other four."""
    gauges = pandas.read_csv(SAMPLE / "gauges.csv").query("distance_m != 164.15")
    terrain, errors = pivot_gis.open_terrain(SAMPLE / "profiles.csv"), {}
    for pair in itertools.combinations(gauges.distance_m.unique()[1:].tolist(), 2):
        used = gauges.distance_m.isin([0, *pair])
        fitted = pivot_gis.calibrate_pivot(SAMPLE / "invernada.toml", terrain, gauges[used]).machine
        turn, others = pivot_gis.simulate(fitted, terrain), gauges[~used]
        predicted = turn.pressure_at(others.distance_m.to_numpy())[others.azimuth_deg, np.arange(len(others))]
        errors[pair] = float(np.sqrt(np.mean((predicted - others.pressure_m) ** 2)))
        print(f"gauges at {pair} m: C = {fitted.lateral.friction.c:.0f}, {errors[pair]:.2f} m RMS on the others")
    low, middle, high = np.quantile([*errors.values()], [0, 0.5, 1])
    print(f"Invernada, {len(errors)} pairs: {low:.2f} to {high:.2f} m, median {middle:.2f} m")


def main(count: int = 100, seed: int = 1000) -> None:
    """Print the shares in per cent, and the median bracket in spans."""
    with ProcessPoolExecutor(2) as pool:
        rows = pandas.DataFrame(itertools.chain.from_iterable(pool.map(all_trials, range(seed, seed + count))))
    groups = rows.groupby(["survey", "fault"], sort=False)
    table = 100 * groups[["found", "placed", "or a rival", "in range", "invented"]].mean().astype(float)
    print(table.round().assign(spans=groups["spans"].median().round(1)).to_string(na_rep=""))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
    invernada()
