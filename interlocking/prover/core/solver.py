"""The only place that talks to Z3."""

from interlocking.errors import EvidenceError
from interlocking.prover.budget import Budget, OutOfTime

_LONGEST_MILLISECONDS = 2**31 - 1


class Solver:
    """A fresh Z3 context, fed with SMT-LIB text."""

    def __init__(self, preamble: str, budget: Budget) -> None:
        import z3  # Slow to load, and only proving needs it.

        self._z3 = z3
        self._context = z3.Context()
        self._budget = budget
        self._run(preamble)

    def assume(self, formula: str) -> None:
        self._run(f"(assert {formula})")

    def is_impossible(self, formula: str) -> bool:
        """True only for Z3's `unsat`, and False only for its `sat`."""
        self._budget.check()
        limit = int(min(self._budget.remaining * 1000 + 1, _LONGEST_MILLISECONDS))
        query = f"(set-option :timeout {max(limit, 1)}) (push 1) (assert {formula}) (check-sat) (pop 1)"
        answer = self._run(query, "unsat", "sat", "unknown")
        if answer == "unknown":
            raise OutOfTime
        return answer == "unsat"

    def _run(self, script: str, *expected: str) -> str:
        try:
            output: str = self._z3.Z3_eval_smtlib2_string(self._context.ref(), script).strip()
        except self._z3.Z3Exception as error:
            if "canceled" in str(error):
                raise OutOfTime from None
            raise EvidenceError(f"Z3 refused the encoding: {error}") from error
        if output not in (expected or ("",)):
            raise EvidenceError(f"Z3 gave an unexpected answer: {output!r}")
        return output
