"""What an assessor signs: which files, which logic behind each claim, and which model each figure belongs to."""

import re
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import pytest
from reports.test_dossier import EXAMPLE, dossier, written

from interlocking import Always, Machine, System, Within, catalogue, prove
from interlocking.analysis import ordinary
from interlocking.analysis.faults import Cuts
from interlocking.reports.dossier import subject_of
from interlocking.reports.dossier.dependencies import Rung, dependencies
from interlocking.reports.wording import Wording
from interlocking.targets import resolve

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_it_names_lists_and_dates_what_was_proved(cli, write, monkeypatch):
    files = [write("m.py", f"import _tempi\n\n{EXAMPLE}"), write("_tempi.py", "ATTESA = 30  # <b>\n")]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    cli("report", "m.py", "--no-faults", "--out", "d.html")
    first, text = Path("d.html").read_bytes(), written().text
    assert all(f"{file.name} {sha256(file.read_bytes()).hexdigest()}" in text["record"] for file in files)
    assert f"1970-01-02 · interlocking {version('interlocking')} · m.py" in text["verdict"]
    assert "Approved by" in text["record"]
    assert (text["l0-1"], text["l1-1"]) == ("import _tempi", "ATTESA = 30 # <b>")
    cli("report", "m.py", "--no-faults", "--out", "d.html")
    assert Path("d.html").read_bytes() == first
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    result = cli("report", "m.py", "--out", "d.html")
    assert (result.exit_code, "SOURCE_DATE_EPOCH must be" in result.output) == (2, True)


def lamp(name, seconds, *lit):
    """A model whose names are those of any other, and whose meanings are its own."""
    button = Machine("tasto", ["su", "giu"], "su", [["premi", "su", "giu"]], role="staff")
    light = Machine("luce", [{"name": "spenta", "deadline": seconds}, "fioca", "piena"], "spenta")
    light.add_transition("accendi", "spenta", "fioca", clauses="IEPL 7.1")
    light.add_transition(
        "alza", "fioca", "piena", light.at(*lit).named("accesa_a") | button.at("giu").named("accesa_b")
    )
    bell = Machine("campana", ["muta", "suona", "rotta"], "muta", [["suona", "muta", "suona"]])
    timely = Within(
        "in_tempo", button.fires("premi"), light.at("fioca", "piena"), seconds, description="In the stated time."
    )
    sane = Always("sana", ~bell.at("rotta"), clauses=["IEPL 7.1"] * (name == "uno"))
    system = System(name, [button, light, bell], [timely, sane])
    return subject_of(system, prove(system, warn=False), {}, Wording())


@pytest.fixture(scope="module")
def two():
    return dossier(lamp("uno", 12, "fioca"), lamp("due", 19, "piena"))


def test_each_model_has_its_own_figure_and_its_own_definitions(two):
    assert "In the stated time. (within 12 s uno; within 19 s due)" in two.text["c0"]
    assert ("within 19 s" in two.text["c0-1"], "c0-1" in two.links["x1"], "c0-1" in two.links["x0"]) == (
        True,
        True,
        False,
    )
    row = two.find(r"m\d+-\d+", "2 alza")
    assert "accesa_a (uno, due)or accesa_b" in two.text[row]
    assert sorted(two.text[id] for id in two.links[row]) == [
        "accesa_a due luce is in piena",
        "accesa_a uno luce is in fioca",
        "accesa_b every crossing tasto is in giu",
    ]


def test_traceability_names_each_model_and_counts_the_rules_that_were_not_applied(two):
    assert re.search(r"uno luce 1 sana \w+ due luce 1 no claim$", two.text[two.find(r"k\d+", "IEPL 7.1 ")])
    rules = sum(clause.status == "design_rule" for clause in catalogue.register().values())
    assert two.text["line"].endswith(f"2{rules}")
    assert all(id in two.text["matrix"] for id in catalogue.register())


def test_a_claim_leads_to_its_own_transitions_and_no_others(two):
    assert {two.text[id].split()[1] for id in two.links["c0"] if id.startswith("m") and "-" in id} == {
        "accendi",
        "alza",
    }
    assert "not by proof" in two.text["method"]


