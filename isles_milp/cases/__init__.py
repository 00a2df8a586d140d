"""The built-in cases: each YAML file in `cases/`, and the variants that the builders make of them.

A file's first line is a comment that describes it in `isles cases`.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from isles_milp.cases.synthetic_year import DAYS, year_of
from isles_milp.cases.tabuk_grid import on_grid
from isles_milp.errors import CaseError, UsageError, did_you_mean
from isles_milp.physics.wind import diurnal_speed, turbine_power
from isles_milp.readers.case_file import read_case
from isles_milp.system.case import Case, SolveDefaults

__all__ = ["azores", "kazarlis", "kinmen", "kinmen_year", "load", "lujano", "names", "tabuk"]

# A wheel holds the files inside the package; an editable install finds them in the checkout.
_PACKAGED = Path(__file__).parents[1] / "case_files"
FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "cases"

_TABUK_CASES = ("A", "B", "C", "D", "E")
_TABUK_OUTAGES = ("age1", "age1", "age4", "age4")  # each case after A loses one more of these units
_HYDRO_START_COST_PER_MW = 2.5
_LUJANO_TURBINE_MW = 0.075
_LUJANO_DAYS = {1: (4.0, 0.85), 2: (14.0, 0.15), 3: (24.0, 0.15)}  # mean wind in m/s, and initial charge


def names() -> list[str]:
    """Every name that `load` takes."""
    every = [*_files(), *(name for name, _, _ in _variants())]
    return sorted(every, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))


def load(name: str) -> Case:
    """A built-in case."""
    if path := _files().get(name):
        return read_case(path)
    for variant, _, build in _variants():
        if variant == name:
            return build()
    raise CaseError(f"there is no built-in case {name!r}{_hint(name)}")


def resolve(name_or_path: str | PathLike[str], horizon: Mapping[str, object] | None = None) -> Case:
    """What a command's CASE stands for: a YAML or pglib-uc file, or else a built-in case."""
    path, name = Path(name_or_path), str(name_or_path)
    # A result folder that is named after a built-in case must not hide it.
    if not path.is_file() and name in names():
        return load(name).replace(horizon=horizon) if horizon else load(name)
    if path.exists() or path.suffix or path.name != name:
        return read_case(path, horizon=horizon)
    raise CaseError(f"{name!r} is neither a file nor a built-in case{_hint(name)}")


def descriptions() -> dict[str, str]:
    """One line on each built-in case."""
    lines = {name: description for name, description, _ in _variants()}
    for name, path in _files().items():
        first = path.read_text(encoding="utf-8").partition("\n")[0]
        lines[name] = first.lstrip("# ") if first.startswith("#") else ""
    return {name: lines[name] for name in names()}


def kinmen(season: str = "winter") -> Case:
    """A day on Kinmen in `winter` or `summer` (Chen, Kuo and Jhan, 2021), with synthetic load and PV."""
    return load(f"kinmen-{_one_of('season', season, ('winter', 'summer'))}")


def kinmen_year(days: int = DAYS) -> Case:
    """A synthetic year on Kinmen, or its first `days` days. Solve it in windows."""
    if isinstance(days, bool) or not (isinstance(days, int) and 1 <= days <= DAYS):
        raise UsageError(f"days should be a whole number from 1 to {DAYS}, not {days!r}")
    return year_of(kinmen("winter"), kinmen("summer"), days)


def tabuk(case: str = "A", *, pv: bool = True, battery_energy: float = 250) -> Case:
    """A day in Tabuk (Albalawi, Balasubramaniam and Makram, 2017), with synthetic load and PV.

    Cases A to E take 0 to 4 of the largest units out. `battery_energy` is in MWh, and 0 leaves the battery
    out; its power and usage cost stay as they are.
    """
    letter = _one_of("case", case, _TABUK_CASES)
    if pv not in (True, False):
        raise UsageError(f"pv should be True or False, not {pv!r}")
    whole = load("tabuk-a1")
    out = _TABUK_OUTAGES[: _TABUK_CASES.index(letter)]
    left = [(units, units.count - out.count(units.name)) for units in whole.thermal]
    return whole.replace(
        name=f"tabuk-{letter.lower()}{1 if pv else 2}",
        thermal=[units.replace(count=count) for units, count in left if count],
        renewables=whole.renewables if pv else (),
        batteries=[whole.batteries[0].replace(energy=battery_energy)] if battery_energy != 0 else (),
    )


def kazarlis(units: int = 10) -> Case:
    """The system of Kazarlis, Bakirtzis and Petridis (1996), copied until it has `units` units."""
    if not (isinstance(units, int) and units > 0 and units % 10 == 0):
        raise UsageError(f"units should be 10, 20, 30 and so on, not {units!r}")
    one, copies = load("kazarlis-10"), units // 10
    return one.replace(
        name=f"kazarlis-{units}",
        load=one.by_period(one.load) * copies,
        thermal=[unit.replace(count=copies) for unit in one.thermal],
    )


