"""The commands that draw: `view` and `plot`."""

from __future__ import annotations

from typing import Any

import bipedgait
from bipedgait.cli import flags


def serve(result: Any) -> None:
    bipedgait.view(result)


def view(file: flags.File, gait: flags.GaitIndex = None) -> None:
    """Play a gait in the browser, beside its family."""
    bipedgait.view(file, gait=gait)


def plot(file: flags.File, gait: flags.GaitIndex = None) -> None:
    """Plot a family or one gait."""
    bipedgait.plot(file, gait=gait)
