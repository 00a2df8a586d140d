"""What a rule's text and keys may be, in each way of giving them."""

import re

import pytest

import isles_milp as im

ISLAND = """
profiles: {demand: [4, 6], night: [1, 0]}
load: demand
fuels: [{name: oil}]
thermal: [{name: gt, count: 2, p_max: 5, linear_cost: 50, tags: [north]}, {name: Unit 4, p_max: 1}]
renewables: [{name: wind, available: 3}]
"""


@pytest.fixture
def read(tmp_path):
    def read(rules, island=ISLAND, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        (tmp_path / "case.yaml").write_text(f"{island}rules: {rules}\n", encoding="utf-8")
        return im.read_case(tmp_path / "case.yaml")

    return read


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ("[on(nort) >= 2]", "line 7: .*no asset, unit, tag or section 'nort'; did you mean 'north'"),
        ("[pwer(wind) <= 2]", "'pwer' is no quantity; did you mean 'power'"),
        ("[power(wind) <= laod]", "no column 'laod' in profiles; did you mean 'load'"),
        ("[power(gt) <= wind]", r"a quantity is written as in power\(wind\)"),
        ("[use(oyl) <= 1]", "'oyl' is neither .* did you mean 'oil'"),
        ("[2 + on(gt) * power(gt) <= 2]", r"'on\(gt\) \* power\(gt\)' is a product of two quantities"),
        ("[3 / power(gt) <= 1]", "divides by a quantity"),
        ("[power(gt) / night <= 1]", r"divides by 0.*\(period 1\)"),
        ("[1 <= on(gt) <= 2]", "'2' follows a second comparison"),
        ("[on(gt) >= 1 and on(gt) <= 2]", "is a second comparison"),
        ("[on(gt) > 1]", "'>' should be <=, >= or =="),
        ("[power(wind, gt) <= 3]", "not closed. If YAML has cut the rule at a comma"),
        ("[{rule: power(wind, gt) <= 3}]", "not closed. If YAML has cut the rule at a comma"),
        ("[power(wind) <= 0,5]", "in '5': .*If YAML has cut the rule at a comma"),
        ("\n  - power(wind) <= 0,5", "'5' follows a comma"),
        ("[power(wind) <= 65% * load]", "write 65% as 0.65"),
        ("[power(wind) <= 0.6 load]", "cannot be read from 'load'"),
        ("[on(import) <= 1]", "put 'import' in quotes"),
        ("[on(gt-1) <= 1]", "'gt-1' is no name"),
        ("[load <= 3]", "has no quantity"),
        ("[on(wind) >= 1]", "no asset among these has 'on'"),
        ("[power(gt).real <= 1]", r"'power\(gt\).real' is not allowed"),
        ("[print(gt) <= 1]", "'print' is no quantity"),
        ("[on(gt) <= 1e999]", "above the limit"),
        (f"[{'-' * 21}on(gt) <= 1]", "nested more than 20 deep"),
        (f"[{'(' * 300}on(gt){')' * 300} <= 1]", "nested more than 20 deep"),
        (f"[on(gt) <= 1{' + 1' * 500}]", "the limit is 2,000"),
        ("[on(each) <= 1]", "needs the key each"),
        ("[{rule: on(gt) <= 1, each: gt}]", "each: has no effect"),
        ("[{rule: on(each) <= 1, each: gtt}]", "each: .*did you mean 'gt'"),
        ("[{rule: on(gt) <= 1, every_hours: 1.5}]", "every_hours: should be a whole number of periods"),
        ("[{rule: on(gt) <= 1, every_hours: day}]", "or all, not 'day'"),
        ("[{rule: on(gt) <= 1, when: demand}]", "when: should be 0 or 1"),
        ("[{rule: on(gt) <= 1, elapsed_hours: 1}]", "elapsed_hours: needs"),
        ("[{rule: on(each) <= 1, each: gt, every_hours: 2, elapsed_sum: 1}]", "as many numbers"),
        ("[{name: a, rule: on(gt) <= 1}, {name: a, rule: on(gt) <= 2}]", "name 'a' is used 2 times"),
    ],
    ids=lambda value: re.sub(r"\W+", "_", value)[:30],
)
def test_bad_text_is_pointed_at(read, rules, said):
    with pytest.raises(im.CaseError, match=said):
        read(rules)


@pytest.mark.parametrize(
    "text",
    [
        "power(wind) ≤ 0.5 × load",
        "power(wind) / load = 1 / 2",
        "-(load - 2 * power('wind', renewables)) <= 0",
        'power(thermal) >= load / 2 + power("Unit 4") - power("Unit 4")',
        "power(wind) <= load / 2" + " + 0" * 400,
    ],
    ids=range(5),
)
def test_ways_to_write_one_rule(read, text):
    assert im.solve(read(f"\n  - {text}")).objective == pytest.approx(50 * (1 + 2))


def test_a_table_of_rules(read):
    table = 'name,rule,when,every_hours\n,"power(wind, gt_2) <= 2",night,\ncap,power(wind) <= 3,1,all\n'
    case = read("code.csv", code=table)
    assert [(rule.name, rule.when, rule.every_hours) for rule in case.rules] == [
        ("power(wind, gt_2) <= 2", "night", None),
        ("cap", 1, "all"),
    ]


def test_a_column_that_only_a_rule_names_is_read_in_the_rules_unit(read):
    island = "step_minutes: 30\nprofiles: day.csv\nload: 1\nbatteries: [{name: b, power: 2, energy: 4}]\n"
    day = "cap (kW),floor (kWh)\n-500,1000\n1500,2000\n"
    case = read("[power(b) <= cap, stored(b) >= floor]", island, day=day)
    assert case.profiles.columns == {"cap": (-0.5, 1.5), "floor": (1, 2)}


def test_the_units_of_an_open_count_are_named_only_together():
    keys = {"load": [1], "thermal": [{"name": "new", "p_max": 1, "count": {"max": 2, "cost": 1}}]}
    for rule in ("on(new_2) <= 0", {"rule": "on(each) <= 0", "each": "new"}):
        with pytest.raises(im.CaseError, match="the count of 'new' is open"):
            im.Case(**keys, rules=[rule])
    assert im.solve(im.Case(**keys, dump_cost=0, rules="on(new) >= 2")).summary["sizes"]["new"]["count"] == 2
