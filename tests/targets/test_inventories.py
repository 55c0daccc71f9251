"""A line in a CSV file or a workbook, as people save them."""

import csv
import json
import re
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import jsonschema
import pytest
from openpyxl import Workbook, load_workbook

from interlocking.errors import ModelError
from interlocking.installation.keys import KEYS
from interlocking.installation.spelling import read_value
from interlocking.language.design import NotChecked
from interlocking.reports import data
from interlocking.reports.wording import untranslated
from interlocking.targets import Installation, inventory, notices, resolve

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "nome,tipo,binari,velocita_max_kmh,distanza_comando_m"
CLEAN = f"{HEADER},progressiva,allarme_c\nCittà,semibarriere,2,150,1250.5,10+500,true\nB,pai_pl,1,90,900,3+020,\n"
ITALIAN = """Linea di prova;;

NOME;Tipo;N. binari;Velocità max (km/h);Distanza di comando (m);Km;Allarme C
;;;;;;
 Città ;Semibarriere;2;150;1.250,50;km 10+500;Sì
B;PAI-PL;1,0;90 km/h;900;003+020;no
"""


def rows(path):
    return [replace(row, place="", notices=()) for row in resolve([str(path)])]


def errors(path):
    found = []
    for target in resolve([str(path)]):
        try:
            target.load()
        except ModelError as error:
            found.append(str(error))
    return "\n".join(found)


def workbook(path, *tables):
    book = Workbook()
    for number, table in enumerate(tables):
        sheet = book.create_sheet(f"Foglio{number}") if number else book.active
        for row in table:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_files_as_people_save_them_read_as_clean_ones(tmp_path, write, encoding, delimiter):
    path = tmp_path / "linea.CSV"
    path.write_bytes(ITALIAN.replace(";", delimiter).replace("\n", "\r\n").encode(encoding))
    assert rows(path) == rows(write("clean.csv", CLEAN))
    assert (rows(path)[0].misure.distanza_comando_m, rows(path)[0].misure.progressiva) == (Decimal("1250.5"), 10500)


def test_one_letter_in_another_encoding_garbles_nothing(tmp_path, write):
    (tmp_path / "mixed.csv").write_bytes(ITALIAN.encode().replace("Sì".encode(), "Sì".encode("cp1252")))
    assert rows(tmp_path / "mixed.csv") == rows(write("clean.csv", CLEAN))


def test_a_workbook_reads_as_the_same_csv_on_all_its_sheets(tmp_path, write):
    header = CLEAN.splitlines()[0].split(",")
    first = [["Linea"], [], header, ["Città", "semibarriere", 2.0, 150, 1250.5000000000002, "10+500", True]]
    path = workbook(tmp_path / "linea.xlsx", first, [["appunti"]], [header, ["B", "pai_pl", 1, 90, 900, "3+020"]])
    assert rows(path) == rows(write("clean.csv", CLEAN))
    assert "'Foglio1' has no header" in notices(resolve([str(path)]))[0]


@pytest.mark.parametrize(
    ("cell", "cause"), [("=6+6", "no saved result"), ("#DIV/0!", "spreadsheet error"), (date(2020, 5, 12), "date")]
)
def test_a_cell_with_no_value_never_becomes_a_default(tmp_path, cell, cause):
    table = [[*HEADER.split(","), "discesa_max_s"], ["A", "tv", 1, 90, 900, cell]]
    assert re.search(f"row 2.*`discesa_max_s`.*{cause}", errors(workbook(tmp_path / "linea.xlsx", table)))


