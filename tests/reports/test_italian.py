"""Every built-in text has its Italian."""

import json
import pickle
import re
from pathlib import Path

from hypothesis import given, settings
from interlocking.proofs import progetto
from specs import build, systems

from interlocking import Machine, catalogue
from interlocking.errors import Origin
from interlocking.language.messages import joined, located, message
from interlocking.language.phrasing import phrased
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
    missing = [json.dumps(key, ensure_ascii=False) for key in dict.fromkeys(wanted) if key not in italian()]
    entries = [f'msgid {key}\nmsgstr ""\n' for key in missing]
    assert not missing, "\n".join(["add these to interlocking/reports/it.po, with their Italian:", *entries])


def test_translations_keep_their_placeholders():
    for english, text in italian().items():
        assert text, english
        assert sorted(re.findall(r"{\w*}", english)) == sorted(re.findall(r"{\w*}", text)), english


def test_figures_carry_over_with_a_decimal_comma_and_a_users_sentence_stays():
    own = "My own {rule} holds 3.5 s."
    text = joined(" ", [own, message("The protecting signal is {} m before the crossing.", 62.5)])
    assert Wording("en").text(text) == f"{own} The protecting signal is 62.5 m before the crossing."
    for copy in (text, pickle.loads(pickle.dumps(text))):
        assert Wording("it").text(copy) == f"{own} Il segnale di protezione è 62,5 m prima del PL."
    assert untranslated(text) == [own.replace("{rule}", "{{rule}}")]


def test_a_name_is_never_translated_whatever_it_reads_like():
    one, other = Machine("and", ["never", "is not"], "never"), Machine("b", ["p", "q"], "p")
    reason = message(
        "never holds: {formula}", formula=phrased(one.at("never") & ~(other.at("p", "q") | ~one.at("is not")))
    )
    assert Wording("it").text(located(reason, Origin("a (1)/m.py", 3))) == (
        "non vale mai: and è in never e non (b è in {p, q} o and non è in is not) (a (1)/m.py:3)"
    )


@settings(max_examples=8)
@given(spec=systems())
def test_a_quoted_formula_reads_as_the_formula_does(spec):
    for condition in build(spec).conditions:
        assert phrased(condition) == str(condition)
        assert not untranslated(phrased(condition))
