"""Finds the statement that a frame is in the middle of, and whether a value can get out of it."""

import dis
from collections.abc import Collection
from types import CodeType

from interlocking.adoption.footprints import instructions_of

_ENDINGS = ("POP_TOP", "STORE_", "DELETE_", "RETURN_", "YIELD_", "RAISE_", "FOR_ITER", "BEFORE_WITH")
_DEAD_ENDS = ("POP_TOP", "STORE_ATTR", "STORE_SUBSCR")


def dead_end(
    code: CodeType, offset: int, boxes: Collection[str], *, result_is_dropped: bool
) -> tuple[dis.Instruction, ...] | None:
    """The statement at `offset`, if it neither branches nor hands a value on to the rest of the function.

    `boxes` are the locals in which it could leave a value for a later statement.
    """
    instructions = instructions_of(code)
    here = max(index for index, step in enumerate(instructions) if step.offset <= offset)
    ends = [index for index, step in enumerate(instructions) if step.opname.startswith(_ENDINGS)]
    start = max((index + 1 for index in ends if index < here), default=0)
    statement = instructions[start : min((index for index in ends if index >= here), default=here) + 1]
    last = statement[-1].opname
    if last not in _DEAD_ENDS and not (last == "RETURN_VALUE" and result_is_dropped):
        return None
    if any("JUMP" in step.opname for step in statement[here - start :]):
        return None
    # In `a = b = value`, the value is still on the stack after the first store.
    left_on_stack = sum(dis.stack_effect(step.opcode, step.arg, jump=False) for step in statement)
    if last in _DEAD_ENDS and left_on_stack:
        return None
    for step in statement:
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if step.opname.startswith(("LOAD_FAST", "LOAD_DEREF")) and any(name in boxes for name in names):
            return None
    return statement
