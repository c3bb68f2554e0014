"""Reads a TOML config, and says in plain words what is wrong with one."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from bipedgait.errors import InputError
from bipedgait.robot.config import Config
from bipedgait.robot.text_file import read_text

MAX_BYTES = 1_000_000


def read_config(path: Path) -> Config:
    try:
        data = tomllib.loads(read_text(path, MAX_BYTES))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name}: {error}") from None
    config = parse_config(data, path.name)
    paths: dict[str, object] = {}
    if config.urdf is not None:
        paths["urdf"] = os.path.abspath(path.parent / config.urdf)
    if config.package_paths:
        paths["package_paths"] = tuple(
            os.path.abspath(path.parent / p) for p in config.package_paths
        )
    return config.model_copy(update=paths)


def parse_config(data: Mapping[str, object], source: str) -> Config:
    try:
        return Config.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{source}: {error}") from None


def with_overrides(config: Config, overrides: Mapping[str, object]) -> Config:
    return parse_config(_merged(config.model_dump(exclude_unset=True), overrides), "options")


def _merged(base: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, object]:
    merged = dict(base)
    for key, value in overrides.items():
        if isinstance(value, Mapping):
            old = merged.get(key)
            if table := _merged(old if isinstance(old, Mapping) else {}, value):
                merged[key] = table
        elif value is not None:
            merged[key] = value
    return merged
