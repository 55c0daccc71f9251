"""Prints a built-in model as a model file that every release can read, so that two of them prove the same system."""

import sys
from functools import cache

from interlocking import Always, Hazard, OnlyAfter, Reachable, Within, catalogue

system = catalogue.system_for(catalogue.built_in()[sys.argv[1]]())
print("from fractions import Fraction\nm = {}")
print("from interlocking import Always, Hazard, Machine, OnlyAfter, Reachable, System, Within, all_of, any_of")


@cache
def spelt(node: object) -> str:
    """The name of a variable that holds the condition or the event."""
    owner = f"m[{node.machine.name!r}]" if hasattr(node, "machine") else ""
    parts = list(map(spelt, getattr(node, "operands", ())))
    match type(node).__name__:
        case "At":
            text = f"{owner}.at(*{node.states})"
        case "Fires":
            text = f"{owner}.fires(*{node.triggers})"
        case "Timed":
            text = f"{owner}.elapsed {node.relation} {node.seconds!r}"
        case "Not":
            text = f"~{parts[0]}"
        case "Implies":
            text = f"{parts[0]}.implies({parts[1]})"
        case kind:
            text = f"{ {'AllOf': 'all_of', 'AnyOf': 'any_of'}[kind] }([{', '.join(parts)}])"
    print(f"c{id(node)} = {text}")
    return f"c{id(node)}"


def arguments(claim: object) -> str:
    match claim:
        case Always():
            return f"{spelt(claim.condition)}, settled={claim.settled}"
        case OnlyAfter():
            return f"{spelt(claim.event)}, {spelt(claim.cause)}, since={spelt(claim.since)}, delay={claim.delay!r}"
        case Within():
            return f"{spelt(claim.event)}, {spelt(claim.response)}, {claim.seconds!r}, unless={spelt(claim.unless)}"
        case Reachable() | Hazard():
            return f"{spelt(claim.condition)}, after={spelt(claim.after)}, within={claim.within!r}"
    raise SystemExit(f"unknown kind of claim: {claim!r}")


for machine in system.machines:
    states = [{"name": state, "deadline": machine.deadlines.get(state)} for state in machine.states]
    print(f"m[{machine.name!r}] = Machine({machine.name!r}, {states}, {machine.initial_name!r}, role={machine.role!r})")
for machine in system.machines:
    for trigger, row in machine.table():
        route = f"{trigger!r}, {row.source!r}, {row.dest!r}, {spelt(row.guard)}"
        print(f"m[{machine.name!r}].add_transition({route}, urgent={row.urgent}, fault={row.fault!r})")
claims = [f"{type(c).__name__}({c.id!r}, {arguments(c)}, faults={sorted(c.faults)})" for c in system.properties]
print(f"system = System({system.name!r}, m.values(), [{', '.join(claims)}])")
