"""Images and spectra on Matplotlib axes. Arrays are shaped (x, y), as Indri's panels are (x, t)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage


def show_image(axes: Axes, image: np.ndarray, title: str, clip: float | None = None) -> None:
    clip = clip or abs(image).max()
    axes.imshow(image.T, vmin=-clip, vmax=clip)
    axes.set(title=title, xlabel="x (pixels)", ylabel="y (pixels)")


def show_spectrum(axes: Axes, centred: np.ndarray, title: str, cmap: str = "gray_r") -> AxesImage:
    axes.set(title=title, xlabel="$k_x$ (cycles/pixel)", ylabel="$k_y$ (cycles/pixel)")
    return axes.imshow(centred.T, cmap, extent=(-0.5, 0.5, 0.5, -0.5))


def amplitude_spectrum(image: np.ndarray) -> np.ndarray:
    return np.fft.fftshift(abs(np.fft.fft2(image)))
