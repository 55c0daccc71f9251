"""From text to a parse tree, within limits of size and nesting."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import cast

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from interlocking.plc.refusals import Node, Refusals, SourceError, TooLarge, outside

LONGEST_WORD = 128
DEEPEST_NESTING = 100
_MOST_RETRIES = 10

# Earlier releases did not reserve these. They are names in a text that can be parsed in that way.
_LATER_WORDS = re.compile(
    r"TO|BY|DO|UNTIL|EXIT|CONTINUE|RETURN|ARRAY|AND_THEN|OR_ELSE|(END_)?(FOR|WHILE|REPEAT|STRUCT|FUNCTION|ACTION)",
    re.IGNORECASE,
)
_OUTSIDE = re.compile(
    r"\b(JMP|GOTO|REF_TO|CLASS|NAMESPACE|USING|[RF]_EDGE|VAR_(ACCESS|CONFIG|STAT|INST)|(ORGANIZATION|DATA)_BLOCK"
    r"|BEGIN|REGION)\b",
    re.IGNORECASE,
)
_ADVICE = {
    "JMP GOTO": "use IF, or RETURN",
    "REF_TO": "pass the variable as a VAR_IN_OUT",
    "CLASS": "make it a FUNCTION_BLOCK",
    "R_EDGE F_EDGE": "call an R_TRIG or an F_TRIG",
    "VAR_STAT VAR_INST": "declare it in a VAR of a FUNCTION_BLOCK, or in a VAR_GLOBAL",
    "VAR_CONFIG": "give the address where the variable is declared",
    "ORGANIZATION_BLOCK DATA_BLOCK": "make it a PROGRAM, or a VAR_GLOBAL",
}
_OPENINGS = re.compile(r"""\(\*|/\*|//[^\n]*|\{[^}]*\}?|\*\)|\*/|'(\$.|[^'$\n])*'|"(\$.|[^"$\n])*\"""")
# These are for editors, displays and the layout of memory. Any other may change what runs, or when.
_HARMLESS_PRAGMA = re.compile(
    r"\{\s*(attribute\s+'(qualified_only|strict|to_string|hide|hide_all_locals|conditionalshow\w*|symbol|monitoring\w*"
    r"|displaymode|obsolete|analysis|naming|no-analysis|pack_mode|reflection|pingroup|linkalways|const_\w*replaced"
    r"|no_explicit_call|enable_dynamic_creation|instance-path|pytmc|TcGenerated|OPC\.UA\.[\w.]+|Tc(LinkTo|Display\w+|NoSymbol|Encoding|Hmi[\w.]+))'"
    r"|(end_?)?region\b|(text|info|warning)\b|S7_Optimized_Access\b)[^}]*\}",
    re.IGNORECASE,
)
_SECTIONS = "METHOD|PROPERTY|INTERFACE|UNION|INITIAL_STEP|STEP|TRANSITION"
# The rest is still read after these are refused.
_SECTION = re.compile(
    r"\bVAR_(?:(STAT|INST)\b|(?:CONFIG|ACCESS)\s(?:(?!VAR_).)*?\bEND_VAR\b)", re.IGNORECASE | re.DOTALL
)
_CLOSERS = re.compile(rf"\bEND_({_SECTIONS})\b", re.IGNORECASE)
# Words that say who may use a unit, and change nothing in it.
_MODIFIERS = re.compile(
    r"\b(FUNCTION_BLOCK|FUNCTION|TYPE)(?:[ \t]+(?:PUBLIC|INTERNAL|FINAL))+(?=[ \t]+\w)", re.IGNORECASE
)
_HEADING = re.compile(
    r"\b((FUNCTION_BLOCK|FUNCTION|PROGRAM|TYPE)[ \t]+\w+(?:[ \t]*:[ \t]*\w+(?=[ \t]*;\s*VAR))?)"
    r"([ \t]+EXTENDS[ \t]+[\w.]+)?([ \t]+IMPLEMENTS[ \t]+[\w.]+(?:[ \t]*,[ \t]*[\w.]+)*)?([ \t]*;(?=\s*VAR))?",
    re.IGNORECASE,
)
_STRUCTURE = re.compile(
    r"\b(IF|THEN|ELSIF|ELSE|CASE|FOR|WHILE|DO|REPEAT|UNTIL|TYPE|STRUCT|PROGRAM|FUNCTION\w*|VAR(_\w+)?|END_\w+)\b|;",
    re.IGNORECASE,
)
_MARKS = {"(*": re.compile(r"\(\*|\*\)"), "/*": re.compile(r"/\*|\*/")}
_DESCRIBED = {"NAME": "a name", "INTEGER": "a value", "ADDRESS": "an address", "$END": "the end of the file"}
_MOST_EXPECTED = 5


def parse(source: str, refusals: Refusals, lines_before: int = 0) -> Node | None:
    """A statement or a declaration that cannot be parsed is refused and left out. None if the rest is lost with it."""
    text = "".join(_uncommented("\n" * lines_before + source, refusals))
    if word := re.search(rf"(?<![\w#.])[\w#.]{{{LONGEST_WORD + 1}}}", text):
        raise TooLarge(f"a word is longer than the limit of {LONGEST_WORD} characters", _line_at(text, word.start()))
    with suppress(UnexpectedCharacters, UnexpectedToken):
        return _shallow(_with_fewer_keywords(text))
    text = _plain(text, refusals)
    for _ in range(_MOST_RETRIES):
        try:
            return _shallow(_parser().parse(text))
        except (UnexpectedCharacters, UnexpectedToken) as error:
            refusals.add(_syntax_error(text, error))
            position = error.pos_in_stream or 0
        before = [*_STRUCTURE.finditer(text, 0, position)][-1:]
        after = _STRUCTURE.search(text, position)
        if not before or not after or (after[0] != ";" and after[0].upper() != "THEN"):
            return None
        start, end = before[0].end(), after.end() if after[0] == ";" else after.start()
        if (after[0] == ";") == (before[0][0].upper() in ("IF", "ELSIF")):
            return None
        refusals.broken.update(re.findall(r"\w+", text[start:end].upper()))
        text = text[:start] + " TRUE " * (after[0] != ";") + _blank(text[start:end]) + text[end:]
    return None


def _with_fewer_keywords(text: str) -> Tree[Token]:
    parser = _parser().parse_interactive(text)
    for token in parser.iter_parse():
        if _LATER_WORDS.fullmatch(token):
            token.type = "NAME"
    return cast("Tree[Token]", parser.feed_token(Token("$END", "")))


def _blank(text: str) -> str:
    return " " + "\n" * text.count("\n")


def _plain(text: str, refusals: Refusals) -> str:
    """Without what changes no meaning, and with a mark in the place of what is outside the subset."""

    def heading(match: re.Match[str]) -> str:
        return match[1] + " §EXTENDS§" * bool(match[3])

    def section(match: re.Match[str]) -> str:
        word = match[0].split()[0].upper()
        refusals.add(outside(word, _line_at(match.string, match.start()), _advice(word)))
        return "VAR" if match[1] else _blank(match[0])

    def mended(match: re.Match[str]) -> str:
        refusals.add(SourceError(f"`{match[0]}` is spelt `ELSIF`", _line_at(text, match.start())))
        return "ELSIF"

    text = re.sub(r"\bEL(SE)?IF\b(?=\s+\w|\s*\()(?=[^;]{0,500}?\bTHEN\b)", mended, text, flags=re.IGNORECASE)
    text = _SECTION.sub(section, re.sub(r"\bTHIS\^\.", "", text, flags=re.IGNORECASE))
    pieces, position = [], 0
    for closer in _CLOSERS.finditer(text):
        word = closer[1].upper()
        opening = re.compile(rf"\b(INITIAL_)?{word}\b(?=\s+\w)", re.IGNORECASE).search(text, position, closer.start())
        if opening:
            what = "an SFC body" if word in ("STEP", "TRANSITION") else word
            mark = f"§{what}§" * (word != "INTERFACE")
            pieces += [text[position : opening.start()], mark, _blank(text[opening.start() : closer.end()])]
            position = closer.end()
        else:
            break
    text = _HEADING.sub(heading, _MODIFIERS.sub(r"\1", "".join(pieces) + text[position:]))
    text = re.sub(r"\b(END_VAR)[ \t]*;", r"\1", text, flags=re.IGNORECASE)
    return re.sub(r"\bEND_STRUCT\b(?!\s*:=)", "END_STRUCT;", text, flags=re.IGNORECASE)


def _shallow(tree: Tree[Token]) -> Node:
    level = [tree]
    for _ in range(DEEPEST_NESTING):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    if level:
        raise TooLarge(f"the program is nested deeper than the limit of {DEEPEST_NESTING} levels", level[0])
    return tree


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", propagate_positions=True)


def _uncommented(text: str, refusals: Refusals) -> Iterator[str]:
    """Comments become blanks that keep their line ends, and strings are emptied. Comments nest, as in the standard."""
    position = 0
    while opening := _OPENINGS.search(text, position):
        start, end = opening.span()
        if opening[0] in _MARKS:
            end = _comment_end(text, start, opening[0])
        elif opening[0].startswith("*"):
            raise SourceError(f"`{opening[0]}` closes no comment", _line_at(text, start))
        elif opening[0].startswith("{") and not _HARMLESS_PRAGMA.fullmatch(opening[0]):
            what, advice = f"the pragma {opening[0].splitlines()[0][:40]!r}", ": it may change what runs, so remove it"
            refusals.add(outside(what, _line_at(text, start), advice))
        yield text[position:start] + "''" * (opening[0][0] in "'\"") + _blank(text[start:end])
        position = end
    yield text[position:]


def _comment_end(text: str, start: int, opening: str) -> int:
    depth = 0
    for mark in _MARKS[opening].finditer(text, start):
        depth += 1 if mark[0] == opening else -1
        if not depth:
            return mark.end()
    raise SourceError(
        f"the comment that starts with `{opening}` is never closed (comments nest)", _line_at(text, start)
    )


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _syntax_error(text: str, error: UnexpectedCharacters | UnexpectedToken) -> SourceError:
    token = error.token if isinstance(error, UnexpectedToken) else None
    position = error.pos_in_stream or 0
    line, start = _line_at(text, position), text.rfind(";", 0, position) + 1
    # The parser takes a foreign keyword for a name, and stumbles only a little later.
    if keyword := _OUTSIDE.search(text, start, position + len(token or "")):
        return outside(keyword[0].upper(), _line_at(text, keyword.start()), _advice(keyword[0].upper()))
    if token is None:
        return SourceError(f"unexpected character {text[position]!r}", line)
    if token.type == "FOREIGN":
        return outside(token.strip("§"), line)
    if token.type == "ADDRESS":
        return outside(f"{token} in this place", line, f": declare a variable `AT {token}`")
    assert isinstance(error, UnexpectedToken)
    found = _DESCRIBED["$END"] if token.type == "$END" else f"`{token}`"
    if _LATER_WORDS.fullmatch(token) and re.match(r"\w+\s*[:,]", text[position:]):
        return SourceError(f"{found} is a keyword: give the variable another name", line)
    return SourceError(f"{found} was not expected here{_expectation(error.accepts or error.expected)}", line)


def _advice(keyword: str) -> str:
    return next((f": {text}" for words, text in _ADVICE.items() if keyword in words.split()), ": remove it")


def _expectation(terminals: set[str]) -> str:
    def described(name: str) -> str:
        return _DESCRIBED.get(name) or f"`{_parser().get_terminal(name).pattern.value}`"

    # The others are patterns, which would say nothing to a reader.
    terminals = {name for name in terminals if name in _DESCRIBED or _parser().get_terminal(name).pattern.type == "str"}
    closers = {name for name in terminals if name.startswith("END_") or name in ("THEN", "OF", "RPAR", "INTEGER")}
    if "PROGRAM" in terminals and "$END" in terminals:
        return ": declarations and statements belong between PROGRAM and END_PROGRAM"
    likely = terminals if len(terminals) <= _MOST_EXPECTED else closers or terminals & {"SEMICOLON"}
    return f": is {' or '.join(sorted(map(described, likely)))} missing before it?" if likely else ""
