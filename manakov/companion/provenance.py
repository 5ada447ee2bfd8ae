"""The software that a result was computed with."""

import platform
from importlib import metadata

from manakov import __version__


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "matplotlib")}
    return {"python": platform.python_version(), "manakov": __version__, **libraries}
