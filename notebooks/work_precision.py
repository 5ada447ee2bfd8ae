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
# # Work and precision
#
# A higher order is worth having only if it saves time. What does each scheme cost, on the paper's
# problem and grid, to reach a given true error?
#
# The error is the RMS of $\mathrm{err}_2$ over an ensemble, against a `magnus` reference on a finer
# path than any run sees. The cost is the processor time of one run on the paper's grid, *including*
# the generation of the path. For `magnus` that means drawing $25N^2$ increments for its areas.

# %%
import math
from functools import cache, partial

import numpy as np

import manakov as mk
from manakov.companion import plots
from manakov.companion.paper import PAPER_SCHEMES, TABLE1
from manakov.companion.quantities import Seconds, Speedup, cpu_time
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
work_levels = [40, 160, 640, 2560, 10240]  # steps of the schemes of order ½
work_magnus_levels = [20, 40, 80, 160]  # steps of magnus
target = 1e-3  # the RMS err₂ at which costs are compared
paths = 32  # size of the ensemble
ensemble_points = 256  # its grid for Fourier schemes; differences get four times as many

# %%
report = Report("work_precision", globals())
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
equation = mk.Equation(gamma, dispersion)
paper_grid = mk.Grid.interior(half_width, points)
grids = {
    periodic: mk.Grid.interior(half_width, ensemble_points * (1 if periodic else 4))
    for periodic in (True, False)
}
steps_of = {name: work_levels if name in PAPER_SCHEMES else work_levels[:-1] for name in mk.SCHEMES}
steps_of["magnus"] = work_magnus_levels
reference_steps = 8 * max(work_magnus_levels)
increments = math.lcm(reference_steps, *work_levels, *(25 * n**2 for n in work_magnus_levels))

# %% [markdown]
# ## Precision
#
# Every scheme runs on every path, and sees only as much of it as it would have generated for
# itself. Finite differences get a finer grid than the Fourier schemes, as their error in space
# counts here.


# %%
def errors(path, grids=grids, steps_of=steps_of):
    def final(grid, *how):
        return mk.solve(equation, grid, pulse(grid.x), *how).final

    def seen(name, n):
        return (
            path.coarsen(25 * n**2).coarsen(n, keep_areas=True)
            if name == "magnus"
            else path.coarsen(n)
        )

    finest = path.with_areas(4)
    truths = {grid: final(grid, finest, "magnus", reference_steps) for grid in set(grids.values())}
    found = {}
    for name, levels in steps_of.items():
        grid = grids[mk.SCHEMES[name].periodic]
        finals = (final(grid, seen(name, n), name) for n in levels)
        found[name] = [mk.relative_error(grid, x, truths[grid], pulse(grid.x)) for x in finals]
    return found


runs = mk.ensemble(errors, paths=paths, duration=duration, steps=increments, seed=seed)
fits = {
    name: mk.strong_order(duration / np.array(levels), [run[name] for run in runs])
    for name, levels in steps_of.items()
}

# %% [markdown]
# This also gives the order of each scheme that sees only increments. The ensemble is small and the
# schemes share it, so their deviations from ½ are not independent. For finite differences, the
# error in space also flattens the last level a little.

# %%
rows = [[name, fit.order, fit.interval] for name, fit in fits.items() if name != "magnus"]
report.table(["Scheme", "Order against the true solution", "95 % interval"], rows, "orders")

# %% [markdown]
# The ensemble's grids are coarse. That matters most where the error in time is smallest, so we
# repeat the first path's finest `relaxation` and `magnus` runs on the paper's grid.

# %%
first = mk.BrownianPath.sample(duration, increments, seed, index=0)
last_levels = {name: steps_of[name][-1:] for name in ("relaxation", "magnus")}
repeated = errors(first, dict.fromkeys(grids, paper_grid), last_levels)
grid_effect = {name: runs[0][name][-1] / values[0] - 1 for name, values in repeated.items()}
for name, change in grid_effect.items():
    print(f"{name}: the coarse grid changes the error by {change:+z.1%}")

# %% [markdown]
# ## Work
#
# Short runs are timed as they are. For the schemes of order ½ every step costs the same, so their
# long runs are scaled from a shorter one.

# %%
paper_pulse = pulse(paper_grid.x)


def whole_job(name, n):
    path = mk.BrownianPath.sample(duration, n, seed)
    mk.solve(
        equation, paper_grid, paper_pulse, path.for_magnus() if name == "magnus" else path, name
    )


@cache
def cost(name, n):
    if name != "magnus" and n > 160:
        return Seconds(cost(name, 160) * n / 160)
    return cpu_time(whole_job, name, n, repeats=5)


# %%
figure, axes = plots.figure(height=3.5)
for name, levels in steps_of.items():
    axes.plot([cost(name, n) for n in levels], fits[name].errors, label=name, **plots.series(name))
axes.axhline(target, **plots.GUIDE)
plots.log_axes(axes, "processor time of one run (s)", r"RMS $\mathrm{err}_2$")
axes.get_legend().remove()
figure.legend(loc="outside upper center", ncols=4, **plots.TIGHT)
report.figure(figure)

# %% [markdown]
# ## The cost of the target
#
# A power law through the two levels nearest to the target gives the number of steps it needs.
# The cheapest of the paper's schemes and `magnus` are then timed in full at those numbers.


# %%
def steps_for_target(name):
    nearest = np.argsort(abs(np.log(fits[name].errors / target)))[:2]
    line = np.polyfit(np.log(fits[name].errors[nearest]), np.log(steps_of[name])[nearest], 1)
    return math.ceil(np.exp(np.polyval(line, np.log(target))))


needed = {name: steps_for_target(name) for name in (*PAPER_SCHEMES, "magnus")}
cheapest = min(PAPER_SCHEMES, key=lambda name: cost(name, needed[name]))
seconds = {name: cost(name, n) for name, n in needed.items()}
for name, calls in ((cheapest, 1), ("magnus", 20)):  # similar spans of time, for equal noise
    times = [cpu_time(whole_job, name, needed[name], repeats=1) for _ in range(calls)]
    seconds[name] = Seconds(np.mean(times))
speedup = Speedup(seconds[cheapest] / seconds["magnus"])

rows = [[name, n, seconds[name]] for name, n in needed.items()]
report.table(["Scheme", f"Steps for {target:g}", "CPU time (s)"], rows)
print(f"magnus is {speedup} as fast as the cheapest of the paper's schemes.")
report.save(
    errors={name: fit.errors for name, fit in fits.items()},
    steps_needed=needed,
    speedup=speedup,
    grid_effect=grid_effect,
)

# %% [markdown]
# ## What it shows
#
# The schemes of order ½ have nearly the same error for a given step, so only their cost per step
# separates them, and relaxation has the lowest. Halving their error takes four times the work.
# For `magnus` it takes a little over twice the work, so its lead grows as the target tightens.
#
# That cannot go on for ever. Its path costs $N^2$, and once that outweighs the FFTs, halving the
# error costs `magnus` a factor of four as well. On a grid this large, that takes over a thousand
# steps.
