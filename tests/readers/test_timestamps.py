from datetime import UTC, date, datetime, time, timedelta

import pytest

EVENING = [datetime(2026, 3, 14, 23) + timedelta(minutes=30 * k) for k in range(4)]


def case_text(keys="", file="a.csv"):
    return f"profiles: {{file: {file}, {keys}}}\nload: load"


def table(stamps, header="time"):
    return f"{header};load\n" + "".join(f"{stamp};5\n" for stamp in stamps)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m-%d-%y %H:%M",
        "%d.%m.%Y %H:%M",
        "%d.%m.%Y %H.%M",
        "%d %b %Y %H:%M",
        "%d-%b-%y %H:%M",
        "%A, %B %d, %Y %I:%M %p",
        "%d/%m/%Y %Hh%M",
        "%Y年%m月%d日 %H:%M",
        "%Y%m%d%H%M",
        "%Y%m%d:%H%M",
        "%d.%m.%Y %H:%M - 01.01.2030 00:00",
    ],
)
def test_spellings(folder, spelling):
    case = folder.read(case_text(), a_csv=table(moment.strftime(spelling) for moment in EVENING))
    assert (list(case.time), case.dt) == (EVENING, 0.5)


@pytest.mark.parametrize(
    ("header", "stamps"),
    [
        ("", ["2026-03-14 23:00", "2026-03-14 23:30", "2026-03-15", "2026-03-15 0:30"]),
        ("Início", ["14/3/2026 23:00", "14/3/2026 23:30", "14/3/2026 24:00", "15/3/2026 0:30"]),
        (
            "時間",
            [f"2026/3/{t}" for t in ("14 下午 11:00", "14 下午 11:30", "15 上午 12:00", "15 上午 12:30")],
        ),
        ("Time", ["46095,9583333", "46095,9791667", "46096", "46096,0208333"]),
        ("Date;Time", ["14/03/2026;23:00", "14/03/2026;23:30", "15/03/2026;00:00", "15/03/2026;00:30"]),
        ("Date;Hour", ["2026-03-14;23", "2026-03-14;23.5", "2026-03-14;24", "2026-03-15;0.5"]),
    ],
)
def test_other_columns_of_time(folder, header, stamps):
    assert list(folder.read(case_text(), a_csv=table(stamps, header)).time) == EVENING


def test_times_in_a_workbook_that_drifted_when_filled_down(folder):
    rows = [
        ["time", "load"],
        *([moment - timedelta(milliseconds=3 * k), 5] for k, moment in enumerate(EVENING)),
    ]
    assert list(folder.read(case_text(file="a.xlsx"), a_xlsx=rows).time) == EVENING
    rows = [["day", "at", "load"], *([moment.date(), moment.time(), 5] for moment in EVENING)]
    assert list(folder.read(case_text(file="a.xlsx"), a_xlsx=rows).time) == EVENING


def test_times_of_day_give_the_step(folder):
    text = table(["23:30", "23:45", "0:00", "0:15"])
    case = folder.read(case_text(), a_csv=text)
    assert (case.dt, case.time) == (0.25, None)
    rows = [["time", "load"], [time(23, 30), 1], [time(23, 45), 1], [timedelta(days=1), 1]]
    assert folder.read(case_text(file="a.xlsx"), a_xlsx=rows).dt == 0.25
    assert folder.problem(case_text() + "\nstep_minutes: 60", a_csv=text) == (
        "case.yaml: line 3: step_minutes: is 60, but the times in a.csv are 15 minutes apart; "
        "to average or hold them, use profiles: {file: a.csv, resample: true}"
    )


def test_day_or_month_first_is_refused_with_the_key_that_settles_it(folder):
    text = table(["01/02/2026 00:00", "01/02/2026 01:00"])
    assert folder.problem(case_text(), a_csv=text) == (
        "a.csv: row 2: column 'time': '01/02/2026 00:00' may be 1 February or 2 January, and no other row "
        "shows which; say so with profiles: {file: a.csv, date_order: day-first} (or month-first)"
    )
    assert folder.read(case_text("date_order: day-first"), a_csv=text).time[0].date() == date(2026, 2, 1)
    assert folder.read(case_text("date_order: month-first"), a_csv=text).time[0].date() == date(2026, 1, 2)
    assert "is no date if read month-first" in folder.problem(
        case_text("date_order: month-first"), a_csv=table(["13/02/2026 00:00"])
    )


@pytest.mark.parametrize(
    ("stamps", "first"),
    [
        (["01/02/2026 22:00", "01/02/2026 23:00", "02/02/2026 00:00"], date(2026, 2, 1)),
        (["01/02/2026 22:00", "01/02/2026 23:00", "01/03/2026 00:00"], date(2026, 1, 2)),
        (["01/01/2026 22:00", "01/01/2026 23:00"], date(2026, 1, 1)),
        (["01.02.2026 22:00", "01.02.2026 23:00"], date(2026, 2, 1)),
    ],
)
def test_the_other_rows_settle_day_or_month(folder, stamps, first):
    assert folder.read(case_text(), a_csv=table(stamps)).time[0].date() == first


