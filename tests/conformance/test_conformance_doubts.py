"""An audit passes nothing that it did not read or see, until the user declares it."""

import json
import shlex
from pathlib import Path

import pytest
from openpyxl import Workbook
from site_logs import ONE_TRACK, QUIET, as_csv, passage

HALF = ONE_TRACK.format("semibarriere")
GOOD = as_csv(QUIET + passage())
OPEN = [(0, "controllo_apertura", 1)]


def trains(start=10):
    return [row for row in passage(start) if "dispari" in row[1]]


@pytest.fixture
def audit(cli, write):
    def run(log, *options, toml=HALF):
        path = log if isinstance(log, Path) else write("log.csv", log)
        result = cli("audit", write("pl.toml", toml), path, "--json", "audit.json", *options)
        result.data = json.loads(Path("audit.json").read_text(encoding="utf-8"))
        assert (result.data["format"], result.data["ok"]) == (1, result.exit_code == 0)
        return result

    return run


def settled(audit, log, doubt):
    """The one doubt is open, and what its message gives to paste declares it."""
    result = audit(log)
    [found] = result.data["doubts"]
    assert (result.exit_code, result.data["verdict"], found["id"]) == (3, "undecided", doubt)
    assert found["paste"] in result.stderr
    assert "is explained" not in result.output
    result = audit(log, *shlex.split(found["paste"]), "--chart", "chart.svg")
    assert (result.exit_code, result.data["declared"]) == (0, [{"id": doubt, "text": found["text"]}])
    assert result.stdout.startswith(f"declared: {found['text']}")
    assert "declared: " in Path("chart.svg").read_text(encoding="utf-8")
    return found["text"]


@pytest.mark.parametrize(
    ("log", "doubt", "named"),
    [
        (GOOD + "99,abassa,1\n99,K 7's,1\n", "name", "'abassa' (is it abbassa?)"),
        (GOOD + "99;abbassa;1\n", "row", "99;abbassa;1"),
        ("1,luci,1\n" + GOOD, "row", "1 luci 1"),
        (GOOD.replace("valore", "valore,poi") + "99,luci,0,abbassa\n", "column", "'poi'"),
        (as_csv([*QUIET, *OPEN]), "no-passage", "no passage"),
        (as_csv(trains()), "no-protection", "luci, abbassa"),
        (
            as_csv(
                [
                    *trains(),
                    (17, "controllo_apertura", 0),
                    (68, "controllo_apertura", 1),
                    (400, "allarme_a", 1),
                    *trains(500),
                ]
            ),
            "precaution",
            "9 (500 s)",
        ),
    ],
    ids=range(7),
)
def test_what_was_dropped_or_not_seen_is_open_until_it_is_declared(audit, log, doubt, named):
    assert named in settled(audit, log, doubt)


def test_a_sheet_with_no_header(audit, tmp_path):
    book = Workbook()
    for row in [("tempo", "morsetto", "valore"), *QUIET, *passage()]:
        book.active.append(row)
    book.create_sheet("il seguito").append((500, "luci", 0))
    book.save(path := tmp_path / "log.xlsx")
    settled(audit, path, "sheet")
    assert audit(path, "--columns", "tempo,morsetto,valore").exit_code == 0


def test_a_declaration_settles_only_what_it_names(audit):
    result = audit(GOOD + "99,T1,1\n99,T2,1\n99,CB 1,0\n", "--declare", "name:T*")
    assert (result.exit_code, result.data["doubts"][0]["paste"]) == (3, "--declare 'name:CB 1'")
    assert "--declare cannot be '*'" in audit(GOOD, "--declare", "*").stderr


def test_a_contact_that_the_log_never_mentions(audit):
    wires = '[morsetti]\nsuoneria = "S"\nmanca_rete = "R"\n'
    result = audit(GOOD, toml=f'{HALF}non_registrati = ["suoneria"]\n{wires}')
    paste = result.data["doubts"][0]["paste"]
    assert (result.exit_code, paste) == (3, 'non_registrati = ["suoneria", "manca_rete"]')
    result = audit(GOOD, toml=f"{HALF}{paste}\n{wires}")
    assert (result.exit_code, "suoneria, manca_rete" in result.stdout.splitlines()[0]) == (0, True)
    assert "suoneria" in audit(GOOD, toml=f'{HALF}non_registrati = ["suonera"]\n').stderr


def test_strict_fails_on_a_notice(audit):
    noted = "Registro del 21/03/2026, binario 1\n" + GOOD.replace("valore", "valore,note") + "99,luci,0,tutto bene\n"
    assert [audit(*each).exit_code for each in [(noted,), (noted, "--strict"), (GOOD, "--strict")]] == [0, 3, 0]


def test_a_test_sheet_is_no_pass_over_an_unread_column(cli, write):
    row = "nome,tipo,binari,sensi,velocita_max_kmh,{}\nA,senza_barriere,1,dispari,90,3\n"
    runs = [("Attesa (s)", (), 3), ("Comune", (), 0), ("Comune", ("--strict",), 3)]
    for title, options, code in runs:
        assert cli("tests", write("pl.csv", row.format(title)), "--out", "prove.json", *options).exit_code == code
