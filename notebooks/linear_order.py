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
# # Proposition 2.2: strong order for the linear equation
#
# Without the nonlinearity, the paper proves that the midpoint scheme satisfies
#
# $$ \mathbb{E}\,\max_n \|X(t_n) - X^n\|^{2p} \le C\,\Delta t^{\,p}
#    \quad\text{for every } p \ge 1, $$
#
# and that it conserves every $H^m$ norm. Is the exponent sharp, and what is the constant?
#
# The proposition concerns the scheme with $x$ left continuous. For the linear equation,
# `split-step` is that scheme, with derivatives that are exact to spectral accuracy. The reference
# is `magnus`, which also sees the path *within* each of its steps, so it stands for the exact
# solution far better than a finer run of the scheme itself.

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
levels = TABLE1["levels"]  # numbers of steps to compare
fine_steps = TABLE1["fine_steps"]  # steps of the path and of the reference
seed = TABLE1["seed"]  # of the Brownian motion
paths = 160  # size of the ensemble
ensemble_points = 256  # grid of the ensemble
substeps = 64  # increments that the reference sees in each of its steps

# %%
report = Report("linear_order", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
paper_grid = mk.Grid.interior(half_width, points)
grid = mk.Grid.interior(half_width, ensemble_points)
equation = mk.Equation(gamma, dispersion, nonlinearity=0)


def study(path, grid=grid, steps=levels):
    run = (equation, grid, pulse(grid.x), path.with_areas(substeps), "split-step")
    return mk.convergence(*run, steps=steps, reference_scheme="magnus", over="max", norms=["l2"])


# %% [markdown]
# The ensemble uses a coarse grid, which changes the errors by very little.

# %%
first = mk.BrownianPath.sample(duration, fine_steps, seed, index=0)
coarse, fine = (study(first, on, levels[:1]).errors["l2"][0] for on in (grid, paper_grid))
print(f"Relative change from the paper's grid: {report.round_off(abs(coarse / fine - 1), 1e-8)}")

# %% [markdown]
# ## The moments
#
# On each path we also repeat the paper's method, with the scheme as its own reference, to see
# what that does to the slope.


# %%
def experiment(path):
    true = study(path)
    own = mk.convergence(equation, grid, pulse(grid.x), path, "split-step", steps=levels)
    return true.errors["l2"], true.final_errors["l2"], own.errors["l2"]


runs = mk.ensemble(experiment, paths=paths, duration=duration, steps=fine_steps, seed=seed)
largest, final, against_itself = np.transpose(runs, (1, 0, 2))

# %%
dt, dt_ref = duration / np.array(levels), duration / fine_steps
fits = {
    "maximum over time, p = 1": mk.strong_order(dt, largest, power=2),
    "maximum over time, p = 2": mk.strong_order(dt, largest, power=4),
    "final time": mk.strong_order(dt, final),
    "final time, own reference": mk.strong_order(dt, against_itself),
    "the same, fitted against Δt − Δt(ref)": mk.strong_order(dt - dt_ref, against_itself),
}
rows = [[label, fit.order, fit.interval] for label, fit in fits.items()]
report.table(["Error", "Order", "95 % interval"], rows)

# %% [markdown]
# ## The constant
#
# Within a step, the path sweeps a Lévy area that the increment does not reveal. Each component of
# it has the variance $\Delta t^2/4$, and it acts on the field through $2\gamma\,\partial_x^2$.
# These independent kicks add up to a mean-square error at the final time of
#
# $$ \mathrm{err}_2 \approx \gamma\sqrt{3T\,(\Delta t - \Delta t_\mathrm{ref})}\;
#    \frac{\|\partial_x^2 X_0\|}{\|X_0\|}, $$
#
# where $\Delta t_\mathrm{ref}$ is the finest interval that the reference sees. The curves on the
# right are this formula, with nothing fitted.

# %%
predict = partial(mk.theory.increment_error, equation, grid, pulse(grid.x), duration)
figure, (left, right) = plots.figure(2)
for p in (1, 2):
    plots.strong_errors(left, dt, fits[f"maximum over time, p = {p}"], f"$p$ = {p}", p - 1)
plots.slope_guide(left, dt, fits["final time"].errors, 0.5, lift=0.8)
plots.log_axes(
    left, ylabel=r"$(\mathbb{E}\,\max\,\mathrm{err}_2^{2p})^{1/2p}$", title="Maximum over time"
)

plots.strong_errors(right, dt, fits["final time"], "true error", 0)
plots.strong_errors(right, dt, fits["final time, own reference"], "own reference", 1)
for line in right.get_lines():
    line.set_linestyle("none")
right.plot(
    dt,
    np.transpose([predict(dt), predict(dt - dt_ref)]),
    label=["closed forms", None],
    **plots.GUIDE,
)
plots.log_axes(right, ylabel=r"RMS $\mathrm{err}_2$", title="Final time")
right.legend(loc="upper left", **plots.TIGHT)
right.set_ylim(top=1.5 * right.get_ylim()[1])
report.figure(figure)

# %% [markdown]
# In numbers, for the true error:

# %%
predicted, measured = predict(dt - dt_ref / substeps), fits["final time"]
intervals = map(tuple, (measured.error_intervals / predicted).T)
rows = list(
    zip(levels, measured.errors, predicted, measured.errors / predicted, intervals, strict=True)
)
report.table(["N", "RMS err₂", "Closed form", "Ratio", "95 % interval"], rows, "constant")
reference_bias = 1 - np.sqrt(1 - dt_ref / substeps / dt.min())
print(f"The area that the reference misses lowers the last error by {reference_bias:.1%}.")

# %% [markdown]
# ## The $H^m$ norms

# %%
solution = mk.solve(
    equation, grid, pulse(grid.x), first, "split-step", snapshots=min(fine_steps, 64) + 1
)
drifts = {}
for kind in ("h0", "h1", "h2", "h3"):
    sizes = np.array([mk.norm(grid, field, kind) for field in solution.fields])
    drifts[kind] = report.round_off(abs(sizes / sizes[0] - 1).max(), bound=1e-11)
    print(f"Largest relative change of the {kind.upper()} norm: {drifts[kind]}")
report.save(norm_drifts=drifts, reference_bias=reference_bias)

# %% [markdown]
# ## What it shows
#
# Both moments of the maximum error have order ½, so the proposition's exponent cannot be improved.
# The closed form gives the constant too, to within a few per cent, which is about what this many
# paths can resolve. All levels share their paths, so their deviations have one sign. The $H^m$
# norms are conserved to round-off.
#
# With the scheme as its own reference the slope comes out too high, and by more than its interval.
# The closed form explains the excess, and fitting against $\Delta t - \Delta t_\mathrm{ref}$
# removes it.
