"""Results as JUnit XML: a suite for each model, and a case for each claim."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from interlocking.prover.results import Result, Verdict
from interlocking.reports.data import FORMAT
from interlocking.reports.timeline import definitions, explanation

__all__ = ["junit"]


def junit(
    results: Sequence[Result], errors: Sequence[str] = (), differences: Sequence[str] = (), strict: Sequence[str] = ()
) -> str:
    """`errors`, `differences` from a baseline and what fails `strict` get cases too: a red run never looks green."""
    root = Element("testsuites", name="interlocking")
    for result in results:
        facts = [("assumption", text) for text in result.assumptions]
        facts += [("not_checked", f"{rule.id} needs: {', '.join(rule.needs)}") for rule in result.not_checked]
        facts += [("left_out", f"{claim.id}: {claim.reason}") for claim in result.left_out]
        suite = _suite(root, result.name, facts)
        suite.set("time", f"{result.seconds:.3f}")
        for claim in result.properties:
            case = SubElement(suite, "testcase", classname=_legal(result.name), name=_legal(claim.id))
            _properties(case, [("rank", claim.rank), *(("exception", text) for text in claim.exceptions)])
            lines = [claim.reason] if claim.kind == "doubt" else [*explanation(claim), *definitions(result, [claim])]
            text = "\n".join(lines)
            if not claim:
                # Never "skipped", which a CI server counts as a pass.
                tag = "error" if claim.verdict is Verdict.UNKNOWN else "failure"
                _problem(case, tag, claim.verdict.value, f"{claim.id} is {claim.verdict}", text)
            elif claim.kind == "hazard":
                SubElement(case, "system-out").text = _legal(f"Residual hazard.\n{text}")
        for doubt in result.declared:
            case = SubElement(suite, "testcase", classname=_legal(result.name), name=_legal(doubt.id))
            SubElement(case, "skipped", message=_legal(f"declared: {doubt.text}"))
        if result.warnings:
            SubElement(suite, "system-err").text = _legal("\n".join(f"warning: {text}" for text in result.warnings))
    for name, tag, texts in (
        ("targets", "error", errors),
        ("baseline", "failure", differences),
        ("strict", "error", strict),
    ):
        if texts:
            case = SubElement(_suite(root, name, []), "testcase", classname="interlocking", name=name)
            _problem(case, tag, name, texts[0].partition("\n")[0], "\n".join(texts))
    _make_names_unique(root)
    for group in (root, *root):
        for attribute, tag in (
            ("tests", "testcase"),
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            group.set(attribute, str(len(list(group.iter(tag)))))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _suite(root: Element, name: str, facts: Sequence[tuple[str, str]]) -> Element:
    suite = SubElement(root, "testsuite", name=_legal(name))
    _properties(suite, [("format", str(FORMAT)), *facts])
    return suite


def _properties(owner: Element, facts: Sequence[tuple[str, str]]) -> None:
    properties = SubElement(owner, "properties")
    for key, value in facts:
        SubElement(properties, "property", name=key, value=_legal(value))


def _make_names_unique(root: Element) -> None:
    """A CI server keeps one case of each name, and it could be the one that passed."""
    taken = set()
    for case in root.iter("testcase"):
        while (key := (case.get("classname"), case.get("name"))) in taken:
            case.set("name", f"{case.get('name')} (again)")
        taken.add(key)


def _problem(case: Element, tag: str, kind: str, message: str, text: str) -> None:
    SubElement(case, tag, type=kind, message=_legal(message)).text = _legal(text)


def _legal(text: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(character if character.isprintable() or character == "\n" else " " for character in text)
