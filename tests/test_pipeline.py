"""The Makefile and the `manakov` command, on a copy of the checkout."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import manakov as mk
from manakov.runner import cli

ROOT = Path(__file__).parents[1]
FIGURE = "figure1_crank_nicolson"
SMALL = "points: 300\ngamma: 1e-3\nlevels: [10, 20]\nfine_steps: 80\ntable_steps: 20\n"
SKETCH = """# %% tags=["parameters"]
size = 1

# %%
from manakov.companion.report import Report
Report("sketch", globals()).save(size=size)
"""


class Checkout:
    def __init__(self, folder):
        self.folder = folder
        for name in ("manakov", "notebooks", "data", "tests"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("Makefile", "pyproject.toml", "conftest.py", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, folder)
        inherited = {k: v for k, v in os.environ.items() if k not in ("MAKEFLAGS", "OUT", "PARAMS")}
        self.environment = inherited | {"PYTHONPATH": str(folder)}

    def start(self, *command, **variables):
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *command, succeeds=True, **variables):
        process = self.start(*command, **variables)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def make(self, *arguments, **options):
        return self.run("make", f'PY="{sys.executable}"', "ENVIRONMENT=", *arguments, **options)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "my checkout")


@pytest.fixture
def sketch(checkout):
    """A checkout with a notebook that takes no time, already built."""
    (checkout.folder / "notebooks/sketch.py").write_text(SKETCH)
    assert "sketch: running" in checkout.make("sketch")
    return checkout


def contents(folder):
    files = (file for part in ("data", "notebooks", "paper") for file in (folder / part).rglob("*"))
    return {str(file.relative_to(folder)): file.read_bytes() for file in files if file.is_file()}


def test_own_parameters_go_to_their_own_folder_reproducibly(checkout):
    before = contents(checkout.folder)
    (checkout.folder / "my $(file).yaml").write_text(SMALL, encoding="utf-16")
    folders = ["first `run`; $HOME", "it's the second"]
    for out in folders:
        checkout.make("-j3", FIGURE, "table1_parameters", "PARAMS=my $(file).yaml", f"OUT={out}")
    first, second = (contents(checkout.folder / out) for out in folders)
    assert first == second
    assert {f"paper/figures/{FIGURE}.pdf", "paper/tables/table1_parameters.tex"} < first.keys()
    results = json.loads(first[f"data/results/{FIGURE}.json"])
    assert (results["parameters"]["gamma"], results["values"]["steps"]) == (0.001, [10, 20])
    assert "another folder" in checkout.make(
        FIGURE, "PARAMS=my $(file).yaml", "OUT=.", succeeds=False
    )
    assert contents(checkout.folder) == before


def test_only_what_is_stale_or_missing_is_rebuilt(sketch):
    assert "sketch: up to date" in sketch.make("sketch")
    (sketch.folder / "data/results/sketch.json").unlink()
    assert "sketch: running" in sketch.make("sketch")
    sketch.edit("manakov/grid.py", "Evenly", "Equally")
    assert "sketch: running" in sketch.make("sketch")
    sketch.edit("notebooks/sketch.py", "size = 1", "size = 2")
    sketch.make("sketch")
    assert json.loads((sketch.folder / "data/results/sketch.json").read_text())["values"] == {
        "size": 2
    }


def test_a_failing_cell_is_shown_and_changes_nothing(sketch):
    sketch.edit("notebooks/sketch.py", "size=size)", "size=5)\nsize / 0")
    before = contents(sketch.folder)
    output = sketch.make("sketch", succeeds=False)
    assert "size / 0" in output
    assert "ZeroDivisionError" in output
    assert contents(sketch.folder) == before


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_build_changes_nothing(sketch, how):
    marker = sketch.folder / "reached"
    wait = f"size=5)\nopen({str(marker)!r}, 'w').close()\nimport time; time.sleep(60)"
    sketch.edit("notebooks/sketch.py", "size=size)", wait)
    before = contents(sketch.folder)
    process = sketch.start(sys.executable, "-m", "manakov", "figures", "--out", ".", "sketch")
    while not marker.exists() and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, how)
    assert process.wait() != 0
    process.stdout.close()
    assert contents(sketch.folder) == before
    sketch.edit("notebooks/sketch.py", wait, "size=3)")
    assert "sketch: running" in sketch.make("sketch")


def test_an_interrupt_leaves_no_workers(sketch):
    marker = sketch.folder / "worker"
    wait = f"""size=5)
