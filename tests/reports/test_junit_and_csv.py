import csv
from pathlib import Path
from xml.etree import ElementTree

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()


def test_ranks_and_exceptions_are_shown(cli, write):
    source = EXAMPLE.replace("clauses=", 'exceptions="=Not on <Sundays>.", clauses=')
    source = source.replace(
        '"treno_transita", treno.at("sul_pl")', '"treno_transita", treno.at("sul_pl"), rank="detail"'
    )
    assert cli("prove", write("m.py", source), "--junit", "r.xml", "--csv", "r.csv").exit_code == 0
    cases = ElementTree.parse("r.xml").iter("testcase")
    assert [[(each.get("name"), each.get("value")) for each in case.iter("property")] for case in cases] == [
        [("rank", "safety"), ("exception", "=Not on <Sundays>.")],
        [("rank", "detail")],
    ]
    (row,) = csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines(), delimiter=";")
    assert (row["safety"], row["detail"]) == ("chiuse_al_transito", "treno_transita")
    assert row["exceptions"] == "chiuse_al_transito: =Not on <Sundays>."


def test_no_case_hides_behind_another_of_its_name(cli, write):
    good = EXAMPLE.replace("treno_transita", "time_advances").replace(
        'treno.at("sul_pl")),', 'treno.at("annunciato")),'
    )
    cli("prove", write("a.py", good), write("b.py", good.replace(">= 8", ">= 13")), "--junit", "r.xml")
    cases = {(case.get("classname"), case.get("name")): case for case in ElementTree.parse("r.xml").iter("testcase")}
    assert len(cases) == int(ElementTree.parse("r.xml").getroot().get("tests"))
    assert cases["esempio", "time_advances_check"].find("failure") is not None
