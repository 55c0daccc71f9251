"""The programs that `init --logic` writes for a crossing's options."""

from pathlib import Path

import pytest

from interlocking import catalogue
from interlocking.plc import TYPES, structured_text
from interlocking.plc.starting import starting_program

MANY = "tasto_soccorso disabilitabile presenziamento manovre interruzione m45"
FULL = f"{MANY} di_stazione controllo_luci_vincolante barriere_sdoppiate"
AUTOMATIC = f"{FULL} doppia_manovra segnale=partenza pl_raggruppati=2"
VARIANTS = [
    name if name == "tv_due_stazioni" else pytest.param(name, marks=pytest.mark.large)
    for name in catalogue.built_in()
    if name != "utenti"
]


@pytest.mark.large
@pytest.mark.parametrize(
    ("tipo", "settings"),
    [
        ("semibarriere", "comando_in_stazione manovre allarme_c=false"),
        ("semibarriere", "tasto_soccorso presenziamento m45"),
        ("barriere_complete", "segnale=partenza liberazione_artificiale presenziamento dispositivi_presenziamento"),
        ("barriere_complete", "interruzione m45 segnali_spenti chiave=lampada_rossa"),
        ("manovrate_a_distanza", "sul_posto svincolo presenziamento"),
        ("manovrate_a_distanza", "collegamento=non_bloccabile regime=parziale"),
        ("manovrate_a_distanza", "sussidio=tv marcia_a_vista"),
        ("tv", "esclusione_tv_c"),
        *((tipo, "riavvio") for tipo in TYPES),
        ("semibarriere", f"{MANY} comando_in_stazione"),
        ("barriere_complete", f"{AUTOMATIC} chiave=lampada_rossa"),
        ("manovrate_a_distanza", f"{FULL} svincolo liberazione_artificiale regime=parziale chiave=controllo"),
        ("pai_pl", f"{AUTOMATIC} chiave=controllo"),
        ("tv", f"{AUTOMATIC} esclusione_tv_c chiave=controllo"),
    ],
)
def test_it_is_proved_with_its_options(tipo, settings, cli):
    stated = [f"--set={setting}" for setting in settings.split()]
    assert cli("init", tipo, "pl.toml", "--logic", "--binari", 1, "--sensi", "pari", *stated).exit_code == 0
    assert cli("prove", "pl.toml", "--jobs", 1).exit_code == 0


@pytest.mark.parametrize("name", VARIANTS)
def test_it_leaves_nothing_unwired(name, write):
    pl = catalogue.built_in()[name]()
    line = len(pl.binari), "entrambi" if pl.binari[0].percorsi[1:] else "legale" if pl.binari[1:] else "dispari"
    logica = structured_text(write("pl.st", starting_program(pl.tipo, *line, pl.opzioni, pl.misure)))
    crossing = catalogue.types()[pl.tipo](*line, misure=pl.misure, opzioni=pl.opzioni, logica=logica)
    system = catalogue.system_for(crossing)
    assert not [*system.warnings, *system.doubts]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("svincolo", "does not apply"),
        ("manovr", "did you mean `manovre`"),
        ("preavviso_s=x", "`preavviso_s`"),
        ("logica=a", "write it in the file"),
    ],
)
def test_a_wrong_setting_is_refused_and_nothing_is_written(setting, cause, cli):
    result = cli("init", "semibarriere", "--logic", "--set", setting)
    assert (result.exit_code, cause in " ".join(result.output.split()), list(Path().iterdir())) == (2, True, [])
