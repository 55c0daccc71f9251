"""The dossier as text. tests/browser opens it in a browser."""

import re
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest
from cli.test_ranks import MODEL
from hypothesis import given, settings
from specs import build, systems

from interlocking import Always, Machine, Reachable, System, Within, catalogue, prove
from interlocking.gate.digest import model_digest
from interlocking.installation import Misure
from interlocking.reports.diagrams.guards import NAMED
from interlocking.reports.dossier import page, parameters_of, runs, subject_of
from interlocking.reports.dossier.formulas import formulas, within_reach
from interlocking.reports.outcomes import short_assumption
from interlocking.reports.wording import Wording
from interlocking.targets.model_file import ModelFile

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
LATE = EXAMPLE.replace(">= 30", ">= 5")
PASSED = "Every claim is proved"


class Page(HTMLParser):
    """The text and the links inside each element that has an id."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.ids, self.text, self.links, self._open = Counter(), Counter(), {}, {}, []
        self.feed(html)
        self.text = {id: " ".join("".join(parts).split()) for id, parts in self.text.items()}

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags[tag] += 1
        self._open.append((tag, id := attributes.get("id", "")))
        self.ids.update([id] if id else [])
        for _, outer in self._open:
            self.links.setdefault(outer, set()).update([attributes["href"][1:]] if tag == "a" else [])

    def handle_endtag(self, tag):
        while self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        for id in {id for _, id in self._open}:
            self.text.setdefault(id, []).append(data)

    def find(self, pattern, words):
        [id] = [id for id, text in self.text.items() if re.fullmatch(pattern, id) and text.startswith(words)]
        return id


def subject(crossing):
    system = catalogue.system_for(crossing)
    return subject_of(system, prove(system), parameters_of(crossing), Wording())


def dossier(*subjects, **options):
    return Page(page(subjects, [], catalogue.register(), Wording(), **options))


def written():
    return Page(Path("d.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def pair():
    """Two crossings of one shape."""
    make = catalogue.types()["senza_barriere"]
    near = make(1, "dispari", misure=Misure(distanza_comando_m=777, preavviso_s=9))
    near.nome = "vicino"
    return subject(make(1, "dispari")), subject(near)


@pytest.mark.parametrize(
    ("source", "options", "code", "headline"),
    [
        (EXAMPLE, [], 0, PASSED),
        (LATE, [], 1, "at least one claim fails"),
        (EXAMPLE, ["--timeout", 0], 3, "at least one claim is undecided"),
        (EXAMPLE, ["bad.py"], 2, "ZeroDivisionError"),
        (EXAMPLE, ["twin.py"], 2, "duplicate model name"),
        ("1/0", [], 2, "could not be examined"),
    ],
    ids=["proved", "violated", "unknown", "one bad target", "twins", "only a bad target"],
)
def test_the_verdict_and_the_exit_code_are_those_of_prove(cli, write, source, options, code, headline):
    write("bad.py", "1/0"), write("twin.py", source), write("m.py", source)
    assert cli("report", "m.py", *options, "--out", "d.html").exit_code == code
    assert cli("prove", "m.py", *options).exit_code == code
    verdict = written().text["verdict"]
    assert headline in verdict
    assert (PASSED in verdict) == (code == 0)


def test_it_says_what_was_proved_in_italian(cli, write):
    cli("report", model := write("m.py", LATE), "--out", "d.html", "--lang", "it")
    text = written().text
    assert model_digest(ModelFile(model).load()) in text["verdict"]
    assert "violata chiuse_al_transito" in text["verdict"]
    assert "La logica è più rapida del campo" in text["limits"]
    assert "che li nomina: sollevamento_indebito." in text["limits"]


def test_it_overwrites_nothing_but_a_page(cli, write):
    model = write("m.py", EXAMPLE)
    assert (cli("report", model, "--out", model).exit_code, model.read_text()) == (2, EXAMPLE)


def test_with_everything_nothing_is_left_out(pair):
    one, text = pair[0], dossier(pair[0], everything=True).text
    assert all(claim.id in text["claims"] for claim in one.result.claims)
    assert all(short_assumption(assumption) in text["limits"] for assumption in one.result.assumptions)
    assert all(claim.description in text["limits"] for claim in one.result.claims if claim.kind == "hazard")
    assert all(claim.id in text["traces"] for claim in one.result.claims if claim.trace)
    assert all(id in text["matrix"] for id in catalogue.register())
    assert "distanza_comando_m 1300" in text["site"]


def test_copies_appear_once_and_other_clauses_are_named(pair):
    text = dossier(pair[0]).text
    first, second = "treno_transita[1_dispari_a]", "treno_transita[1_dispari_b]"
    copied = [claim for claim in pair[0].result.claims if claim.id == "treno_transita[1_dispari]"]
    doubled = tuple(replace(copied[0], id=id) for id in (first, second))
    twice = dossier(replace(pair[0], result=replace(pair[0].result, claims=doubled))).text
    assert f"{first} and its copies: {second}" in twice["claims"]
    assert twice["traces"].count("treno_transita[") == 1
    assert "IEPL 9.6" in text["matrix"]
    assert re.search(r"other types or options \(\d+\)", text["matrix"])


def test_page_one_says_what_is_proved_what_is_not_what_defeats_it_and_what_it_assumes(cli, write):
    assert cli("report", write("m.py", MODEL), "--out", "d.html").exit_code == 0
    proved, others, faults, assumed = re.split("What is not|Single failures|What the proofs", written().text["limits"])
    assert proved == "What is proved The road is barred. Except: A storm. "
    assert "They are lifted." in others
    assert "preavviso. There are no lights." in others
    assert ("sollevate" in faults, "spia_falsa" in faults, "for this catalogue only" in faults) == (True, False, True)
    assert "One train." in assumed
    cli("report", "m.py", "--no-faults", "--out", "d.html")
    assert "Faults were not analysed" in written().text["limits"]


def test_a_named_condition_is_defined_once_and_each_use_leads_there(cli, write):
    cli("report", write("m.py", MODEL), "--out", "d.html")
    html = written()
    entry = html.find(r"d\d+", "aste_chiuse The barriers are down IEPL 1.7a aste is in chiuse / incollate")
    assert all(entry in html.links[id] for id in ("claims", "diagrams", "matrix"))
    assert set().union(*html.links.values()) <= set(html.ids)


def said(claim, *machines, language="en"):
    [formula] = formulas(System("s", machines, [claim]), Wording(language)).values()
    return "; ".join(" ".join([lead, *lines]).replace(NAMED, "") for lead, lines in formula)


def test_formulas_are_readable_and_have_no_state_of_a_fault_that_is_off():
    a, b = Machine("a", ["libero", "occupato", "rotto"], "libero"), Machine("b", ["su", "giu", "matto"], "su")
    a.add_transition("arriva", "libero", "occupato")
    a.add_transition("rompe", "libero", "rotto", fault="f")
    b.add_transition("scende", "su", "giu")
    b.add_transition("impazzisce", "su", "matto", a.at("rotto"))
    condition = (~~a.at("occupato", "rotto")).implies(b.at("giu") | b.at("matto").named("follia"))
    assert said(Always("c", condition), a, b) == "whenever a is in occupato; then b is in giu"
    assert said(Always("c", condition, faults="f"), a, b, language="it") == (
        "quando a è in occupato / rotto; allora b è in giu o follia; con i guasti f"
    )
    twice = a.at("libero").implies(b.at("su")) & (a.elapsed > 2).implies(b.at("su"))
    assert said(Always("c", twice), a, b).endswith("libero or a has kept its state for more than 2 s; then b is in su")
    assert said(Always("c", ~b.at("matto")), a, b) == "never b is in matto"
    assert said(Within("c", a.fires("arriva"), b.at("giu"), 3, unless=a.at("rotto")), a, b) == (
        "whenever a fires arriva; within 3 s b is in giu"
    )


@pytest.mark.slow
@settings(max_examples=60)
@given(spec=systems(faults=["x", "y"]))
def test_no_state_that_a_run_reaches_is_dropped_from_a_formula(spec):
    system = build(spec)
    kept = within_reach(system, frozenset("x"))
    lost = [
        Reachable(f"{m.name} {s}", m.at(s), faults=set("x") & set(system.faults))
        for m in system.machines
        for s in m.states
        if s not in kept[m]
    ]
    assert not lost or not any(claim.trace for claim in prove(System("s", system.machines, lost), warn=False).claims)


def test_the_italian_edition_has_no_english(cli, write):
    line = "nome;tipo;binari;sensi;velocita_max_kmh;distanza_comando_m;discesa_min_s\n"
    line += "PL;semibarriere;1;dispari;150;900;0.1\n"
    dead = EXAMPLE.replace('"sul_pl"]', '"sul_pl", "isola"]', 1)
    vacuous = dead.replace('"esempio"', '"vuoto"').replace('treno.at("sul_pl").implies', 'treno.at("isola").implies')
    cli("report", write("l.csv", line), write("a.py", dead), write("b.py", vacuous), "--lang", "it", "--out", "d.html")
    sections = (
        "verdict",
        "limits",
        "line",
        "claims",
        "conditions",
        "faults",
        "matrix",
        "crossings",
        "diagrams",
        "traces",
    )
    text = " ".join(words for id, words in written().text.items() if id in sections)
    assert all(words in text for words in ("non è raggiungibile", "non vale mai: treno è in isola", "Alla fine"))
    assert (
        re.findall(r".{30}(?<![-\w])(?:the|is|are|and|or|not|of|with|has|always|after|when)\b.{30}", text, re.I) == []
    )


def test_the_matrix_links_both_ways(pair):
    html = dossier(*pair)
    assert set().union(*html.links.values()) <= set(html.ids)
    assert max(html.ids.values()) == 1
    clauses = [id for id in html.ids if re.fullmatch(r"k\d+", id)]
    citers = [id for id in html.ids if re.fullmatch(r"c\d+|m\d+-\d+", id)]
    down = {(clause, citer) for clause in clauses for citer in html.links[clause] if citer in citers}
    assert down == {(clause, citer) for citer in citers for clause in html.links[citer] if clause in clauses}
    assert len(down) > 20


def test_a_clause_shows_the_failure_of_its_claim(cli, write):
    cli("report", write("m.py", LATE.replace('["RCT 4.22"]', '["RCT 4.22", "Mine 1"]')), "--out", "d.html")
    html = written()
    assert html.text[html.find(r"k\d+", "RCT 4.22 ")].endswith("violated")
    assert "Not an entry" in html.text[html.find(r"k\d+", "Mine 1")]


def test_crossings_of_one_shape_share_their_diagrams(pair):
    alone, both = dossier(pair[0]), dossier(*pair)
    assert [id for id in both.ids if id[0] in "mo"] == [id for id in alone.ids if id[0] in "mo"]
    assert "after at least \u2039t\u203a s in this state" in both.text["m0"]
    assert "centralina \u2039t\u203a 7 s" in both.text["x0"]
    assert "centralina \u2039t\u203a 9 s" in both.text["x1"]
    assert "announced [777 | 1300] m" in both.text["limits"]


def test_a_failure_keeps_its_trace_when_room_is_short(pair, write, monkeypatch):
    system = ModelFile(write("m.py", LATE)).load()
    monkeypatch.setattr(runs, "MOST_STEPS", 1)
    text = dossier(*pair, subject_of(system, prove(system), {}, Wording())).text
    [shown] = [text[id] for id in text if re.fullmatch(r"t\d+", id)]
    assert shown.startswith("violated")
    assert "left out for size" in text["traces"]


def test_a_users_text_stays_text(write):
    odd = "</script><blink id=x>&amp;'\\\" {{ 1 }}"
    source = EXAMPLE
    for name in ("treno", "lontano", "annuncio", "esempio", "chiuse_al_transito", "RCT 4.22"):
        source = source.replace(f'"{name}"', repr(name + odd))
    system = ModelFile(write("m.py", source)).load()
    one = subject_of(system, replace(prove(system), description=odd, assumptions=(odd,)), {odd: odd}, Wording())
    for html in (dossier(one), dossier(one, replace(one))):
        assert not html.tags["blink"]
        assert all(odd in html.text[id] for id in ("limits", "claims", "matrix", "diagrams", "traces"))


# Either of two faults raises the barriers, but one of them needs a third.
FAULTY = EXAMPLE.replace(
    "system = System(",
    """
