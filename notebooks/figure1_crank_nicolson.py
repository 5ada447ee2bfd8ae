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
# # Figure 1: convergence of Crank–Nicolson
#
# How fast does the error fall as the time step shrinks? With $X^{n+1/2} = (X^n + X^{n+1})/2$, the
# scheme is
#
# $$ X^{n+1} - X^n + H_n X^{n+1/2}
#    = \tfrac{i\Delta t}{2}\left(|X^n|^2 + |X^{n+1}|^2\right)X^{n+1/2},
#    \qquad
#    H_n = -i d\,\Delta t\,\partial_x^2 + \sqrt\gamma\,(\Delta W_n\cdot\sigma)\,\partial_x, $$
#
# with centred differences in $x$. No exact solution is known, so a run with the finest step stands
# in for it. Coarser runs follow the same Brownian path, with its increments added up. The errors
# $\mathrm{err}_p = \|X_\mathrm{ref}(T) - X(T)\|_{L^p} / \|X_0\|_{L^p}$ are taken for $p = 2$ and
# $p = \infty$, the latter with the Euclidean length of $X$ at each point.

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
report = Report("figure1_crank_nicolson", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
study = mk.convergence(equation, grid, initial, path, "crank-nicolson", steps=levels)

# %%
figure, axes = plots.figure()
plots.convergence(axes, study)
report.figure(figure)

# %%
slopes = {norm: study.order(norm) for norm in study.errors}
print(f"Published slope: 1/2. Ours: {slopes['l2']:.3f} for err₂, {slopes['linf']:.3f} for err_∞.")
report.save(steps=study.steps, errors=study.errors, slopes=slopes)

# %% [markdown]
# ## What it shows
#
# The errors follow the guide roughly, as the paper reports of its own figure. They do not lie on
# a line, because each is a random number: a sum of contributions from the parts of the path that
# the coarse run cannot see.
#
# One path is therefore weak evidence for an order. Its slope also leans to the high side, since
# the finest level shares half of its information with the reference.
# [Published values](published_values.ipynb) shows how widely such slopes scatter, and
# [Nonlinear equation](nonlinear_order.ipynb) measures the order over many paths.
