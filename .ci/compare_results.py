"""Compare two folders of results, apart from timings, round-off and software versions.

Usage: python .ci/compare_results.py COMMITTED REBUILT
"""

import csv
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MACHINE_DEPENDENT = ({"seconds"}, {"speedup"}, {"round_off"})
# Fields are of order one and agree to about 1e-12 between processors. Errors are differences of
# fields, and some results are ratios of errors.
RELATIVE, ABSOLUTE = 1e-6, 1e-9


def read(file: Path) -> Any:
    content = file.read_text(encoding="utf-8")
    if file.suffix == ".csv":
        header, *rows = csv.reader(content.splitlines())
        return [header, *([float(cell) for cell in row] for row in rows)]
    return json.loads(content) | {"versions": None}


def differences(old: Any, new: Any, place: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in sorted(old.keys() ^ new.keys()):
            yield f"{place}/{key}: only {'committed' if key in old else 'rebuilt'}"
        for key in sorted(old.keys() & new.keys()):
            if not (set(old) in MACHINE_DEPENDENT and isinstance(old[key], float)):
                yield from differences(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}/{index}")
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE):
            yield f"{place}: {old} became {new}"
    elif old != new:
        yield f"{place}: {old!r} became {new!r}"


def main(*folders: str) -> int:
    old, new = ({file.name: read(file) for file in Path(name).iterdir()} for name in folders)
    found = list(differences(old, new, "results"))
    print("\n".join(found) or f"{len(old)} result files agree with the rebuild.")
    return 1 if found or not old else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
