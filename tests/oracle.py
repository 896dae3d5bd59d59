"""A pivot as an EPANET network: the independent answer for the tests, and the benchmarks' baseline."""

import contextlib
import itertools
import math
import tempfile
import warnings
from pathlib import Path

import numpy as np
from epanet import toolkit as en

from pivot_gis.model.pipe import HazenWilliams

TWENTY_GPM = 20 * 3.785411784 / 60_000
VALVE_BORE = 0.02


@contextlib.contextmanager
def project(sections, options, accuracy):
    """An open EPANET project in L/s and metres, from its input file's sections."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # EPANET warns of negative pressures, which are meant here
        sections["OPTIONS"] = ["UNITS LPS", "BACKFLOW ALLOWED NO", "TRIALS 500", f"ACCURACY {accuracy}", *options]
        sections["REPORT"] = ["MESSAGES NO", "STATUS NO"]
        path = Path(folder, "network.inp")
        path.write_text("".join(f"[{name}]\n" + "\n".join(lines) + "\n" for name, lines in sections.items()))
        handle = en.createproject()
        en.open(handle, str(path), str(path.with_suffix(".rpt")), "")
        en.openH(handle)
        try:
            yield handle
        finally:
            en.closeH(handle)
            en.close(handle)
            en.deleteproject(handle)


class EpanetPivot:
    """Each regulator is a PRV with a minor loss, and each nozzle an emitter. Open it with `with`."""

    def __init__(self, machine, accuracy=1e-5):
        self.machine, self.accuracy = machine, accuracy
        lateral, sprinklers = machine.lateral, machine.sprinklers
        self.distance = np.array(sorted({*sprinklers.distance, *lateral.towers, lateral.length}))
        self.outlet_nodes = np.searchsorted(self.distance, sprinklers.distance)

    def feed(self, sections):
        """Supply the node n-1, the pivot point."""
        sections["RESERVOIRS"].append("n-1 50")

    def finish(self, sections, options):
        """A last change to the input file."""

    def __enter__(self):
        lateral, sprinklers, gun = self.machine.lateral, self.machine.sprinklers, self.machine.end_gun
        sections = {name: [] for name in ("JUNCTIONS", "RESERVOIRS", "PIPES", "VALVES", "EMITTERS")}
        hazen = isinstance(lateral.friction, HazenWilliams)
        wall = lateral.friction.c if hazen else max(lateral.friction.roughness * 1000, 1e-6)
        self.feed(sections)
        for node, (inner, outer) in enumerate(zip([0, *self.distance], self.distance, strict=False)):
            diameter = lateral.diameters[sum(tower < outer - 1e-9 for tower in lateral.towers)]
            length = (outer - inner) * (1 + lateral.fitting_loss)
            sections["JUNCTIONS"].append(f"n{node} 0")
            sections["PIPES"].append(f"p{node} n{node - 1} n{node} {length} {diameter * 1000} {wall}")
        followers = []
        for node, flow in zip(self.outlet_nodes, sprinklers.flow, strict=True):
            if flow and sprinklers.regulator:
                # EPANET's minor loss is 0.02517 K q² / d⁴ in feet, which implies this gravity.
                gravity = 0.3048 * 8 / (math.pi**2 * 0.02517)
                minor = sprinklers.regulator.loss * 2 * gravity * (math.pi / 4 * VALVE_BORE**2 / TWENTY_GPM) ** 2
                sections["JUNCTIONS"].append(f"s{node} 0")
                sections["VALVES"].append(
                    f"v{node} n{node} s{node} {VALVE_BORE * 1000} PRV {sprinklers.rated_head} {minor}"
                )
                followers.append((f"s{node}", node, 0))
            if flow:
                coefficient = 1000 * flow / sprinklers.rated_head**sprinklers.exponent
                sections["EMITTERS"].append(f"{'s' if sprinklers.regulator else 'n'}{node} {coefficient}")
        if gun:  # a booster of constant head acts as a nozzle that much lower
            last = len(self.distance) - 1
            sections["JUNCTIONS"].append("gun 0")
            sections["PIPES"].append(f"pgun n{last} gun 0.001 200 {wall}")
            sections["EMITTERS"].append(f"gun {1000 * gun.flow / gun.rated_head**0.5}")
            followers.append(("gun", last, -gun.boost))
        options = [f"HEADLOSS {'H-W' if hazen else 'D-W'}", f"EMITTER EXPONENT {sprinklers.exponent}"]
        self.finish(sections, options)
        self._context = project(sections, options, self.accuracy)
        self.handle = self._context.__enter__()
        self.nodes = [en.getnodeindex(self.handle, f"n{node}") for node in range(len(self.distance))]
        self.levels = [(index, node, 0) for node, index in enumerate(self.nodes)]
        self.levels += [(en.getnodeindex(self.handle, name), node, drop) for name, node, drop in followers]
        self.inlet, self.first_pipe = en.getnodeindex(self.handle, "n-1"), en.getlinkindex(self.handle, "p0")
        return self

    def __exit__(self, *error):
        self._context.__exit__(*error)

    def place(self, ground, inlet=None, gun_on=True):
        """Stand the machine on the ground at the pivot point and the towers. Heights count from the inlet."""
        supports = [0, *self.machine.lateral.towers]
        overhang = (
            np.maximum(self.distance - supports[-1], 0) * (ground[-1] - ground[-2]) / (supports[-1] - supports[-2])
        )
        rise = (np.interp(self.distance, supports, ground) + overhang - ground[0]).tolist()
        for index, node, drop in self.levels:
            en.setnodevalue(self.handle, index, en.ELEVATION, rise[node] + drop)
        if inlet is not None:
            en.setnodevalue(self.handle, self.inlet, en.ELEVATION, float(inlet))
        if gun := self.machine.end_gun:
            coefficient = 1000 * gun.flow / gun.rated_head**0.5 if gun_on else 0
            en.setnodevalue(self.handle, en.getnodeindex(self.handle, "gun"), en.EMITTER, coefficient)

    def solve(self, fresh=True):
        """Balance the network, from scratch or from the last position's flows."""
        en.initH(self.handle, 10 if fresh else 0)
        en.runH(self.handle)

    def pressures(self):
        return np.array([en.getnodevalue(self.handle, self.nodes[node], en.PRESSURE) for node in self.outlet_nodes])

    def flow(self):
        return en.getlinkvalue(self.handle, self.first_pipe, en.FLOW) / 1000

    def outlet_flows(self):
        if not hasattr(self, "emitters"):
            sprinklers = self.machine.sprinklers
            names = [
                f"{'s' if sprinklers.regulator and q else 'n'}{n}"
                for n, q in zip(self.outlet_nodes, sprinklers.flow, strict=True)
            ]
            self.emitters = [en.getnodeindex(self.handle, name) for name in names]
        return np.array([en.getnodevalue(self.handle, index, en.DEMAND) for index in self.emitters]) / 1000


