"""One specification: correct programs of any design pass, and dangerous or useless ones do not."""

import math
import re
from pathlib import Path

import pytest
from interlocking.proofs import claims_for, riavvio, system_for

from interlocking import (
    Always,
    Machine,
    ModelError,
    OnlyAfter,
    Reachable,
    Salvo,
    Within,
    all_of,
    any_of,
    catalogue,
    models,
    prove,
)
from interlocking.installation import Logica, Misure, Opzioni, at
from interlocking.installation.crossing import in_stato
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.prover.budget import Budget
from interlocking.prover.inquiry import Inquiry

HALF, FULL, PAI, TV, LIGHTS = "semibarriere", "barriere_complete", "pai_pl", "tv", "senza_barriere"
KEEPER = "manovrate_a_distanza"
PROGRAMS = Path(__file__).parents[1] / "programs"
DESIGNS = {HALF: "semibarriere_a_stati", FULL: "barriere_complete_a_stati", LIGHTS: "senza_barriere_a_memorie"}

# Each is a change to one of DESIGNS or to a starting program, with a claim that it breaks.
MISTAKES = [
    (FULL, "concesso := FALSE; passato := FALSE;", "concesso := FALSE;", "consenso_entro_limite"),
    (FULL, "AND t_chiuse.Q;", "AND t_chiuse.Q AND NOT manca_rete;", "consenso_mantenuto"),
    (FULL, " OR ripristino THEN", " OR (ripristino AND FALSE) THEN", "riapertura_entro_limite[ripristino]"),
    (FULL, "AND NOT concesso THEN", "AND NOT concesso AND NOT luci_buie THEN", "riapertura_entro_limite"),
    (FULL, "(in_uscita AND NOT liberazione_1_dispari)", "in_uscita", "liberazione_solo_dopo_treno[1_dispari]"),
    (FULL, "aperto: IF annuncio_1_dispari", "aperto: IF annuncio_1_dispari OR manca_rete", "discesa_solo_con_motivo"),
    (FULL, "T#7s", "T#16s", "chiusura_nel_tempo_dichiarato"),
    (FULL, "T#7s", "T#6s", "preavviso_come_dichiarato"),
    (FULL, "suoneria := luci;", "suoneria := luci OR suoneria;", "suoneria_cessa"),
    (FULL, "suoneria := luci;", "suoneria := luci OR manca_rete;", "suoneria_solo_con_motivo"),
    (FULL, "manca_rete OR luci_buie;", "manca_rete OR luci_buie OR luci;", "spia_solo_su_guasto"),
    (FULL, "= aperto AND controllo_apertura;", "= aperto AND controllo_chiusura;", "apertura_segnalata[a_riposo]"),
    (FULL, "manca_rete OR luci_buie;", "NOT allarme_alimentazione;", "mancanza_energia_segnalata[dura]"),
    (FULL, "= aperto AND controllo_apertura;", "= aperto OR NOT spia_apertura;", "apertura_segnalata[motivo]"),
    (FULL, "AND t_chiuse.Q;", "AND t_chiuse.Q OR (annuncio_1_dispari AND NOT luci);", "consenso_solo_dopo_la_chiusura"),
    (
        PAI,
        "pai = anormalita OR (pai_guasto AND",
        "(pai_guasto AND pai = riposo AND",
        "anormalita_toglie_consenso[segnalata_a",
    ),
    (PAI, "T#10s", "T#2s", "scansione_entro_10_secondi[dura]"),
    (TV, "T#60s", "T#30s", "monitor_acceso[dura"),
    (KEEPER, "ELSIF riapre AND antiregressore_spiombato", "ELSIF FALSE", "antiregressore_spiombato_consente"),
    (HALF, "ELSIF riarmo AND fase", "ELSIF riarmo AND luci_buie AND fase", "ritorno_in_servizio[controllo_aperte]"),
    (HALF, "primo := secondo;", "primo := FALSE;", "liberazione_solo_dopo_treno[1_dispari]"),
    (HALF, "senza_energia: fase_attuale := avviso", "senza_energia: ", "chiusura_nel_tempo_dichiarato"),
    (HALF, "ELSIF riarmo AND fase", "ELSIF (riarmo OR TRUE) AND fase", "allarme_a_dura_fino_alla_riparazione"),
    (HALF, "ELSIF riarmo AND fase", "ELSIF riarmo AND luci AND fase", "allarme_a_cessa"),
    (HALF, "b := manca_rete;", "b := manca_rete OR allarme_b;", "allarme_b_su_mancanza_energia[cessazione]"),
    (HALF, "c := t_chiuse.Q;", "c := t_chiuse.Q OR allarme_c;", "allarme_c_dopo_5_minuti[cessazione]"),
    (HALF, "IN := controllo_chiusura,", "IN := controllo_chiusura AND NOT allarme_c,", "allarme_c_dopo_5_minuti[dura]"),
    (LIGHTS, "AND NOT luci_buie;", "AND NOT (luci_buie AND consenso_1_dispari);", "segnale_resta_a_via_impedita"),
    (LIGHTS, "luci := annuncio_1_dispari OR", "luci := annuncio_1_dispari OR luci_buie OR", "luci_cessano"),
]


