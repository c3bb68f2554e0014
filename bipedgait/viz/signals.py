"""Angles, phase portraits, torques and contact forces of a motion, against their limits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from bipedgait.arrays import Array
from bipedgait.robot.biped import GRAVITY
from bipedgait.robot.names import matching
from bipedgait.viz.motion import Motion
from bipedgait.viz.palette import BLUE, GREEN, GREY, INK, LIGHT_GREY, VERMILION
from bipedgait.viz.style import literal, tidy

COLUMNS = 3
PANEL = (3.3, 2.1)  # inches
LIMIT = {"color": INK, "linewidth": 0.9, "linestyle": (0, (4, 2))}
MOST_IMPACT_LINES = 24
AT_REST = 1e-7  # rad or m

Group = list[str]  # a joint, and its mirror partner if that is shown too
Panel = Callable[[Axes], None]


def joint_groups(motion: Motion, patterns: Sequence[str] | None) -> list[Group]:
    """The joints asked for, or those that move. Partners share a panel."""
    robot, names = motion.robot, motion.trajectory.joint_names
    if patterns:
        names = matching(patterns, names, "joint", "joints")
    else:
        moves = np.ptp(motion.trajectory.q[:, 7:], axis=0) > AT_REST
        names = [name for name, moving in zip(names, moves, strict=True) if moving] or names
    groups: list[Group] = []
    for name in sorted(names, key=lambda name: name not in robot.anatomy.legs[0]):
        partner = robot.anatomy.mirror.get(name, (name,))[0]
        if not any(name in group for group in groups):
            groups.append([name, partner] if partner != name and partner in names else [name])
    return groups


def draw_panels(figure: FigureBase, panels: Sequence[Panel], columns: int) -> None:
    rows = math.ceil(len(panels) / columns)
    for place, panel in enumerate(panels, start=1):
        panel(figure.add_subplot(rows, columns, place))


def angle_panel(motion: Motion, group: Group, axes: Axes) -> None:
    _over_time(axes, motion, _quantity(motion, group, "angle (rad)", "position (m)"))
    _draw_joints(
        axes, motion, group, lambda index: (motion.time, motion.trajectory.q[:, 7 + index])
    )
    joints = [motion.robot.description.joints[name] for name in group]
    _draw_limits(axes, [end for joint in joints for end in (joint.lower, joint.upper)], 1.0)


def phase_panel(motion: Motion, group: Group, axes: Axes) -> None:
    """An impact is the vertical jump."""
    tidy(
        axes,
        _quantity(motion, group, "angle (rad)", "position (m)"),
        _quantity(motion, group, "rate (rad/s)", "rate (m/s)"),
    )
    q, v = motion.trajectory.q, motion.trajectory.v
    rows = np.arange(len(q))
    if np.allclose(q[0, 7:], q[-1, 7:], atol=1e-6):  # the last impact closes the orbit
        rows = np.append(rows, 0)
    _draw_joints(axes, motion, group, lambda index: (q[rows, 7 + index], v[rows, 6 + index]))


def torque_panel(motion: Motion, group: Group, axes: Axes) -> None:
    _over_time(axes, motion, _quantity(motion, group, "torque (N m)", "force (N)"))
    robot, torque = motion.robot, motion.trajectory.torque
    round_off = np.abs(torque).max(axis=0) < 1e-6 * robot.mass
    torque = np.where(round_off, 0.0, torque)
    _draw_joints(axes, motion, group, lambda index: (motion.time, torque[:, index]))
    driven = [name for name in group if name not in robot.config.joints.passive]
    efforts = [robot.description.joints[name].effort for name in driven]
    _draw_limits(axes, [sign * each for each in efforts if each for sign in (1, -1)], math.inf)


def force_panels(motion: Motion) -> list[Panel]:
    robot = motion.robot
    force = motion.trajectory.contact_force @ motion.ground

    def normal(axes: Axes) -> None:
        _over_time(axes, motion, "normal force (N)")
        weight = robot.designed(motion.parameters, symmetric=False).mass * GRAVITY
        axes.plot(motion.time, force[:, 2], color=BLUE, label="ground")
        axes.axhline(weight, color=GREY, linewidth=0.8, label="weight")
        axes.axhline(0.0, label="limit", **LIMIT)
        _legend(axes, axes.lines[-3:])

    def friction(axes: Axes) -> None:
        _over_time(axes, motion, "friction force (N)")
        coefficient = robot.config.limits.friction
        used = np.hypot(force[:, 0], force[:, 1])
        axes.plot(motion.time, used, color=GREEN, label="needed")
        most = coefficient * np.maximum(force[:, 2], 0.0)
        axes.plot(motion.time, most, label=f"limit, μ = {coefficient:g}", **LIMIT)
        axes.set_ylim(bottom=0.0)
        _legend(axes, axes.lines[-2:])

    def pressure(axes: Axes) -> None:
        """On the left sole, seen from above."""
        tidy(axes, "forward (m)", "left (m)").set_aspect("equal", "datalim")
        foot = robot.feet[0]
        rows = np.flatnonzero((motion.step % 2 == 0) & (force[:, 2] > 0))
        moment = motion.trajectory.contact_moment[rows] @ motion.ground
        world = np.column_stack([-moment[:, 1], moment[:, 0], 0 * rows]) / force[rows, 2:]
        standing = robot.standing_rotation(foot.link)
        turns = [standing @ motion.placements(row)[foot.link][:3, :3].T for row in rows]
        centres = np.einsum("nij,nj->ni", np.reshape(turns, (-1, 3, 3)), world @ motion.ground.T)
        corners = (foot.points - foot.points.mean(axis=0)) @ standing.T
        axes.plot(*centres.T[:2], color=VERMILION, label="centre of pressure")
        axes.plot(*np.vstack([corners, corners[0]]).T[:2], label="left sole", **LIMIT)
        _legend(axes, axes.lines)

    return [normal, friction, *([pressure] if robot.feet[0].contact == "flat" else [])]


def _quantity(motion: Motion, group: Group, turning: str, sliding: str) -> str:
    return sliding if motion.robot.description.joints[group[0]].kind == "prismatic" else turning


def _over_time(axes: Axes, motion: Motion, quantity: str) -> None:
    tidy(axes, "time (s)", quantity).set_xmargin(0.0)
    axes.grid(False, axis="x")
    impacts = motion.time[motion.step_starts[1:]]
    for time in impacts if len(impacts) <= MOST_IMPACT_LINES else ():
        axes.axvline(time, color=LIGHT_GREY, linewidth=0.8)


def _draw_joints(
    axes: Axes, motion: Motion, group: Group, curve: Callable[[int], tuple[Array, Array]]
) -> None:
    lines = []
    for name, color in zip(group, (BLUE, VERMILION), strict=False):
        x, y = curve(motion.trajectory.joint_names.index(name))
        # The second line is thinner, so that both show where they coincide.
        lines += axes.plot(x, y, color=color, lw=1.1 if lines else 2.0, label=literal(name))
    _legend(axes, lines)


def _draw_limits(axes: Axes, limits: Sequence[float], reach: float) -> None:
    """Those within `reach` times the curves' span of them; a farther one would flatten them."""
    low, high = axes.get_ylim()
    spare = reach * (high - low)
    for limit in set(limits):
        if math.isfinite(limit) and low - spare <= limit <= high + spare:
            axes.axhline(limit, **LIMIT)
    axes.autoscale(axis="y")


def _legend(axes: Axes, lines: Sequence[Line2D]) -> None:
    labels = [str(line.get_label()) for line in lines]
    axes.legend(
        list(lines),
        [f" {text}" for text in labels],  # Matplotlib hides a label that starts with "_"
        loc="lower left",
        bbox_to_anchor=(0.0, 1.0),
        ncols=len(labels) if len("".join(labels)) < 32 else 1,
        frameon=False,
        fontsize="small",
        borderaxespad=0.0,
        borderpad=0.2,
        labelspacing=0.1,
        handlelength=1.2,
        handletextpad=0.2,
        columnspacing=1.0,
    )
