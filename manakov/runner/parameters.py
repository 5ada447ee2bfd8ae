"""A user's parameters, from a YAML file or the command line.

YAML is used for structure only. Each value is read as the type of its default, which avoids
YAML 1.1's guesses: 1e-3 as a string, 010 as eight, 1:30 as ninety.
"""

import json
import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from manakov import checks
from manakov.runner import UsageError

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_LOOKALIKES = str.maketrans({"\t": " ", "\N{NO-BREAK SPACE}": " ", "\N{MINUS SIGN}": "-"})


def from_file(file: Path, defaults: Mapping[str, Any]) -> dict[str, Any]:
    try:
        content = file.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read the parameter file {file}: {error.strerror}") from None
    # Names and values are ASCII, so an unknown code page can only garble comments.
    root = _compose(content.decode(json.detect_encoding(content), errors="replace"), str(file))
    if root is None or not root.value:
        return {}
    if not isinstance(root, yaml.MappingNode):
        raise UsageError(f"{file} must hold lines like 'gamma: 0.2', with a space after the colon")
    entries = [(f"{file}, line {key.start_mark.line + 1}", key, node) for key, node in root.value]
    return _collect([(place, str(key.value), node) for place, key, node in entries], defaults)


def from_pairs(pairs: Sequence[Sequence[str]], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return _collect([("-p", name, _compose(text, f"-p {name}")) for name, text in pairs], defaults)


def _compose(text: str, place: str) -> yaml.Node | None:
    try:
        node: yaml.Node | None = yaml.compose(text.translate(_LOOKALIKES), yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise UsageError(f"{place} is not valid YAML: {error}") from None
    return node


def _collect(
    entries: list[tuple[str, str, yaml.Node | None]], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    values = {}
    for place, name, node in entries:
        if name not in defaults:
            raise UsageError(f"{place}: {checks.unknown('parameter', name, sorted(defaults))}")
        if name in values:
            raise UsageError(f"{place}: {name} is given twice; keep one")
        try:
            values[name] = _convert(node, defaults[name])
        except ValueError as error:
            raise UsageError(f"{place}: {name} {error}") from None
    return values


def _convert(node: yaml.Node | None, default: Any) -> Any:
    if node is None or not node.value:
        raise ValueError(f"has no value; its default is {default!r}")
    start, end = node.start_mark, node.end_mark
    written = (start.buffer or "")[start.pointer : end.pointer].strip()
    if isinstance(default, list):
        if not isinstance(node, yaml.SequenceNode):
            raise ValueError(f"must be a list, such as {default}; got {written}")
        bare_comma = node.flow_style and re.search(r"\d,\d", written)
        if bare_comma and isinstance(default[0], float) and "." not in written:
            raise ValueError(f"may hold decimal commas: {written}. Write it like {default}")
        return [_convert(item, default[0]) for item in node.value]
    if not isinstance(node, yaml.ScalarNode):
        raise ValueError(f"must be a single value, such as {default!r}; got {written}")
    return _scalar(node.value.strip(), default)


def _scalar(text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in ("true", "false"):
            raise ValueError(f"must be true or false, got {text}")
        return text.lower() == "true"
    if re.search(r"\d,\d", text):
        raise ValueError(f"has a comma: {text}. Use a decimal point, and no thousands separator")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError(f"must be a finite number, such as {default}; got {text}")
    if isinstance(default, float):
        return float(text)
    if Decimal(text) != int(Decimal(text)) or _GROUPED_BY_POINTS.fullmatch(text):
        raise ValueError(f"must be a whole number with no separator, such as {default}; got {text}")
    return int(Decimal(text))
