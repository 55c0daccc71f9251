"""Ranks, exceptions, named conditions, terminals and left-out claims, in each command's output."""

import json
import textwrap
from pathlib import Path

import pytest

from interlocking import prove
from interlocking.analysis.mutants import mutants_of
from interlocking.analysis.mutation import mutate
from interlocking.reports import summary, terminal

MODEL = """
    from interlocking import *
    from interlocking.language.claims import LeftOut
    from interlocking.language.terminals import Terminal

    treno = Machine("treno", ["lontano", "vicino", "sul_pl"], "lontano", role="world")
    aste = Machine("aste", ["aperte", "chiuse", "incollate"], "aperte")
    spia = Machine("spia", ["spenta", "accesa"], "spenta")
    chiuse = aste.at("chiuse", "incollate").named("aste_chiuse", "The barriers are down", clauses="IEPL 1.7a")
    libero = (~treno.at("vicino") & ~treno.at("sul_pl")).named("libero")
    via = (chiuse & spia.at("accesa")).named("via_libera", clauses="IEPL 6.1")

    treno.add_transition("arriva", "lontano", "vicino")
    treno.add_transition("entra", "vicino", "sul_pl", via)
    treno.add_transition("esce", "sul_pl", "lontano")
    aste.add_transition("chiudi", "aperte", "chiuse", ~libero)
    aste.add_transition("apri", "chiuse", "aperte", libero)
    aste.add_transition("alza", "chiuse", "aperte", treno.at("sul_pl"), fault="sollevate")
    aste.add_transition("incolla", "chiuse", "incollate", fault="incollate")
    spia.add_transition("accendi", "spenta", "accesa", chiuse, urgent=True)
    spia.add_transition("spegni", "accesa", "spenta", ~chiuse, urgent=True)
    spia.add_transition("brucia", "spenta", "accesa", fault="spia_falsa")

    system = System(
        "pl",
        [treno, aste, spia],
        [
            Always("protetto", treno.at("sul_pl").implies(chiuse), description="The road is barred.",
                   exceptions="A storm."),
            OnlyAfter("su_richiesta", aste.fires("chiudi"), ~libero, rank="detail", description="It is asked."),
            OnlyAfter("fedele", spia.at("accesa"), chiuse, rank="detail", description="The lamp is true."),
            Hazard("alzate", treno.at("sul_pl") & ~chiuse, faults="sollevate", description="They are lifted."),
        ],
        assumptions="One train.",
        terminals=[Terminal("abbassa", "output", chiuse, "Lower them", ("IEPL 2.3",)),
                   Terminal("comando", "input", treno.at("vicino"))],
        left_out=[LeftOut("preavviso", "There are no lights.")],
    )
"""
BROKEN = MODEL.replace('"aperte", libero)', '"aperte")')


def load(source, name="pl"):
    namespace = {}
    exec(textwrap.dedent(source).replace('"pl"', repr(name)), namespace)
    return namespace["system"]


def printed(*systems, **options):
    results = list(map(prove, systems))
    lines = [*summary.report(results, **options), terminal.total(results)]
    return "\n".join(" ".join(str(line).split()) for line in lines)


def test_one_model_gets_its_safety_claims_as_sentences_and_its_details_in_a_line():
    text = printed(load(MODEL))
    assert "proved protetto\nThe road is barred.\nExcept: A storm." in text
    assert text.startswith("pl is PROVED under its assumptions.")
    assert all(words in text for words in ("They are lifted.", "One train.", "preavviso: There are no lights."))
    assert "fedele" not in text
    assert text.endswith("1 model: 3 proved (1 safety, 2 detail), 1 residual hazard, 1 left out")


def test_a_detail_claim_that_fails_is_never_folded_away():
    source = MODEL.replace('"chiuse", ~libero)', '"chiuse")')
    assert "violated su_richiesta\nIt is asked." in printed(load(source))
    assert "violated pl detail: su_richiesta" in printed(load(source), load(MODEL, "altro"))


def test_several_models_get_a_line_each_then_failures_then_a_total():
    text = printed(load(MODEL, "buono"), load(BROKEN, "rotto"))
    parts = ["1 of 2 models is NOT PROVED.", "violated rotto protetto"]
    parts += ["proved buono 1 safety and 2 detail claims; 1 left out; 1 residual hazard; 3 assumptions"]
    parts += ["rotto: protetto is violated", "except: A storm.", "--verbose lists", "2 models:"]
    assert sorted(parts, key=text.index) == parts
    assert "One train." not in text


def test_verbose_gives_the_rest():
    text = printed(load(MODEL, "uno"), load(MODEL, "due"), verbose=True)
    assert text.count("The lamp is true.\nfedele: [spia is accesa] only after [aste_chiuse]") == 2
    assert "One train." in text


