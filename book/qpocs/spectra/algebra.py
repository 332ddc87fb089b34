"""Table 1, from the library's own product, and what the quaternion spectrum of Fig. 2 keeps."""

import numpy as np

from indri import quaternion, rsf
from indri.book.findings import Findings

UNITS = dict(zip("1ijk", np.eye(4), strict=True))


def name(unit: np.ndarray) -> str:
    return ("\N{MINUS SIGN}" if unit.sum() < 0 else "") + "1ijk"[np.abs(unit).argmax()]


findings = Findings()
rows = [[left, *(name(quaternion.multiply(p, q)) for q in UNITS.values())] for left, p in UNITS.items()]
findings.table("table1", "Products of the quaternion units, row times column.", ["", *UNITS], rows)

joint = rsf.read("joint.rsf").data
combined = np.linalg.norm([rsf.read(f"{dip}.rsf").data for dip in ("positive", "flat", "negative")], axis=0)
energy = np.sum(joint**2) / np.sum(combined**2)
difference = np.linalg.norm(joint - combined) / np.linalg.norm(combined)
findings.claim(
    "One quaternion spectrum holds the amplitudes of all three components (Fig. 2).",
    f"It has {energy:.1%} of their energy, and is within {difference:.1%} of their combined amplitude.",
    abs(energy - 1) < 1e-3,
    difference < 0.1,
)
findings.print()
