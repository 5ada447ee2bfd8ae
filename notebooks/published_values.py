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
# # Are the paper's numbers reproduced?
#
# Each published error was computed on one Brownian path, and the path is not given. So it is one
# draw of a random variable, and the fair question is whether our solver could have drawn it. We
# repeat the paper's experiment on many paths, and call a value **reproduced** if it lies in the
# central 95 % of ours, with the equation as the paper prints it.
#
# The paper leaves two things open, and we try both readings of each. Its pulse is a soliton for
# half its dispersion (see [Table 1](table1_parameters.ipynb)). And its $L^\infty$ norm may use the
# Euclidean length of $X$, our default, or the larger component.

# %%
from functools import partial

import numpy as np

import manakov as mk
from manakov.companion import plots
from manakov.companion.paper import PAPER_SCHEMES, PUBLISHED, TABLE1
from manakov.companion.quantities import text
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
table_steps = TABLE1["table_steps"]  # steps of the runs in the paper's tables
seed = TABLE1["seed"]  # of the Brownian motion
paths = 200  # size of the ensemble
ensemble_points = 320  # grid of the ensemble

# %%
report = Report("published_values", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
paper_grid = mk.Grid.interior(half_width, points)
grid = mk.Grid.interior(half_width, ensemble_points)
labels = {"l2": "err₂", "linf": "err_∞", "linf-component": "err_∞ by component"}


def studies(path, d, steps, grid=grid):
    run = partial(mk.convergence, mk.Equation(gamma, d), grid, pulse(grid.x), path)
    return {name: run(name, steps=steps, norms=list(labels)) for name in PAPER_SCHEMES}


# %% [markdown]
# ## A coarser grid is enough
#
# The errors compare two runs on one grid, so the error in space nearly cancels. Here is how much
# they change between the ensemble's grid and the paper's.

# %%
first = mk.BrownianPath.sample(duration, fine_steps, seed, index=0)
coarse, fine = (studies(first, dispersion, [table_steps], on) for on in (grid, paper_grid))
grid_effect = max(
    abs(coarse[name].errors[norm][0] / fine[name].errors[norm][0] - 1)
    for name in PAPER_SCHEMES
    for norm in labels
)
print(f"Largest change, over the three schemes and norms: {grid_effect:.1%}")

# %% [markdown]
# ## The errors

# %%
all_levels = sorted({*levels, table_steps})
d_values = (dispersion, dispersion / 2)


def experiment(path):
    ito = mk.solve(
        mk.Equation(gamma, dispersion), grid, pulse(grid.x), path, "ito-euler", table_steps
    )
    printed, halved = (
        studies(path, d_values[0], all_levels),
        studies(path, d_values[1], [table_steps]),
    )
    return {d_values[0]: printed, d_values[1]: halved, "ito": mk.mass_error(ito.mass)}


runs = mk.ensemble(experiment, paths=paths, duration=duration, steps=fine_steps, seed=seed)


# %%
def sample(d, name, norm):
    """The error that the paper tabulates, on each of our paths."""
    level = list(runs[0][d][name].steps).index(table_steps)
    return np.array([run[d][name].errors[norm][level] for run in runs])


def published(name, norm):
    return PUBLISHED[name][norm.removesuffix("-component")]


def central(values):
    return tuple(np.quantile(values, [0.025, 0.975]))


# %%
figure, panels = plots.figure(3, height=2.7, sharey=True)
for axes, norm in zip(panels, labels, strict=True):
    for index, d in enumerate(d_values):
        ours = 1e3 * sample(d, "crank-nicolson", norm)
        axes.ecdf(ours, label=f"$d$ = {d:g}", **plots.series(index, False))
    for name in PAPER_SCHEMES:
        mark = plots.series(name) | {"color": "black", "linestyle": "none", "clip_on": False}
        axes.plot(1e3 * published(name, norm), 0, label=f"published, {name}", **mark)
        axes.axvline(1e3 * published(name, norm), **plots.GUIDE)
    axes.set_xlabel(plots.NORM_LABELS[norm] + r" $\times\,10^3$")
panels[0].set_ylabel("share of paths below")
figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5, **plots.TIGHT)
report.figure(figure)

# %% [markdown]
# The curves are those of Crank–Nicolson. In the table each value meets its own scheme's
# distribution, and the rank is the percentage of our paths with a smaller error.

# %%
columns = ["Scheme", "Measure", "Published"]
columns += [f"{head}, d = {d:g}" for d in d_values for head in ("Our 95 %", "Rank")]
rows = []
for name in PAPER_SCHEMES:
    for norm, label in labels.items():
        rows.append([name, label, published(name, norm)])
        for d in d_values:
            ours = sample(d, name, norm)
            rows[-1] += [central(ours), f"{100 * np.mean(ours < published(name, norm)):.1f}"]
report.table(columns, rows)

# %% [markdown]
# ## Two sharper questions
#
# Errors on one path are strongly correlated, so their ratios scatter less than they do. The ratio
# of the two norms tests the readings of the paper. The ratio between schemes tests whether the
# published rows can have shared a path.


# %%
def ratio(top, bottom):
    """The published ratio of two (scheme, norm) pairs, and ours as a function of d."""
    return published(*top) / published(*bottom), lambda d: sample(d, *top) / sample(d, *bottom)


