"""Structured Text from PLCopen XML and from TwinCAT's files. Each part is put on the line where the XML has it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from interlocking.errors import ModelError, Origin

LARGEST_XML_MB = 10
DEEPEST_XML = 60
MOST_ELEMENTS = 200_000

_BODIES = {"LD": "a ladder", "FBD": "an FBD", "CFC": "a CFC", "SFC": "an SFC", "IL": "an IL", "NWL": "a ladder or FBD"}
_UNITS = {"program": "PROGRAM", "functionBlock": "FUNCTION_BLOCK", "function": "FUNCTION"}
_SECTIONS = {
    "localVars": "VAR",
    "tempVars": "VAR_TEMP",
    "inputVars": "VAR_INPUT",
    "outputVars": "VAR_OUTPUT",
    "inOutVars": "VAR_IN_OUT",
    "externalVars": "VAR_EXTERNAL",
    "globalVars": "VAR_GLOBAL",
    "accessVars": "VAR_ACCESS",
    "configVars": "VAR_CONFIG",
}
_QUALIFIERS = {"constant": "CONSTANT", "retain": "RETAIN", "nonretain": "NON_RETAIN", "persistent": "PERSISTENT"}
_MEMBERS = {"Method": "METHOD", "Property": "PROPERTY", "Inheritance": "EXTENDS", "union": "UNION"}
_KEYWORD = re.compile(r"^\s*(PROGRAM|FUNCTION_BLOCK|FUNCTION)\b", re.IGNORECASE | re.MULTILINE)
_REMARKS = re.compile(r"\(\*.*?(\*\)|\Z)|\{[^}]*\}?|//[^\n]*", re.DOTALL)

Part = tuple[int, str]


@dataclass
class _Element:
    """`text` starts on `text_line`. An element that holds code has that of its children too."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["_Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    text_line: int = 0

    def __getitem__(self, name: str) -> str:
        return " ".join(self.attributes.get(name, "").split())

    def at(self, *tags: str) -> list["_Element"]:
        """Those that this path leads to."""
        return [each for c in self.children if c.tag == tags[0] for each in (c.at(*tags[1:]) if tags[1:] else [c])]

    def within(self, *tags: str) -> Iterator["_Element"]:
        """The outermost that have one of these tags."""
        for child in self.children:
            yield from [child] if child.tag in tags else child.within(*tags)

    @property
    def code(self) -> Part:
        return self.text_line or self.line, "".join(self.text)


def unpacked(xml: str, file: str, may_be_other: bool) -> tuple[str, tuple[str, ...]] | None:
    """The text, and the names of its lists of globals. None for another kind of XML, if it `may_be_other`."""
    root = _parsed(xml, file)
    if root.tag not in ("project", "TcPlcObject"):
        if may_be_other:
            return None
        raise ModelError(f"{file} is neither PLCopen XML nor a TwinCAT object: export the project as one of them")
    pieces, line = list[str](), 1
    for start, text in _plcopen(root) if root.tag == "project" else _twincat(root):
        # A line comment would take in what follows it.
        gap = max(start - line, bool(pieces and "//" in pieces[-1].rpartition("\n")[2]))
        pieces.append("\n" * gap + " " + text)
        line += gap + text.count("\n")
    return "".join(pieces), tuple(each["name"] or each["Name"] for each in root.within("globalVars", "GVL"))


def _parsed(xml: str, file: str) -> _Element:
    parser, stack, count = expat.ParserCreate("utf-8"), [_Element("", {}, 1)], 0

    def refuse(cause: str) -> None:
        raise ModelError(cause, Origin(file, parser.CurrentLineNumber))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MOST_ELEMENTS or len(stack) > DEEPEST_XML:
            refuse(f"the XML is past the limit of {MOST_ELEMENTS:,} elements, or of {DEEPEST_XML} levels")
        stack[-1].children.append(element := _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber))
        stack.append(element)

    def characters(text: str) -> None:
        element = next((each for each in stack if each.tag in ("ST", "Declaration")), stack[-1])
        element.text_line = element.text_line or parser.CurrentLineNumber
        element.text.append(text)

    def end(_tag: str) -> None:
        if stack.pop().tag in ("br", "p"):
            characters("\n")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    # With no document type there are no entities to expand, and nothing outside the file is read.
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a DOCTYPE is not read, since it can define entities: remove it")
    try:
        parser.Parse(xml.encode(), True)
    except expat.ExpatError as error:
        raise ModelError(
            f"this is not well-formed XML: {expat.ErrorString(error.code)}", Origin(file, error.lineno)
        ) from None
    return stack[0].children[0]


