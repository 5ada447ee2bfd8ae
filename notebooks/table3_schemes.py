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
# # Table 3: the three schemes on one path
#
# Is one of the paper's schemes more accurate than the others? All three treat the linear terms by
# the midpoint rule, and they differ in the nonlinearity.
#
# - **Crank–Nicolson** averages $|X|^2$ over both ends of the step, and must iterate.
# - **Relaxation** extrapolates it, $\Phi^{n+1/2} = 2|X^n|^2 - \Phi^{n-1/2}$, and solves one linear
#   system.
# - **Split-step** takes the linear step in Fourier space, then turns the phase by $|X|^2\Delta t$.
#
# Each is measured against its own run with the finest step, and all on the same path.

# %%
import manakov as mk
from manakov.companion.paper import PAPER_SCHEMES, PUBLISHED, TABLE1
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

# %%
report = Report("table3_schemes", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
ours = {}
for scheme in PAPER_SCHEMES:
    run = (equation, grid, initial, path, scheme)
    study = mk.convergence(*run, steps=[table_steps])
    ours[scheme] = {norm: errors[0] for norm, errors in study.errors.items()}
    ours[scheme]["mass_error"] = report.round_off(study.mass_errors[0], bound=1e-11)
    ours[scheme]["seconds"] = cpu_time(mk.solve, *run, table_steps)

# %%
rows = [
    [scheme, source, *(values[scheme][name] for name in ours[scheme])]
    for scheme in PAPER_SCHEMES
    for source, values in (("ours", ours), ("published", PUBLISHED))
]
report.table(["Scheme", "Source", "err₂", "err_∞", "Mass error", "CPU time (s)"], rows)

# %%
spreads = {}
for source, values in (("ours", ours), ("published", PUBLISHED)):
    errors = [values[scheme]["l2"] for scheme in PAPER_SCHEMES]
    spreads[source] = max(errors) / min(errors)
    print(f"Largest err₂ over smallest, {source}: {spreads[source]:.3f}")
report.save(spreads=spreads, **ours)

# %% [markdown]
# ## What it shows
#
# On one path the three errors are nearly equal. The error comes almost entirely from the noise,
# which the schemes treat alike: each misses the same part of the path. The published rows are much
# further apart, which suggests that they were computed on different paths. If so, they do not rank
# the schemes.
#
# The paper expects split-step to be the cheapest. In its own table relaxation takes less time, and
# here, too, one tridiagonal sweep costs less than a pair of FFTs.
