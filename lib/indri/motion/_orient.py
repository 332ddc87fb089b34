"""Rotating multicomponent sensors: onto a reference, to radial and transverse, or by given rotations."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, as_floats
from indri._core.components import as_sensors, motion
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri.motion._radial import HEADING, from_geometry, from_motion
from indri.motion._rotation_fit import Fit, fit_rotations, rotation_matrices
from indri.quaternion import pack, polar

GROUPS = ("sensor", "gather")
RADIALS = ("geometry", "data")
ROWS = ("angle", "axis i", "axis j", "axis k", "error", "correlation", "samples", "delay")

_DOUBTFUL_DEGREES = 10
_BLOCK_SAMPLES = 1 << 15


def _free_axes(components: int, fixed: int | None) -> list[int]:
    if components == 2:
        if fixed is not None:
            raise IndriError("fixed= would leave one of two components to turn alone; leave it out")
        return [2]
    check_range("fixed", fixed, least=components - 3, most=components - 1)
    return [0, 1, 2] if fixed is None else [fixed - (components - 3)]


def listed(chosen: Bools) -> str:
    if chosen.size == 1:
        return "the sensor"
    numbers = np.flatnonzero(chosen)
    shown = ", ".join(map(str, numbers[:5])) + ", ..." * (len(numbers) > 5)
    return f"{len(numbers)} of {chosen.size} sensors (from 0: {shown})"


def _estimate(sensors: Floats, reference: Floats, per: str, free: list[int], lag: int) -> Doubles:
    """The table (row, group) for (component, trace, t) motion."""
    nt = sensors.shape[-1]
    shape = (-1, 1, 3, nt) if per == "sensor" else (1, -1, 3, nt)
    u, v = (
        pack(np.broadcast_to(record, sensors.shape))[1:].swapaxes(0, 1).reshape(shape)
        for record in (sensors, reference)
    )
    reach = round(2 * period_of(sensors))
    fits = parallel_map(
        lambda part: fit_rotations(u[part], v[part], free, lag, reach), blocks(len(u), _BLOCK_SAMPLES // nt)
    )
    fit = Fit(*(np.concatenate(field, axis=-1) for field in zip(*fits, strict=True)))

    error = np.degrees(fit.error)
    if fit.mirrored.any():
        warn(
            f"a mirror image fits {listed(fit.mirrored)} far better than any rotation; "
            "look for a reversed component, or two that are swapped"
        )
    if fit.delayed.any():
        warn(
            f"a delay beyond lag={lag} fits {listed(fit.delayed)} better, with another rotation; "
            f"try lag={min(lag + reach, nt - 1)}"
        )
    if (doubtful := (error > _DOUBTFUL_DEGREES) & u.any(axis=(1, 2, 3))).any():
        warn(
            f"the motion does not determine the rotation of {listed(doubtful)} to {_DOUBTFUL_DEGREES} "
            "degrees; use records that match and move in two directions, or try lag=, fixed= or per=gather"
        )
    _, half_angle, axis = polar(fit.quaternion * np.where(fit.quaternion[0] < 0, -1, 1))
    if len(free) == 1:
        # About a known axis the angle carries the sign.
        half_angle = half_angle * axis[free[0]]
    axis = np.where(axis.any(axis=0) & (len(free) == 3), axis, np.eye(3)[:, free[:1]])
    return np.vstack([np.degrees(2 * half_angle), axis, error, fit.correlation, fit.samples, fit.delay])


def _radial(
    sensors: Floats,
    vertical: int,
    radial: str,
    per: str,
    azimuth: ArrayLike | None,
    heading: ArrayLike | None,
) -> Doubles:
    """The table that brings radial motion onto the first horizontal."""
    first, second = (axis for axis in range(3) if axis != vertical)
    live = np.asarray(sensors.any(axis=(0, 2)))
    if radial == "geometry":
        direction = from_geometry(azimuth, HEADING if heading is None else heading, len(live))
        statistics = [np.zeros(len(direction))]
    elif len(sensors) == 2:
        raise IndriError("radial=data needs the vertical too; give three components, or use radial=geometry")
    else:
        bearings = None if azimuth is None else from_geometry(azimuth, (0, 90), len(live)) + 0 * live
        direction, error, *rest = from_motion(sensors[[vertical, first, second]], per, bearings)
        statistics = [np.degrees(error), *rest]
        doubtful = (statistics[0] > 2 * _DOUBTFUL_DEGREES) & (live if len(error) > 1 else live.any())
        if doubtful.any():
            warn(
                f"the motion does not determine the radial direction of {listed(doubtful)} to "
                f"{2 * _DOUBTFUL_DEGREES} degrees; fit a filtered or windowed copy, or "
                + (
                    "give the shots' azimuth="
                    if per == "gather" and azimuth is None
                    else "use radial=geometry"
                )
            )
    unknown = np.isnan(direction)
    if (unknown & live).any():
        warn(f"{listed(unknown & live)} stay unrotated for want of an azimuth; check their coordinates")
    direction, statistics[0] = np.nan_to_num(direction), np.where(unknown, 180, statistics[0])
    table = np.zeros((len(ROWS), len(direction)))
    # About the middle axis, a right-handed rotation goes from the last component towards the first.
    table[0] = np.degrees(np.angle(np.exp(1j * direction))) * (1 if vertical == 1 else -1)
    table[1 + vertical], table[4 : 4 + len(statistics)] = 1, statistics
    return table


def _given(angle: ArrayLike, axis: ArrayLike, traces: int) -> Doubles:
    """The table of rotations that the user gave, which have no statistics."""
    angles, axes = as_floats(np.ravel(angle), "angle"), as_floats(np.ravel(axis), "axis")
    if len(angles) not in (1, traces):
        raise IndriError(f"there are {len(angles)} angles for {traces} sensors; give one, or one a sensor")
    if len(axes) not in (3, 3 * traces):
        raise IndriError(f"axis= has {len(axes)} values; give 3, or 3 for each of the {traces} sensors")
    directions = axes.reshape(-1, 3).T.astype(np.float64)
    if not directions.any(axis=0).all():
        raise IndriError("an axis of rotation is 0,0,0; give a direction")
    table = np.zeros((len(ROWS), max(len(angles), directions.shape[1])))
    table[0], table[1:4] = angles, directions / np.linalg.norm(directions, axis=0)
    return table


def _matching(reference: ArrayLike, gather: Floats) -> Floats:
    """The reference's motion as (component, trace, t), with every trace or one for all."""
    record = as_sensors(reference, "reference")
    same_space = record[0].squeeze().shape == gather[0].squeeze().shape
    if len(motion(record)) != len(motion(gather)) or not (same_space or record[0].size == gather.shape[-1]):
        raise IndriError(
            f"reference has shape {record.shape} and data {gather.shape}; "
            "give it the same components and samples, for every trace or for one"
        )
    return motion(record).reshape(len(motion(gather)), -1, gather.shape[-1])


