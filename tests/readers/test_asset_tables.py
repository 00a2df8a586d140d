import pytest

from isles_milp.system import Thermal

FLEET = "load: [5, 5, 5]\nthermal: a.csv\n"


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [
        ("cost_curve", "0: 10 | 2,5: 1.200,5 | 4: 2.000", ((0, 10), (2.5, 1200.5), (4, 2000))),
        ("cost_curve", '"0: 10; 4: 20.5"', ((0, 10), (4, 20.5))),
        ("cost_curve", '"0: 10\n4: 20"', ((0, 10), (4, 20))),
        ("cost_curve", "[[0, 10], [4, 20.5]]", ((0, 10), (4, 20.5))),
        ("startup_cost", "0: 450 | 14: 900", ((0, 450), (14, 900))),
        ("startup_cost", "12,5", ((0, 12.5),)),
        ("available", "1 | 0 | 1", (1, 0, 1)),
        ("available", "[1, 0, 1]", (1, 0, 1)),
        ("available", "No", 0),
        ("must_run", "WAHR", True),
        ("must_run", "1", True),
        ("ramp_up", "none", None),
        ("ramp_up", "", None),
        ("emissions.NOx", "0: 1 | 4: 3", {"NOx": ((0, 1), (4, 3))}),
    ],
)
def test_what_a_cell_can_hold(folder, key, cell, value):
    (unit,) = folder.read(FLEET, a_csv=f"name;p_max;{key}\ng;4;{cell}\n").thermal
    assert getattr(unit, key.partition(".")[0]) == value


def test_a_cell_names_a_column_of_profiles(folder):
    files = {"a_csv": "name,p_max,available\ng,4,G up\n", "b_csv": "g_up\n1\n0\n1\n"}
    case = folder.read(FLEET + "profiles: b.csv", **files)
    assert case.by_period(case.thermal[0].available).tolist() == [1, 0, 1]


def test_physics_and_percentages(folder):
    rows = "name,power,energy,Charge efficiency,physics.model,physics.stacks\n"
    rows += "b,1,4,92%,vrb-stack,200\nc,1,4,1,,\n"
    first, second = folder.read("load: [1]\nbatteries: a.csv", a_csv=rows).batteries
    assert (first.charge_efficiency, first.physics.stacks, second.physics) == (0.92, 200, None)


def test_names_stay_as_typed(folder):
    names = ["01", "1.10", "1e3", "no", "NA", "null", "#2", "'=SUM(A1)"]
    case = folder.read(FLEET, a_csv="name,p_max\n" + "".join(f"{name},4\n" for name in names))
    assert [unit.name for unit in case.thermal] == [*names[:-1], "=SUM(A1)"]


def test_an_empty_cell_takes_a_default_only_with_a_word(folder):
    rows = "name,p_min,p_max,linear_cost,cost_curve\na,,4,90,\nb,0,4,,0: 0 | 4: 9\nc,,4,80,\n"
    _, doubts = folder.read_with_warnings(FLEET, a_csv=rows)
    assert doubts == ["a.csv: rows 2, 4: p_min: is empty, and is taken as 0"]


def test_faults_name_row_asset_and_key_all_at_once(folder):
    rows = "Fleet\nname,p_min,p_max,min up,colour,startup_cost\na,5,4,x,red,-1\nb,1,,2,red,0\na,1,2,3,red,0\n"
    assert folder.problems(FLEET, a_csv=rows) == [
        f"a.csv: column 'colour': unknown key; the keys here are {', '.join(Thermal.model_fields)}. "
        "To keep it as a note, begin its header with #",
        "a.csv: row 3: thermal 'a': startup_cost: should be at least 0, not -1",
        "a.csv: row 3: thermal 'a': min_up: should be a number, not 'x'",
        "a.csv: row 3: thermal 'a': p_min (5) is above p_max (4)",
        "a.csv: row 4: thermal 'b': p_max: is required",
        "a.csv: row 5: thermal 'a': name: should be unique over all assets, but is also used at a.csv: row 3",
    ]


def test_a_fault_against_the_case_names_the_row(folder):
    assert folder.problem(FLEET, a_csv="name,p_max,available\ng,4,1 | 0\n") == (
        "a.csv: row 2: thermal 'g': available: has 2 periods, and load has 3"
    )