@pytest.mark.parametrize("text", ["1300", "1300,0", "1.300,0", "1,300.00", "1 300", "1\xa0300 m", "1'300", "1.3e3"])
def test_numbers_with_one_reading(text):
    assert read_value(KEYS["distanza_comando_m"], text) == 1300


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADER}\nA,tv,1,90,1.300", "row 2 (A): `distanza_comando_m` '1.300' is ambiguous: 1300 m or 1.3 m"),
        (f'{HEADER}\nA,tv,1,90,"1,300"', "ambiguous"),
        (f"{HEADER}\nA,tv,1,90,1 km", "must be a number"),
        (f"{HEADER}\nA,tv,1,90,1250,5", "more cells than the header"),
        (f"{HEADER},discesa_max_s\nA,tv,1,90,12", "fewer cells than the header"),
        (f"{HEADER}\nA,tv,1,90,900\n\nA,tv,1,90,900", "row 4 (A): `nome` 'A' is a duplicate of"),
        (f"{HEADER},discesa_mx_s\nA,tv,1,90,900,20", "did you mean `discesa_max_s`"),
        (f"{HEADER},Binari\nA,tv,1,90,900,2", "more than one column"),
        ("nome,tipo,binri,velocita\nA,tv,1,90", "is 'binri' meant"),
        (f"{HEADER},progressiva\nA,tv,1,90,900,12+41", "three digits"),
        (HEADER, "nothing to prove"),
        ("", "no header"),
        (f"{HEADER}\n" + "x\n" * 21_000, "limit of 20000"),
        (HEADER + ",x" * 300, "limit of 256"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_inventories_say_where_and_why(write, text, cause):
    assert cause in errors(write("linea.csv", text))


def test_an_open_quote_costs_only_its_own_row(write):
    path = write("linea.csv", f'{HEADER}\n"A,tv,1,90,900\nB,tv,1,90,900\n"C, est",tv,1,90,900\n')
    assert [row.nome for row in resolve([str(path)]) if isinstance(row, Installation)] == ["B", "C, est"]
    assert "row 2: cannot be read" in errors(path)


def test_bad_workbooks_are_refused(tmp_path, write, monkeypatch):
    assert "not a readable XLSX" in errors(write("text.xlsx", CLEAN))
    monkeypatch.setattr(inventory, "LARGEST_UNPACKED_MB", 1)
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2**21)
    assert "unpacks to more" in errors(tmp_path / "large.xlsx")


@pytest.mark.parametrize(
    ("positions", "outcome"),
    [
        (["1+000", "1+500", "2+000", "3+000"], True),
        (["1+000", "3+001"], False),
        (["1+000", "1+100", "1+200", "1+300", "1+400"], False),
        (["1+000", ""], ("progressiva",)),
        (["1+000", "nowhere"], ("progressiva",)),
    ],
)
def test_the_rows_under_one_consent_are_checked_together(write, positions, outcome):
    lines = [f"PL {number},barriere_complete,1,90,900,{at},Nord" for number, at in enumerate(positions)]
    other = "Altro,barriere_complete,1,90,900,50+000,Sud"
    path = write("linea.csv", "\n".join([f"{HEADER},progressiva,gruppo_consenso", *lines, other]))
    first = resolve([str(path)])[0]
    [rule] = [rule for rule in first.load().rules if rule.id == "raggruppamento_consensi"]
    assert (rule.needs if isinstance(rule, NotChecked) else rule.holds) == outcome
    assert first.opzioni.pl_raggruppati == min(len(positions), 4)


LINE = f"""{HEADER},sensi,Comune
=1+1,senza_barriere,1,90,900,dispari,Borgo
@buono,senza_barriere,1,100,1000,dispari,Borgo
terzo,senza_barriere,1,110,950,dispari,Borgo
sbagliato,senza_bariere,1,90,900,dispari,Borgo
largo,utenti,3,150,300,dispari,Borgo
"""