def azores(hydro_power: float = 3, *, activation_moves_water: bool = True) -> Case:
    """A day on São Miguel in 100 synthetic scenarios, with `hydro_power` MW of pumped hydro each way.

    The paper's own reading, in which hydro reserve uses no water, is `activation_moves_water=False`.
    """
    if not hydro_power >= 0:
        raise UsageError(f"hydro_power should be at least 0 MW, not {hydro_power!r}")
    whole = load("azores-3mw")
    start_cost = _HYDRO_START_COST_PER_MW * hydro_power
    sized = {"max": hydro_power, "min": hydro_power / 10, "startup_cost": start_cost}
    sized["shutdown_cost"] = start_cost / 10
    plant = whole.pumped_hydro[0].replace(
        activation_moves_water=activation_moves_water,
        **{f"{mode}_{key}": value for mode in ("turbine", "pump") for key, value in sized.items()},
    )
    # Only moving water takes a binary at each node, and with them the file's gap of 0.1%.
    hard = hydro_power and activation_moves_water
    return whole.replace(
        name=f"azores-{hydro_power:g}mw" + ("-published" if hydro_power and not hard else ""),
        pumped_hydro=[plant] if hydro_power else (),
        solve=whole.solve if hard else SolveDefaults(time_limit=whole.solve.time_limit),
    )


def lujano(case: int = 1, *, strength: float = 0.2, mode: str = "physical") -> Case:
    """Case I, II or III of Lujano-Rojas et al. (2019): a calm, a windy or a stormy day.

    `strength` is the wind's diurnal swing, and `mode` that of the battery's stack model.
    """
    if case not in _LUJANO_DAYS:
        raise UsageError(f"case should be 1, 2 or 3, not {case!r}")
    first, (speed, soc) = load("lujano-1"), _LUJANO_DAYS[case]
    wind = turbine_power(diurnal_speed(np.arange(1, 25), speed, strength), _LUJANO_TURBINE_MW)
    (plant,), (battery,) = first.renewables, first.batteries
    assert battery.physics is not None
    return first.replace(
        name=f"lujano-{case}",
        renewables=[plant.replace(available=wind)],
        batteries=[battery.replace(soc_initial=soc, physics=battery.physics.replace(mode=mode))],
    )


def _files() -> dict[str, Path]:
    return {path.stem: path for path in FOLDER.glob("*.yaml")}


def _variants() -> Iterator[tuple[str, str, Callable[[], Case]]]:
    """The name, description and builder of each built-in case that has no file of its own."""
    for out, letter in enumerate(_TABUK_CASES):
        fleet = f"{out} of the largest units out" if out else "every unit in service"
        for number, pv, sun in ((1, True, "with"), (2, False, "without")):
            if out or not pv:
                description = f"Tabuk, case {letter} {sun} PV: {fleet}"
                yield f"tabuk-{letter.lower()}{number}", description, partial(tabuk, letter, pv=pv)
    yield "kinmen-year", "A synthetic year on Kinmen: solve it with --window 48 --advance 24", kinmen_year
    yield "tabuk-grid", "tabuk-a1 on its 12-bus grid (fitted lengths), screened", lambda: on_grid(tabuk())
    yield "tabuk-grid-n-1", "tabuk-grid, secure against any line outage", lambda: on_grid(tabuk(), "n-1")
    yield "gran-canaria-day", "The first day of gran-canaria-week", _gran_canaria_day
    yield "lujano-2", "lujano-1 with a mean wind of 14 m/s and an empty battery", partial(lujano, 2)
    yield "lujano-3", "lujano-2 at 24 m/s: the turbine cuts out by day", partial(lujano, 3)
    for units in (20, 40, 60, 80, 100):
        yield f"kazarlis-{units}", f"{units // 10} copies of kazarlis-10", partial(kazarlis, units)
    for power in (0, 1, 2):
        yield f"azores-{power}mw", f"azores-3mw with {power} MW of hydro", partial(azores, power)
    description = "azores-3mw as its paper has it: hydro reserve moves no water"
    yield "azores-3mw-published", description, partial(azores, 3, activation_moves_water=False)


def _gran_canaria_day() -> Case:
    week = load("gran-canaria-week")
    return week.replace(name="gran-canaria-day", horizon={"to": 24}, solve=week.solve.replace(gap=None))


def _hint(name: str) -> str:
    return did_you_mean(name, names()) or "; `isles cases` lists them"


def _one_of(what: str, given: str, choices: Sequence[str]) -> str:
    for choice in choices:
        if str(given).lower() == choice.lower():
            return choice
    raise UsageError(f"{what} should be one of {', '.join(choices)}, not {given!r}")
