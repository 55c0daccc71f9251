"""Every built-in text has its Italian."""

import json
import re
from pathlib import Path

from interlocking.proofs import progetto

from interlocking import catalogue
from interlocking.reports.wording import Wording, italian, untranslated
from interlocking.targets import resolve

ROOT = Path(__file__).parent.parent
REPORTS = ROOT / "interlocking" / "reports"


def phrases():
    files = [*REPORTS.rglob("*.py"), *REPORTS.rglob("*.html")]
    found = (re.findall(r"""say\(\s*(?:"([^"]+)"|'([^']+)')""", path.read_text(encoding="utf-8")) for path in files)
    return [double or single for matches in found for double, single in matches]


def model_texts():
    for target in [*resolve([]), *resolve([str(ROOT / "examples" / "linea.csv")])]:
        system = target.load()
        yield from (part.description for part in (system, *system.machines, *system.properties))
        yield from system.all_assumptions()
    yield from (rule.frase for rule in vars(progetto).values() if isinstance(rule, progetto.Regola))
    yield from (clause.reason for clause in catalogue.register().values())


def test_every_built_in_text_has_its_italian():
    wanted = [*phrases(), *(key for text in model_texts() for key in untranslated(text))]
    missing = [f'{json.dumps(key, ensure_ascii=False)} = ""' for key in dict.fromkeys(wanted) if key not in italian()]
    assert not missing, "\n".join(["translate these in interlocking/reports/italian.toml:", *missing])


def test_translations_keep_their_placeholders():
    for english, text in italian().items():
        assert text, english
        assert sorted(re.findall(r"{\w*}", english)) == sorted(re.findall(r"{\w*}", text)), english


def test_numbers_carry_over_and_a_users_sentence_stays():
    text = "My own {rule} holds 3 s. The protecting signal is 62.5 m before the crossing."
    assert Wording("it").text(text) == "My own {rule} holds 3 s. Il segnale di protezione è 62.5 m prima del PL."
    assert Wording("en").text(text) == text
