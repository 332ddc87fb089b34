"""Each method in plain float64 NumPy, to stand in for a peer that is not installed: baselines.py CASE."""

import sys

import numpy as np

import indri
from stopwatch import report


def scan(gather: np.ndarray, time: indri.Axis, offset: indri.Axis, slowness: float) -> np.ndarray:
    """The gather moved out at one slowness, to the nearest sample."""
    index = np.rint(np.hypot(time.coordinates, slowness * offset.coordinates[:, None]) / time.d).astype(int)
    return np.take_along_axis(np.pad(gather, ((0, 0), (0, 1))), np.minimum(index, time.n), 1)


def radon() -> None:
    file = indri.rsf.read("wide.rsf")
    report(lambda: [scan(file.data, *file.axes, p).sum(0) for p in 1e-4 + 6e-7 * np.arange(1000)])


def semblance() -> None:
    file = indri.rsf.read("line.rsf")

    def spectrum(gather: np.ndarray) -> list[np.ndarray]:
        flat = (scan(gather, *file.axes[:2], 1 / v) for v in 1400 + 25 * np.arange(100))
        sums = ((moved.sum(0) ** 2, len(moved) * (moved**2).sum(0) + 1e-30) for moved in flat)
        return [np.divide(*(np.convolve(part, np.ones(5), "same") for part in parts)) for parts in sums]

    report(lambda: [spectrum(gather) for gather in file.data.squeeze()])


def pocs() -> None:
    data = indri.rsf.read("gaps.rsf").data.astype(float)
    dead = ~data.any(-1, keepdims=True)

    def iterate() -> None:
        model = data
        for threshold in np.linspace(0.99, 0.01, 100) * np.abs(np.fft.fft2(data)).max():
            spectrum = np.fft.fft2(model)
            model = data + dead * np.fft.ifft2(spectrum * (np.abs(spectrum) > threshold)).real

    report(iterate)


def shearlet(threshold: float = 0) -> None:
    """Full complex FFTs of every band, with the windows given."""
    panel = indri.rsf.read("panel.rsf").data.astype(float)
    frame = indri.ShearletFrame(panel.shape)
    windows = np.fft.ifftshift([frame.window(band) for band in range(len(frame.bands))], (1, 2))

    def there_and_back() -> np.ndarray:
        bands = np.fft.ifft2(windows * np.fft.fft2(panel)).real
        bands[np.abs(bands) < threshold * panel.std()] = 0
        return np.fft.ifft2((windows * np.fft.fft2(bands)).sum(0)).real

    report(there_and_back)


if __name__ == "__main__":
    cases = {"radon": radon, "semblance": semblance, "pocs": pocs, "shearlet": shearlet}
    {**cases, "threshold": lambda: shearlet(0.25)}[sys.argv[1]]()
