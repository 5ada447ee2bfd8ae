"""One table as Markdown, CSV and booktabs LaTeX. Text in a cell stays text in all three."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from manakov.companion.quantities import Published, Tagged, text

Rows = Sequence[Sequence[Any]]

_SYMBOLS = {
    **{"α": r"\alpha", "γ": r"\gamma", "η": r"\eta", "θ": r"\theta", "τ": r"\tau", "φ": r"\phi"},
    **{"Δ": r"\Delta", "Θ": r"\Theta", "π": r"\pi", "∞": r"\infty", "≈": r"\approx", "−": "-"},
    **{
        "×": r"\times",
        "±": r"\pm",
        "≥": r"\geq",
        "√": r"\surd",
        "½": r"\frac{1}{2}",
        "·": r"\cdot",
    },
    **{"₀": "_0", "₁": "_1", "₂": "_2", "¹": "^1", "²": "^2", "<": "<", ">": ">", "|": "|"},
}
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **{character: rf"${symbol}$" for character, symbol in _SYMBOLS.items()},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"[": "{[}", "*": "{*}", "\n": " "},  # a row's closing \\ would swallow [ and *
    }
)


def markdown(columns: Sequence[str], rows: Rows) -> str:
    def line(cells: Sequence[Any]) -> str:
        escaped = (re.sub(r"([\\|*_`<\[$])", r"\\\1", text(cell)) for cell in cells)
        return "| " + " | ".join(escaped).replace("\n", " ") + " |"

    return "\n".join([line(columns), "|" + "---|" * len(columns), *map(line, rows)])


def comma_separated(columns: Sequence[str], rows: Rows) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, str):  # a spreadsheet would run text that looks like a formula
            return "'" + value if re.match(r"\s*(?!-[\d.]+(e[-+]\d+)?\Z)[-=+@]", value) else value
        is_measured = isinstance(value, Tagged) and not isinstance(value, Published)
        return text(float(value) if is_measured else value)

    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(cell, row) for row in (columns, *rows))
    return output.getvalue()


def latex(columns: Sequence[str], rows: Rows) -> str:
    def cell(value: Any) -> str:
        escaped = text(value).translate(_LATEX).replace(r"\_$\infty$", r"$_\infty$")
        if isinstance(value, str):
            return escaped
        return re.sub(r"e([-+]\d+)", lambda e: rf"$\times 10^{{{int(e[1])}}}$", escaped)

    def line(cells: Sequence[Any]) -> str:
        return " & ".join(map(cell, cells)) + r" \\"

    alignment = "".join(
        "l" if all(isinstance(value, str) for value in column) else "r"
        for column in zip(*rows, strict=True)
    )
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", line(columns), r"\midrule"]
    return "\n".join([*lines, *map(line, rows), r"\bottomrule", r"\end{tabular}", ""])
