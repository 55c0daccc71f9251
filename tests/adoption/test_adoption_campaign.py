"""A share of the campaign of seeded controllers: benchmarks/adoption_campaign.py runs it whole."""

import pytest
from controllers import judged, program

from interlocking.adoption import backstop


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 200), marks=pytest.mark.slow)])
def test_no_proof_is_false_even_with_short_runs(seeds, monkeypatch):
    monkeypatch.setattr(backstop, "LONG", 60)
    outcomes = {seed: judged(program(seed)) for seed in seeds}
    assert {seed: each for seed, each in outcomes.items() if each[0] == "false" or not each[1]} == {}
    assert {"right", "refused"} <= {outcome for outcome, _ in outcomes.values()}
