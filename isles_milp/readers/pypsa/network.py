"""A whole network as a case."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.errors import CaseError, UsageError
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.pypsa.draft import Draft
from isles_milp.readers.pypsa.generators import add_generators, survey
from isles_milp.readers.pypsa.grid import add_grid
from isles_milp.readers.pypsa.parts import AT_A_BUS, BRANCHES, Part, Refusals, Table, Unreadable
from isles_milp.readers.pypsa.snapshots import timestamps
from isles_milp.readers.pypsa.storage import add_storage, own_links
from isles_milp.system.case import Case

_TAKEN = ("Bus", "GlobalConstraint", *AT_A_BUS, *BRANCHES)
# PyPSA's optimiser reads these only through the others, or not at all.
_NO_EFFECT = ("Carrier", "LineType", "TransformerType", "Shape", "ShuntImpedance", "SubNetwork")
LEAST_VERSION = (1, 4)


def from_pypsa(network: Any) -> Case:
    """The case that a `pypsa.Network` states. The network is left as it is.

    Raises one CaseError that names each attribute which a case cannot state exactly, and what to do about it.
    """
    draft = draft_of(network)
    profiles: Any = {"columns": draft.columns, "time": timestamps(network.snapshots, draft.dt)}
    name = network.name if network.name not in ("", "Unnamed Network") else "network"
    keys = {"profiles": profiles} | {key: value for key, value in draft.keys.items() if value}
    try:
        case = Case(name=name, step_minutes=60 * draft.dt, **keys)
    except CaseError as error:
        raise CaseError(*(f"as a case: {problem}" for problem in error.problems)) from None
    lossy = [repr(one.name) for one in case.batteries if one.charge_efficiency * one.discharge_efficiency < 1]
    if lossy and _may_have_a_surplus(case):
        warn(
            f"PyPSA may burn a surplus by charging and discharging {', '.join(lossy)} at once. "
            "A battery here cannot, so where that pays, PyPSA's optimum is lower"
        )
    return case


def draft_of(network: Any) -> Draft:
    _check_type(network)
    draft, refusals = Draft(network, *_hours(network)), Refusals()
    parts: dict[str, list[Part]] = defaultdict(list)
    with _with_impedances(network):
        for data in network.components.values():
            if data.name not in _NO_EFFECT and len(data.static):
                parts[data.name] = Table(data, draft.periods, refusals).parts
    for component in [component for component in parts if component not in _TAKEN]:
        for part in parts.pop(component):
            refusals.add(component, part.name, "is not taken; make it a Generator, a Load or a StorageUnit")
    with suppress(Unreadable):
        _check_buses(parts)
        links = {store.name: pair for store in parts["Store"] if (pair := own_links(store, parts))}
        # Two stores may face each other.
        owners = Counter(link for pair in links.values() for link in set(pair))
        draft.links = {name: pair for name, pair in links.items() if owners[pair[0]] == 1}
        add_grid(draft, parts)
        survey(draft, parts["Generator"])
        add_storage(draft, parts["StorageUnit"] + parts["Store"])
        add_generators(draft, parts)
        for part in (part for same in parts.values() for part in same):
            part.refuse_unread()
    Problems(refusals).refuse()
    return draft


def _check_type(network: Any) -> None:
    if not any(
        kind.__name__ == "Network" and kind.__module__[:6] == "pypsa." for kind in type(network).mro()
    ):
        raise UsageError(f"expected a pypsa.Network, not {type(network).__name__}; read_case() reads a file")
    import pypsa

    if tuple(map(int, pypsa.__version__.split(".")[:2])) < LEAST_VERSION:
        raise UsageError(f"PyPSA {pypsa.__version__} is too old; pip install --upgrade 'isles-milp[pypsa]'")
    if network.has_investment_periods:
        raise CaseError("investment_periods: are not taken; make a network of one period's snapshots")
    if network.has_scenarios:
        raise CaseError("scenarios: are not taken, since PyPSA commits anew in each; use get_scenario(NAME)")
    if not len(network.components["Bus"].static):
        raise CaseError("the network has no buses")


def _check_buses(parts: dict[str, list[Part]]) -> None:
    buses = {bus.name for bus in parts["Bus"]}
    ends = [(part, "bus") for kind in AT_A_BUS for part in parts[kind]]
    ends += [(part, end) for kind in BRANCHES for part in parts[kind] for end in ("bus0", "bus1")]
    if astray := [(part, key) for part, key in ends if part[key] not in buses]:
        for part, key in astray:
            part.refuse(key, f"there is no bus {part[key]!r}; add it, or correct the name")
        raise Unreadable


def _hours(network: Any) -> tuple[float, float]:
    """The step, which is what storage takes it to be, and the objective's weight on each of its hours."""
    weightings = network.snapshot_weightings.apply(pd.to_numeric, errors="coerce")
    for column, values in weightings.items():
        if not (values.min() > 0 and np.allclose(values, values.iloc[0], rtol=1e-12, atol=0)):
            raise CaseError(
                f"snapshot_weightings: {column}: should be one positive number, since a case has one step; "
                "resample the network to even snapshots"
            )
    dt = float(weightings["stores"].iloc[0])
    return dt, float(weightings["objective"].iloc[0]) / dt


@contextmanager
def _with_impedances(network: Any) -> Iterator[None]:
    """PyPSA works out those per unit and those of standard types in place, so it is given copies."""
    tables = [(data, data.static) for data in network.components.values()]
    try:
        for data, static in tables:
            data.static = static.copy()
        try:
            network.calculate_dependent_values()
        except (ValueError, TypeError) as error:
            raise CaseError(f"PyPSA cannot work out the impedances: {error}") from None
        yield
    finally:
        for data, static in tables:
            data.static = static


def _may_have_a_surplus(case: Case) -> bool:
    """Whether it could ever pay to be rid of power. In a loop of lines, a load can relieve one of them."""
    prices = [plant.cost for plant in case.renewables] + [cable.import_price for cable in case.cables]
    prices += [unit.linear_cost for unit in case.thermal]
    return (
        any(
            unit.p_min or unit.cost_curve or (unit.ramp_up, unit.ramp_down) != (None, None)
            for unit in case.thermal
        )
        or any(plant.least != 0 for plant in case.renewables)
        or any(battery.begins_outside for battery in case.batteries)
        or any(case.by_period(price).min() < 0 for price in prices)
        or any("<=" not in rule.rule for rule in case.rules)
        or bool(case.network and len(case.network.lines) >= len(case.network.buses))
    )
