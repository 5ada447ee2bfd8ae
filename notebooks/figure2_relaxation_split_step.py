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
# # Figure 2: convergence of relaxation and split-step
#
# The paper's proof covers Crank–Nicolson alone. Do the two cheaper schemes of
# [Table 3](table3_schemes.ipynb) converge as fast? The experiment is that of
# [Figure 1](figure1_crank_nicolson.ipynb), on the same path.

# %%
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

# %%
report = Report("figure2_relaxation_split_step", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
studies = {
    scheme: mk.convergence(equation, grid, initial, path, scheme, steps=levels)
    for scheme in ("relaxation", "split-step")
}

# %%
figure, panels = plots.figure(2, sharey=True)
for axes, (scheme, study) in zip(panels, studies.items(), strict=True):
    plots.convergence(axes, study, title=scheme.capitalize())
    axes.label_outer()
report.figure(figure)

# %%
slopes = {scheme: study.order() for scheme, study in studies.items()}
for scheme, slope in slopes.items():
    print(f"{scheme}: published slope 1/2, ours {slope:.3f} for err₂")
errors = {scheme: study.errors for scheme, study in studies.items()}
report.save(steps=levels, errors=errors, slopes=slopes)

# %% [markdown]
# ## What it shows
#
# Both schemes behave as Crank–Nicolson does, which is the paper's observation. The curves even
# share their bends with Figure 1: the bends belong to the path, and not to the scheme.
