import json
import re
from pathlib import Path

import pytest
from interlocking.models.faults import FAULTS

from interlocking import Always, Machine, ModelError, System, catalogue
from interlocking.clauses import EDITION, Clause, Use, coverage, entries_under, entry_for
from interlocking.reports.coverage import coverage_lines

REGISTER = catalogue.register()
EXAMPLE = Path(__file__).parents[2] / "examples" / "esempio.py"
COMMAS_OF_IEPL = [10, 3, 7, 23, 5, 16, 15, 22, 9, 8, 6, 5, 6, 4, 13, 4]


@pytest.fixture(scope="module")
def cited():
    crossings = [build() for build in catalogue.built_in().values()]
    return coverage(map(catalogue.system_for, crossings), REGISTER)


def having(status):
    return [id for id, clause in REGISTER.items() if clause.status == status]


def test_every_citation_names_one_entry(cited):
    assert list(cited.unknown) == []
    assert list(cited.too_broad) == []


def test_every_modelled_clause_is_cited_by_a_claim(cited):
    unclaimed = [id for id, clause in REGISTER.items() if clause.is_modelled and not cited.clauses[id].claims]
    # A runaway vehicle is a fault, and no claim speaks of what the keeper then does.
    assert unclaimed == ["IEPL 4.19"]
    assert REGISTER["IEPL 4.19"].status == "partly_modelled"
    assert cited.clauses["IEPL 4.19"].transitions


@pytest.mark.parametrize("status", ["not_modelled", "not_logic"])
def test_nothing_cites_a_clause_that_no_model_has(cited, status):
    assert [id for id in having(status) if cited.clauses[id].claims or cited.clauses[id].transitions] == []


def test_the_faults_and_hazards_that_reasons_name_exist(cited):
    claims = {use.name.partition("[")[0] for citers in cited.clauses.values() for use in citers.claims}
    reasons = [clause.reason for clause in REGISTER.values()]
    sentences = [part for reason in reasons for part in reason.split(". ") if re.search(r"\b(fault|hazard)\b", part)]
    named = {name for sentence in sentences for name in re.findall(r"\w+_\w+", sentence)}
    assert "marcia_contromano" in named
    assert named - claims - set(FAULTS) == set()


def test_every_comma_of_the_iepl_is_listed_in_order():
    commas = [f"IEPL {article}.{n + 1}" for article, last in enumerate(COMMAS_OF_IEPL, 1) for n in range(last)]
    assert [clause.id for clause in entries_under("IEPL", REGISTER)] == commas


def test_every_clause_has_one_line_in_each_language():
    for clause in REGISTER.values():
        assert clause.it != clause.en
        assert all(text.isprintable() and 0 < len(text) <= 120 for text in (clause.it, clause.en)), clause.id


def test_the_manual_lists_the_clauses_that_are_not_modelled():
    page = (EXAMPLE.parents[1] / "docs" / "clauses.md").read_text(encoding="utf-8")
    rows = page.split("| clauses | subject |\n")[1].split("\n\n")[0].splitlines()[1:]
    cells = [row.split("|")[1].replace(",", "").split() for row in rows]
    listed = [f"{document} {number}" for document, *numbers in cells for number in numbers]
    assert sorted(listed) == sorted(having("not_modelled"))


@pytest.mark.parametrize(
    ("citation", "id"),
    [
        ("IEPL 1.7", "IEPL 1.7"),
        ("IEPL 1.7a", "IEPL 1.7"),
        ("IEPL 1.10", "IEPL 1.10"),
        ("C1964", "C1964"),
        ("C1964 2b", "C1964 2"),
        ("RCT 10.1c", "RCT 10.1"),
        ("C8/99 2.1.2.1 B", "C8/99 2.1.2.1"),
        *((wrong, None) for wrong in ["IEPL 1.7d", "IEPL 1.6a", "IEPL 1.11", "IEPL 1.7.1", "IEPL 7", "C1964 9", ""]),
    ],
)
def test_a_citation_finds_its_entry(citation, id):
    assert entry_for(citation, REGISTER) is REGISTER.get(id)


def test_coverage_is_derived_from_citations():
    door = Machine("door", ["shut", "open"], "shut")
    door.add_transition("move", ["shut", "open"], "open", clauses=["IEPL 1.7b", "IEPL 1"])
    claim = Always("claim", door.at("shut"), clauses=["IEPL 1.7a", "IEPL 17.1"])
    found = coverage([System("model", [door], [claim])], REGISTER)
    assert found.clauses["IEPL 1.7"].claims == [Use("model", "claim", "IEPL 1.7a")]
    assert found.clauses["IEPL 1.7"].transitions == [Use("model", "door.move", "IEPL 1.7b")]
    assert [id for id, citers in found.clauses.items() if citers.claims or citers.transitions] == ["IEPL 1.7"]
    assert (list(found.too_broad), list(found.unknown)) == (["IEPL 1"], ["IEPL 17.1"])


@pytest.mark.parametrize(("status", "cause"), [("modeled", "did you mean 'modelled'"), ("not_logic", "needs a reason")])
def test_a_bad_entry_is_refused(status, cause):
    with pytest.raises(ModelError, match=cause):
        Clause("IEPL 1.1", "it", "en", status)


def test_a_partly_modelled_clause_shows_what_is_missing():
    with pytest.raises(ModelError, match="what is missing"):
        Clause("IEPL 1.1", "it", "en", "partly_modelled")
    register = {"IEPL 1.1": Clause("IEPL 1.1", "it", "en", "partly_modelled", "The bell is missing.")}
    door = Machine("door", ["shut"], "shut")
    found = coverage([System("model", [door], [Always("claim", door.at("shut"), clauses="IEPL 1.1")])], register)
    rows = [" ".join(row.split()) for row in coverage_lines(found, register, "en")]
    assert rows[1:3] == ["IEPL 1.1 partly modelled 1 - en", "(The bell is missing.)"]
    assert {"all 1 0 1 0 0 0 1", EDITION} <= set(rows)


def test_the_command_prints_and_writes_the_coverage(cli):
    result = cli("clauses", EXAMPLE, "--lang", "it", "--json", "out.json")
    assert result.exit_code == 0
    rows = [" ".join(row.split()) for row in result.output.splitlines()]
    assert f"RCT 4.22 modelled 1 - {REGISTER['RCT 4.22'].it}" in rows
    assert any(row.startswith(f"all {len(REGISTER)} {len(having('modelled'))} 1 ") for row in rows)
    assert "model-labelled" in result.output
    data = json.loads(Path("out.json").read_text(encoding="utf-8"))
    claims = {clause["id"]: clause["claims"] for clause in data["clauses"] if clause["claims"]}
    assert claims == {"RCT 4.22": [{"model": "esempio", "name": "chiuse_al_transito", "citation": "RCT 4.22"}]}


def test_the_command_fails_on_an_unknown_clause(cli, write):
    result = cli("clauses", write("model.py", EXAMPLE.read_text().replace("RCT 4.22", "RCT 4.99")))
    assert result.exit_code == 1
    assert "unknown clause: 'RCT 4.99', cited by chiuse_al_transito in esempio" in result.output
