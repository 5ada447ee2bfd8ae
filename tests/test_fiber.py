import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import manakov as mk


def test_data_sheet_units():
    equation = mk.Fiber(D=16, wavelength=299_792.458 / 193.1, kerr=1.35, loss=0.2).equation()
    assert -2 * equation.dispersion == pytest.approx(-20.474, abs=1e-3)
    assert equation.nonlinearity == pytest.approx(1.2)
    assert np.exp(-50 * equation.attenuation) == pytest.approx(0.1)
    assert mk.Fiber(beta2=5).equation() == mk.Equation(0, -2.5, 0, 0)


def test_a_gaussian_broadens_by_the_textbook_law(scheme):
    grid, width, length = mk.Grid.periodic(200, 4096), 10, 8
    initial = np.exp(-(grid.x**2) / (2 * width**2)) * [[1], [0]]
    path = mk.BrownianPath.sample(length, 200, 0)
    final = mk.solve(mk.Fiber(beta2=20, loss=0.2).equation(), grid, initial, path, scheme).final
    expected = width / np.sqrt(2) * np.hypot(1, 20 * length / width**2)
    assert mk.pulse_width(grid, final) == pytest.approx(expected, rel=1e-4)


def test_self_phase_modulation_acts_over_the_effective_length():
    grid = mk.Grid.periodic(200, 512)
    initial = 0.1 * np.exp(-(grid.x**2) / 800) * [[0.6], [0.8]]
    equation = mk.Fiber(D=0, kerr=1.3, loss=0.2).equation()
    final = mk.solve(equation, grid, initial, mk.BrownianPath.sample(50, 2, 0), "magnus").final
    phase = 8 / 9 * 1.3 * mk.intensity(initial) * 0.9 / equation.attenuation
    assert_allclose(final, np.sqrt(0.1) * initial * np.exp(1j * phase), atol=1e-14)


@pytest.mark.parametrize(("convention", "power"), [("mean", 1), ("rms", 2)])
def test_the_delay_is_maxwellian_with_the_stated_size(convention, power):
    equation = mk.Fiber(D=17, pmd=0.1, pmd_convention=convention).equation()
    paths = (mk.BrownianPath.sample(100, 2, 0, index=i) for i in range(8000))
    delays = np.array([mk.differential_group_delay(equation, path) for path in paths])
    assert np.mean(delays**power) ** (1 / power) == pytest.approx(0.1 * np.sqrt(100), rel=0.02)
    assert (
        stats.kstest(delays, stats.maxwell(scale=np.sqrt(400 * equation.gamma)).cdf).pvalue > 1e-3
    )


def test_the_delay_is_what_a_narrow_band_pulse_sees():
    """An input at Stokes vector s arrives ½ τ·s late, so three inputs give the length of τ."""
    equation, grid = mk.Fiber(D=0, pmd=0.1).equation(), mk.Grid.periodic(4000, 256)
    path = mk.BrownianPath.sample(100, 200, 0)
    states = np.array([(1, 0), (1, 1), (1, 1j)])
    pulses = (np.outer(state, np.exp(-((grid.x / 300) ** 2))) for state in states)
    finals = (mk.solve(equation, grid, pulse, path, "magnus").final for pulse in pulses)
    measured = 2 * np.linalg.norm([mk.pulse_centre(grid, final) for final in finals])
    assert measured == pytest.approx(mk.differential_group_delay(equation, path), rel=1e-3)