def test_good_rows_are_proved_beside_bad_ones_and_the_worst_comes_first(cli, write):
    path = write("linea.csv", LINE)
    result = cli("prove", path, "--csv", "esiti.csv", "--json", "esiti.json")
    assert result.exit_code == 2
    assert "row 5 (sbagliato): `tipo`" in result.output
    assert re.search("notice.*'Comune'", result.output)
    assert re.search(r"worst first\n +violated +largo +sussidio_richiesto", result.output)
    models = json.loads(Path("esiti.json").read_text())["models"]
    assert [(model["name"], model["ok"]) for model in models] == [
        ("=1+1", True),
        ("@buono", True),
        ("terzo", True),
        ("largo", False),
    ]
    assert any("carried over" in claim["reason"] for claim in models[0]["properties"])

    assert Path("esiti.csv").read_bytes().startswith(b"\xef\xbb\xbfnome;")
    with open("esiti.csv", encoding="utf-8-sig", newline="") as file:
        sheet = [(row["nome"], row["verdict"]) for row in csv.DictReader(file, delimiter=";")]
    assert sheet == [
        ("sbagliato", "error"),
        ("largo", "violated"),
        ("'=1+1", "proved"),
        ("'@buono", "proved"),
        ("terzo", "proved"),
    ]
    assert len(resolve([".", str(path)])) == 5


def test_certificates_of_a_line_are_full_proofs(cli, write):
    path = write("linea.csv", "\n".join(LINE.splitlines()[:4]))
    assert cli("prove", path, "--certificates", "prove", "--json", "esiti.json").exit_code == 0
    assert "carried over" not in Path("esiti.json").read_text()
    assert cli("recheck", "prove", path).exit_code == 0


def test_a_long_line_keeps_only_the_traces_of_failures(cli, write, monkeypatch):
    monkeypatch.setattr(data, "MOST_MODELS_IN_FULL", 2)
    cli("prove", write("linea.csv", LINE), "--json", "esiti.json")
    document = json.loads(Path("esiti.json").read_text())
    jsonschema.validate(document, json.loads(Path(data.__file__).with_name("results.schema.json").read_text()))
    assert len(document["models"]) == 4
    assert not any(claim["trace"] for model in document["models"] for claim in model["properties"])


def test_results_never_replace_the_inventory(cli, write):
    path = write("linea.csv", LINE)
    assert cli("prove", path, "--csv", "linea.csv").exit_code == 2
    assert path.read_text() == LINE


def test_other_commands_take_rows_too(cli, write):
    result = cli("list", write("linea.csv", LINE))
    assert result.exit_code == 2
    assert "@buono" in result.output
    assert "row 5" in result.output


def test_the_examples_load_and_only_one_is_faulty():
    assert errors(EXAMPLES / "linea.csv") == errors(EXAMPLES / "pl.toml") == ""
    [faulty] = resolve([str(EXAMPLES / "pl_difettoso.toml")])
    assert faulty.misure.percorrenza("distanza_comando_m") < 30


def test_two_stray_quotes_do_not_swallow_the_rows_between_them(write):
    body = 'A,utenti,1,100,,"vedi foto\nB,semibarriere,1,150,500,x\nC,utenti,1,100,,tubo da 5"\n'
    path = write("linea.csv", f"{HEADER},note\n{body}")
    assert "row 2: cannot be read as CSV" in errors(path)
    assert "B" in [row.nome for row in resolve([str(path)]) if isinstance(row, Installation)]
    assert not errors(write("nota.csv", f'{HEADER},note\nA,utenti,1,100,,"due\nrighe, a, b, c"\n'))


def test_a_column_that_may_state_a_number_is_read_or_refused(write):
    [row] = rows(write("a.csv", f"{HEADER},Tempo di preavviso (s)\nA,semibarriere,1,150,1300,2\n"))
    assert row.misure.preavviso_s == 2
    path = write("b.csv", f"{HEADER},Preavviso ottico e acustico\nA,semibarriere,1,150,1300,2\n")
    assert "did you mean `preavviso_s`" in errors(path)


