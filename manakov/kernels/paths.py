"""Lévy areas and Brownian bridges. An empty `areas` stands for zeros."""

import math

import numpy as np

from manakov.checks import Reals
from manakov.kernels import inlined, kernel

Vector = tuple[float, float, float]


@inlined
def _extend(total: Vector, area: Vector, step: Vector, step_area: Vector) -> tuple[Vector, Vector]:
    """Join two intervals: ΔW = ΔW₁ + ΔW₂ and A = A₁ + A₂ + ½ ΔW₁ × ΔW₂."""
    return (total[0] + step[0], total[1] + step[1], total[2] + step[2]), (
        area[0] + (step_area[0] + 0.5 * (total[1] * step[2] - total[2] * step[1])),
        area[1] + (step_area[1] + 0.5 * (total[2] * step[0] - total[0] * step[2])),
        area[2] + (step_area[2] + 0.5 * (total[0] * step[1] - total[1] * step[0])),
    )


@inlined
def _row(vectors: Reals, k: int, share: float) -> Vector:
    return share * vectors[k, 0], share * vectors[k, 1], share * vectors[k, 2]


@kernel
def span(increments: Reals, areas: Reals, first_half: int, last_half: int) -> Reals:
    """The rows ΔW and A between two times, counted in halves of an increment.

    An increment that is cut in the middle gives each side half of its ΔW and half of its area.
    """
    total = area = zero = (0.0, 0.0, 0.0)
    for k in range(first_half // 2, (last_half + 1) // 2):
        share = 0.5 * (min(2 * k + 2, last_half) - max(2 * k, first_half))
        own_area = _row(areas, k, share) if len(areas) else zero
        total, area = _extend(total, area, _row(increments, k, share), own_area)
    return np.array((total, area))


@kernel
def coarsen(increments: Reals, areas: Reals, steps: int) -> tuple[Reals, Reals]:
    """ΔW and A over each of `steps` equal groups of increments."""
    halves = 2 * len(increments) // steps
    totals, swept = np.empty((steps, 3)), np.empty((steps, 3))
    for n in range(steps):
        group = span(increments, areas, n * halves, (n + 1) * halves)
        for axis in range(3):
            totals[n, axis], swept[n, axis] = group[0, axis], group[1, axis]
    return totals, swept


@kernel
def bridge(
    generator: np.random.Generator, increments: Reals, dt: float, factor: int, fine: Reals
) -> Reals:
    """Walk each increment in `factor` random parts and return the areas swept.

    With m parts to go and R still to cover, the next part is normal with mean R/m and variance
    (dt/factor)(m − 1)/m. The parts are stored in `fine` unless it is empty.
    """
    areas = np.empty((len(increments), 3))
    for k in range(len(increments)):
        total = area = zero = (0.0, 0.0, 0.0)
        for part in range(factor):
            share = 1 / (factor - part)
            spread = math.sqrt(dt / factor * (1 - share))
            step = (
                share * (increments[k, 0] - total[0]) + spread * generator.standard_normal(),
                share * (increments[k, 1] - total[1]) + spread * generator.standard_normal(),
                share * (increments[k, 2] - total[2]) + spread * generator.standard_normal(),
            )
            total, area = _extend(total, area, step, zero)
            if len(fine):
                row = k * factor + part
                fine[row, 0], fine[row, 1], fine[row, 2] = step
        areas[k, 0], areas[k, 1], areas[k, 2] = area
    return areas
