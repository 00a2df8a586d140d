"""A key is declared once, and everything that speaks of it follows."""

import pydoc
from typing import Annotated

import pytest
from key_tables import PAGES, TABLE, rewritten, table

import isles_milp as im
from isles_milp import plugin
from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.schema import case_schema
from isles_milp.readers.starter import write_starter
from isles_milp.system.record import records_within
from isles_milp.system.registry import REGISTERED


class Kite(plugin.Asset):
    """A tethered wing."""

    power: Annotated[plugin.Positive, plugin.Key("MW")] = 2.0
    """Its rating."""
    winch: Annotated[plugin.NonNegative, plugin.Key("MW", base="power")] = 0.25
    """What it draws
    to reel in."""
    cut_in: Annotated[plugin.NonNegative, plugin.Key("m/s")] = 4.0
    """The least wind that it flies in."""
    riders: Annotated[plugin.NonNegative, plugin.Key("passengers/h")] = 0.0
    """Whom it lifts."""
    wind: Annotated[plugin.Series, plugin.Key("m/s")] = 0.0
    """At its height."""
    maker: str = ""
    """Who built it."""


class OldKite(plugin.Asset):
    tether: plugin.NonNegative = 0.0
    yields: plugin.Efficiency = 1.0
    wind: plugin.Series = 0.0
    fee: plugin.Prices = 0.0
    rest_hours: plugin.NonNegative = 0.0


@pytest.fixture
def kites():
    for section, record in (("kites", Kite), ("old_kites", OldKite)):
        im.register(im.Kind(name=section, section=section, record=record, block=None))
    yield
    del REGISTERED["kites"], REGISTERED["old_kites"]
    im.Case.prepare()


def help_of(record):
    return pydoc.plain(pydoc.render_doc(record))


def test_one_declaration_reaches_the_readers_help_the_schema_and_the_manual(kites, folder):
    rows = "name,winch (%),cut_in (km/h),riders (passengers/min),wind,maker\nk,10,18,2,w,007\n"
    case = folder.read("load: 1\nprofiles: b.csv\nkites: a.csv", a_csv=rows, b_csv="w (km/h)\n36\n")
    (kite,) = case.kites
    assert (kite.winch, kite.cut_in, kite.riders, kite.maker, case.by_period("w")) == (0.2, 5, 120, "007", 10)
    assert folder.read("load: [1]\nkites: [{name: k, maker: 007}]").kites[0].maker == "007"
    assert "winch (MW; default 0.25): What it draws to reel in." in help_of(Kite)
    assert "kites (default none): A tethered wing." in help_of(im.Case)
    described = case_schema()["$defs"]["Kite"]["properties"]["winch"]["description"]
    assert described == "What it draws to reel in. Unit: MW. Default: 0.25."
    assert "| `winch` | MW; base `power` | 0.25 | What it draws to reel in |" in table(Kite)


def test_a_key_that_declares_no_unit_takes_that_of_its_type(kites, folder):
    text = "load: [1]\nold_kites: a.csv"
    (kite,) = folder.read(text, a_csv="name,tether,yields (%),wind (kW),fee\nk,300,50,500,2\n").old_kites
    assert (kite.tether, kite.yields, kite.wind, kite.fee) == (300, 0.5, 0.5, 2)
    for header in (
        "tether (%)",
        "tether (GJ)",
        "tether (kWh/kg)",
        "tether (min)",
        "fee (k€)",
        "fee (ct/MWh)",
    ):
        assert "declares no unit" in folder.problem(text, a_csv=f"name,{header}\nk,1\n")


@pytest.mark.parametrize(
    ("header", "read"),
    [
        ("tether (kW)", 0.006),
        ("tether_kWh", 0.006),
        ("tether (kg/day)", 0.25),
        ("fee (€/kWh)", 6000),
        ("rest_hours (min)", 0.1),
    ],
)
def test_a_key_that_declares_no_unit_is_taken_to_be_in_those_of_the_case(kites, folder, header, read):
    case, (doubt,) = folder.read_with_warnings("load: [1]\nold_kites: a.csv", a_csv=f"name,{header}\nk,6\n")
    assert "declares no unit, so it is taken to be in MW, MWh and hours" in doubt
    (kite,) = case.old_kites
    assert [getattr(kite, key) for key in kite.model_fields_set - {"name"}] == [read]


def test_other_units_leave_a_key_that_declares_none_as_it_stands(kites, folder):
    table = "name,tether (m),wind (m/s),fee (€/kg),rest_hours (h)\nk,6,6,6,6\n"
    (kite,) = folder.read("load: [1]\nold_kites: a.csv", a_csv=table).old_kites
    assert (kite.tether, kite.wind, kite.fee, kite.rest_hours) == (6, 6, 6, 6)
    text = "load: 1\nprofiles: a.csv\nold_kites: [{name: k, wind: w}]"
    case, (doubt,) = folder.read_with_warnings(text, a_csv="w (m/s)\n6\n7\n")
    assert "wind declares no unit; it is read as it stands" in doubt
    assert case.by_period("w").tolist() == [6, 7]
    assert "is in MW" in folder.problem("load: [1]\nkites: a.csv", a_csv="name,power (kg)\nk,1\n")


def test_help_is_the_keys_and_little_else():
    text = help_of(im.Thermal)
    assert all(f"  {key} (" in text for key in im.Thermal.model_fields)
    assert len(text.splitlines()) < 110
    assert "state_after" in help_of(plugin.Asset)


def test_every_key_in_the_schema_has_a_meaning():
    def keys(rule):
        if isinstance(rule, dict):
            yield from rule.get("properties", {}).items()
        for inner in rule.values() if isinstance(rule, dict) else rule if isinstance(rule, list) else ():
            yield from keys(inner)

    schema = case_schema()
    meanings = [(key, rule.get("description", "")) for key, rule in keys(schema)]
    assert len(meanings) > 200
    assert not [key for key, text in meanings if not text or text.startswith(("Unit:", "Default:"))]


def built_in():
    return [record for record in records_within(im.Case) if record.__module__.startswith("isles_milp.")]


def test_every_declaration_is_understood():
    for record in built_in():
        for name in record.model_fields:
            key = record.declared(name)
            assert {key.base, key.times, key.unless, key.fuel_key} - {""} <= record.model_fields.keys()
            if key.unit not in ("", "any"):
                case, unit = CaseUnits(fuels={"oil": "L"}), key.shown.replace("fuel", "L")
                found = case.conversion(f"({unit})", name, key, {key.fuel_key: "oil"})
                assert (found.factor, found.doubts, found.remarks, found.is_measured) == (1, (), (), True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if TABLE.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_the_manuals_tables_are_those_of_the_code(page):
    text = page.read_text("utf-8")
    assert text == rewritten(text), "run python tests/key_tables.py"


def test_the_manual_has_a_table_for_every_record():
    tabled = {name.partition(":")[2] for page in PAGES for _, name in TABLE.findall(page.read_text("utf-8"))}
    assert {record.__name__ for record in built_in()} - tabled == {"Profiles", "Scenarios"}


def test_the_starter_explains_its_keys(tmp_path):
    text = write_starter(tmp_path)[0].read_text("utf-8")
    assert "p_max           Highest output of one unit (MW)" in text
    assert "<" not in text
