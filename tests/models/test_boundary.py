"""The shape of the built-in models: who may read what, and that each guard is written once."""

import re
from pathlib import Path
from random import Random

import pytest
from interlocking.models.barriere_complete import Automatica
from interlocking.models.impianto import Impianto
from interlocking.models.logic.quadro import Quadro
from interlocking.models.parte import Insieme, Parte

from interlocking import Machine, Reachable, catalogue, models
from interlocking.installation import Logica, Misure, Opzioni
from interlocking.language.conditions import At, Condition, Timed, machines_read, named_parts

ROOT = Path(__file__).parents[2]

ON_THE_SPOT = {"presenziante", "riarmo", "ripristino", "lavori", "arresto", "cancello"}
TOLD_BY_A_WITNESS = {"segnalazione", "limitazione"}


@pytest.fixture(scope="module")
def crossings():
    return {name: build() for name, build in catalogue.built_in().items()}


def read(conditions, opaque=lambda label: False):
    """The machines that are read, leaving aside what is inside the named conditions that `opaque` accepts."""
    for condition in conditions:
        if condition.label and opaque(condition.label.name):
            continue
        if isinstance(condition, At | Timed):
            yield condition.machine
        yield from read(condition.operands, opaque)


def guards(machine):
    return [row.guard for _, row in machine.table()]


def terminals(crossing, direction):
    return {terminal.name for terminal in crossing.morsetti if terminal.direction == direction}


def trespasses(pl):
    inputs, outputs = terminals(pl, "input"), terminals(pl, "output")
    for terminal in pl.morsetti:
        behind = set(read([terminal.condition], (inputs - {terminal.name}).__contains__))
        if terminal.direction == "input":
            yield from ((terminal.name, m.name) for m in behind if m.role == "world" or m in pl.logica)
        else:
            yield from ((terminal.name, m.name) for m in behind if m not in pl.logica)
    for machine in pl.macchine:
        if machine in pl.logica:
            wrong = [m for m in read(guards(machine), inputs.__contains__) if m not in pl.logica]
        else:
            wrong = [m for m in read(guards(machine), outputs.__contains__) if m in pl.logica]
        yield from ((machine.name, other.name) for other in wrong)


def test_the_logic_and_the_rest_meet_only_at_the_terminals(crossings):
    for name, crossing in crossings.items():
        assert not set(trespasses(crossing)), name


def held_by(thing):
    """Every part that can be reached from it, other than through a condition."""
    seen, waiting = {}, [thing]
    while waiting:
        if id(item := waiting.pop()) not in seen and not isinstance(item, Condition | Machine):
            seen[id(item)] = item
            if isinstance(item, dict | list | tuple):
                waiting += [*item, *item.values()] if isinstance(item, dict) else item
            else:
                waiting += getattr(item, "__dict__", {}).values()
    return {item for item in seen.values() if isinstance(item, Parte) and item}


def test_staff_and_logic_hold_no_part_of_the_site():
    pl = Impianto("tv", 2, "entrambi", Misure(), Opzioni(presenziamento=True, senso_opposto=True))
    quadro = Quadro(pl, pl.ingressi, Automatica)
    pl.collega(quadro.logica([]), {})
    for group in (pl.sito, pl.personale, quadro):
        assert held_by(group) == set(group.parti)


def test_only_someone_on_the_spot_acts_on_what_is_seen(crossings):
    for pl in crossings.values():
        looking = {m.name for m in pl.macchine if any(name.startswith("vist") for name in named_parts(*guards(m)))}
        assert looking <= ON_THE_SPOT | TOLD_BY_A_WITNESS | ({"guardiano"} if pl.opzioni.sul_posto else set())


def test_only_the_whereabouts_of_trains_are_told_by_dispatch(crossings):
    for crossing in crossings.values():
        for name, told in catalogue.system_for(crossing).named_conditions.items():
            if name.startswith("riferit"):
                assert all(m.name.startswith(("treno_", "manovra_di_", "contromano_")) for m in machines_read(told)), (
                    name
                )


@pytest.mark.parametrize(
    ("reader", "what", "state"),
    [
        ("manovra", "treno_1_dispari_a", "sul_pl"),
        ("guardiano", "bloccamento_1_dispari", "libero"),
        ("barriere", "manovra", "salita"),
    ],
)
def test_a_trespass_is_noticed(reader, what, state):
    crossing = models.manovrate_a_distanza(1, "dispari")
    machine = crossing.macchina(reader)
    machine.restrict(next(iter(machine.events)), crossing.macchina(what).at(state))
    assert set(trespasses(crossing)) == {(reader, what)}


