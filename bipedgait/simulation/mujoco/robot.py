"""A robot in a MuJoCo scene, set and read in the terms of its Pinocchio model."""

from __future__ import annotations

from typing import Any, NamedTuple

import mujoco
import numpy as np
import pinocchio as pin
from numpy.typing import NDArray

from bipedgait.arrays import Array
from bipedgait.errors import InputError
from bipedgait.motion.contacts import contact_of
from bipedgait.robot.biped import Biped
from bipedgait.robot.formats.mjcf.joints import name_of
from bipedgait.simulation.floating.frames import EULER
from bipedgait.simulation.mujoco.actuators import Actuators
from bipedgait.simulation.mujoco.scene import base_joints, base_rest, body_name

LOADED = 0.02  # of the weight, on a foot that counts as touching


class Sample(NamedTuple):
    """As in a Trajectory."""

    time: float
    q: Array
    v: Array
    a: Array
    torque: Array
    touching: NDArray[np.bool_]
    foot_force: Array
    foot_moment: Array
    foot_point: Array
    sliding: float  # m/s, of the loaded feet over the ground


class MujocoRobot:
    def __init__(self, robot: Biped, model: Any, floor: float = 0.0) -> None:
        """`floor` is the scene's z for what is z = 0 here."""
        self.model, self.data, self._robot = model, mujoco.MjData(model), robot
        self._origin = np.array([0.0, 0.0, floor])
        joints = [self._id("joint", name) for name in robot.coordinates.all_joints]
        self._angles, self.dofs = model.jnt_qposadr[joints], model.jnt_dofadr[joints]
        self.actuators = Actuators(model, robot, joints)
        self._root = root = self._id("body", body_name(robot.description.root))
        if not model.body_dofnum[root]:
            raise InputError(f'In the scene, "{robot.description.root}" needs a free joint.')
        self.free = model.jnt_type[model.body_jntadr[root]] == mujoco.mjtJoint.mjJNT_FREE
        self._pose = model.jnt_qposadr[model.body_jntadr[root]]
        self._base = slice(start := model.body_dofadr[root], start + model.body_dofnum[root])
        self._feet = [self._foot_body(side) for side in (0, 1)]
        self._soles = [self._sole(side) for side in (0, 1)]
        self._radii = [contact_of(robot, side).radius for side in (0, 1)]
        self._sides = {model.body_weldid[body]: side for side, body in enumerate(self._feet)}
        self.freedoms = int(model.body_dofnum[root]) + len(joints)
        self.mass = float(model.body_subtreemass[root])
        self.weight = self.mass * float(np.linalg.norm(model.opt.gravity))

    def _id(self, kind: str, name: str, needed: bool = True) -> int:
        model = self.model
        names = [
            name_of(model, kind, i) for i in range(model.njnt if kind == "joint" else model.nbody)
        ]
        found = names.index(name) if name in names else -1
        if found < 0 and needed:
            raise InputError(
                f'The scene has no {kind} "{name}", so it does not hold {self._robot.name}. '
                "Give one that does, or --world built."
            )
        return found

    def _foot_link(self, side: int) -> str:
        """The scene may have merged the foot's link into the one that carries it."""
        description, link = self._robot.description, self._robot.anatomy.feet[side].link
        return link if self._id("body", link, needed=False) > 0 else description.bodies()[link]

    def _foot_body(self, side: int) -> int:
        return self._id("body", self._foot_link(side))

    def _sole(self, side: int) -> Array:
        foot, frames = self._robot.anatomy.feet[side], self._robot.description.placements()
        return frames[self._foot_link(side)].actInv(frames[foot.link].act(foot.middle))

    @property
    def centre_of_mass(self) -> Array:
        return self.data.subtree_com[self._root] - self._origin

    def place(self, q: Array, v: Array) -> None:
        data, pose = self.data, self.data.qpos[self._pose :]
        rotation = pin.Quaternion(np.array(q[3:7])).matrix()
        if self.free:
            pose[:7] = *(q[:3] + self._origin), *q[[6, 3, 4, 5]]
        else:
            from scipy.spatial.transform import Rotation

            carriers = base_joints(self._robot)
            turns = Rotation.from_matrix(rotation @ base_rest(self._robot).T).as_euler("ZXY")
            values = dict(zip([*"xyz", *EULER], [*q[:3], *turns], strict=True))
            pose[: len(carriers)] = [values[name] for name in carriers]
        data.qpos[self._angles], data.qvel[self.dofs] = q[7:], v[6:]
        mujoco.mj_fwdPosition(self.model, data)
        twist = (v[:6].reshape(2, 3) @ rotation.T).ravel()
        data.qvel[self._base] = np.linalg.lstsq(self._base_jacobian()[:, self._base], twist)[0]

    def perturb(self, change: Array) -> None:
        """Add to the velocities of the base, as far as it is free, and then of the joints."""
        self.data.qvel[np.r_[self._base, np.sort(self.dofs)]] += change

    def state(self) -> tuple[Array, Array]:
        """Of a robot whose base is free. It needs no pass of MuJoCo's."""
        data, rotation = self.data, np.empty(9)
        pose, twist = data.qpos[self._pose : self._pose + 7], data.qvel[self._base]
        mujoco.mju_quat2Mat(rotation, pose[3:])
        return (
            np.concatenate((pose[:3] - self._origin, pose[4:], pose[3:4], data.qpos[self._angles])),
            np.concatenate((twist[:3] @ rotation.reshape(3, 3), twist[3:], data.qvel[self.dofs])),
        )

    def push(self, force: Array) -> None:
        """On the root link, until it is changed."""
        self.data.xfrc_applied[self._root, :3] = force

    def advance(self, motors: tuple[Array, Array, Array]) -> None:
        self.aim(motors)
        mujoco.mj_step(self.model, self.data)

    def aim(self, motors: tuple[Array, Array, Array]) -> None:
        """Each motor is to give the first, less the second × its angle and the third × its rate."""
        angles, rates = self.data.qpos[self._angles], self.data.qvel[self.dofs]
        torque = motors[0] - motors[1] * angles - motors[2] * rates
        self.actuators.give(self.data, torque, angles, rates)

    def sample(self, normal: Array) -> Sample:
        """`normal` is the ground's, which a curved foot rolls on."""
        model, data, root = self.model, self.data, self._root
        mujoco.mj_forward(model, data)
        rotation, jacobian = data.xmat[root].reshape(3, 3), self._base_jacobian()
        linear, angular = (jacobian @ data.qvel).reshape(2, 3) @ rotation
        drift = np.zeros_like(jacobian)
        mujoco.mj_jacDot(model, data, drift[:3], drift[3:], data.xpos[root], root)
        thrust, turning = (jacobian @ data.qacc + drift @ data.qvel).reshape(2, 3) @ rotation
        place = data.xpos[root] - self._origin
        q = np.concatenate((place, data.xquat[root, [1, 2, 3, 0]], data.qpos[self._angles]))
        v = np.concatenate((linear, angular, data.qvel[self.dofs]))
        a = np.concatenate((thrust - pin.skew(angular) @ linear, turning, data.qacc[self.dofs]))
        points = np.array([self.contact_point(side, normal) for side in (0, 1)])
        forces, moments, sliding = self._wrenches(points + self._origin)
        touching = np.linalg.norm(forces, axis=1) > LOADED * self.weight
        torque = data.qfrc_actuator[self.dofs]
        return Sample(data.time, q, v, a, torque, touching, forces, moments, points, sliding)

    def contact_point(self, side: int, normal: Array) -> Array:
        body, radius = self._feet[side], self._radii[side]
        middle = self.data.xpos[body] + self.data.xmat[body].reshape(3, 3) @ self._soles[side]
        return middle - radius * normal - self._origin

    def _wrenches(self, points: Array) -> tuple[Array, Array, float]:
        """Of the ground on each foot, and how fast the contacts slide, weighted by their loads."""
        model, data = self.model, self.data
        forces, moments, wrench = np.zeros((2, 3)), np.zeros((2, 3)), np.zeros(6)
        sliding, load, root = 0.0, 0.0, model.body_rootid[self._root]
        for index, bodies in enumerate(model.geom_bodyid[data.contact.geom].tolist()):
            own = int(model.body_rootid[bodies[1]] == root)
            side = self._sides.get(model.body_weldid[bodies[own]])
            if side is None or model.body_rootid[bodies[1 - own]] == root:
                continue
            mujoco.mj_contactForce(model, data, index, wrench)
            frame, place = data.contact.frame[index].reshape(3, 3), data.contact.pos[index]
            force, moment = (2 * own - 1) * wrench.reshape(2, 3) @ frame
            forces[side] += force
            moments[side] += moment + pin.skew(place - points[side]) @ force
            twist = data.cvel[bodies[own]]  # about the centre of mass
            velocity = twist[3:] + pin.skew(twist[:3]) @ (place - data.subtree_com[root])
            sliding += wrench[0] * float(np.linalg.norm(frame[1:] @ velocity))
            load += wrench[0]
        return forces, moments, sliding / max(load, self.weight / 2)

    def _base_jacobian(self) -> Array:
        jacobian = np.zeros((6, self.model.nv))
        mujoco.mj_jacBody(self.model, self.data, jacobian[:3], jacobian[3:], self._root)
        return jacobian
