"""Plain `transitions` machines for the tests of `adopt`."""

from dataclasses import dataclass

import transitions

from interlocking import Reachable, System, prove

BOOLEAN = [False, True]


@dataclass
class Box:
    size: int


def plain(*rows, kind=transitions.Machine, options=None, **members):
    """A machine over a, b and c. Functions and properties go on the model's class, and data on the model."""
    code = {name: value for name, value in members.items() if callable(value) or hasattr(value, "__get__")}
    model = type("Model", (), code)()
    vars(model).update({name: value for name, value in members.items() if name not in code})
    options = {"states": ["a", "b", "c"], "initial": "a", "auto_transitions": False, **(options or {})}
    return model, kind(model, transitions=list(rows), **options)


def row(trigger="go", source="a", dest="b", **rest):
    return {"trigger": trigger, "source": source, "dest": dest, **rest}


def decide(claim, *machines):
    return prove(System("test", machines, [claim])).claims[0]


def reaches(condition, *machines):
    return bool(decide(Reachable("reach", condition), *machines))


def increment(self):
    self.n += 1
