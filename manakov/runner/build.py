"""Deciding what is stale, and replacing a notebook's outputs only once it has succeeded."""

import hashlib
import json
import shutil
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from filelock import FileLock

from manakov.companion import locations
from manakov.companion.report import versions
from manakov.files import atomic_write
from manakov.runner import UsageError
from manakov.runner.catalogue import Notebook, cells
from manakov.runner.execution import execute
from manakov.studies.fingerprint import digest, package_digest


def build(notebooks: Sequence[Notebook], parameters: Mapping[str, Any], out: Path) -> None:
    """Bring the notebooks' outputs under `out` up to date.

    Notebooks run one at a time, across processes too: ensembles use every core already, and
    timings need a quiet machine.
    """
    for notebook in notebooks:
        _protect_sources(notebook, parameters, out)
    bookkeeping = out / locations.BOOKKEEPING
    bookkeeping.mkdir(parents=True, exist_ok=True)
    for notebook in notebooks:
        own = {name: value for name, value in parameters.items() if name in notebook.defaults}
        stamp = bookkeeping / f"{notebook.name}.json"
        with FileLock(bookkeeping / "lock"):
            inputs = _inputs(notebook, own)
            if _is_current(stamp, inputs, out):
                print(f"{notebook.name}: up to date")
                continue
            print(f"{notebook.name}: running", end="", flush=True)
            start = time.perf_counter()
            try:
                outputs = _rebuild(notebook, own, out)
            finally:
                print(f", {time.perf_counter() - start:.0f} s", flush=True)
            with atomic_write(stamp) as file:
                file.write(json.dumps({"inputs": inputs, "outputs": outputs}).encode())


def _protect_sources(notebook: Notebook, parameters: Mapping[str, Any], out: Path) -> None:
    script = out / locations.EXECUTED / notebook.source.name
    executed = script.with_suffix(".ipynb")
    if not script.exists():
        return
    if parameters:
        raise UsageError(
            f"{out.resolve()} holds the notebooks and their committed results; "
            "send a run with your own parameters to another folder"
        )
    if executed.exists() and cells(executed) != cells(script):
        as_built = nbformat.read(executed, nbformat.NO_CONVERT).metadata.get("manakov", {})
        if as_built.get("sources") != digest(cells(executed)):
            raise UsageError(
                f"{executed} has edits that {script.name} lacks, and a build would overwrite "
                f"them. Keep them with 'jupytext --to py:percent {executed}', or delete the file"
            )


def _inputs(notebook: Notebook, parameters: Mapping[str, Any]) -> str:
    files = [notebook.source, *sorted(locations.DATA.glob("*.toml"))]
    return digest(package_digest(), *map(_checksum, files), sorted(parameters.items()), versions())


def _is_current(stamp: Path, inputs: str, out: Path) -> bool:
    try:
        recorded = json.loads(stamp.read_text())
        return recorded["inputs"] == inputs and all(
            _checksum(out / name) == checksum for name, checksum in recorded["outputs"].items()
        )
    except (FileNotFoundError, ValueError, KeyError):
        return False


def _rebuild(notebook: Notebook, parameters: Mapping[str, Any], out: Path) -> dict[str, str]:
    """Run in a staging folder, then move each file into place. Returns their checksums."""
    staging_area = out / locations.BOOKKEEPING / "staging"
    staging_area.mkdir(exist_ok=True)
    try:
        staging = Path(tempfile.mkdtemp(dir=staging_area))
        executed = execute(notebook.source, parameters, staging)
        executed.metadata["manakov"] = {"sources": digest(cells(notebook.source))}
        with atomic_write(staging / locations.EXECUTED / f"{notebook.name}.ipynb") as file:
            file.write(f"{nbformat.writes(executed)}\n".encode())
        outputs = {}
        for staged in sorted(path for path in staging.rglob("*") if path.is_file()):
            name = staged.relative_to(staging).as_posix()
            outputs[name] = _checksum(staged)
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            staged.replace(out / name)
        return outputs
    finally:
        shutil.rmtree(staging_area, ignore_errors=True)


def _checksum(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
