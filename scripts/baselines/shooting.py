"""The compass gait by shooting: closed-form dynamics, `solve_ivp` and `fsolve`.

The state is the stance and swing legs' pitches, then their rates, just before impact.
"""

from math import cos, sin

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

HIP, LEG, GRAVITY = 10.0, 5.0, 9.81  # the legs are 1 m long, with their mass halfway
STANCE_INERTIA, SWING_INERTIA, COUPLING = HIP + 1.25 * LEG, LEG / 4, LEG / 2
TOLERANCE = 1e-11  # the loosest power of ten that keeps the family's residuals below 1e-8


def _solve(cosine, stance_load, swing_load):
    off = -COUPLING * cosine
    determinant = STANCE_INERTIA * SWING_INERTIA - off * off
    return (
        (SWING_INERTIA * stance_load - off * swing_load) / determinant,
        (STANCE_INERTIA * swing_load - off * stance_load) / determinant,
    )


def _rates(_, state):
    stance, swing, stance_rate, swing_rate = state.tolist()
    pull = COUPLING * sin(stance - swing)
    return (
        stance_rate,
        swing_rate,
        *_solve(
            cos(stance - swing),
            pull * swing_rate**2 + (HIP + 1.5 * LEG) * GRAVITY * sin(stance),
            -pull * stance_rate**2 - COUPLING * GRAVITY * sin(swing),
        ),
    )


def _impact(stance, swing, stance_rate, swing_rate):
    cosine = cos(stance - swing)
    about_hip = -LEG / 4 * stance_rate
    about_foot = (HIP + LEG) * cosine * stance_rate - LEG / 4 * swing_rate
    return swing, stance, *_solve(cosine, about_foot, about_hip)


def periodicity(gait, tolerance=TOLERANCE):
    """`gait` is the state, then the step time."""
    start = _impact(*gait[:4])
    flow = solve_ivp(_rates, (0, gait[4]), start, "DOP853", rtol=tolerance, atol=tolerance)
    return flow.y[:, -1] - gait[:4]


def next_gait(previous, current):
    """One step of pseudo-arclength continuation, from a secant prediction."""
    chord = current - previous
    guess = current + chord
    return fsolve(lambda gait: [*periodicity(gait), chord @ (gait - guess)], guess, xtol=1e-10)


def as_link_pitches(family):
    """The rows of a bipedgait family of the compass, in this module's terms."""
    pitch, hip, pitch_rate, hip_rate, step_time = (
        family.column(name) for name in ("pitch", "q:hip", "pitch_rate", "v:hip", "step_time")
    )
    return np.column_stack([pitch, pitch + hip, pitch_rate, pitch_rate + hip_rate, step_time])
