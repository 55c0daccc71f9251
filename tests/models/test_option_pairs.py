"""Every pair of option values that the rules allow together is proved on some model."""

from itertools import combinations
from random import Random

import pytest

from interlocking import Cache, assert_proved, catalogue
from interlocking.installation import Opzioni
from interlocking.installation.combinations import HOMES, refusals
from interlocking.installation.options import CHOICES as ALL_CHOICES
from interlocking.prover.budget import Budget
from interlocking.prover.emptiness import emptiness

LINES = [(1, "dispari"), (1, "entrambi"), (2, "legale"), (2, "entrambi")]
# What an option may need beside it.
COMPANIONS = [
    {},
    {"segnale": "partenza", "di_stazione": True},
    {"segnale": "partenza"},
    {"di_stazione": True},
    {"presenziamento": True},
    {"m45": True},
    {"comando_in_stazione": True},
]
PLAIN = vars(Opzioni())
# A DCO has the machines of a post of type B, and a larger group only has more copies of the same barriers.
ALIKE = [("fuori_servizio", "DCO"), ("pl_raggruppati", 3), ("pl_raggruppati", 4)]
# test_track.py has the layout of the track, and restarts.
TRACK = ("rilevatore_comando", "rilevatore_liberazione", "treni_per_tratta", "riavvio")
CHOICES = {name: choices for name, choices in ALL_CHOICES.items() if name not in TRACK}


def pairs_of(options):
    return set(combinations(vars(options).items(), 2))


def smallest_line(kind, options):
    return next((line for line in LINES if not refusals(kind, *line, options)), None)


def allowed(values):
    """The smallest crossing with these values, if the rules allow one."""
    kinds = [k for k in catalogue.types() if all(k in HOMES[n][0] or v == PLAIN[n] for n, v in values.items())]
    for first, second in combinations([{}, *COMPANIONS], 2):
        options = Opzioni(**first | second | values)
        for kind in kinds:
            if line := smallest_line(kind, options):
                return kind, line, options
    return None


def cover():
    """`make prove` proves the built-in models, so their pairs count. The others are packed a few to a model."""
    values = [(name, value) for name, choices in CHOICES.items() for value in choices if (name, value) not in ALIKE]
    covered = set().union(*(pairs_of(build().opzioni) for build in catalogue.built_in().values()))
    missing = [(a, b) for a, b in combinations(values, 2) if a[0] != b[0] and (a, b) not in covered]
    missing = [pair for pair in missing if allowed(dict(pair))]
    Random(0).shuffle(missing)
    while missing:
        chosen = dict(missing[0])
        line = allowed(chosen)[1]
        for pair in missing:
            wider = chosen | dict(pair)
            is_light = sum(value != PLAIN[name] for name, value in wider.items()) <= 7
            if chosen.items() <= wider.items() and is_light and (found := allowed(wider)) and found[1] == line:
                chosen = wider
        row = allowed(chosen)
        missing = [pair for pair in missing if pair not in pairs_of(row[2])]
        yield row


def pytest_generate_tests(metafunc):
    if "row" not in metafunc.fixturenames:
        return
    rows = list(cover()) if "not slow" not in metafunc.config.option.markexpr else []
    # CI has time for a third of the rows whose tracks are worked one way.
    in_ci = [row for row in rows if row[1][1] != "entrambi"][::3]
    cases = [
        pytest.param(row, id=f"{row[0]}-{'-'.join(row[2].chosen)}", marks=[pytest.mark.large] * (row not in in_ci))
        for row in rows
    ]
    metafunc.parametrize("row", cases)


@pytest.mark.slow
def test_the_cover_is_proved(row):
    kind, line, options = row
    assert_proved(catalogue.system_for(catalogue.types()[kind](*line, opzioni=options)), timeout=900, cache=Cache())


@pytest.mark.slow
def test_no_choice_of_options_gives_a_claim_that_asks_for_nothing():
    chance, values = Random(0), [(name, value) for name, choices in CHOICES.items() for value in choices]
    for kind, line, options in filter(None, (allowed(dict(chance.sample(values, 4))) for _ in range(200))):
        system = catalogue.system_for(catalogue.types()[kind](*line, opzioni=options))
        for claim in system.properties:
            assert not emptiness(claim, Budget(), system.terminals), options
