"""On generated systems, every verdict agrees with an explorer that lists all regions."""

from contextlib import contextmanager, nullcontext
from unittest.mock import patch

import pytest
from brute_force import Explorer
from hypothesis import given
from specs import build, symmetric_systems, systems

from interlocking import prove
from interlocking.prover import verdicts
from interlocking.prover.search.sampling import Sampler


def starved():
    """Sampling alone would solve systems this small. Without it the backward search does all the work."""
    return patch.multiple(Sampler, _sample_more=lambda *_: False, follow_up=lambda self, _: self.samples.index())


@contextmanager
def cramped():
    """No guess may have an image, so the search has to give up the symmetries that it found."""
    with starved(), patch("interlocking.prover.search.orbits._MOST_IMAGES", 1):
        yield


@contextmanager
def evened():
    """Two copies count as many, so that guesses about them are made even."""
    with starved(), patch("interlocking.prover.search.orbits._FEW_COPIES", 1):
        yield


@contextmanager
def careful():
    """Any system counts as large: the cases of a split obligation overlap, and any guess may be bypassed."""
    with (
        starved(),
        patch.multiple("interlocking.prover.search.backward", _FEW_MACHINES=0, _OBLIGATIONS_BEFORE_BYPASS=0),
        patch("interlocking.prover.search.obligations._LARGE_BRANCH", 1),
    ):
        yield


@contextmanager
def swarming():
    """A swarm sets out at the first refutation, and is then asked about every guess."""
    limits = {"_OBLIGATIONS_PER_WALK": 1, "_REFUTATIONS_BEFORE_FIRST": 1, "_MOST_FIRST_SAMPLES": 0}
    with (
        patch.multiple("interlocking.prover.search.sampling", **limits),
        patch("interlocking.prover.search.swarm._STEPS", 3),
    ):
        yield


@contextmanager
def lifted():
    """Only the first copy's claim is searched."""
    with starved(), patch.multiple("interlocking.prover.lifting", _FEW_CLAIMS=0, _COPIES_SEARCHED=1):
        yield


@contextmanager
def lifted_without_images():
    with lifted(), cramped():
        yield


def compare(spec, sampling):
    with sampling(), patch.object(verdicts, "_attempt", wraps=verdicts._attempt) as attempts:
        result = prove(build(spec), timeout=60)
    assert attempts.call_count == 1, "the check refused the first search's evidence"
    explorer = Explorer(spec)
    time_stops = explorer.time_can_stop()
    assert result.time_advances.verdict == ("violated" if time_stops else "proved")
    for claim, (kind, arguments) in zip(result.claims, spec.claims, strict=True):
        if explorer.can_happen(kind, arguments):
            shown = "vacuous" if "asks for nothing" in claim.reason else "proved"
            expected = {shown if kind == "reachable" else "violated"}
        else:
            expected = {"violated"} if kind == "reachable" else {"unknown"} if time_stops else {"proved", "vacuous"}
        assert claim.verdict in expected, claim.formula


@pytest.mark.parametrize(
    "sampling", [pytest.param(each, marks=pytest.mark.slow) for each in (starved, nullcontext, careful, swarming)]
)
@given(spec=systems())
def test_verdicts_agree(spec, sampling):
    compare(spec, sampling)


@pytest.mark.slow
@pytest.mark.parametrize("sampling", [nullcontext, starved, cramped, evened, careful, lifted, lifted_without_images])
@given(spec=symmetric_systems())
def test_verdicts_agree_where_machines_can_change_places(spec, sampling):
    compare(spec, sampling)