@pytest.mark.parametrize(
    "zones", [("+01:00", "+02:00"), ("+0100", "+0200"), (" CET", " CEST"), (" UTC+1", " GMT+02:00")]
)
def test_offsets_across_the_change_to_summer_time(folder, zones):
    stamps = [f"29.03.2026 {hour}:00{zones[hour > 1]}" for hour in (0, 1, 3, 4)]
    case = folder.read(case_text(), a_csv=table(stamps))
    assert (case.dt, case.time[2]) == (1, datetime(2026, 3, 29, 1, tzinfo=UTC))


@pytest.mark.parametrize(
    ("day", "clocks", "fault"),
    [
        ("2026-03-29", ["00:00", "01:00", "03:00", "04:00"], "leaves a gap"),
        ("2026-10-25", ["01:00", "02:00", "02:00", "03:00"], "repeats the time of"),
        ("2026-10-25", ["02:00", "02:30", "02:00", "02:30", "03:00"], "is earlier than"),
    ],
)
def test_local_times_across_a_change_need_their_zone(folder, day, clocks, fault):
    text = table(f"{day} {clock}" for clock in clocks)
    problem = folder.problem(case_text(), a_csv=text)
    assert problem.startswith(f"a.csv: row 4: column 'time': '{day} {clocks[2]}' {fault}")
    assert "time_zone: " in problem
    case = folder.read(case_text("time_zone: Europe/Madrid"), a_csv=text)
    assert [f"{moment:%H:%M}" for moment in case.time] == clocks
    assert case.time[0].utcoffset() != case.time[-1].utcoffset()


def test_utc_is_shown_in_the_stated_zone(folder):
    case = folder.read(
        case_text("time_zone: Asia/Taipei"), a_csv=table(["2026-01-15T00:00Z", "2026-01-15T01:00Z"])
    )
    assert case.time[0].isoformat() == "2026-01-15T08:00:00+08:00"


@pytest.mark.parametrize(
    ("clocks", "fault"),
    [
        (
            ["0:00", "0:15", "0:45", "1:00"],
            "leaves a gap: the step is 15 minutes, but it comes 30 minutes after row 3",
        ),
        (["0:00", "0:15", "0:15", "0:30"], "repeats the time of row 3"),
        (["0:00Z", "0:15Z", "0:30", "0:45Z"], "some timestamps have a time zone and some have none"),
        (
            ["0:00", "0:15", "0:75", "0:45"],
            "is not understood, and should be a time such as 2026-01-15 18:00",
        ),
    ],
)
@pytest.mark.parametrize("day", ["2026-01-15 ", ""])
def test_faults_name_their_row(folder, day, clocks, fault):
    problem = folder.problem(case_text(), a_csv=table(day + clock for clock in clocks))
    assert problem.startswith("a.csv: row 4: column 'time': ")
    assert problem.partition("; ")[0].endswith(fault)


def test_an_empty_timestamp_is_not_filled_in(folder):
    problem = folder.problem(case_text(), a_csv=table(["2026-01-15 0:00", "", "2026-01-15 2:00"]))
    assert problem.startswith("a.csv: row 3: column 'time': is empty")


def test_times_in_an_unknown_spelling_do_not_pass_for_notes(folder):
    text = table(["15 janv. 2026 00:00", "15 janv. 2026 00:15"], "quand")
    assert folder.problem(case_text(), a_csv=text).endswith("use profiles: {file: a.csv, ignore: [quand]}")
    assert folder.read(case_text("ignore: [quand]"), a_csv=text).time is None


def test_two_columns_of_timestamps(folder):
    text = table([f"{moment};{moment + timedelta(minutes=30)}" for moment in EVENING], "from;to")
    assert list(folder.read(case_text(), a_csv=text).time) == EVENING
    text = text.replace("from;to", "read;sent")
    assert folder.problem(case_text(), a_csv=text).endswith("as in profiles: {file: a.csv, ignore: [sent]}")
    assert list(folder.read(case_text("ignore: [sent]"), a_csv=text).time) == EVENING


@pytest.mark.parametrize("per_second", [1, 1000])
def test_unix_time(folder, per_second):
    case = folder.read(case_text(), a_csv=table(per_second * t for t in (1768500000, 1768500900)))
    assert (case.time[0], case.dt) == (datetime(2026, 1, 15, 18, tzinfo=UTC), 0.25)


def test_dates_without_times_of_day(folder):
    assert "add a column with the time of day" in folder.problem(case_text(), a_csv=table(["2026-01-15"] * 2))


def test_the_end_of_the_calendar(folder):
    assert "is not understood" in folder.problem(case_text(), a_csv=table(["9999-12-31 24:00"]))


def test_an_unknown_zone(folder):
    assert "time_zone: should be a name such as" in folder.problem(
        case_text("time_zone: Mars"), a_csv="load\n1"
    )
