"""A MATPOWER case file as a network: its buses, loads and branches, as MATPOWER's DC flow takes them."""

from collections.abc import Iterator
from math import inf, isfinite
from os import PathLike
from pathlib import Path
from typing import Any

from isles_milp.blocks.network.data import Network
from isles_milp.errors import CaseError
from isles_milp.readers.matpower_data import MatrixRow, read_matrices
from isles_milp.readers.problems import warn
from isles_milp.readers.text import decode, read_bytes
from isles_milp.system.wording import errors_at

# The columns that matter, by their names in MATPOWER and counted from 0.
_COLUMNS = {
    "bus": {"BUS_I": 0, "BUS_TYPE": 1, "PD": 2, "GS": 4},
    "branch": {"F_BUS": 0, "T_BUS": 1, "BR_X": 3, "RATE_A": 5, "TAP": 8, "SHIFT": 9, "BR_STATUS": 10},
    "dcline": {"F_BUS": 0, "T_BUS": 1, "BR_STATUS": 2},
}
_ISOLATED = 4

Entry = tuple[int, dict[str, float]]  # a row's line in the file, and its values by column


def read_matpower(path: str | PathLike[str]) -> Network:
    """The file's generators and costs are not read, and its loads count only as shares of the case's load."""
    # Only comments and names can hold more than ASCII, so a guessed code page does no harm.
    source, _ = decode(read_bytes(Path(path)), str(path))
    with errors_at(path):
        network, remarks = _network(read_matrices(source))
    for remark in remarks:
        warn(f"{path}: {remark}")
    return network


def _network(matrices: dict[str, list[MatrixRow]]) -> tuple[Network, list[str]]:
    if missing := [name for name in ("bus", "branch") if name not in matrices]:
        raise CaseError(f"has no matrix mpc.{missing[0]}; is it a MATPOWER case file?")
    buses, branches, links = (list(_entries(name, matrices.get(name, []))) for name in _COLUMNS)
    isolated = {bus["BUS_I"]: bus["PD"] for _, bus in buses if bus["BUS_TYPE"] == _ISOLATED}
    branches = [
        (line, branch)
        for line, branch in branches
        if branch["BR_STATUS"] != 0 and not {branch["F_BUS"], branch["T_BUS"]} & isolated.keys()
    ]
    if problems := list(_unsupported(branches, links)):
        raise CaseError(*problems)
    loads = [
        (_label(bus["BUS_I"]), bus["PD"] + bus["GS"]) for _, bus in buses if bus["BUS_I"] not in isolated
    ]
    keys: dict[str, Any] = {
        "buses": [{"bus": bus, "load_share": load} for bus, load in loads],
        "lines": _lines(branches),
    }
    network = Network(**keys)
    remarks = []
    if dropped := [_label(bus) for bus, load in isolated.items() if load]:
        remarks.append(f"the load at isolated buses (type 4) is left out: {_some(dropped)}")
    if exporting := [bus for bus, load in loads if load < 0]:
        remarks.append(
            f"negative loads feed the grid in proportion to the case's load, at bus {_some(exporting)}"
        )
    if network.lines and all(line.rating == inf for line in network.lines):
        remarks.append("every RATE_A is 0, which means unlimited, so no line can be overloaded")
    return network, remarks


def _entries(name: str, rows: list[MatrixRow]) -> Iterator[Entry]:
    columns = _COLUMNS[name]
    for line, values in rows:
        if len(values) < (needed := max(columns.values()) + 1):
            raise CaseError(f"line {line}: {name}: has {len(values)} columns, and needs {needed}")
        entry = {key: values[column] for key, column in columns.items()}
        for key, value in entry.items():
            if fault := _fault(key, value):
                raise CaseError(f"line {line}: {name}: {key} should be {fault}, not {value:g}")
        yield line, entry


def _fault(key: str, value: float) -> str | None:
    """What a value should have been."""
    if key in ("BUS_I", "F_BUS", "T_BUS"):
        return None if value.is_integer() and value >= 0 else "a bus number"
    if key == "BUS_TYPE":
        return None if value in (1, 2, 3, _ISOLATED) else "1, 2, 3 or 4"
    if key == "BR_STATUS":
        return None if value in (0, 1) else "0 or 1"
    if key in ("RATE_A", "TAP") and not value >= 0:
        return "at least 0"
    return None if isfinite(value) or key == "RATE_A" else "a finite number"


def _unsupported(branches: list[Entry], links: list[Entry]) -> Iterator[str]:
    for line, branch in branches:
        if branch["SHIFT"]:
            yield (
                f"line {line}: branch {_ends(branch)} shifts the phase by {branch['SHIFT']:g} degrees, and "
                "phase shifters are not modelled; set its angle to 0 to take it as a plain transformer"
            )
    for line, link in links:
        if link["BR_STATUS"]:
            yield (
                f"line {line}: dcline {_ends(link)} is in service, and DC links are not modelled; "
                "set its status to 0 to leave it out"
            )


def _lines(branches: list[Entry]) -> list[dict[str, object]]:
    """Parallel branches that are alike become the circuits of one line."""
    lines: dict[tuple[object, ...], dict[str, Any]] = {}
    for _, branch in branches:
        ends = {"from_bus": _label(branch["F_BUS"]), "to_bus": _label(branch["T_BUS"])}
        circuit = {"reactance": branch["BR_X"] * (branch["TAP"] or 1), "rating": branch["RATE_A"] or inf}
        alike = (frozenset(ends.values()), *circuit.values())
        lines.setdefault(alike, {**ends, **circuit, "circuits": 0})["circuits"] += 1
    return list(lines.values())


def _label(number: float) -> str:
    return str(int(number))


def _ends(branch: dict[str, float]) -> str:
    return f"{_label(branch['F_BUS'])}-{_label(branch['T_BUS'])}"


def _some(names: list[str]) -> str:
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
