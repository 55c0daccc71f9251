"""`prove` gives its verdict first, fits a pass on one screen, and says what to change."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from test_outputs import BROKEN, EXAMPLE

from interlocking import catalogue
from interlocking.language.doubts import Doubt
from interlocking.prover.results import Verdict, claim_result, system_result, time_result
from interlocking.reports import summary, terminal
from interlocking.targets import BuiltIn, resolve

EXAMPLES = Path(__file__).parents[2] / "examples"
SITE = 'nome = "PL"\nbinari = 1\nsensi = "dispari"\nvelocita_max_kmh = 108\n'
SLOW, LARGE = pytest.mark.slow, pytest.mark.large


def as_if_proved(target):
    """The layout does not depend on the search."""
    system = target.load()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("interlocking.prover.results.emptiness", lambda *_: "")
        claims = [claim_result(claim, Verdict.PROVED) for claim in system.properties]
    return system_result(system, claims, time_result(Verdict.PROVED), 0)


def screen(*results):
    return [str(text) for text in (*summary.report(results), terminal.total(results))]


@pytest.mark.parametrize("name", ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"])
def test_a_pass_fits_40_lines_with_its_headline_and_every_hazard(name):
    result = as_if_proved(BuiltIn(name))
    lines = screen(result)
    assert lines[0] == f"{name} is PROVED under its assumptions."
    assert sum(len(text) // 121 + 1 for text in lines) < 40
    text = "\n".join(lines)
    for claim in result.claims:
        if claim.kind == "hazard" or claim.id.startswith("treno_sul_pl_implica_protezione"):
            assert all(words in text for words in (claim.description, *claim.exceptions))
    assert not re.search(r" x\d|once settled", text)


def test_declarations_and_warnings_are_never_cut():
    doubts = tuple(Doubt(f"d{n}", f"Declaration {n}.", declared=True) for n in range(50))
    warnings = tuple(f"Warning {n}." for n in range(50))
    lines = screen(replace(as_if_proved(BuiltIn("semibarriere")), doubts=doubts, warnings=warnings))
    assert "PROVED IN PART" in lines[0]
    assert {*(f"declared: {doubt.text}" for doubt in doubts), *(f"warning: {w}" for w in warnings)} <= set(lines)
    assert any("treno_sul_pl_implica_protezione" in text for text in lines)


@pytest.mark.slow
def test_defaults_and_the_hazards_that_were_not_looked_for_are_shown():
    result = as_if_proved(*resolve([str(EXAMPLES / "logica" / "corretto.toml")]))
    lines = screen(result)
    assert {text for text in result.assumptions if "hazards" in text} <= set(lines)
    assert any(text.startswith("Defaults used: ") and "preavviso_s = 7" in text for text in lines)
    assert len(lines) < 40


@pytest.mark.large
def test_every_built_in_model_together_takes_a_line_each():
    results = [as_if_proved(BuiltIn(name)) for name in catalogue.built_in()]
    assert len(screen(*results)) <= len(results) + 8


def test_the_first_line_is_no_plain_pass_if_anything_fails_the_run(cli, write):
    good, bad = write("good.py", EXAMPLE), write("bad.py", "1/0")
    assert cli("prove", good, bad).output.splitlines()[0].endswith("but there are errors, listed below.")
    cli("prove", good, "--baseline", "b.json", "--update-baseline")
    write(good, EXAMPLE.replace("machines=", 'assumptions="No snow.", machines='))
    assert cli("prove", good, "--baseline", "b.json").output.splitlines()[0].endswith("but the baseline is not met.")
    assert cli("prove", write("m.py", BROKEN)).output.startswith("esempio is NOT PROVED: 1 claim is violated.")
    assert "raise --timeout" in cli("prove", good, "--timeout", 0).output


@pytest.mark.parametrize(
    ("tipo", "more", "advice"),
    [
        pytest.param("senza_barriere", "distanza_comando_m = 700", "= 900 in place of 700, every claim is", marks=SLOW),
        pytest.param("barriere_complete", "distanza_comando_m = 400", "in place of 400, every claim is", marks=LARGE),
        pytest.param("semibarriere", "distanza_comando_m = 950\ndiscesa_max_s = 16", "max_s = 14.9 in", marks=LARGE),
    ],
)
def test_a_failure_gives_the_nearest_number_that_passes(cli, write, tipo, more, advice):
    text = f'{SITE}tipo = "{tipo}"\n{more}\n'
    result = cli("prove", write("pl.toml", text))
    assert (result.exit_code, advice in result.output) == (1, True), result.output
    key, new, old = re.search(r"With (\w+) = (\S+) in place of (\S+),", result.output).groups()
    assert cli("prove", write("pl.toml", text.replace(f"{key} = {old}", f"{key} = {new}"))).exit_code == 0


@pytest.mark.slow
def test_a_number_is_not_said_to_cure_a_rule_that_still_fails(cli, write):
    text = f'{SITE}tipo = "senza_barriere"\ndistanza_comando_m = 700\ntraffico_intenso = true'
    output = cli("prove", write("pl.toml", text)).output
    assert "every claim but sussidio_richiesto is proved" in output
    assert "Meet the design rule sussidio_richiesto: neither TV nor PAI-PL" in output


@pytest.mark.large
def test_a_mistake_in_the_logic_is_not_blamed_on_a_number(cli):
    assert "Change difettoso.st. A claim fails even with" in cli("prove", EXAMPLES / "logica" / "difettoso.toml").output
