"""The sections of the page. A section that the case has no use for is None."""

from functools import partial

import numpy as np

from isles_milp.report import economics, sizes, switching, tables
from isles_milp.report.chart import chart
from isles_milp.report.events import events_section
from isles_milp.report.figures import grids, series, stacks, storage
from isles_milp.report.headline import cost
from isles_milp.report.markup import HtmlTable
from isles_milp.report.outcome import plan_against_outcome
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import MOST_BINS, TimeAxis, when
from isles_milp.report.view import Section, views
from isles_milp.report.wording import counted, number, with_currency

_MOST_STORES, _MOST_ASSETS = 6, 40
_MOST_MOMENTS, _MOST_NAMES = 100, 30


def sections(readings: Readings) -> list[Section]:
    axis = TimeAxis(readings.case)
    early, late = (
        [view.section for view in views(readings).values() if view.comes_early == wanted]
        for wanted in (True, False)
    )
    makers = [
        economics.section,
        sizes.section,
        _dispatch,
        plan_against_outcome,
        _commitment,
        _switching,
        events_section,
        *early,
        _storage,
        _costs,
        _prices,
        _scenarios,
        *reversed(late),
        _assets,
    ]
    return [section for make in makers if (section := make(readings, axis))]


def _dispatch(readings: Readings, axis: TimeAxis) -> Section:
    case, load = readings.case, readings.expected(readings.case.by_scenario(readings.case.load))
    peak = int(load.argmax())
    what = "The expected load" if case.scenarios else "The load"
    lead = f"{what} peaks at {number(load[peak])} MW ({when(case, peak)})."
    if (readings.assets("power") < -IDLE_MW).any() or (readings.system("dump") > IDLE_MW).any():
        lead += " Power taken from the grid, as in charging, hangs below zero."
    whole = partial(stacks.dispatch, readings, axis)
    if not axis.binned:
        return Section("Dispatch", lead, [chart("", whole)])
    day = max(round(24 / case.dt), 1)
    width = min(7 * day, MOST_BINS)
    first = min(max(peak - width // 2, 0), case.periods - width)
    if width == 7 * day:
        first -= first % day
    close = partial(stacks.dispatch, readings, TimeAxis(case, range(first, first + width)))
    return Section("Dispatch", lead, [chart("The whole horizon", whole), chart("Around the peak", close)])


def _commitment(readings: Readings, axis: TimeAxis) -> Section | None:
    states = readings.states()
    if np.isnan(states).all():
        return None
    units = states[[readings.row[name] for name in readings.units]] > 0
    lead = ""
    if len(units):
        fewest, most = units.sum(axis=0).min(), units.sum(axis=0).max()
        running = f"{most}" if fewest == most else f"{fewest} to {most}"
        verb = "runs" if most == 1 else "run"
        lead = f"Of {counted(len(units), 'thermal unit')}, {running} {verb} at a time"
        idle = int((~units.any(axis=1)).sum())
        lead += f", and {idle:,} never {'runs' if idle == 1 else 'run'}." if idle else "."
    for view in views(readings).values() if readings.case.scenarios else ():
        lead += f" {view.on_commitment}".rstrip()
    return Section("Commitment", lead, [chart("", partial(grids.commitment, readings, axis))])


def _switching(readings: Readings, _: TimeAxis) -> Section | None:
    if not (rows := switching.timetable(readings, _MOST_NAMES)):
        return None
    steady = switching.unswitched(readings, _MOST_NAMES)
    sentences = [f"{heading.capitalize()}: {names}." for heading, names in steady.items()]
    if len(rows) > len(shown := switching.first_of(rows, _MOST_MOMENTS)):
        sentences.append(f"These are the first {len(shown)} of {len(rows):,} times; schedule.csv has all.")
    table = HtmlTable(["Time", "Starts", "Stops"], shown, texts=3)
    return Section("Starts and stops", " ".join(sentences), tables=[table])


def _storage(readings: Readings, axis: TimeAxis) -> Section | None:
    if not (names := storage.stores(readings)):
        return None
    draw, charts = partial(storage.state_of_charge, readings, axis), []
    if len(names) > _MOST_STORES:
        charts.append(chart(f"All {len(names):,} stores", partial(draw, asset=None)))
        case, own = readings.case, views(readings)
        names = [a.name for a in case.assets if own[case.kind_of[a.name]].stands_out(a)][:_MOST_STORES]
    charts += [chart(name, partial(draw, asset=name)) for name in names]
    lead = ""
    if (deliverable := readings.result.summary.get("deliverable")) is not None:
        lead = f"Replayed on the physical model, the schedule is {'' if deliverable else 'not '}deliverable."
    return Section("Storage", lead, charts)


def _costs(readings: Readings, _: TimeAxis) -> Section:
    lead = ""
    if spread := readings.result.summary.get("scenario_costs"):
        most = with_currency(cost(spread["max"]), readings.case.currency)
        lead = f"Expected values. The scenarios cost from {cost(spread['min'])} to {most}."
    return Section("Cost", lead, tables=[tables.cost_table(readings.result)])


def _prices(readings: Readings, axis: TimeAxis) -> Section | None:
    if not series.has_prices(readings):
        return None
    lead = "What one more MWh would cost, with the commitment held as it is."
    return Section("Prices", lead, [chart("", partial(series.prices, readings, axis))])


def _scenarios(readings: Readings, axis: TimeAxis) -> Section | None:
    if not readings.case.scenarios:
        return None
    lead = "One commitment serves every scenario. Reserve and storage follow what comes."
    return Section("Scenarios", lead, [chart("", partial(series.scenario_fan, readings, axis))])


def _assets(readings: Readings, _: TimeAxis) -> Section | None:
    if not readings.names:
        return None
    lead = "Energy and cost are expected values." if readings.case.scenarios else ""
    return Section("Assets", lead, tables=[tables.asset_table(readings, _MOST_ASSETS)])