def with_program(tipo, path, **given):
    return system_for(getattr(models, tipo)(1, "dispari", logica=structured_text(path), **given))


def is_broken(system, claim):
    return Inquiry(system, claim.faults, [claim], hasty=True).trace(claim, Budget(math.inf), shortest=False) is not None


@pytest.mark.parametrize("tipo", [LIGHTS, *(pytest.param(tipo, marks=pytest.mark.slow) for tipo in (HALF, FULL))])
def test_a_correct_program_of_another_design_passes(tipo):
    assert prove(with_program(tipo, PROGRAMS / f"{DESIGNS[tipo]}.st"), warn=False)


@pytest.mark.slow
@pytest.mark.parametrize(("tipo", "old", "new", "id"), MISTAKES)
def test_a_dangerous_or_useless_program_fails(tipo, old, new, id, write):
    text = (PROGRAMS / f"{DESIGNS[tipo]}.st").read_text() if tipo in DESIGNS else starting_program(tipo, 1, "dispari")
    assert text.count(old) == 1
    system = with_program(tipo, write("pl.st", text.replace(old, new)))
    claim = next(claim for claim in system.properties if claim.id.startswith(id))
    assert is_broken(system, claim) != isinstance(claim, Reachable)


def wild(inputs, outputs):
    """A logic whose outputs do anything."""
    relays = {name: Machine(f"wild_{name}", ["0", "1"], "0", [["on", "0", "1"], ["off", "1", "0"]]) for name in outputs}
    wires = {name: relay.at("1") for name, relay in relays.items()}
    return Logica(macchine=list(relays.values()), uscite=wires, ingressi=frozenset(inputs))


def rebuilt(crossing, logica):
    both = len(crossing.binari[0].percorsi) > 1
    line = (len(crossing.binari), "entrambi" if both else "legale")
    return catalogue.types()[crossing.tipo](*line, misure=crossing.misure, opzioni=crossing.opzioni, logica=logica)


def safety(system):
    return [claim for claim in system.properties if claim.rank == "safety" and claim.kind != "hazard"]


def test_every_logic_gets_the_same_safety_claims():
    for name, build in catalogue.built_in().items():
        if (ours := build()).logica:
            theirs = rebuilt(ours, wild)
            assert [*map(str, safety(system_for(theirs)))] == [*map(str, safety(system_for(ours)))], name


def test_each_claim_that_a_restart_is_said_to_excuse_exists():
    ids = {claim.id for tipo in (HALF, PAI, TV) for claim in claims_for(catalogue.types()[tipo](1))}
    ids |= {claim.id for claim in claims_for(models.manovrate_a_distanza(1, opzioni=Opzioni(svincolo=True)))}
    names = " ".join([riavvio._FINO_ALLA_CHIUSURA, riavvio._SENZA_BARRIERE_CHIUSE, riavvio._FINO_AL_RIPRISTINO]).split()
    assert [name for name in names if not any(id.startswith(name) or id.endswith(name) for id in ids)] == []


def test_no_claim_asks_which_logic_it_has():
    for path in (Path(__file__).parents[2] / "proofs").glob("*.py"):
        assert not re.search(r"\.programma\b|(?<![\w.])at\(", path.read_text("utf-8")), path


