import json
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from openpyxl import Workbook
from site_logs import ONE_TRACK, as_csv, passage

from interlocking.conformance.logs import Log, put_in_order
from interlocking.conformance.recordings import read_recording
from interlocking.conformance.times import Clock
from interlocking.errors import ModelError

ROWS = passage(warning=7.25)
NAMES = sorted({name for _, name, _ in ROWS})
RESTING = 1 << NAMES.index("controllo_apertura")
MIDNIGHT = datetime(2026, 3, 21, 23, 59, 30)


def changes(path, wires=(), **options):
    recording = read_recording(path, NAMES, dict(wires), **options)
    put_in_order(recording)
    log = Log(recording, NAMES, RESTING)
    return sorted(((time - log.times[0]) / 10**6, NAMES[n]) for time, n in zip(log.times, log.terminals, strict=False))


EXPECTED = sorted((time - 10, name) for time, name, _ in ROWS)


def at(seconds):
    return MIDNIGHT + timedelta(seconds=seconds)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S.%f+01:00",
        "%d/%m/%Y %H:%M:%S,%f",
        "%d.%m.%y %H.%M.%S,%f",
        "%d-%b-%Y %H:%M:%S.%f",
        "%d marzo %Y, ore %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%H:%M:%S.%f",
    ],
)
def test_times_as_people_write_them(write, form):
    text = "Tempo;Morsetto;Valore\n" + "".join(f"{at(t):{form}};{name};{value}\n" for t, name, value in ROWS)
    assert changes(write("log.csv", text)) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_a_spreadsheet_saves_it(tmp_path, encoding):
    rows = (
        f"{str(t).replace('.', ',')}\t {name.upper()} \t{['FALSO', 'Sì'][value]}\t\r\n" for t, name, value in ROWS[::-1]
    )
    path = tmp_path / "log.txt"
    path.write_bytes(("Località\r\n\r\nTempo (s)\tMorsetto\tValore\tNote\r\n" + "".join(rows)).encode(encoding))
    assert changes(path) == EXPECTED


def test_a_workbook_with_a_column_for_each_terminal(tmp_path):
    book, values = Workbook(), {name: name == "controllo_apertura" for name in NAMES}
    book.active.append(["Data", "Ora", *NAMES])
    for time, name, value in [(0, "luci", 0), *ROWS]:
        values[name] = bool(value)
        book.active.append([at(time).date(), at(time).time(), *values.values()])
    book.save(tmp_path / "log.xlsx")
    assert changes(tmp_path / "log.xlsx") == EXPECTED


def test_the_recorders_own_names_also_negated(write):
    rows = [(t, "Relè S", 1 - v) if name == "abbassa" else (t, name, v) for t, name, v in ROWS]
    assert changes(write("log.csv", as_csv(rows)), {"abbassa": "NOT relè s"}) == EXPECTED


def as_days(seconds):
    return f"{46102.25 + seconds / 86400:.8f}"


@pytest.mark.parametrize(
    ("stamp", "options"),
    [
        (as_days, {}),
        (lambda t: f"{0.25 + t / 86400:.9f}", {}),
        (lambda t: f"{46102 + t:.6f}", {}),
        (lambda t: 1774072800 + t, {}),
        (lambda t: round((1774072800 + t) * 1000), {}),
        (lambda t: round(t * 1000), {"times": "ms"}),
        (
            lambda t: f"{datetime(2026, 3, 4, 23, 59, 30) + timedelta(seconds=t):%m/%d/%Y %T.%f}",
            {"times": "month-first"},
        ),
    ],
)
def test_times_as_numbers_and_in_a_stated_order(write, stamp, options):
    assert changes(write("log.csv", as_csv((stamp(t), *rest) for t, *rest in ROWS)), **options) == EXPECTED


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("zone", ["Europe/Rome", "UTC"])
@pytest.mark.parametrize("day", [(3, 29), (10, 25)])
@pytest.mark.parametrize("hour", [0, 1])
def test_a_passage_keeps_its_length_on_the_nights_of_summer_time(write, hour, day, zone, order):
    start = datetime(2026, *day, hour, 59, 30, tzinfo=UTC)
    rows = [(f"{(start + timedelta(seconds=t)).astimezone(ZoneInfo(zone)):%F %T.%f}", *rest) for t, *rest in ROWS]
    recording = read_recording(write("log.csv", as_csv(rows[::order])), NAMES, {})
    put_in_order(recording)
    log = Log(recording, NAMES, RESTING)
    assert log.times[-1] - log.times[0] == (ROWS[-1][0] - ROWS[0][0]) * 10**6
    assert [log.clock.text(log.times[n]) for n in (0, -1)] == [rows[n][0][:19] for n in (0, -1)]


