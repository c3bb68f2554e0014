"""The commands that check a gait: `verify` and `simulate`."""

from __future__ import annotations

import bipedgait
from bipedgait.cli import flags
from bipedgait.cli.printing import print_json


def verify(file: flags.File) -> None:
    """Check a file's gaits again, by a route that shares no dynamics code with the solver."""
    print_json(bipedgait.verify(file).to_dict())


def simulate(file: flags.File) -> None:
    """Walk a gait in closed loop."""
    print_json(bipedgait.simulate(file).to_dict())