import os, pathlib, time, manakov
(pid,) = manakov.ensemble(lambda p: os.getpid(), paths=1, duration=1, steps=1, seed=0, workers=2)
pathlib.Path({str(marker)!r}).write_text(str(pid))
time.sleep(60)"""
    sketch.edit("notebooks/sketch.py", "size=size)", wait)
    process = sketch.start(sys.executable, "-m", "manakov", "figures", "--out", ".", "sketch")
    while not (marker.exists() and marker.read_text()) and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    # The workers share the output pipe, so it closes only when they have all gone.
    assert "interrupted" in process.communicate(timeout=60)[0]


def test_edits_to_the_executed_half_are_not_overwritten(sketch):
    sketch.edit("notebooks/sketch.ipynb", "size = 1", "size = 7")
    assert "would overwrite" in sketch.make("sketch", succeeds=False)
    assert "size = 7" in (sketch.folder / "notebooks/sketch.ipynb").read_text()


def test_the_users_kernels_are_ignored(checkout, tmp_path):
    kernel = tmp_path / "jupyter/kernels/python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["false"], "display_name": "", "language": ""}')
    (checkout.folder / "notebooks/sketch.py").write_text(SKETCH)
    assert "sketch: running" in checkout.make("sketch", JUPYTER_PATH=str(tmp_path / "jupyter"))


def test_the_notebook_checks_catch_a_wrong_coefficient(checkout):
    for file in (checkout.folder / "notebooks").glob("*.ipynb"):
        if file.stem != FIGURE:
            file.unlink()
    (checkout.folder / "tests/test_pairs.py").write_text("")
    checkout.make("nbval")
    checkout.edit("manakov/schemes/crank_nicolson.py", "(4 * dx)", "(4.1 * dx)")
    assert "Cell outputs differ" in checkout.make("nbval", succeeds=False)


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_the_notebook_checks_catch_a_one_sided_edit(checkout, suffix):
    checkout.edit(f"notebooks/{FIGURE}{suffix}", "What it shows", "What it proves")
    output = checkout.make("nbval", succeeds=False, PYTEST_ADDOPTS="-k in_sync")
    assert f"test_pair_is_in_sync[{FIGURE}]" in output
    assert "1 failed" in output


def test_an_installed_copy_works_without_a_writable_cache(checkout, tmp_path):
    """The wheel is built from the sdist, so this tests both."""
    checkout.run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist")
    installed = tmp_path / "site"
    with zipfile.ZipFile(next((tmp_path / "dist").glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert (installed / "manakov/py.typed").exists()
    # A file where each cache folder would go stops even root from writing there.
    (installed / "manakov/kernels/__pycache__").touch()
    checkout.folder = tmp_path
    (tmp_path / "small.yaml").write_text(SMALL)
    checkout.environment |= {"PYTHONPATH": str(installed), "XDG_CACHE_HOME": os.devnull}
    origin = checkout.run(sys.executable, "-c", "import manakov; print(manakov.__file__)")
    assert origin.startswith(str(installed))
    arguments = ["--params", "small.yaml", "-p", "tau", "-1e-1", FIGURE, "--out", "o u t"]
    checkout.run(sys.executable, "-m", "manakov", "figures", *arguments)
    results = json.loads((tmp_path / f"o u t/data/results/{FIGURE}.json").read_text())
    assert results["parameters"]["tau"] == -0.1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "gama", "1"], "Did you mean 'gamma'"),
        (["figure1"], f"Did you mean '{FIGURE}'"),
        ([FIGURE, "-p", "paths", "5"], "take only"),
        (["--params", "absent.yaml"], "cannot read the parameter file absent.yaml"),
    ],
)
def test_mistakes_fail_before_anything_runs(arguments, message, tmp_path, capsys):
    assert cli.main(["figures", "--out", str(tmp_path / "out"), *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_list_and_version(capsys):
    assert cli.main(["list", FIGURE]) == 0
    assert "gamma = 0.1 " in capsys.readouterr().out
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"manakov {mk.__version__}\n"


def test_a_missing_extra_gets_one_line(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "papermill", None)
    assert cli.main(["figures"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "manakov[notebooks]" in line
