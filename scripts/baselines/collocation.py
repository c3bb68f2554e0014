"""`rabbit-optimal` by direct collocation with CasADi and IPOPT, in the manner of FROST and TROPIC.

The problem is the same: degree-5 Béziers on the four joints, level ground, 0.75 m/s, friction 0.6,
the swing foot 0.1 m up at mid-step, the URDF's joint limits, and least squared torque.
Run as a program, it prints the result as JSON.

Coordinates: the torso's pitch, then the stance hip and knee, then the swing hip and knee.
"""

import json
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

import casadi as ca
import numpy as np

URDF = Path(__file__).parents[2] / "robots" / "rabbit.urdf"
GRAVITY, ROTOR, SPEED, FRICTION, CLEARANCE = 9.81, 0.83, 0.75, 0.6, 0.1
DEGREE, INTERVALS = 5, 10  # Hermite–Simpson, so there are 21 nodes
EXCHANGE = [0, 3, 4, 1, 2]


def _read_robot():
    root = ElementTree.parse(URDF).getroot()

    def body(name):
        inertial = root.find(f"link[@name='{name}']/inertial")
        height = float(inertial.find("origin").get("xyz").split()[2])
        return (
            float(inertial.find("mass").get("value")),
            height,
            float(inertial.find("inertia").get("iyy")),
        )

    limits = [root.find(f"joint[@name='left_{name}']/limit") for name in ("hip", "knee")] * 2
    length = -float(root.find("joint[@name='left_knee']/origin").get("xyz").split()[2])
    bounds = {
        key: np.array([float(each.get(key)) for each in limits])
        for key in ("lower", "upper", "effort", "velocity")
    }
    return [body(name) for name in ("torso", *["left_thigh", "left_shank"] * 2)], length, bounds


BODIES, LENGTH, LIMITS = _read_robot()


def _model():
    """Functions of the robot whose stance foot is free to move, as the impact needs."""
    x, rate, change = (
        ca.SX.sym(name, 7) for name in ("x", "rate", "change")
    )  # the foot's x, z, then q
    pitches = [x[2], x[2] + x[3], x[2] + x[3] + x[4], x[2] + x[5], x[2] + x[5] + x[6]]
    ups = [ca.vertcat(ca.sin(pitch), ca.cos(pitch)) for pitch in pitches]
    hip = x[:2] + LENGTH * (ups[1] + ups[2])
    origins = [hip, hip, hip - LENGTH * ups[1], hip, hip - LENGTH * ups[3]]
    kinetic, potential = ROTOR * ca.sumsqr(rate[3:]) / 2, 0
    for (mass, height, inertia), origin, up, pitch in zip(
        BODIES, origins, ups, pitches, strict=True
    ):
        centre = origin + height * up
        kinetic += (
            mass * ca.sumsqr(ca.jtimes(centre, x, rate)) + inertia * ca.jtimes(pitch, x, rate) ** 2
        ) / 2
        potential += mass * GRAVITY * centre[1]
    momentum = ca.gradient(kinetic, rate)
    forces = (
        ca.jtimes(momentum, rate, change)
        + ca.jtimes(momentum, x, rate)
        - ca.gradient(kinetic - potential, x)
    )
    foot = origins[4] - LENGTH * ups[4]
    q, v, a = x[2:], rate[2:], change[2:]

    def planted(name, inputs, outputs):
        outputs = ca.substitute(outputs, [x[:2], rate[:2], change[:2]], [ca.SX.zeros(2)] * 3)
        return ca.Function(name, inputs, outputs, {"cse": True})

    return (
        planted("forces", [q, v, a], [forces]),  # the ground's, the moment at the foot, the torques
        planted("foot", [q, v], [foot, ca.jtimes(foot, x, rate)]),
        planted("mass", [q], [ca.jacobian(momentum, rate)]),
    )


FORCES, FOOT, MASS = _model()


def bezier(coefficients, phase, order):
    """A derivative in phase."""
    for lowered in range(order):
        coefficients = (DEGREE - lowered) * (coefficients[:, 1:] - coefficients[:, :-1])
    degree = DEGREE - order
    return coefficients @ np.array(
        [math.comb(degree, k) * phase**k * (1 - phase) ** (degree - k) for k in range(degree + 1)]
    )


def _impulse(q, v, v_after):
    """What changes the rates at impact. Its last five entries must be zero."""
    before = ca.vertcat(FOOT(q, v)[1], v[EXCHANGE])
    return MASS(q[EXCHANGE]) @ (ca.vertcat(0, 0, v_after) - before)


