"""The only place that talks to cvc5."""

from importlib.metadata import PackageNotFoundError, version

from interlocking.errors import ModelError
from interlocking.gate.manifest import Rejected
from interlocking.prover.budget import Budget, OutOfTime

__all__ = ["solver_version", "unsat_queries"]

# Any other command could print an answer of its own, or touch a file.
_COMMANDS = {"set-info", "set-logic", "declare-fun", "define-fun", "assert", "push", "pop", "check-sat"}
_LONGEST_MILLISECONDS = 2**31 - 1


def solver_version() -> str:
    try:
        return version("cvc5")
    except PackageNotFoundError:
        raise ModelError("rechecking needs cvc5: install this package with its `recheck` extra") from None


def unsat_queries(text: str, budget: Budget) -> int:
    """The number of queries in an SMT-LIB script. Raises `Rejected` or `OutOfTime` unless all are `unsat`."""
    import cvc5  # It is an extra.

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("incremental", "true")
    # Only standard SMT-LIB. Otherwise the parser would obey `include` before it could be refused.
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "certificate")

    def answer() -> str:
        budget.check()
        solver.setOption("tlimit-per", str(int(min(budget.remaining * 1000 + 1, _LONGEST_MILLISECONDS))))
        result = solver.checkSat()
        if not (result.isSat() or result.isUnsat()):
            raise OutOfTime
        return str(result)

    count = 0
    try:
        while not (command := parser.nextCommand()).isNull() and (name := command.getCommandName()) != "exit":
            if name not in _COMMANDS:
                raise Rejected(f"a certificate cannot use the command `{name}`")
            if name == "check-sat":
                count += 1
                if answer() != "unsat":
                    raise Rejected(f"cvc5 answers sat to query {count}")
            elif output := command.invoke(solver, symbols).strip():
                raise Rejected(f"cvc5 answers {output}")
        if not parser.nextCommand().isNull():
            raise Rejected("it goes on after `exit`")
        if answer() != "sat":
            raise Rejected("what it assumes is contradictory, so any query would be unsat")
    except RuntimeError as error:
        raise Rejected(f"cvc5 cannot read it: {str(error).strip()[:200]}") from None
    return count
