"""Parameters that count samples, which users of other packages tend to give in seconds."""

from typing import Any

from indri import IndriError, cli


def sample_count(default: int | None, meaning: str) -> Any:
    """Declares an integer, but lets any number through to `whole_samples`, which knows the time step."""
    declared: Any = cli.number(default, meaning, "samples")
    return declared._replace(kind="int")


def whole_samples(par: cli.ComponentParameters, dt: float, *names: str) -> dict[str, Any]:
    values = par.pick(*names)
    for name, value in values.items():
        if value is not None and value % 1:
            remedy = "give a whole number"
            if 0 < value < 1 and dt > 0:
                remedy = f"for {value:g} s at {dt:g} s a sample, give {name}={max(round(value / dt), 1)}"
            raise IndriError(f"{name}={value:g} is not a whole number of samples; {remedy}")
    return {name: None if value is None else int(value) for name, value in values.items()}
