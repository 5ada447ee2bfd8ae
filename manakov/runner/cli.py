"""The `manakov` command. The notebook stack is imported late, as it is an optional extra."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from manakov import __version__, checks
from manakov.companion import catalogue
from manakov.companion.catalogue import Notebook
from manakov.companion.locations import DEFAULT_OUTPUT
from manakov.runner import BuildError, UsageError

_EXTRA = ("filelock", "ipykernel", "ipywidgets", "jupytext", "matplotlib", "papermill", "yaml")


def main(arguments: Sequence[str] | None = None) -> int:
    given = sys.argv[1:] if arguments is None else arguments
    # argparse takes -1e-3 for an option, but not with a space before it.
    spaced = [f" {word}" if re.match(r"-\.?\d", word) else word for word in given]
    parser = _parser()
    options, stray = parser.parse_known_args(spaced)
    if any(word.startswith("-") for word in stray):
        parser.error(f"unrecognized arguments: {' '.join(stray)}")
    options.notebooks += stray  # names that come after an option
    try:
        if missing := [name for name in _EXTRA if find_spec(name) is None]:
            raise UsageError(
                f"{missing[0]} is missing. Install the extra manakov[notebooks]: "
                'in a clone, run pip install ".[notebooks]"'
            )
        options.command(options)
    except (UsageError, BuildError, OSError, ValueError) as error:
        print(f"manakov: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        print("manakov: interrupted; earlier outputs are unchanged", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="manakov", description="Rebuild the figures and tables of the manakov companion."
    )
    parser.add_argument("--version", action="version", version=f"manakov {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    figures = commands.add_parser("figures", help="run the notebooks whose outputs are stale")
    listing = commands.add_parser("list", help="show the notebooks and their parameters")
    for command, function in ((figures, _figures), (listing, _list)):
        command.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all")
        command.set_defaults(command=function)
    figures.add_argument(
        "--out", type=Path, default=DEFAULT_OUTPUT, metavar="DIR", help="default: %(default)s"
    )
    figures.add_argument("--params", type=Path, metavar="FILE", help="YAML lines of 'name: value'")
    figures.add_argument(
        "-p",
        nargs=2,
        action="append",
        default=[],
        dest="pairs",
        metavar=("NAME", "VALUE"),
        help="one parameter, overriding the file; a list is written '[40, 80]'",
    )
    return parser


def _select(names: Sequence[str], available: dict[str, Notebook]) -> list[Notebook]:
    stems = dict.fromkeys(Path(name).stem for name in names) or available
    for stem in stems:
        if stem not in available:
            raise UsageError(checks.unknown("notebook", stem, available))
    return [available[stem] for stem in stems]


def _list(options: argparse.Namespace) -> None:
    for notebook in _select(options.notebooks, catalogue.notebooks()):
        print(f"{notebook.name}: {notebook.title}")
        for name, default in notebook.defaults.items():
            print(f"    {f'{name} = {default}':<46}{notebook.comments.get(name, '')}".rstrip())


def _figures(options: argparse.Namespace) -> None:
    from manakov.runner import parameters
    from manakov.runner.build import build

    available = catalogue.notebooks()
    chosen = _select(options.notebooks, available)
    defaults = {n: v for notebook in available.values() for n, v in notebook.defaults.items()}
    filed = parameters.from_file(options.params.expanduser(), defaults) if options.params else {}
    typed = parameters.from_pairs(options.pairs, defaults)
    taken = {name for notebook in chosen for name in notebook.defaults}
    if idle := sorted(typed.keys() - taken):
        raise UsageError(f"-p {idle[0]}: the chosen notebooks take only {', '.join(sorted(taken))}")
    if idle := sorted(filed.keys() - taken):  # one file may serve several selections
        print(f"Not used by the chosen notebooks: {', '.join(idle)}")
    build(chosen, filed | typed, options.out.expanduser())
