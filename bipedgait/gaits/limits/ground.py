"""Whatever of a foot is not meant to touch stays above the ground."""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.bodies.newton_euler import rotation_about
from bipedgait.gaits.limits.limit import Margins, Rule, Settings
from bipedgait.gaits.limits.snapshot import Snapshot
from bipedgait.motion.contacts import AXES, Contact
from bipedgait.motion.terrain import Terrain
from bipedgait.robot.collision.spacing import lower_leg_points
from bipedgait.robot.model import GRAVITY

SWING = Rule(
    "ground",
    "the swing foot goes below ground",
    "ground",
    hindrance="the swing foot does not rise by the clearance",
)
PIVOTING = Rule("ground", "a pivoting foot goes below ground", "ground")
CLOSE, CLOSE_IN_FLIGHT = 0.08, 0.16  # of a phase, at each of its ends
STIFFNESS = 225.0  # g for each leg length of height
LEAST_RISING = 0.02  # in units of g
ROLLING_LIFT = 0.5  # of the clearance, that the toe is up at heel strike and the heel at toe-off
EDGE_LIFT = 0.05  # of the clearance, that a sole's far side is up while it stands on a side
MOST_SOLE_POINTS = 10  # along a sole on stairs, between its ends


def above_ground(now: Snapshot, settings: Settings) -> Margins:
    mechanism, progress = now.mechanism, now.progress
    if not now.motion.is_smooth:
        yield from _single_support(now, settings)
        return
    if now.other:
        yield from _raised(now, settings, now.other, _rolled(now.other, progress), PIVOTING)
    else:
        yield from _raised(now, settings, mechanism.swing.in_flight(), _arch(_swung(now)), SWING)
    if now.own.lifted:
        yield from _raised(now, settings, now.own, _arch(progress / 4), SWING)
    else:
        yield from _raised(now, settings, now.own, _rolled(now.own, 1 - progress), PIVOTING)


def on_the_stairs(now: Snapshot, settings: Settings) -> Margins:
    """The sole stays within its tread, though it turn aside; shins and insteps miss the edges.
    Whether the shapes themselves do is checked once a gait is found."""
    if not now.motion.tread:
        return
    terrain = _terrain(now)
    rule = Rule("ground", "the sole does not fit on its tread", "ground", decides_feasible=False)
    for point in now.own.outline if now.own.orients and not now.other else ():
        place = now.instant.on_foot(now.own, point).position
        yield rule, (now.motion.tread / 2 - terrain.room - ca.fabs(place[0])) / now.leg
    for link, points in lower_leg_points(now.robot):
        rule = Rule("ground", f"{link} comes too near a stair", "ground", decides_feasible=False)
        x, _, z = ca.vertsplit(now.instant.places(link, points))
        distances = terrain.distance(x, z, now.equations.rise, terrain.room / 2) / now.leg
        yield from ((rule, each) for each in ca.horzsplit(distances))


def _single_support(now: Snapshot, settings: Settings) -> Margins:
    """Such a foot may leave and land at any speed."""
    swung, length = now.time / now.equations.step_time, now.step_length
    # Both ends of the step are on the ground by the equations, and would only add round-off.
    excused = ca.logic_or(swung < 1e-9, swung > 1 - 1e-9)
    swing = now.mechanism.swing
    for point in _underside(now, swing.in_flight()):
        place = now.instant.on_foot(swing, point).position
        # Without knees, the foot must pass through the ground on its way past the other. That
        # scuff may come early, so the ground counts only once the foot is half a step ahead.
        ahead = ca.dot(now.instant.ground[:, 0], place)
        scuffing = ahead * length < length**2 / 2 if not now.robot.anatomy.knees else 0
        height = _height(now, place, _ground_under(now, swing))
        height -= settings.clearance * (4 * swung * (1 - swung)) ** 2
        yield SWING, ca.if_else(ca.logic_or(excused, scuffing), 1.0, height / now.leg)


