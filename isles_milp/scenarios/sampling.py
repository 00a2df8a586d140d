"""Scenarios from a forecast and a model of its errors."""

from collections.abc import Iterator, Mapping
from math import isclose, isfinite
from typing import Annotated

import numpy as np
import pandas as pd

from isles_milp.errors import UsageError, did_you_mean
from isles_milp.scenarios.layout import as_profiles, require_room, require_whole, to_frame
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.tables import Profiles
from isles_milp.system.values import Array, NonNegative, Positive, Share


class ErrorModel(Record):
    """Normal errors that persist from one period to the next. With f the forecast and ε white noise:

    z[0] = ε[0],   z[t] = ρ·z[t−1] + √(1 − ρ²)·ε[t],   ρ = autocorrelation^dt
    value[t] = f[t] + (std + relative_std·f[t])·z[t],   clipped to between 0 and capacity
    """

    std: Annotated[NonNegative, Key("MW")] = 0.0
    """Standard deviation of the error."""
    relative_std: Annotated[NonNegative, Key("share")] = 0.0
    """Added to `std`, as a share of the forecast. Use it alone for PV, which then stays 0 at night."""
    autocorrelation: Share = 0.8
    """Between two errors one hour apart, whatever the step."""
    capacity: Annotated[Positive | None, Key("MW")] = None
    """The most that a value can be."""

    def _problems(self) -> Iterator[str]:
        if not (self.std or self.relative_std):
            yield "give std or relative_std, to say how large the errors are"


def sample(
    forecast: object,
    errors: Mapping[str, ErrorModel],
    count: int,
    *,
    seed: int = 0,
    step_minutes: float | None = None,
) -> pd.DataFrame:
    """`count` equally likely scenarios around `forecast`, a DataFrame or dict with one value a period.

    `errors` has a model for each uncertain column; the other columns are the same in every scenario. The
    step comes from the forecast's timestamps, or else from `step_minutes`, or is an hour.
    """
    profiles = as_profiles(forecast)
    require_whole("count", count, 1)
    require_whole("seed", seed, 0)
    require_room(count, profiles.periods)
    if not errors:
        raise UsageError("give an error model for at least one column")
    dt = _step_minutes(profiles, step_minutes) / 60
    columns = {name: np.tile(values, (count, 1)) for name, values in profiles.columns.items()}
    for name, model in errors.items():
        _check_column(profiles, name, model)
        # Each column has its own stream, so its draws stay put when another column is added.
        generator = np.random.default_rng([seed, *name.encode()])
        columns[name] = _perturbed(columns[name], model, dt, generator)
    return to_frame([f"s{k + 1}" for k in range(count)], np.ones(count), columns, profiles.time)


def _perturbed(forecast: Array, model: ErrorModel, dt: float, generator: np.random.Generator) -> Array:
    persistence = model.autocorrelation**dt
    z = generator.standard_normal(forecast.shape)
    for t in range(1, z.shape[1]):
        z[:, t] = persistence * z[:, t - 1] + np.sqrt(1 - persistence**2) * z[:, t]
    return np.clip(forecast + (model.std + model.relative_std * forecast) * z, 0, model.capacity)


def _check_column(profiles: Profiles, name: str, model: ErrorModel) -> None:
    if name not in profiles.columns:
        raise UsageError(f"the forecast has no column {name!r}" + did_you_mean(name, profiles.columns))
    if not isinstance(model, ErrorModel):
        raise UsageError(f"the errors of {name!r} should be an ErrorModel, not {model!r}")
    for t, value in enumerate(profiles.columns[name]):
        if value < 0 or (model.capacity is not None and value > model.capacity):
            fault = "negative" if value < 0 else f"above the capacity of {model.capacity:g}"
            raise UsageError(f"the forecast of {name!r} is {value:g} in period {t}, which is {fault}")


def _step_minutes(profiles: Profiles, given: float | None) -> float:
    if given is not None and not (given > 0 and isfinite(given)):
        raise UsageError(f"step_minutes should be above 0, not {given!r}")
    if not profiles.time or len(profiles.time) < 2:
        return given or 60
    stamped = (profiles.time[1] - profiles.time[0]).total_seconds() / 60
    if given and not isclose(given, stamped):
        raise UsageError(f"step_minutes is {given:g}, but the timestamps are {stamped:g} minutes apart")
    return stamped
