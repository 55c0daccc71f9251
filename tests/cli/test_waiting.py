"""Time limits are kept, and a violation shows before the rest is decided."""

import time
from unittest.mock import patch

from interlocking import Always, Machine, Reachable, System, prove
from interlocking.cache import Cache
from interlocking.prover import dead_parts, verdicts
from interlocking.prover.budget import Effort

LAMPS = """
    from interlocking import Always, Machine, System

    lamp = Machine("lamp", ["lit", "dark", "red"], "lit", [["burn", "lit", "dark"]])
    claims = [Always(f"never_red[{n}]", ~lamp.at("red")) for n in range(COUNT)]
    system = System("lamps", [lamp], [Always("lit", lamp.at("lit")), Always("bright", ~lamp.at("dark")), *claims])
"""


def test_a_model_that_is_slow_to_build_is_unknown_at_the_limit(cli, write):
    started = time.monotonic()
    result = cli("prove", write("m.py", "import time\ntime.sleep(600)"), "--timeout", 0.2)
    assert result.exit_code == 3
    assert "not built in the time allowed" in result.stderr
    assert time.monotonic() - started < 60


def test_the_check_has_no_time_of_its_own():
    lamp = Machine("lamp", ["lit", "dark"], "lit")
    with patch.object(verdicts.Proof, "confirm", autospec=True, side_effect=verdicts.Proof.confirm) as confirm:
        end = time.monotonic() + 100
        with patch.object(verdicts, "validate", lambda _: time.sleep(0.3)):
            prove(System("s", [lamp], [Always("lit", lamp.at("lit"))]), timeout=100)
    assert confirm.call_args.args[1].remaining < end - time.monotonic() + 0.2


def test_the_first_violation_is_announced_if_many_claims_are_left(cli, write):
    many, few = (cli("prove", write("m.py", LAMPS.replace("COUNT", count))) for count in ("30", "3"))
    assert many.stderr == "lamps: lit is violated. The full report will follow.\n"
    assert (many.exit_code, few.exit_code, few.stderr) == (1, 1, "")


def test_after_an_edit_the_last_violation_is_tried_before_any_proof(tmp_path):
    def edited(seconds):
        lamp = Machine("lamp", ["lit", "dark", "red"], "lit")
        lamp.add_transition("burn", "lit", "dark", lamp.elapsed >= seconds)
        return System("s", [lamp], [Always("never_red", ~lamp.at("red")), Always("lit", lamp.at("lit"))])

    prove(edited(5), cache=Cache(tmp_path))
    news = []
    prove(edited(4), cache=Cache(tmp_path), watch=news.append)
    assert news == [(1, 2, "lit"), (2, 2, "")]


def test_an_instant_proof_spends_little_on_dead_parts():
    lamp = Machine("lamp", ["lit", "dark"], "lit", [["burn", "lit", "dark"]])
    others = [Machine(f"m{n}", ["a", "b"], "a", [["go", "a", "b"], ["back", "b", "a"]]) for n in range(20)]
    with patch.object(dead_parts, "Effort", wraps=Effort) as effort:
        assert prove(System("s", [lamp, *others], [Reachable("burns", lamp.at("dark"))]))
    assert effort.call_args.args[0] <= 1000