def qorient(
    data: ArrayLike,
    reference: ArrayLike | None = None,
    *,
    per: str = "sensor",
    fixed: int | None = None,
    lag: int = 0,
    angle: ArrayLike | None = None,
    axis: ArrayLike | None = None,
    rotation: ArrayLike | None = None,
    inv: bool = False,
    radial: str | None = None,
    azimuth: ArrayLike | None = None,
    heading: ArrayLike | None = None,
) -> tuple[Floats, Floats]:
    """Rotate multicomponent sensors: to radial and transverse, onto a reference, or by given angles.

    Give one of `reference`, `radial`, `angle` and `rotation`. The fit to a reference finds the unit
    quaternion q that minimises ``sum |reference - q data conj(q)|^2``: the problem of Krieger and Grigoli
    (2015), solved as by Horn (1987), with error estimates of our own.

    Parameters
    ----------
    data : array (component, [[y,] x,] t)
        Two to four components. The first of four is pressure, and passes through.
    reference : array, optional
        The same motion, rightly oriented: shaped as `data`, or one sensor for all.
    per : {"sensor", "gather"}
        Fit one rotation to each trace, or one to all.
    fixed : int, optional
        The component, from 0, that is left as it is, such as a levelled vertical. For `radial` it is the
        vertical, by default the first component of motion.
    lag : int
        Samples by which a trace may lead or trail its reference. The fit allows for the delay, and the result
        keeps it.
    angle : float or array ([y,] x), optional
        Rotate by so many degrees, right-handed about `axis`. Two components rotate from the first towards the
        second.
    axis : array (3,) or ([y,] x, 3), optional
        The axis of `angle`, by default the first component of motion.
    rotation : array, optional
        Rotate by the table of an earlier call.
    inv : bool
        Rotate the other way. The table stays that of ``inv=False``.
    radial : {"geometry", "data"}, optional
        Make the first horizontal radial, away from the source, and the second transverse. "geometry" takes
        `azimuth` and `heading`. "data", our own method, finds the direction in which the first arrivals
        follow the vertical, taken as positive upwards. Per gather and with `azimuth`, it finds the heading of
        the one sensor, and rotates each trace to its own radial.
    azimuth : float or array ([y,] x), optional
        From source to receiver, in degrees clockwise from north; NaN if unknown.
    heading : array (2,) or ([y,] x, 2), optional
        The azimuths of both horizontals (default: east and north, 90 and 0).

    Returns
    -------
    rotated : ndarray
        Shaped as `data`.
    table : ndarray (8, [y,] x), or (8,) for one rotation
        Row 0 is the angle in degrees; 1 to 3 the unit axis along i, j and k; 4 the standard error in degrees
        (180: undetermined); 5 the correlation with the reference; 6 the number of samples of white noise that
        would give the same error; and 7 the delay after the reference, in samples.

    Examples
    --------
    >>> true = indri.synth(nc=3, nx=8)
    >>> tilted, _ = indri.qorient(true, angle=40, axis=[1, 2, 0])
    >>> oriented, table = indri.qorient(tilted, true, per="gather")
    >>> round(table[0]), indri.snr(oriented, true) > 60
    (40, True)
    """
    check_choice("per", per, GROUPS)
    if sum(source is not None for source in (reference, radial, angle, rotation)) != 1:
        raise IndriError(
            "the rotation must come from one source; give one of reference=, radial=, angle= and rotation="
        )
    if axis is not None and angle is None:
        raise IndriError("axis= belongs to angle=; leave it out, or hold a component with fixed=")
    if radial is not None:
        check_choice("radial", radial, RADIALS)
    if radial == "geometry" and azimuth is None:
        raise IndriError("radial=geometry needs the direction from source to receiver; give azimuth=")
    if radial != "geometry" and heading is not None:
        raise IndriError("heading= belongs to radial=geometry; give that, or leave it out")
    if azimuth is not None and radial != "geometry" and (radial, per) != ("data", "gather"):
        raise IndriError(
            "azimuths serve radial=geometry or radial=data per=gather; give one, or leave them out"
        )
    if reference is None and (
        lag or (fixed is not None and not radial) or (per != "sensor" and radial != "data")
    ):
        raise IndriError("per=, fixed= and lag= describe a fit; leave them out, or give reference=")
    gather = as_sensors(data)
    space, free = gather.shape[1:-1], _free_axes(len(gather), fixed)
    check_range("lag", lag, least=0, below=gather.shape[-1])
    traces = math.prod(space)
    turned = gather.reshape(len(gather), traces, -1).copy()
    sensors = motion(turned)

    if reference is not None:
        table = _estimate(sensors, _matching(reference, gather), per, free, lag)
    elif radial is not None:
        table = _radial(sensors, free[0], radial, per, azimuth, heading)
    elif angle is not None:
        table = _given(angle, np.eye(3)[free[0]] if axis is None else axis, traces)
    elif rotation is not None:
        rows = as_floats(rotation, "rotation")
        if len(rows) != len(ROWS):
            raise IndriError(
                f"rotation has shape {rows.shape}; give a table of {len(ROWS)} rows, as returned"
            )
        table = _given(rows[0], np.moveaxis(rows[1:4], 0, -1), traces)
        table[4:] = rows[4:].reshape(len(ROWS) - 4, -1)
    if len(sensors) == 2 and table[1:3].any():
        raise IndriError("two components can turn only in their own plane; use the axis 0,0,1")

    half = np.radians(table[0]) / (-2 if inv else 2)
    held = slice(len(sensors))
    matrices = rotation_matrices(np.vstack([np.cos(half), np.sin(half) * table[1:4]]))[:, held, held]
    sensors[:] = (matrices.astype(np.float32) @ sensors.swapaxes(0, 1)).swapaxes(0, 1)
    shape = space if table.shape[1] == traces and (per == "sensor" or azimuth is not None) else ()
    return turned.reshape(gather.shape), table.astype(np.float32).reshape(len(ROWS), *shape)
