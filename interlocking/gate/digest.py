"""A fingerprint of what a model says, wherever and however its source is laid out."""

import json
from functools import cache
from hashlib import sha256

from interlocking.language.claims import Event
from interlocking.language.conditions import At, Timed
from interlocking.language.machine import Fires, Machine
from interlocking.language.system import System

__all__ = ["model_digest"]


def model_digest(system: System) -> str:
    """The SHA-256, in hex, of a valid system's name, machines, claims, clauses and assumptions.

    File names, line numbers and descriptions are left out.
    """

    # Formulas share their parts, so each node is hashed once. Their text would be ambiguous for odd names.
    @cache
    def formula(node: Event) -> str:
        match node:
            case Fires():
                return _hashed("fires", node.machine.name, node.triggers)
            case At():
                return _hashed("at", node.machine.name, node.states)
            case Timed():
                return _hashed(node.relation, node.machine.name, node.seconds)
        return _hashed(type(node).__name__, *map(formula, node.operands))

    def logic(machine: Machine) -> str:
        rows = [
            (trigger, row.source, row.dest, formula(row.guard), row.urgent, row.fault, row.clauses)
            for trigger, row in machine.table()
        ]
        return _hashed(machine.name, machine.role, list(machine.states), machine.initial_name, machine.deadlines, rows)

    claims = [(c.id, c.kind, str(c), c.clauses, *map(formula, c.subjects)) for c in system.properties]
    return _hashed(system.name, list(map(logic, system.machines)), claims, system.assumptions)


def _hashed(*parts: object) -> str:
    return sha256(json.dumps(parts, default=str).encode()).hexdigest()
