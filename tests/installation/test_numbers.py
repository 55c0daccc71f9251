"""Dangerous numbers fail, or at least get a warning, on every type."""

import json
import re
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest

from interlocking import catalogue
from interlocking.clauses import EDITION
from interlocking.errors import ModelError
from interlocking.installation import Misure
from interlocking.installation.keys import LIGHTS_REQUIRED, TYPES
from interlocking.language.design import NotChecked
from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

# 108 km/h is 30 m a second.
HALF = {"nome": "PL", "tipo": "semibarriere", "binari": 1, "sensi": "dispari"}
HALF |= {"velocita_max_kmh": 108, "distanza_comando_m": 1200}
FULL = {"tipo": "barriere_complete", "distanza_segnale_m": 60}
LIGHTS, USERS = FULL | {"tipo": "senza_barriere"}, {"tipo": "utenti"}
SLOW = {"velocita_min_kmh": 18}


@pytest.fixture
def site(write):
    def site(keys, extra=""):
        lines = [f"{key} = {json.dumps(value)}" for key, value in (HALF | keys).items() if value is not None]
        return write("pl.toml", "\n".join([*lines, extra]))

    return site


def target(path):
    return resolve([str(path)])[0]


def test_the_delay_comes_off_every_time_that_the_logic_has():
    misure = Misure(velocita_max_kmh=36, distanza_comando_m=500, distanza_avviso_m=200, reazione_s=2.5)
    assert (misure.fino_al_pl, misure.fino_al_segnale, misure.fino_all_avviso) == (47.5, 42.5, 22.5)
    assert (Misure().fino_al_pl, Misure().fino_all_avviso, Misure(reazione_s=99).fino_al_pl) == (
        Fraction("31.2"),
        None,
        0,
    )


@pytest.mark.parametrize(
    ("rule", "keys", "outcome"),
    [
        ("via_libera_in_tempo", FULL, ("distanza_avviso_m",)),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 570}, True),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 571}, False),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 570, "reazione_s": 0.1}, False),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 570, "discesa_max_s": 12.1}, False),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 211, "barriere_sdoppiate": True}, False),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 270, "tipo": "pai_pl"}, True),
        ("via_libera_in_tempo", FULL | {"distanza_avviso_m": 271, "tipo": "pai_pl"}, False),
        ("via_libera_in_tempo", LIGHTS | {"distanza_avviso_m": 930}, True),
        ("via_libera_in_tempo", LIGHTS | {"distanza_avviso_m": 5000}, False),
        ("chiusura_ordinaria", {}, ("velocita_min_kmh", "lunghezza_treno_m")),
        ("chiusura_ordinaria", {"distanza_comando_m": 9450}, False),
        ("chiusura_ordinaria", {"velocita_min_kmh": 60}, True),
        ("chiusura_ordinaria", {"velocita_min_kmh": 10}, False),
        ("chiusura_ordinaria", SLOW, ("lunghezza_treno_m",)),
        ("chiusura_ordinaria", SLOW | {"lunghezza_treno_m": 374}, True),
        ("chiusura_ordinaria", SLOW | {"lunghezza_treno_m": 375, "allarme_c": True}, False),
        ("chiusura_ordinaria", SLOW | {"lunghezza_treno_m": 374, "reazione_s": 1}, False),
        ("chiusura_ordinaria", FULL | {"lunghezza_treno_m": 300}, ("velocita_min_kmh",)),
        ("visibilita_sufficiente", USERS | {"distanza_comando_m": 300}, True),
        ("visibilita_sufficiente", USERS | {"distanza_comando_m": 299}, False),
        ("visibilita_sufficiente", USERS | {"distanza_comando_m": None}, ("distanza_comando_m",)),
        ("distanza_di_comando", LIGHTS | {"distanza_comando_m": None}, ("distanza_comando_m",)),
        ("tempo_di_reazione", {}, ("reazione_s",)),
    ],
)
def test_rules_on_time(site, rule, keys, outcome):
    [found] = [each for each in target(site(keys)).load().rules if each.id == rule]
    assert (found.needs if isinstance(found, NotChecked) else found.holds) == outcome
    assert untranslated(found.description) == untranslated(getattr(found, "working", "")) == []


@pytest.mark.parametrize(
    ("keys", "seconds"),
    [
        ({}, {"anticipo_barriere": 21}),
        ({"reazione_s": 2, "distanza_comando_m": 600}, {"anticipo_barriere": -1}),
        (SLOW | {"lunghezza_treno_m": 100}, {"anticipo_barriere": 21, "chiusura_massima": 272}),
        (FULL | SLOW | {"barriere_sdoppiate": True}, {"anticipo_barriere": 9, "chiusura_massima": 264}),
        (FULL | {"discesa_max_s": 40}, {"anticipo_barriere": 2}),  # The signal holds the train.
        (LIGHTS | {"reazione_s": 1}, {"anticipo_luci": 39}),
        (USERS, {"visibilita": 40}),
        ({"tipo": "manovrate_a_distanza", "regime": "a_richiesta"}, {}),
    ],
)
def test_figures(site, keys, seconds):
    system = target(site(keys)).load()
    assert {figure.id: figure.seconds for figure in system.figures} == seconds
    assert [key for figure in system.figures for key in untranslated(figure.text)] == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"discesa_min_s": 0.2}, "discesa_min_s = 0.2"),
        ({"salita_max_s": 100}, "salita_max_s = 100"),
        (FULL | {"lunghezza_treno_m": 0.6}, "lunghezza_treno_m = 0.6"),
        ({"velocita_max_kmh": 300, "distanza_comando_m": 3000}, "velocita_max_kmh = 300"),
        ({"preavviso_s": 24}, "down only 4 s"),
        ({"attesa_controllo_s": 40}, "known only after 47 s"),
        (FULL | {"distanza_avviso_m": 20}, "it needs 300 m"),
        (FULL | {"distanza_segnale_m": 700}, "at the signal before it clears"),
        (FULL | {"velocita_min_kmh": 12}, "closed for 372 s"),
        (LIGHTS | {"distanza_segnale_m": 5}, "only 5 m from the road"),
        (USERS | {"distanza_comando_m": 450}, "more than the 15 s"),
    ],
)
def test_warnings(site, keys, words):
    [warning] = target(site(keys)).load().warnings
    assert words in warning
    assert untranslated(warning) == []


