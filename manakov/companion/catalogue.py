"""The notebooks and their parameters, read from the `.py` half of each pair."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from manakov.companion import locations
from manakov.companion.paper import TABLE1


@dataclass(frozen=True)
class Notebook:
    source: Path
    title: str
    defaults: dict[str, Any]
    comments: dict[str, str]

    @property
    def name(self) -> str:
        return self.source.stem


def notebooks() -> dict[str, Notebook]:
    return {source.stem: describe(source) for source in sorted(locations.NOTEBOOKS.glob("*.py"))}


def describe(source: Path) -> Notebook:
    # Read as plain text: importing jupytext takes seconds, too long for a build with nothing to do.
    text = source.read_text(encoding="utf-8")
    cells = re.split(r"(?m)^(?=# %%)", text)
    code = "".join(cell for cell in cells if re.match(r'# %%.*tags=.*"parameters"', cell))
    defaults: dict[str, Any] = {}
    try:
        exec(code, {"TABLE1": TABLE1}, defaults)
    except Exception as error:
        raise ValueError(
            f"the parameters cell of {source.name} must use only literals and TABLE1: {error!r}"
        ) from None
    title = re.search(r"(?m)^# # (.*)", text)
    comments = dict(re.findall(r"(?m)^(\w+) = .*?  # (.*)$", code))
    return Notebook(source, title[1] if title else "", defaults, comments)
