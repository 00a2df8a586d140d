from matplotlib.figure import Figure

from isles_milp.report.sizes import _draw, _Key, _Run


def test_the_line_joins_runs_whose_other_sizes_are_all_but_the_chosen():
    keys = [_Key("store", "power", "MW"), _Key("store", "energy", "MWh")]
    tried = [(8, 11, 100), (7.98, 13, 101), (6.8, 11, 102), (7.98, 9, 103)]
    runs = [_Run({"store": {"power": power, "energy": energy}}, cost) for power, energy, cost in tried]
    ax = Figure().subplots()
    _draw(keys[1], keys, runs, "USD", ax)
    apart, joined, _ = ax.lines
    assert joined.get_xydata().tolist() == [[9, 103], [11, 100], [13, 101]]
    assert apart.get_xydata().tolist() == [[11, 102]]