@pytest.mark.parametrize("tipo", TYPES)
def test_a_plain_type_has_no_warning_and_names_the_edition(tipo):
    system = catalogue.system_for(catalogue.types()[tipo](1, "dispari"))
    assert system.warnings == ()
    assert EDITION in system.all_assumptions()
    assert any(text.startswith("No delay") for text in system.assumptions) == (tipo != "utenti")


@pytest.mark.parametrize("tipo", LIGHTS_REQUIRED)
def test_road_lights_cannot_be_left_out_where_the_rules_require_them(cli, site, tipo):
    keys = {"tipo": tipo, "segnali_stradali": False}
    with pytest.raises(ModelError, match=re.escape(f"must have road lights ({LIGHTS_REQUIRED[tipo]})")):
        target(site(keys)).load()
    assert not jsonschema.Draft202012Validator(json.loads(cli("schema").output)).is_valid(HALF | keys)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("velocita_min_kmh = 109", "cannot exceed `velocita_max_kmh`"),
        ("reazione_s = -1", "0 or more"),
        ("ciclo_ms = 0", "above 0"),
        ("morsetti = 3", "must be a table"),
        ("[morsetti]\nabbassa = 1", "must give 'abbassa' a name"),
        ("[morsetti]\nabbassa = 'A'\nAbbassa = 'B'", "`abbassa` twice"),
        ("[morsetti]\nabbassa = 'A'\nreazione_s = 9", "move that line above"),
        ("[morsetti]\nallarme_c = false", "move that line above"),
    ],
)
def test_bad_values_are_refused(site, extra, cause):
    with pytest.raises(ModelError, match=re.escape(cause)):
        target(site({}, extra)).load()


def test_the_logic_and_its_wiring_reach_the_installation(site, write):
    found = target(site({"logica": "plc/pl.st"}, "[morsetti]\nAlza = 'NOT  GIU'\nallarme_c = 'C'"))
    assert (found.logica, found.ciclo_ms) == (Path(found.place).parent / "plc" / "pl.st", 50)
    assert found.morsetti == (("alza", "NOT GIU"), ("allarme_c", "C"))
    sheet = "nome,tipo,binari,velocita,Ciclo (ms),Morsetti\nA,utenti,1,90,20,alza = NOT GIU; luci = L\n"
    row = target(write("linea.csv", sheet))
    assert (row.ciclo_ms, row.morsetti) == (20, (("alza", "NOT GIU"), ("luci", "L")))


def test_columns_that_only_look_like_the_new_keys_are_still_ignored(write):
    header = "nome;tipo;binari;Velocità max (km/h);Velocità media (km/h);Data creazione;Ciclo;Pista ciclopedonale"
    assert target(write("linea.csv", f"{header}\nA;utenti;1;90;70;2019;annuale;no\n")).load().properties
    with pytest.raises(ModelError, match="did you mean `reazione_s`"):
        target(write("linea.csv", "nome;tipo;binari;velocita;Reazione peggiore\nA;tv;1;90;2\n")).load()


def margins(cli, path):
    result = cli("margins", path, "--json", "out.json", "--jobs", 1)
    [model] = json.loads(Path("out.json").read_text())["models"]
    return result, {margin["key"]: margin for margin in model["margins"]}


@pytest.mark.slow
def test_nothing_is_to_spare_until_the_driver_has_room_to_brake(cli, site):
    result, found = margins(cli, site(LIGHTS))
    assert result.exit_code == 0
    assert "to spare" not in result.output
    assert {(margin["spare"], *margin["needs"]) for margin in found.values()} == {(None, "distanza_avviso_m")}
    result, found = margins(cli, site(LIGHTS | {"distanza_avviso_m": 960, "reazione_s": 1}))
    assert result.exit_code == 1
    assert (found["distanza_comando_m"]["bound"], found["distanza_comando_m"]["spare"]) == (1260, -60)


def test_rows_that_share_a_proof_keep_their_own_rules_figures_and_warnings(cli, write):
    header = "nome;tipo;binari;sensi;velocita;distanza comando;Distanza di avviso (m);Tempo di reazione (s)"
    rows = [f"{metres};senza_barriere;1;dispari;108;1200;{metres};0,5" for metres in (100, 900, 930)]
    assert cli("prove", write("linea.csv", "\n".join([header, *rows])), "--json", "o.json", "--jobs", 1).exit_code == 1
    models = json.loads(Path("o.json").read_text())["models"]
    assert [(model["ok"], len(model["warnings"])) for model in models] == [(True, 1), (True, 0), (False, 0)]
    assert {figure["seconds"] for model in models for figure in model["figures"]} == {39.5}
    assert any("carried over" in claim["reason"] for claim in models[1]["properties"])
