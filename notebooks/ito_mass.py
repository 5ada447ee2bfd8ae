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
# # The Itô scheme: mass and stability
#
# Why does the paper discretize the Stratonovich form? The same equation in Itô form,
#
# $$ \mathrm{d}X = \left(C X_{xx} + i|X|^2 X\right)\mathrm{d}t
#    - \sqrt\gamma\sum_k \sigma_k X_x\,\mathrm{d}W_k,
#    \qquad C = i d + \tfrac32\gamma, $$
#
# invites an Euler step. The paper gives two reasons against it: the mass is lost, and explicit
# noise brings a stability condition. It quotes a mass error but does not write the scheme down.
# Ours keeps the noise and the nonlinearity explicit, and gives $C X_{xx}$ an implicit weight
# $\theta$.

# %%
import warnings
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
fine_steps = TABLE1["fine_steps"]  # steps of the path and of the reference
table_steps = TABLE1["table_steps"]  # steps of the runs in the paper's tables
seed = TABLE1["seed"]  # of the Brownian motion

# %%
report = Report("ito_mass", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %% [markdown]
# ## Mass on the paper's grid

# %%
variants = {name: name for name in PAPER_SCHEMES}
variants |= {f"Itô, θ = {weight}": mk.ItoEuler(weight) for weight in (0.5, 1, 0)}
masses = {}
for label, scheme in variants.items():
    try:
        masses[label] = mk.solve(equation, grid, initial, path, scheme, table_steps).mass
    except mk.SolverError:
        print(f"{label} overflows.")

# %%
errors = {label: mk.mass_error(mass) for label, mass in masses.items()}
errors |= {name: report.round_off(errors[name], bound=1e-11) for name in PAPER_SCHEMES}
published = {name: PUBLISHED[name]["mass_error"] for name in PAPER_SCHEMES}
rows = [[label, errors.get(label, "overflows"), published.get(label, "")] for label in variants]
rows.append(["Itô, the paper's variant", "", PUBLISHED["ito-euler"]["mass_error"]])
report.table(["Scheme", "Mass error", "Published"], rows)

# %% [markdown]
# ## The stability limit
#
# Let $\lambda = 4\sin^2(\xi\Delta x/2)/\Delta x^2$ and $\mu = \sin(\xi\Delta x)/\Delta x$. A
# linear step multiplies the mean square of the mode $\xi$ by
#
# $$ \frac{|1 - (1 - \theta)\Delta t\,C\lambda|^2 + 3\gamma\Delta t\,\mu^2}
#         {|1 + \theta\Delta t\,C\lambda|^2}. $$
#
# As $\mu^2 \le \lambda$, this never exceeds 1 when $\theta \ge 1/2$. For $\theta = 0$ the highest
# mode needs $\Delta t/\Delta x^2 \le 3\gamma/(4|C|^2)$. To test that, we keep $\Delta t$ and refine
# the grid until the explicit scheme breaks.

# %%
dt = duration / table_steps
limit = 3 * gamma / (4 * abs(1j * dispersion + 1.5 * gamma) ** 2)
print(f"Limit on Δt/Δx²: {limit:.4f}. The paper's grid has {dt / grid.dx**2:.0f}.")
pulse = partial(mk.soliton, eta=eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)


def mass_error(size, weight):
    coarse = mk.Grid.interior(half_width, size)
    with warnings.catch_warnings(action="ignore", category=mk.ResolutionWarning):
        try:
            run = mk.solve(
                equation, coarse, pulse(coarse.x), path, mk.ItoEuler(weight), table_steps
            )
        except mk.SolverError:
            return np.inf
    return mk.mass_error(run.mass)


# %%
sizes = np.unique(np.ceil(2 * half_width * np.sqrt(limit * np.linspace(0.5, 2.2, 52) / dt)) + 1)
ratios = dt * ((sizes + 1) / (2 * half_width)) ** 2
scans = {weight: np.array([mass_error(size, weight) for size in sizes]) for weight in (0, 0.5)}
broken = scans[0] > 1
breaks_at = ratios[broken].min() if broken.any() else None
print(f"The explicit mass error first exceeds 1 at Δt/Δx² = {text(breaks_at or 'none tried')}.")

# %%
figure, (left, right) = plots.figure(2)
times = np.linspace(0, duration, table_steps + 1)
for index, (label, mass) in enumerate(masses.items()):
    drift = np.maximum.accumulate(abs(mass / mass[0] - 1))
    left.semilogy(times[1:], drift[1:].clip(1e-16), label=label, **plots.series(index, False))
left.set(xlabel="$t$", ylabel="mass error so far", title="On the paper's grid")
left.legend()

for index, (weight, scan) in enumerate(scans.items()):
    right.semilogy(
        ratios, scan.clip(max=1e9), label=f"Itô, θ = {weight}", **plots.series(index + 1, False)
    )
right.axvline(limit, label="limit", **plots.GUIDE)
right.axhline(PUBLISHED["ito-euler"]["mass_error"], color="black", lw=0.6, label="published")
right.set(xlabel=r"$\Delta t/\Delta x^2$", ylabel="mass error", title="On coarse grids")
right.set(xlim=(0.5 * limit, 2.2 * limit), ylim=(1e-3, 1e2))
right.legend(loc="center right", bbox_to_anchor=(1.02, 0.33), **plots.TIGHT)
report.figure(figure)
report.save(mass_errors=errors, limit=limit, breaks_at=breaks_at, paper_ratio=dt / grid.dx**2)

# %% [markdown]
# ## What it shows
#
# The Itô scheme does not conserve mass, by many orders of magnitude, as the paper says. The
# published size of the error is not reproduced: on the paper's grid the explicit scheme overflows,
# and the implicit ones drift far less. An explicit run just past its limit could give such a
# value, but only on a much coarser grid than Table 1's.
#
# The explicit scheme breaks somewhat beyond the predicted limit, because the unstable modes start
# very small and need time to grow. With $\theta = 1/2$ there is no such limit, although the noise
# is still explicit.