def test_a_safety_claim_reads_the_logic_only_at_its_terminals(crossings):
    for crossing in crossings.values():
        outputs = terminals(crossing, "output")
        for claim in catalogue.system_for(crossing).properties:
            if claim.rank == "safety" and claim.kind != "hazard":
                conditions = [subject for subject in claim.subjects if isinstance(subject, Condition)]
                fired = [subject.machine for subject in claim.subjects if not isinstance(subject, Condition)]
                assert not {*read(conditions, outputs.__contains__), *fired} & {*crossing.logica}, claim.id


def test_the_terminals_have_their_fixed_names(crossings):
    full, half = crossings["barriere_complete"], crossings["semibarriere"]
    checks = {"controllo_chiusura", "controllo_apertura", "liberazione_2_pari"}
    assert terminals(full, "input") >= {*checks, "annuncio_1_dispari", "passaggio_1_pari"}
    assert terminals(full, "output") >= {"luci", "abbassa", "alza", "consenso_2_dispari"}
    assert terminals(half, "input") >= {*checks, "comando_1_dispari"}
    assert terminals(half, "output") >= {"luci", "abbassa", "alza", "allarme_a", "allarme_b", "allarme_c"}


def tables(crossing):
    return {
        m.name: [(name, row.source, row.dest, str(row.guard)) for name, row in m.table()] for m in crossing.macchine
    }


@pytest.mark.parametrize("name", [name for name in catalogue.built_in() if name.endswith("_tutto")])
def test_the_order_in_which_parts_are_wired_does_not_matter(crossings, name, monkeypatch):
    def shuffled(self):
        for part in Random(0).sample(self.parti, len(self.parti)):
            part.collega()

    monkeypatch.setattr(Insieme, "collega", shuffled)
    assert tables(catalogue.built_in()[name]()) == tables(crossings[name])


def test_no_model_edits_a_guard_or_writes_an_exception():
    for path in (ROOT / "models").rglob("*.py"):
        assert not re.search(r"\.restrict\(|\.conditions\.|\bderoga\b|altra_richiesta", path.read_text("utf-8")), path


@pytest.mark.parametrize("kind", ["barriere_complete", "manovrate_a_distanza", "tv"])
def test_no_claim_is_lost_to_a_label(kind):
    plain, labelled = (getattr(models, kind)(1, opzioni=Opzioni(di_stazione=label)) for label in (False, True))
    assert [*map(str, catalogue.system_for(labelled).properties)] == [*map(str, catalogue.system_for(plain).properties)]


def test_a_claim_that_an_option_takes_away_is_named_with_its_reason(crossings):
    def families(claims):
        return {claim.id.partition("[")[0] for claim in claims}

    for name, crossing in crossings.items():
        system, plain = catalogue.system_for(crossing), catalogue.system_for(crossings[crossing.tipo])
        wanted = families(claim for claim in plain.properties if not isinstance(claim, Reachable))
        if not crossing.binari[0].blocco:
            wanted -= {"inversione_solo_a_binario_libero", "impegno_mostrato"}
        if crossing.opzioni.collegamento == "assente":
            continue  # Most claims are about a signal, and it has none.
        assert wanted <= families(system.properties) | families(system.left_out), name


def test_a_program_sees_the_inputs_and_only_what_it_wires_is_claimed():
    def program(inputs, outputs):
        assert {"abbassa", "alza"} <= {*outputs}
        relay = Machine("rele", ["su", "giu"], "su")
        relay.add_transition("cade", "su", "giu", inputs["comando_1_dispari"], urgent=True)
        wired = {"abbassa": relay.at("giu"), "alza": relay.at("su")}
        return Logica(macchine=[relay], uscite=wired, ingressi=frozenset(["comando_1_dispari"]))

    system = catalogue.system_for(models.semibarriere(1, "dispari", logica=program))
    assert [machine.name for machine in system.logic] == ["rele"]
    assert "treno_sul_pl_implica_protezione[1_dispari_a]" in {claim.id for claim in system.properties}
    assert "luci" in {claim.id: reason for claim, reason in system.unchecked}["preavviso_minimo[1_dispari_a]"]
