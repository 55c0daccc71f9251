"""Runs the examples of the README and the docs, in a scratch copy of examples/.

The blocks of a page run in order. In a `console` block each `$ interlocking` command runs, and must print the lines
shown under it, where `...` stands for anything. A `diff` block that starts with `--- FILE` edits that file.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL, ITALIAN = ROOT / "docs" / "tutorial.md", ROOT / "docs" / "tutorial.it.md"
# By command, the exit codes of the tutorial: refuted, cured, recorded, and stopped by the gate.
EXITS = {"init": [0], "prove": [1, 0, 0, 1], "report": [0]}


def blocks(page, languages="python|console|diff"):
    return re.findall(rf"^```({languages})\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def edit(diff):
    heading, *lines = diff.splitlines()
    path = Path(heading.removeprefix("--- "))
    old, new = ("\n".join(line[1:] for line in lines if line[0] in signs) for signs in (" -", " +"))
    text = path.read_text(encoding="utf-8")
    # As a reader would, leave a line's comment alone.
    edited, count = re.subn(rf"(?m)^{re.escape(old)}(?= *(#|$))", new, text)
    assert count == 1, diff
    path.write_text(edited, encoding="utf-8")


def run(page, cli):
    """The exit codes, by command."""
    shutil.copytree(ROOT / "examples", "examples")
    namespace, exits = {"__name__": "__docs__"}, {}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, str(page), "exec"), namespace)
        elif text.startswith("--- "):
            edit(text)
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            program, *arguments = shlex.split(command)
            if program == "cp":
                shutil.copy(*arguments)
                continue
            assert program == "interlocking", f"{page.name} shows a command that cannot be run here: {command}"
            result = cli(*arguments)
            exits.setdefault(arguments[0], []).append(result.exit_code)
            output = " ".join(result.output.split())
            for line in shown.splitlines():
                assert re.search(".*".join(map(re.escape, " ".join(line.split()).split("..."))), output), line
    return exits


# A failure in these has the tool look for a number that would pass.
SLOW = ("README.md", "installations.md")
WITH_EXAMPLES = [page for page in PAGES if blocks(page) and page not in (TUTORIAL, ITALIAN)]


@pytest.mark.parametrize(
    "page", [pytest.param(p, id=p.name, marks=[pytest.mark.slow] * (p.name in SLOW)) for p in WITH_EXAMPLES]
)
def test_examples(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    run(page, cli)


@pytest.mark.slow
def test_the_tutorial(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("INTERLOCKING_CACHE_DIR", str(tmp_path / "cache"))
    assert run(TUTORIAL, cli) == EXITS
    ((_, relay),) = blocks(TUTORIAL, "toml")
    assert all(line in Path("pl.rele").read_text(encoding="utf-8") for line in relay.splitlines())


def test_the_italian_tutorial_has_the_same_commands_and_output():
    italian = [(language, text.replace("--lang it", "--lang en")) for language, text in blocks(ITALIAN, r"\w+")]
    assert italian == blocks(TUTORIAL, r"\w+")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), f"{link}#{anchor}"