def solve():
    program, nodes = ca.Opti(), 2 * INTERVALS + 1
    q, v, a = (program.variable(5, nodes) for _ in range(3))
    coefficients, step_time = program.variable(4, DEGREE + 1), program.variable()
    forces, (foot, foot_velocity) = FORCES(q, v, a), FOOT(q, v)
    torques, interval = forces[3:, :], step_time / INTERVALS
    for node, phase in enumerate(np.linspace(0, 1, nodes)):
        program.subject_to(a[1:, node] * step_time**2 == bezier(coefficients, phase, 2))
        program.subject_to(program.bounded(LIMITS["lower"], q[1:, node], LIMITS["upper"]))
        program.subject_to(program.bounded(-LIMITS["velocity"], v[1:, node], LIMITS["velocity"]))
        program.subject_to(program.bounded(-LIMITS["effort"], torques[:, node], LIMITS["effort"]))
    for state, rate in ((q, v), (v, a)):
        (first, middle, last), (d_first, d_middle, d_last) = (
            (each[:, 0:-1:2], each[:, 1::2], each[:, 2::2]) for each in (state, rate)
        )
        program.subject_to(middle == (first + last) / 2 + interval / 8 * (d_first - d_last))
        program.subject_to(last == first + interval / 6 * (d_first + 4 * d_middle + d_last))
    impulse = _impulse(q[:, -1], v[:, -1], v[:, 0])
    pushes = ca.horzcat(forces[:2, :], impulse[:2])
    program.subject_to(
        [
            forces[2, :] == 0,
            q[1:, 0] == bezier(coefficients, 0.0, 0),
            v[1:, 0] * step_time == bezier(coefficients, 0.0, 1),
            q[:, 0] == q[EXCHANGE, -1],
            impulse[2:] == 0,
            foot[:, -1] == ca.vertcat(SPEED * step_time, 0),
            FRICTION * pushes[1, :] >= pushes[0, :],
            FRICTION * pushes[1, :] >= -pushes[0, :],
            foot[1, 1:-1] >= 0,
            foot[1, INTERVALS] >= CLEARANCE,
            foot_velocity[1, 0] >= 0,
            foot_velocity[1, -1] <= 0,
            step_time >= 0.2,
        ]
    )
    weights = np.array([1, *[4, 2] * (INTERVALS - 1), 4, 1]) / 6
    cost = interval * ca.sum1(torques**2) @ weights
    program.minimize(cost / 100)

    # The initial guess that collocation needs: the legs pass each other with the knees bent.
    start, end = np.array([0.1, -0.5, 0.3, 0.0, 0.3]), np.array([0.1, 0.0, 0.3, -0.5, 0.3])
    program.set_initial(step_time, 0.55)
    program.set_initial(q, np.linspace(start, end, nodes).T)
    program.set_initial(v, np.tile((end - start)[:, None] / 0.55, nodes))
    program.set_initial(coefficients, np.linspace(start[1:], end[1:], DEGREE + 1).T)
    program.solver(
        "ipopt", {"expand": True, "print_time": False}, {"print_level": 0, "sb": "yes", "tol": 1e-6}
    )
    solution = program.solve()
    values = {"cost": cost, "step_time": step_time, "coefficients": coefficients, "q": q, "v": v}
    return {name: np.asarray(solution.value(value)).tolist() for name, value in values.items()}


def periodicity_error(result):
    """How far from its planned end the step comes, under accurate integration."""
    from scipy.integrate import solve_ivp

    coefficients, q, v = (np.array(result[name]) for name in ("coefficients", "q", "v"))
    step_time = result["step_time"]

    def rates(time, state):
        joints = [
            bezier(coefficients, time / step_time, order) / step_time**order for order in range(3)
        ]
        angles, speeds = np.append(state[0], joints[0]), np.append(state[1], joints[1])
        at_zero, at_one = (
            float(FORCES(angles, speeds, np.append(each, joints[2]))[2]) for each in (0, 1)
        )
        return state[1], at_zero / (at_zero - at_one)

    flow = solve_ivp(rates, (0, step_time), [q[0, 0], v[0, 0]], "DOP853", rtol=1e-12, atol=1e-12)
    return float(np.abs(flow.y[:, -1] - [q[0, -1], v[0, -1]]).max())


if __name__ == "__main__":
    json.dump(solve(), sys.stdout)
