"""Sequences whose order and limit are known."""

import numpy as np
import pytest
from pytest import approx

from platefem.convergence.study.extrapolation import VERDICTS, extrapolate

LADDERS = [1 / np.array(counts) for counts in ([1, 2, 4, 8], [1, 2, 3, 4], [1, 2, 3])]


def judged(h, values, **flags):
    flags = {key: np.array([value]) for key, value in flags.items()}
    found = extrapolate(h, np.array([values]), abs(values[:1]), 0.01, **flags)
    return found.order[0], found.limit[0], found.error[0], VERDICTS[found.verdict[0]]


@pytest.mark.parametrize("h", LADDERS)
@pytest.mark.parametrize("order", [0.6, 1, 2, 4])
def test_a_power_law_gives_its_order_and_is_bounded(h, order):
    found, limit, error, verdict = judged(h, 5 - 0.4 * h**order)
    assert found == approx(order, abs=1e-4)
    assert abs(limit - 5) <= error
    assert verdict in ("converged", "converging")
    if order >= 1:
        assert limit == approx(5)


@pytest.mark.parametrize("h", LADDERS)
@pytest.mark.parametrize("growth", [lambda h: -np.log(h), lambda h: 1 / h, lambda h: h**-0.4])
def test_unbounded_growth_is_singular_and_has_no_limit(h, growth):
    _, limit, error, verdict = judged(h, -3 - growth(h))
    assert verdict == "singular"
    assert np.isnan([limit, error]).all()


def test_a_logarithm_under_a_smooth_error_is_not_slow_convergence():
    h = LADDERS[0]
    assert judged(h, 10 - np.log(h) - 0.7 * h**2)[3] == "singular"
    assert judged(h, 10 - 0.1 * np.log(h) - 3 * h**2, unbounded=True)[3] == "singular"


def test_a_slow_part_that_emerges_late_is_covered():
    h = LADDERS[0]
    _, limit, error, _ = judged(h, 1 - 0.2 * h**2 - 0.05 * h**0.5)
    assert abs(limit - 1) <= error


def test_swings_are_erratic_and_not_extrapolated():
    order, limit, error, verdict = judged(LADDERS[0], np.array([1, 1.2, 0.9, 1.1]))
    assert (verdict, limit) == ("erratic", 1.1)
    assert np.isnan(order)
    assert error > 0.3


def test_rounding_is_converged():
    assert judged(LADDERS[0], 7 + np.array([0, 1, 2, 3]) * 1e-12)[3] == "converged"
