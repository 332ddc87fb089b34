"""Table 1, from the library's own product."""

import numpy as np

from indri import quaternion
from recipes.findings import Findings

UNITS = dict(zip("1ijk", np.eye(4), strict=True))


def name(unit: np.ndarray) -> str:
    return ("\N{MINUS SIGN}" if unit.sum() < 0 else "") + "1ijk"[np.abs(unit).argmax()]


findings = Findings()
rows = [[left, *(name(quaternion.multiply(p, q)) for q in UNITS.values())] for left, p in UNITS.items()]
findings.table("table1", "Products of the quaternion units, row times column.", ["", *UNITS], rows)
findings.print()
