"""A line that a message offers gives the right result when it is pasted into the case."""

import re

import pytest


def day(name, *cells, date="2026-01-15"):
    return f"time,{name}\n" + "".join(f"{date} {cell}\n" for cell in cells)


LOAD = day("load", "00:00,1", "01:00,2")
THREE = "a [1],b: c,d,load\n" + "".join(
    f"2026-01-15 0{h}:00,2026-02-20 0{h}:07,2026-03-20 0{h}:09,{h + 1}\n" for h in (0, 1)
)
# The table as it was named, its files, and the load that is right.
HINTED = {
    "thousands": ("a.csv", [day("load", "00:00,980", "01:00,990", '02:00,"1,010"')], [980, 990, 1010]),
    "decimals": ("a.csv", ["load;x\n1;a\n1,010;a\n"], [1, 1.01]),
    "other keys stay": ("{file: a.csv, units: {load: kW}}", ['load,x\n990,a\n"1,010",a\n'], [0.99, 1.01]),
    "three times": ("{file: a.csv, ignore: [e]}", [THREE], [1, 2]),
    "order": ("a.csv", [day("load", "1:00 AM,1", "2:00 AM,2", date="1/2/2026")], [1, 2]),
    "Europe": ("a.csv", [day("load", "00:00,1", "01:00,2", "03:00,3", date="2026-03-29")], [1, 2, 3]),
    "America": ("a.csv", [day("load", "00:00,1", "01:00,2", "01:00,3", date="2026-11-01")], [1, 2, 3]),
    "holes": (
        "a.csv",
        [day("load", "00:00,-1", "01:00,1", "03:00,", "04:00,4", "05:00,5")],
        [0, 1, 2, 3, 4, 5],
    ),
    "step": ("[a.csv, b.csv]", [day("load", "00:00,1", "00:30,3"), day("pv", "00:00,1", "01:00,1")], [2]),
    "zone": ("[a.csv, b.csv]", [LOAD, day("pv", "00:00+02:00,1", "01:00+02:00,1")], [1, 2]),
    "half past": ("[b.csv, a.csv]", [LOAD, day("pv", "00:30,1", "01:30,1")], [2]),
    "twice": ("[a.csv, b.csv]", [LOAD, day("load", "00:00,8", "01:00,9")], [1, 2]),
}


@pytest.mark.parametrize("fault", HINTED)
def test_a_pasted_hint_leads_to_the_right_result(folder, fault):
    named, texts, load = HINTED[fault]
    files = dict(zip(("a_csv", "b_csv"), texts, strict=False))
    first = folder.problems(f"profiles: {named}\nload: load", **files)[0]
    case, _ = folder.read_with_warnings(re.search(r"profiles: [{\[].*[}\]]", first)[0] + "\nload: load")
    assert case.by_period("load").tolist() == load


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("outages", "the keys here are name, p_max, count"),
        ("mbase", "the keys here are name, p_max, count"),
        ("p_nom", "did you mean 'p_max'?"),
        ("time_up_minimum", "did you mean 'min_up'?"),
        ("startup_capacity", "did you mean 'startup_limit'?"),
        ("ramp_limit_start_up", "did you mean 'startup_limit', which is in MW?"),
        ("linear_costs", "did you mean 'linear_cost'?"),
    ],
)
def test_an_unknown_key_is_guessed_only_when_it_is_close_or_known(folder, key, hint):
    assert hint in folder.problem(f"load: [1]\nthermal: [{{name: g, p_max: 1, {key}: 1}}]")
    assert hint in folder.problem("load: [1]\nthermal: a.csv", a_csv=f"name,p_max,{key}\ng,1,1\n")


def test_the_keys_of_a_table_are_listed(folder):
    assert "end: unknown key; the keys here are file," in folder.problem(
        "profiles: {file: a, end: 1}\nload: 1"
    )


@pytest.mark.parametrize("profiles", ["a.csv", "{load: [1]}"])
def test_a_span_of_time_is_blamed_on_its_unit_and_key(folder, profiles):
    text = f"profiles: {profiles}\nload: load\nthermal:\n- {{name: g, p_max: 1, available: 10:00-16:00}}"
    problem = folder.problem(text, a_csv=LOAD)
    assert problem.startswith("case.yaml: line 4: thermal 'g': available: there is no column '10:00-16:00'")
    assert "a series cannot be a span of time" in problem
