"""Files in the shapes of public data sets and meter exports, with made-up numbers."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

HOUR = timedelta(hours=1)


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def hours(start, count, step=HOUR):
    return [start + k * step for k in range(count)]


def eia(start):
    def row(end):
        local = end.astimezone(ZoneInfo("America/Chicago"))
        return (
            f'X,{local - HOUR:%m/%d/%Y},{local:%m/%d/%Y %I:%M:%S %p},{end:%m/%d/%Y %I:%M:%S %p},9,"4,000",1'
        )

    header = "BA,Data Date,Local Time at End of Hour,UTC Time at End of Hour,"
    return lines(
        header + "Demand Forecast (MW),Demand (MW),Demand (MW) (Adjusted)", *map(row, hours(start, 30))
    )


def ninja(start):
    rows = (f"{t:%F %H:%M},{t.astimezone(ZoneInfo('Europe/Athens')):%F %H:%M},4000" for t in hours(start, 6))
    notes = '# {"units": {"time": "UTC", "local_time": "Europe/Athens", "electricity": "kW"}}'
    return lines('# Solar PV, "point" data', notes, "time,local_time,electricity", *rows)


def numbered(header, days):
    return lines(f"Date,{header},load", *(f"{day},{n},4" for day, numbers in days.items() for n in numbers))


def wide(headers, days):
    rows = (f"m1,{day}," + ",".join(["4"] * n + [""] * (len(headers) - n)) + ",96" for day, n in days.items())
    return lines("Readings of one meter", f"Meter,Date,{','.join(map(str, headers))},Total", *rows)


TYPICAL = [t.replace(year=2004 + 7 * (t.month - 2)) for t in hours(datetime(2001, 2, 28, 22, 30), 4)]
CHICAGO, BRUSSELS = "time_zone: America/Chicago", "time_zone: Europe/Brussels"
# The file, its keys, the column that holds 4 MW, the first period, the number of periods and their minutes.
SHAPES = {
    "RTS-GMLC": (
        lines("Year,Month,Day,Period,1,2,3", *(f"2020,1,1,{p},4,5,6" for p in range(1, 289))),
        "",
        '"1"',
        "2020-01-01 00:00",
        288,
        5,
    ),
    "NSRDB": (
        lines(
            "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,GHI Units",
            "NSRDB,1234,-,21.3,157.9,10,5,w/m2",
            "Year,Month,Day,Hour,Minute,GHI",
            *(f"{t:%Y,%m,%d,%H,%M},1000" for t in TYPICAL),
        ),
        "",
        "{column: GHI, scale: 0.004}",
        "2003-02-28 22:30",
        4,
        60,
    ),
    "PVWatts": (
        lines(
            '"PVWatts Hourly PV Performance Data"',
            '"DC System Size (kW)","4000"',
            "",
            '"Month","Day","Hour","Beam Irradiance (W/m2)","DC Array Output (W)","AC System Output (W)"',
            *(f'"12","31","{h}","9","1","4000000"' for h in range(24)),
            '"1","1","0","9","1","4000000"',
        ),
        "",
        "AC System Output",
        "2001-12-31 00:00",
        25,
        60,
    ),
    "PVGIS": (
        lines(
            "Latitude (decimal degrees):\t37.7",
            "Nominal power of the PV system (c-Si) (kWp):\t4000",
            "",
            "time,P,G(i),T2m",
            "20200601:1110,4000000.0,750.0,-1.5",
            "20200601:1210,4000000.0,500.0,2.0",
            "",
            "P: PV system power (W)",
            "G(i): Global irradiance (plane of the array) (W/m2)",
            "",
            "PVGIS (c) European Union, 2001-2024",
        ),
        "",
        "P",
        "2020-06-01 11:10",
        2,
        60,
    ),
    "Renewables.ninja": (
        ninja(datetime(2019, 1, 1, tzinfo=UTC)),
        "",
        "electricity",
        "2019-01-01 02:00",
        6,
        60,
    ),
    "Renewables.ninja in spring": (
        ninja(datetime(2019, 3, 30, 22, tzinfo=UTC)),
        "",
        "electricity",
        "2019-03-31 00:00+02:00",
        6,
        60,
    ),
    "ENTSO-E with an empty hour": (
        lines(
            '"Time (CET/CEST)","Forecast [MW] - BZN|BE","Actual Total Load [MW] - BZN|BE"',
            *(
                f'"31.03.2024 0{h}:00 - 31.03.2024 0{h + 1}:00",' + ('"",""' if h == 2 else '"5","4"')
                for h in range(5)
            ),
        ),
        BRUSSELS,
        "Actual Total Load",
        "2024-03-31 00:00+01:00",
        4,
        60,
    ),
    "ENTSO-E in autumn": (
        lines(
            "MTU (CET/CEST),load",
            "26/10/2025 01:00:00 - 26/10/2025 02:00:00 (CEST),4",
            "26/10/2025 02:00:00 (CEST) - 26/10/2025 02:00:00 (CET),4",
            "26/10/2025 02:00:00 (CET) - 26/10/2025 03:00:00,4",
            "26/10/2025 03:00:00 - 26/10/2025 04:00:00,4",
        ),
        BRUSSELS,
        "load",
        "2025-10-26 01:00+02:00",
        4,
        60,
    ),
    "UTC in the header": (
        lines("Time (UTC),load", "15.01.2024 00:00,4", "15.01.2024 00:15,4"),
        BRUSSELS,
        "load",
        "2024-01-15 01:00+01:00",
        2,
        15,
    ),
    "EIA-930 in autumn": (
        eia(datetime(2024, 11, 3, 6, tzinfo=UTC)),
        "decimal: point",
        "{column: Demand, scale: 0.001}",
        "2024-11-03 00:00-05:00",
        30,
        60,
    ),
    "EIA-930 in spring": (
        eia(datetime(2024, 3, 10, 7, tzinfo=UTC)),
        f"decimal: point, {CHICAGO}",
        "{column: Demand, scale: 0.001}",
        "2024-03-10 00:00-06:00",
        30,
        60,
    ),
    "NESO": (
        numbered("SETTLEMENT_PERIOD", {"27-OCT-2024": range(1, 51), "28-OCT-2024": range(1, 49)}),
        "time_zone: Europe/London",
        "load",
        "2024-10-27 00:00+01:00",
        98,
        30,
    ),
    "HOMER": (
        lines(
            "sep=,",
            "Time,Global Solar,AC Primary Load,Fuel,",
            ",kW/m2,kW,L,",
            *(f"1/13/2007 {h}:00:00 AM,0,4000,1," for h in (12, 1)),
        ),
        "",
        "AC Primary Load",
        "2007-01-13 00:00",
        2,
        60,
    ),
    "hours 1 to 24": (numbered("Hour", {"2024-01-15": range(1, 25)}), "", "load", "2024-01-15 00:00", 24, 60),
    "hours 1 to 24 that start": (
        numbered("Hour", {"2024-01-15": range(1, 25)}),
        "stamps: start",
        "load",
        "2024-01-15 01:00",
        24,
        60,
    ),
    "01:00 to 25:00": (
        numbered("Hour Ending", {"2024-11-03": [f"{h:02}:00" for h in range(1, 26)]}),
        CHICAGO,
        "load",
        "2024-11-03 00:00-05:00",
        25,
        60,
    ),
    "the letters of a zone": (
        lines("time,load", *(f"2024-11-03 {clock},4" for clock in ("00:00", "01:00 CDT", "01:00 CST"))),
        CHICAGO,
        "load",
        "2024-11-03 00:00-05:00",
        3,
        60,
    ),
    "hours 1 to 25": (
        numbered("HE", {"2024-11-03": range(1, 26), "2024-11-04": range(1, 25)}),
        CHICAGO,
        "load",
        "2024-11-03 00:00-05:00",
        49,
        60,
    ),
    **{
        f"no hour ending {skipped}": (
            numbered(
                "Hour Ending", {"2024-03-10": [h for h in range(1, 25) if h != skipped], "2024-03-11": [1]}
            ),
            CHICAGO,
            "load",
            "2024-03-10 00:00-06:00",
            24,
            60,
        )
        for skipped in (2, 3, 24)
    },
    "quarters of an hour ending": (
        numbered(
            "Delivery Hour,Delivery Interval",
            {"2024-01-15": [f"{h},{q}" for h in range(1, 25) for q in range(1, 5)]},
        ),
        "",
        "load",
        "2024-01-15 00:00",
        96,
        15,
    ),
    "half hours in a row": (
        wide([f"{k // 2 % 24}:{k % 2 * 30:02}" for k in range(1, 49)], {"15/01/2024": 48, "16/01/2024": 48}),
        "name: load",
        "load",
        "2024-01-15 00:00",
        96,
        30,
    ),
    "numbered hours in a row": (
        wide([f"HE{h}" for h in range(1, 26)], {"2024-11-02": 24, "2024-11-03": 25}),
        CHICAGO,
        "a",
        "2024-11-02 00:00-05:00",
        49,
        60,
    ),
    "a short day in a row": (
        wide(range(1, 51), {"2024-03-31": 46, "2024-04-01": 48}),
        BRUSSELS,
        "a",
        "2024-03-31 00:00+01:00",
        94,
        30,
    ),
    "a meter with a column of units": (
        lines(
            "TYPE,DATE,START TIME,END TIME,USAGE,UNITS",
            *(f"Electric usage,2024-01-15,23:{m:02},23:{m + 14},1000,kWh" for m in (15, 30, 45)),
        ),
        "",
        "usage",
        "2024-01-15 23:15",
        3,
        15,
    ),
    "a logger that is late": (
        lines(
            "Timestamp,Load kW", "2024-01-15 00:15:02,4000", "2024-01-15 00:29:58,4000", "Source: a logger"
        ),
        "stamps: end",
        "load",
        "2024-01-15 00:00",
        2,
        15,
    ),
    "stamps with no year": (
        lines("Time stamp,Power (kW)", '"Jan 31, 11:00 pm",4000', '"Feb 1, 12:00 am",4000'),
        "",
        "power",
        "2001-01-31 23:00",
        2,
        60,
    ),
}
SAVED = {
    "as it is": lambda text: text,
    "on Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "as UTF-16": lambda text: text.encode("utf-16"),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_source_is_read_with_no_editing(folder, shape, saved):
    text, keys, column, first, periods, minutes = SHAPES[shape]
    case = folder.read(f"profiles: {{file: a.csv, {keys}}}\nload: {column}", a_csv=SAVED[saved](text))
    assert (case.time[0].isoformat(" ", "minutes"), case.dt) == (first, minutes / 60)
    assert case.by_period(case.load).tolist() == [4] * periods


def test_sample_days_are_solved_in_a_row_unless_their_dates_are_asked_for(folder):
    rows = (f"2020,{m},15,{p},{m}" for m in (1, 7) for p in range(1, 49))
    text = "profiles: a.csv\nload: load\n"
    case, (doubt,) = folder.read_with_warnings(text, a_csv=lines("Year,Month,Day,Period,load", *rows))
    assert (case.periods, case.dt, case.time) == (96, 0.5, None)
    assert doubt.startswith("a.csv: row 50: column 'Year': '2020 7 15 1' leaves a gap")
    assert folder.read(text + "horizon: {from: 2020-07-15}").by_period("load").tolist() == [7] * 48


def test_hours_in_pieces_run_on_across_a_change_of_the_clocks(folder):
    text = lines("Year,Month,Day,Hour,min,load", *(f"2024,3,31,{h},0.5,4" for h in (0, 1, 3, 4)))
    case, doubts = folder.read_with_warnings("profiles: a.csv\nload: load", a_csv=text)
    assert (case.periods, case.dt, case.time) == (4, 1, None)
    assert doubts[0].endswith("time_zone: Europe/Brussels}")


def test_a_date_that_only_labels_the_weather_tells_no_time(folder):
    text = lines("hour,weather_date,load", "0,20070112,4", "1,20070112,4", "2,20090505,4")
    assert folder.read("profiles: a.csv\nload: load", a_csv=text).time is None


def test_scenarios_may_be_days_of_the_past(folder):
    rows = (f"{y},0.5,{y},1,1,{h},4" for y in (2019, 2020) for h in range(3))
    text = lines("scenario,probability,Year,Month,Day,Hour,load", *rows)
    case = folder.read("scenarios: a.csv\nload: load", a_csv=text)
    assert (case.periods, case.time) == (3, None)


@pytest.mark.parametrize(
    ("text", "keys", "fault"),
    [
        (numbered("Period", {"2024-01-15": range(1, 5)}), "", "no whole day shows how long a period is"),
        (
            lines("Year,Month,Day,Hour,load", "2023,2,28,23,4", "2023,2,29,0,4"),
            "",
            "should be a day that exists",
        ),
        (lines("Month,Day,Hour,load", "1,1,0,4", "1,1,1,4", "1,1,3,4"), "", "leaves a gap"),
        (numbered("Hour", {"2024-01-15": range(3)}), "name: x", "is only for a table with a day a row"),
        (wide(range(1, 25), {"2024-01-15": 23}), "name: load", "row 3: column '24': is empty"),
        (lines("load", "4", "5"), "stamps: end", "no column tells the time"),
        (numbered("Period", {"2024-01-15": [1, 2], "2024-01-16": [1, 2]}), "", "step_minutes: 720"),
        (lines("load,note", "4,a", "Meter: broken,b", "5,c"), "", "row 3: column 'load': should be a finite"),
        (lines("load", "4", "no reading today"), "", "row 3: column 'load': should be a finite"),
    ],
)
def test_what_a_file_leaves_open_is_refused(folder, text, keys, fault):
    assert fault in folder.problem(f"profiles: {{file: a.csv, {keys}}}\nload: load", a_csv=text)
