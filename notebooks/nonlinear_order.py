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
# # Theorem 1.2: order in probability, and almost sure order
#
# The cubic term is not Lipschitz, so the paper's main theorem makes no claim about moments. With
# $e = \max_n \|X(t_n) - X^n\|_{H^1}$ for Crank–Nicolson, it states
#
# - **order ½ in probability:** $P(e \ge C\sqrt{\Delta t}) \to 0$ as $C \to \infty$, uniformly in
#   $\Delta t$;
# - **almost sure order:** for each $\delta < 1/2$, every path has a $K$ with
#   $e \le K\Delta t^\delta$.
#
# Its proof passes through a scheme with a cut-off nonlinearity, which has mean-square order ½. Can
# we see all three? We divide $e$ by $\|X_0\|_{H^1}$, which changes only the constants.
#
# The reference is the same scheme with a finer step, since no other has the cut-off. It misses some
# of the path too, so the measured error goes as $\sqrt{h}$ with
# $h = \Delta t - \Delta t_\mathrm{ref}$. We use $h$ throughout, and report the uncorrected slope
# too.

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
paths = 150  # size of the ensemble; the cut-off scheme uses a third of it
ensemble_points = 256  # grid of the ensemble
reference_factor = 2  # the reference takes this many times fine_steps
cutoff = 0.7  # radius R, in the H¹ norm

# %%
report = Report("nonlinear_order", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
paper_grid = mk.Grid.interior(half_width, points)
grid = mk.Grid.interior(half_width, ensemble_points)
equation = mk.Equation(gamma, dispersion)
reference_steps = reference_factor * fine_steps
dt = duration / np.array(levels)
h = dt - duration / reference_steps


def errors(path, scheme="crank-nicolson", grid=grid):
    run = (equation, grid, pulse(grid.x), path, scheme)
    return mk.convergence(*run, steps=levels, over="max", norms=["h1"]).errors["h1"]


# %% [markdown]
# The ensemble uses a coarse grid. On one path, this is its effect on the errors.

# %%
first = mk.BrownianPath.sample(duration, fine_steps, seed, index=0)
grid_effect = abs(errors(first) / errors(first, grid=paper_grid) - 1).max()
print(f"Largest relative change from the paper's grid: {grid_effect:.1%}")

# %% [markdown]
# ## The cut-off has to act
#
# The cut-off scheme multiplies the nonlinearity by $\Theta(\|X\|_{H^1}/R)^2$, where $\Theta$ falls
# smoothly from 1 at 1 to 0 at 2. A large $R$ would test nothing new, so we take one below the
# pulse's norm. The paper's $R$ is an integer, which is only a convenience of its proof.

# %%
cut = mk.CrankNicolson(cutoff=cutoff)
run = partial(mk.solve, equation, grid, pulse(grid.x), first, snapshots=min(fine_steps, 64) + 1)
with_cutoff, without = run(cut), run("crank-nicolson")
sizes = [mk.norm(grid, field, "h1") / cutoff for field in with_cutoff.fields]
cutoff_effect = mk.relative_error(grid, with_cutoff.final, without.final, pulse(grid.x), "h1")
print(f"On one path ‖X‖/R stays between {min(sizes):.3f} and {max(sizes):.3f},")
print(f"and the cut-off changes the final field by {cutoff_effect:.0%}.")

# %% [markdown]
# ## The ensembles
#
# The figure has a panel for each claim: the tail probabilities for every number of steps $N$, the
# ratio $e/h^\delta$ on single paths, and the mean-square error of the cut-off scheme.

# %%
over_paths = partial(mk.ensemble, duration=duration, steps=reference_steps, seed=seed)
plain = np.array(over_paths(errors, paths=paths))
truncated = np.array(over_paths(partial(errors, scheme=cut), paths=max(paths // 3, 2)))

# %%
figure, (tails, single, mean_square) = plots.figure(3, height=2.8)
for index, (n, scaled) in enumerate(zip(levels, (plain / np.sqrt(h)).T, strict=True)):
    tails.ecdf(scaled, complementary=True, label=str(n), **plots.series(index, False))
tails.set(yscale="log", xlabel="$C$", ylabel=r"$P(e > C\sqrt{h})$", title="In probability")
tails.set_xlim(left=0)
tails.legend(title="$N$", loc="lower left", **plots.TIGHT)

single.plot(h, (plain[:30] / h**0.4).T, color="0.7", linewidth=0.5)
single.plot(h, (plain / h**0.4).max(axis=0), label="worst path", **plots.series(0))
plots.log_axes(single, "$h$", "$e/h^{0.4}$", "Path by path")

# %%
fits = {"no cut-off": mk.strong_order(h, plain), "cut-off": mk.strong_order(h, truncated)}
plots.strong_errors(mean_square, h, fits["cut-off"], "cut-off", 0)
plots.slope_guide(mean_square, h, fits["cut-off"].errors, 0.5, lift=0.6)
plots.log_axes(mean_square, "$h$", "RMS of $e$", "Mean square")
mean_square.set_ylim(top=2 * mean_square.get_ylim()[1])
mean_square.legend(loc="upper left", **plots.TIGHT)
report.figure(figure)

# %% [markdown]
# If ½ is the right exponent, then the level that $e/h^\delta$ exceeds on one path in ten should
# settle for $\delta = 1/2$, fall for a smaller $\delta$, and grow for a larger one.

# %%
exponents = (0.4, 0.5, 0.6)
deciles = np.quantile(plain, 0.9, axis=0)
rows = [
    [n, *(e / step**delta for delta in exponents)]
    for n, step, e in zip(levels, h, deciles, strict=True)
]
report.table(["N", *(f"exponent {delta}" for delta in exponents)], rows, "deciles")

# %%
rows = [
    [label, len(sample), fits[label].order, fits[label].interval, mk.strong_order(dt, sample).order]
    for label, sample in (("no cut-off", plain), ("cut-off", truncated))
]
report.table(["Scheme", "Paths", "Mean-square order", "95 % interval", "Uncorrected"], rows)
report.save(
    grid_effect=grid_effect,
    cutoff_effect=cutoff_effect,
    largest_constant=(plain / np.sqrt(h)).max(),
)

# %% [markdown]
# ## What it shows
#
# The tail curves of all the time steps fall together and drop steeply. That is the theorem's
# uniformity in $\Delta t$, down to the smallest probability that the ensemble can see.
#
# With an exponent below ½, even the worst path's ratio declines as the step shrinks, as the almost
# sure bound requires. Above ½ the ratio grows. Finitely many steps cannot prove a statement about
# all of them, but they could have contradicted it.
#
# The cut-off scheme has mean-square order close to ½ while its cut-off is hard at work. So has the
# scheme without one, for this pulse, which is more than the theorem claims.
