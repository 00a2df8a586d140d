import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec

import pandas as pd
import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.readers.case_writer import write_case
from isles_milp.studies.sweeps import run
from isles_milp.studies.sweeps.plot import draw

DIESEL = {"name": "diesel", "p_max": 5, "linear_cost": 10, "emissions": {"CO2": [(0, 0), (5, 3500)]}}
CASE = im.Case(
    load=[4, 4, 4, 6],
    thermal=[DIESEL],
    renewables=[{"name": "pv", "available": [0, 3, 0, 0]}],
    batteries=[{"name": "store", "power": 1, "energy": 4, "soc_initial": 0}],
)


@pytest.fixture
def solved(monkeypatch):
    """Points are solved in this process, and their cases listed."""
    cases = []

    def here(_, jobs):
        for key, (work, case) in jobs.items():
            cases.append(case)
            yield key, work(case)

    monkeypatch.setattr(run.Workers, "run", here)
    return cases


@contextmanager
def after_points(number, act):
    log, handler = logging.getLogger("isles_milp.progress"), logging.Handler()
    handler.emit = lambda record: act() if record.getMessage().startswith(f"{number} of") else None
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)


def test_the_table_has_each_points_figures_and_an_infeasible_point_is_a_row(solved):
    table = im.sweep(CASE, {"store.power": [1, 0]}, scale={"pv.available": [1, 2]})
    assert table["status"].tolist() == ["optimal", "optimal", "infeasible", "infeasible"]
    assert table[["store.power", "pv.available scale"]].to_numpy().tolist() == [
        [1, 1],
        [1, 2],
        [0, 1],
        [0, 2],
    ]
    figures = ["cost", "saving", "fuel_cost", "thermal_energy", "curtailed_energy", "emissions_CO2"]
    assert table.loc[0, figures].tolist() == pytest.approx([150, 0, 150, 15, 0, 10_500])
    assert table.loc[1, figures].tolist() == pytest.approx([130, 20, 130, 13, 1, 9100])
    assert table.loc[2:, figures].isna().all(axis=None) and table.loc[2, "note"]
    cost = draw(table, CASE).axes[0]
    assert (cost.get_xlabel(), list(cost.lines[1].get_xdata())) == ("store.power", [0, 1])
    assert cost.lines[1].get_ydata()[1] == 130


def test_a_corner_that_makes_no_case_is_a_row(solved):
    table = im.sweep(CASE, {"store.soc_final": [0, 0.5], "store.soc_max": [0.25, 1]})
    assert table["status"].tolist() == ["optimal", "optimal", "invalid", "optimal"]
    assert "soc_final (0.5) is above soc_max (0.25)" in table.loc[2, "note"]


def test_finished_points_outlast_a_stop_and_are_solved_again_only_after_a_change(
    solved, tmp_path, monkeypatch
):
    def interrupt():
        raise KeyboardInterrupt

    def solves(case, powers, **settings):
        solved.clear()
        im.sweep(case, {"store.power": powers}, out=tmp_path, **settings)
        return [case.batteries[0].power for case in solved]

    monkeypatch.setattr("isles_milp.studies.sweeps.plot.save_plot", lambda *given: given[-1].touch())
    with after_points(2, interrupt), pytest.raises(KeyboardInterrupt):
        solves(CASE, [0, 1, 2])
    assert solves(CASE, [0, 1, 2]) == [2]
    assert solves(CASE, [3, 2.0, 0]) == [3]
    assert solves(CASE.replace(load=[4, 4, 4, 5]), [1, 2]) == [1, 2]
    assert solves(CASE, [1], window=2) == [1]
    assert solves(CASE, [1], time_limit=1e-9) == solves(CASE, [1], time_limit=1e-9) == [1]


def test_the_command_writes_the_table_and_the_plot_but_over_no_other_file(solved, tmp_path):
    write_case(CASE, tmp_path)
    words = ["sweep", str(tmp_path / "case.yaml"), "--vary", "store.power=0,1.5", "--window", "3"]
    words += ["--vary", "pv.curtailable=true,false", "--out"]
    done = CliRunner().invoke(app, [*words, str(tmp_path / "out")])
    assert done.exit_code == 0 and "150.00" in done.output
    table = pd.read_csv(tmp_path / "out" / "sweep.csv")
    assert table["status"].tolist() == ["infeasible", "infeasible", "feasible", "feasible"]
    assert (tmp_path / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "sweep.csv").write_text("mine")
    assert "no earlier sweep" in str(CliRunner().invoke(app, [*words, str(tmp_path)]).exception)
    assert (tmp_path / "sweep.csv").read_text() == "mine"


def test_a_scheduler_that_does_not_answer_is_a_usage_error(need):
    need("Dask", find_spec("distributed"))
    import dask.distributed

    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(im.UsageError, match="no Dask scheduler answers"):
            im.sweep(CASE, {"store.power": [1]}, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_cluster_that_loses_a_worker_gives_the_table_of_a_local_run(need, tmp_path):
    need("Dask", find_spec("distributed"))
    from distributed import Client

    grid = {"vary": {"store.power": [0, 1, 2]}, "scale": {"pv.available": range(8)}, "window": 3}
    with ExitStack() as stack:

        def start(name, *words):
            (folder := tmp_path / name).mkdir()
            loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            own_disk = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
            command = [sys.executable, "-m", "dask", *words, *loopback]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=own_disk))
            stack.callback(process.kill)
            return process

        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "address.json")
        deadline, file = time.monotonic() + 120, tmp_path / "scheduler" / "address.json"
        while not file.exists():
            assert time.monotonic() < deadline
            time.sleep(0.1)
        watcher = stack.enter_context(Client(scheduler_file=str(file), set_as_default=False))
        address = watcher.scheduler.address
        workers = {
            name: start(name, "worker", address, "--no-nanny", "--nthreads", "1", "--name", name)
            for name in "ab"
        }
        watcher.wait_for_workers(2, timeout=120)

        def kill_a_busy_worker():
            busy = next(worker for worker, tasks in watcher.processing().items() if tasks)
            workers.pop(watcher.scheduler_info()["workers"][busy]["name"]).kill()

        with after_points(1, kill_a_busy_worker):
            remote = im.sweep(CASE, scheduler=address, **grid)
        assert len(workers) == 1
    local = im.sweep(CASE, workers=2, **grid)
    assert local["status"].value_counts().to_dict() == {"feasible": 16, "infeasible": 8}
    pd.testing.assert_frame_equal(remote, local)
