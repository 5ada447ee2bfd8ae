# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Order one with Lévy areas
#
# Is order ½ a limit of the equation, or of the schemes? In Fourier space the linear equation
# rotates each mode,
#
# $$ \mathrm{d}\hat X = -i d\,\xi^2\hat X\,\mathrm{d}t
#    - i\sqrt\gamma\,\xi\sum_k \sigma_k\hat X\circ\mathrm{d}W_k. $$
#
# Rotations about different axes do not commute, so the order in which $W$ moves within a step
# matters, and the increment $\Delta W$ does not record it.
#
# The next term of the Magnus series does. As
# $[u\cdot\sigma, v\cdot\sigma] = 2i\,(u\times v)\cdot\sigma$, it is one more rotation, by the Lévy
# area $A = \frac12\int (W - W_\mathrm{start})\times \mathrm{d}W$. Over a time $h$,
#
# $$ \hat X \leftarrow e^{-i d h\xi^2}\,e^{-i\,b\cdot\sigma}\hat X, \qquad
#    b = \sqrt\gamma\,\xi\,\Delta W - 2\gamma\,\xi^2 A. $$
#
# The `magnus` scheme puts the exact nonlinear step between two halves of this one.
#
# The areas have to come from a finer path, and whatever that path misses still costs an error of
# order ½ in *its* step. With $N$ steps it must therefore have of the order of $N^2$ increments. So
# the reference below sees a much finer path than any run under test.

# %%
import math
from functools import partial

import numpy as np

import manakov as mk
from manakov.companion import plots
from manakov.companion.paper import TABLE1
from manakov.companion.report import Report

# %% tags=["parameters"]
gamma = TABLE1["gamma"]  # strength of the noise
dispersion = TABLE1["dispersion"]  # d
eta = TABLE1["eta"]  # height and inverse width of the pulse
theta = TABLE1["theta"]  # polarization angle
phi1 = TABLE1["phi1"]  # phase of the first component
phi2 = TABLE1["phi2"]  # phase of the second component
k = TABLE1["k"]  # carrier wavenumber, negated
tau = TABLE1["tau"]  # position of the pulse
alpha = TABLE1["alpha"]  # overall phase
half_width = TABLE1["half_width"]  # the grid covers [−a, a]
points = TABLE1["points"]  # M
duration = TABLE1["duration"]  # T
seed = TABLE1["seed"]  # of the Brownian motion
magnus_levels = [20, 40, 80, 160]  # numbers of steps to compare
paths = 80  # size of the ensemble; the independent check uses a tenth of it
ensemble_points = 256  # grid of the ensemble
density = 25  # magnus sees density·N² increments
finer_path = 16  # the reference sees this many times the increments of the finest run

