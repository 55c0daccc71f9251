"""From the source to the core: one flat body over single values, with calls and loops written out."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from itertools import count

from interlocking.plc import syntax
from interlocking.plc.declarations import DEEPEST_BLOCKS
from interlocking.plc.emitting import SCRATCH, Branch
from interlocking.plc.evaluating import Evaluator, Frame
from interlocking.plc.program import Program, cells_of, leaves, whole
from interlocking.plc.refusals import Refusals, SourceError, TooLarge, outside
from interlocking.plc.syntax import (
    BOOL,
    Assignment,
    Body,
    Call,
    Case,
    Constant,
    Expression,
    If,
    Invocation,
    Name,
    Reset,
    Statement,
    Type,
    Unit,
    Word,
)
from interlocking.plc.walking import names_in, statements_in

MOST_TURNS = 1000
DEEPEST_BRANCHES = 150
# To split one word can show that another is used bit by bit. Any word is still right if it is left whole.
_PASSES = 3


def lowered(program: Program, refusals: Refusals, split: Collection[str] = ()) -> Program:
    """`split` are words whose bits need cells of their own."""
    for _ in range(_PASSES):
        lowering = _Lowering(program, split, refusals)
        try:
            lowering.unit(program.main, Frame())
        except RecursionError:
            raise TooLarge("its calls and statements are nested too deeply", program.main.line) from None
        if lowering.bitwise <= set(split):
            break
        split = {*split, *lowering.bitwise}
    out = lowering.out
    _check_depth(tuple(out.body), program.main.line)
    cells = {path: cell for path, cell in out.cells.items() if not cell.variable.is_fixed}
    fixed = {path: cell.initial for path, cell in cells.items() if whole(path) in program.fixed}
    return replace(program, main=replace(program.main, body=tuple(out.body)), cells=cells, fixed=fixed)


class _Lowering(Evaluator):
    def __init__(self, program: Program, split: Collection[str], refusals: Refusals) -> None:
        super().__init__(program, split)
        self._refusals = refusals
        self._calls = count(1)
        self._written: list[str] = []
        # What the running functions have been given as VAR_IN_OUT.
        self._lent: list[str] = []

    def unit(self, unit: Unit, frame: Frame) -> None:
        if frame.depth > 2 * DEEPEST_BLOCKS:
            raise TooLarge(f"`{unit.name}` calls itself, or is over {2 * DEEPEST_BLOCKS} calls deep", unit.line)
        temporary = [v for v in unit.variables.values() if v.section == "VAR_TEMP" and unit.keyword != "FUNCTION"]
        cells = [pair for v in temporary for pair in cells_of(v, unit, frame.prefix + v.name)]
        if paths := [bit for path, _ in cells for bit in self._parts(path)]:
            self.out.emit(Reset(tuple(paths)))
        self._until("RETURN", unit.body, frame, unit.line)

    def invoked(self, call: Invocation, frame: Frame, *, alone: bool) -> str:
        unit, earlier = call.unit, len(self._written)
        prefix = f"{SCRATCH}{next(self._calls)}:"
        shared = {formal: self._one_place(name, frame, "a VAR_IN_OUT") for formal, name in call.shared}
        outputs = [self._one_place(setting.target, frame, "a function's output") for setting in call.taken]
        passed = [*shared.values(), *outputs]
        if any(_overlap(one, other) for n, one in enumerate(passed) for other in passed[:n]):
            raise outside(f"passing {unit.name} the same variable twice", call.line, ": compilers differ on the result")
        inner = Frame(prefix, shared, depth=frame.depth + 1)
        own = (v for v in unit.variables.values() if v.section != "VAR_IN_OUT")
        cells = dict(pair for v in own for pair in cells_of(v, unit, prefix + v.name))
        self.known |= {path: cell.initial for path, cell in cells.items() if cell.variable.is_fixed}
        self.out.emit(Reset(tuple(self.out.declare(pair for pair in cells.items() if pair[0] not in self.known))))
        for formal, value in call.given:
            self._assign(Assignment(Name(formal.name), formal.type, value, call.line), inner, frame, alone=False)
        self._lent += shared.values()
        try:
            self.unit(unit, inner)
        finally:
            del self._lent[len(self._lent) - len(shared) :]
        for setting in call.taken:
            self._assign(setting, frame, inner, alone=False)
        self._written[earlier:] = changed = [path for path in self._written[earlier:] if not path.startswith(prefix)]
        if changed and not alone:
            what = f"{unit.name}, which sets `{changed[0].rpartition(':')[2]}`, within a larger expression"
            raise outside(f"a call of {what}", call.line, ": assign its result to a variable first")
        return prefix + unit.name

    def places(self, name: Name, frame: Frame) -> list[tuple[Expression, str]]:
        places = super().places(name, frame)
        if name.is_global and any(_overlap(path, lent) for _, path in places for lent in self._lent):
            what = f"naming `{places[0][1]}` in a function that has it as a VAR_IN_OUT"
            raise outside(what, name.line, ": compilers differ on the result")
        return places

    def _parts(self, path: str) -> list[str]:
        kind = self.out.words.get(path)
        return [f"{path}.{n}" for n in range(kind.bits)] if kind else [path]

    def _one_place(self, name: Name, frame: Frame, what: str) -> str:
        [(test, path), *_] = self.places(name, frame)
        if test != Constant(True):
            raise outside(f"a variable index for {what}", name.line, ": use a constant, or the variable of a FOR")
        return path

    def _until(self, word: str, body: Body, frame: Frame, line: int) -> None:
        with self.out.landing(syntax.Jump(word) in _jumps(body), line) as flag:
            self._run(body, replace(frame, jumps={**frame.jumps, word: flag}))

    def _run(self, body: Body, frame: Frame) -> None:
        for statement in body:
            if self.out.is_dead:
                break
            try:
                self._statement(statement, frame)
            except SourceError as error:
                self._refusals.add(error)
                targets = (each.target.path for each in statements_in((statement,)) if isinstance(each, Assignment))
                self._refusals.unread.update(re.findall(r"\w+", " ".join(targets).upper()))

    def _nested(self, body: Body, frame: Frame) -> Body:
        return self.out.nested(partial(self._run, body, frame))

    def _statement(self, statement: Statement, frame: Frame) -> None:
        self.out.spend()
        match statement:
            case Assignment():
                self._assign(statement, frame, frame, alone=True)
            case If():
                self._if(statement, frame)
            case Case(written, cases, otherwise):
                selector = self.value(written, frame, alone=True)
                if isinstance(selector, Constant):
                    chosen = (body for labels, body in cases if _is_among(selector.value, labels))
                    self._run(next(chosen, otherwise), frame)
                else:
                    cases = tuple((labels, self._nested(body, frame)) for labels, body in cases)
                    self.out.close(Case(selector, cases, self._nested(otherwise, frame)))
            case Call(instance, unit, shared, line):
                path = self._one_place(instance, frame, "a block's call")
                self._written.append(path)
                if unit.standard:
                    self.out.emit(Call(Name(path, is_global=True), unit, (), line))
                else:
                    actual = {formal: self._one_place(name, frame, "a VAR_IN_OUT") for formal, name in shared}
                    self.unit(unit, Frame(f"{path}.", actual, depth=frame.depth + 1))
            case syntax.For():
                self._for(statement, frame)
            case syntax.Jump(word):
                self.out.jump(frame.jumps[word])
            case syntax.Action(body):
                self._until("RETURN", body, frame, 0)
            case Invocation():
                self.invoked(statement, frame, alone=True)

    def _if(self, statement: If, frame: Frame) -> None:
        branches: list[Branch] = []
        rest, before = statement.otherwise, Body()
        for written, body in statement.branches:
            tests: list[Expression] = []
            more = self.out.nested(lambda: tests.append(self.value(written, frame, alone=True)))  # noqa: B023
            before = (*before, *more)
            if tests[0] == Constant(True):
                rest = body
                break
            if tests[0] != Constant(False):
                branches.append((before, tests[0], self._nested(body, frame)))
                before = ()
        if branches:
            self.out.branches(branches, (*before, *self._nested(rest, frame)))
        else:
            self.out.emit(*before)
            self._run(rest, frame)

    def _for(self, loop: syntax.For, frame: Frame) -> None:
        path, line = self._one_place(loop.counter, frame, "a loop's counter"), loop.line
        ends = [self.value(part, frame) for part in (loop.first, loop.last, loop.step)]
        numbers = [int(end.value) for end in ends if isinstance(end, Constant)]
        if len(numbers) < len(ends) or any(frame.path(n) == path for e in (loop.last, loop.step) for n in names_in(e)):
            raise outside(
                "FOR with a bound or a step that is not constant", line, ": loop to the most, and EXIT sooner"
            )
        first, last, step = numbers
        turns = max(0, (last - first) // step + 1) if step else MOST_TURNS + 1
        if turns > MOST_TURNS:
            raise SourceError(f"this loop has more turns than the limit of {MOST_TURNS:,}", line)
        if not all(loop.type.low <= end <= loop.type.high for end in (first, first + turns * step)):
            raise SourceError(f"the counter would leave {loop.type.low}..{loop.type.high}: give it a wider type", line)
        with self.out.landing(syntax.Jump("EXIT") in _jumps(loop.body), line) as flag:
            for turn in range(turns + 1):
                if self.out.is_dead:
                    break
                self._write(path, loop.type, Constant(first + turn * step), line)
                self.counters[path] = first + turn * step
                try:
                    inner = replace(frame, jumps={**frame.jumps, "EXIT": flag})
                    self._until("CONTINUE", loop.body if turn < turns else (), inner, line)
                finally:
                    del self.counters[path]

    def _assign(self, setting: Assignment, to: Frame, source: Frame, *, alone: bool) -> None:
        shape, value, line = setting.type, setting.value, setting.line
        places = self.places(setting.target, to)
        # Compilers differ on whether an index is read before a function's effects or after them.
        alone &= places[0][0] == Constant(True)
        if isinstance(shape, Type):
            parts = [("", shape, self.value(value, source, alone=alone))]
        else:
            if isinstance(value, Invocation):
                origins: list[tuple[Expression, str]] = [(Constant(True), self.invoked(value, source, alone=alone))]
            else:
                assert isinstance(value, Name)
                origins = self.places(value, source)
            parts = [(suffix, kind, self.chosen(origins, suffix, line)) for suffix, kind in leaves(shape)]
        for suffix, kind, part in parts:
            if len(places) > 1:
                part = self.out.scratch(kind, line, part)
            for test, path in places:
                write = partial(self._write, path + suffix, kind, part, line, setting.bit)
                write() if test == Constant(True) else self.out.close(If(((test, self.out.nested(write)),), ()))

    def _write(self, path: str, kind: Type, value: Expression, line: int, bit: int | None = None) -> None:
        if path in self.counters:
            raise outside(f"setting `{path.rpartition(':')[2]}` within its own loop", line, ": use EXIT or CONTINUE")
        self._written.append(path)
        word = self.out.words.get(path)
        if word and bit is not None:
            path = f"{path}.{bit}"
        elif word:
            return self._write_bits(path, word, value, line)
        elif bit is not None:
            kind = self.out.cells[path].type
            bits = self.bits(Name(path, is_global=True), kind.bits, line, asked=True)
            value = Word((*bits[:bit], value, *bits[bit + 1 :]), kind.is_signed)
        return self.out.emit(Assignment(Name(path, is_global=True), kind, value, line))

    def _write_bits(self, path: str, kind: Type, value: Expression, line: int) -> None:
        if isinstance(value, Word):
            fits = len(value.operands) <= kind.bits and value.signed == (kind.low < 0)
        elif isinstance(value, Name):
            held = self.out.cells[value.path].type
            fits = kind.low <= held.low and held.high <= kind.high
        else:
            fits = isinstance(value, Constant) and kind.low <= int(value.value) <= kind.high
        targets = [Name(part, is_global=True) for part in self._parts(path)]
        bits = self.bits(value if fits else self.out.scratch(kind, line, value), kind.bits, line)
        # All are read before any is set.
        pairs = [
            (target, self.out.scratch(BOOL, line, bit) if set(names_in(bit)) & set(targets) - {target} else bit)
            for target, bit in zip(targets, bits, strict=True)
            if bit != target
        ]
        self.out.emit(*(Assignment(target, BOOL, bit, line) for target, bit in pairs))


def _check_depth(body: Body, line: int) -> None:
    """Each ELSIF that calls a function adds a level too."""
    level = [body]
    for _ in range(DEEPEST_BRANCHES):
        choices = [statement for inner in level for statement in inner if isinstance(statement, If | Case)]
        level = [inner for choice in choices for inner in (choice.otherwise, *(then for _, then in choice.branches))]
    if level:
        raise TooLarge(f"with its calls written out, it has branches over {DEEPEST_BRANCHES} deep: use a CASE", line)


def _jumps(body: Body) -> list[Statement]:
    return [statement for statement in statements_in(body) if isinstance(statement, syntax.Jump)]


def _is_among(value: syntax.Value, labels: Iterable[syntax.Value | range]) -> bool:
    return any(value in label if isinstance(label, range) else value == label for label in labels)


def _overlap(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return longer.startswith(shorter) and longer[len(shorter) :][:1] in ("", ".", "[")
