"""Running one notebook through papermill, with this interpreter as its kernel."""

import logging
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from manakov.companion import locations
from manakov.runner import BuildError

_KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def execute(source: Path, parameters: Mapping[str, Any], folder: Path) -> nbformat.NotebookNode:
    """Run the notebook, which writes its outputs under `folder`, and return it executed."""
    notebook = jupytext.read(source)
    notebook.metadata.kernelspec = _KERNEL
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as private:
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                parameters=dict(parameters),
                kernel_name=_KERNEL["name"],
                kernel_manager_class=_kernel_manager(folder, Path(private)),
                progress_bar=False,
                coalesce_streams=True,
                extra_arguments=["--IPKernelApp.log_level=CRITICAL"],  # it logs its own shutdown
            )
        except papermill.PapermillExecutionError as error:
            trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
            raise BuildError(
                f"{source.stem} failed in this cell:\n\n{error.source}\n\n{trace}"
            ) from None
        except RuntimeError as error:
            raise BuildError(f"{source.stem} lost its kernel: {error}") from None
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise BuildError(f"{source.stem} was stopped before its last cell")
    return _tidy(executed)


def _kernel_manager(folder: Path, private: Path) -> type[AsyncKernelManager]:
    environment = os.environ | {
        locations.OUTPUT_VARIABLE: str(folder.resolve()),
        "IPYTHONDIR": str(private),  # the user's start-up files must not change results
        "TQDM_DISABLE": "1",
    }

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # With no folder to search, "python3" can only mean the running interpreter.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            if os.name == "posix":  # private sockets, for which parallel builds cannot compete
                self.transport, self.ip = "ipc", str(private / "kernel")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(**options | {"env": environment, "cwd": str(private)})

    return OwnKernel


def _tidy(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Drop what would differ between two runs: clock times, paths and random identifiers."""
    notebook.metadata = {
        "jupytext": {"formats": "ipynb,py:percent"},
        "kernelspec": _KERNEL,
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(_WIDGET_VIEW, None)
    return notebook
