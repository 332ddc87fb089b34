"""The two test signals of section 3-2."""

import numpy as np

DT = 0.001
FREQUENCIES = np.array([5, 10, 20, 50])
TIME = np.arange(800) * DT
TOGETHER = np.sin(2 * np.pi * FREQUENCIES[:, None] * TIME).sum(axis=0)
IN_TURN = np.sin(2 * np.pi * FREQUENCIES.repeat(TIME.size // FREQUENCIES.size) * TIME)


def spectrum(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and amplitudes scaled so that a lasting unit sine gives 1."""
    return np.fft.rfftfreq(signal.size, DT), 2 * abs(np.fft.rfft(signal)) / signal.size
