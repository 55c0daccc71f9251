import pytest

from interlocking import Always, Condition, Machine, ModelError, System, any_of, prove
from interlocking.language.phrasing import phrased


@pytest.fixture
def signal():
    machine = Machine("segnale", ["rosso", "verde", "bloccato"], "rosso")
    machine.add_transition("apri", "rosso", "verde")
    return machine


def test_a_formula_shows_names_and_keeps_their_definitions(signal):
    clear = signal.at("verde", "bloccato").named("via_libera")
    either = (clear | signal.at("rosso")).named("acceso")
    assert str(~clear & either) == "not via_libera and acceso"
    assert either.definition == "via_libera or segnale is rosso"
    assert clear.named("alias").definition == "via_libera"


def test_naming_leaves_the_original_and_constants_alone(signal):
    green = signal.at("verde")
    green.named("via_libera")
    assert str(green) == "segnale is verde"
    assert any_of().named("assente") | green is green


def test_a_name_changes_no_verdict_and_is_defined_in_the_result(signal):
    clear = signal.at("verde", "bloccato").named("via_libera")
    claims = [Always("mai", ~clear, rank="detail"), Always("libero", ~signal.at("bloccato"), exceptions="None.")]
    result = prove(System("s", [signal], claims), warn=False)
    assert [(c.verdict, c.rank, c.exceptions) for c in result.claims] == [
        ("violated", "detail", ()),
        ("proved", "safety", ("None.",)),
    ]
    assert result.definitions == (("via_libera", "segnale is in {verde, bloccato}"),)


def test_one_name_cannot_have_two_meanings(signal):
    claim = Always("c", signal.at("verde").named("x") | signal.at("rosso").named("x"))
    with pytest.raises(ModelError, match="two conditions are named 'x'"):
        prove(System("s", [signal], [claim]))


def test_an_unknown_rank_is_refused(signal):
    with pytest.raises(ModelError, match="did you mean 'detail'"):
        Always("c", signal.at("verde"), rank="detial")


def test_a_walker_refuses_a_kind_of_condition_that_it_does_not_know():
    class Odd(Condition):
        pass

    with pytest.raises(ModelError, match="class Odd"):
        phrased(~Odd())
