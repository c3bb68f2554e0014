"""A progress bar on standard error, drawn only when asked for and only on a terminal."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(wanted: bool, unit: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function to call with the amount done and the total."""
    if not wanted or not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = (BarColumn(), "{task.completed:.0f} of {task.total:.0f} " + unit, TimeElapsedColumn())
    # With no thread of its own, the bar is safe across a fork.
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    ) as bar:
        task = bar.add_task("", total=100)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