def test_exports_that_overlap_are_read_once_and_must_agree(write):
    assert changes(write("log.csv", as_csv(ROWS[:11]) + as_csv(ROWS[2:]))) == EXPECTED
    with pytest.raises(ModelError, match="time goes backwards"):
        changes(write("log.csv", as_csv(ROWS + passage(warning=3))))


def test_fields_split_by_spaces_are_read_once_they_are_named(write):
    text = "".join(f"Sat  {at(t):%d-%m-%y %T.%f} D 1 {name} {value}\n" for t, name, value in ROWS)
    path = write("log.txt", f"Registro di marzo\n{text}")
    assert changes(path, columns=["-", "data", "ora", "-", "-", "morsetto", "valore"]) == EXPECTED
    with pytest.raises(ModelError, match="--columns"):
        changes(path)
    with pytest.raises(ModelError, match="spaces do not show which are empty"):
        changes(write("log.txt", "tempo luci abbassa\n1 0 0\n2      1\n"))


@pytest.mark.parametrize(("cell", "cause"), [("=1", "is a formula with no saved"), ("#N/A", "holds the spreadsheet")])
def test_a_cell_with_no_value_is_not_taken_for_no_change(tmp_path, cell, cause):
    book = Workbook()
    for row in (["tempo", "luci", "abbassa"], [1, 1, None], [2, None, cell]):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    with pytest.raises(ModelError, match=f"row 3: `abbassa` {cause}"):
        changes(tmp_path / "log.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (as_csv([]), "is empty"),
        ("a,b\n1,2\n", "has no header"),
        (as_csv([(1, "K7", 1)]), "names no terminal of this crossing, only 'K7'"),
        (as_csv([(1, "luci", 2)]), "row 2: `luci` must be 1 or 0"),
        (as_csv([(1, "", 1)]), "row 2 has a value and no terminal"),
        (as_csv([("ieri", "luci", 1)]), "row 2: the time 'ieri' is neither"),
        (as_csv([("nan", "luci", 1)]), "row 2: the time 'nan' is neither"),
        (as_csv([("31/02/2026 08:00:00", "luci", 1)]), "a date that does not exist"),
        (as_csv([("21/03/2026 08:00", "luci", 1)]), "have no seconds"),
        (as_csv([(1, "luci", 1), ("08:00:00", "luci", 0)]), "row 3: the time '08:00:00' is a time of day"),
        (as_csv([("1,5", "luci", 1)]), "row 2 has more cells"),
        (as_csv([(1, '"luci', 1), (2, "luci", 0)]), "row 2: cannot be read as CSV: a quote is not closed"),
        ("tempo,luci,abbassa\n1,0,0\ntempo,abbassa,luci\n2,1,0\n", "row 3: the time 'tempo' is neither"),
        (as_csv(passage(500) + passage()), "row 16: time goes backwards"),
    ],
)
def test_bad_logs_are_refused_and_take_back_an_earlier_pass(cli, write, text, cause):
    target = write("pl.toml", ONE_TRACK.format("semibarriere"))
    write("audit.json", '{"format": 1, "ok": true}')
    result = cli("audit", target, write("log.csv", text), "--json", "audit.json")
    assert (result.exit_code, json.loads(Path("audit.json").read_text(encoding="utf-8"))["ok"]) == (2, False)
    assert cause in result.stderr


def test_the_log_is_never_overwritten(cli, write):
    log = write("log.csv", as_csv(ROWS))
    assert cli("audit", "semibarriere", log, "--chart", log).exit_code == 2
    assert log.read_text(encoding="utf-8") == as_csv(ROWS)


def test_a_crossing_with_no_terminals_is_refused(cli, write):
    assert "has no terminals" in cli("audit", "utenti", write("log.csv", as_csv(ROWS))).stderr


def test_a_month_of_many_digits_is_no_date():
    with pytest.raises(ValueError, match="does not exist"):
        Clock().read(f"21/{'9' * 30}/2026 06:12:12")
