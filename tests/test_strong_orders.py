"""Orders and closed forms that hold in the mean over paths."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import manakov as mk

GRID = mk.Grid.periodic(24, 128)
INITIAL = mk.soliton(GRID.x, 0.6, theta=1.0)
LINEAR = mk.Equation(0.2, nonlinearity=0)


def over_paths(function, paths, steps, duration=1.0):
    options = {"paths": paths, "duration": duration, "steps": steps, "seed": 0, "workers": 1}
    return np.array(mk.ensemble(function, **options))


@pytest.mark.parametrize("equation", [mk.Equation(0.3), mk.Equation(0.3, -0.5, 0.8, 0.7)])
@pytest.mark.parametrize(
    "scheme", [n for n, kind in mk.SCHEMES.items() if kind.strong_order == 0.5]
)
def test_order_one_half(scheme, equation):
    steps, fine = np.array([32, 64, 128, 256]), 1024

    def errors(path):
        return mk.convergence(equation, GRID, INITIAL, path, scheme, steps=steps).errors["l2"]

    fit = mk.strong_order(1 / steps - 1 / fine, over_paths(errors, 80, fine))
    assert fit.order == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("equation", [mk.Equation(0.3), mk.Equation(0.3, -0.5, 0.8, 0.7)])
@pytest.mark.parametrize(
    ("increments", "order"), [(lambda n: 25 * n**2, 1.0), (lambda n: 2 * n, 0.5)]
)
def test_magnus_order_follows_the_paths_resolution(equation, increments, order):
    steps = np.array([8, 16, 32, 64])

    def errors(path):
        def final(seen, n):
            return mk.solve(equation, GRID, INITIAL, seen, "magnus", n).final

        truth = final(path.with_areas(8), 512)
        return [mk.norm(GRID, final(path.coarsen(increments(n)), n) - truth) for n in steps]

    fit = mk.strong_order(1 / steps, over_paths(errors, 60, 25 * 64**2))
    assert fit.order == pytest.approx(order, abs=0.1)


def test_for_magnus_gives_order_one_with_one_increment_a_step():
    equation, steps = mk.Equation(0.3), np.array([8, 16, 32])

    def errors(path):
        seen = path.for_magnus()
        truth = mk.solve(equation, GRID, INITIAL, seen, "magnus").final
        coarse = (seen.coarsen(n, keep_areas=True) for n in steps)
        finals = (mk.solve(equation, GRID, INITIAL, path, "magnus").final for path in coarse)
        return [mk.norm(GRID, final - truth) for final in finals]

    fit = mk.strong_order(1 / steps, over_paths(errors, 60, 192))
    assert fit.order == pytest.approx(1, abs=0.1)


def test_error_constant_of_the_linear_equation():
    def error(path):
        study = mk.convergence(LINEAR, GRID, INITIAL, path, "split-step", steps=[64])
        return study.errors["l2"][0]

    predicted = mk.theory.increment_error(LINEAR, GRID, INITIAL, 1, 1 / 64 - 1 / 256)
    assert predicted == pytest.approx(0.2 * np.sqrt(3 * 3 / 256 * 7 * 0.6**4 / 15), rel=1e-5)
    assert np.sqrt(np.mean(over_paths(error, 400, 256) ** 2)) == pytest.approx(predicted, rel=0.06)


@pytest.mark.parametrize(("scheme", "steps"), [("magnus", 32), ("split-step", 2)])
def test_mean_field(scheme, steps):
    def final(path):
        return mk.solve(LINEAR, GRID, INITIAL, path, scheme, steps).final

    finals = over_paths(final, 3000, 64)
    standard_error = mk.norm(GRID, finals.std(axis=0)) / np.sqrt(len(finals))
    if scheme == "magnus":
        expected = mk.theory.mean_field(LINEAR, GRID, INITIAL, 1)
    else:
        expected = mk.theory.split_step_mean_field(LINEAR, GRID, INITIAL, 1, steps)
    assert mk.norm(GRID, finals.mean(axis=0) - expected) < 3 * standard_error
    noiseless = mk.theory.mean_field(replace(LINEAR, gamma=0), GRID, INITIAL, 1)
    assert mk.norm(GRID, finals.mean(axis=0) - noiseless) > 10 * standard_error


def test_weak_order_of_the_split_step_mean():
    exact, steps = mk.theory.mean_field(LINEAR, GRID, INITIAL, 1), np.array([128, 256, 512])
    means = [mk.theory.split_step_mean_field(LINEAR, GRID, INITIAL, 1, n) for n in steps]
    errors = [mk.norm(GRID, mean - exact) for mean in means]
    assert mk.fit_order(1 / steps, errors) == pytest.approx(1, abs=0.05)


def test_spreading():
    def second_moment(path):
        final = mk.solve(LINEAR, GRID, INITIAL, path, "magnus", 8).final
        return mk.pulse_width(GRID, final) ** 2 + mk.pulse_centre(GRID, final) ** 2

    predicted = mk.theory.mean_square_width(LINEAR, GRID, INITIAL, 1)
    assert predicted == pytest.approx(np.pi**2 / 12 / 0.36 + 4 * 0.36 / 3 + 0.6, rel=1e-6)
    assert over_paths(second_moment, 1000, 128).mean() == pytest.approx(predicted, abs=0.05)


def test_strong_order_recovers_a_known_law():
    dt = np.array([0.1, 0.05, 0.025, 0.0125])
    errors = np.sqrt(dt) * np.abs(np.random.default_rng(0).standard_normal((2000, 4)))
    fit = mk.strong_order(dt, errors, power=4)
    assert_allclose(fit.errors, 3**0.25 * np.sqrt(dt), rtol=0.05)
    assert np.all((fit.error_intervals[0] < fit.errors) & (fit.errors < fit.error_intervals[1]))
    # By the delta method, each level's logarithm has the variance (105/9 − 1)/(16·2000).
    half_width = 1.96 * np.sqrt((105 / 9 - 1) / 32_000 / (4 * np.var(np.log(dt))))
    assert np.diff(fit.interval)[0] / 2 == pytest.approx(half_width, rel=0.25)
    assert fit.order == pytest.approx(0.5, abs=2 * half_width)