def test_columns_of_ones_own(folder):
    case = "load: [1]\nthermal: {file: a.csv, ignore: [Built]}"
    assert folder.read(case, a_csv="name,p_max,built,# maker,Notes\ng,4,1990,MAN,old\n").thermal[0].p_max == 4


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("name,p_max (kVA)\ng,4000", "column 'p_max (kVA)': is in kVA, but p_max is in MW"),
        ("name,p_max,ramp_up\n,MW,Hz/min\ng,4,1", "column 'ramp_up': is in Hz/min"),
        ("name,p_max,linear_cost_kWh\ng,4,0.2", "column 'linear_cost_kWh': is in kWh"),
        ("name,p_max,P Max\ng,4,5", "p_max: is the header of more than one column"),
        ("name,p_min\ng,4", "has no column 'p_max', only 'name', 'p_min'"),
        ("name,p_max\ng,4\nTotal,4", "row 3: looks like a row of totals"),
        (
            "name,p_max,cost_curve\ng,4,0 10 4 20",
            "row 2: thermal 'g': cost_curve: should be pairs written as in",
        ),
        ('name,p_max\ng,"1,234"', "row 2: thermal 'g': p_max: '1,234' may be 1.234 or 1234"),
    ],
)
def test_what_would_be_misread_is_refused(folder, rows, fault):
    assert folder.problem(FLEET, a_csv=rows).startswith(f"a.csv: {fault}")


def test_rows_sorted_above_the_header_are_told(folder):
    _, (doubt,) = folder.read_with_warnings(FLEET, a_csv="diesel,1,4\nname,p_min,p_max\nsteam,1,5\n")
    assert doubt == "a.csv: row 1: looks like data, but lies above the header and is not read"


def test_faults_of_the_grid_name_their_table(folder):
    case = "load: [1]\nnetwork: {buses: [{bus: 1, load_share: 1}, {bus: 2}], lines: a.csv}"
    header = "from_bus,to_bus,reactance,rating\n"
    assert folder.read(case, a_csv=header + "1,2,0.1,unlimited").network.lines[0].rating == float("inf")
    assert folder.problem(case, a_csv=header + "1,3,0.1,5").startswith("a.csv: network: lines '1-3': to_bus")


def test_a_matpower_file_with_and_without_enforce(folder):
    grid = (
        "function mpc = grid\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 33 1 1.1 0.9; 2 1 8 0 0 0 1 1 0 33 1 1.1 0.9];\n"
        "mpc.branch = [1 2 0 0.1 0 25 0 0 0 0 1 -360 360];\n"
    )
    network = folder.read("load: [1]\nnetwork: grid.m", grid_m=grid).network
    assert (network.enforce, network.lines[0].rating) == ("none", 25)
    secure = folder.read("load: [1]\nnetwork: {file: grid.m, enforce: n-1}").network
    assert secure == network.replace(enforce="n-1")
    assert (
        folder.problem("load: [1]\nnetwork: grd.m") == "grd.m: there is no such file; did you mean 'grid.m'?"
    )


def test_an_empty_cell_means_no_without_a_word_but_not_yes(folder):
    case, doubts = folder.read_with_warnings(FLEET, a_csv="name,p_max,must_run\na,4,yes\nb,4,\n")
    assert ([unit.must_run for unit in case.thermal], doubts) == ([True, False], [])
    plants = "name,available,curtailable\na,1,no\nb,1,\n"
    _, doubts = folder.read_with_warnings("load: [1]\nrenewables: a.csv", a_csv=plants)
    assert doubts == ["a.csv: row 3: curtailable: is empty, and is taken as true"]


def test_a_reserve_product_is_placed_in_its_table_and_its_price_is_no_power(folder):
    text = "load: [1]\nreserve: {products: a.csv}"
    assert folder.read(text, a_csv="name,fixed,cost\np,1,500\n").reserve.products[0].cost == 500
    problem = folder.problem(text, a_csv="name,fixed\np,1\nq,n/a\n")
    assert problem.startswith("a.csv: row 3: reserve: products 'q': fixed: there is no column 'n/a'")
