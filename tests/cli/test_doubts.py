"""One rule in every command: an open doubt is exit 3, and a declared one shows in all that is written."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
from test_outputs import EXAMPLE, SCHEMA

from interlocking import catalogue
from interlocking.language.doubts import Doubt

TEXT, PASTE = "The bell is not wired.", 'non_cablati = ["suoneria"]'
DOUBT = Doubt("suoneria", TEXT, "Wire it, or add this line:", PASTE)
DECLARED = replace(DOUBT, declared=True)
BELLS = """
rings = barriere.at("chiuse").named("rings")
bells = [Always(f"bell{n}", treno.at("sul_pl").implies(rings)) for n in range(20)]
"""
COMMANDS = [
    "prove m.py",
    "prove m.py other.py",
    "report m.py --out d.html",
    "faults m.py",
    "mutate m.py --jobs 1",
    "export m.py --format chc --out e.smt2",
    "replay m.py s.scenario",
    "diagram m.py --out d --format dot",
    "list m.py",
    "clauses m.py",
    "recheck c",
    "recheck c m.py",
]


@pytest.fixture
def model(write):
    write("other.py", EXAMPLE.replace('"esempio"', '"other"'))
    write("s.scenario", "treno.annuncio")

    def model(*doubts, bells=None, design="[], [], []", source=EXAMPLE):
        more = {None: "", "unchecked": ", unchecked=[(c, 'no bell') for c in bells]", "checked": " + bells"}[bells]
        ending = f"""
