"""Italian level-crossing logic as verified state machines."""

from typing import TYPE_CHECKING

from interlocking.cache import Cache
from interlocking.errors import EvidenceError, InterlockingError, ModelError
from interlocking.gate.assertion import assert_proved
from interlocking.language.claims import Always, Claim, Hazard, OnlyAfter, Reachable, Salvo, Within
from interlocking.language.conditions import Condition, all_of, any_of
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.prover.verdicts import prove

if TYPE_CHECKING:
    from interlocking.adoption import adopt
else:

    def __getattr__(name: str) -> object:
        """`adopt` takes as long to load as all the rest, and few models use it."""
        if name != "adopt":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from interlocking.adoption import adopt

        return adopt


__all__ = [
    "Always",
    "Cache",
    "Claim",
    "ClaimResult",
    "Condition",
    "EvidenceError",
    "Hazard",
    "InterlockingError",
    "Machine",
    "ModelError",
    "OnlyAfter",
    "Reachable",
    "Result",
    "Salvo",
    "System",
    "Verdict",
    "Within",
    "adopt",
    "all_of",
    "any_of",
    "assert_proved",
    "prove",
]
