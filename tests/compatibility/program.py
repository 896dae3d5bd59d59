"""A user's program, written against release 0.1.0. Never update it: `python program.py SAMPLE OUT` prints JSON."""

import dataclasses
import json
import sys
from pathlib import Path

import pivot_gis.formats.drip_file
from pivot_gis.formats import map_files
from pivot_gis.formats.columns import DISTANCE, Column, TableOptions
from pivot_gis.formats.design_file import read_specification
from pivot_gis.formats.inventory import read_inventory
from pivot_gis.formats.prescription_files import read_request
from pivot_gis.formats.pump_file import read_pump_log
from pivot_gis.formats.rasters.interface import NODATA
from pivot_gis.formats.readings import read_readings
from pivot_gis.formats.table import read_table
from pivot_gis.jobs.batch.machines import locate, machine_for, read_template
from pivot_gis.jobs.cans_comparison import Comparison, compare
from pivot_gis.jobs.crew.files import crew_sheet
from pivot_gis.jobs.crew.findings import examine
from pivot_gis.jobs.drive import Prices, appraise_drive
from pivot_gis.jobs.outcome import Outcome
from pivot_gis.jobs.what_if import adjusted
from pivot_gis.reports.energy_figure import draw_energy
from pivot_gis.reports.wording import Wording

import pivot_gis
from pivot_gis.jobs.batch.executors import local_executor
from pivot_gis.jobs.batch.region import map_region
from pivot_gis.jobs.calibrate import calibrate_pivot
from pivot_gis.jobs.cans import evaluate_cans
from pivot_gis.jobs.design import design_pivot, nozzle_changes
from pivot_gis.jobs.drip import solve_drip_system
from pivot_gis.jobs.emitter import evaluate_emitter
from pivot_gis.jobs.energy import energy_audit
from pivot_gis.jobs.map import map_pivot
from pivot_gis.jobs.towers import sample_towers

sample, out = map(Path, sys.argv[1:])
wording = Wording("pt", "us")
machine, pumped = (pivot_gis.read_machine(sample / name) for name in ("invernada.toml", "invernada_pump.toml"))
ground = pivot_gis.open_terrain(sample / "survey.csv")
specification, existing = read_specification(sample / "design.toml")
inventory, comparison = read_inventory(sample / "region" / "pivots.geojson"), Comparison.of(machine, ground, 10)
with local_executor(1) as executor:
    dem = pivot_gis.open_terrain(sample / "region" / "dem.tif", "m")
    region = map_region(inventory, dem, out / "region", executor, step=10, table_only=True)
tried, sectors = adjusted(machine, None, "30 psi", 50), read_request("even", 30)
prices, log = Prices(0.45, 9000), read_pump_log(sample / "pump_log.csv")
readings = read_readings(sample / "gauges.csv", machine.lateral, TableOptions())
outcomes = {
    "map": map_pivot(tried, ground, out / "map", step=5, cell=10, outlets=True, prescription=sectors, wording=wording),
    "design": design_pivot(specification, out / "design", existing=existing, terrain=ground, step=5),
    "region": region,
    "crew": crew_sheet(machine, ground, out / "crew", step=5, dem_error=0.5, paper="letter"),
    "calibrate": calibrate_pivot(machine, ground, readings, out / "calibrate"),
    "energy": energy_audit(pumped, ground, out / "energy", step=5, prices=prices, log=log),
    "cans": evaluate_cans(path=sample / "cans.csv", comparison=comparison),
    "emitter": evaluate_emitter(sample / "emitter.csv", out / "emitter", diameter="0.9 mm"),
    "drip": solve_drip_system(pivot_gis.formats.drip_file.read_drip(sample / "drip.toml"), out / "drip"),
    "towers": sample_towers(machine, ground, out / "towers", step=30),
}
seen = {name: dataclasses.asdict(one) for name, one in outcomes.items() if isinstance(one, Outcome)}
for name, outcome in outcomes.items():
    seen[name]["record"].pop("inputs", None)
    seen[name].update(
        notes=outcome.assumptions + outcome.warnings, files=sorted(p.name for p in (out / name).glob("*"))
    )

from pivot_gis.formats.cans_file import read_cans  # noqa: E402

from pivot_gis.hydraulics.energy import Indicators, power_at  # noqa: E402

turn, findings = pivot_gis.simulate(pumped, ground, 5), examine(machine, ground, 5)
power, check, entry = power_at(pumped.supply, turn.total_flow), findings.checks[1], inventory.entries[0]
now = Indicators.of(power.flow, power.head, power.electric, turn.duration)
row = machine_for(entry, locate(entry, inventory.crs), read_template(sample / "design.toml"))
compared = compare(comparison, read_cans(sample / "cans.csv")[0][0], wording)
map_files.write_positions(out / "positions.csv", turn, "us")
seen["parts"] = {
    "summary": pivot_gis.write_maps(turn, out / "maps", 10)["cu_pct"],
    "check": [check.sentence(wording), check.range(wording), findings.certainty, findings.zones[0].status],
    "drive": appraise_drive(turn, pumped.supply, now, power, 0 * power.flow + 0.9, prices),
    "compared": [compared.figures, compared.sentences, list(compared.suspects)],
    "row": [row.name, len(row.sprinklers.flow), row.assumptions],
    "changes": [field.name for field in nozzle_changes(machine.sprinklers, machine.sprinklers)],
    "table": len(read_table(sample / "chart.csv", (DISTANCE, Column("nozzle")), [("distance",)])),
    "positions": (out / "positions.csv").read_text().splitlines()[0],
    "picture": draw_energy(turn, power.head, power.head, wording)[1:4].decode(),
    "plain": [Outcome(("a",), {"assumptions": ["b"]}).assumptions, NODATA],
}
try:
    raise pivot_gis.InputError("a {cause}", "A remedy", "file", "line 3")
except pivot_gis.InputError as error:
    seen["error"] = [error.cause, error.remedy, error.file, error.place, str(error)]
json.dump(seen, sys.stdout, indent=1)
