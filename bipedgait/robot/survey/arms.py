"""Let the arms hang, clear of the trunk and the legs."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection

import numpy as np

from bipedgait.arrays import Array
from bipedgait.robot.survey import limbs
from bipedgait.robot.survey.legs import Legs
from bipedgait.robot.survey.shapes import inertia_box
from bipedgait.robot.survey.skeleton import UP, Chain, Edge, Skeleton, across, length
from bipedgait.robot.survey.ties import Ties

_FOREARM = np.array([math.sin(0.25), 0.0, -math.cos(0.25)])  # a relaxed elbow is a little bent
_WORTH_MOVING = 0.05  # gain in the cosine to the wanted direction; less is the designer's offset
_SPREAD_STEP = 0.04  # rad
_SPREAD_STEPS = 12
_GAP = 0.05  # leg lengths between the forearm and the body


def hang_arms(
    skeleton: Skeleton, legs: Legs, ties: Ties, angles: dict[str, float], held: Collection[str]
) -> dict[str, float]:
    arm = limbs.left_arm(skeleton, legs, ties.mirror)
    if not arm:
        return angles

    def posed(angles: dict[str, float]) -> Skeleton:
        return skeleton.posed(angles, legs.trunk)

    def free(edges: Chain) -> list[Edge]:
        return [edge for edge in edges if edge.turns and edge.name not in held]

    def aim(
        angles: dict[str, float], edges: Chain, end: Callable[[Skeleton], Array], wanted: Array
    ) -> dict[str, float]:
        """Turn whichever joint helps most, until none helps much."""
        for _ in range(2 * len(edges)):
            now = posed(angles)
            turns = [_best_turn(now, ties, angles, edge, end(now), wanted) for edge in free(edges)]
            gain, change = max(turns, key=lambda turn: round(turn[0], 6), default=(0.0, {}))
            if gain < _WORTH_MOVING * length(end(now) - now.point(edges[0])):
                break
            angles = ties.set(angles, change)
        return angles

    index = limbs.elbow_index(skeleton, arm)
    upper, lower = arm[:index], arm[index:]
    hand = skeleton.local(arm[-1].outer, skeleton.tip(arm))

    def hand_in(now: Skeleton) -> Array:
        return now.placed(arm[-1].outer, hand)

    angles = aim(angles, upper, lambda now: now.point(lower[0]) if lower else hand_in(now), -UP)
    angles = aim(angles, lower[:1], hand_in, _FOREARM)

    now = posed(angles)
    outward = {edge.name: now.velocity(edge, hand_in(now))[1] for edge in free(upper)}
    name = max(outward, key=lambda each: round(abs(outward[each]), 6), default=None)
    if name is None or abs(outward[name]) < 0.3 * length(hand_in(now) - now.point(arm[0])):
        return angles
    for _ in range(_SPREAD_STEPS):
        if _is_clear(posed(angles), legs, arm, (lower or upper)[0]):
            break
        angle = angles[name] + math.copysign(_SPREAD_STEP, outward[name])
        angles = ties.set(angles, {name: ties.nearest(name, angle)})
    return angles


def _best_turn(
    now: Skeleton, ties: Ties, angles: dict[str, float], edge: Edge, end: Array, wanted: Array
) -> tuple[float, dict[str, float]]:
    """How far one joint can move `end` along `wanted`, in metres, and its angle for that."""
    axis = now.axis(edge)
    lever = across(end - now.point(edge), axis)
    cosine, sine = lever @ wanted, np.cross(axis, lever) @ wanted
    angle = angles[edge.name]
    best = angle + math.atan2(sine, cosine)
    options = [ties.nearest(edge.name, best + turns * math.tau) for turns in (0, -1, 1)]
    gains = [
        cosine * (math.cos(each - angle) - 1) + sine * math.sin(each - angle) for each in options
    ]
    choice = int(np.argmax(np.round(gains, 9)))
    return gains[choice], {edge.name: options[choice]}


def _is_clear(now: Skeleton, legs: Legs, arm: Chain, elbow: Edge) -> bool:
    """Whether the forearm can swing past the body. Inertias stand in for meshes, which are slow."""
    size = length(now.tip(legs.left) - now.point(legs.left[0]))

    def extents(links: Collection[str], largest: float) -> Array:
        """The lowest and the highest corner of each link. Made-up inertias are cut down."""
        boxes = [box for link in links if len(box := inertia_box(now, link))]
        corners = np.array(boxes).reshape(-1, 8, 3)
        centres = corners.mean(axis=1)
        halves = np.minimum(np.ptp(corners, axis=1) / 2, np.array([1, largest, 0.3]) * size)
        return np.array([centres - halves, centres + halves])

    own = set(now.links_beyond(arm[0]))
    forearm_low, forearm_high = extents(now.links_beyond(elbow), 0.08)
    body_low, body_high = extents([link for link in now.frames if link not in own], 0.2)
    level = (forearm_low[:, None, 2] < body_high[:, 2]) & (
        forearm_high[:, None, 2] > body_low[:, 2]
    )
    gaps = forearm_low[:, None, 1] - body_high[:, 1]
    return bool(gaps[level].min(initial=np.inf) > _GAP * size)
