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
# # Table 1: the parameters
#
# Which problem does the paper solve? Its Table 1 fixes the initial pulse
#
# $$ X_0(x) = \begin{pmatrix} \cos(\Theta/2)\,e^{i\phi_1} \\ \sin(\Theta/2)\,e^{i\phi_2}
#    \end{pmatrix} \eta\,\mathrm{sech}\big(\eta(x - \tau)\big)\,e^{-ik(x - \tau) + i\alpha}, $$
#
# the noise, and the grids. `data/table1.toml` holds these values for all the notebooks.

# %%
from functools import partial

import manakov as mk
from manakov.companion.paper import PUBLISHED, TABLE1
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

# %%
report = Report("table1_parameters", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
symbols = {"γ": "gamma", "η": "eta", "Θ": "theta", "φ₁": "phi1", "φ₂": "phi2", "k": "k"}
symbols |= {"τ": "tau", "α₀": "alpha", "a": "half_width", "M": "points", "T": "duration"}
rows = [
    [sign, name, f"{TABLE1[name]:.7g}", f"{globals()[name]:.7g}"] for sign, name in symbols.items()
]
printed_steps = int(PUBLISHED["table1"]["fine_steps"])
rows.append(["N coarse", "levels", str(min(TABLE1["levels"])), str(min(levels))])
rows.append(["N fine", "fine_steps", str(printed_steps), str(fine_steps)])
rows.append(["", "seed", "not given", str(seed)])
report.table(["Symbol", "Parameter", "Published", "Used here"], rows)

# %% [markdown]
# ## The finest number of steps
#
# The paper halves the time step from one level to the next, and keeps the Brownian path. That
# needs every level to divide the finest, and the printed value fails the test. We read it as a
# misprint of the last value of the doubling.

# %%
for total in (printed_steps, fine_steps):
    misfits = [n for n in levels if total % n]
    print(f"Levels that do not divide {total}: {misfits or 'none'}")

# %% [markdown]
# ## The "soliton"
#
# The paper presents its pulse as a soliton of the equation without noise: it should keep its
# shape, and its phase should advance at the rate $(\eta^2 + k^2)/2$. We solve that equation with
# $d = 1$, as the paper writes it, and with $d = 1/2$, and measure the distance from the formula.

# %%
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
claimed = pulse(grid.x, tau=tau - k * duration, alpha=alpha + (eta**2 + k**2) * duration / 2)
distances = {}
for d in (1.0, 0.5):
    final = mk.solve(mk.Equation(0, d), grid, initial, path, steps=table_steps).final
    distances[d] = mk.relative_error(grid, final, claimed, initial)
    print(f"d = {d}: relative distance {distances[d]:.1e}")

# %% [markdown]
# The formula is a soliton for $d = 1/2$ only. We keep both the equation and the pulse as printed,
# so the pulse spreads. [Published values](published_values.ipynb) asks which $d$ fits the paper's
# numbers better.
#
# ## The Brownian path
#
# The paper does not give its path, so ours is a different draw, and errors on it cannot match the
# paper's digit for digit. It is stored with the results, for use in other software.

# %%
report.data("path", ["dW1", "dW2", "dW3"], path.increments)
print(f"Δx = {grid.dx:.6g}, and W(T) = {path.values[-1].round(4)}")
report.save(
    dx=grid.dx,
    printed_fine_steps=PUBLISHED["table1"]["fine_steps"],
    soliton_distance=distances,
    path_end=path.values[-1],
)
