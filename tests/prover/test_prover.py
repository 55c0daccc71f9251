"""Claims with known answers, and the checks that stand between the search and a verdict."""

from enum import IntEnum
from fractions import Fraction
from unittest.mock import patch

import pytest

from interlocking import Always, EvidenceError, Hazard, Machine, OnlyAfter, Reachable, System, Within, all_of, prove
from interlocking.prover.budget import Budget
from interlocking.prover.core.check import check_invariant
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import export
from interlocking.prover.search.backward import Search


def gate(warning=30):
    treno = Machine("treno", ["lontano", "annunciato", "sul_pl"], "lontano")
    barriere = Machine("barriere", ["aperte", {"name": "in_discesa", "deadline": 12}, "chiuse"], "aperte")
    treno.add_transition("annuncio", "lontano", "annunciato")
    treno.add_transition("impegno", "annunciato", "sul_pl", treno.elapsed >= warning)
    treno.add_transition("sgombero", "sul_pl", "lontano")
    barriere.add_transition("abbassa", "aperte", "in_discesa", unless=treno.at("lontano"), urgent=True)
    barriere.add_transition("fine_corsa", "in_discesa", "chiuse", barriere.elapsed >= 8)
    barriere.add_transition("alza", "chiuse", "aperte", treno.at("lontano"), urgent=True)
    barriere.add_transition("sollevate", "chiuse", "aperte", fault="sollevamento")
    return treno, barriere


def decided(claim, warning=30, **options):
    treno, barriere = gate(warning)
    return prove(System("gate", [treno, barriere], [claim(treno, barriere)]), **options).claims[0]


def protected(treno, barriere):
    return Always("c", treno.at("sul_pl").implies(barriere.at("chiuse")))


KNOWN_ANSWERS = [
    (protected, "proved"),
    (lambda t, b: Always("c", t.at("annunciato").implies(~b.at("aperte"))), "violated"),
    (lambda t, b: Always("c", t.at("annunciato").implies(~b.at("aperte")), settled=True), "proved"),
    (lambda t, b: Always("c", (t.at("sul_pl") & b.at("aperte")).implies(t.at("lontano"))), "vacuous"),
    (lambda t, b: Within("c", t.fires("annuncio"), b.at("chiuse"), 12), "proved"),
    (lambda t, b: Within("c", t.fires("annuncio"), b.at("chiuse"), 11.999), "violated"),
    (lambda t, b: Within("c", b.fires("sollevate"), b.at("chiuse"), 1), "vacuous"),
    (lambda t, b: OnlyAfter("c", b.fires("alza"), t.at("sul_pl")), "proved"),
    (lambda t, b: OnlyAfter("c", t.at("sul_pl"), b.at("chiuse"), since=b.at("aperte"), delay=18), "proved"),
    (lambda t, b: OnlyAfter("c", t.at("sul_pl"), b.at("chiuse"), since=b.at("aperte"), delay=18.001), "violated"),
    (lambda t, b: Reachable("c", t.at("sul_pl"), after=t.at("annunciato"), within=30), "proved"),
    (lambda t, b: Reachable("c", t.at("sul_pl"), after=t.at("annunciato"), within=29.9), "violated"),
    (lambda t, b: Hazard("c", t.at("sul_pl") & b.at("aperte")), "violated"),
    (lambda t, b: Hazard("c", t.at("sul_pl") & b.at("aperte"), faults="sollevamento"), "proved"),
]


@pytest.mark.parametrize(("claim", "verdict"), KNOWN_ANSWERS)
def test_known_answer(claim, verdict):
    assert decided(claim).verdict == verdict


def test_time_is_dense_and_exact():
    assert decided(protected, warning=12).verdict == "violated"
    assert decided(protected, warning=12 + Fraction(1, 10**12)).verdict == "proved"


def test_a_window_between_strict_bounds_is_found():
    found = decided(lambda t, b: Reachable("c", b.at("in_discesa") & (b.elapsed > 11.9999) & (b.elapsed < 12)))
    assert Fraction("11.9999") < found.trace.end < 12


def test_a_claim_about_three_machines_at_once():
    """Any two bits take all four values. Only the three together have even parity."""
    bits = [Machine(name, ["0", "1"], "0") for name in "abc"]
    a, b, c = bits
    differ = (a.at("1") & b.at("0")) | (a.at("0") & b.at("1"))
    for bit in (a, b):
        bit.add_transitions([["flip", "0", "1"], ["flip", "1", "0"]])
    c.add_transition("set", "0", "1", differ, urgent=True)
    c.add_transition("clear", "1", "0", unless=differ, urgent=True)
    assert prove(System("parity", bits, [Always("c", ~all_of(bit.at("1") for bit in bits), settled=True)]))


def test_a_bug_deeper_than_any_random_run_is_found():
    steps = [f"s{number}" for number in range(300)]
    ladder = Machine("ladder", steps, "s0")
    ladder.add_ordered_transitions(loop=False)
    ladder.add_transition("fall", "*", "s0")
    result = prove(System("ladder", [ladder], [Always("c", ~ladder.at("s299"))]))
    assert len(result["c"].trace.steps) == 299


