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
# # A real fibre: pulse spreading and group delay
#
# What is the equation for? In a communication link, PMD widens the pulses until neighbouring bits
# overlap, and by a different amount in every fibre. We send a short pulse through many fibres
# with the same data sheet: once so weak that the Kerr effect plays no part, and once as a soliton.
#
# The units are ps, km and W, so $t$ is the distance and $x$ is the time. The default fibre is
# dispersion-shifted, with the strong PMD of an old cable, and its loss is taken as compensated.

# %%
from dataclasses import replace

import numpy as np
from scipy import stats

import manakov as mk
from manakov.companion import plots
from manakov.companion.paper import TABLE1
from manakov.companion.report import Report

# %% tags=["parameters"]
seed = TABLE1["seed"]  # of the Brownian motion
chromatic_dispersion = 0.5  # D, ps/(nm km); positive, so that a soliton exists
wavelength = 1550.0  # nm
kerr = 1.3  # 1/(W km)
loss = 0.0  # dB/km
pmd = 0.5  # mean group delay per root length, ps/√km
length = 100.0  # km
pulse_time = 5.0  # T₀ of the pulse sech(x/T₀), ps
window = 160.0  # half the width of the time window, ps
samples = 512  # points in the window
fibre_steps = 100  # steps along the fibre
paths = 1000  # number of fibres

# %%
report = Report("fibre_pmd", globals())
if pmd == 0:
    raise ValueError("pmd must be greater than 0 here: without it the delay has no law to test")
fibre = mk.Fiber(D=chromatic_dispersion, wavelength=wavelength, kerr=kerr, loss=loss, pmd=pmd)
equation = fibre.equation()
linear = replace(equation, nonlinearity=0)
grid = mk.Grid.periodic(window, samples)
initial = mk.exact_soliton(equation, grid.x, eta=1 / pulse_time)
peak_power = mk.intensity(initial).max()
print(f"β₂ = {-2 * equation.dispersion:.3f} ps²/km and γ = {equation.gamma:.4f} ps²/km.")
print(f"The soliton's peak power is {1e3 * peak_power:.1f} mW.")

# %% [markdown]
# ## Two measurements on each fibre
#
# The first is $\langle x^2\rangle$, the pulse's mean square distance from its nominal arrival time,
# which counts both broadening and jitter.
#
# The second is the differential group delay (DGD) between the fibre's fastest and slowest
# polarizations. We measure it on the computed field, as a laboratory would: the output
# polarizations at two frequencies on either side of the carrier differ by a rotation, whose angle
# is the DGD times the frequency gap.


# %%
def send(equation, path):
    solution = mk.solve(equation, grid, initial, path, "magnus", snapshots=min(fibre_steps, 10) + 1)
    moments = [
        mk.pulse_width(grid, f) ** 2 + mk.pulse_centre(grid, f) ** 2 for f in solution.fields
    ]
    return solution, np.array(moments)


def measured_delay(field):
    below, above = np.fft.fft(field)[:, [-1, 1]].T
    overlap = np.vdot(below, above).real / np.linalg.norm(below) / np.linalg.norm(above)
    return np.arccos(min(overlap, 1)) / grid.wavenumbers[1]


def experiment(path):
    path = path.for_magnus()
    (weak, weak_moments), (_, soliton_moments) = send(linear, path), send(equation, path)
    return (
        weak_moments,
        soliton_moments,
        measured_delay(weak.final),
        mk.differential_group_delay(equation, path),
    )


# %%
runs = mk.ensemble(experiment, paths=paths, duration=length, steps=fibre_steps, seed=seed)
weak, soliton, delays, formula_delays = map(np.array, zip(*runs, strict=True))
still = mk.BrownianPath(np.zeros((fibre_steps, 3)), length)
solution, weak_without_pmd = send(linear, still)
distances, soliton_without_pmd = solution.times, send(equation, still)[1]

