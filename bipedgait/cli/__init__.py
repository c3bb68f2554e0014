"""The command line: a thin layer on the API. Commands import it only when they run."""

from __future__ import annotations

import gc
import os
import signal
import sys
import warnings
from typing import Annotated, Any

import typer

import bipedgait
from bipedgait.cli import files, gaits, pictures, robots, simulation
from bipedgait.errors import BipedgaitError, BipedgaitWarning, InputError

app = typer.Typer(
    help="Walking gaits from a biped's URDF, with no initial guess.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    robots.robots, robots.inspect, gaits.trace, gaits.find, gaits.library, files.show,
    simulation.verify, simulation.simulate, files.export, pictures.view, pictures.plot,
):  # fmt: skip
    app.command()(_command)


def _say_version(wanted: bool) -> None:
    if wanted:
        print(f"bipedgait {bipedgait.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_say_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # The matrices are small, so threads only cost time. It must be set before NumPy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # the imports alone would set off hundreds of collections
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    warnings.showwarning = _show_warning
    try:
        app(prog_name="bipedgait")
    except BipedgaitError as error:
        print(f"error: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    if issubclass(category, BipedgaitWarning):
        print(f"warning: {message}", file=sys.stderr)
