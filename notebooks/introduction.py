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
# # Light in a randomly birefringent fibre
#
# A fibre carries two polarizations, and tiny, random imperfections make them travel at slightly
# different speeds. Over long distances the field $X = (X_1, X_2)$ obeys the stochastic Manakov
# equation
#
# $$ i\,\mathrm{d}X + \left(d\,X_{xx} + |X|^2 X\right)\mathrm{d}t
#    + i\sqrt{\gamma}\sum_{k=1}^3 \sigma_k X_x \circ \mathrm{d}W_k = 0, $$
#
# where $t$ is the distance along the fibre and $x$ is time in a frame that moves with the pulse.
# Dispersion, the term in $d$, widens a pulse, and the Kerr term $|X|^2 X$ focuses it. In the last
# term the Pauli matrices $\sigma_k$ and a three-dimensional Brownian motion $W$ push two
# orthogonal polarizations in opposite directions, and choose new ones at every instant. This is
# polarization mode dispersion (PMD).
#
# These notebooks accompany Maxime Gazeau's *Strong order of convergence of a semidiscrete scheme
# for the stochastic Manakov equation*, "the paper" from here on. It takes $d = 1$ and proves that
# a Crank–Nicolson scheme converges with order ½. First, what does a solution look like?

# %%
import manakov as mk
from manakov.companion.paper import TABLE1
from manakov.companion.portraits import portrait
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
scheme = "crank-nicolson"  # a name from manakov.SCHEMES

# %% [markdown]
# ## One run
#
# A run needs an equation, a grid, an initial field and one realization of the noise.

# %%
report = Report("introduction", globals())
equation = mk.Equation(gamma, dispersion)
grid = mk.Grid.interior(half_width, points)
initial = mk.soliton(grid.x, eta, theta=theta, phi1=phi1, phi2=phi2, k=k, tau=tau, alpha=alpha)
path = mk.BrownianPath.sample(duration, fine_steps, seed)

# %%
snapshots = min(table_steps, 160) + 1
solution = mk.solve(equation, grid, initial, path, scheme, table_steps, snapshots=snapshots)
report.figure(portrait(solution))

# %% [markdown]
# The pulse starts with the same shape in both components, so it has a single polarization: the
# dot on the Poincaré sphere. As it travels it spreads, and the two components part. The
# polarization at its peak wanders, and its leading and trailing edges are no longer polarized
# alike, which draws an arc across the sphere.
#
# ## What is conserved
#
# The noise only moves light about, so the mass $\int |X|^2 \mathrm{d}x$ stays constant. The
# Hamiltonian, an invariant when $\gamma = 0$, does not.

# %%
drift = mk.mass_error(solution.mass)
if scheme == "crank-nicolson":
    drift = report.round_off(drift, bound=1e-11)
ends = (initial, solution.final)
hamiltonians = [mk.hamiltonian(equation, grid, field) for field in ends]
widths = [mk.pulse_width(grid, field) for field in ends]
print(f"Largest relative change of the mass: {drift}")
print(f"Hamiltonian: from {hamiltonians[0]:z.5f} to {hamiltonians[1]:.5f}")
print(f"RMS width: from {widths[0]:.3f} to {widths[1]:.3f}")
report.save(mass_error=drift, hamiltonians=hamiltonians, widths=widths)

# %% [markdown]
# ## The other notebooks, in reading order
#
# | The paper, rebuilt | |
# |---|---|
# | [Table 1](table1_parameters.ipynb) | The parameters, and two that need interpreting |
# | [Figure 1](figure1_crank_nicolson.ipynb) | Convergence of Crank–Nicolson on one path |
# | [Table 2](table2_crank_nicolson.ipynb) | Its errors and cost |
# | [Table 3](table3_schemes.ipynb) | Split-step and relaxation beside it |
# | [Figure 2](figure2_relaxation_split_step.ipynb) | Their convergence |
# | [The Itô scheme](ito_mass.ipynb) | Its loss of mass conservation, and its stability limit |
#
# | The paper, tested over many paths | |
# |---|---|
# | [Published values](published_values.ipynb) | Each number in its distribution, with a verdict |
# | [Linear equation](linear_order.ipynb) | Proposition 2.2: strong order ½ |
# | [Nonlinear equation](nonlinear_order.ipynb) | Theorem 1.2: order ½ in probability |
# | [Weak error](weak_error.ipynb) | The mean converges faster than the paths |
#
# | Beyond the paper | |
# |---|---|
# | [Order one](order_one.ipynb) | Lévy areas lift the barrier at ½ |
# | [Work and precision](work_precision.ipynb) | What each scheme costs for a given error |
# | [A real fibre](fibre_pmd.ipynb) | Pulse spreading and group delay in ps, km and W |
# | [Explorer](explorer.ipynb) | The picture above, with sliders |
