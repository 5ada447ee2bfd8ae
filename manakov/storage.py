"""Solutions in `.npz` files that plain numpy can read. docs/formats.md lists the entries."""

import os
import zipfile
import zlib
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from manakov import checks, files, memory
from manakov.equation import Equation
from manakov.grid import Grid
from manakov.solver import Solution

_FORMAT = "manakov-solution"
_VERSION = 1


def save(file: str | os.PathLike[str], solution: Solution) -> None:
    """Write `solution` under exactly the name given. A failure leaves any earlier file whole."""
    target = files.checked_path("file", file)
    checks.instance("solution", solution, Solution)
    with files.atomic_write(target) as stream:
        np.savez(
            stream,
            allow_pickle=False,
            format=_FORMAT,
            format_version=_VERSION,
            scheme=solution.scheme,
            times=solution.times,
            fields=solution.fields,
            mass=solution.mass,
            x=solution.grid.x,
            dx=solution.grid.dx,
            **asdict(solution.equation),
        )


def load(file: str | os.PathLike[str]) -> Solution:
    """Read a file written by `save`. Anything else raises `ValueError`."""
    source = files.checked_path("file", file)
    entries = _read(source)
    if str(entries.get("format")) != _FORMAT:
        raise ValueError(f"{source} is not a manakov solution: it holds {sorted(entries)}")
    if (version := str(entries.get("format_version"))) != str(_VERSION):
        raise ValueError(
            f"{source} has format version {version}, and this release reads version {_VERSION}; "
            "upgrade manakov"
        )
    try:
        return _solution(entries)
    except KeyError as error:
        raise ValueError(f"{source} is damaged: it lacks the entry {error}") from None
    except (ValueError, TypeError, IndexError) as error:
        raise ValueError(f"{source} is damaged: {error}") from None


def _read(source: os.PathLike[str]) -> dict[str, Any]:
    with open(source, "rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                size = sum(member.file_size for member in archive.infolist())
            memory.require(size, f"loading {source}", "read single entries with numpy.load")
            stream.seek(0)
            with np.load(stream, allow_pickle=False) as entries:
                return dict(entries)
        except MemoryError:
            raise
        except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, OSError, RuntimeError) as why:
            raise ValueError(
                f"{source} is not a manakov solution, or is truncated or damaged: {why}"
            ) from None


def _solution(entries: dict[str, Any]) -> Solution:
    x, times, mass = (checks.reals(name, entries[name]) for name in ("x", "times", "mass"))
    snapshots = np.asarray(entries["fields"])
    if any(series.ndim != 1 or series.size == 0 for series in (x, times, mass)):
        raise ValueError("x, times and mass must each be a series of numbers")
    if snapshots.shape != (len(times), 2, len(x)) or snapshots.dtype != np.complex128:
        raise ValueError(f"fields is {snapshots.dtype} {snapshots.shape}, unlike times and x")
    return Solution(
        equation=Equation(**{item.name: entries[item.name] for item in fields(Equation)}),
        grid=Grid(x[0], entries["dx"], len(x)),
        scheme=str(entries["scheme"]),
        times=times,
        fields=snapshots,
        mass=mass,
    )
