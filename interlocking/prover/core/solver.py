"""The only place that talks to Z3."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count, islice
from threading import TIMEOUT_MAX

from interlocking.errors import EvidenceError
from interlocking.prover.budget import Budget, OutOfTime

_QUERIES_AT_ONCE = 50


class Solver:
    """A fresh Z3 context, fed with SMT-LIB text."""

    def __init__(self, preamble: str, budget: Budget) -> None:
        import z3  # Slow to load, and only proving needs it.

        self._z3 = z3
        self._context = z3.Context()
        self._budget = budget
        self._numbers = count()
        self._run(preamble)

    def assume(self, formula: str) -> None:
        self._run(f"(assert {formula})")

    def impossible(self, formulas: Iterable[str]) -> Iterator[bool]:
        """For each, True only for Z3's `unsat`, and False only for its `sat`."""
        askings = map(self._asking, formulas)
        while batch := list(islice(askings, _QUERIES_AT_ONCE)):
            for answer in self._run("\n".join(batch), len(batch)):
                if answer == "unknown":
                    raise OutOfTime
                yield answer == "unsat"

    def _asking(self, formula: str) -> str:
        # With `push` and `pop`, Z3 would forget what it has learnt from the assumptions.
        query = f"query{next(self._numbers)}"
        asking = f"(declare-const {query} Bool) (assert (=> {query} {formula})) (check-sat-assuming ({query}))"
        return f"{asking} (assert (not {query}))"

    def _run(self, script: str, queries: int = 0) -> list[str]:
        self._budget.check()
        # Z3 would take Ctrl-C for itself, and answer as if its time were up.
        handles_ctrl_c = self._z3.get_param("ctrl_c")
        self._z3.set_param("ctrl_c", False)
        try:
            output = self._evaluated(script)
        except self._z3.Z3Exception as error:
            if "canceled" in str(error):
                raise OutOfTime from None
            raise EvidenceError(f"Z3 refused the encoding: {error}") from error
        finally:
            self._z3.set_param("ctrl_c", handles_ctrl_c)
        if len(answers := output.split()) != queries or not {"unsat", "sat", "unknown"}.issuperset(answers):
            raise EvidenceError(f"Z3 gave an unexpected answer: {output.strip()!r}")
        return answers

    def _evaluated(self, script: str) -> str:
        """Z3 works in a thread, so that this one can stop it: at the end of the budget, or at a signal."""
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(self._z3.Z3_eval_smtlib2_string, self._context.ref(), script)
            try:
                return str(answer.result(min(self._budget.remaining, TIMEOUT_MAX / 2)))
            except TimeoutError:
                raise OutOfTime from None
            finally:
                while not answer.done():
                    self._context.interrupt()
                    wait([answer], 0.01)
