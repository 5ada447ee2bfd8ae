"""The notebooks and their parameters, read from the `.py` half of each pair."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext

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
    return {source.stem: _describe(source) for source in sorted(locations.NOTEBOOKS.glob("*.py"))}


def cells(file: Path) -> list[tuple[str, list[str], str]]:
    """The kind, tags and source of each cell: what the two halves of a pair must share."""
    return [
        (cell.cell_type, cell.metadata.get("tags", []), cell.source)
        for cell in jupytext.read(file).cells
    ]


def _describe(source: Path) -> Notebook:
    content = cells(source)
    code = "\n".join(text for _, tags, text in content if "parameters" in tags)
    defaults: dict[str, Any] = {}
    exec(code, {"TABLE1": TABLE1}, defaults)
    title = content[0][2].partition("\n")[0].lstrip("# ") if content else ""
    return Notebook(source, title, defaults, dict(re.findall(r"(?m)^(\w+) = .*?  # (.*)$", code)))
