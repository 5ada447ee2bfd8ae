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
# # Explorer
#
# How do noise, nonlinearity and the time step shape a pulse? Open this notebook with `make lab`,
# run all its cells, and move the sliders at the bottom. Without a running kernel you still see the
# picture for the starting values.

# %%
import warnings

import ipywidgets as widgets
from IPython.display import display

import manakov as mk
from manakov.companion.paper import TABLE1
from manakov.companion.portraits import portrait
from manakov.companion.report import Report, render

# %% tags=["parameters"]
gamma = TABLE1["gamma"]  # strength of the noise
dispersion = TABLE1["dispersion"]  # d
eta = TABLE1["eta"]  # height and inverse width of the pulse
theta = TABLE1["theta"]  # polarization angle
duration = TABLE1["duration"]  # T
seed = TABLE1["seed"]  # of the Brownian motion
amplitude = 0.71  # peak of |X₀|; the soliton has η√(2d)
scheme = "magnus"  # a name from manakov.SCHEMES
explorer_steps = 160  # a divisor of 1280

# %%
report = Report("explorer", globals())
grid = mk.Grid.periodic(half_width=25 / eta, points=1024)
shape = mk.soliton(grid.x, eta, theta=theta) / eta


def run(gamma, amplitude, scheme, steps, seed):
    path = mk.BrownianPath.sample(duration, 1280, seed).with_areas(32)
    equation, snapshots = mk.Equation(gamma, dispersion), min(steps, 160) + 1
    return mk.solve(equation, grid, amplitude * shape, path, scheme, steps, snapshots=snapshots)


# %%
solution = run(gamma, amplitude, scheme, explorer_steps, seed)
report.figure(portrait(solution))
report.save(final_width=mk.pulse_width(grid, solution.final))

# %% [markdown]
# ## Things to try
#
# - Set γ to zero. The polarization stays at its dot, and one amplitude gives a soliton, which keeps
#   its width. Weaker pulses spread, and stronger ones breathe.
# - Raise γ, and step through the seeds. Each is another fibre with the same data sheet.
# - Lower the steps and change the scheme. The path stays the same, so any change in the picture is
#   numerical error. Watch the mass of `ito-euler` and `exponential`.

# %%
slider = {"continuous_update": False}
step_choices = sorted({10, 20, 40, 80, 160, 320, 640, 1280, explorer_steps})
controls = {
    "gamma": widgets.FloatSlider(gamma, max=max(1, gamma), step=0.01, description="γ", **slider),
    "amplitude": widgets.FloatSlider(
        amplitude,
        min=min(0.1, amplitude),
        max=max(1.5, amplitude),
        step=0.01,
        description="amplitude",
        **slider,
    ),
    "scheme": widgets.SelectionSlider(
        options=list(mk.SCHEMES), value=scheme, description="scheme", **slider
    ),
    "steps": widgets.SelectionSlider(
        options=step_choices, value=explorer_steps, description="steps", **slider
    ),
    "seed": widgets.IntSlider(seed, max=max(50, seed), description="seed", **slider),
}
picture, status = widgets.Image(format="png", layout={"max_width": "100%"}), widgets.Label()


# %%
def redraw(change=None):
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            solution = run(**{name: control.value for name, control in controls.items()})
    except mk.SolverError as error:
        picture.layout.visibility, status.value = "hidden", str(error)
        return
    picture.layout.visibility, picture.value = "visible", render(portrait(solution), "png", dpi=130)
    notes = [f"Mass error {mk.mass_error(solution.mass):.1e}.", *(str(w.message) for w in caught)]
    status.value = " ".join(notes)


for control in controls.values():
    control.layout.width = "28em"
    control.observe(redraw, "value")
redraw()
sliders = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
room_for_names = widgets.HTML("<style>.widget-readout { min-width: 8em !important }</style>")
panel = widgets.VBox([sliders, picture, status, room_for_names])
without_kernel = {"text/plain": "The sliders appear here when the notebook runs."}
display(panel._repr_mimebundle_() | without_kernel, raw=True)