def test_a_trace_keeps_only_the_steps_that_matter():
    treno, barriere = gate(warning=5)
    noise = Machine("noise", ["a", "b"], "a", [["go", "a", "b"], ["back", "b", "a"]])
    trace = prove(System("gate", [noise, treno, barriere], [protected(treno, barriere)]))["c"].trace
    assert [(step.time, step.trigger) for step in trace.steps] == [(0, "annuncio"), (0, "abbassa"), (5, "impegno")]


def test_no_time_gives_unknown():
    assert decided(protected, timeout=0).verdict == "unknown"


def test_proving_leaves_the_machines_as_they_were():
    treno, barriere = gate(warning=5)
    treno.annuncio()
    prove(System("gate", [treno, barriere], [protected(treno, barriere)]))
    assert (treno.state, barriere.state) == ("annunciato", "aperte")


def test_a_search_that_wrongly_reports_a_proof_is_caught():
    with patch.object(Search, "excludes", return_value=True), pytest.raises(EvidenceError, match="does not"):
        decided(protected)


def test_an_invariant_with_a_lemma_missing_is_caught():
    whole = Search.unreachable.fget
    with patch.object(Search, "unreachable", property(lambda self: whole(self)[:-1])), pytest.raises(EvidenceError):
        decided(protected)


def test_an_invariant_that_only_waiting_breaks_is_caught():
    m = Machine("m", ["a"], "a")
    network = export(System("s", [m], []))
    never_late = Lemma((), (Gap(None, m, True, Fraction(-5)),))
    with pytest.raises(EvidenceError, match="passing of time"):
        check_invariant(Evidence(network, [], [never_late], []), Budget())


@pytest.mark.parametrize("damage", [lambda run: run[1:], lambda run: run[:-1]])
def test_a_trace_that_does_not_break_the_claim_is_caught(damage):
    with patch("interlocking.prover.inquiry.shorten", lambda run, *_: damage(run)), pytest.raises(EvidenceError):
        decided(lambda t, b: Always("c", ~t.at("sul_pl")))


def test_a_deadline_with_no_way_out_never_passes():
    stuck = Machine("m", [{"name": "a", "deadline": 5}, "b"], "a")
    stuck.add_transition("go", "a", "b", stuck.elapsed > 5)
    result = prove(System("s", [stuck], [Always("never_b", stuck.at("a"))]))
    assert not result
    assert result["never_b"].verdict == "unknown"
    assert "state 'a' of machine 'm'" in result.time_advances.reason


def test_an_urgent_loop_never_passes():
    one, other = Machine("one", ["a", "b"], "a"), Machine("other", ["a", "b"], "a")
    for source, dest in ("ab", "ba"):
        one.add_transition("flee", source, dest, other.at(source), urgent=True)
        other.add_transition("chase", source, dest, one.at(dest), urgent=True)
    result = prove(System("s", [one, other], [Always("c", one.elapsed < 1)]))
    assert not result
    assert "one.flee, other.chase" in result.time_advances.reason


def test_a_within_that_is_always_excused_is_vacuous():
    m = Machine("m", ["a", "b", "c"], "a", [["go", "a", "b"], ["on", "b", "c"]])
    claims = [Within(state, m.fires("go"), m.at("a"), 5, unless=m.at(state)) for state in "bc"]
    excused, owed = prove(System("s", [m], claims)).claims
    assert (excused.verdict, owed.verdict) == ("vacuous", "violated")
    assert prove(System("s", [m], [Within("x", m.fires("go"), m.at("b"), 5, unless=m.at("a"))]))


def test_a_claim_over_an_empty_list_is_vacuous():
    m = Machine("m", ["a"], "a")
    claims = [Always("x", all_of([])), Always("y", m.at("a").implies(all_of([])))]
    assert [claim.verdict for claim in prove(System("s", [m], claims)).claims] == ["vacuous", "vacuous"]


def test_a_trace_may_have_to_flash_a_lamp_for_minutes():
    lamp = Machine("lamp", [{"name": state, "deadline": 0.5} for state in ("on", "off")], "on")
    lamp.add_transition("flash", "on", "off", lamp.elapsed >= 0.5)
    lamp.add_transition("flash", "off", "on", lamp.elapsed >= 0.5)
    battery = Machine("battery", ["full", "flat"], "full")
    battery.add_transition("drain", "full", "flat", battery.elapsed >= 300)
    trace = prove(System("s", [lamp, battery], [Reachable("flat", battery.at("flat"))]))["flat"].trace
    assert trace.end >= 300
    assert len(trace.steps) >= 600


def test_a_deadline_set_later_and_an_enum_state_of_value_zero():
    state = IntEnum("state", {"A": 0, "B": 1})
    m = Machine("m", state, state.A, [["go", state.A, state.B]])
    m.get_state("A").deadline = 2.5
    assert prove(System("s", [m], [Always("x", m.at(state.A).implies(m.elapsed <= 2.5))]))


def test_copies_that_a_claim_times_differently_do_not_change_places():
    signal = Machine("signal", ["clear", "stop"], "clear", [["close", "clear", "stop"]])
    orders = [Machine(f"order_{name}", ["none", "given"], "none") for name in "ab"]
    for order in orders:
        order.add_transition("give", "none", "given", signal.at("clear"))
    late = orders[0].at("given") & (orders[0].elapsed <= 0) & signal.at("stop") & (signal.elapsed >= 10)
    assert prove(System("s", [signal, *orders], [Always("early", ~late)])).ok
