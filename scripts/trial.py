"""Put the controller through its trial in MuJoCo. It needs `bipedgait[test]`.

python scripts/trial.py [SECTION…] [ROBOT…]

The sections are ready, speeds, pushes, conditions and robots. Each ROBOT gets the last one's tours.
"""

import copy
import os
import sys
import tempfile
import time
import warnings
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import numpy as np
from measuring import process
from public_robots import public_robot

import bipedgait
from bipedgait.control.steering import COMMANDS
from bipedgait.simulation.mujoco.driving import follow_schedule
from bipedgait.simulation.mujoco.ground import SceneGround
from bipedgait.simulation.mujoco.loop import PERIOD, Loop
from bipedgait.simulation.mujoco.worlds import WorldConditions
from bipedgait.simulation.schedule import read_schedule

ROOT = Path(__file__).resolve().parents[1]
G1 = public_robot("g1")
OTHERS = [
    "humanoid",
    public_robot("talos"),
    ROOT / "robots" / "atlas.urdf",
    public_robot("bolt"),
]
STEADY = [
    (0, 0, 0), (0.8, 0, 0), (1.2, 0, 0), (2.0, 0, 0), (-0.4, 0, 0), (0, 0.25, 0), (0, 0, 0.6),
    (0.5, 0.1, 0.4),
]  # fmt: skip
PUSHES = {0.5: 16, 0.8: 15, 1.1: None, 1.4: None}  # m/s: how many of 16 it must survive
PUSHED_AT = (0.2, 0.7)  # of a step on the left foot
RECOVERY = 3.0  # s that it must stay up after a push
CONDITIONS = {
    "20% more mass": WorldConditions(mass=1.2),
    "5° up": WorldConditions(SceneGround(-5.0, level_until=0.5)),
    "5° down": WorldConditions(SceneGround(5.0, level_until=0.5)),
    "friction 0.4": WorldConditions(friction=0.4),
    "commands 10 ms late": WorldConditions(delay=0.01),
}
# Each for 6 s, as shares of the robot's own limits. It reaches every one of them.
TOUR = [
    (0.3, 0, 0), (0.55, 0, 0.4), (1, 0, 0), (0.3, 0, -1), (0, 1, 0), (-1, 0, 0), (0, 0, 1),
    (0.2, -0.6, 0.5), (0, -1, 0), (0, 0, 0),
]  # fmt: skip
RANDOM_TOURS = range(1000, 1003)  # their seeds


class Timed(bipedgait.Controller):
    def __init__(self, source):
        super().__init__(source)
        self.times = []

    def __call__(self, *arguments):
        started = time.thread_time()
        out = super().__call__(*arguments)
        self.times.append(time.thread_time() - started)
        return out


controller_of = cache(Timed)


def row(test, measured, target, met):
    verdict = "" if met is None else "yes" if met else "**no**"
    print(f"| {test} | {measured} | {target} | {verdict} |", flush=True)


def run(robot, rows, seconds, conditions=None):
    loop = Loop(controller_of(robot), None, conditions)
    return follow_schedule(loop, read_schedule(rows, seconds), lambda *_: None)


def order(time, command, **more):
    return {"time": time, **dict(zip(COMMANDS, command, strict=True)), **more}


def spelt(values):
    return ", ".join(f"{round(value, 3) + 0:.3f}" for value in values)


def ready():
    program = f"import bipedgait; bipedgait.Controller({str(G1)!r})"
    with tempfile.TemporaryDirectory() as folder:
        program = f"import os; os.environ['BIPEDGAIT_CACHE'] = {folder!r}; {program}"
        for name, most in (("cold", 60), ("cached", 3)):
            seconds = process(sys.executable, "-c", program).cpu_seconds
            row(f"ready, {name}", f"{seconds:.1f} s of CPU", f"≤ {most} s", seconds <= most)


