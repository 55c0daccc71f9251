"""Each drawing is read back from its DOT, as a reader would read it, and compared with the machine's table."""

import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pygraphviz
import pytest

from interlocking import Machine, System, all_of, any_of, catalogue
from interlocking.language.conditions import AllOf, At, Implies, Not, Timed, machines_read
from interlocking.reports.diagrams import index_page, rendered, sources
from interlocking.reports.diagrams.graphs import stamp
from interlocking.reports.wording import Wording

ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "examples" / "esempio.py"
TYPES = ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
STALE = "diagrams/ is stale: run `make diagrams`"
BOUNDS = {"less than": "<", "at most": "<=", "more than": ">", "at least": ">="}
ODD = ['<b>&amp;"x"</b>', "&x;&;", "a\\Nb\\", "<script>]]>", "porta:1 città"]


def built(name):
    return catalogue.system_for(catalogue.built_in()[name]())


def joined(every, parts):
    flat = frozenset(inner for part in parts for inner in (part[1] if part[0] is every else [part]))
    return next(iter(flat)) if len(flat) == 1 else (every, flat)


def normal(condition, wanted=True):
    """Negation normal form, as nested sets."""
    match condition:
        case At():
            return ("at", condition.machine.name, condition.states, wanted)
        case Timed():
            opposite = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}[condition.relation]
            return ("time", condition.machine.name, condition.relation if wanted else opposite, condition.seconds)
        case Not():
            return normal(condition.operand, not wanted)
        case Implies():
            return joined(not wanted, [normal(condition.premise, not wanted), normal(condition.consequence, wanted)])
    return joined(isinstance(condition, AllOf) == wanted, [normal(part, wanted) for part in condition.parts])


def meaning(words, owner):
    brackets = []

    def phrase(text):
        if text.isdigit():
            return brackets[int(text)]
        if text in ("", "always", "never"):
            return joined(text != "never", [])
        if found := re.fullmatch(r"(?:after|(\S+) has kept its state for) (\D+) (\S+) s(?: in this state)?", text):
            return ("time", found[1] or owner, BOUNDS[found[2]], Fraction(found[3]))
        how, who, negated, where = re.fullmatch(
            r"(?:(each|none|at least one) of )?(.+) is (not )?in (.+)", text
        ).groups()
        atoms = [("at", name, tuple(where.split(" / ")), not negated and how != "none") for name in who.split(", ")]
        return joined(how != "at least one", atoms)

    def level(text):
        assert not (" and " in text and " or " in text), f"ambiguous: {words}"
        return joined(" or " not in text, map(phrase, re.split(" and | or ", text)))

    while found := re.search(r"\(([^()]*)\)", words):
        brackets.append(level(found[1]))
        words = words.replace(found[0], str(len(brackets) - 1), 1)
    return level(words)


def markup(label):
    label = label.removeprefix("<") if label.startswith("<<") else label
    return ElementTree.fromstring(f"<x>{label.replace('&nbsp;', ' ').replace('<br/>', '|')}</x>")


def plain(element):
    return " ".join("".join(element.itertext()).replace("|", " ").split())


def read_back(dot):
    """For each machine that the drawing stands for: its name, first state, deadlines and transitions."""
    graph = pygraphviz.AGraph(string=dot)
    blocks = markup(re.search(r"label=<(<table.*</table>)> labelloc", dot)[1]).findall("table/tr/td")
    table, *members = ([list(row) for row in block.find("table")] for block in blocks[2:-1])
    nodes = {node: markup(label) for node, label in re.findall(r"^\t(s\d+) \[label=<(.*)>\]", dot, re.MULTILINE)}
    states = {node: plain(label.find("b")) for node, label in nodes.items()}
    limits = {states[n]: Fraction(plain(label).split()[-2]) for n, label in nodes.items() if label.findall("font")}
    values = [{"Stands for": plain(blocks[0])}]
    if members:
        heads, *body = ([plain(cell) for cell in row] for row in members[0])
        size = len(set(heads))
        values = [dict(zip(heads, row[i : i + size], strict=False)) for row in body for i in range(0, len(row), size)]
    for letters in values:
        name, rows = letters["Stands for"], Counter()
        for edge in (edge for edge in graph.edges() if edge[0] != "start"):
            number = int(re.search(r"<td>(\d+)", edge.attr["label"])[1])
            _, trigger, change, guard, clauses = table[number]
            words = re.sub("\u2039\\w+\u203a", lambda letter, letters=letters: letters[letter[0]], plain(guard))
            origins, dest = plain(change).split(" → ")
            assert states[edge[0]] in origins.split(", ")
            assert states[edge[1]] == (states[edge[0]] if dest == "=" else dest)
            fault = re.search(r"fault (\S+)", plain(trigger))
            assert (edge.attr["style"] == "dashed") == bool(fault)
            assert (":" in edge.attr["color"]) == bool(re.search(r"\d s\b", words))
            rivals = re.search("only if (.*) cannot", plain(trigger))
            rank = len(rivals[1].split(",")) if rivals else 0
            marks = (float(edge.attr["penwidth"]) > 2, fault and fault[1], plain(clauses), rank)
            rows[plain(trigger.find("b")), states[edge[0]], dest, meaning(words, name), *marks] += 1
        yield name, (list(states.values()), states[graph.successors("start")[0]], limits, rows)


