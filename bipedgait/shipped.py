"""The robots that come with the package."""

from __future__ import annotations

from pathlib import Path


def shipped_configs() -> dict[str, Path]:
    package = Path(__file__).parent
    in_wheel = package / "data" / "configs"
    folder = in_wheel if in_wheel.is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}
