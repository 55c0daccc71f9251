"""The only place that talks to Z3."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import count, islice
from typing import TypeVar

from interlocking.errors import EvidenceError
from interlocking.prover.budget import Budget, OutOfTime

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_QUERIES_AT_ONCE = 50
_SECONDS_BETWEEN_LOOKS = 0.05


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
        try:
            with _sparing_ctrl_c():
                output = self._evaluated(script)
        except self._z3.Z3Exception as error:
            if "canceled" in str(error):
                raise OutOfTime from None
            raise EvidenceError(f"Z3 refused the encoding: {error}") from error
        if len(answers := output.split()) != queries or not {"unsat", "sat", "unknown"}.issuperset(answers):
            raise EvidenceError(f"Z3 gave an unexpected answer: {output.strip()!r}")
        return answers

    def _evaluated(self, script: str) -> str:
        """Z3 works in a thread, so that this one can stop it: at the end of the budget, or at a signal."""
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(self._z3.Z3_eval_smtlib2_string, self._context.ref(), script)
            try:
                while wait([answer], _SECONDS_BETWEEN_LOOKS).not_done:
                    if self._budget.remaining <= 0:
                        raise OutOfTime
                return str(answer.result())
            finally:
                while not answer.done():
                    self._context.interrupt()
                    wait([answer], 0.01)


def side_by_side(solve: Callable[[Item, Budget], Answer], items: Iterable[Item], budget: Budget) -> list[Answer]:
    """On all the budget's cores, as Z3 needs no lock. An item is made only when a core is about to be free."""
    if budget.cores == 1:
        return [solve(item, budget) for item in items]
    shared, answers = budget.share(1), list[Future[Answer]]()
    with _sparing_ctrl_c(), ThreadPoolExecutor(budget.cores) as pool:
        try:
            for item in items:
                answers.append(pool.submit(solve, item, shared))
                if len(busy := [answer for answer in answers if not answer.done()]) > budget.cores:
                    wait(busy, return_when="FIRST_COMPLETED")
            return [answer.result() for answer in answers]
        finally:
            shared.end()


@contextmanager
def _sparing_ctrl_c() -> Iterator[None]:
    """Z3 would take Ctrl-C for itself, and answer as if its time were up."""
    import z3

    before = z3.get_param("ctrl_c")
    z3.set_param("ctrl_c", False)
    try:
        yield
    finally:
        z3.set_param("ctrl_c", before)