def table_of(machine):
    rows, ranks = Counter(), Counter()
    for trigger, row in machine.table():
        marks = (row.urgent, row.fault, " ".join(row.clauses), ranks[trigger, row.source])
        rows[trigger, row.source, row.dest or "=", normal(row.guard), *marks] += 1
        ranks[trigger, row.source] += 1
    return list(machine.states), machine.initial_name, machine.deadlines, rows


def tricky():
    a, b = (Machine(name, ["x", {"name": "y", "deadline": 2.5}], "y") for name in ("a_1", "a_2"))
    c = Machine("c", ["p", "q"], "p")
    c.add_transition("t", "p", "q", a.at("x").implies(b.at("x") & (a.elapsed < 3)), unless=c.elapsed >= Fraction(1, 3))
    c.add_transition("t", ["q", "p"], None, ~(a.at("x") & b.at("x")) & ~a.at("y").implies(b.at("y")), fault="f")
    c.add_transition("u", "q", "=", any_of(), clauses=["A 1", "B 2"])
    c.add_transition("u", "q", "p", ~~a.at("x", "y") | ~all_of(b.elapsed > 1, b.elapsed <= 2))
    return System("tricky", [a, b, c])


@pytest.mark.parametrize("name", [*TYPES, "tv_tutto", "semibarriere_tutto", "tricky"])
def test_drawings_say_what_the_tables_say(name):
    system = tricky() if name == "tricky" else built(name)
    _, *dots = sources(system, Wording()).values()
    drawn = [machine for dot in dots for machine in read_back(dot)]
    assert len(drawn) == len(system.machines)
    assert dict(drawn) == {machine.name: table_of(machine) for machine in system.machines}


def test_identical_machines_are_drawn_once_and_no_others():
    system = built("tv")
    assert [stem for stem in sources(system, Wording()) if stem.startswith("treno")] == ["treno"]
    train = next(machine for machine in system.machines if machine.name == "treno_2_pari_b")
    train.restrict("impegno", train.elapsed < 99)
    assert len([stem for stem in sources(system, Wording()) if stem.startswith("treno")]) == 2


def test_the_overview_has_a_dot_for_each_reading():
    system = built("semibarriere_senza_allarme_c")
    dot = sources(system, Wording())["overview"]

    def kind(name):
        return re.sub(r"(?<=treno_1_dispari)_.*", "", name)

    names = {number: kind(name) for number, name in re.findall(r'name(\d+) .*?"right">(.*?)</td>', dot)}
    drawn = {(names[read], names[reader]) for read, reader in re.findall(r"-> m(\d+)_read_by_(\d+)", dot)}
    read = {(kind(r.name), kind(m.name)) for m in system.machines for _, t in m.table() for r in machines_read(t.guard)}
    assert drawn == {(a, b) for a, b in read if a != b}


@pytest.mark.parametrize("text", ODD)
def test_a_users_text_stays_text(text):
    machine = Machine(f"m{text}", [f"s{text}"], f"s{text}", description=f"d{text}")
    machine.add_transition(f"t{text}", f"s{text}", "=", machine.at(f"s{text}"), fault=text, clauses=f"c{text}")
    overview, sheet = (
        " ".join(ElementTree.fromstring(rendered(dot, "svg")).itertext()).replace("\u2060", "")
        for dot in sources(System(f"n{text}", [machine]), Wording()).values()
    )
    assert all(f"{letter}{text}" in sheet for letter in "msdtc")
    assert all(f"{letter}{text}" in overview for letter in "mn")


def test_the_committed_diagrams_are_fresh_and_fit_a_page():
    folder, say, contents = ROOT / "diagrams", Wording(), {}
    for name in TYPES:
        system = built(name)
        dots = sources(system, say)
        contents[name] = (system.description, list(dots))
        assert {path.name for path in (folder / name).iterdir()} == {f"{stem}.svg" for stem in dots}, STALE
        for stem, dot in dots.items():
            picture = (folder / name / f"{stem}.svg").read_text(encoding="utf-8")
            assert picture.endswith(stamp(dot)), STALE
            width, height = map(int, re.search(r'<svg width="(\d+)pt" height="(\d+)pt"', picture).groups())
            assert 10 * min(540 / width, 785 / height) >= 6, f"{name}/{stem} has text under 6 points on A4"
    assert (folder / "README.md").read_text(encoding="utf-8") == index_page(contents, say), STALE


def test_formats_and_timing_charts(cli):
    formats = [word for format in ("svg", "dot", "png", "pdf") for word in ("--format", format)]
    assert cli("diagram", EXAMPLE, "--out", "d", "--traces", "--lang", "it", *formats).exit_code == 0
    for format, start in {"svg": b"<?xml", "dot": b"// interlocking", "png": b"\x89PNG", "pdf": b"%PDF"}.items():
        assert Path(f"d/esempio/barriere.{format}").read_bytes().startswith(start)
    assert "dopo almeno 8 s" in Path("d/esempio/barriere.dot").read_text(encoding="utf-8")
    chart = set(ElementTree.parse("d/esempio/trace-treno_transita.svg").getroot().itertext())
    assert {"treno", "sul_pl", "barriere", "chiuse", "0 s"} <= chart


def test_the_index_replaces_only_an_index(cli, write):
    assert [cli("diagram", EXAMPLE, "--out", "d", "--index").exit_code for _ in range(2)] == [0, 0]
    page = write("README.md", "mine")
    assert (cli("diagram", EXAMPLE, "--out", ".", "--index").exit_code, page.read_text()) == (2, "mine")
