"""Growth with the size of the problem, underflowing tails, and start-up."""

import subprocess
import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import manakov as mk
from benchmarks.measuring import Job, Row, paper_problem, side_by_side, within
from benchmarks.speed import bare_transforms

SCHEMES = ("crank-nicolson", "relaxation", "split-step", "magnus")
SMALL_SOLVE = """
import manakov as mk
grid = mk.Grid.interior(30, 512)
mk.solve(mk.Equation(0.1), grid, mk.soliton(grid.x), mk.BrownianPath.sample(1, 100, 0))
"""
NUMBA_ALONE = "import numba; numba.core.registry.cpu_target.target_context.refresh()"


def peak_megabytes(job: Job) -> float:
    """What numpy and Python allocate; the FFT's own scratch space is not seen."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def ten_times() -> Iterator[Row]:
    for label, size in (("points", (200_000, 640)), ("steps", (20_000, 6400))):
        for scheme in SCHEMES:
            large = partial(mk.solve, *paper_problem(*size), scheme)
            small = partial(mk.solve, *paper_problem(20_000, 640), scheme)
            work = f"`{scheme}`, 10× the {label}"
            yield within(work, "the usual size", side_by_side(large, small, rounds=3), None)
            peaks = peak_megabytes(large), peak_megabytes(small)
            yield within(f"{work}: memory", "the usual size", peaks, None, "MB")
    large, small = (paper_problem(points, 1)[2] for points in (200_000, 20_000))
    jobs = (partial(bare_transforms, field, 64) for field in (large, small))
    yield within("64 bare FFT pairs, 10× the points", "the usual size", side_by_side(*jobs), None)


def flat_memory() -> Iterator[Row]:
    def study(factor: int) -> Job:
        steps = [factor * level for level in (40, 80, 160)]
        problem = paper_problem(20_000, factor * 320)
        return partial(mk.convergence, *problem, "relaxation", steps=steps, over="max")

    study(1)()  # so that loading the kernels is not counted
    peaks = peak_megabytes(study(10)), peak_megabytes(study(1))
    yield within("`convergence`, 10× the steps: memory", "320 steps", peaks, None, "MB")
    path = paper_problem(1, 640)[3]
    stored = peak_megabytes(partial(path.refine, 25 * 640))
    peaks = peak_megabytes(path.for_magnus), stored
    yield within("`for_magnus`, 640 steps: memory", "storing the fine path", peaks, None, "MB")


def gaussian_tails() -> Iterator[Row]:
    equation, _, _, path = paper_problem(1, 640)
    grid = mk.Grid.interior(300, 20_000)
    pulses = 0.5 * np.exp(-(grid.x**2) / 8) * [[1], [0]], mk.soliton(grid.x, 0.5)
    for scheme in SCHEMES:
        jobs = (partial(mk.solve, equation, grid, pulse, path, scheme) for pulse in pulses)
        yield within(f"`{scheme}`, underflowing Gaussian", "a sech", side_by_side(*jobs, 7), None)


def start_up() -> Iterator[Row]:
    def process(code: str) -> Job:
        return partial(subprocess.run, [sys.executable, "-c", code], check=True)

    for work, ending in (("to the end of a small solve", "os._exit(0)"), ("until it exits", "")):
        jobs = (process(f"import os\n{code}\n{ending}") for code in (SMALL_SOLVE, NUMBA_ALONE))
        times = side_by_side(*jobs, rounds=9)
        row = within(f"A new process, {work}", "starting numba alone", times, None)
        yield row._replace(target=f"≤ 1.5 s: {'met' if times[0] <= 1.5 else 'missed'}")