def speeds():
    for command in STEADY:
        result = run(G1, [order(0, command)], 16)
        made, cost = result.stretches[0].made, result.stretches[0].cost_of_transport
        met = np.abs(np.subtract(made, command)) <= np.maximum(0.05 * np.abs(command), 0.03)
        course = f"drift {result.heading_drift_deg:.1f}°, slip {result.foot_slip:.2f} m"
        measured = "fell" if result.fell else f"{spelt(made)}; {course}"
        name = "asked {:g}, {:g}, {:g}".format(*command)
        row(name, measured, "within 5%, or 0.03", met.all() and not result.fell)
        if command == (0.8, 0, 0):
            row("cost of transport at 0.8 m/s", f"{cost:.3f}", "≤ 0.35", cost <= 0.35)
    for name, share, most in (("median", 50, 1), ("99th percentile", 99, 2)):
        call = 1e3 * np.percentile(controller_of(G1).times, share)
        row(f"a call, {name}", f"{call:.2f} ms", f"≤ {most} ms", call <= most)


def pushes():
    walk, command = run(G1, [order(0, (0.5, 0, 0))], 4).trajectory, np.array([0.5, 0.0, 0.0])
    step = (walk.step[-1] - 1) // 2 * 2
    start, end = (walk.time[walk.step == each][0] for each in (step, step + 1))
    controller = controller_of(G1)
    loop, shared = Loop(controller, None), (controller.robot, controller._body, controller.times)

    def fork(loop):
        return copy.deepcopy(loop, {id(each): each for each in shared})

    def survives(loop, push):
        loop.push(push)
        until = loop.time + RECOVERY
        while loop.time < until and not loop.reason:
            loop.run(10, command)
        return not loop.reason

    moments = []
    for share in PUSHED_AT:
        loop.run(round((start + share * (end - start) - loop.time) / PERIOD), command)
        moments.append(fork(loop))
    for size, least in PUSHES.items():
        survived = sum(
            survives(fork(moment), size * np.array([np.cos(angle), np.sin(angle)]))
            for moment in moments
            for angle in np.arange(8) * np.pi / 4
        )
        target, met = ("", None) if least is None else (f"≥ {least}", survived >= least)
        row(f"pushes of {size} m/s", f"{survived} of 16", target, met)


def conditions():
    for name, each in CONDITIONS.items():
        result = run(G1, [order(0, (0.5, 0, 0))], 12, each)
        speed = result.stretches[0].made[0]
        met = not result.fell and abs(speed - 0.5) <= 0.1
        row(f"0.5 m/s, {name}", "fell" if result.fell else f"{speed:.3f} m/s", "0.4 to 0.6", met)


def toured(robot, shares):
    low, high = np.array([controller_of(robot).limits[name] for name in COMMANDS]).T
    commands = np.array(shares) * np.where(np.array(shares) > 0, high, -low)
    return run(robot, [order(6 * index, each) for index, each in enumerate(commands)], 60)


def random_tour(seed):
    """Half of the commands are at a limit."""
    return np.random.default_rng(seed).uniform(-2, 2, np.shape(TOUR)).clip(-1, 1)


def tours(robot):
    name = Path(robot).name
    try:
        asked = controller_of(robot).limits["speed"][1]
    except bipedgait.BipedgaitError as error:
        return row(name, str(error).splitlines()[0], "walks a minute", False)
    result = toured(robot, TOUR)
    top = f"up to {max(each.made[0] for each in result.stretches):.2f} of {asked:.2f} m/s"
    course = f"drift {result.heading_drift_deg:.0f}°, slip {result.foot_slip:.2f} m"
    end = "stands" if result.trajectory.touching[-100:].all() else "steps on the spot"
    measured = f"fell after {result.duration:.1f} s" if result.fell else f"{top}; {course}; {end}"
    row(name, measured, "walks a minute", not result.fell)
    stayed_up = sum(not toured(robot, random_tour(seed)).fell for seed in RANDOM_TOURS)
    return row(f"{name}, random tours", f"{stayed_up} of {len(RANDOM_TOURS)}", "", None)


def robots():
    for robot in (G1, *OTHERS):
        tours(robot)


def main():
    warnings.simplefilter("ignore", bipedgait.BipedgaitWarning)
    sections = {each.__name__: each for each in (ready, speeds, pushes, conditions, robots)}
    print("| test | measured | target | met |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or sections:
        if name in sections:
            sections[name]()
        else:
            tours(name)


if __name__ == "__main__":
    main()
