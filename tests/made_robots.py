"""Odd bipeds to find gaits for, and a writer that turns any description into a URDF."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pinocchio as pin
from lxml import etree
from lxml.builder import E
from survey_robots import SOLE, X, Y, Z, at, biped, edited, hinge, solid, tip

import bipedgait
from bipedgait.robot.description import Link

# name: axis, drop from the joint before it in m, range
LEG_JOINTS = {
    "hip_yaw": (Z, 0.0, (-0.8, 0.8)),
    "hip_roll": (X, 0.0, (-0.6, 0.6)),
    "hip": (Y, 0.0, (-1.5, 1.5)),
    "knee": (Y, 0.4, (0.0, 2.3)),
    "slide": (Z, 0.4, (0.0, 0.3)),
    "ankle": (Y, 0.4, (-0.9, 0.9)),
    "ankle_roll": (X, 0.0, (-0.5, 0.5)),
}
SIX = "hip_yaw hip_roll hip knee ankle ankle_roll"


def walker(joints=SIX, sole=SOLE, extra=()):
    """A torso on two legs with these joints, on point feet if it has no ankle."""
    names = joints.split()
    bodies = {"hip": (4, (0, 0, -0.15)), "knee": (2.5, (0, 0, -0.2)), "slide": (2.5, (0, 0, -0.2))}

    def leg(side, sign):
        parts, parent = [], "torso"
        for name in names:
            axis, drop, span = LEG_JOINTS[name]
            link, origin = f"{side}_{name}_link", at(y=0.1 * sign * (parent == "torso"), z=-drop)
            if name == names[-1] and name not in bodies:
                parts.append(solid(link, 1, (0.02, 0, -0.04), collisions=(sole,)))
            else:
                parts.append(solid(link, *bodies[name]) if name in bodies else Link(link))
            joint = hinge(f"{side}_{name}", parent, link, origin, axis, span)
            parts.append(replace(joint, kind="prismatic", effort=900) if name == "slide" else joint)
            parent = link
        return parts + (tip(side, f"{names[-1]}_link") if names[-1] in bodies else [])

    return biped(leg, extra)


def arm(side, effort=100.0):
    shoulder = at(y=0.25 if side == "left" else -0.25, z=0.45)
    joint = hinge(f"{side}_shoulder", "torso", f"{side}_arm", shoulder)
    return [solid(f"{side}_arm", 1.5, (0, 0, -0.25)), replace(joint, effort=effort)]


def on_both_sides(description, *names, **changes):
    for name in names:
        for side in ("left", "right"):
            description = edited(description, f"{side}_{name}", **changes)
    return description


def scaled(description, factor):
    """A robot of the same density and build, whose motors are as strong for its size."""

    def moved(placement):
        return pin.SE3(placement.rotation, factor * placement.translation)

    links = {
        name: replace(
            link,
            mass=link.mass * factor**3,
            com=link.com * factor,
            inertia=link.inertia * factor**5,
            collisions=tuple(
                replace(s, placement=moved(s.placement), size=tuple(factor * np.array(s.size)))
                for s in link.collisions
            ),
        )
        for name, link in description.links.items()
    }
    joints = {
        name: replace(joint, origin=moved(joint.origin), effort=joint.effort * factor**4)
        for name, joint in description.joints.items()
    }
    return replace(description, links=links, joints=joints)


def loaded_from(description, folder, **options):
    path = folder / "walker.urdf"
    path.write_bytes(as_urdf(description))
    with warnings.catch_warnings(action="ignore", category=bipedgait.BipedgaitWarning):
        return bipedgait.load(path, **options)


def as_urdf(description):
    parts = [*map(_link, description.links.values()), *map(_joint, description.joints.values())]
    return etree.tostring(E.robot(*parts, name=description.name), pretty_print=True)


def _text(*values):
    return " ".join(repr(float(value)) for value in values)


def _origin(placement):
    angles = pin.rpy.matrixToRpy(placement.rotation)
    return E.origin(xyz=_text(*placement.translation), rpy=_text(*angles))


def _shape(shape):
    if shape.kind == "box":
        return E.box(size=_text(*shape.size))
    if shape.kind == "mesh":
        return E.mesh(filename=f"file://{shape.mesh_path}", scale=_text(*shape.size))
    return E(shape.kind, dict(zip(("radius", "length"), map(_text, shape.size), strict=False)))


def _link(link):
    moments = {
        f"i{'xyz'[i]}{'xyz'[j]}": _text(link.inertia[i, j]) for i in range(3) for j in range(i, 3)
    }
    inertial = E.inertial(
        _origin(at(*link.com)), E.mass(value=_text(link.mass)), E.inertia(moments)
    )
    shapes = [E.collision(_origin(s.placement), E.geometry(_shape(s))) for s in link.collisions]
    return E.link(inertial, *shapes, name=link.name)


def _joint(joint):
    parts = [E.parent(link=joint.parent), E.child(link=joint.child), _origin(joint.origin)]
    if joint.kind != "fixed":
        limits = {key: getattr(joint, key) for key in ("lower", "upper", "effort", "velocity")}
        finite = {key: _text(value) for key, value in limits.items() if math.isfinite(value)}
        parts += [E.axis(xyz=_text(*joint.axis)), E.limit({"effort": "-1"} | finite)]
    if mimic := joint.mimic:
        ratio, offset = _text(mimic.multiplier), _text(mimic.offset)
        parts.append(E.mimic(joint=mimic.leader, multiplier=ratio, offset=offset))
    return E.joint(*parts, name=joint.name, type=joint.kind)
