"""Shared proofs give the verdicts of full ones, and carry nothing over that might not hold."""

import random
from fractions import Fraction

import pytest

from interlocking import Always, Machine, Reachable, System, Within, prove
from interlocking.installation import Misure, Opzioni
from interlocking.sharing.family import Family
from interlocking.sharing.margins import Scale, margin
from interlocking.sharing.refinement import outline
from interlocking.targets import Installation


def verdicts(result):
    return {claim.id: claim.verdict.value for claim in (*result.claims, result.time_advances)}


def carried(result):
    return [claim.id for claim in result.claims if "carried over" in claim.reason]


def approach(arrival=30, descent=12, limit=12):
    treno = Machine("treno", ["lontano", "annunciato", "sul_pl"], "lontano")
    barriere = Machine("barriere", ["aperte", {"name": "in_discesa", "deadline": descent}, "chiuse"], "aperte")
    treno.add_transition("annuncio", "lontano", "annunciato")
    treno.add_transition("impegno", "annunciato", "sul_pl", treno.elapsed >= arrival)
    barriere.add_transition("abbassa", "aperte", "in_discesa", unless=treno.at("lontano"), urgent=True)
    barriere.add_transition("fine_corsa", "in_discesa", "chiuse", barriere.elapsed >= 8)
    claims = [
        Always("chiuse", treno.at("sul_pl").implies(barriere.at("chiuse"))),
        Within("in_tempo", barriere.at("in_discesa"), barriere.at("chiuse"), limit),
        Reachable("transita", treno.at("sul_pl")),
    ]
    return System("avvicinamento", [treno, barriere], claims)


def after(first, second):
    family = Family()
    family.prove(first)
    result = family.prove(second)
    assert verdicts(result) == verdicts(prove(second))
    return result


def test_a_slower_train_inherits_the_proof_and_gets_a_trace_of_its_own():
    result = after(approach(30), approach(47.5))
    assert carried(result) == ["chiuse", "in_tempo"]
    assert result["transita"].trace.end == 47.5


@pytest.mark.parametrize(
    ("change", "broken"), [({"arrival": 12}, "chiuse"), ({"descent": 30}, "chiuse"), ({"limit": 11}, "in_tempo")]
)
def test_a_quicker_train_a_slower_barrier_or_a_tighter_claim_inherits_nothing(change, broken):
    assert verdicts(after(approach(), approach(**change)))[broken] == "violated"


def timer(bound, shape):
    m = Machine("m", [{"name": "a", "deadline": 10}, "b", "c"], "a")
    late = m.elapsed >= bound
    if shape == "rival":
        m.add_transition("go", "a", "b", late)
        m.add_transition("go", "a", "c", m.elapsed >= 5)
    elif shape == "negated":
        m.add_transition("go", "a", "b")
        m.add_transition("slip", "a", "c", m.elapsed >= 5, unless=late)
    elif shape == "only_exit":
        m.add_transition("go", "a", "b", late)
    else:
        m.add_transition("go", "a", "b", late)
        m.add_transition("leave", "a", "a")
    return System("timer", [m], [Always("never_c", m.at("b", "c").implies(m.at("b")))])


@pytest.mark.parametrize(
    ("shape", "bound", "verdict"),
    [("rival", 7, "violated"), ("negated", 7, "violated"), ("only_exit", 11, "unknown"), ("spare_exit", 11, "vacuous")],
)
def test_a_higher_bound_that_adds_a_run_stops_time_or_empties_a_claim_is_noticed(shape, bound, verdict):
    assert prove(timer(5, shape))
    assert verdicts(after(timer(5, shape), timer(bound, shape)))["never_c"] == verdict


def test_a_claim_that_had_a_meaning_for_a_quicker_system_can_lose_it():
    family = Family()
    results = [family.prove(timer(bound, "spare_exit")) for bound in (3, 9, 6, 11)]
    assert [verdicts(result)["never_c"] for result in results] == ["proved", "proved", "proved", "vacuous"]
    assert carried(results[2])


def test_other_logic_is_no_refinement():
    other = approach()
    other.machines[1].add_transition("alza", "chiuse", "aperte")
    assert not outline(other).refines(outline(approach()))


def test_nothing_is_carried_over_from_a_proof_that_ran_out_of_time():
    family = Family(timeout=0)
    family.prove(approach(30))
    assert not any(family.prove(approach(40)).claims)


@pytest.mark.parametrize(("actual", "spare"), [(30, 17), (13, 0), (5, -8)])
def test_the_same_bound_is_found_from_either_side(actual, spare):
    scale = Scale("arrival", "", "s", Fraction(1), Fraction(1), Fraction(1000), more_is_safer=True)
    found = margin(scale, Fraction(actual), approach, Family())
    assert (found.bound, found.beyond, found.spare) == (13, 12, spare)
    assert [claim.id for claim in found.failing] == ["chiuse"]


def test_a_claim_that_no_value_saves_has_no_bound():
    scale = Scale("arrival", "", "s", Fraction(1), Fraction(1), Fraction(1000), more_is_safer=True)
    found = margin(scale, Fraction(30), lambda arrival: approach(arrival, limit=1), Family())
    assert (found.bound, found.spare, found.failing[0].id) == (None, None, "in_tempo")


@pytest.mark.slow
@pytest.mark.parametrize("tipo", ["semibarriere", "senza_barriere"])
def test_random_rows_get_the_verdicts_of_full_proofs(tipo):
    chance, family, results = random.Random(7), Family(), []
    for seconds in (chance.randint(20, 29), 30, chance.randint(31, 90)):
        speed = chance.randrange(60, 181, 5)
        misure = Misure(
            velocita_max_kmh=speed,
            distanza_comando_m=-(-speed * seconds * 10 // 36),
            discesa_min_s=chance.choice((8, 9)) if seconds > 30 else 8,
            discesa_max_s=chance.choice((10, 12)) if seconds > 30 else 12,
        )
        row = Installation("here", "PL", tipo, 1, "dispari", misure, Opzioni())
        results.append(family.prove(row.load()))
        assert verdicts(results[-1]) == verdicts(prove(row.load(), warn=False))
    assert not results[0]  # under 30 s of warning
    assert results[-1]
    assert carried(results[-1])
