import numpy as np
import pytest

import pivot_gis
from tests.builders import BARBOSA_CURVE, MAINLINE, Shape, hill, pumped
from tests.oracle import EpanetPumped


class EpanetWell(EpanetPumped):
    """The drawdown is a general-purpose valve between the water and the pump."""

    def feed(self, sections):
        super().feed(sections)
        sections["PUMPS"] = [line.replace(" water ", " well ") for line in sections["PUMPS"]]
        sections["JUNCTIONS"] += ["ground 0", "well 0"]
        sections["PIPES"].append("aquifer water ground 0.001 2000 150")
        sections["VALVES"].append("screen ground well 2000 GPV drawdown")
        sections["CURVES"] += ["drawdown 0 0", "drawdown 100 30"]


def test_the_level_is_solved_with_the_flow_as_in_epanet(tmp_path):
    machine = pumped(tmp_path, f'lift = "62 m"\nspecific_capacity = "12 m3/h/m"\n{MAINLINE}')
    turn = pivot_gis.simulate(machine, Shape(hill), 30)
    assert np.ptp(turn.total_flow) > 0.02 * turn.total_flow.max()
    with EpanetWell(machine, BARBOSA_CURVE) as epanet:
        for row in range(12):
            epanet.place(turn.ground[row])
            epanet.solve()
            assert epanet.pressures() == pytest.approx(turn.pressure[row], abs=0.01)
