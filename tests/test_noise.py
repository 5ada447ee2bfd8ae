import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import manakov as mk

sample = mk.BrownianPath.sample


def assert_independent_standard_normals(columns):
    assert stats.kstest(columns.ravel(), "norm").pvalue > 1e-3
    assert_allclose(np.cov(columns.T), np.eye(columns.shape[1]), atol=6 / np.sqrt(len(columns)))


def test_a_seeds_first_values():
    """Stored results and users' seeds depend on these streams."""
    assert_allclose(
        sample(4, 4, 0).increments[0], [0.1257302211, -0.1321048633, 0.6404226504], atol=1e-10
    )
    assert_allclose(
        sample(4, 4, 0, index=1).increments[0],
        [0.8050894724, -1.9120592175, -3.4966492484],
        atol=1e-10,
    )
    assert_allclose(
        sample(4, 4, 0).refine(2).increments[0],
        [-0.5880960872, -0.5790264018, 0.684532594],
        atol=1e-10,
    )


def test_distribution_of_the_increments():
    path = sample(3, 60_000, seed=1)
    assert_independent_standard_normals(path.increments.reshape(-1, 6) / np.sqrt(3 / 60_000))


def test_values_times_and_coarsening():
    path = sample(0.3, 12, seed=0)
    assert path.times[-1] == 0.3
    assert_allclose(np.diff(path.values, axis=0), path.increments, atol=1e-15)
    assert_allclose(path.coarsen(4).values, path.values[::3], atol=1e-15)
    assert path.coarsen(4).areas is None


def test_is_immutable_and_copies_its_input():
    increments = np.ones((4, 3))
    path = mk.BrownianPath(increments, duration=1)
    increments[0] = 5
    assert_array_equal(path.increments, 1)
    with pytest.raises(ValueError, match="read-only"):
        path.increments[0] = 5


def test_area_of_a_square():
    square = mk.BrownianPath([(2, 0, 0), (0, 2, 0), (-2, 0, 0), (0, -2, 0)], duration=1)
    assert_array_equal(square.coarsen(1, keep_areas=True).areas, [(0, 0, 4)])
    halves = square.coarsen(2, keep_areas=True)
    assert_array_equal(halves.coarsen(1, keep_areas=True).areas, [(0, 0, 4)])


@pytest.mark.parametrize("factor", [1, 2, 3, 7])
def test_refinement_keeps_the_increments_and_is_brownian(factor):
    path = sample(2, 20_000, seed=0)
    fine = path.refine(factor, seed=0)  # the seed of the path itself must do no harm
    assert_allclose(fine.coarsen(path.steps).increments, path.increments, rtol=0, atol=1e-16)
    assert_independent_standard_normals(
        fine.increments.reshape(path.steps, -1) / np.sqrt(2 / fine.steps)
    )


def test_refinement_depends_on_the_seed_and_the_path_but_not_on_units():
    def wiggle(path, seed):
        return path.refine(2, seed).increments[::2] - path.increments / 2

    path = sample(1, 3000, seed=0)
    assert_array_equal(wiggle(path, 1), wiggle(path, 1))
    others = np.stack([wiggle(path, 1), wiggle(path, 2), wiggle(sample(1, 3000, seed=5), 1)])
    assert_independent_standard_normals(others.reshape(3, -1).T * np.sqrt(4 * 3000))
    in_metres = mk.BrownianPath(path.increments * np.sqrt(1000), 1000)
    assert_allclose(wiggle(in_metres, 1), np.sqrt(1000) * wiggle(path, 1), atol=1e-13)


def test_with_areas_is_the_refined_path(problem):
    summary, fine = problem.path.with_areas(9, seed=3), problem.path.refine(9, seed=3)
    assert_array_equal(summary.increments, problem.path.increments)
    assert_allclose(summary.areas, fine.coarsen(60, keep_areas=True).areas, atol=1e-16)
    finals = [mk.solve(*problem[:3], path, "magnus", 30).final for path in (summary, fine)]
    assert_allclose(*finals, atol=1e-13)


def test_refinement_does_not_depend_on_its_blocks(monkeypatch):
    whole = sample(1, 10, 0).refine(7).increments
    monkeypatch.setattr("manakov.noise._DRAWS_PER_CALL", 21)
    assert_array_equal(sample(1, 10, 0).refine(7).increments, whole)


def test_variance_of_the_areas():
    areas = sample(20_000, 20_000, seed=0).with_areas(50).areas
    assert_allclose(areas.var(axis=0), (1 - 1 / 50) / 4, rtol=0.05)


def test_for_magnus_sees_25_n_squared_increments():
    path = sample(4, 80, seed=0)
    assert_array_equal(path.for_magnus().areas, path.with_areas(25 * 80).areas)
    assert_array_equal(path.for_magnus(40).areas, path.with_areas(25 * 40**2 // 80).areas)


def test_a_path_with_areas_is_not_refined_again():
    with pytest.raises(ValueError, match="has areas"):
        sample(1, 4, 0).with_areas(2).refine(2)