ratios = {
    f"{name}: {labels[norm]} / err₂": ratio((name, norm), (name, "l2"))
    for name in PAPER_SCHEMES
    for norm in ("linf", "linf-component")
}
for name in PAPER_SCHEMES[1:]:
    ratios[f"err₂: {name} / crank-nicolson"] = ratio((name, "l2"), ("crank-nicolson", "l2"))
rows = [
    [key, value, *(central(ours(d)) for d in d_values)] for key, (value, ours) in ratios.items()
]
report.table(["Ratio", "Published", *(f"Our 95 %, d = {d:g}" for d in d_values)], rows, "ratios")

# %% [markdown]
# ## The slopes
#
# The paper reads its order from one path. Here is the slope that each of our paths would have
# given. The dashed curve corrects for the reference: against it, the error of a step $\Delta t$
# goes as $\sqrt{\Delta t - \Delta t_\mathrm{ref}}$.

# %%
published_slope = PUBLISHED["figures"]["slope"]
slopes = {name: [run[dispersion][name].order() for run in runs] for name in PAPER_SCHEMES}
gaps = duration / np.array(all_levels) - duration / fine_steps
curves = {name: [run[dispersion][name].errors["l2"] for run in runs] for name in PAPER_SCHEMES}
orders = {name: mk.strong_order(gaps, curves[name]) for name in PAPER_SCHEMES}
corrected = [mk.fit_order(gaps, curve) for curve in curves["crank-nicolson"]]

# %%
figure, axes = plots.figure(height=2.5)
versions = {
    r"against $\Delta t$": slopes["crank-nicolson"],
    r"against $\Delta t - \Delta t_\mathrm{ref}$": corrected,
}
for index, (label, values) in enumerate(versions.items()):
    axes.ecdf(values, label=label, **plots.series(index, False))
axes.axvline(published_slope, label="published", **plots.GUIDE)
axes.set(xlabel="slope on one path, Crank–Nicolson", ylabel="share of paths below")
axes.legend()
report.figure(figure, "slopes")

# %% [markdown]
# ## Verdicts
#
# The code applies the rule stated at the top, to each value and to each ratio. The digits of a
# round-off error depend on the arithmetic, so of the conservative schemes we ask only that they
# conserve mass. CPU times cannot be compared between machines.


# %%
def judge(claim, value, ours, why_not):
    low, high = central(ours)
    verdict = "reproduced" if low <= value <= high else f"not reproduced: {why_not}"
    return [claim, value, (low, high), verdict]


def judge_for_both_d(claim, value, ours):
    rank = 100 * np.mean(ours(d_values[1]) < value)
    return judge(claim, value, ours(dispersion), f"rank {rank:.0f} if d = {d_values[1]:g}")


# %%
verdicts = []
for name in PAPER_SCHEMES:
    for norm in ("l2", "linf"):
        ours = partial(sample, name=name, norm=norm)
        verdicts.append(judge_for_both_d(f"{name}, {labels[norm]}", published(name, norm), ours))
    verdicts.append(judge_for_both_d(f"{name}, err_∞/err₂", *ratio((name, "linf"), (name, "l2"))))
    verdicts.append(judge(f"{name}, slope", published_slope, slopes[name], "outside our range"))
    drift = report.round_off(fine[name].mass_errors[0], bound=1e-11)
    verdict = "reproduced: conserved" if drift <= 1e-11 else "not reproduced: mass drifts"
    verdicts.append([f"{name}, mass error", PUBLISHED[name]["mass_error"], drift, verdict])
for name in PAPER_SCHEMES[1:]:
    value, ours = ratio((name, "l2"), ("crank-nicolson", "l2"))
    verdicts.append(judge(f"err₂, {name}/CN", value, ours(dispersion), "not on one path"))
ito, value = [run["ito"] for run in runs], PUBLISHED["ito-euler"]["mass_error"]
verdicts.append(judge("ito-euler, mass error", value, ito, "scheme not given"))
report.table(["Claim", "Published", "Ours (95 %)", "Verdict"], verdicts, "verdicts")

# %% [markdown]
# Over all the paths together, and corrected for the reference, the order is much better defined.

# %%
for name, fit in orders.items():
    print(f"{name}: RMS order {fit.order:.3f}, 95 % interval {text(fit.interval)}")
report.save(
    grid_effect=grid_effect,
    single_path_slopes={name: central(values) for name, values in slopes.items()},
    orders={name: {"order": fit.order, "interval": fit.interval} for name, fit in orders.items()},
)

# %% [markdown]
# ## What it shows
#
# **Taken one at a time, the published errors are reproduced**, although two values of
# $\mathrm{err}_\infty$ lie near the top of our range and relaxation's $\mathrm{err}_2$ near the
# bottom. The slope ½ is an ordinary outcome, but one path allows a wide range of them.
#
# **Taken together, they are not.** For Crank–Nicolson and split-step, $\mathrm{err}_\infty$ exceeds
# $\mathrm{err}_2$, which is outside our range with the printed dispersion under either norm.
# It is an ordinary outcome with half the dispersion and the norm by component. That hints that
# these runs used $d = 1/2$, but it is no proof, and the relaxation row fits that reading badly.
#
# On one path the three schemes have nearly the same error, so the published rows very probably come
# from different paths or settings. The mass error of the Itô scheme is discussed in
# [its own notebook](ito_mass.ipynb).
