"""How soon the workbench follows a slider, and how long QGIS's own thread is ever held: python -m benchmarks.workbench

It starts QGIS's desktop on a virtual screen of 1366 × 768, and works the sample there.
"""

import itertools
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from tests.desktop import run_in_desktop
from tests.qgis_installs import installs

TARGET = 0.2  # s
STEPS = {"inlet_pressure": range(150, 300, 5), "regulator": [*range(5, 20)] * 2, "timer_percent": range(40, 100, 2)}


def measure(folder: str) -> None:
    """This runs inside QGIS."""
    from qgis.PyQt.QtCore import QTimer

    from tests.in_desktop.user import User

    user = User()
    dock = user.dock
    user.click(dock.start.example_button)
    user.wait()

    def timed(action: Callable[[], object]) -> tuple[float, float]:
        """Seconds until the result is painted, and the longest that the main thread was held meanwhile."""
        beats, timer = [time.perf_counter()], QTimer()
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        timer.start(1)
        action()
        user.wait()
        for widget in (user.canvas.viewport(), dock):
            widget.repaint()
        timer.stop()
        beats.append(time.perf_counter())
        return beats[-1] - beats[0], max(b - a for a, b in itertools.pairwise(beats))

    def report(label: str, runs: list[tuple[float, float]], target: float | None = TARGET) -> float:
        times, held = zip(*runs, strict=True)
        note = "" if target is None else "met" if max(times) <= target else "MISSED"
        print(
            f"{label:<18}{1e3 * statistics.median(times):>10.0f}{1e3 * max(times):>10.0f}{1e3 * max(held):>10.0f}   {note}"
        )
        return statistics.median(times)

    print(f"{'ms':<18}{'median':>10}{'worst':>10}{'held':>10}   within {TARGET} s")
    medians = []
    for name, steps in STEPS.items():
        dial = dock.controls.dials[name]
        medians.append(report(name, [timed(lambda d=dial, s=step: d.slider.setValue(s)) for step in steps]))
        timed(dial.button.click)
    report("bearing", [timed(lambda s=step: dock.controls.bearing.slider.setValue(s)) for step in range(0, 360, 12)])
    report("an edit", [timed(lambda c=c: user.type("lateral.hazen_williams_c", str(c))) for c in range(110, 140)], None)
    dock.session.pivot.folder = Path(folder, "results")
    writing = report("writing the maps", [timed(dock.jobs.buttons["maps"].click) for _ in range(5)], None)
    print(f"The slowest slider takes 1/{writing / max(medians):.0f} of the time of writing the maps.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        status, output = run_in_desktop(
            installs()[0], f"from benchmarks.workbench import measure; measure({home!r})", Path(home)
        )
    print(output, end="")
    raise SystemExit(status)
