"""Closed forms for the linear equation without loss: `nonlinearity` and `attenuation` are ignored.

Fields have shape (2, grid.points), and the grid is taken as periodic.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from manakov import checks
from manakov.checks import Field, Reals
from manakov.equation import Equation
from manakov.grid import Grid
from manakov.norms import checked_field, mass, nonzero

__all__ = ["increment_error", "mean_field", "mean_square_width", "split_step_mean_field"]


def mean_field(equation: Equation, grid: Grid, initial: ArrayLike, t: float) -> Field:
    """E X(t), from E X̂(t, ξ) = exp(−(i d + 3γ/2) ξ² t) X̂₀(ξ)."""
    rate = complex(1.5 * equation.gamma, equation.dispersion) * checks.non_negative("t", t)
    return _filtered(grid, initial, np.exp(-rate * grid.wavenumbers**2))


def split_step_mean_field(
    equation: Equation, grid: Grid, initial: ArrayLike, t: float, steps: int
) -> Field:
    """The mean of the split-step scheme's own result, free of sampling error.

    The steps are independent, and ΔW has no preferred direction, so the mean Cayley matrix is the
    scalar E[(1 + a² − c²)/((1 + ia)² + c²)], with a = dΔtξ²/2 and c² = γξ²|ΔW|²/4. The law of
    |ΔW|/√Δt has the density √(2/π) s² exp(−s²/2), and the trapezoidal rule integrates against it.
    """
    steps = checks.integer("steps", steps)
    dt = checks.non_negative("t", t) / steps
    sizes = np.linspace(0, 10, 1001)[1:]
    weights = sizes**2 * np.exp(-(sizes**2) / 2)
    a = equation.dispersion * dt * grid.wavenumbers**2 / 2
    one_step = np.zeros(grid.points, np.complex128)
    for size, weight in zip(sizes, weights / weights.sum(), strict=True):
        c_squared = equation.gamma * dt * (size * grid.wavenumbers) ** 2 / 4
        one_step += weight * (1 + a**2 - c_squared) / ((1 + 1j * a) ** 2 + c_squared)
    return _filtered(grid, initial, one_step**steps)


def increment_error(
    equation: Equation, grid: Grid, initial: ArrayLike, t: float, dt: ArrayLike
) -> Reals:
    """γ √(3tΔt) ‖∂²X₀‖/‖X₀‖: the leading RMS err₂ of a scheme that sees only increments.

    It is the effect of the missing Lévy areas. Against a reference that itself sees only
    increments, pass Δt − Δt_ref for `dt`.
    """
    dt = checks.reals("dt", dt)
    if (dt < 0).any():
        raise ValueError(f"dt must be 0 or more, got {dt.min()}")
    curvature = math.sqrt(_derivative_share(grid, initial, 2))
    return equation.gamma * curvature * np.sqrt(3 * checks.non_negative("t", t) * dt)


def mean_square_width(equation: Equation, grid: Grid, initial: ArrayLike, t: ArrayLike) -> Reals:
    """E⟨x²⟩ = ⟨x²⟩₀ + 4d²⟨ξ²⟩t² + 3γt for an unchirped pulse, with x counted from 0."""
    t = checks.reals("t", t)
    bandwidth = _derivative_share(grid, initial, 1)
    start = mass(grid, grid.x * checked_field(grid, initial, "initial")) / mass(grid, initial)
    return start + 4 * equation.dispersion**2 * bandwidth * t**2 + 3 * equation.gamma * t


def _filtered(grid: Grid, initial: ArrayLike, multiplier: Field | Reals) -> Field:
    filtered: Field = fft.ifft(multiplier * fft.fft(checked_field(grid, initial, "initial")))
    return filtered


def _derivative_share(grid: Grid, initial: ArrayLike, order: int) -> float:
    """‖∂^order X₀‖² / ‖X₀‖²."""
    derivative = _filtered(grid, initial, grid.wavenumbers**order)
    return mass(grid, derivative) / nonzero(mass(grid, initial))