def _raised(now: Snapshot, settings: Settings, contact: Contact, lift: Any, rule: Rule) -> Margins:
    """Points that leave and reach the ground at rest, kept `lift` times the clearance above it.

    Close to those times a height is too small to steer by. So there, a point must accelerate
    upward no less than if a spring pulled it to the ground, which keeps it above for half a swing
    of that spring.
    """
    progress, ground = now.progress, _ground_under(now, contact)
    close = CLOSE_IN_FLIGHT if now.own.lifted else CLOSE
    by_acceleration = settings.foresight * (ca.fabs(progress - 0.5) > 0.5 - close)
    if contact.part in ("inner", "outer") and not contact.lifted:
        by_acceleration = 0
    scale = ca.if_else(settings.foresight, (4 * progress * (1 - progress)) ** 2 + 0.04, 1.0)
    for point in _underside(now, contact):
        moving = now.instant.on_foot(contact, point)
        height = _height(now, moving.position, ground) / now.leg
        rising = ca.dot(ground[0], moving.acceleration) / GRAVITY - LEAST_RISING
        rising = 0.1 * (rising + STIFFNESS * height)
        kept = (height - settings.clearance / now.leg * lift) / scale
        yield rule, ca.if_else(by_acceleration, rising, kept)


def _swung(now: Snapshot) -> ca.SX:
    """The other foot's share of its swing. In a run, it is half done as the step opens."""
    return _aloft(now) if now.motion.phases[0].other else (1 + _aloft(now)) / 2


def _aloft(now: Snapshot) -> ca.SX:
    """The share that has passed of the other foot's time in the air within this step."""
    lift_off = now.equations.boundaries[1] if now.motion.phases[0].other else 0.0
    return (now.time - lift_off) / (now.equations.step_time - lift_off)


def _rolled(contact: Contact, share: ca.SX) -> ca.SX | float:
    """How far a pivoting foot is lifted, this share of the way from lying flat."""
    if contact.part in ("inner", "outer"):  # it never lies flat
        return EDGE_LIFT
    return (EDGE_LIFT if contact.part == "corner" else ROLLING_LIFT) * share**3


def _arch(share: ca.SX) -> ca.SX:
    """From 0 to 1 and back, so gently at its ends that the torques need not jump."""
    parabola = 4 * share * (1 - share)
    return parabola**2 * (0.3 + 0.7 * parabola)


def _ground_under(now: Snapshot, contact: Contact) -> tuple[ca.SX, Any]:
    """Its normal, and its height at the origin. Under the other foot, it changes from the last
    step's ground to the next step's, and is at rest at both ends of that."""
    normal, equations = now.instant.ground[:, 2], now.equations
    if contact.foot is now.own.foot:
        return normal, 0.0
    share = 0.0 if now.other else _aloft(now)
    share = share**3 * (10 - 15 * share + 6 * share**2)
    turn = share * equations.turn - (1 - share) * now.mechanism.turned
    return rotation_about(AXES[2], turn) @ normal, (1 - share) * now.mechanism.ground_offset


def _height(now: Snapshot, place: ca.SX, ground: tuple[ca.SX, Any]) -> ca.SX:
    terrain, height = _terrain(now), ca.dot(ground[0], place) - ground[1]
    return terrain.distance(place[0], height, now.equations.rise, terrain.room)


def _terrain(now: Snapshot) -> Terrain:
    reach = float(np.abs(now.mechanism.swing.outline[:, 0]).max())
    return Terrain(now.motion.tread, now.robot.anatomy.leg_length, reach)


def _underside(now: Snapshot, contact: Contact) -> Array:
    """On stairs, an edge can also meet a swinging sole between its corners."""
    points = contact.raised
    if now.motion.tread is None or not contact.lifted or len(points) < 2:
        return points
    rear, front = points[points[:, 0].argmin()], points[points[:, 0].argmax()]
    # No edge fits between points that are closer together than the room that they keep from it.
    count = min(int((front[0] - rear[0]) / _terrain(now).room), MOST_SOLE_POINTS)
    return np.vstack([points, np.linspace(rear, front, count + 2)[1:-1] * [1.0, 0.0, 1.0]])