@pytest.mark.slow
def test_every_safety_claim_is_seen_to_fail():
    """By a logic that does anything, or else by a duty that test_duties.py has omitted."""
    duties = (Path(__file__).parent / "test_duties.py").read_text().partition("BY_EQUIPMENT")[0]
    seen, made = set(re.findall(r'"(\w+)[^"]*": ["N]', duties)), set()
    crossings = sorted((build() for build in catalogue.built_in().values()), key=lambda pl: len(pl.macchine))
    for system in (system_for(rebuilt(pl, wild)) for pl in crossings if pl.logica):
        for claim in (claim for claim in safety(system) if not isinstance(claim, Reachable)):
            made.add(family := claim.id.partition("[")[0])
            if family not in seen and is_broken(system, claim):
                seen.add(family)
    # A signal upholds this one, whatever the logic does.
    assert made - seen == {"allarme_a_blocca_partenza"}
    half = system_for(models.semibarriere(1, "dispari"))
    claim = next(claim for claim in half.properties if claim.id.startswith("allarme_a_blocca_partenza"))
    claim.faults = frozenset(["segnale_bloccato"])
    assert is_broken(half, claim)


def test_an_exception_is_in_the_formula_and_in_the_report_or_in_neither():
    m = Machine("m", ["a", "b", "c"], "a", [["go", "a", "b"]])
    a, b, c = map(m.at, "abc")
    cases = [Salvo(c, "It is at c.", "IEPL 6.10"), Salvo(any_of(), "There is no such button.")]
    claims = {
        "always: m is a implies (m is b or m is c)": Always("x", a.implies(b), exceptions=cases),
        "[m is a] only after [m is b or m is c]": OnlyAfter("x", a, b, exceptions=cases),
        "[m is a] leads to [m is b] within 1 s unless [m is c]": Within("x", a, b, 1, exceptions=cases),
    }
    for formula, claim in claims.items():
        assert (str(claim), claim.exceptions) == (formula, ("It is at c. See IEPL 6.10.",))
    assert len(Always("x", all_of(a.implies(b), b.implies(a)), exceptions=cases).vacuity_checks()) == 2
    with pytest.raises(ModelError, match="no case to excuse"):
        Reachable("x", a, exceptions=cases)


def test_a_term_that_a_variant_adds_to_a_waiver_of_the_check_is_printed():
    pl = models.barriere_complete(1, "dispari")
    pl.percorsi[0].deroga |= pl.alimentazione.at("riserva")
    claim = next(claim for claim in claims_for(pl) if claim.id.startswith("via_libera_implica_barriere_chiuse"))
    assert claim.exceptions == ("This variant adds a case: alimentazione is riserva.",)


def test_a_list_of_claims_is_refused_where_some_cannot_be_checked(write):
    path = write("pl.st", (PROGRAMS / f"{DESIGNS[LIGHTS]}.st").read_text().replace("suoneria", "campana"))
    with pytest.raises(ModelError, match="Not wired: suoneria"):
        claims_for(models.senza_barriere(1, "dispari", logica=structured_text(path)))


def test_a_misspelt_state_raises_in_a_claim_and_one_that_an_option_brings_does_not():
    road = models.semibarriere(1).strada
    assert in_stato(road, "ostacolo") is at(road, "ostacolo") is at(road, "veicola")
    with pytest.raises(ModelError, match="never has a state 'veicola'"):
        in_stato(road, "veicola")


def test_the_link_is_released_only_in_a_failure_and_a_trapped_vehicle_is_a_hazard():
    keeper = system_for(models.manovrate_a_distanza(1, "dispari", opzioni=Opzioni(svincolo=True)))
    pai = system_for(models.pai_pl(1, "dispari"))
    for system, family in ((keeper, "svincolo_solo_su_guasto"), (pai, "veicolo_rinchiuso")):
        system.properties = [claim for claim in system.properties if claim.id.startswith(family)]
        assert system.properties
        assert prove(system, warn=False)


def test_a_program_that_warns_for_longer_is_told_the_key_and_passes_once_it_is_stated(write):
    path = write("pl.st", starting_program(LIGHTS, 1, "dispari").replace("T#7s", "T#9s"))
    distant = {"distanza_comando_m": 2000, "distanza_avviso_m": 1000}
    [failed] = [c for c in prove(with_program(LIGHTS, path, misure=Misure(**distant)), warn=False).claims if not c]
    assert "preavviso_s" in failed.description
    assert prove(with_program(LIGHTS, path, misure=Misure(preavviso_s=9, **distant)), warn=False)
