"""A missing wire, a waiver or a slow logic is never a silent pass."""

import re
from pathlib import Path

import pytest

from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

PROGRAM = (Path(__file__).parents[1] / "programs" / "senza_barriere_a_memorie.st").read_text()
HEAD = 'nome = "pl"\ntipo = "senza_barriere"\nbinari = 1\nsensi = "dispari"\nvelocita_max_kmh = 90\nlogica = "pl.st"\n'


@pytest.fixture
def proved(cli, write):
    def proved(lines="", old="", new=""):
        write("pl.st", PROGRAM.replace(old, new))
        result = cli("prove", write("pl.toml", HEAD + lines).name, "--jobs", 1)
        return result.exit_code, " ".join(result.output.split())

    return proved


def test_a_misspelt_output_is_unknown_until_its_line_is_pasted(proved):
    code, output = proved("", "suoneria", "suoneria_pl")
    assert code == 3
    assert "`suoneria_pl` is wired to no terminal: was `suoneria` meant?" in output
    code, output = proved(re.search(r"non_cablati = \[.*?\]", output)[0], "suoneria", "suoneria_pl")
    assert code == 0
    assert "Declared as not wired: suoneria. The bell never rings." in output


@pytest.mark.parametrize(
    ("line", "old", "cause"),
    [
        ('non_cablati = ["consenso_1_dispari"]', "consenso_1_dispari", "cannot do without"),
        ('non_cablati = ["luci"]', "luci,", "cannot do without"),
        ('non_cablati = ["suoneria"]', "", "which is wired"),
        ('non_cablati = ["soneria"]', "", "no such terminal"),
        ('rinunce = ["treno_sul_pl_implica_protezione"]', "", "only a claim of good practice"),
        ('rinunce = ["suoneria_cesa"]', "", "suoneria_cessa"),
    ],
)
def test_a_declaration_that_cannot_stand_is_refused(proved, line, old, cause):
    old, new = ("luci", "rosso") if old == "luci," else (old, old and "altro")
    code, output = proved(line, old, new)
    assert (code, cause in output) == (2, True)


def test_good_practice_can_be_waived_by_name(proved):
    ringing = ("suoneria := luci;", "suoneria := luci OR suoneria;")
    assert proved("", *ringing)[0] == 1
    # The maintainer does not leave a crossing whose bell still rings.
    code, output = proved('rinunce = ["suoneria_cessa", "ritorno_in_servizio"]', *ringing)
    assert code == 0
    assert "This claim of good practice is waived: suoneria_cessa." in output


@pytest.mark.slow
def test_a_slow_logic_is_unknown_until_its_time_is_accepted(proved):
    code, output = proved("ciclo_ms = 500\ndistanza_comando_m = 2000\n")
    assert (code, "tempo_di_risposta_s = 2.5" in output) == (3, True)
    assert proved("ciclo_ms = 500\ndistanza_comando_m = 2000\ntempo_di_risposta_s = 2.4")[0] == 3
    assert proved("ciclo_ms = 500\ndistanza_comando_m = 2000\ntempo_di_risposta_s = 2.5")[0] == 0


def test_each_doubt_has_its_italian(write):
    write("pl.st", PROGRAM.replace("suoneria", "campana").replace("consenso_1", "ok_1").replace("ripristino", "r"))
    lines = 'ciclo_ms = 500\nnon_cablati = ["suoneria"]\nrinunce = ["consenso_mantenuto"]'
    system = resolve([str(write("pl.toml", HEAD + lines))])[0].load()
    texts = [text for doubt in system.doubts for text in (doubt.text, doubt.remedy)]
    texts += [claim.reason for claim in system.left_out] + [reason for _, reason in system.unchecked]
    assert len(system.doubts) == 5
    assert not [key for text in texts for key in untranslated(text)]
