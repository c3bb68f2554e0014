"""Floquet multipliers, bifurcations, and the gaits beyond them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import bipedgait
from bipedgait.gaits.stability import stability_margins


def forward_bifurcations(family, kind):
    return [
        each for each in family.bifurcations if each["kind"] == kind and each["step_length"] > 0
    ]


def test_the_compass_on_three_degrees_has_the_known_multipliers(found):
    long, short = found("compass", slope_deg=3)
    assert_allclose(
        long.multipliers, [-0.199726 + 0.544476j, -0.199726 - 0.544476j, 0.131573], atol=1e-6
    )
    assert abs(short.multipliers[0]) > 1


def test_the_compass_doubles_its_period_at_the_known_slopes(traced):
    family = traced("compass", count=70, period=2, window=(0.65, 0.7))
    first, second = forward_bifurcations(family, "period-doubling")[:2]
    assert (first["slope_deg"], first["period"]) == (pytest.approx(4.390898, abs=1e-6), 1)
    assert (second["slope_deg"], second["period"]) == (pytest.approx(4.914057, abs=1e-6), 2)
    for gait in family:
        if gait.period == 1 and 0.5 < gait.slope_deg < 8:
            assert gait.stable == (gait.slope_deg < first["slope_deg"])


@pytest.mark.parametrize(("period", "slope_deg"), [(2, 4.7), (4, 4.95)])
def test_a_doubled_gait_limps_and_is_stable(found, period, slope_deg):
    [gait] = found("compass", slope_deg=slope_deg, period=period, count=70, window=(0.65, 0.7))
    step_times = sorted(state["step_time"] for state in gait.states)
    assert (len(step_times), gait.stable, gait.feasible) == (period, True, True)
    assert np.diff(step_times).min() > 1e-4
    assert gait.step_time == pytest.approx(np.mean(step_times))


def test_a_fold_is_where_the_slope_turns_back_and_a_multiplier_is_one(traced):
    family = traced("gibbot", count=250)
    folds = [each for each in family.bifurcations if each["kind"] == "fold"]
    assert folds
    slopes, times = family.column("slope_deg"), family.column("step_time")
    for fold in folds:
        near = int(
            np.argmin(np.abs(times - fold["step_time"]) + np.abs(slopes - fold["slope_deg"]))
        )
        offsets = slopes[near - 1 : near + 2] - fold["slope_deg"]
        assert (offsets > 0).all() or (offsets < 0).all()
        counts = [np.sum(family[each].multipliers.real > 1) for each in (near - 1, near + 1)]
        assert counts[0] != counts[1]


def test_stability_is_null_at_a_standstill_and_on_flat_feet(traced, found):
    standstill = traced("compass", count=250)[250]
    assert standstill.step_length == 0
    for gait in (standstill, found("atlas.urdf", speed=0.5)[0]):
        assert (gait.multipliers, gait.stable) == (None, None)
    with pytest.raises(bipedgait.InputError, match="not defined"):
        found("atlas.urdf", speed=0.5, stable=True)


def test_stable_uses_a_driven_robots_freedom(found):
    assert not found("rabbit.urdf", speed=0.6)[0].stable
    gait = found("rabbit.urdf", speed=0.6, stable=True)[0]
    assert (gait.stable, gait.feasible, gait.speed) == (True, True, pytest.approx(0.6))


def test_stable_chooses_among_a_passive_robots_gaits(found):
    assert [gait.stable for gait in found("compass", slope_deg=3, stable=True, count=70)] == [True]
    with pytest.raises(bipedgait.NoGaitError, match="largest multiplier"):
        found("compass", slope_deg=6, stable=True, count=70)


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 2**32), st.integers(1, 7))
def test_the_margins_are_all_positive_just_for_a_stable_matrix(seed, size):
    multipliers = np.linalg.eigvals(
        np.random.default_rng(seed).normal(size=(size, size)) / np.sqrt(size)
    )
    assert (stability_margins(multipliers + 0j, 0.9) > 0).all() == (np.abs(multipliers).max() < 0.9)