def _mark(element: _Element, what: str) -> Part:
    return element.line, f"§{what}§"


def _body(body: _Element) -> Iterator[Part]:
    """CODESYS gives a CFC an empty body in another language, and the real one among the additions."""
    others = list(body.within(*_BODIES))
    yield from (_mark(other, f"{_BODIES[other.tag]} body") for other in others[-1:])
    for child in () if others else body.children:
        if child.tag not in ("addData", "documentation"):
            yield child.code if child.tag == "ST" else _mark(child, "an unknown kind of body")


def _action(action: _Element, name: str, body: str) -> Iterator[Part]:
    yield action.line, f"ACTION {name}:"
    yield from (part for each in action.at(body) for part in _body(each))
    yield 0, "END_ACTION"


def _twincat(root: _Element) -> Iterator[Part]:
    for item in root.children:
        declared = [each.code for each in item.at("Declaration")]
        if item.tag == "Task":
            yield from _task(item)
        elif item.tag in ("GVL", "DUT", "POU"):
            yield from declared
        if item.tag != "POU":
            continue
        for child in item.children:
            if child.tag == "Implementation":
                yield from _body(child)
            elif child.tag == "Action":
                yield from _action(child, child["Name"], "Implementation")
            elif child.tag in _MEMBERS:
                yield _mark(child, _MEMBERS[child.tag])
        keyword = _KEYWORD.search(_REMARKS.sub(" ", "".join(text for _, text in declared)))
        yield 0, f"END_{keyword[1] if keyword else 'PROGRAM'}"


def _task(task: _Element) -> Iterator[Part]:
    """Its cycle is in microseconds."""
    cycle = "".join(each.code[1].strip() for each in task.at("CycleTime"))
    interval = f"T#{-(-int(cycle) // 1000)}ms" if cycle.isdecimal() and len(cycle) < 12 else "§a task with no cycle§"
    yield task.line, f"CONFIGURATION c TASK {task['Name']}(INTERVAL := {interval});"
    yield from ((each.line, f"PROGRAM i WITH {task['Name']} : {each.code[1]};") for each in task.at("PouCall", "Name"))
    yield 0, "END_CONFIGURATION"


def _plcopen(root: _Element) -> Iterator[Part]:
    """CODESYS puts units and globals among a project's additions, so they are looked for everywhere."""
    for item in root.within("dataType", "pou", "globalVars", "configVars", "task", "pouInstance", "union"):
        if item.tag == "dataType":
            yield item.line, f"TYPE {item['name']} {'§EXTENDS§' * any(item.within('Inheritance'))} :"
            yield from _typed(item, "baseType")
            yield 0, "END_TYPE"
        elif item.tag == "union":
            yield item.line, f"TYPE {item['name']} : §UNION§; END_TYPE"
        elif item.tag == "pou":
            yield from _unit(item)
        elif item.tag in _SECTIONS:
            yield from _section(item)
        else:
            yield from _instances(item)


def _instances(item: _Element) -> Iterator[Part]:
    yield item.line, "CONFIGURATION c"
    if item.tag == "task":
        interval = re.sub(r"^PT([\d.]+)S$", r"T#\1s", item["interval"])
        if clock := re.fullmatch(r"(\d+):(\d+):([\d.]+)", interval):
            interval = "T#{}h{}m{}s".format(*clock.groups())
        settings = [f"SINGLE := {item['single']}"] * bool(item["single"]) + [f"INTERVAL := {interval}"] * bool(interval)
        yield 0, f"TASK {item['name']}({', '.join([*settings, 'PRIORITY := 0'])});"
    task = f"WITH {item['name']}" * (item.tag == "task")
    for each in item.at("pouInstance") if task else [item]:
        yield each.line, f"PROGRAM i {task} : {each['typeName'] or each['name']};"
    yield 0, "END_CONFIGURATION"