class EpanetPumped(EpanetPivot):
    """The same pivot, fed from a reservoir through EPANET's own pump and the mainline's pipes."""

    def __init__(self, machine, points):
        super().__init__(machine)
        self.points = points

    def feed(self, sections):
        pump = self.machine.supply
        nodes = [*(f"m{index}" for index in range(len(pump.mainline.pipes))), "n-1"]
        stages = ["water", *(f"stage{index}" for index in range(1, pump.stages)), nodes[0]]
        sections["RESERVOIRS"].append(f"water {-pump.lift}")
        sections["JUNCTIONS"] += [f"{node} 0" for node in stages[1:-1] + nodes]
        sections["CURVES"] = [f"curve {flow / 3.6} {head}" for flow, head in self.points]
        sections["PUMPS"] = [
            f"pump{a} {a} {b} HEAD curve SPEED {pump.speed * pump.trim}" for a, b in itertools.pairwise(stages)
        ]
        for (start, end), pipe in zip(itertools.pairwise(nodes), pump.mainline.pipes, strict=True):
            sections["PIPES"].append(
                f"main{start} {start} {end} {pipe.length} {pipe.diameter * 1000} {pipe.friction.c} {pipe.fittings}"
            )

    def finish(self, sections, options):
        """EPANET's valve switching cycles without end behind a pump, so the same law is put another way.

        Each regulator is its open-valve loss alone, and each nozzle a pressure-driven demand that is
        met in full at the rating.
        """
        sprinklers = self.machine.sprinklers
        demands = {
            f"s{node} 0": f"s{node} 0 {flow * 1000}"
            for node, flow in zip(self.outlet_nodes, sprinklers.flow, strict=True)
        }
        sections["JUNCTIONS"] = [demands.get(line, line) for line in sections["JUNCTIONS"]]
        sections["EMITTERS"] = [line for line in sections["EMITTERS"] if line.startswith("gun")]
        sections["VALVES"] = [line.replace(f"PRV {sprinklers.rated_head}", "TCV") for line in sections["VALVES"]]
        options += [
            "DEMAND MODEL PDA",
            "MINIMUM PRESSURE 0",
            f"REQUIRED PRESSURE {sprinklers.rated_head}",
            "PRESSURE EXPONENT 0.5",
        ]
