"""Each drawing is read back from its DOT, as a reader would read it, and compared with the machine's table."""

import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pygraphviz
import pytest

from interlocking import Machine, System, all_of, any_of, catalogue
from interlocking.installation import Misure
from interlocking.language.conditions import AllOf, At, Implies, Not, Timed, machines_read, named_parts, reads_time
from interlocking.language.terminals import Terminal
from interlocking.reports.diagrams import index_page, rendered, sources
from interlocking.reports.diagrams.graphs import stamp
from interlocking.reports.wording import Wording
from interlocking.run.facts import unnamed

ROOT = Path(__file__).parents[2]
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
        case _ if condition.label:
            return ("named", condition.label.name, wanted)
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
        if " is " not in text:
            how, who = re.fullmatch(r"(each of |none of |at least one of |not all of |not |)(.+)", text).groups()
            atoms = [("named", name, not how.startswith("no")) for name in who.split(", ")]
            return joined(how not in ("at least one of ", "not all of "), atoms)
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
    return " ".join(" ".join(element.itertext()).replace("|", " ").split())


def tables(dot):
    """By the first two heads, the rows of each table in a drawing."""
    label = markup(re.search(r"label=<(<table.*</table>)> (?:labelloc|fontsize=10 shape)", dot)[1])
    grids = [[list(row) for row in table] for table in label.iter("table") if table.get("cellborder")]
    return label, {plain(grid[0][0]) or "Trigger": grid for grid in grids}


def lettered(words, letters):
    return re.sub("\u2039\\w+\u203a", lambda letter: letters[letter[0]], words)


def sources_of(label, states):
    """The states that a grey box names."""
    if found := re.fullmatch("any state(?: but (.*))?", label):
        return [state for state in states if state not in (found[1] or "").split(", ")]
    return label.split(" / ")


def read_back(dot):
    """For each machine that the drawing stands for: its name, first state, deadlines and transitions."""
    graph = pygraphviz.AGraph(string=dot)
    caption, grids = tables(dot)
    table, members = grids["Trigger"], grids.get("Stands for")
    nodes = {node: markup(label) for node, label in re.findall(r"^\t(s\d+) \[label=<(.*)>\]", dot, re.MULTILINE)}
    states = {node: plain(label.find(".//b")) for node, label in nodes.items()}
    origins = {node: [state] for node, state in states.items()}
    for node, label in re.findall(r"^\t(g\d+) \[label=<(.*)> ", dot, re.MULTILINE):
        origins[node] = sources_of(plain(markup(label)), states.values())
    limits = {states[n]: Fraction(plain(label).split()[-2]) for n, label in nodes.items() if label.findall(".//font")}
    values = [{"Stands for": plain(caption.find(".//b"))}]
    if members:
        heads, *body = ([plain(cell) for cell in row] for row in members)
        size = len(set(heads))
        values = [dict(zip(heads, row[i : i + size], strict=False)) for row in body for i in range(0, len(row), size)]
    arrows = [
        (edge, source, *name)
        for edge in graph.edges()
        for source in origins.get(edge[0], ())
        for name in re.findall(r">(\d+)&nbsp;([^<]+)", edge.attr["label"])
    ]
    for letters in values:
        name, rows = letters["Stands for"], Counter()
        for edge, source, number, written in arrows:
            _, trigger, kind, change, guard, clauses = table[int(number)]
            words, (listed, dest) = lettered(plain(guard), letters), plain(change).split(" → ")
            assert source in listed.split(", ")
            assert edge[1] == edge[0] if dest == "=" else states[edge[1]] == dest
            fault = re.search(r"fault (\S+)", plain(kind))
            assert (edge.attr["style"] == "dashed") == bool(fault)
            assert (":" in edge.attr["color"]) == ("timed" in plain(kind).split())
            rivals = re.search("only if (.*) cannot", plain(kind))
            rank = len(rivals[1].split(",")) if rivals else 0
            marks = (
                float(edge.attr["penwidth"]) > 2,
                ":" in edge.attr["color"],
                fault and fault[1],
                plain(clauses),
                rank,
            )
            assert written == plain(trigger.find(".//b"))
            rows[written, source, dest, meaning(words, name), *marks] += 1
        yield name, (list(states.values()), states[graph.successors("start")[0]], limits, rows)