# %%
report = Report("order_one", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
paper_grid = mk.Grid.interior(half_width, points)
grid = mk.Grid.interior(half_width, ensemble_points)
equation = mk.Equation(gamma, dispersion)
dt = duration / np.array(magnus_levels)
reference_steps = 8 * math.lcm(*magnus_levels)
increments = math.lcm(2 * reference_steps, *(density * n**2 for n in magnus_levels))
print(
    f"The reference takes {reference_steps} steps and sees {finer_path * increments:,} increments."
)

# %% [markdown]
# ## The order
#
# Three contestants run on each path: `magnus` with a path that grows as $N^2$, `magnus` with a
# fixed number of increments a step, and `split-step`. Coarsening hides the rest of the path from
# them.

# %%
variants = {
    f"magnus, {density}N² increments": ("magnus", lambda n: density * n**2),
    "magnus, 16N increments": ("magnus", lambda n: 16 * n),
    "split-step": ("split-step", lambda n: n),
}


def errors(path, grid=grid):
    initial = pulse(grid.x)
    run = partial(mk.solve, equation, grid, initial)
    truth = run(path.with_areas(finer_path), "magnus", reference_steps).final
    return [
        [
            mk.relative_error(grid, run(path.coarsen(seen(n)), scheme, n).final, truth, initial)
            for n in magnus_levels
        ]
        for scheme, seen in variants.values()
    ]


# %%
runs = np.array(mk.ensemble(errors, paths=paths, duration=duration, steps=increments, seed=seed))
fits = {label: mk.strong_order(dt, runs[:, index]) for index, label in enumerate(variants)}
first = mk.BrownianPath.sample(duration, increments, seed, index=0)
grid_effect = abs(runs[0] / errors(first, paper_grid) - 1).max()
print(f"Largest change of the first path's errors on the paper's grid: {grid_effect:.1%}")

# %% [markdown]
# ## Is the limit the right one?
#
# A scheme that converges to its own fine runs may still solve the wrong equation. So we also take
# a fixed path of many increments, and let `split-step`, which knows nothing of areas, step through
# every one. If the area term has the right sign and size, `magnus` approaches that result. With
# the sign of the areas reversed, it must not.

# %%
check_levels = [*magnus_levels, *(factor * max(magnus_levels) for factor in (2, 4, 8))]


def distances(path):
    initial = pulse(grid.x)
    run = partial(mk.solve, equation, grid, initial)
    independent = run(path, "split-step").final
    right = [path.coarsen(2 * n, keep_areas=True) for n in check_levels]
    wrong = [mk.BrownianPath(p.increments, duration, areas=-p.areas) for p in right]
    return [
        [
            mk.relative_error(grid, run(p, "magnus", p.steps // 2).final, independent, initial)
            for p in seen
        ]
        for seen in (right, wrong)
    ]


check_steps = 40 * reference_steps
checks = mk.ensemble(
    distances, paths=max(paths // 10, 1), duration=duration, steps=check_steps, seed=seed
)
agreement, reversed_sign = np.sqrt(np.mean(np.square(checks), axis=0))

# %%
figure, (left, right) = plots.figure(2, height=3.2)
for index, (label, fit) in enumerate(fits.items()):
    plots.strong_errors(left, dt, fit, label.removesuffix(" increments"), index)
plots.slope_guide(left, dt, next(iter(fits.values())).errors, 1, lift=0.6)
left.set_ylim(next(iter(fits.values())).errors.min() / 8, None)
plots.log_axes(left, ylabel=r"RMS $\mathrm{err}_2$", title="Against a far finer path")

# %%
check_dt = duration / np.array(check_levels)
right.plot(check_dt, agreement, label="magnus", **plots.series(0))
right.plot(check_dt, reversed_sign, label="with the areas negated", **plots.series(3))
plots.slope_guide(right, check_dt, agreement, 1, lift=0.6)
plots.log_axes(right, ylabel="RMS distance", title=f"Against split-step with {check_steps} steps")
report.figure(figure)

# %%
rows = [[label, fit.order, fit.interval, fit.errors[-1]] for label, fit in fits.items()]
report.table(["Scheme", "Order", "95 % interval", f"RMS err₂, N = {magnus_levels[-1]}"], rows)
print(f"Distance from split-step at N = {check_levels[-1]}: {agreement[-1]:.1e},")
print(f"and with the areas negated: {reversed_sign[-1]:.1e}.")
report.save(
    errors={label: fit.errors for label, fit in fits.items()},
    reference_steps=reference_steps,
    reference_increments=finer_path * increments,
    check_steps=check_steps,
    check_levels=check_levels,
    agreement=agreement,
    reversed_sign=reversed_sign,
    grid_effect=grid_effect,
)

# %% [markdown]
# ## What it shows
#
# With a path that grows as $N^2$, `magnus` has order one. With a fixed number of increments a step
# it falls back to about ½, though with a smaller error than `split-step`: the order belongs to
# the scheme *and* its path. The reference misses some area too, but only a small fraction of what
# the finest run misses, and that run's error is only partly due to missing area.
#
# The independent scheme confirms the limit, and the check is sharp, as the wrong sign fails it by
# a wide margin. This is numerical evidence for one problem, and no proof.
# [Work and precision](work_precision.ipynb) counts the cost of the finer path.
