"""Table 3-1, and what section 3-6 says of shears and scales."""

import numpy as np
from shearlets import best_matches, by_scale

import indri
from indri.book.findings import Findings

PUBLISHED_SCALES = {(4, 15): 1, (16, 63): 2, (64, 255): 3, (256, 1023): 4, (1024, 1024): 5}


def ridge_angle(image: np.ndarray) -> float:
    """Degrees clockwise from level, with y running down, from the second moments of the spectrum."""
    power = abs(np.fft.fft2(image)) ** 2
    kx, ky = np.meshgrid(*map(np.fft.fftfreq, image.shape), indexing="ij")
    return round(np.degrees(np.angle((power * (ky - 1j * kx) ** 2).sum())) / 2) % 180


def mean_frequency(image: np.ndarray) -> float:
    power = (abs(np.fft.rfft(image, axis=0)) ** 2).sum(axis=1)
    return np.average(np.fft.rfftfreq(len(image)), weights=power)


findings = Findings()

frames = {side: indri.ShearletFrame((1, side)) for sides in PUBLISHED_SCALES for side in sides}
rows = [
    [
        f"{first} to {last}" if last > first else str(first),
        str(frames[last].nscale),
        str(len(frames[last].bands)),
    ]
    for first, last in PUBLISHED_SCALES
]
findings.table("table3-1", "The number of scales for each size.", ["Longest side", "Scales", "Bands"], rows)
agreeing = sum(
    frames[side].nscale == scales for sides, scales in PUBLISHED_SCALES.items() for side in {*sides}
)
by_ceiling = sum(frame.nscale == np.ceil(np.log2(side) / 2) for side, frame in frames.items())
findings.claim(
    "The size of the data sets the number of scales, as in Table 3-1.",
    f"Our transform agrees with the table at {agreeing} of the {len(frames)} sizes that bound its ranges. "
    f"The formula printed beside it rounds up instead of down, and agrees at {by_ceiling}.",
    agreeing == len(frames),
)

octagon, sides = (indri.rsf.read(f"{name}.rsf").data for name in ("octagon", "sides"))
error = np.linalg.norm(indri.inverse_shearlet_transform(sides) - octagon) / np.linalg.norm(octagon)
findings.claim(
    "The transform is invertible.", f"The octagon returns with relative error {error:.0e}.", error < 1e-5
)

angles = [ridge_angle(shearlet) for shearlet in best_matches(sides, scale=1)]
findings.claim(
    "As the shear goes from 1 to 8, the shearlet turns clockwise.",
    f"Its ridge lies {', '.join(map(str, angles))} degrees clockwise from level.",
    np.all(np.diff(angles) > 0),
)

parts = by_scale(indri.rsf.read("scales.rsf").data)
frequencies = {4.0**-j: mean_frequency(parts[j]) for j in (2, 1, 0)}
findings.claim(
    "Larger scales hold lower frequencies.",
    "Mean frequency of the stripes, in cycles a pixel: "
    + ", ".join(f"{frequency:.3f} at a = {a:g}" for a, frequency in frequencies.items())
    + ". The index j runs the other way.",
    np.all(np.diff(list(frequencies.values())) < 0),
)
findings.print()
