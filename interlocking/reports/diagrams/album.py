"""The drawings of one model."""

from collections import Counter

from interlocking.installation import Crossing
from interlocking.language.conditions import Condition, named_parts
from interlocking.language.system import System
from interlocking.reports.copies import shape
from interlocking.reports.diagrams.graphs import escaped, new_graph
from interlocking.reports.diagrams.names import Definition, definitions, definitions_table
from interlocking.reports.diagrams.overview import overview_dot
from interlocking.reports.diagrams.schematic import schematic
from interlocking.reports.diagrams.sheets import Template, templates
from interlocking.reports.diagrams.states import sheet_dot
from interlocking.reports.diagrams.track import track_dot
from interlocking.reports.files import file_name
from interlocking.reports.wording import Wording

__all__ = ["sources"]

_LINES_ON_A_PAGE = 64


def sources(system: System, say: Wording, crossing: Crossing | None = None) -> dict[str, str]:
    """The DOT of each picture by the stem of its file: the track, the overview, the machines and their conditions.

    A named condition is defined under the machine that reads it or, if several do, on a sheet apart.
    """
    groups, taken = templates(system.machines, say), {"overview"}
    stems = [file_name(group.blank.stem, taken) for group in groups]
    read = [_named_in(group, system) for group in groups]
    readers = Counter(kind for names in read for kind in set(map(shape, names)))
    shared = {name: condition for names in read for name, condition in names.items() if readers[shape(name)] > 1}
    pages = {file_name("conditions", taken): page for page in _paged(definitions(shared.values(), say))}
    dots = {file_name("track", taken): track_dot(system, crossing, say)} if crossing or system.terminals else {}
    if circuit := schematic(system, say):
        dots[file_name("schematic", taken)] = circuit.dot
    dots["overview"] = overview_dot(groups, say, system.name)
    for stem, group, names in zip(stems, groups, read, strict=True):
        own = definitions((condition for name, condition in names.items() if name not in shared), say)
        note = say("Names that other machines read too are defined in: {sheets}.", sheets=", ".join(pages))
        dots[stem] = sheet_dot(group.sheet(), say, defined=own, note=note if names.keys() & shared else "")
    return dots | {stem: _conditions_dot(page, say) for stem, page in pages.items()}


def _named_in(group: Template, system: System) -> dict[str, Condition]:
    members = {name for name, *_ in group.blank.members}
    return named_parts(*(row.guard for m in system.machines if m.name in members for _, row in m.table()))


def _paged(defined: list[Definition]) -> list[list[Definition]]:
    pages: list[list[Definition]] = []
    room = 0
    for each in defined:
        size = 1 + max(1 + len(each.description) // 36, sum(1 + len(line) // 50 for line in (*each.formula, each.key)))
        if size > room:
            pages.append([])
            room = _LINES_ON_A_PAGE
        pages[-1].append(each)
        room -= size
    return pages


def _conditions_dot(defined: list[Definition], say: Wording) -> str:
    graph = new_graph(label=f"<<b>{escaped(say('Named conditions'))}</b>>", labelloc="t", fontsize="14")
    graph.node("table", f"<{definitions_table(defined, say)}>", shape="plain", style="solid", fontsize="10")
    return str(graph.source)