piombo = Machine("piombo", ["integro", "rotto"], "integro")
piombo.add_transition("rompe", "integro", "rotto", fault="spiombato")
barriere.add_transition("a_mano", "chiuse", "aperte", piombo.at("rotto"), fault="manovella")
barriere.add_transition("cigola", "aperte", None, fault="innocuo")
system = System(""",
).replace("[treno, barriere]", "[treno, barriere, piombo]")


def test_fault_trees_and_the_table_of_faults(cli, write):
    assert cli("report", write("m.py", FAULTY), "--faults", "--out", "d.html").exit_code == 0
    html = written()
    assert html.text["f0"].endswith("OR sollevamento_indebito see the trace ANDmanovellaspiombato see the trace")
    assert "(fault manovella)" in html.text["f0-1"]
    assert set().union(*html.links.values()) <= set(html.ids)
    assert [html.text[f"g{row}"].replace("\u2013", "-") for row in range(4)] == [
        f"sollevamento_indebito {catalogue.faults()['sollevamento_indebito'].en} chiuse_al_transito -",
        "innocuo - -",
        "manovella - + spiombato: chiuse_al_transito",
        "spiombato - + manovella: chiuse_al_transito",
    ]
    cli("report", "m.py", "--faults", "--order", 1, "--out", "d.html")
    assert "manovella" not in written().text["f0"]


def test_an_incomplete_fault_analysis_is_no_pass(cli, write):
    # With this fault on, urgent steps never end, so nothing can be proved of it.
    loop = 'barriere.add_transition("vibra", "aperte", "=", urgent=True, fault="anello")\nsystem = System('
    assert (
        cli("report", write("m.py", EXAMPLE.replace("system = System(", loop)), "--faults", "--out", "d.html").exit_code
        == 3
    )
    text = written().text
    assert "incomplete" in text["verdict"]
    assert "incomplete" in text["f0"]


def test_design_rules_that_lack_data_never_show_as_passed(cli, write):
    rows = "nome;tipo;binari;sensi;velocita_max_kmh;distanza_comando_m;progressiva\n"
    rows += "".join(f"PL {n};senza_barriere;1;dispari;100;{1500 + n};12+04{n}\n" for n in range(3))
    assert cli("report", write("linea.csv", rows), "--out", "d.html").exit_code == 0
    html = written()
    assert "some rules are not checked" in html.text["verdict"]
    assert "sussidio_richiesto needs: traffico_intenso" in html.text["limits"]
    assert html.text[html.find(r"k\d+", "IEPL 9.3 ")].endswith("sussidio_richiesto not checked")
    assert "distanza_comando_m 1502" in html.text["x2"]
    assert "progressiva 12+042" in html.text["x2"]
    assert sum(id.startswith("ox") for id in html.ids) == 1


def test_the_table_of_guide_words_has_the_items_of_this_crossing_only(pair, cli, write):
    items = {item.name: item for item in catalogue.guide_words()}
    table = dossier(pair[0], guide_words=list(items.values())).text["guide"]
    assert all(words in table for words in (items["comando"].en, "Stuck off", "comando_mancato"))
    assert items["comando"].cells["forgets"].en in table
    assert items["sensore_pai"].en not in table
    cli("report", write("m.py", EXAMPLE), "--out", "d.html")
    assert "guide" not in written().text
