"""From a shipped name or a file to a `Biped`, and to and from the form that results keep."""

from __future__ import annotations

import contextlib
import json
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import filterfalse
from pathlib import Path

from bipedgait.errors import BipedgaitWarning, InputError, nearest_names, warn
from bipedgait.robot.biped import Biped, build_biped
from bipedgait.robot.checks.build import check_build
from bipedgait.robot.checks.units import check_units
from bipedgait.robot.config.corrections import with_given_limits
from bipedgait.robot.config.reading import parse_config, read_config, with_overrides
from bipedgait.robot.config.schema import Config
from bipedgait.robot.description import Description
from bipedgait.robot.formats.urdf.reading import parse_urdf, read_urdf
from bipedgait.robot.formats.xml_file import is_mjcf
from bipedgait.robot.mirroring.asymmetry import asymmetry
from bipedgait.shipped import shipped_configs

_ANY_ROBOT = re.compile(r"scene|(robot|model)$", re.IGNORECASE)


def load_biped(
    source: str | os.PathLike[str],
    *overrides: Mapping[str, object],
    package_paths: Sequence[str] = (),
) -> Biped:
    """Each of `overrides` is laid over the config in turn."""
    path = _locate(source)
    config = read_config(path) if path.suffix.lower() == ".toml" else Config(urdf=str(path))
    if config.urdf is None:
        raise InputError(f'{path.name} names no robot. Add a line such as urdf = "my_robot.urdf".')
    urdf = Path(config.urdf).absolute()
    for each in overrides:
        config = with_overrides(config, each)
    folders = [*package_paths, *config.package_paths]
    for folder in filterfalse(os.path.isdir, folders):
        warn(f"The package path {folder} is not a folder.")
    config = with_overrides(config, {"urdf": str(urdf), "package_paths": folders})
    description = read_description(urdf, config)
    check_units(with_given_limits(description, config), config)
    robot = build_biped(_name(path, description), description, config)
    check_build(robot, config)
    _require_symmetric_parameters(robot)
    lossy = [joint.name for joint in description.movable if joint.damping or joint.friction]
    if lossy and "damping" not in config.joints.model_fields_set:
        warn(
            f"Ignored the damping and friction of {len(lossy)} joints, such as {lossy[0]}. "
            "To use them, set damping = true under [joints] in a config."
        )
    return robot


def _name(path: Path, description: Description) -> str:
    """The file's, but MuJoCo's models are nearly all in a file called scene.xml."""
    stem = path.name.split(".")[0]
    if path.suffix.lower() == ".toml" or not description.from_mjcf or not _ANY_ROBOT.match(stem):
        return stem
    words = [word for word in re.findall(r"[\w-]+", description.name) if word.lower() != "scene"]
    return "_".join(words) or stem


def read_description(path: Path, config: Config) -> Description:
    folders = [Path(folder) for folder in config.package_paths]
    arguments = {
        name: str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in config.xacro_args.items()
    }
    if arguments and ".xacro" not in path.name.lower():
        raise InputError(
            f"xacro_args: {path.name} is no .xacro template, so it takes no arguments."
        )
    if not is_mjcf(path):
        return read_urdf(path, folders, arguments)
    from bipedgait.robot.formats.mjcf.reading import read_mjcf  # MuJoCo is slow to import

    return read_mjcf(path, folders)


def _require_symmetric_parameters(robot: Biped) -> None:
    """A gait repeats with the legs exchanged, so a parameter must change both sides alike."""
    parameters = robot.config.parameters
    whole = {name: 1.0 if each.scales else each.value for name, each in parameters.items()}
    for name in dict.fromkeys(effect.parameter for effect in robot.effects):
        changed = robot.designed(whole | {name: whole[name] + 0.25}, symmetric=False)
        with (
            contextlib.suppress(InputError),
            warnings.catch_warnings(action="ignore", category=BipedgaitWarning),
        ):
            if asymmetry(changed, robot.anatomy).dynamics < 3 * robot.asymmetry.dynamics + 1e-4:
                continue
        raise InputError(
            f"parameters.{name} changes the two sides differently. Name the joints or links of "
            'both under `of`, as "*_knee" does. A sideways offset can be scaled, but not set.'
        )


def _locate(source: str | os.PathLike[str]) -> Path:
    shipped = shipped_configs()
    if isinstance(source, str) and source in shipped:
        return shipped[source]
    path = Path(source).expanduser()
    if os.path.isdir(path):
        raise InputError(
            f"{path} is a folder. Give the URDF, the MJCF or the TOML config inside it."
        )
    if os.path.exists(path):
        return path
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"There is no file {path}. Check the path.")
    raise InputError(
        f'"{source}" is neither a file nor a shipped robot. {nearest_names(str(source), shipped)}'
    )


def pack_biped(robot: Biped) -> str:
    """JSON from which any machine can make the robot again."""
    description = robot.description
    return json.dumps(
        {
            "name": robot.name,
            "source": description.source,
            "urdf": description.text,
            "config": robot.config.model_dump(),
        }
        | ({} if description.version == "1.0" else {"version": description.version})
    )


@lru_cache(maxsize=8)
def unpack_biped(packed: str) -> Biped:
    """The robot of `pack_biped`. Its meshes are looked for where they were, and may be absent."""
    data = json.loads(packed)
    config = parse_config(data["config"], data["source"])
    folder = Path(config.urdf).parent if config.urdf else None
    packages = [Path(each) for each in config.package_paths]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BipedgaitWarning)  # given when the robot was first read
        version = data.get("version", "1.0")  # the first release read every file as that
        description = parse_urdf(data["urdf"], data["source"], folder, packages, version)
        return build_biped(data["name"], description, config)
