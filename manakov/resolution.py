"""Watching whether a field still fits its grid."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from scipy import fft

from manakov.checks import Field
from manakov.errors import ResolutionWarning
from manakov.kernels import sums

_TOLERATED_SHARE = 1e-6  # of the mass, in either band
_EDGE_BAND = 0.02  # of the points, at each end
_SPECTRAL_BAND = 0.1  # of the modes, those of highest |ξ|
_FILLING_SHARE = 0.02  # a signal fills the window if each quarter has this much of the mass
_SPECTRAL_GROWTH = 10  # such a signal may carry white noise, so only growth counts against it

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class Watch:
    """Looks at the edges after every step, and at the spectrum, which costs an FFT, now and then.

    `finding` describes the first trouble seen, if any.
    """

    def __init__(self, initial: Field, periodic: bool, steps: int, duration: float) -> None:
        self.finding: str | None = None
        self._periodic, self._steps, self._duration = periodic, steps, duration
        self._band = math.ceil(_EDGE_BAND * initial.shape[1])
        self._spectral_interval = max(32, steps // 16)
        self._edge_limit = self._spectral_limit = _TOLERATED_SHARE
        if periodic and _fills_window(initial):
            self._edge_limit = math.inf
            self._spectral_limit += _SPECTRAL_GROWTH * _spectral_share(initial)

    def measure(self, field: Field, step: int) -> float:
        """Inspect the field after `step` steps, and return Σ |X_j|², found on the way."""
        total, at_edges = sums.total_and_edge_power(field, self._band)
        if self.finding is None and 0 < total < math.inf:
            if at_edges > self._edge_limit * total:
                self._note("grid", at_edges / total, step, self._edge_remedy())
            elif step % self._spectral_interval == 0 or step == self._steps:
                share = _spectral_share(field)
                if share > self._spectral_limit:
                    self._note("spectrum", share, step, "Use more points, or a stable step.")
        return total

    def _edge_remedy(self) -> str:
        if self._periodic:
            return "It wraps around there: use a larger half_width."
        return "It is reflected there: use a larger half_width, or a Fourier scheme if periodic."

    def _note(self, place: str, share: float, step: int, remedy: str) -> None:
        time = self._duration * step / self._steps
        self.finding = (
            f"The field reached the edge of the {place} by t = {time:.4g}, "
            f"with {share:.1e} of its mass. {remedy}"
        )


def warn_once(*watches: Watch) -> None:
    """Report the first finding, at the line that called the public function."""
    findings = [watch.finding for watch in watches if watch.finding]
    if (collected := _collected.get()) is not None:
        collected.extend(findings[:1])
    elif findings:
        warnings.warn(findings[0], ResolutionWarning, stacklevel=3)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather findings instead of warning. Unlike `catch_warnings`, this is safe in threads."""
    findings: list[str] = []
    token = _collected.set(findings)
    try:
        yield findings
    finally:
        _collected.reset(token)


def _fills_window(field: Field) -> bool:
    points = field.shape[1]
    quarters = [sums.power(field, n * points // 4, (n + 1) * points // 4) for n in range(4)]
    return min(quarters) >= _FILLING_SHARE * sum(quarters)


def _spectral_share(field: Field) -> float:
    points = field.shape[1]
    spectrum = fft.fft(field, norm="ortho")
    reach = int(_SPECTRAL_BAND * points / 2)
    total = sums.power(spectrum, 0, points)
    highest = sums.power(spectrum, points // 2 - reach, points // 2 + reach + 1)
    return highest / total if total else 0.0
