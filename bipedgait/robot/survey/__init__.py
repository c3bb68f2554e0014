"""Work out a robot's anatomy from its URDF. Whatever the config says wins, and is checked."""

from bipedgait.robot.survey.conclude import conclusions, survey

__all__ = ["conclusions", "survey"]
