"""Reproduce Rosa and Lynch's paper: every robot, its figures, and a table of values and times.

python scripts/reproduce_paper.py [FOLDER]
"""

import os
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import published

import bipedgait

WORKERS = min(os.cpu_count() or 1, 8)
TOLERANCE = 1e-5
DPI = 90


class Report:
    def __init__(self, folder):
        self.folder, self.values, self.times, self.misses = folder, [], [], 0

    def value(self, robot, what, reference, ours, distance):
        self.misses += not distance <= TOLERANCE
        self.values.append((robot, what, reference, ours, f"{distance:.0e}"))

    def timed(self, what, theirs, function, *arguments, **options):
        started = time.perf_counter()
        result = function(*arguments, workers=WORKERS, **options)
        self.times.append(
            (what.format(len(result)), theirs, f"{time.perf_counter() - started:.1f} s")
        )
        return result

    def picture(self, name, subject, **options):
        bipedgait.plot(subject, **options).savefig(self.folder / f"{name}.png", dpi=DPI)

    def text(self):
        tables = [
            (("robot", "value", "reference", "ours", "largest difference"), self.values),
            (("work", "the paper", "ours"), self.times),
        ]
        rows = ([header, ["---"] * len(header), *body] for header, body in tables)
        return "\n".join("".join(f"| {' | '.join(row)} |\n" for row in table) for table in rows)


def singular_step_times(report):
    level_atlas = bipedgait.load("atlas", config={"search": {"hold_slope": True}})
    hanging = {"equilibrium": "hanging", "window": (1.5, 2.0)}
    cases = [(name, "", name, {}, roots) for name, roots in published.SINGULAR_STEP_TIMES.items()]
    cases += [
        ("compass", ", hanging", "compass", hanging, published.HANGING_ROOTS),
        ("atlas", "", "atlas", {}, [published.ATLAS_ROOT]),
        ("atlas", ", slope held", level_atlas, {}, [published.ATLAS_LEVEL_ROOT]),
    ]
    for name, case, robot, options, roots in cases:
        ours = bipedgait.inspect(robot, **options)["singular_step_times"]
        distance = max(abs(a - b) for a, b in zip(ours, roots, strict=True))
        spelt = (
            ", ".join(f"{each:.6f}" for each in times[:3])
            + (f", … ({len(times)})" if times[3:] else "")
            for times in (roots, ours)
        )
        report.value(name, f"singular step times{case}", *spelt, distance)


def published_gaits(report):
    """Returns one gait of each robot, to draw."""
    shown = {}
    for each in published.GAITS:
        gait = each.nearest(bipedgait.find(each.robot, workers=WORKERS, **each.request))
        figures = (each.figures, (gait.step_time, gait.slope_deg, gait.step_length))
        spelt = (
            f"{t:.6f} s, {round(slope, 4) + 0.0:.4f}°, {step:.6f} m" for t, slope, step in figures
        )
        report.value(each.robot, each.name, *spelt, each.distance(gait))
        shown.setdefault(each.robot, gait)
        if each.name == "brachiating 1":
            shown["gibbot-brachiating"] = gait
    return shown


def main():
    started = time.perf_counter()
    report = Report(Path(sys.argv[1] if sys.argv[1:] else "reproduced"))
    report.folder.mkdir(parents=True, exist_ok=True)
    singular_step_times(report)
    shown = published_gaits(report)

    family = report.timed(
        "compass family, {} gaits", "7.2 min for 828", bipedgait.trace, "compass", count=320
    )
    report.picture("compass-family", family)
    surface = report.timed(
        "actuated surface, {} gaits", "1.8 h for 18,400", bipedgait.trace, "compass-actuated"
    )
    report.picture("actuated-surface", surface)
    report.timed("Atlas's branch, {} gaits", "1.5 h for 250", bipedgait.trace, "atlas")
    for name, what, theirs in (
        ("atlas", "the real Atlas", "1.8 h"),
        ("marlo", "MARLO's target", "42 min"),
        ("rabbit-optimal", "RABBIT at 0.75 m/s", "213 s, not minimised; FROST 82 s"),
        ("five-link-3d", "the five-link walker at full width", "not given"),
    ):
        shown[name] = report.timed(what, theirs, bipedgait.find, name)[0]
    for name, gait in shown.items():
        report.picture(name, gait, kind="poses")

    report.times.append(("all of this page", "", f"{time.perf_counter() - started:.0f} s"))
    (report.folder / "table.md").write_text(report.text())
    print(report.text())
    return f"{report.misses} values differ by more than {TOLERANCE}." if report.misses else 0


if __name__ == "__main__":
    sys.exit(main())
