"""From a program and its wiring to what stands behind a crossing's terminals."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial

from interlocking.errors import ModelError
from interlocking.installation import Logica
from interlocking.language.claims import Always, Claim
from interlocking.language.conditions import FALSE, TRUE, Condition, holds_at_start
from interlocking.language.generated import Generated
from interlocking.language.machine import Machine
from interlocking.language.messages import located, message
from interlocking.language.values import number_text
from interlocking.plc.circuit import circuit
from interlocking.plc.decisions import TooIntricate
from interlocking.plc.following import Original, Scanner
from interlocking.plc.machines import SCANNER, Controller
from interlocking.plc.program import Program, whole
from interlocking.plc.pulses import SHORT_PULSE, Input, await_scans
from interlocking.plc.reach import FAILURE, LARGEST_COUNT
from interlocking.plc.refusals import Refusals, SourceError
from interlocking.plc.steady import check_steady
from interlocking.plc.syntax import value_text
from interlocking.plc.timers import TIMERS
from interlocking.plc.unset import doubts, notices
from interlocking.plc.wiring import Wiring, wiring

# What a claim allows a program, wherever the reference logic answers at once.
SCANS_ALLOWED = 5
IN_RANGE = "interi_entro_il_limite"
_PREPARES = "Its first scan reads no input and sets no output, and counts as part of its start."


def translate(
    program: Program,
    stated: Mapping[str, str],
    cycle: Fraction,
    inputs: Mapping[str, Condition],
    outputs: Sequence[str],
    *,
    restarts: bool = False,
    refusals: Refusals | None = None,
) -> Logica:
    """`stated` is `[morsetti]`, and `cycle` the longest time between scans, unless the program's task has a longer.

    A restart is a fault, unless it `restarts` as an ordinary failure. `refusals` are those of the reading.
    """
    cycle = max(cycle, program.interval or cycle)
    refusals = refusals or Refusals(program.files)
    try:
        wired = wiring(program, stated, inputs, outputs, refusals)
        fed = {wire.name: ~inputs[name] if wire.negated else inputs[name] for name, wire in wired.inputs.items()}
        at_rest = {path: holds_at_start(condition) for path, condition in fed.items()}
        with refusals:
            check_steady(wired, at_rest)
        for error in _retained_timers(wired.core.program) if restarts else ():
            refusals.add(error)
        registers = circuit(wired, at_rest, restarts, refusals)
        controller = Controller(registers, fed, cycle, Scanner, restarts)
    except SourceError as error:
        refusals.add(error)
    except (TooIntricate, RecursionError):
        cause = "too many of its variables depend on each other"
        raise ModelError(f"{program.file} is past the limit of what can be translated: {cause}") from None
    finally:
        # What is left of a refused program may fail in any way, and the refusals are then the cause.
        refusals.check()

    cells, scanner, shown = controller.cells, controller.scanner, {}
    for terminal, wire in wired.outputs.items():
        key, function = registers.shown[wire.name]
        shown[terminal] = cells[key].having([value for value, result in function.items() if result != wire.negated])
    failed = cells[FAILURE].having([True]) if FAILURE in cells else FALSE
    unknowns = {} if failed is FALSE else {terminal: _anything(terminal, failed) for terminal in shown}
    shown |= {name: (~failed & shown[name]) | (failed & machine.at("TRUE")) for name, machine in unknowns.items()}

    assert isinstance(scanner, Scanner)
    scanner.original = Original(
        program, wired, inputs, shown, cells, controller.free, registers.counts, failed, registers.prepares
    )
    loose = notices(program, [path for path in wired.free if path in controller.free])
    scanner.warnings = (*wired.warnings, *_stuck(program, wired, shown), *loose)
    scanner.doubts = tuple(doubts(program, wired.unset))
    stopped, misses = controller.stopped, _short_pulses()
    # Its variables drop. Alarm a reaches the station over a closed circuit, so that a dead logic raises it.
    raised = [terminal for terminal, wire in wired.outputs.items() if wire.negated or terminal == "allarme_a"]
    lines = [Input(now, cells[path].having([True])) for path, now in fed.items() if path in cells]
    return Logica(
        # The scanner is last, so that its follower starts after the others are in place, and ends before they leave.
        macchine=[*controller.free.values(), *cells.values(), *unknowns.values(), misses, scanner],
        uscite={name: stopped | now if name in raised else ~stopped & now for name, now in shown.items()},
        ferma=stopped,
        ingressi=frozenset(wired.inputs),
        ciclo=cycle,
        ritardo=SCANS_ALLOWED * cycle,
        ipotesi=[*_assumptions(program, wired, cycle, restarts), *[_PREPARES] * registers.prepares],
        affermazioni=[] if failed is FALSE else [_in_range(failed)],
        completa=partial(await_scans, lines, cycle, unseen=stopped | misses.at("brevi")),
    )


def _retained_timers(program: Program) -> Iterator[SourceError]:
    for path, cell in program.cells.items():
        if cell.retained and cell.owner.block in TIMERS:
            cause = f"compilers differ on what a restart does to the RETAIN timer `{path.rpartition('.')[0]}`"
            yield SourceError(f"{cause}: declare it NON_RETAIN", cell.line)


def _stuck(program: Program, wired: Wiring, shown: Mapping[str, Condition]) -> Iterator[str]:
    """The claims that such an output fails have no trace to point at it."""
    for terminal, wire in wired.outputs.items():
        if shown[terminal] is TRUE or shown[terminal] is FALSE:
            origin = program.origin(program.cells[whole(wire.name)].variable.line)
            yield located(
                message(
                    "`{name}` is always {value}, whatever the inputs do",
                    name=terminal,
                    value=value_text(shown[terminal] is TRUE),
                ),
                origin,
            )


def _anything(terminal: str, failed: Condition) -> Machine:
    """Past a failure the machines no longer follow the program, so no claim may rest on what they would do."""
    description = message("`{name}` once a number has outgrown its limit", name=terminal)
    machine = Generated(f"{SCANNER}_dopo_errore_{terminal}", ["FALSE", "TRUE"], "FALSE", description=description)
    machine.add_transition("cambia", "FALSE", "TRUE", failed)
    machine.add_transition("cambia", "TRUE", "FALSE", failed)
    return machine


def _short_pulses() -> Machine:
    about = "Whether a pulse at an input can fall between two scans"
    machine = Generated(f"impulsi_{SCANNER}", ["regolari", "brevi"], "regolari", description=about)
    machine.add_transition(SHORT_PULSE, "regolari", "brevi", fault=SHORT_PULSE)
    return machine


def _in_range(failed: Condition) -> Claim:
    return Always(
        IN_RANGE,
        ~failed,
        description=message(
            "The program never divides by zero, its numbers fit their types, and an integer "
            "that it does not bound stays within {} of zero.",
            LARGEST_COUNT,
        ),
    )


def _assumptions(program: Program, wired: Wiring, cycle: Fraction, restarts: bool) -> Iterator[str]:
    yield (
        message(
            "The logic is the program {name}. Its scans are at most {} ms apart, and each reads its inputs and "
            "writes its outputs at one instant.",
            number_text(cycle * 1000),
            name=program.main.name,
        )
    )
    if cycle == program.interval:
        yield "That is the interval of its task."
    yield "No input pulse or gap is shorter than a scan: some scan sees each, however fast the world moves."
    if restarts:
        yield "The controller may stop at any moment and for any time, and restarts with only its RETAIN variables."
        yield "While it is stopped its outputs are false, and the station sees alarm a where there is one."
    else:
        yield "The controller starts with the crossing at rest, and never stops or loses its memory."
    if wired.free:
        yield message(
            "These inputs of the program are wired to no terminal, and may do anything: {names}.",
            names=", ".join(wired.free),
        )
    if times := [f"{path} = {value_text(program.cells[path].initial)}" for path in wired.unset.settings]:
        yield message("These times are settings, which nothing is taken to change: {names}.", names=", ".join(times))
    if wired.core.calculates:
        yield "What cannot reach an output is left out. An overflow there is taken not to stop the scan."
    if lines := [str(program.origin(line)) for line in wired.core.hazards]:
        assumed = (
            "No divisor is zero, and no index or argument out of range, on these lines that are left out: {names}."
        )
        yield message(assumed, names=", ".join(lines))
    if any(cell.owner.block in ("CTD", "CTUD") for cell in wired.core.program.cells.values()):
        yield "Counters count down as CD rises, as the standard has it."
        yield "A compiler that does so as CD falls is not covered."
