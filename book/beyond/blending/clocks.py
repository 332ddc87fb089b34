"""The files of one trial as arrays of (source, offset, time), each source on its own clock."""

import numpy as np

from indri import rsf


def stages(name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The true sources, the blend with each source's delays undone, and the separated sources."""
    true, blended, delay, separated = (
        rsf.read(f"{name}{part}.rsf") for part in ("", "-blended", "-delay", "-separated")
    )
    time = true.axes[0]
    advance = np.exp(2j * np.pi * np.fft.rfftfreq(2 * time.n, time.d) * delay.data[..., None])
    aligned = np.fft.irfft(np.fft.rfft(blended.data, 2 * time.n) * advance)[..., : time.n]
    # Some of the files have a component axis of length one.
    return true.data.squeeze(), aligned.squeeze(), separated.data.squeeze()