def table_of(machine):
    rows, ranks = Counter(), Counter()
    for trigger, row in machine.table():
        marks = (row.urgent, reads_time(row.guard), row.fault, " ".join(row.clauses), ranks[trigger, row.source])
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
    d = Machine("d", [*"efghijkl"], "e")
    held = [machine.at("y").named(f"held_{n}", "It is held", clauses="A 1") for n, machine in enumerate((a, b), 1)]
    free = (~any_of(held) | (c.elapsed > 4)).named("free")
    c.add_transition("v", "p", "q", ~all_of(held) & ~free.named("alias"))
    d.add_transition("fail", [*"efghijk"], "l", free & any_of(held))
    d.add_transition("halt", [*"efgh"], "k", all_of(held))
    d.add_transition("stop", [*"efgh"], "k", (~held[0]).named("own"))
    d.add_transition("tick", "*", None)
    return System("tricky", [a, b, c, d])


@pytest.mark.parametrize("name", [*TYPES, "tv_tutto", "semibarriere_tutto", "tricky"])
def test_drawings_say_what_the_tables_say(name):
    system = tricky() if name == "tricky" else built(name)
    dots = [dot for stem, dot in sources(system, Wording()).items() if stem not in ("overview", "track")]
    drawn = [machine for dot in dots if "start ->" in dot for machine in read_back(dot)]
    assert len(drawn) == len(system.machines)
    assert dict(drawn) == {machine.name: table_of(machine) for machine in system.machines}
    named = named_parts(*(row.guard for machine in system.machines for _, row in machine.table()))
    defined = [entry for dot in dots for row in tables(dot)[1].get("Name", [])[1:] for entry in read_names(row, named)]
    assert len(defined) == len(named)
    assert dict(defined) == {name: normal(unnamed(condition)) for name, condition in named.items()}


def read_names(row, known):
    """Each name that a row of definitions stands for, with its meaning."""
    name, words = plain(row[0].find(".//b")), plain(row[2])
    if key := re.search("((?: \u2039\\w+\u203a)+) = (.*)", words):
        words, values = words[: key.start()], [zip(key[1].split(), v.split(), strict=True) for v in key[2].split(", ")]
    else:
        letters = re.findall("\u2039\\w+\u203a", name)
        pattern = re.sub("\u2039\\w+\u203a", r"(\\d+|dispari|pari|[a-z])", name)
        matches = (re.fullmatch(pattern, each) for each in known)
        values = [zip(letters, found.groups(), strict=True) for found in matches if found]
    return [(lettered(name, each), meaning(lettered(words, each), None)) for each in map(dict, values)]


def test_arrows_from_many_states_become_one():
    dot = sources(tricky(), Wording())["d"]
    assert len(re.findall(" -> ", dot)) == 4
    assert "any state but l" in dot


def test_the_track_has_each_device_its_distance_and_the_terminals():
    crossing = catalogue.types()["barriere_complete"](2, "legale", misure=Misure(distanza_segnale_m=321))
    system = catalogue.system_for(crossing)
    wire = system.machines[0].at(system.machines[0].initial_name)
    system.terminals = [Terminal(f"annuncio_{r}", "input", wire, "A train nears") for r in ("1_dispari", "2_pari")]
    picture = ElementTree.fromstring(rendered(sources(system, Wording(), crossing)["track"], "svg"))
    texts = [text for text in picture.iter() if text.tag.endswith("text")]
    middle = {text.text: float(text.get("x")) + float(text.get("textLength")) / 2 for text in texts}
    order = ["annuncio_{}", "segnale_{}", "passaggio_{}", "liberazione_{}"]
    assert sorted(order, key=lambda name: middle[name.format("1_dispari")]) == order
    assert sorted(order, key=lambda name: -middle[name.format("2_pari")]) == order
    assert {"signal: 321 m", "announcement: 1300 m", "annuncio_\u2039r\u203a", "A train nears"} <= middle.keys()
    assert "annuncio_1_pari" not in middle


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
        dots = sources(system, say, catalogue.built_in()[name]())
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