# %% [markdown]
# ## Against the closed forms
#
# For the weak pulse, dispersion and PMD add up independently:
# $\mathbb{E}\langle x^2\rangle = \langle x^2\rangle_0 + 4d^2\langle\xi^2\rangle t^2 + 3\gamma t$.
# The DGD is $2\sqrt\gamma\,|W(t)|$, the length of a Gaussian vector, so it follows Maxwell's law.

# %%
predicted = mk.theory.mean_square_width(equation, grid, initial, distances)
maxwell = stats.maxwell(scale=np.sqrt(4 * equation.gamma * length))
cases = {"weak pulse": (weak, weak_without_pmd), "soliton": (soliton, soliton_without_pmd)}

figure, (total, excess, histogram) = plots.figure(3, height=2.7)
total.plot(distances, np.sqrt(predicted), color="black", linewidth=0.8, label="closed form")
excess.plot(distances, 3 * equation.gamma * distances, color="black", linewidth=0.8)
for index, (label, (moments, without_pmd)) in enumerate(cases.items()):
    look = plots.series(index) | {"linestyle": "none"}
    mean, error = moments.mean(axis=0), moments.std(axis=0, ddof=1) / np.sqrt(paths)
    total.plot(distances, np.sqrt(mean), label=label, **look)
    total.plot(distances, np.sqrt(without_pmd), label="no PMD" if index else None, **plots.GUIDE)
    excess.errorbar(distances, mean - without_pmd, 2 * error, elinewidth=0.7, **look)
total.set(
    xlabel="distance (km)", ylabel=r"$\sqrt{\mathbb{E}\langle x^2\rangle}$ (ps)", title="Spreading"
)
total.legend(**plots.TIGHT)
excess.set(
    xlabel="distance (km)",
    ylabel=r"added $\mathbb{E}\langle x^2\rangle$ (ps$^2$)",
    title="The part due to PMD",
)

_, edges, _ = histogram.hist(
    delays, bins=24, range=(0, maxwell.ppf(0.9999)), density=True, color="0.8"
)
axis = np.linspace(0, edges[-1], 200)
histogram.plot(axis, maxwell.pdf(axis), color="black", linewidth=0.8)
histogram.set(xlabel="DGD (ps)", ylabel="density (1/ps)", title="Delay and Maxwell's law")
report.figure(figure)


# %%
def row(label, sample, expected):
    return [label, sample.mean(), sample.std(ddof=1) / np.sqrt(paths), expected]


rows = [
    row(
        "Weak pulse, added mean square (ps²)",
        weak[:, -1] - weak_without_pmd[-1],
        3 * equation.gamma * length,
    ),
    row("Soliton, added mean square (ps²)", soliton[:, -1] - soliton_without_pmd[-1], "none"),
    row("Mean DGD (ps)", delays, pmd * np.sqrt(length)),
]
report.table(["At the end of the fibre", "Measured", "Std. error", "Closed form"], rows)
p_value, mismatch = stats.kstest(delays, maxwell.cdf).pvalue, abs(delays - formula_delays).max()
print(f"Kolmogorov–Smirnov test of Maxwell's law: p = {p_value:.2f}")
print(f"Largest gap between the measured DGD and 2√γ|W| on one fibre: {mismatch:.1e} ps")
report.save(
    peak_power=peak_power,
    maxwell_p_value=p_value,
    delay_mismatch=mismatch,
    distances=distances,
    weak=weak.mean(axis=0),
    soliton=soliton.mean(axis=0),
)

# %% [markdown]
# ## What it shows
#
# The weak pulse spreads as the closed form says, and the delay follows Maxwell's law with the mean
# that the data sheet promises. The measured delay differs slightly from $2\sqrt\gamma\,|W|$ on
# single fibres, since it spans a finite band of frequencies.
#
# The soliton stays much narrower, because the Kerr effect cancels its dispersion. It is not immune
# to PMD: by this measure, which weights light far from the centre heavily, PMD adds more to the
# soliton than to the weak pulse.