def parts(file, claim):
    [target] = resolve([str(file)])
    return next(each.parts for id, each in dependencies(target.load()).items() if id.startswith(claim))


def test_a_claim_depends_on_the_relays_behind_its_outputs():
    rungs = {
        p.name: direct for p, direct in parts(EXAMPLES / "rele/corsa.toml", "senza_energia").items() if type(p) is Rung
    }
    assert rungs == {"consenso_1_dispari": True, "A": True, "P": True, "M": True, "B": False, "C": False}


@pytest.mark.slow
def test_a_claim_depends_on_the_lines_behind_its_outputs_and_on_the_tests_that_lead_there(write):
    source = (EXAMPLES / "logica/corretto.st").read_text()
    source = source.replace("IF ripristino THEN TRENI", "IF ripristino THEN\n TRENI").replace(
        "CHIUSA AND P", "CHIUSA\n AND P"
    )
    write("corretto.st", source)
    found = parts(write("pl.toml", (EXAMPLES / "logica/corretto.toml").read_text()), "comandi_mai_opposti")
    lines = {source.split("\n")[origin.line - 1].strip(): direct for origin, direct in found.items()}
    assert {line for line, direct in lines.items() if direct} == {"SCENDI := CHIUSA", "SALI := NOT CHIUSA;"}
    assert {"IF ripristino THEN", "AND PREAVVISO.Q;", "ROSSO := CHIUSA OR NOT ALTE;"} <= set(lines)
    assert not any("allarme" in line or "suoneria" in line for line in lines)


# `solo_con_guasto` needs a failed motor. `anche_da_solo` strikes sooner with one, but can do without.
AIDED = EXAMPLE.replace(
    "system = System(",
    """
motore = Machine("motore", ["sano", "caldo", "rovente", "guasto"], "sano", [["guasto", "sano", "guasto"]])
motore.add_transition("scalda", "sano", "caldo")
motore.add_transition("scalda", "caldo", "rovente")
barriere.add_transition("cede", "chiuse", "aperte", motore.at("guasto"), fault="solo_con_guasto")
barriere.add_transition("scatta", "chiuse", "aperte", motore.at("guasto", "rovente"), fault="anche_da_solo")
system = System(""",
).replace("[treno, barriere]", "[treno, barriere, motore]")


@pytest.mark.slow
def test_a_single_fault_is_marked_only_if_it_needs_an_ordinary_failure(cli, write, monkeypatch):
    cli("report", write("m.py", AIDED), "--out", "d.html")
    text = written().text
    assert "solo_con_guasto (needs an ordinary failure too)" in text["limits"]
    assert text["limits"].count("failure too") == 1
    [unaided] = [words for id, words in text.items() if re.fullmatch(r"f\d+-\d+", id) and words.startswith("anche")]
    assert ("rovente" in unaided, "motoreguasto" in unaided) == (True, False)
    monkeypatch.setattr(ordinary, "cut_sets", lambda *_, claims, **__: {c.id: Cuts((), False) for c in claims})
    cli("report", "m.py", "--out", "d.html")
    assert "solo_con_guasto (may need an ordinary failure too)" in written().text["limits"]


@pytest.mark.slow
def test_a_programs_dossier_blames_a_line_and_shows_what_is_not_wired(cli, write):
    source = (EXAMPLES / "logica/difettoso.st").read_text()
    write("difettoso.st", source.replace("suoneria", "campanello"))
    site = (
        (EXAMPLES / "logica/difettoso.toml").read_text().replace("[morsetti]", 'non_cablati = ["suoneria"]\n[morsetti]')
    )
    assert cli("report", write("pl.toml", site), "--out", "d.html").exit_code == 1
    html = written()
    for claim in ("treno_sul_pl_implica_protezione", "preavviso_minimo"):
        run = next(id for id, text in html.text.items() if re.match(rf"violated {claim}\[", text) and id[0] == "t")
        assert "Where to look firstCHIUSA := FALSE (line 25) CHIUSA := COMANDO OR" in html.text[run].replace(
            "first ", "first"
        )
        assert "l0-25" in html.links[run]
    assert set().union(*html.links.values()) <= set(html.ids)
    assert "Not wired suoneria." in html.text["site"]
    assert "absent Its terminal is not wired" in html.text[html.find(r"m\d+", "campana")]
