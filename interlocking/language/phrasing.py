"""A formula as a message, for a reason that quotes one. Its English is that of `str`."""

from interlocking.language.conditions import At, Condition, Implies, Junction, Not, Timed, Walker
from interlocking.language.machine import Fires
from interlocking.language.messages import joined, message
from interlocking.language.values import number_text

__all__ = ["phrased"]


def phrased(event: Condition | Fires) -> str:
    if isinstance(event, Fires):
        triggers = _listed("or", [message("{}", trigger) for trigger in event.triggers])
        return message("{who} fires {what}", who=event.machine.name, what=triggers)
    return _Phrasing()(event)


class _Phrasing(Walker[str]):
    def named(self, node: Condition) -> str:
        return message("{}", str(node))

    def at(self, node: At, wanted: bool = True) -> str:
        if len(node.states) == 1:
            template = "{machine} is {state}" if wanted else "{machine} is not {state}"
            return message(template, machine=node.machine.name, state=node.states[0])
        template = "{who} is in {where}" if wanted else "{who} is not in {where}"
        return message(template, who=node.machine.name, where=f"{{{', '.join(node.states)}}}")

    def timed(self, node: Timed) -> str:
        return message("{} {} {}", f"{node.machine.name}.elapsed", node.relation, number_text(node.seconds))

    def negation(self, node: Not) -> str:
        if isinstance(operand := node.operand, At) and not operand.label:
            return self.at(operand, wanted=False)
        return message("not {who}", who=self(operand) if operand.label else message("({})", self(operand)))

    def junction(self, node: Junction, every: bool) -> str:
        parts = _listed("and" if every else "or", list(map(self._bracketed, node.parts)))
        return parts or message("true" if every else "false")

    def implication(self, node: Implies) -> str:
        return _listed("implies", list(map(self._bracketed, node.operands)))

    def _bracketed(self, node: Condition) -> str:
        return message("({})", self(node)) if len(node.operands) > 1 and not node.label else self(node)


def _listed(word: str, parts: list[str]) -> str:
    return joined(" ", [each for part in parts for each in (word, part)][1:])
