"""One installation: its file, its design rules and its margins."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest

from interlocking.errors import ModelError
from interlocking.installation.keys import KEYS, OPTIONS, TYPES
from interlocking.language.design import NotChecked
from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

ROOT = Path(__file__).parents[2]
HALF = {"nome": "PL di esempio", "tipo": "semibarriere", "binari": 1, "sensi": "dispari"}
HALF |= {"velocita_max_kmh": 150, "distanza_comando_m": 1300}


@pytest.fixture
def site(write):
    def site(extra="", **keys):
        lines = [f"{key} = {json.dumps(value)}" for key, value in (HALF | keys).items() if value is not None]
        return write("pl.toml", "\n".join([*lines, extra]))

    return site


def loaded(path):
    [target] = resolve([str(path)])
    return target.load()


@pytest.mark.parametrize(("metres", "code", "verdict"), [(1250, 0, "proved"), (1249, 1, "violated")])
def test_the_warning_is_decided_to_the_metre(cli, site, metres, code, verdict):
    result = cli("prove", site(distanza_comando_m=metres), "--json", "out.json")
    [model] = json.loads(Path("out.json").read_text())["models"]
    warnings = [claim for claim in model["properties"] if claim["id"].startswith("preavviso_minimo")]
    assert result.exit_code == code
    assert model["name"] == "PL di esempio"
    assert {(claim["verdict"], bool(claim["trace"])) for claim in warnings} == {(verdict, bool(code))}
    assert "Default used: discesa_max_s = 12." in model["assumptions"]
    assert not any("Default used: velocita" in text for text in model["assumptions"])
    assert {rule["id"] for rule in model["not_checked"]} == {
        "allarme_c_richiesto",
        "sussidio_richiesto",
        "chiusura_ordinaria",
        "tempo_di_reazione",
    }
    assert not any(claim["kind"] == "design" for claim in model["properties"])
    assert "traffico_intenso" in result.output


def test_a_broken_design_rule_fails_the_proof(cli, site):
    result = cli("prove", site(tipo="utenti", strada_tortuosa=True))
    assert result.exit_code == 1
    assert "sussidio_richiesto is violated" in result.output
    assert "RCT 4.23" in result.output


def test_all_errors_come_at_once(cli, site):
    result = cli("prove", site("discesa_max_s = 1.300", tipo="semibariere", binari=0, velocita_max_kmh=None, velocta=9))
    assert result.exit_code == 2
    for text in ("pl.toml", "mean 'semibarriere'", "`binari`", "`velocita_max_kmh` is missing", "1300 s or 1.3 s"):
        assert text in result.output
    assert "did you mean `velocita_max_kmh`" in result.output


@pytest.mark.parametrize(
    ("extra", "keys", "cause"),
    [
        ("", {"distanza_comando_m": None}, "`distanza_comando_m` is missing"),
        ("", {"velocita_max_kmh": True}, "must be a number"),
        ("", {"velocita_max_kmh": [1]}, "takes one value"),
        ("", {"velocita_max_kmh": -5}, "above 0"),
        ("preavviso_s = nan", {}, "above 0"),
        ("preavviso_s = 1e-999999", {}, "decimal places"),
        ("preavviso_s = 7,5", {}, "not valid TOML"),
        ("Binari = 2", {}, "given twice"),
        ("", {"binari": 10**6}, "from 1 to 32"),
        ("", {"binari": 1.5}, "whole number"),
        ("", {"nome": " "}, "line of text"),
        ("", {"formato": 2}, "`formato` must be 1"),
        ("", {"discesa_max_s": 7}, "(8, the default) cannot exceed"),
        ("", {"svincolo": True}, "does not apply to semibarriere (IEPL 8.14)"),
        ("", {"tipo": "tv", "allarme_c": True}, "does not apply to tv"),
        ("", {"tipo": "tv", "tasto_soccorso": True}, "needs `segnale`"),
        ("", {"tipo": "barriere_complete", "sussidio": "tv"}, "`tipo` must be 'tv'"),
        ("", {"lunghezza_treno_m": 1300}, "no longer train is modelled"),
        ("#" * 70_000, {}, "limit of 64 kB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_values_are_refused(site, extra, keys, cause):
    with pytest.raises(ModelError, match=re.escape(cause)):
        loaded(site(extra, **keys))


FULL, KEEPER = {"tipo": "barriere_complete"}, {"tipo": "manovrate_a_distanza"}
SECOND = FULL | {"categoria_segnale": 2, "lunghezza_treno_m": 500}
GROUP = FULL | {"segnale": "partenza"}
NO_C = {"allarme_c": False, "lunghezza_treno_m": 500, "segnale_entro_comando": False}
EASY = dict.fromkeys(("traffico_intenso", "deflusso_ostacolato", "strada_tortuosa", "spazio_tra_barriere"), False)


@pytest.mark.parametrize(
    ("rule", "keys", "outcome"),
    [
        ("distanza_dal_segnale", FULL | {"categoria_segnale": 1}, ("distanza_segnale_m",)),
        ("distanza_dal_segnale", FULL | {"distanza_segnale_m": 900}, ("categoria_segnale",)),
        ("distanza_dal_segnale", FULL | {"distanza_segnale_m": 49}, False),
        ("distanza_dal_segnale", FULL | {"distanza_segnale_m": 50, "categoria_segnale": 1}, True),
        ("distanza_dal_segnale", FULL | {"distanza_segnale_m": 900, "categoria_segnale": 2}, ("lunghezza_treno_m",)),
        ("distanza_dal_segnale", SECOND | {"distanza_segnale_m": 600}, True),
        ("distanza_dal_segnale", SECOND | {"distanza_segnale_m": 599.9}, False),
        ("raggruppamento_consensi", GROUP, ("pl_raggruppati",)),
        ("raggruppamento_consensi", GROUP | {"pl_raggruppati": 2}, ("estensione_gruppo_m",)),
        ("raggruppamento_consensi", GROUP | {"pl_raggruppati": 4, "estensione_gruppo_m": 2000}, True),
        ("raggruppamento_consensi", GROUP | {"pl_raggruppati": 4, "estensione_gruppo_m": 2001}, False),
        ("allarme_c_richiesto", {"segnale_entro_comando": True}, ("allarme_c",)),
        ("allarme_c_richiesto", {"allarme_c": True}, True),
        ("allarme_c_richiesto", {"allarme_c": False, "segnale_entro_comando": True}, False),
        ("allarme_c_richiesto", NO_C, ("distanza_segnale_a_valle_m",)),
        ("allarme_c_richiesto", NO_C | {"distanza_segnale_a_valle_m": 500}, False),
        ("allarme_c_richiesto", NO_C | {"distanza_segnale_a_valle_m": 501}, True),
        ("sussidio_richiesto", EASY | {"binari": 2}, True),
        ("sussidio_richiesto", EASY | {"binari": 3}, False),
        ("sussidio_richiesto", EASY | {"strada_tortuosa": None}, ("strada_tortuosa",)),
        ("sussidio_richiesto", {"tipo": "tv", "binari": 3}, True),
        ("sussidio_ammesso", {"sussidio": "tv"}, False),
        ("sussidio_ammesso", {"tipo": "pai_pl"}, True),
        ("sussidio_ammesso", KEEPER | {"sussidio": "tv", "collegamento": "assente"}, False),
        ("sussidio_ammesso", KEEPER | {"sussidio": "pai_pl"}, ("manovra_elettrica",)),
        ("sussidio_ammesso", KEEPER | {"sussidio": "pai_pl", "manovra_elettrica": False}, False),
        ("segnali_stradali_richiesti", KEEPER | {"visibile_dal_posto": False}, ("segnali_stradali",)),
        ("segnali_stradali_richiesti", KEEPER | {"visibile_dal_posto": False, "segnali_stradali": False}, False),
        ("segnali_stradali_richiesti", KEEPER | {"visibile_dal_posto": True}, True),
    ],
)
def test_design_rules(site, rule, keys, outcome):
    [found] = [each for each in loaded(site(**keys)).rules if each.id == rule]
    assert found.clauses
    assert untranslated(getattr(found, "working", "")) == []
    assert (found.needs if isinstance(found, NotChecked) else found.holds) == outcome


def test_nothing_is_claimed_of_road_lights_that_are_not_there(site):
    system = loaded(site(**KEEPER, segnali_stradali=False))
    assert not any(claim.id.startswith("preavviso") for claim in system.properties)
    assert "preavviso_prima_della_discesa" in [claim.id for claim in system.left_out]


@pytest.mark.parametrize("tipo", TYPES)
def test_init_writes_a_file_that_loads_and_fits_the_schema_with_or_without_its_comments(cli, tipo):
    assert cli("init", tipo).exit_code == 0
    path, schema = Path(f"{tipo}.toml"), json.loads(cli("schema").output)
    for text in (path.read_text(), re.sub(r"(?m)^# (?!gruppo_consenso)(\w+ = )", r"\1", path.read_text())):
        path.write_text(text)
        jsonschema.validate(tomllib.loads(text), schema)
        assert loaded(path).properties


def test_init_never_overwrites(cli, write):
    path = write("tv.toml", "mine")
    assert cli("init", "tv").exit_code == 2
    assert path.read_text() == "mine"
    assert "did you mean 'pai_pl'" in cli("init", "paipl").output


def test_the_published_schema_and_the_manual_are_up_to_date(cli):
    schema = json.loads(cli("schema").output)
    assert json.loads((ROOT / "docs/installation.schema.json").read_text()) == schema
    for wrong in ({"binari": 0}, {"velocita": 1}, {"progressiva": "12"}):
        assert not jsonschema.Draft202012Validator(schema).is_valid(HALF | wrong)
    manual = (ROOT / "docs/installations.md").read_text()
    assert [name for name in KEYS if name not in OPTIONS and f"`{name}`" not in manual] == []


def test_the_command_line_starts_without_the_readers():
    script = "import sys, interlocking.cli; sys.exit(bool({'pydantic', 'openpyxl', 'z3'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.slow
def test_margins_are_proved_at_the_bound_and_refuted_beyond(cli, site):
    assert cli("margins", site(), "--json", "out.json").exit_code == 0
    [model] = json.loads(Path("out.json").read_text())["models"]
    found = {margin["key"]: (margin["bound"], margin["beyond"], margin["spare"]) for margin in model["margins"]}
    # 30 s of warning; and a descent that takes 15 s counts as failed.
    assert found == {
        "distanza_comando_m": (1250, 1249, 50),
        "velocita_max_kmh": (156, 157, 6),
        "discesa_max_s": (14.9, 15, 2.9),
    }
    assert all(margin["failing"][0]["trace"] for margin in model["margins"])


def test_a_users_crossing_is_bounded_by_the_time_in_sight(cli, site):
    result = cli("margins", site(tipo="utenti"))
    assert result.exit_code == 0
    assert re.search(r"1300 m +417 m +883 m +416 m refutes visibilita_sufficiente", result.output)


def test_margins_need_numbers_and_time(cli):
    assert cli("margins", ROOT / "examples/esempio.py").exit_code == 2
    assert cli("margins", "senza_barriere", "--timeout", 0).exit_code == 3
