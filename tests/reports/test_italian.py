"""Every built-in text has its Italian."""

import json
import re
from pathlib import Path

import pytest
from interlocking.proofs import progetto

from interlocking import catalogue
from interlocking.reports.wording import Wording, italian, untranslated
from interlocking.targets import resolve

ROOT = Path(__file__).parents[2]
REPORTS = ROOT / "interlocking" / "reports"


def phrases():
    files = [*REPORTS.rglob("*.py"), *REPORTS.rglob("*.html")]
    found = (re.findall(r"""say\(\s*(?:"([^"]+)"|'([^']+)')""", path.read_text(encoding="utf-8")) for path in files)
    return [double or single for matches in found for double, single in matches]


def model_texts():
    for target in [*resolve([]), *resolve([str(ROOT / "examples" / name) for name in ("linea.csv", "logica")])]:
        system = target.load()
        yield from (part.description for part in (system, *system.machines, *system.properties))
        yield from (*system.all_assumptions(), *system.warnings)
        yield from (text for claim in system.properties for text in claim.exceptions)
        yield from (claim.reason for claim in system.left_out)
        yield from (text for doubt in system.doubts for text in (doubt.text, doubt.remedy))
        yield from (terminal.description for terminal in system.terminals)
        yield from (condition.label.description for condition in system.named_conditions.values())
        yield from (getattr(rule, "working", "") for rule in getattr(system, "rules", ()))
        yield from (figure.text for figure in getattr(system, "figures", ()))
    yield from (rule.frase for rule in vars(progetto).values() if isinstance(rule, progetto.Regola))
    yield from (clause.reason for clause in catalogue.register().values())


def test_every_built_in_text_has_its_italian():
    wanted = [*phrases(), *(key for text in model_texts() for key in untranslated(text))]
    missing = [f'{json.dumps(key, ensure_ascii=False)} = ""' for key in dict.fromkeys(wanted) if key not in italian()]
    assert not missing, "\n".join(["translate these in interlocking/reports/italian.toml or phrases.toml:", *missing])


def test_translations_keep_their_placeholders():
    for english, text in italian().items():
        assert text, english
        assert sorted(re.findall(r"{\w*}", english)) == sorted(re.findall(r"{\w*}", text)), english


def test_numbers_carry_over_and_a_users_sentence_stays():
    text = "My own {rule} holds 3 s. The protecting signal is 62.5 m before the crossing."
    assert Wording("it").text(text) == "My own {rule} holds 3 s. Il segnale di protezione è 62.5 m prima del PL."
    assert Wording("en").text(text) == text


@pytest.mark.parametrize(
    ("english", "wanted"),
    [
        ("state 'm.and' cannot be reached", "lo stato 'm.and' non è raggiungibile"),
        (
            "transition 'm.t' (a, b -> c) can never fire (a (1)/m.py:3)",
            "'m.t' (a, b -> c) non può mai scattare (a (1)/m.py:3)",
        ),
        (
            "never holds: a is x_or_y and not (b is not in {p, q})",
            "non vale mai: a è in x_or_y e non (b non è in {p, q})",
        ),
        ("with faults f, g: no run reaches it", "con i guasti f, g: nessuna esecuzione vi arriva"),
        ("My train is in the shed (m.py:3)", "My train is in the shed (m.py:3)"),
    ],
)
def test_a_message_is_translated_around_its_names(english, wanted):
    assert Wording("it").text(english).endswith(wanted)
