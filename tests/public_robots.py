"""Real robots, from the installed example-robot-data."""

from importlib.metadata import distribution
from pathlib import Path


def public_robot(relative_path):
    """For example "talos_data/robots/talos_reduced.urdf"."""
    robots = "cmeel.prefix/share/example-robot-data/robots"
    return Path(distribution("example-robot-data").locate_file(robots)) / relative_path
