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
    """Each regulator is a PRV with a minor loss, each nozzle an emitter, and a booster's curve a pump. Open it with `with`."""

    def __init__(self, machine, accuracy=1e-5):
        self.machine, self.accuracy = machine, accuracy
        lateral, sprinklers = machine.lateral, machine.sprinklers
        self.ends = list(itertools.accumulate(pipe.length for pipe in lateral.pipes))[:-1]
        self.distance = np.array(sorted({*sprinklers.distance, *lateral.towers, *self.ends, lateral.length}))
        self.outlet_nodes = np.searchsorted(self.distance, sprinklers.distance)
        heights = lateral.outlet_height if sprinklers.own_heights is None else sprinklers.own_heights
        self.rises = np.broadcast_to(heights - lateral.outlet_height, sprinklers.flow.shape)

    def feed(self, sections):
        """Supply the node n-1, the pivot point."""
        sections["RESERVOIRS"].append("n-1 50")

    def finish(self, sections, options):
        """A last change to the input file."""

    def lay_pipe(self, sections):
        lateral = self.machine.lateral
        for node, (inner, outer) in enumerate(zip([0, *self.distance], self.distance, strict=False)):
            if lateral.pipes:
                pipe = lateral.pipes[sum(end < outer - 1e-9 for end in self.ends)]
                diameter, friction = pipe.diameter, pipe.friction
            else:
                diameter = lateral.diameters[sum(tower < outer - 1e-9 for tower in lateral.towers)]
                friction = lateral.friction
            self.wall = friction.c if isinstance(friction, HazenWilliams) else max(friction.roughness * 1000, 1e-6)
            length = (outer - inner) * (1 + lateral.fitting_loss)
            sections["JUNCTIONS"].append(f"n{node} 0")
            sections["PIPES"].append(f"p{node} n{node - 1} n{node} {length} {diameter * 1000} {self.wall}")

    def hang_nozzles(self, sections):
        """The nodes that follow the pipe's, each with its height above it."""
        sprinklers, followers, self.emitter_names = self.machine.sprinklers, [], []
        nozzles = zip(
            self.outlet_nodes, sprinklers.flow, sprinklers.rated_heads, sprinklers.regulated, self.rises, strict=True
        )
        for index, (node, flow, rated, is_regulated, rise) in enumerate(nozzles):
            is_apart = flow and (is_regulated or rise or (self.outlet_nodes == node).sum() > 1)
            name = f"s{index}" if is_apart else f"n{node}"
            if is_apart:
                sections["JUNCTIONS"].append(f"{name} 0")
                followers.append((name, node, rise))
            if is_apart and is_regulated:
                # EPANET's minor loss is 0.02517 K q² / d⁴ in feet, which implies this gravity.
                gravity = 0.3048 * 8 / (math.pi**2 * 0.02517)
                minor = sprinklers.regulator.loss * 2 * gravity * (math.pi / 4 * VALVE_BORE**2 / TWENTY_GPM) ** 2
                sections["VALVES"].append(f"v{index} n{node} {name} {VALVE_BORE * 1000} PRV {rated} {minor}")
            elif is_apart:
                sections["PIPES"].append(f"drop{index} n{node} {name} 0.01 50 {self.wall}")
            if flow:
                sections["EMITTERS"].append(f"{name} {1000 * flow / rated**sprinklers.exponent}")
            self.emitter_names.append(name)
        return followers

    def mount_gun(self, sections):
        """Its nodes, as for the nozzles."""
        lateral, gun, last = self.machine.lateral, self.machine.end_gun, len(self.distance) - 1
        sections["JUNCTIONS"].append("gun 0")
        rise = (lateral.pipe_height or lateral.outlet_height) - lateral.outlet_height
        if gun.booster:
            points = zip(gun.booster.flow, gun.booster.head, strict=True)
            sections.setdefault("CURVES", []).extend(f"boost {1000 * flow} {head}" for flow, head in points)
            sections.setdefault("PUMPS", []).append("booster suction gun HEAD boost")
            sections["JUNCTIONS"] += ["top 0", "suction 0"]
            sections["PIPES"].append(f"pgun n{last} top 0.001 200 {self.wall}")
            sections["VALVES"].append("vgun top suction 200 PSV 0 0")
            sections["STATUS"] = ["vgun OPEN"]
        else:
            sections["PIPES"].append(f"pgun n{last} gun 0.001 200 {self.wall}")
        sections["EMITTERS"].append(f"gun {1000 * gun.flow / gun.rated_head**0.5}")
        # A booster of constant head acts as a nozzle that much lower.
        return [("gun", last, rise - gun.boost), *((name, last, rise) for name in ("top", "suction") if gun.booster)]

    def __enter__(self):
        sections = {name: [] for name in ("JUNCTIONS", "RESERVOIRS", "PIPES", "VALVES", "EMITTERS")}
        self.feed(sections)
        self.lay_pipe(sections)
        followers = self.hang_nozzles(sections)
        if self.machine.end_gun:
            followers += self.mount_gun(sections)
        hazen = isinstance(self.machine.lateral.friction, HazenWilliams)
        options = [f"HEADLOSS {'H-W' if hazen else 'D-W'}", f"EMITTER EXPONENT {self.machine.sprinklers.exponent}"]
        self.finish(sections, options)
        self._context = project(sections, options, self.accuracy)
        self.handle = self._context.__enter__()
        self.nodes = [en.getnodeindex(self.handle, f"n{node}") for node in range(len(self.distance))]
        self.levels = [(index, node, 0) for node, index in enumerate(self.nodes)]
        self.levels += [(en.getnodeindex(self.handle, name), node, float(rise)) for name, node, rise in followers]
        self.inlet, self.first_pipe = en.getnodeindex(self.handle, "n-1"), en.getlinkindex(self.handle, "p0")
        self.emitters = [en.getnodeindex(self.handle, name) for name in self.emitter_names]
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

    def keep_pipe_full(self):
        """Where the booster draws the pipe below zero, solve again with a sustaining valve at zero ahead of it.

        Set so at every bearing, the valve can switch without end.
        """
        if en.getnodevalue(self.handle, en.getnodeindex(self.handle, "top"), en.PRESSURE) < 0:
            en.setlinkvalue(self.handle, en.getlinkindex(self.handle, "vgun"), en.SETTING, 0)
            en.runH(self.handle)

    def pressures(self):
        """Ahead of each nozzle's regulator, at its own height."""
        return (
            np.array([en.getnodevalue(self.handle, self.nodes[node], en.PRESSURE) for node in self.outlet_nodes])
            - self.rises
        )

    def flow(self):
        return en.getlinkvalue(self.handle, self.first_pipe, en.FLOW) / 1000

    def outlet_flows(self):
        return np.array([en.getnodevalue(self.handle, index, en.DEMAND) for index in self.emitters]) / 1000

    def gun_flow(self):
        return en.getnodevalue(self.handle, en.getnodeindex(self.handle, "gun"), en.DEMAND) / 1000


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
        demands = {f"s{index} 0": f"s{index} 0 {flow * 1000}" for index, flow in enumerate(sprinklers.flow)}
        sections["JUNCTIONS"] = [demands.get(line, line) for line in sections["JUNCTIONS"]]
        sections["EMITTERS"] = [line for line in sections["EMITTERS"] if line.startswith("gun")]
        sections["VALVES"] = [line.replace(f"PRV {sprinklers.rated_head}", "TCV") for line in sections["VALVES"]]
        options += [
            "DEMAND MODEL PDA",
            "MINIMUM PRESSURE 0",
            f"REQUIRED PRESSURE {sprinklers.rated_head}",
            "PRESSURE EXPONENT 0.5",
        ]
