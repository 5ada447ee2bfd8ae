"""The paper's parameters and published values, as `data/` states them."""

import tomllib
from typing import Any

from manakov.companion import locations
from manakov.companion.quantities import Published


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((locations.DATA / name).read_text(encoding="utf-8"))


TABLE1 = _read("table1.toml")
PUBLISHED = {
    subject: {name: Published(value) for name, value in values.items()}
    for subject, values in _read("published.toml").items()
}
PAPER_SCHEMES = ("crank-nicolson", "split-step", "relaxation")
