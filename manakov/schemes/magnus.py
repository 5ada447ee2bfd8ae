"""A Strang splitting whose linear step sees the path's Lévy areas."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from manakov.checks import Field
from manakov.kernels import fourier, transforms
from manakov.schemes.base import Run, Scheme, Staggered


@dataclass(frozen=True)
class Magnus(Scheme):
    """Half a linear step, X ← exp(i gΔt |X|²) X, and half a linear step. Conserves mass.

    Over a time h with increment ΔW and Lévy area A, the linear step is

        X̂ ← exp(−i d h ξ²) exp(−i b·σ) X̂,    b = √γ ξ ΔW − 2γ ξ² A.

    Neighbouring halves are merged, which leaves one FFT pair a step. The order is 1 if the path
    resolves the areas (`BrownianPath.for_magnus`), and ½ with a fixed number of increments a
    step. At γ = 0 this is the symmetric split-step method, of order 2.
    """

    strong_order = 1.0
    periodic = True

    def march(self, field: Field, run: Run) -> Iterator[Staggered]:
        wavenumbers = run.grid.wavenumbers
        spread = run.equation.dispersion * run.dt
        phases = {n: fourier.dispersion_phases(wavenumbers, n * spread / 2) for n in (1, 2)}
        per_step = run.path.steps // run.steps

        def linear_step(field: Field, start: int, stop: int, overwrite: bool) -> Field:
            """Advance between two times, counted in half steps."""
            span = run.path._span(start * per_step, stop * per_step)
            spectrum = transforms.forward(field if overwrite else field.copy())
            fourier.magnus(spectrum, wavenumbers, phases[stop - start], run.equation.gamma, span)
            return transforms.inverse(spectrum)

        for n, kerr in enumerate(run.kerrs()):
            middle = 2 * n + 1
            field = linear_step(field, max(middle - 2, 0), middle, True)
            fourier.kerr_rotation(field, kerr)
            yield Staggered(field, partial(linear_step, field, middle, middle + 1, False))
