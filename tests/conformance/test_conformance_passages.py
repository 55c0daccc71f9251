"""Whether each train was protected, and the checks behind that answer."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook
from site_logs import ONE_TRACK, QUIET, as_csv, passage

from interlocking.conformance import audit as auditing
from interlocking.conformance import runs, views

HALF = ONE_TRACK.format("semibarriere")
OPEN = [(0, "controllo_apertura", 1)]


def only(rows, *words):
    return [row for row in rows if any(word in row[1] for word in words)]


def trains(start=10, **times):
    return only(passage(start, **times), "dispari")


def late(opens, closes):
    """The barriers leave the open position, and are seen closed, at these times. The train is released at 55 s."""
    moves = [(opens, "controllo_apertura", 0), (closes, "controllo_chiusura", 1), (59, "controllo_chiusura", 0)]
    return sorted([*OPEN, *trains(), *moves, (68, "controllo_apertura", 1)])


@pytest.fixture
def audit(cli, write, monkeypatch):
    monkeypatch.setattr(auditing, "MOST_DIAGNOSED", 0)

    def run(rows, *options, toml=HALF):
        result = cli("audit", write("pl.toml", toml), write("log.csv", as_csv(rows)), "--json", "audit.json", *options)
        result.data = json.loads(Path("audit.json").read_text(encoding="utf-8")) if result.exit_code != 4 else {}
        result.verdicts = [train["verdict"] for train in result.data.get("trains", ())]
        return result

    return run


def test_each_time_is_a_range_from_the_top_speed_to_the_release_device(audit):
    (row,) = audit(QUIET + passage()).data["trains"]
    assert (row["row"], row["route"], row["verdict"]) == (5, "1_dispari", "protected")
    assert (row["at_road_from"], row["at_road_to"]) == ("40.7 s", "55.5 s")
    assert [row[f"{name}_{end}_s"] for name in ("warning", "down") for end in ("least", "most")] == [31.2, 46, 13.2, 29]
    assert {"RCT 4.22", "DPR495 187.4"} <= set(row["clauses"])


def test_a_train_over_an_open_road_fails_though_a_failure_explains_it(audit):
    rows = only(passage(), "dispari", "apertura") + trains(500)
    result = audit(rows)
    assert (result.exit_code, [finding["kind"] for finding in result.data["findings"]]) == (1, ["failure"])
    assert (result.verdicts[1], result.data["unprotected"]) == ("unprotected", [8])
    result = audit(rows, "--declare", "precaution:8")
    assert (result.exit_code, result.verdicts[1]) == (0, "precaution")


@pytest.mark.parametrize(
    ("rows", "code", "verdict"),
    [
        (late(40, 50), 0, "straddles"),
        pytest.param(late(49, 58), 1, "unprotected", marks=pytest.mark.slow),
        # The check may have been lost over barriers that were down in time.
        pytest.param(late(17, 58), 0, "straddles", marks=pytest.mark.slow),
        ([*late(49, 58)[:1], (5, "allarme_a", 1), *late(49, 58)[1:]], 3, "doubtful"),
        (sorted([*passage(), (12, "luci_buie", 1)])[:-2], 1, "unprotected"),
    ],
    ids=["late", "too late", "seen late", "after an alarm", "dark lights"],
)
def test_only_what_every_run_shows_is_a_violation(audit, rows, code, verdict):
    result = audit(rows)
    assert (result.exit_code, result.verdicts) == (code, [verdict])


@pytest.mark.parametrize(("release", "code", "warned"), [(26, 1, "no"), (45, 0, "straddles")])
def test_a_command_point_that_is_too_near(audit, release, code, warned):
    result = audit(QUIET + passage(release=release), toml=HALF.replace("1300", "900"))
    assert (result.exit_code, result.data["findings"], result.data["trains"][0]["warned"]) == (code, [], warned)


@pytest.mark.parametrize(("release", "code"), [pytest.param(26, 3, marks=pytest.mark.large), (45, 0)])
def test_the_model_decides_what_no_terminal_shows(audit, release, code):
    """The lights are not recorded, and only an unseen failure could have lit them before the train came."""
    result = audit(only(passage(release=release), "dispari", "controllo"), toml=HALF.replace("1300", "900"))
    assert (result.exit_code, result.data["trains"][0]["warned"]) == (code, "straddles")


def test_a_second_train_has_its_own_row(audit):
    rows = sorted([row for row in passage(release=75) if row not in only(passage(release=75), "dispari")])
    result = audit(sorted(rows + trains() + trains(40)))
    assert [(row["when"], row["warning_least_s"]) for row in result.data["trains"]] == [("10 s", 31.2), ("40 s", 60.2)]


def test_a_train_with_no_release_on_record_is_not_taken_on_trust(audit):
    rows = only(passage() + trains(500) + passage(900), "comando", "chiusura")
    assert audit(rows).verdicts[1] == "doubtful"


def test_failures_are_ranked(audit):
    mains = [(start + after, "allarme_b", 1 - after) for start in (200, 300) for after in (0, 1)]
    result = audit([*passage(descent=20), *mains, (400, "allarme_b", 0)])
    assert [each["count"] for each in result.data["failures"]] == [2, 1]


def test_the_files_hold_every_train_and_do_not_outlive_their_run(audit):
    rows = [row for n in range(30) for row in passage(10 + 300 * n, descent=8 + n / 8)]
    toml = HALF.replace("prova", "<b>")
    assert audit(rows, "--passages", "treni.csv", "--html", "audit.html", toml=toml).exit_code == 0
    table = list(csv.DictReader(Path("treni.csv").read_text(encoding="utf-8-sig").splitlines(), delimiter=";"))
    assert (len(table), table[0]["warning_least_s"], table[0]["format"]) == (30, "31,2", "1")
    page = Path("audit.html").read_text(encoding="utf-8")
    assert ("<b>" in page, "http" in page, page.count("<svg")) == (False, False, 5)
    assert "The first 3 took 8.1 s on average, and the last 11.5 s." in page
    audit(passage(), "--passages", "treni.xlsx")
    assert load_workbook("treni.xlsx").active["G2"].value == 31.2
    for name in ("treni.csv", "treni.xlsx"):
        assert audit([], "--passages", name, "--html", "audit.html").exit_code == 2
    assert "protected" not in Path("treni.csv").read_text("utf-8") + Path("audit.html").read_text("utf-8")
    assert load_workbook("treni.xlsx").active.max_row == 1


def test_a_page_with_nothing_to_plot_has_no_heading_for_it(audit):
    audit(QUIET, "--html", "audit.html")
    page = Path("audit.html").read_text(encoding="utf-8")
    assert ("What this rests on" in page, "<svg" in page, "Times over the period" in page) == (True, False, False)


def test_a_search_that_forgets_a_timer_is_caught(audit, monkeypatch):
    monkeypatch.setattr(views, "_zones", lambda term, bits: [()])
    result = audit(QUIET + passage() + passage(500, warning=3))
    assert (result.exit_code, "real machines" in result.stderr) == (4, True)


def test_a_run_that_was_replayed_before_is_still_held_to_its_times(audit, monkeypatch):
    after = runs.Runs.after

    def lenient(self, node, step):
        taken = replace(step, when=()) if node.row >= 30 else step
        return (each._replace(step=step) for each in after(self, node, taken))

    monkeypatch.setattr(runs.Runs, "after", lenient)
    assert audit(QUIET + passage() + passage(300) + passage(600, warning=3)).exit_code == 4
