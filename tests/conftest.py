"""Results that many tests share, each computed once in a process."""

import warnings
from functools import cache
from pathlib import Path

import pytest
from public_robots import public_robot

import bipedgait

ROOT = Path(__file__).parent.parent
PUBLIC = {
    "g1": "g1_description/urdf/g1_29dof_rev_1_0.urdf",
    "talos": "talos_data/robots/talos_reduced.urdf",
    "bolt": "bolt_description/robots/bolt.urdf",
}


@cache
def _load(name):
    """A shipped name, one of our URDFs by its file name, or a public robot."""
    source = public_robot(PUBLIC[name]) if name in PUBLIC else name
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bipedgait.BipedgaitWarning)
        return bipedgait.load(ROOT / "robots" / name if name.endswith(".urdf") else source)


@pytest.fixture(scope="session")
def loaded():
    return _load


@pytest.fixture(scope="session")
def found():
    return cache(lambda name, **options: bipedgait.find(_load(name), **options))


@pytest.fixture(scope="session")
def traced():
    return cache(lambda name, **options: bipedgait.trace(_load(name), **options))