def test_a_failure_speaks_in_names_and_defines_each_once():
    text = printed(load(BROKEN), traces=True)
    assert "at the end: aste_chiuse does not hold; treno is sul_pl; aste is aperte" in text
    assert text.count("aste_chiuse = aste is in {chiuse, incollate}\nThe barriers are down (IEPL 1.7a)") == 1
    assert "libero =" not in text


def test_json(cli, write):
    cli("prove", write("m.py", MODEL), "--json", "r.json")
    [model] = json.loads(Path("r.json").read_text())["models"]
    assert [(c["rank"], c["exceptions"]) for c in model["properties"][:2]] == [("safety", ["A storm."]), ("detail", [])]
    assert model["left_out"] == [{"id": "preavviso", "reason": "There are no lights."}]
    formula = "aste_chiuse and spia is accesa"
    assert {"name": "via_libera", "formula": formula, "description": "", "clauses": ["IEPL 6.1"]} in model[
        "definitions"
    ]


def test_list(cli, write):
    def rows(*options):
        return [" ".join(row.split()) for row in cli("list", write("m.py", MODEL), *options).output.splitlines()]

    assert rows("--terminals") == ["pl", "input comando treno is vicino", "output abbassa Lower them IEPL 2.3"]
    listed = {"protetto always safety The road is barred. Except: A storm.", "preavviso left out There are no lights."}
    assert listed <= set(rows())


def test_a_refusal_opens_each_name_down_to_the_machines(cli, write):
    output = cli("replay", write("m.py", MODEL), write("s.txt", "treno.arriva\ntreno.entra")).output
    assert output.splitlines()[-4:] == [
        "  the guard needs [via_libera]",
        "    via_libera (IEPL 6.1) needs [aste_chiuse]",
        "      aste_chiuse (IEPL 1.7a) needs [aste is in {chiuse, incollate}], but aste is aperte",
        "    via_libera (IEPL 6.1) needs [spia is accesa], but spia is spenta",
    ]
    output = cli("replay", "m.py", write("s.txt", "aste.chiudi")).output
    assert "not libero needs [treno is vicino or treno is sul_pl], but treno is lontano" in output


def test_faults_ranks_what_it_finds_and_states_its_limit(cli, write):
    output = cli("faults", write("m.py", MODEL), "--order", 1, "--csv", "r.csv").output
    assert "spia_falsa" in output.partition("Single points of failure, of detail claims only")[2]
    assert all(text in output for text in ("defeats protetto (safety)", "for this catalogue only", "A storm."))
    assert "pl;spia_falsa;;fedele;1;;yes;detail" in Path("r.csv").read_text()
    assert "fedele" not in cli("faults", "m.py", "--safety-only", "--json", "r.json").output
    claims = json.loads(Path("r.json").read_text())["models"][0]["properties"]
    assert [claim["cut_sets_complete"] for claim in claims[:3]] == [True, False, False]


@pytest.mark.parametrize(
    "guard", ["~libero", "libero.named('alias') | via", "~(~libero).named('n')", "via.implies(libero)"]
)
def test_a_name_hides_no_term_from_mutation(guard):
    def truth_tables(source):
        treno, aste, spia = machines = load(source).machines
        mutants = [m for m in mutants_of(aste, {m: m for m in machines}) if m.trigger == "apri" and m.guard is not None]
        return [
            [mutant.guard.holds() for mutant in mutants]
            for t in treno.states
            for a in aste.states
            for s in spia.states
            if not any((treno.set_state(t), aste.set_state(a), spia.set_state(s)))
        ]

    source = MODEL.replace('"aperte", libero)', f'"aperte", {guard})')
    named = truth_tables(source)
    assert len(named[0]) >= 5
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("interlocking.Condition.named", lambda self, *_, **__: self)
        assert named == truth_tables(source)


def test_the_safety_score_counts_no_detail_claim_and_no_hazard(cli, write):
    fates = {(fate.trigger, fate.change.partition(": ")[2]): fate for fate in mutate(load(MODEL)).fates}
    early = fates["apri", "without `treno is not sul_pl` (in libero)"]
    assert (early.claim, early.rank, early.safety_outcome) == ("protetto", "safety", "killed")
    unasked = fates["chiudi", "with `treno is not sul_pl` (in libero) negated"]
    assert (unasked.outcome, unasked.rank, unasked.safety_outcome) == ("killed", "detail", "survived")
    output = cli("mutate", write("m.py", MODEL), "--jobs", 1, "--json", "r.json").output
    [model] = json.loads(Path("r.json").read_text())["models"]
    assert model["safety"]["killed"] == sum(fate.rank == "safety" for fate in fates.values()) < model["killed"]
    assert f"by the safety claims alone: {model['safety']['killed']} of {len(fates)}" in output
