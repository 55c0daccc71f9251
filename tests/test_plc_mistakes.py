"""Starting programs with a mistake or a missing wire: none passes, or passes for more than it is."""

from pathlib import Path

import pytest
from interlocking.proofs import system_for

from interlocking import ModelError, models, prove
from interlocking.installation import Opzioni
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.reports.terminal import total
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


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("allarme_a", "allarme_aa", "Not wired, so no failure of the crossing stops a train: allarme_a."),
        ("suoneria", "campana", "2 of the claims cannot be checked until these terminals are wired: suoneria."),
        ("allarme_b := manca_rete", "allarme_b := FALSE", "`allarme_b` is always FALSE, whatever the inputs do"),
    ],
)
def test_what_is_missing_is_a_warning(edited, old, new, warning):
    warnings = edited(HALF, old, new).warnings
    assert any(text.startswith(warning) for text in warnings)
    assert not [key for text in warnings for key in untranslated(text)]


def test_a_program_that_cannot_know_of_a_failure_is_not_taken_at_its_word(edited):
    system = edited(HALF, "riserva_esaurita", "batteria")
    assert "treno_sul_pl_implica_protezione[1_dispari_a_guasto_noto]" in [claim.id for claim in system.left_out]
    [claim] = [claim for claim in system.properties if claim.id == "treno_sul_pl_implica_protezione[1_dispari_a]"]
    assert any("at any time" in text for text in claim.exceptions)


def test_a_pass_with_unwired_claims_is_not_green(cli):
    cli("init", LIGHTS, "pl.toml", "--logic", "--binari", 1, "--sensi", "pari")
    Path("pl.st").write_text(Path("pl.st").read_text().replace("suoneria", "campana"))
    assert cli("report", "pl.toml", "--out", "pl.html", "--no-faults", "--jobs", 1).exit_code == 0
    assert "Proved only in part" in Path("pl.html").read_text()
    assert "the bell never rings" in Path("pl.html").read_text()
    result = prove(resolve(["pl.toml"])[0].load(), warn=False)
    assert total([result]).style == "bold yellow"


@pytest.mark.parametrize("tipo", [HALF, PAI])
def test_a_program_has_the_design_rules_and_figures_of_its_type(cli, tipo):
    cli("init", tipo, "pl.toml", "--logic")
    stated = Path("pl.toml").read_text() + "distanza_avviso_m = 1200\n" * (tipo == PAI)
    Path("own.toml").write_text(stated)
    Path("ours.toml").write_text(stated.replace("logica =", "#"))
    own, ours = (resolve([name])[0].load() for name in ("own.toml", "ours.toml"))
    assert (own.rules, own.figures) == (ours.rules, ours.figures)


def test_every_text_that_options_bring_has_its_italian(edited):
    wires = "VAR_INPUT richiesta_diretta, liberazione_artificiale_1 : BOOL; END_VAR\n"
    wires += "VAR_OUTPUT chiusura_accertata, bloccamento_1_dispari : BOOL;"
    marker = "VAR_OUTPUT\n"
    for system in (
        edited(HALF, marker, wires, comando_in_stazione=True, manovre=True),
        edited(FULL, marker, wires, liberazione_artificiale=True),
    ):
        texts = [text for claim in system.properties for text in (claim.description, *claim.exceptions)]
        assert not system.left_out
        assert not [key for text in (*texts, *system.assumptions) for key in untranslated(text)]


@pytest.mark.parametrize(("tipo", "option", "value"), [(FULL, "doppia_manovra", True), (HALF, "fuori_servizio", "B")])
def test_an_option_that_is_not_covered_is_refused(tipo, option, value, write):
    logica = structured_text(write("pl.st", starting_program(tipo, 1, "pari")))
    with pytest.raises(ModelError, match=f"cannot be proved for {tipo} with `{option}`"):
        getattr(models, tipo)(2, opzioni=Opzioni(**{option: value}), logica=logica)
