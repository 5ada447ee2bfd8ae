"""The two halves of each notebook, and what is committed with them."""

import json

import nbformat
import pytest

from manakov.companion import catalogue, locations
from manakov.runner import pairs

NAMES = sorted({file.stem for file in locations.NOTEBOOKS.glob("[!.]*.*py*")})
ROOT = locations.NOTEBOOKS.parent


@pytest.mark.parametrize("name", NAMES)
def test_pair_is_in_sync(name):
    script, executed = (locations.NOTEBOOKS / f"{name}{suffix}" for suffix in (".py", ".ipynb"))
    assert pairs.cells(script) == pairs.cells(executed), f"run `make {name}`"


@pytest.mark.parametrize("name", NAMES)
def test_committed_with_outputs_at_its_defaults(name):
    cells = nbformat.read(locations.NOTEBOOKS / f"{name}.ipynb", 4).cells
    assert all(cell.execution_count for cell in cells if cell.cell_type == "code")
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert [output.data for output in outputs if output.output_type == "execute_result"] == []
    results = json.loads((ROOT / locations.RESULTS / f"{name}.json").read_text(encoding="utf-8"))
    assert results["format_version"] == 1
    assert results["parameters"] == catalogue.notebooks()[name].defaults


def test_every_notebook_is_indexed():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    introduction = (locations.NOTEBOOKS / "introduction.py").read_text(encoding="utf-8")
    assert [name for name in NAMES if f"(notebooks/{name}.ipynb)" not in readme] == []
    assert [name for name in NAMES if f"({name}.ipynb)" not in introduction] == ["introduction"]


def test_a_parameter_has_one_type_in_all_notebooks():
    types = {}
    for notebook in catalogue.notebooks().values():
        for name, default in notebook.defaults.items():
            assert types.setdefault(name, type(default)) is type(default), name
