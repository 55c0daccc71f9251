"""The share of the logic's mutants that fail some test of the sheet. Give targets, or none for the automatic types.

A mutant counts if it behaves differently at the terminals: in a test, or in one of many seeded runs of the model.
"""

import random
import sys
from collections.abc import Iterator
from fractions import Fraction

from interlocking.analysis.mutants import mutants_of
from interlocking.conformance.aims import Aims
from interlocking.conformance.bench import Action, Bench
from interlocking.conformance.judging import first_wrong
from interlocking.conformance.scripts import Scripts
from interlocking.conformance.sheets import Sheet, Trial, sheet_for, trial_of
from interlocking.conformance.subject import subject
from interlocking.language.system import System

AUTOMATIC = ["semibarriere", "barriere_complete", "pai_pl", "tv", "senza_barriere"]
RUNS, STEPS = 45, 80


def random_trials(bench: Bench, runs: int) -> Iterator[Trial]:
    scripts, chance = Scripts(bench, Aims(bench)), random.Random(0)
    for number in range(runs):
        script, rarity = scripts.start, (0, 0.05, 0.3)[number % 3]
        for _ in range(STEPS):
            steps = scripts.steps(script, failures=chance.random() < rarity)
            later = filter(None, (scripts.after(script, step) for step in chance.sample(steps, len(steps))))
            script = next(later, script)
        end = Fraction(script.now, scripts.layout.second) + 1
        yield trial_of(bench, script, bench.run(script.actions, end), end)


def fails(bench: Bench, sheet: Sheet, trial: Trial) -> bool:
    """Of a mutant that has a choice, the quickest answer is taken. One that never settles keeps its outputs."""
    changes = bench.run([Action(i.time, i.bits) for i in trial.instants if i.inputs], trial.end).expectations
    wanted = [each for instant in trial.instants for each in instant.expected]
    times = {each.earliest for each in changes} | {trial.end}
    times |= {(each.latest or each.earliest) + sheet.lateness + Fraction(1, 10) for each in wanted}

    def samples() -> Iterator[tuple[Fraction, dict[str, bool]]]:
        outputs = {name: sheet.resting[name] for name in bench.outputs}
        for time in sorted(times):
            while changes and changes[0].earliest <= time:
                if (change := changes.pop(0)).value is not None:
                    outputs[change.terminal] = change.value
            yield time, outputs

    return first_wrong(sheet, trial, samples()) is not None


def strength(system: System, sheet: Sheet, runs: int = RUNS) -> tuple[int, list[str], int]:
    """How many mutants fail a test, which differ and fail none, and how many were not seen to differ."""
    others = list(random_trials(Bench(system), runs))
    killed, survivors, alike = 0, [], 0
    for machine in system.logic:
        for mutant in mutants_of(machine, {each: each for each in system.machines}):
            with mutant.applied():
                bench = Bench(system)
            taken = f"{machine.name}.{mutant.trigger}:"
            likeliest = sorted(sheet.trials, key=lambda trial: taken not in "".join(trial.transitions))
            if any(fails(bench, sheet, trial) for trial in likeliest):
                killed += 1
            elif any(fails(bench, sheet, trial) for trial in others):
                survivors.append(f"{machine.name}.{mutant.trigger}: {mutant.change}")
            else:
                alike += 1
    return killed, survivors, alike


if __name__ == "__main__":
    for target in sys.argv[1:] or AUTOMATIC:
        system = subject(target).system
        sheet = sheet_for(system)
        killed, survivors, alike = strength(system, sheet)
        taken, different = sheet.transitions - len(sheet.uncovered), killed + len(survivors)
        print(f"{target}: {len(sheet.trials)} tests take {taken} of {sheet.transitions} transitions", end="; ")
        print(f"{killed} of {different} different mutants fail ({killed / different:.1%}); {alike} not seen to differ")
        print("".join(f"  {survivor}\n" for survivor in survivors), end="", flush=True)
