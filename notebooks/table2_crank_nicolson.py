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
# # Table 2: errors and cost of Crank–Nicolson
#
# How large are the errors at one time step, and what does the run cost? Beside the two errors of
# [Figure 1](figure1_crank_nicolson.ipynb), the paper reports the mass error: the largest relative
# change of $\Delta x \sum_j |X_j^n|^2$ over all steps $n$.

# %%
import manakov as mk
from manakov.companion.paper import PUBLISHED, TABLE1
from manakov.companion.quantities import cpu_time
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
fine_steps = TABLE1["fine_steps"]  # steps of the path and of the reference
table_steps = TABLE1["table_steps"]  # steps of the runs in the paper's tables
seed = TABLE1["seed"]  # of the Brownian motion
tolerance = 1e-13  # of the nonlinear solve, relative

# %%
report = Report("table2_crank_nicolson", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
run = (equation, grid, initial, path, mk.CrankNicolson(tolerance))
study = mk.convergence(*run, steps=[table_steps])
ours = {norm: errors[0] for norm, errors in study.errors.items()}
ours["mass_error"] = report.round_off(study.mass_errors[0], bound=1e-11)
ours["seconds"] = cpu_time(mk.solve, *run, table_steps)

# %%
print(f"Δt = {duration / table_steps:g}, against a reference with {fine_steps} steps")
labels = {"l2": "err₂", "linf": "err_∞", "mass_error": "Mass error", "seconds": "CPU time (s)"}
rows = [[label, ours[name], PUBLISHED["crank-nicolson"][name]] for name, label in labels.items()]
report.table(["Crank–Nicolson", "Ours", "Published"], rows)
report.save(dt=duration / table_steps, **ours)

# %% [markdown]
# ## What it shows
#
# The errors have the published order of magnitude. Nothing closer can be asked of two different
# Brownian paths; [Published values](published_values.ipynb) makes the comparison precise.
#
# Both mass errors are tiny. The scheme conserves mass exactly, so they measure only how the
# nonlinear system was solved. Ours is round-off whatever the tolerance, because each iterate
# conserves mass by itself.
#
# The two times come from different programs on different machines, and their ratio says little.
# `make bench` compares like with like.
