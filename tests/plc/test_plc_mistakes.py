"""Starting programs with a mistake or a missing wire: none passes, or passes for more than it is."""

from pathlib import Path

import pytest
from interlocking.proofs import system_for

from interlocking import models, prove
from interlocking.installation import Opzioni
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

HALF, FULL, PAI, LIGHTS = "semibarriere", "barriere_complete", "pai_pl", "senza_barriere"


@pytest.fixture
def edited(write):
    def edited(tipo, old="", new="", **options):
        text = starting_program(tipo, 1, "dispari")
        assert old in text
        logica = structured_text(write("pl.st", text.replace(old, new)))
        return system_for(getattr(models, tipo)(1, "dispari", opzioni=Opzioni(**options), logica=logica))

    return edited


def refuted(system, id):
    system.properties = [claim for claim in system.properties if claim.id == id]
    claim = prove(system, warn=False)[id]
    assert claim.verdict == "violated"
    return [note for step in claim.trace.steps for note in step.notes]


@pytest.mark.parametrize(
    ("tipo", "old", "new", "id"),
    [
        (FULL, "consenso_1_dispari", "consenso_1_dispar", "treno_sul_pl_implica_protezione[1_dispari]"),
        (PAI, "area_libera", "area_libra", "nessun_veicolo_intrappolato"),
        (LIGHTS, "luci_buie", "buio", "senza_barriere_luci_attive[1_dispari]"),
        (FULL, "protetto := controllo_chiusura", "protetto := luci", "via_libera_implica_barriere_chiuse[1_dispari]"),
        (
            FULL,
            "luci AND NOT controllo_chiusura",
            "luci AND NOT abbassa",
            "suoneria_prima_della_discesa[fino_a_chiusura]",
        ),
        (FULL, "preavviso.Q AND NOT richiesta", "NOT controllo_apertura", "comandi_mai_opposti"),
        (HALF, "attesa_controllo.Q OR ", "", "allarme_a_su_guasto[mancata_chiusura_1_dispari_a]"),
    ],
)
def test_a_mistake_is_refuted(edited, tipo, old, new, id):
    assert any("set at" in note for note in refuted(edited(tipo, old, new), id))


def test_a_scan_is_told_in_its_order_and_with_the_edge_of_a_first_call(edited):
    system = edited(HALF, "IF entra.Q AND", "IF (entra.Q OR esce.Q) AND")
    notes = refuted(system, "riapertura_entro_limite")
    edge = notes.index("via_1_dispari.esce.Q := TRUE (line 17): some compilers see an edge in a first call")
    assert notes[edge + 1] == "via_1_dispari.treni := 1 (line 21)"


def test_an_output_that_never_changes_is_a_warning(edited):
    warnings = edited(HALF, "allarme_b := manca_rete", "allarme_b := FALSE").warnings
    assert any(text.startswith("`allarme_b` is always FALSE, whatever the inputs do") for text in warnings)
    assert not [key for text in warnings for key in untranslated(text)]


@pytest.mark.parametrize("tipo", [HALF, PAI])
def test_a_program_has_the_design_rules_of_its_type_and_figures_that_count_its_scans(cli, tipo):
    cli("init", tipo, "pl.toml", "--logic")
    stated = Path("pl.toml").read_text() + "distanza_avviso_m = 1200\n" * (tipo == PAI)
    Path("own.toml").write_text(stated)
    Path("ours.toml").write_text(stated.replace("logica =", "#"))
    own, ours = (resolve([name])[0].load() for name in ("own.toml", "ours.toml"))
    assert [rule.id for rule in own.rules] == [rule.id for rule in ours.rules]
    own, ours = ({figure.id: figure.seconds for figure in system.figures} for system in (own, ours))
    assert own["anticipo_barriere"] == ours["anticipo_barriere"] - 2 * own["tempo_di_risposta"]


def test_every_text_that_options_bring_has_its_italian(edited):
    wires = "VAR_INPUT richiesta_diretta, liberazione_artificiale_1 : BOOL; END_VAR\n"
    wires += "VAR_OUTPUT chiusura_accertata, bloccamento_1_dispari : BOOL;"
    marker = "VAR_OUTPUT\n"
    for system in (
        edited(HALF, marker, wires, comando_in_stazione=True, manovre=True),
        edited(FULL, marker, wires, liberazione_artificiale=True),
    ):
        texts = [text for claim in system.properties for text in (claim.description, *claim.exceptions)]
        assert not system.unchecked
        assert not [key for text in (*texts, *system.assumptions) for key in untranslated(text)]
