"""Lists as an office keeps them: very long, with units under the header, and pasted from documents."""

from pathlib import Path
from unittest.mock import patch

import pytest

from interlocking import ModelError
from interlocking.targets import notices, resolve

HEADER = "nome;progressiva;tipo;binari;velocità max;distanza comando;traffico intenso\n"
ROW = "PL 1;1+200;semibarriere;1;100;1200;no\n"


@pytest.mark.parametrize("command", [["prove", "--csv", "out.csv"], ["list"]])
def test_refused_rows_start_no_process_and_are_grouped_on_the_screen(cli, write, command):
    rows = [f"PL (nord) {n};;sbarra {n};1;100;1200;no\n" for n in range(300)] + ["PL x;;semibarriere;1;veloce;1200;no"]
    write("line.csv", HEADER + "".join(rows))
    with patch("interlocking.cli.workers.Process", side_effect=AssertionError):
        result = cli(*command, "line.csv")
    assert result.exit_code == 2
    assert len(result.output.splitlines()) < 10
    assert "and 297 more like these, down to row 301" in result.output
    assert "not 'veloce'" in result.output
    if "--csv" in command:
        sheet = [line.split(";")[:2] for line in Path("out.csv").read_text().splitlines()[1:]]
        assert sheet == [[row.split(";")[0], "error"] for row in rows]


@pytest.mark.parametrize("units", [";;;;km/h;m;", ";;;-;-;;", "-;km+m;-;n.;[km/h];(metri);sì/no", "unità;km;;;Km/h;;"])
def test_a_row_of_units_is_read(write, units):
    clean, other = (resolve([str(write("line.csv", HEADER + text + ROW))]) for text in ("", f"{units}\n"))
    assert [target.misure for target in other] == [target.misure for target in clean]
    assert "row 2 was read as the columns' units" in notices(other)[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (";;;;km/h;km;", "is in m, and this row of units says 'km'"),
        (";;;;m/s;m;", "is in km/h, and this row of units says 'm/s'"),
        ("PL 0;;;;km/h;m;", "`tipo` is missing"),
        (";;semibarriere;;km/h;m;", "`nome` is missing"),
        (";;;;100;m;", "`nome` is missing"),
    ],
)
def test_another_unit_is_refused_and_no_crossing_is_taken_for_units(write, row, cause):
    with pytest.raises(ModelError, match=cause):
        resolve([str(write("line.csv", f"{HEADER}{row}\n{ROW}"))])[0].load()


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", " \u200b", "\u2003"])
def test_an_odd_space_in_toml_is_a_space(write, space):
    text = 'nome = "PL 1" # uno\n tipo = "semibarriere"\nbinari = 1\nvelocita_max_kmh = 90 \ndistanza_comando_m = 900'
    clean, other = (resolve([str(write("pl.toml", each))]) for each in (text, text.replace(" ", space)))
    assert other == clean
    assert other[0].nome == "PL 1"
