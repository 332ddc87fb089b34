"""Which axes of a file are time, space, components and independent gathers."""

from collections.abc import Sequence
from typing import NamedTuple

from indri._core.arrays import MAX_COMPONENTS
from indri._core.axis import Axis, find_component_axis, signature
from indri._core.errors import IndriError
from indri.rsf import MAX_AXES, Header, shape_of, size_of


def component_axis(n: int) -> Axis:
    return Axis(n, 0, 1, "Component")


def not_components(axes: Sequence[Axis]) -> dict[str, str]:
    """The header key that keeps two to four shots, say, from passing for components."""
    short = [axis for axis in axes if 2 <= axis.n <= MAX_COMPONENTS and axis.label != "Component"]
    return {"not_components": ",".join(map(signature, short))} if short else {}


class Layout(NamedTuple):
    """A file's axes in order: time, space, components if there are any, and the rest, which count gathers."""

    time: Axis
    space: tuple[Axis, ...]
    component: Axis | None
    rest: tuple[Axis, ...]

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The whole file's. An output's are `layout._replace(space=...).axes`, and so on."""
        return (self.time, *self.space, *([self.component] if self.component else []), *self.rest)

    @property
    def count(self) -> int:  # type: ignore[override]
        """The number of gathers."""
        return size_of(self.rest)

    @property
    def shape(self) -> tuple[int, ...]:
        """One gather as the library takes it: (component, [y,] x, t), with 1 component for scalar data."""
        space = [axis for number, axis in enumerate(self.space) if number == 0 or axis.n > 1]
        return (self.component.n if self.component else 1, *shape_of(space or [Axis(1)]), self.time.n)


def panel_layout(header: Header) -> Layout:
    """Each 2-D panel is a gather of its own, shaped (1, x, t)."""
    return Layout(header.axis(1), (header.axis(2),), None, header.axes[2:])


def component_layout(header: Header, caxis: int | None, *, most_space: int = 1) -> Layout:
    """Gathers of all components, with up to `most_space` spatial axes.

    In scalar data all axes are spatial, as far as that allows.
    """
    if caxis is None:
        caxis = find_component_axis([header.axis(number) for number in range(1, MAX_AXES + 1)], header)
    axes = tuple(header.axis(number) for number in range(1, max(len(header.axes), caxis, 2) + 1))
    if caxis == 0:
        return Layout(axes[0], axes[1 : 1 + most_space], None, axes[1 + most_space :])
    if caxis == 1 or axes[caxis - 1].n > MAX_COMPONENTS:
        raise IndriError(
            f"axis {caxis}, of length {axes[caxis - 1].n}, cannot hold the components; "
            f"set caxis= to a later axis of length 1 to {MAX_COMPONENTS}, or to 0 for scalar data"
        )
    layout = Layout(axes[0], axes[1 : caxis - 1] or (Axis(1),), axes[caxis - 1], axes[caxis:])
    if len(layout.shape) - 2 > most_space:
        raise IndriError(
            f"the components are on axis {caxis}, after more than {most_space} of space; "
            f"move them to axis {most_space + 2} (sftransp), or give caxis=0 for scalar data"
        )
    return layout


def gather_layout(header: Header, caxis: int | None) -> Layout:
    """Up to four spatial axes before a component axis. Without one, each 2-D panel is a gather."""
    layout = component_layout(header, caxis, most_space=4)
    return layout if layout.component else component_layout(header, 0)
