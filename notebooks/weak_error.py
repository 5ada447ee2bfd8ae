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
# # Weak error: the mean converges faster
#
# The paper bounds the error on each path. Often only averages matter, and there the errors of
# different paths may cancel. For the linear equation the mean field is known: in the Itô form
# the noise has mean zero, which leaves
#
# $$ \mathbb{E}\hat X(t, \xi)
#    = \exp\left(-\left(i d + \tfrac32\gamma\right)\xi^2 t\right)\hat X_0(\xi). $$
#
# How far is the midpoint scheme's mean from it? The difficulty is the noise of the average itself,
# which falls only as one over the root of the number of paths. So we measure in three ways.
#
# 1. **Plain average** over the paths, minus the closed form.
# 2. **Coupled average** of the scheme minus an accurate `magnus` run on the same path. Most of the
#    noise cancels, and the small weak error of `magnus` is left in.
# 3. **Quadrature.** The steps are independent, so the scheme's mean is a power of one step's mean,
#    an integral over $|\Delta W|$. This has no sampling error.

# %%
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
weak_levels = [2, 4, 8, 16, 32, 64]  # numbers of steps to compare
paths = 2000  # size of the ensemble
ensemble_points = 256  # grid of the ensemble

# %%
report = Report("weak_error", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
paper_grid = mk.Grid.interior(half_width, points)
grid = mk.Grid.interior(half_width, ensemble_points)
equation = mk.Equation(gamma, dispersion, nonlinearity=0)
dt = duration / np.array(weak_levels)


def by_quadrature(grid):
    problem = (equation, grid, pulse(grid.x), duration)
    means = [mk.theory.split_step_mean_field(*problem, n) for n in weak_levels]
    exact = mk.theory.mean_field(*problem)
    return np.array([mk.relative_error(grid, mean, exact, pulse(grid.x)) for mean in means])


quadrature = by_quadrature(grid)
change = abs(quadrature / by_quadrature(paper_grid) - 1).max()
print(f"Relative change from the paper's grid: {report.round_off(change, 1e-8)}")

# %% [markdown]
# The coarse grid of the ensemble is therefore ample. On each path we keep the final field of every
# level, and of `magnus` with twice the finest number of steps.

# %%
initial = pulse(grid.x)


def finals(path):
    run = partial(mk.solve, equation, grid, initial, path.with_areas(32))
    return [run("magnus").final, *(run("split-step", n).final for n in weak_levels)]


steps = 2 * np.lcm.reduce(weak_levels)
fields = np.array(mk.ensemble(finals, paths=paths, duration=duration, steps=steps, seed=seed))
accurate, scheme_fields = fields[:, 0], fields[:, 1:].swapaxes(0, 1)
exact = mk.theory.mean_field(equation, grid, initial, duration)

# %% [markdown]
# Each estimate is the relative $L^2$ norm of an average. Its standard error is the size that this
# norm would have from sampling alone.


# %%
def estimate(differences):
    average, scatter = differences.mean(axis=0), differences.std(axis=0, ddof=1) / np.sqrt(paths)
    return [mk.norm(grid, field) / mk.norm(grid, initial) for field in (average, scatter)]


plain = np.array([estimate(sample - exact) for sample in scheme_fields])
coupled = np.array([estimate(sample - accurate) for sample in scheme_fields])
rows = [[n, q, *p, *c] for n, q, p, c in zip(weak_levels, quadrature, plain, coupled, strict=True)]
report.table(["N", "Quadrature", "Plain", "Its std. error", "Coupled", "Its std. error"], rows)

# %% [markdown]
# On the left, single paths scatter about their mean, which the noise has flattened. On the right
# are the three estimates of the error of that mean.

# %%
figure, (left, right) = plots.figure(2)
sampled = scheme_fields[-1][:, 0]
left.plot(
    grid.x,
    abs(sampled[:12].T),
    color="0.8",
    linewidth=0.5,
    label=["single paths"] + [None] * (len(sampled[:12]) - 1),
)
left.plot(grid.x, abs(exact[0]), label="closed form", **plots.series(0, False))
left.errorbar(
    grid.x[::4],
    abs(sampled.mean(axis=0))[::4],
    2 * sampled.std(axis=0)[::4] / np.sqrt(paths),
    label="average",
    **plots.series(1) | {"linestyle": "none", "markersize": 3},
)
left.set(
    xlim=(tau - 6 / eta, tau + 9 / eta), xlabel="$x$", ylabel="$|X_1|$", title="The mean field"
)
left.legend(loc="upper right", **plots.TIGHT)

right.plot(dt, quadrature, label="quadrature", **plots.series(0, False))
for index, (label, values) in enumerate((("plain", plain), ("coupled", coupled)), start=1):
    right.errorbar(
        dt,
        values[:, 0],
        2 * values[:, 1],
        label=label,
        elinewidth=0.7,
        capsize=3 * (index - 1),
        **plots.series(index) | {"linestyle": "none"},
    )
plots.slope_guide(right, dt, quadrature[-1] * dt / dt[-1], 1, lift=0.4)
plots.log_axes(right, ylabel="weak error, ± 2 standard errors", title="Its error")
right.legend(loc="lower right", **plots.TIGHT)
report.figure(figure)

# %%
local_orders = np.diff(np.log(quadrature)) / np.diff(np.log(dt))
print(f"Order between neighbouring levels, by quadrature: {local_orders.round(2)}")
report.save(local_orders=local_orders)

# %% [markdown]
# ## What it shows
#
# The weak error falls with an order that approaches 1, twice the strong order: the missing Lévy
# areas have mean zero, so they cancel in the average.
#
# The plain average shows this only for the coarsest steps. Beyond them it measures its own noise,
# and a slope fitted to it would mean nothing. The coupled average follows the quadrature, within
# its standard error, to the last level.
