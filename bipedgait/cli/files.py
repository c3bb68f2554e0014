"""The commands that read a result and compute nothing new: `show` and `export`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import bipedgait
from bipedgait.cli import flags, printing
from bipedgait.cli.flags import flag
from bipedgait.errors import InputError


def show(
    file: flags.File,
    path: Annotated[bool, flag("--path", None, "List the path that led to a found gait.")] = False,
    json: flags.Json = False,
) -> None:
    """Print the table of a file's gaits."""
    family = bipedgait.load_gaits(file)
    if not family.complete:
        printing.note("This run was broken off. Finish it with the same command and --resume.")
    if path:
        if family.path is None:
            raise InputError(f"{file.name} holds no path, since it is not from find. Drop --path.")
        family = family.path
    elif family.path and not len(family):
        printing.note("No gait met the request. --path lists the way as far as it came.")
    if json:
        printing.print_json(printing.as_json(family))
        return
    printing.print_gaits(family)
    if family.kind == "find" and len(family):
        printing.print_details(family.best)
    elif family.kind in ("trace", "library"):
        print()
        printing.print_summary(family)


def refuse_overwriting(file: Path, output: Path) -> None:
    if output.exists() and os.path.samefile(file, output):
        raise InputError(f"{output} is the result itself, which would be lost. Name another file.")


def export(
    file: flags.File,
    output: Annotated[Path, flag("-o --output", "OUT.csv|.npz", "Where to write.")],
    gait: flags.GaitIndex = None,
    steps: Annotated[int | None, flag("--steps", "K", "Steps to write. [default: 2]")] = None,
    rate: Annotated[
        float | None, flag("--rate", "HZ", "Samples a second, at least. [default: 101 a step]")
    ] = None,
) -> None:
    """Write a gait's sampled motion, or a whole library as an .npz of plain arrays."""
    family = bipedgait.load_gaits(file)
    refuse_overwriting(file, output)
    if isinstance(family, bipedgait.Library) and gait is None and output.suffix.lower() == ".npz":
        if steps is not None or rate is not None:
            raise InputError("--steps and --rate are for one gait. Add --gait, or drop them.")
        bipedgait.export(family, output)
        printing.note(f"Wrote the library of {len(family)} gaits to {output}.")
        return
    chosen = family.best if gait is None else family[gait]
    if not len(family):
        printing.note("warning: No gait met the request, so this is the last motion of the path.")
    bipedgait.export(chosen.trajectory(2 if steps is None else steps, rate), output)
    printing.note(f"Wrote gait {chosen.index} to {output}.")
