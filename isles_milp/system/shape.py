"""Whether a case's series fit together: their size, lengths, steps and columns."""

from collections.abc import Iterable, Iterator, Sequence
from math import isclose

from isles_milp.errors import did_you_mean
from isles_milp.system import limits
from isles_milp.system.series import Placed
from isles_milp.system.stamps import minutes_apart
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.values import Stamped, column_of
from isles_milp.system.wording import constant_hint

Lengths = Sequence[tuple[str, int]]  # each place that says how many periods there are


def size_problems(assets: int, lengths: Lengths, scenarios: Scenarios | None) -> Iterator[str]:
    periods = max((length for _, length in lengths), default=0)
    decisions = assets * periods * (len(scenarios.names) if scenarios else 1)
    for size, what, limit in (
        (assets, "assets", limits.ASSETS),
        (periods, "periods", limits.PERIODS),
        (decisions, "assets × periods × scenarios", limits.DECISIONS),
    ):
        if size > limit:
            yield f"the case has {size:,} {what}, and the limit is {limit:,}"


def length_problems(lengths: Lengths) -> Iterator[str]:
    if not lengths:
        yield "load: nothing says how many periods there are; give a list, profiles or scenarios"
    for place, length in lengths:
        if length != lengths[0][1]:
            yield f"{place}: has {length} periods, and {lengths[0][0]} has {lengths[0][1]}"


def index_problems(every: Iterable[Placed], dt: float) -> Iterator[str]:
    """A pandas Series gives only its values, so its quarter hours would pass for hours."""
    for one in every:
        steps = one.series.minutes if isinstance(one.series, Stamped) else ()
        if odd := [minutes for minutes in steps if not isclose(minutes, dt * 60)]:
            yield (
                f"{one.place}: has timestamps {min(odd):g} minutes apart, but the step is {dt * 60:g}; "
                "set step_minutes, or give the table as profiles"
            )


def timestamp_problems(step_minutes: float | None, *tables: Profiles | Scenarios | None) -> Iterator[str]:
    clocks = [table.time for table in tables if table and table.time]
    stamped = minutes_apart(clocks[0]) if clocks else None
    if stamped and step_minutes and not isclose(stamped, step_minutes):
        yield f"step_minutes: is {step_minutes:g}, but the timestamps are {stamped:g} minutes apart"
    if len(set(clocks)) > 1:
        yield "scenarios: the timestamps differ from those of profiles"


def column_problems(
    every: Sequence[Placed], profiles: Profiles | None, scenarios: Scenarios | None
) -> Iterator[str]:
    tables = {
        key: table.columns for key, table in (("profiles", profiles), ("scenarios", scenarios)) if table
    }
    named = [(one.place, name) for one in every if (name := column_of(one.series)) is not None]
    known = dict.fromkeys(name for columns in tables.values() for name in columns)
    for place, name in named:
        homes = [key for key, columns in tables.items() if name in columns]
        if not homes:
            where = f"in {' or '.join(tables)}" if tables else "without profiles or scenarios"
            hint = constant_hint(name) or did_you_mean(name, known)
            yield f"{place}: there is no column {name!r} {where}" + hint
        elif len(homes) > 1:
            needs_profiles = any(other not in tables["scenarios"] for _, other in named)
            advice = "keep one" if needs_profiles else "the scenarios have every column, so delete `profiles`"
            yield f"{place}: column {name!r} is in both profiles and scenarios; {advice}"
