"""A starting program that ignores or abuses one of its options fails a claim which it kept before."""

import math

import pytest
from interlocking.proofs import system_for

from interlocking import Reachable, catalogue
from interlocking.installation import Opzioni
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.prover.budget import Budget
from interlocking.prover.inquiry import Inquiry

FULL, KEEPER = "barriere_complete", "manovrate_a_distanza"
SPARE = {"in_corsa, smemorata : BOOL": "in_corsa, smemorata, x : BOOL"}
ATTENDED = {"presenziamento": True, "dispositivi_presenziamento": True}

# By the claim that each breaks: the type, its options, and the edits.
MISTAKES = {
    "chiusura_nel_tempo_dichiarato[treno]": (
        FULL,
        {},
        {"preavviso.Q AND richiesta;": "preavviso.Q AND richiesta AND NOT luci_buie;"},
    ),
    "consenso_resta_tolto[luci": (
        FULL,
        {"controllo_luci_vincolante": True},
        SPARE | {"NOT luci_buie": "(NOT luci_buie OR x)", "    protetto := ": "x := NOT x AND luci_buie; protetto := "},
    ),
    "solo_per_mano_del_guardiano[salita]": (
        FULL,
        {"doppia_manovra": True},
        {"(richiesta AND NOT riapre);": "(richiesta AND NOT riapre AND NOT controllo_chiusura);"},
    ),
    "apertura_segnalata": (
        FULL,
        {"barriere_sdoppiate": True},
        {"apertura := aperte": "apertura := controllo_apertura"},
    ),
    "m45_inibisce_consenso": (FULL, {"m45": True}, {"NOT lavori_m45": "(TRUE OR lavori_m45)"}),
    "presenziante_da_il_consenso": (
        FULL,
        ATTENDED,
        {"OR conferma_presenziante)": "OR conferma_presenziante AND FALSE)"},
    ),
    "lampada_bianca_a_riposo": (
        FULL,
        {"chiave": "consenso"},
        {"bianca := NOT bloccata": "bianca := chiave_estratta AND NOT bloccata"},
    ),
    "monitor_acceso[dura_dopo": (
        "tv",
        {},
        {"(riacceso OR tasto_monitor)": "(riacceso AND fine_chiusura OR tasto_monitor)"},
    ),
    "antiregressore_spiombato_consente": (
        KEEPER,
        {},
        {"riapre AND antiregressore_spiombato": "riapre AND antiregressore_spiombato AND NOT annuncio_1_dispari"},
    ),
    "chiusura_mostrata[motivo]": (
        KEEPER,
        {},
        SPARE | {"chiusura_accertata := ": "x := NOT x AND manovra = in_chiusura; chiusura_accertata := x OR "},
    ),
    "via_libera_implica_consenso_del_guardiano": (
        KEEPER,
        {},
        SPARE
        | {
            "concessione := (consenso_guardiano AND": "x := (x OR consenso_guardiano) AND annuncio_1_dispari "
            "AND NOT bloccamento_1_dispari; concessione := ((consenso_guardiano OR x) AND"
        },
    ),
    "liberazione_artificiale_annulla": (
        KEEPER,
        {"liberazione_artificiale": True},
        {"OR liberazione_artificiale_1": "OR liberazione_artificiale_1 AND FALSE"},
    ),
    "comandi_mai_opposti[di_entrata]": (
        KEEPER,
        {"barriere_sdoppiate": True},
        {"alza_di_entrata := alza AND": "alza_di_entrata := abbassa_di_entrata OR alza AND"},
    ),
}


@pytest.mark.parametrize(
    "edited", [pytest.param(True, marks=pytest.mark.slow), pytest.param(False, marks=pytest.mark.large)]
)
@pytest.mark.parametrize("id", MISTAKES)
def test_only_the_edit_breaks_the_claim(id, edited, write):
    tipo, options, edits = MISTAKES[id]
    text = starting_program(tipo, 1, "dispari", Opzioni(**options))
    for old, new in edits.items() if edited else ():
        assert old in text
        text = text.replace(old, new)
    logic = structured_text(write("pl.st", text))
    system = system_for(catalogue.types()[tipo](1, "dispari", opzioni=Opzioni(**options), logica=logic))
    claim = next(claim for claim in system.properties if claim.id.startswith(id))
    trace = Inquiry(system, claim.faults, [claim], hasty=True).trace(claim, Budget(math.inf), shortest=False)
    assert ((trace is None) if isinstance(claim, Reachable) else (trace is not None)) == edited