def test_a_folder_skips_no_workbook_and_the_json_has_the_notices(cli, write):
    write("linea/a.csv", f"{HEADER},comune\nA,utenti,1,100,,Roma\n")
    write("linea/b.xls", "old")
    result = cli("prove", "linea", "--json", "r.json")
    assert (result.exit_code, "b.xls is a kind of workbook" in result.output) == (2, True)
    assert "'comune'" in json.loads(Path("r.json").read_text())["notices"][0]


CROSSING = ["A", "utenti", 1, 100, None]
LOST = ["B", "semibarriere", 1, 150, 500]


def doubts(path):
    found = [doubt for row in resolve([str(path)]) for doubt in row.load().doubts]
    assert not [text for doubt in found for text in untranslated(doubt.text) + untranslated(doubt.remedy)]
    return [(doubt.id, doubt.declared) for doubt in found]


def test_a_sheet_or_a_row_that_may_be_a_crossing_is_a_doubt_until_it_is_marked(cli, tmp_path):
    table = [HEADER.split(","), CROSSING]
    path = workbook(tmp_path / "linea.xlsx", [["Linea", "Nord", "del", "21/03/2026"], LOST, *table], [LOST], [["nota"]])
    assert doubts(path) == [("row:Sheet!2", False), ("sheet:Foglio1", False)]
    result = cli("prove", path)
    assert (result.exit_code, "_Foglio1" in result.output) == (3, True)
    book = load_workbook(path)
    book["Foglio1"].title, book.active["A2"] = "_Foglio1", "_B"
    book.save(path)
    assert [declared for _, declared in doubts(path)] == [True, True]
    assert cli("prove", path).exit_code == 0


@pytest.mark.parametrize(
    ("title", "cell", "found"),
    [
        ("Tempo di chiusura (s)", "20", [False]),
        ("_Tempo di chiusura (s)", "20", [True]),
        ("_Preavviso ottico", "2", [True]),
        ("Senso", "pari", [False]),
        ("Sensi di marcia", "pari", [False]),
        ("Velocità max reale", "180", [False]),
        ("", "20", [False]),
        ("", "1", []),
        ("Quota (m)", "", []),
        ("Note", "da rifare", []),
        ("Anno", "1987", []),
    ],
)
def test_a_column_that_may_state_a_key_is_a_doubt(write, title, cell, found):
    assert [each for _, each in doubts(write("a.csv", f"{HEADER},{title}\nA,utenti,1,100,,{cell}\n"))] == found


def test_hidden_and_merged_cells_are_read(tmp_path):
    table = [[*HEADER.split(","), "preavviso_s"], [*LOST, 2], ["C", *LOST[1:]]]
    book = load_workbook(workbook(tmp_path / "linea.xlsx", table, [table[0], ["D", *LOST[1:], 3]]))
    book.active.merge_cells("F2:F3")
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["F"].hidden = True
    book["Foglio1"].sheet_state = "veryHidden"
    book.save(tmp_path / "linea.xlsx")
    assert [row.misure.preavviso_s for row in rows(tmp_path / "linea.xlsx")] == [2, 2, 3]


def test_a_folder_reads_a_text_file_that_is_an_inventory(write):
    write("linea/a.txt", f"{HEADER}\nA,utenti,1,100,\n".replace(",", "\t"))
    note = write("linea/note.txt", "nome e tipo sono da rivedere")
    assert [row.nome for row in resolve([str(note.parent)])] == ["A"]


def test_a_formula_counts_by_its_saved_result_unless_all_are_placeholders(tmp_path):
    table = [[*HEADER.split(","), "reazione_s"], [*LOST, 3], ["C", *LOST[1:], "=1+1"]]

    def saved_as(result):
        with (
            zipfile.ZipFile(workbook(tmp_path / "a.xlsx", table)) as old,
            zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % result, old.read(name)))
        return tmp_path / "b.xlsx"

    assert [row.misure.reazione for row in rows(saved_as(2))] == [3, 2]
    assert "never calculated" in errors(saved_as(0))