def _unit(unit: _Element) -> Iterator[Part]:
    keyword = _UNITS.get(unit["pouType"], "§a unit of an unknown kind§")
    yield unit.line, f"{keyword} {unit['name']}"
    yield from _pragmas(unit)
    for result in unit.at("interface", "returnType"):
        yield from ((result.line, ":"), *_type(result))
    for section in (each for interface in unit.at("interface") for each in interface.children):
        yield from _section(section) if section.tag in _SECTIONS else ()
    yield from (part for action in unit.at("actions", "action") for part in _action(action, action["name"], "body"))
    yield from (part for body in unit.at("body") for part in _body(body))
    for each in unit.within(*_MEMBERS):
        yield from [_mark(each, _MEMBERS[each.tag])] * (each.tag != "Inheritance" or bool(each.at("Extends")))
    yield 0, f"END_{keyword}"


def _pragmas(owner: _Element) -> Iterator[Part]:
    holders = [owner, *owner.at("interface")]
    attributes = (each for holder in holders for each in holder.at("addData", "data", "Attributes", "Attribute"))
    yield from ((owner.line, f"{{attribute '{each['Name']}'}}") for each in attributes)


def _section(section: _Element) -> Iterator[Part]:
    # CODESYS repeats a list that has several sections, each with its own qualifiers.
    if mixed := section.at("addData", "data", "MixedAttrsVarList", "globalVars"):
        yield from (part for each in mixed for part in _section(each))
        return
    qualifiers = [word for name, word in _QUALIFIERS.items() if section[name] in ("true", "1")]
    yield section.line, " ".join([_SECTIONS[section.tag], *qualifiers])
    yield from _variables(section)
    yield 0, "END_VAR"


def _variables(holder: _Element) -> Iterator[Part]:
    for variable in holder.at("variable"):
        yield variable.line, f"{variable['name']} {'AT' * bool(variable['address'])} {variable['address']} :"
        yield from (*_typed(variable, "type"), *_pragmas(variable))


def _typed(item: _Element, tag: str) -> Iterator[Part]:
    yield from (part for holder in item.at(tag) for part in _type(holder))
    yield from ((0, f":= {_value(value)}") for value in item.at("initialValue"))
    yield 0, ";"


def _type(holder: _Element) -> Iterator[Part]:
    for kind in holder.children[:1]:
        base = [part for each in kind.at("baseType") for part in _type(each)]
        spans = ", ".join(f"{each['lower']}..{each['upper']}" for each in (*kind.at("dimension"), *kind.at("range")))
        if kind.tag == "array":
            yield from ((0, f"ARRAY[{spans}] OF"), *base)
        elif kind.tag.startswith("subrange"):
            yield from (*base, (0, f"({spans})"))
        elif kind.tag == "enum":
            values = (" := ".join(filter(None, (each["name"], each["value"]))) for each in kind.at("values", "value"))
            yield from ((0, f"({', '.join(values)})"), *base)
        elif kind.tag == "struct":
            yield from ((0, "STRUCT"), *_variables(kind), (0, "END_STRUCT"))
        else:
            yield from ((0, "POINTER TO"), *base) if kind.tag == "pointer" else [(0, kind["name"] or kind.tag)]


def _value(holder: _Element) -> str:
    value = next(iter(holder.children), holder)
    if value.tag == "arrayValue":
        return "[" + ", ".join(f"{each['repetitionValue'] or 1}({_value(each)})" for each in value.children) + "]"
    if value.tag == "structValue":
        return "(" + ", ".join(f"{each['member']} := {_value(each)}" for each in value.children) + ")"
    return value["value"]
