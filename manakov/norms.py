"""Norms, invariants and the paper's error measures. Fields have shape (2, grid.points)."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from manakov import checks
from manakov.checks import Field, Reals
from manakov.equation import Equation
from manakov.grid import Grid
from manakov.kernels import sums, transforms


def checked_field(grid: Grid, field: ArrayLike, name: str = "field") -> Field:
    return checks.field(name, field, checks.instance("grid", grid, Grid).points)


def intensity(field: ArrayLike) -> Reals:
    """|X|² = |X₁|² + |X₂|² at each point."""
    return _intensity(checks.field("field", field))


def mass(grid: Grid, field: ArrayLike) -> float:
    """Δx Σ |X_j|², the square of the L² norm."""
    field = checked_field(grid, field)
    return grid.dx * sums.power(field, 0, grid.points)


def hamiltonian(
    equation: Equation, grid: Grid, field: ArrayLike, *, derivative: str = "spectral"
) -> float:
    """(d/2) ∫ |X_x|² − (g/4) ∫ |X|⁴, an invariant when γ = α = 0.

    With derivative="difference", X_x is the forward difference with zeros past the ends, which
    gives the quantity that Crank–Nicolson conserves.
    """
    checks.instance("equation", equation, Equation)
    field = checked_field(grid, field)
    if checks.choice("derivative", derivative, ("spectral", "difference")) == "spectral":
        gradient = _spectral_norm(grid.dx, np.abs(grid.wavenumbers), field) ** 2
    else:
        gradient = sums.difference_power(field) / grid.dx
    quartic = grid.dx * float(np.sum(_intensity(field) ** 2))
    return equation.dispersion / 2 * gradient - equation.nonlinearity / 4 * quartic


def norm(grid: Grid, field: ArrayLike, kind: str = "l2") -> float:
    """A norm of the field, chosen by `kind`:

    "l2"              (Δx Σ |X_j|²)^½
    "linf"            the largest Euclidean length |X_j|
    "linf-component"  the largest modulus of either component
    "h1", "h2", …     the H^m norm, with the weight (1 + ξ²)^m on |X̂|²
    """
    field = checked_field(grid, field)
    return norm_function(grid, kind)(field)


def relative_error(
    grid: Grid, field: ArrayLike, reference: ArrayLike, initial: ArrayLike, kind: str = "l2"
) -> float:
    """‖field − reference‖ / ‖initial‖: the paper's err₂, or its err_∞ with kind="linf"."""
    difference = checked_field(grid, field) - checked_field(grid, reference, "reference")
    measure = norm_function(grid, kind)
    return measure(difference) / nonzero(measure(checked_field(grid, initial, "initial")))


def mass_error(masses: ArrayLike) -> float:
    """max_n |m_n − m₀| / m₀ for a series such as `solution.mass`: the paper's third measure."""
    masses = checks.reals("masses", masses)
    if masses.ndim != 1 or len(masses) == 0:
        raise ValueError(f"masses must have shape (steps + 1,), got {masses.shape}")
    drift = float(np.abs(masses - masses[0]).max())
    return drift / nonzero(float(masses[0])) if drift else 0.0


def nonzero(size: float) -> float:
    if size == 0:
        raise ValueError("initial is zero, so an error relative to it is not defined")
    return size


def norm_function(grid: Grid, kind: str) -> Callable[[Field], float]:
    """`norm` for clean fields, with everything that depends on the grid alone done once."""
    if isinstance(kind, str) and re.fullmatch(r"h[0-9]+", kind):
        return partial(_spectral_norm, grid.dx, (1 + grid.wavenumbers**2) ** (int(kind[1:]) / 2))
    match checks.choice("norm", kind, ("l2", "linf", "linf-component", "h1", "h2")):
        case "l2":
            return lambda field: math.sqrt(grid.dx * sums.power(field, 0, grid.points))
        case "linf":
            return lambda field: math.sqrt(_intensity(field).max())
        case _:
            return lambda field: float(np.abs(field).max())


def _intensity(field: Field) -> Reals:
    squares: Reals = np.sum(field.real**2 + field.imag**2, axis=0)
    return squares


def _spectral_norm(dx: float, weights: Reals, field: Field) -> float:
    weighted = weights * transforms.forward(field.copy())
    return math.sqrt(dx / len(weights) * sums.power(weighted, 0, len(weights)))
