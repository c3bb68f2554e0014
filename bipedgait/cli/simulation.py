"""The commands that check a gait: `verify` and `simulate`."""

from __future__ import annotations

from typing import Annotated

import typer

import bipedgait
from bipedgait.cli import flags
from bipedgait.cli.flags import flag
from bipedgait.cli.printing import MOST_LISTED, print_json
from bipedgait.errors import InputError


def verify(
    file: flags.File,
    gait: Annotated[int | None, flag("--gait", "I", "Check this gait alone.")] = None,
    sample: Annotated[
        int | None, flag("--sample", "N", "Check at most N gaits, evenly spread. [default: 40]")
    ] = None,
    every: Annotated[bool, flag("--all", None, "Check every gait.")] = False,
    json: flags.Json = False,
) -> None:
    """Check a file's gaits again, by a route that shares no dynamics code with the solver."""
    if (gait is not None) + (sample is not None) + every > 1:
        raise InputError("--gait, --sample and --all each choose the gaits to check. Give one.")
    family = bipedgait.load_gaits(file)
    options = {"sample": sample} if every or sample is not None else {}
    result = bipedgait.verify(family if gait is None else family[gait], progress=True, **options)
    if json:
        print_json(result.to_dict())
    else:
        _print_verdict(result)
    if not result.passed:
        raise typer.Exit(1)


def _print_verdict(result: bipedgait.Verification) -> None:
    failed = [gait for gait in result.gaits if not gait.passed]
    if result.checked < result.total:
        print(f"Checked an even sample of {result.checked} of {result.total} gaits; --all for all.")
    for gait in failed[:MOST_LISTED]:
        print(f"Gait {gait.index}: {'; '.join(gait.reasons)}.")
    if failed:
        print(f"Failed: {len(failed)} of {result.checked} gaits.")
        return
    largest = max(gait.residual or 0.0 for gait in result.gaits)
    feasible = sum(not gait.violations for gait in result.gaits)
    print(
        f"Passed: {result.checked} of {result.checked} gaits; largest residual {largest:.1e}; "
        f"{feasible} feasible, as marked."
    )


def simulate(file: flags.File) -> None:
    """Walk a gait in closed loop."""
    print_json(bipedgait.simulate(file).to_dict())
