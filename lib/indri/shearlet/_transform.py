"""The fast finite shearlet transform (Hauser and Steidl, 2014) of panels of any shape."""

import math
import operator
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from indri._core.arrays import Complexes, Floats, as_floats
from indri._core.errors import IndriError, check_range
from indri._core.machine import machine_memory
from indri._core.threads import parallel_map
from indri.shearlet._windows import Support, build_supports, list_bands

# Ten scales suit a side of a million samples.
MAX_SCALES = 10


def natural_scales(shape: Sequence[int]) -> int:
    return min(max((max(shape).bit_length() - 1) // 2, 1), MAX_SCALES)


def count_bands(nscale: int) -> int:
    return 2 ** (nscale + 2) - 3


def count_scales(nband: int) -> int:
    for nscale in range(1, MAX_SCALES + 1):
        if count_bands(nscale) == nband:
            return nscale
    raise IndriError(f"a shearlet transform has 5, 13, 29, 61, ... bands, not {nband}; give all of its bands")


def _check_memory(shape: Sequence[int]) -> None:
    size = 4 * math.prod(shape)
    if size > machine_memory():
        raise IndriError(
            f"coefficients shaped {tuple(shape)} need {size / 1e9:.0f} GB, more than this machine has; "
            "lower nscale= or cut the panel"
        )


class ShearletFrame:
    """The finite shearlet transform of Hauser and Steidl (2014), as an operator on panels of one shape.

    Band b is ``ifft2(window(b) fft2(panel))``: real, and as large as the panel, which is taken as periodic.
    The frame is Parseval, so it keeps energy and the adjoint is the inverse.
    `scipy.sparse.linalg.aslinearoperator` accepts it.

    Parameters
    ----------
    data_shape : (int, int)
        Traces and time samples of a panel.
    nscale : int, optional
        Scales, 1 to 10, which give ``2^(nscale + 2) - 3`` bands. The default is
        ``floor(log2(longest side) / 2)``.

    Attributes
    ----------
    bands : sequence
        The `scale`, `cone` and `shear` of each band. Band 0 is the low-pass.
    coefficient_shape : tuple
        (band, x, t).
    shape : tuple
        That of the operator as a matrix: (coefficients, samples).

    Examples
    --------
    >>> frame = indri.ShearletFrame((100, 500), nscale=3)
    >>> frame.bands[15]
    Band(scale=2, cone='time', shear=2)
    >>> gather = indri.synth()
    >>> indri.snr(frame.adjoint(frame.forward(gather)), gather) > 100
    True
    """

    dtype = np.dtype(np.float32)

    def __init__(self, data_shape: Sequence[int], *, nscale: int | None = None) -> None:
        if len(data_shape) != 2 or min(data_shape) < 1:
            raise IndriError(f"a panel cannot have shape {tuple(data_shape)}; give (traces, samples)")
        check_range("nscale", nscale, least=1, most=MAX_SCALES)
        nx, nt = map(operator.index, data_shape)
        self.nscale = natural_scales((nx, nt)) if nscale is None else operator.index(nscale)
        self.bands = list_bands(self.nscale)
        self.data_shape = (nx, nt)
        self.coefficient_shape = (len(self.bands), nx, nt)
        self.shape = (len(self.bands) * nx * nt, nx * nt)
        _check_memory(self.coefficient_shape)
        self._supports = build_supports(nx, nt, self.nscale)

    def window(self, band: int) -> Floats:
        """A band's window in the f-k plane.

        Parameters
        ----------
        band : int
            Its index in `bands`.

        Returns
        -------
        ndarray (k, f)
            Real, and centred as by `numpy.fft.fftshift`. The squares of all windows sum to 1.
        """
        nx, nt = self.data_shape
        columns, places, values = self._supports[band]
        whole = np.zeros((nx, nt), np.float32)
        whole[:, columns].flat[places] = values
        whole[:, nt // 2 + 1 :] = whole[-np.arange(nx), (nt - 1) // 2 : 0 : -1]
        return np.fft.fftshift(whole)

    def forward(self, data: ArrayLike) -> Floats:
        """Panels to shearlet coefficients.

        Parameters
        ----------
        data : array (..., x, t)
            Panels of the frame's shape.

        Returns
        -------
        ndarray (..., band, x, t)
            The coefficients.
        """
        panels = _ending_in(self.data_shape, data, "data")
        shape = panels.shape[:-2] + self.coefficient_shape
        _check_memory(shape)
        coefficients = np.empty(shape, np.float32)
        spectra = fft.rfft2(panels)

        def fill(band: int) -> None:
            coefficients[..., band, :, :] = self._analyse(spectra, self._supports[band])

        parallel_map(fill, range(len(self.bands)))
        return coefficients

    def adjoint(self, coefficients: ArrayLike) -> Floats:
        """Shearlet coefficients to panels: the adjoint of `forward`, and its exact inverse.

        Parameters
        ----------
        coefficients : array (..., band, x, t)
            All bands of each panel.

        Returns
        -------
        ndarray (..., x, t)
            The panels.
        """
        bands = _ending_in(self.coefficient_shape, coefficients, "coefficients")
        return self._synthesise(lambda band: bands[..., band, :, :], bands.shape[:-3])

    def matvec(self, data: ArrayLike) -> Floats:
        """`forward` on a flat vector, for SciPy and PyLops.

        Parameters
        ----------
        data : array (shape[1],)
            One panel, flattened.

        Returns
        -------
        ndarray (shape[0],)
            Its coefficients, flattened.
        """
        return self.forward(np.reshape(data, self.data_shape)).ravel()

    def rmatvec(self, coefficients: ArrayLike) -> Floats:
        """`adjoint` on a flat vector, for SciPy and PyLops.

        Parameters
        ----------
        coefficients : array (shape[0],)
            The coefficients of one panel, flattened.

        Returns
        -------
        ndarray (shape[1],)
            The panel, flattened.
        """
        return self.adjoint(np.reshape(coefficients, self.coefficient_shape)).ravel()

    def _threshold(self, panels: Floats, levels: Floats) -> Floats:
        """Zero the coefficients not above `levels` and invert, holding one band a thread at a time."""
        spectra = fft.rfft2(panels)

        def kept(band: int) -> Floats:
            coefficients = self._analyse(spectra, self._supports[band])
            coefficients *= abs(coefficients) > levels
            return coefficients

        return self._synthesise(kept, panels.shape[:-2])

    def _analyse(self, spectra: Complexes, support: Support) -> Floats:
        columns, places, values = support
        strip = spectra[..., columns]
        rows, offsets = np.divmod(places, strip.shape[-1])
        windowed = np.zeros(strip.shape, np.complex64)
        windowed[..., rows, offsets] = strip[..., rows, offsets] * values
        half = np.zeros(spectra.shape, np.complex64)
        half[..., columns] = fft.ifft(windowed, axis=-2, overwrite_x=True)
        return fft.irfft(half, self.data_shape[1], overwrite_x=True)

    def _synthesise(self, band_of: Callable[[int], Floats], batch: tuple[int, ...]) -> Floats:
        def on_support(band: int) -> Complexes:
            columns, places, values = self._supports[band]
            strip = fft.fft(fft.rfft(band_of(band))[..., columns], axis=-2)
            return strip.reshape(*batch, -1).take(places, axis=-1) * values

        nx, nt = self.data_shape
        spectra = np.zeros((*batch, nx, nt // 2 + 1), np.complex64)
        parts = parallel_map(on_support, range(len(self.bands)))
        for (columns, places, _), part in zip(self._supports, parts, strict=True):
            rows, offsets = np.divmod(places, columns.stop - columns.start)
            spectra[..., rows, offsets + columns.start] += part
        return fft.irfft2(spectra, self.data_shape)


def _ending_in(shape: tuple[int, ...], data: ArrayLike, name: str) -> Floats:
    samples = as_floats(data, name)
    if samples.shape[-len(shape) :] != shape:
        raise IndriError(f"{name} has shape {samples.shape}; give last axes of {shape} to this frame")
    return samples


def shearlet_transform(data: ArrayLike, *, nscale: int | None = None) -> Floats:
    """Split each panel into bands of scale and dip: the finite shearlet transform (Hauser and Steidl, 2014).

    It keeps energy. `ShearletFrame` has the formula, and each band's scale, dip and window.

    Parameters
    ----------
    data : array (..., x, t)
        Panels of any shape.
    nscale : int, optional
        Scales, 1 to 10, which give ``2^(nscale + 2) - 3`` bands. The default is
        ``floor(log2(longest side) / 2)``.

    Returns
    -------
    ndarray (..., band, x, t)
        Real coefficients. Band 0 is the low-pass. Scale j, from 0, adds ``2^(j + 2)`` bands, which start with
        flat events and run through all dips.

    Examples
    --------
    >>> bands = indri.shearlet_transform(indri.synth(), nscale=2)
    >>> bands.shape
    (13, 100, 500)
    """
    panels = np.atleast_2d(as_floats(data))
    return ShearletFrame(panels.shape[-2:], nscale=nscale).forward(panels)


def inverse_shearlet_transform(coefficients: ArrayLike) -> Floats:
    """Rebuild panels from their shearlet coefficients: the inverse and adjoint of `shearlet_transform`.

    Parameters
    ----------
    coefficients : array (..., band, x, t)
        All bands. Their number tells the scales.

    Returns
    -------
    ndarray (..., x, t)
        The panels.

    Examples
    --------
    >>> gather = indri.synth()
    >>> bands = indri.shearlet_transform(gather, nscale=2)
    >>> indri.snr(indri.inverse_shearlet_transform(bands), gather) > 100
    True
    """
    shape = np.shape(coefficients)
    if len(shape) < 3:
        raise IndriError(f"coefficients has shape {shape}; give (band, x, t)")
    return ShearletFrame(shape[-2:], nscale=count_scales(shape[-3])).adjoint(coefficients)