from interlocking.language.design import Design, NotChecked
from interlocking.language.doubts import Doubt
{BELLS}
system = Design(System("esempio", system.machines, system.properties{more}, doubts={list(doubts)}), {design})
"""
        write("m.py", source + ending)

    return model


def run(cli, command, *more):
    if command.startswith("recheck"):
        cli("prove", "m.py", "--certificates", "c")
    return cli(*command.split(), *more)


def shows_the_line_to_paste(result):
    assert result.exit_code == 3, result.output
    assert result.output.count(TEXT) == 1
    assert PASTE in map(str.strip, result.output.splitlines())


@pytest.mark.parametrize("command", COMMANDS)
def test_an_open_doubt_is_unknown_and_a_declared_one_comes_first(cli, model, command):
    model(DOUBT, bells="unchecked")
    shows_the_line_to_paste(run(cli, command))
    model(DECLARED)
    result = run(cli, command, *["--strict"] * (command != "recheck c"))
    assert result.exit_code == 0, result.output
    assert TEXT in "".join(result.output.splitlines()[:2])
    assert PASTE not in result.output


@pytest.mark.slow
@pytest.mark.parametrize("command", [command for command in COMMANDS if command != "recheck c"])
def test_warnings_and_rules_without_data_fail_only_when_strict(cli, model, command):
    model(design="[NotChecked('rule', ('key',), (), 'A rule.')], [], ['odd']")
    result = run(cli, command, "--strict")
    assert result.exit_code == 3
    assert "--strict is not met: 1 warning, 1 rule not checked" in result.output
    assert cli(*command.split()).exit_code == 0


def test_a_strict_failure_is_in_the_files_too(cli, model):
    model(design="[], [], ['odd']")
    assert "1 warning" in cli("prove", "m.py").output.splitlines()[-1]
    cli("prove", "m.py", "--strict", "--json", "r.json", "--junit", "r.xml")
    assert not json.loads(Path("r.json").read_text())["ok"]
    assert ElementTree.parse("r.xml").getroot().get("errors") == "1"


@pytest.mark.slow
def test_margins_are_not_given_over_an_open_doubt(cli, monkeypatch):
    plain = catalogue.system_for

    def doubted(crossing):
        system = plain(crossing)
        system.properties, system._stated_doubts = system.properties[:1], (doubt,)
        return system

    monkeypatch.setattr(catalogue, "system_for", doubted)
    doubt = DOUBT
    shows_the_line_to_paste(cli("margins", "senza_barriere", "--json", "r.json"))
    assert {margin["bound"] for margin in json.loads(Path("r.json").read_text())["models"][0]["margins"]} == {None}
    doubt = DECLARED
    assert TEXT in cli("margins", "senza_barriere", "--timeout", 0).output.splitlines()[0]


def test_unknown_claims_do_not_flood_the_screen_and_a_violation_still_fails(cli, model):
    model(replace(DOUBT, taints=True), bells="unchecked")
    assert len(cli("prove", "m.py").output.splitlines()) < 20
    assert cli("prove", "m.py", "-v").output.count("no bell") == 20
    model(DOUBT, source=EXAMPLE.replace(">= 30", ">= 2"))
    assert cli("prove", "m.py", "--certificates", "c").exit_code == cli("recheck", "c").exit_code == 1


@pytest.mark.parametrize(("doubt", "field", "tag"), [(DOUBT, "doubts", "error"), (DECLARED, "declared", "skipped")])
def test_every_file_has_them(cli, model, doubt, field, tag):
    model(doubt)
    cli("prove", "m.py", "--json", "r.json", "--junit", "r.xml", "--csv", "r.csv")
    cli("faults", "m.py", "--json", "f.json", "--csv", "f.csv")
    cli("mutate", "m.py", "--json", "m.json", "--jobs", 1)
    for name in ("r.json", "f.json", "m.json"):
        document = json.loads(Path(name).read_text())
        assert (document["ok"], document["models"][0][field][0]["text"]) == (doubt.declared, TEXT)
    jsonschema.validate(json.loads(Path("r.json").read_text()), SCHEMA)
    assert ElementTree.parse("r.xml").find(f".//testcase[@name='suoneria']/{tag}") is not None
    assert all(TEXT in Path(name).read_text() for name in ("r.xml", "r.csv", "f.csv"))


@pytest.mark.parametrize(("language", "banner"), [("en", "Proved only in part"), ("it", "Dimostrato solo in parte")])
@pytest.mark.slow
def test_page_one_has_them(cli, model, language, banner):
    def header(*targets):
        cli("report", *targets, "--out", "d.html", "--lang", language)
        return Path("d.html").read_text().partition("<header")[2].partition("</header>")[0]

    model(DECLARED)
    assert all(text in page for page in (header("m.py"), header("m.py", "other.py")) for text in (banner, TEXT))
    model(DOUBT, bells="unchecked")
    page = header("m.py", "other.py")
    assert (page.count(TEXT), page.count("<li>"), "non_cablati = [" in page) == (1, 2, True)


def test_a_new_declaration_fails_the_baseline_until_it_is_recorded(cli, model):
    def gate(*more):
        return cli("prove", "m.py", "--baseline", "b.json", *more)

    model()
    gate("--update-baseline")
    assert json.loads(Path("b.json").read_text())["format"] == 2
    for doubt in (DECLARED, replace(DECLARED, text="Nor are the lights.")):
        model(doubt)
        result = gate()
        assert result.exit_code == 1
        assert f"  + suoneria: {doubt.text}" in result.output
        assert gate("--update-baseline").exit_code == gate().exit_code == 0
    assert json.loads(Path("b.json").read_text())["format"] == 3
    model()
    result = gate()
    assert (result.exit_code, "no longer declared" in result.output) == (0, True)


def test_a_claim_that_cannot_be_checked_stays_in_the_baseline(cli, model):
    model(DOUBT, bells="unchecked")
    assert cli("prove", "m.py", "--baseline", "b.json", "--update-baseline").exit_code == 3
    model()
    assert "claim bell0 has gone" in cli("prove", "m.py", "--baseline", "b.json").output
    model(bells="checked")
    assert cli("prove", "m.py", "--baseline", "b.json").exit_code == 0
    cli("prove", "m.py", "--baseline", "b.json", "--update-baseline")
    model(DOUBT, bells="unchecked")
    assert "it is not checked now: no bell" in cli("prove", "m.py", "--baseline", "b.json").output


def test_a_certificate_is_tied_to_what_was_declared(cli, model):
    model()
    cli("prove", "m.py", "--certificates", "c")
    model(replace(DOUBT, taints=True))
    shows_the_line_to_paste(cli("recheck", "c", "m.py"))
    model(DECLARED)
    assert cli("recheck", "c", "m.py").exit_code == 1
    cli("prove", "m.py", "--certificates", "c")
    manifest = json.loads(Path("c/manifest.json").read_text())
    del manifest["models"][0]["declared"]
    Path("c/manifest.json").write_text(json.dumps(manifest))
    assert cli("recheck", "c").exit_code == 1


def test_no_list_of_faults_is_complete_over_an_open_doubt(cli, model):
    model(replace(DOUBT, taints=True), bells="unchecked")
    assert "Proved:" not in cli("faults", "m.py", "--json", "f.json").output
    claims = json.loads(Path("f.json").read_text())["models"][0]["properties"]
    assert [claim["id"] for claim in claims if claim["cut_sets_complete"]] == ["treno_transita"]


def test_a_crossing_that_fails_with_no_fault_has_no_list_of_faults(cli, model):
    model(source=EXAMPLE.replace(">= 30", ">= 2"))
    result = cli("faults", "m.py", "--csv", "f.csv")
    assert result.exit_code == 1
    assert "no list of faults" in result.output
    assert "Proved:" not in result.output
    assert "sollevamento_indebito" not in Path("f.csv").read_text()
    for options in ([], ["--faults"]):
        assert cli("report", "m.py", "--out", "d.html", *options).exit_code == 1
        page = Path("d.html").read_text()
        assert "has no list of single faults" in page
        assert "faults in the catalogue" not in page
        assert "The list is complete" not in page
