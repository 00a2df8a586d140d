import pytest

UNIT = "thermal: [{name: g, p_max: 10, linear_cost: 100}]\n"


@pytest.mark.parametrize(
    ("text", "slip"),
    [
        (
            "load: [4000]\n" + UNIT,
            "line 1: load: peaks at 4000 MW, and all units and storage give 10 MW; is the",
        ),
        (
            "load: [4]\nthermal: [{name: g, p_max: 5500}]",
            "line 2: thermal 'g': p_max: is 5500 MW, and the load",
        ),
        (
            "load: [4]\nrenewables: [{name: w, available: 900}]",
            "line 2: renewables 'w': available: is 900 MW",
        ),
        ("load: [4]\nbatteries: [{name: b, power: 1, energy: 4000}]", "line 2: batteries 'b': energy: lasts"),
        (
            "load: [4]\nbatteries: [{name: b, power: 1, energy: 4, charge_efficiency: 0.08}]",
            "line 2: batteries 'b': charge_efficiency: 0.08 loses 92%",
        ),
        (
            "load: [4]\nreserve: {up: {load_share: 10}}",
            "line 2: reserve: up: load_share: 10 is 1000%; did you",
        ),
        ("load: [4]\nlost_load_cost: 3\n" + UNIT, "line 2: lost_load_cost: 3 per MWh is less than any unit"),
        (
            "load: [4]\n" + UNIT.replace("]", ", {name: h, p_max: 1}]"),
            "line 2: thermal 'h': has no running cost",
        ),
        ("load: [1, 2, 3, 4, 5, 15]", "line 1: load: the last period is the sum of all others"),
        ("load: 2026\nprofiles: {2026: [1]}", "line 1: load: is a constant 2026 MW; for the column"),
        ("load: 1\nprofiles: {hour: [0, 0.25, 0.5]}", "line 2: profiles: column 'hour': rises by 0.25 a row"),
        (
            "load: 1\nprofiles: {hour: [0, 1, 3, 4]}",
            "line 2: profiles: column 'hour': 3 follows 1 in period 2",
        ),
        (
            "load: 1\nprofiles: {minute: [0, 15, 30]}",
            "line 2: profiles: column 'minute': changes by 15 a row",
        ),
        ("load: 1\nprofiles: {hour: [2, 1, 0]}", "line 2: profiles: column 'hour': falls from row to row"),
        ("load: 1\nprofiles: {period: [0, 1, 1, 2]}", "line 2: profiles: column 'period': 1 follows 1"),
    ],
)
def test_a_likely_slip_is_told(folder, text, slip):
    _, (doubt,) = folder.read_with_warnings(text)
    assert doubt.startswith(f"case.yaml: {slip}")


@pytest.mark.parametrize(
    "text",
    [
        "load: [15]\nlost_load_cost: 3000\n" + UNIT,
        f"load: 1\nprofiles: {{hour: {[*range(12, 24), *range(24)]}}}",
        "load: 1\nstep_minutes: 10\nprofiles: {hour: [0, 0.17, 0.33, 0.5]}",
        "load: 1\nstep_minutes: 30\nprofiles: {hour: [0, 0, 1, 1, 2, 2]}",
        "load: [4]\n" + UNIT.replace("]", ", {name: h, p_max: 1, linear_cost: 0}]"),
    ],
)
def test_what_is_sound_passes_without_a_word(folder, text):
    assert folder.read_with_warnings(text)[1] == []


LINES = "  lines: [{from_bus: a, to_bus: b, reactance: 1, rating: 9}]\n"


@pytest.mark.parametrize(
    ("buses", "place"),
    [("[{bus: a, load_share: 3}, {bus: b, load_share: -1}]", "case.yaml: line 3"), ("a.csv", "a.csv")],
)
def test_a_typed_negative_load_share_is_told(folder, buses, place):
    text = f"load: [4]\nnetwork:\n  buses: {buses}\n{LINES}"
    _, (doubt,) = folder.read_with_warnings(text, a_csv="bus,load_share\na,3\nb,-1\n")
    assert doubt.startswith(f"{place}: network: buses: load_share: is negative at bus 'b', which")


@pytest.mark.parametrize("network", ["a.m", "{file: a.m}"])
def test_a_negative_load_in_a_matpower_file_is_told_once(folder, network):
    grid = "mpc.bus = [1 3 3 0 0; 2 1 -1 0 0];\nmpc.branch = [1 2 0 1 0 9 0 0 0 0 1];\n"
    _, (doubt,) = folder.read_with_warnings(f"load: [4]\nnetwork: {network}", a_m=grid)
    assert "negative loads feed the grid" in doubt
