"""scipy's FFT of both components, in place.

On a few hundred points, `scipy.fft` spends as long on dispatch as on the transform, which would
double the cost of an ensemble. So its compiled routine is called directly where it can be found.
That routine is not public: any other scipy gets the public functions, with the same results.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from manakov.checks import Field

Transform = Callable[[Field], Field]


def _public() -> tuple[Transform, Transform]:
    return (
        lambda field: fft.fft(field, overwrite_x=True),
        lambda spectrum: fft.ifft(spectrum, overwrite_x=True),
    )


def _direct() -> tuple[Transform, Transform]:
    from scipy.fft._pocketfft.pypocketfft import c2c

    # Arguments: input, axes, forward, scaling (0: none, 2: 1/n), output, threads.
    return (
        lambda field: c2c(field, (1,), True, 0, field, 1),
        lambda spectrum: c2c(spectrum, (1,), False, 2, spectrum, 1),
    )


def _choose() -> tuple[Transform, Transform]:
    probe = np.array([[1, 2j, 3], [4j, 5, 6j]], np.complex128)
    try:
        pairs = zip(_direct(), _public(), strict=True)
        agree = all(
            np.array_equal(ours(probe.copy()), theirs(probe.copy())) for ours, theirs in pairs
        )
    except (ImportError, TypeError):
        agree = False
    return _direct() if agree else _public()


forward, inverse = _choose()
