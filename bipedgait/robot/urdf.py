"""Reads a URDF or xacro file into a checked Description. docs/urdf.md has the rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bipedgait.errors import InputError, warn
from bipedgait.robot.description import Description, Link
from bipedgait.robot.packages import Packages
from bipedgait.robot.text_file import read_text
from bipedgait.robot.urdf_inertia import read_inertial
from bipedgait.robot.urdf_joints import FREE_TYPES, check_mimics, joint_type, read_joint
from bipedgait.robot.urdf_node import XACRO_ADVICE, Node
from bipedgait.robot.urdf_shapes import ShapeReader
from bipedgait.robot.urdf_tree import find_top, joints_below, robot_root
from bipedgait.robot.urdf_xacro import expand_xacro
from bipedgait.robot.urdf_xml import MAX_BYTES, parse_robot, tag_of

MAX_MOVABLE_JOINTS = 300
# What is counted, the XPath that finds it, and the limit.
_COUNT_LIMITS = (
    ("elements", "//*", 100_000),
    ("links", "*[local-name()='link']", 2000),
    ("joints", "*[local-name()='joint']", 2000),
    ("shapes", "*/*[local-name()='visual' or local-name()='collision']", 10_000),
)
# Left over in a URDF, these change nothing unless they are used.
_XACRO_DEFINITIONS = ("xacro:property", "xacro:arg", "xacro:macro")


def read_urdf(path: Path, package_paths: Sequence[Path] = ()) -> Description:
    """Read a .urdf or .xacro file. `package_paths` are further folders to find packages in."""
    text = read_text(path, MAX_BYTES)
    source = path.name
    if ".xacro" in path.name.lower():
        text = expand_xacro(text, path, package_paths)
        source += " (expanded)"  # line numbers in messages are not the template's
    return parse_urdf(text, source, path.parent, package_paths)


def parse_urdf(
    text: str,
    source: str,
    folder: Path | None = None,
    package_paths: Sequence[Path] = (),
    quiet: bool = False,
) -> Description:
    """Read a URDF's text. `source` names it in messages; meshes are sought around `folder`."""
    robot = Node(parse_robot(text, source), source)
    _check_outline(robot)
    shapes = ShapeReader(robot, Packages(folder, package_paths))
    links = {name: _read_link(name, node, shapes) for name, node in _by_name(robot, "link").items()}
    joint_nodes = _by_name(robot, "joint")
    joints = {name: read_joint(name, node) for name, node in joint_nodes.items()}
    movable = sum(joint.kind != "fixed" for joint in joints.values())
    _check_count(source, movable, "movable joints", MAX_MOVABLE_JOINTS)
    _require_mass(links, source)
    if any(joint.parent == "world" for joint in joints.values()):
        links.setdefault("world", Link("world"))

    free = [name for name, node in joint_nodes.items() if joint_type(node) in FREE_TYPES]
    root = robot_root(find_top(links, joints, source), links, joints, free)
    joints = {joint.name: joint for joint in joints_below(root, joints.values())}
    kept = {name: links[name] for name in (root, *(joint.child for joint in joints.values()))}
    _require_mass(kept, source)
    for name in free:
        if name in joints:
            raise joint_nodes[name].bad_value(
                "type", "Only the root may float. Build this joint from revolute or prismatic ones."
            )
    check_mimics(joints, source)
    for link in links.values():
        if link.name not in kept and link.mass > 0:
            robot.note("left out, as part of the world, the mass of", f'link "{link.name}"')

    description = Description(
        robot.text("name") or Path(source).stem, root, kept, joints, source, text
    )
    if not quiet:
        _warn_once_per_kind(description, robot.notes)
    return description


def _check_outline(robot: Node) -> None:
    for what, xpath, most in _COUNT_LIMITS:
        _check_count(robot.source, int(robot.element.xpath(f"count({xpath})")), what, most)
    for part in robot.element.iterchildren("*"):
        for element in part.iter("*") if tag_of(part) in ("link", "joint") else (part,):
            if tag_of(element).startswith("xacro:") and tag_of(element) not in _XACRO_DEFINITIONS:
                raise replace(robot, element=element).error(
                    f"<{tag_of(element)}> is not URDF", XACRO_ADVICE
                )
    robot.refuse_misspelt(tags=("link", "joint"))


def _check_count(source: str, count: int, what: str, most: int) -> None:
    if count > most:
        raise InputError(
            f"{source} has {count} {what}; the limit is {most}.\n"
            "Remove the parts that walking does not need."
        )


def _by_name(robot: Node, tag: str) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for child in robot.children(tag):
        name, node = child.named()
        if name in nodes:
            raise node.error(
                f"{node.owner} is already defined on line {nodes[name].line}",
                "Rename or remove one of them.",
            )
        nodes[name] = node
    return nodes


def _read_link(name: str, node: Node, shapes: ShapeReader) -> Link:
    node.refuse_misspelt(tags=("inertial", "visual", "collision"))
    mass, com, inertia = read_inertial(node)
    visuals, collisions = shapes.read(node, "visual"), shapes.read(node, "collision")
    return Link(name, mass, com, inertia, visuals, collisions, node.line)


def _require_mass(links: Mapping[str, Link], source: str) -> None:
    if not any(link.mass > 0 for link in links.values()):
        raise InputError(
            f"{source}: no link has mass.\n"
            "Give the robot's links an <inertial> with a <mass> and an <inertia>."
        )


def _warn_once_per_kind(description: Description, notes: Mapping[str, list[str]]) -> None:
    for assumption, places in notes.items():
        warn(f"{description.source}: {assumption} {_first_few(places, 3)}.")
    missing = [
        f'"{shape.mesh_name}"'
        for link in description.links.values()
        for shape in link.visuals + link.collisions
        if shape.kind == "mesh" and shape.mesh_path is None
    ]
    if missing:
        warn(
            f"{description.source}: could not find the mesh {_first_few(missing, 1)}. "
            "Give the package's folder with --package-path, package_paths or ROS_PACKAGE_PATH."
        )


def _first_few(items: list[str], count: int) -> str:
    items = list(dict.fromkeys(items))
    more = f" and {len(items) - count} more" if len(items) > count else ""
    return ", ".join(items[:count]) + more
