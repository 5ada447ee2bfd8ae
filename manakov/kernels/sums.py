"""Sums over a field. They avoid BLAS, whose result depends on its number of threads."""

from manakov.checks import Field
from manakov.kernels import inlined, summing_kernel


@inlined
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@summing_kernel
def power(field: Field, start: int, stop: int) -> float:
    """Σ |X_j|² over start ≤ j < stop."""
    first, second = field[0, start:stop], field[1, start:stop]
    total = 0.0
    for j in range(len(first)):
        total += _squared(first[j]) + _squared(second[j])
    return total


@summing_kernel
def total_and_edge_power(field: Field, band: int) -> tuple[float, float]:
    """Σ |X_j|² over all points, and over the `band` points at each end."""
    points = field.shape[1]
    edges = power(field, 0, band) + power(field, points - band, points)
    return power(field, 0, points), edges


@summing_kernel
def difference_power(field: Field) -> float:
    """Σ |X_{j+1} − X_j|², with zero one step past each end."""
    total = 0.0
    for component in range(2):
        left, right = field[component, :-1], field[component, 1:]
        total += _squared(field[component, 0]) + _squared(field[component, -1])
        for j in range(len(left)):
            total += _squared(right[j] - left[j])
    return total
