import json
import random
from importlib import import_module
from math import inf
from pathlib import Path
from xml.etree import ElementTree

import pytest
from site_logs import ONE_TRACK, QUIET, as_csv, passage, recorded

from interlocking.analysis.mutants import mutants_of
from interlocking.conformance import audit as auditing
from interlocking.conformance.logs import Log
from interlocking.conformance.recordings import read_recording
from interlocking.conformance.refutation import Refuter
from interlocking.conformance.runs import Node, Runs, Start
from interlocking.conformance.search import Search
from interlocking.conformance.subject import subject
from interlocking.conformance.views import Model, View

EXAMPLES = Path(__file__).parents[2] / "examples" / "registri"


@pytest.fixture(autouse=True)
def _without_the_prover(monkeypatch):
    monkeypatch.setattr(auditing, "MOST_CONFIRMED", 0)


@pytest.fixture
def audit(cli, write, monkeypatch):
    """Faults are sought only on request, as that takes longest."""

    def run(rows, *options, tipo="semibarriere", target=None, faults=0):
        monkeypatch.setattr(auditing, "MOST_DIAGNOSED", faults)
        target = target or write("pl.toml", ONE_TRACK.format(tipo))
        result = cli("audit", target, write("log.csv", as_csv(rows)), "--json", "audit.json", *options)
        result.data = json.loads(Path("audit.json").read_text(encoding="utf-8"))
        result.findings = [(finding["kind"], finding["found"]) for finding in result.data["findings"]]
        assert result.data["ok"] == (result.exit_code == 0)
        return result

    return run


def test_ordinary_passages_are_explained_and_timed(audit):
    result = audit(passage() + passage(500, descent=8) + passage(900, descent=11.5))
    assert (result.exit_code, result.findings, result.data["passages"]) == (0, [], 3)
    descent = next(figure for figure in result.data["times"] if figure["name"] == "descent")
    assert [descent[key] for key in ("least_s", "median_s", "greatest_s", "installation_s")] == [8, 10, 11.5, [8, 12]]
    assert "allarme_a" in result.data["unobserved"]


@pytest.mark.parametrize(
    ("warning", "tolerance", "code"),
    [(6, 0.5, 0), (5.99, 0.5, 1), (8, 0.5, 0), (8.01, 0.5, 1), (7, 0, 0), (7.001, 0, 1), (4, 2, 0)],
)
def test_each_time_may_be_off_by_the_tolerance(audit, warning, tolerance, code):
    assert audit(QUIET + passage(warning=warning), "--tolerance", tolerance).exit_code == code


def test_errors_do_not_add_up(audit):
    """Each span is within the tolerance, but no one time of the lowering fits both."""
    assert audit(QUIET + passage(warning=6.1, descent=7.9)).exit_code == 0
    assert audit(QUIET + passage(warning=6.1, descent=7.1)).exit_code == 1


def test_an_anomaly_names_its_row_its_clause_and_hides_no_other(audit):
    result = audit(QUIET + passage(warning=3) + passage(500) + passage(900, descent=20))
    first, second = result.data["findings"]
    assert (result.exit_code, first["row"], first["clauses"]) == (1, 8, ["DPR495 187.4"])
    assert first["expected"].startswith("abbassa = 1 no sooner than 16 s")
    assert (second["kind"], second["found"]) == ("anomaly", "controllo_chiusura = 1 at 927 s")


def test_an_alarm_that_stays_on_hides_no_anomaly(audit):
    result = audit([*QUIET, (5, "allarme_b", 1), *passage(warning=3), *passage(500), *passage(900, warning=2)])
    assert [found for kind, found in result.findings if kind == "anomaly"] == [
        "abbassa = 1 at 13 s",
        "abbassa = 1 at 902 s",
    ]


def test_the_world_is_judged_too_and_faults_are_named(audit):
    (finding,) = audit(QUIET + passage(release=22), faults=1).data["findings"]
    assert finding["found"] == "liberazione_1_dispari = 1 at 32 s"
    assert "eccesso_di_velocita" in finding["faults"]


def test_a_log_that_needs_an_ordinary_failure_says_so(audit):
    result = audit([*QUIET, (5, "allarme_b", 1), *passage(), (200, "allarme_b", 0), *passage(500)])
    assert (result.exit_code, result.data["findings"][0]["failures"]) == (0, ["alimentazione.manca_rete"])
    assert "ordinary failure" in result.output.splitlines()[-1]


def test_a_slow_descent_is_a_failure_only_if_its_alarm_may_have_gone_unrecorded(audit):
    assert [kind for kind, _ in audit(passage(descent=20)).findings] == ["failure"]
    assert [kind for kind, _ in audit(QUIET + passage(descent=20)).findings] == ["anomaly"]


def test_a_train_may_be_on_a_route_that_is_not_recorded(audit):
    rows = [(0, "comando_1_dispari", 0), *(row for row in passage() if "dispari" not in row[1])]
    assert audit(rows, target="semibarriere").exit_code == 0
    assert audit(rows).exit_code == 1


@pytest.mark.parametrize("kept", ["abbassa", "luci", "controllo_chiusura", "dispari"])
def test_few_terminals_are_enough(audit, kept):
    assert audit([row for row in passage() + passage(300) if kept in row[1]]).findings == []


def test_barriers_that_turn_back_need_no_rest_between(audit):
    rows = [(17, "abbassa", 1), (60, "abbassa", 0), (62, "abbassa", 1), (120, "abbassa", 0)]
    assert audit(rows).findings == []


def test_the_first_rows_may_show_a_passage_under_way(audit):
    state = [(30, "luci", 1), (30, "abbassa", 1), (30, "controllo_chiusura", 1)]
    rest = [row for row in passage() if row[0] > 30] + passage(500)
    assert audit(state + rest).findings == []
    assert audit([(30, "luci", 0), *state[1:], *rest[:-15]]).exit_code == 1


def test_a_log_that_opens_with_a_passage_starts_at_rest(audit):
    assert audit(passage(0, warning=3)).exit_code == 1
    assert audit([(0, "luci", 0), (0, "comando_1_dispari", 0), *passage(0)]).findings == []


def test_a_log_may_end_anywhere_but_not_past_something_that_was_due(audit):
    assert audit(QUIET + passage()[:4]).exit_code == 0
    late = audit([*QUIET, (0, "abbassa", 0), *passage()[:3], (40, "luci", 1)])
    assert late.data["findings"][0]["expected"].startswith("abbassa = 1 by 18 s")


def test_what_cannot_be_decided_is_no_pass(audit, monkeypatch):
    monkeypatch.setattr(auditing, "_ROUNDS", ((20, 0),))
    result = audit(QUIET + passage(release=29.5), target="semibarriere")
    assert (result.exit_code, result.data["verdict"]) == (3, "undecided")


@pytest.mark.parametrize("tipo", ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"])
@pytest.mark.parametrize("seed", [0, 1])
def test_seeded_runs_pass_as_a_recorder_samples_them(audit, write, tipo, seed):
    system = subject(str(write("pl.toml", ONE_TRACK.format(tipo)))).system
    rows = [(time // 0.5 / 2, *rest) for time, *rest in recorded(system, seed, failures=seed / 10)]
    random.Random(seed).shuffle(rows)
    result = audit(sorted(rows, key=lambda row: row[0]), tipo=tipo)
    assert {kind for kind, _ in result.findings} <= ({"failure"} if seed else set())
    assert result.exit_code == 0 or (seed and result.data["unprotected"])


@pytest.mark.parametrize(
    ("trigger", "change"),
    [("fine_preavviso", "with 3.5 s"), ("annuncio", "deleted"), ("controllo_apertura", "without")],
)
def test_logs_of_broken_copies_fail(audit, write, trigger, change):
    system = subject(str(write("pl.toml", ONE_TRACK.format("semibarriere")))).system
    mutants = mutants_of(system.logic[0], {machine: machine for machine in system.machines})
    with next(mutant for mutant in mutants if mutant.trigger == trigger and change in mutant.change).applied():
        rows = recorded(system, 0, steps=60)
    assert audit(rows).exit_code == 1


@pytest.mark.parametrize("tipo", ["semibarriere", "barriere_complete"])
@pytest.mark.slow
def test_no_part_of_the_model_rules_out_a_true_run(write, tipo):
    system = subject(str(write("pl.toml", ONE_TRACK.format(tipo)))).system
    names = [terminal.name for terminal in system.terminals]
    recording = read_recording(write("log.csv", as_csv(recorded(system, 3, 30, 0.1))), names, {})
    view = View(Model(system, system.terminals))
    log = Log(recording, names, view.shown(view.start))
    runs = Runs(view, log, 1)
    for row in range(0, len(log), 3):
        assert not Refuter(runs).refuted(Start(0, -inf), Node(row, 0, 0, []), 1500, failures=True, refine=True)


def test_the_examples_are_as_the_manual_says(cli):
    assert cli("audit", EXAMPLES / "pl.toml", EXAMPLES / "_regolare.csv").exit_code == 0
    result = cli("audit", EXAMPLES / "pl.toml", EXAMPLES / "_anomalo.csv", "--chart", "chart.svg")
    assert "__####" in result.output
    assert "row 8: ANOMALY" in "".join(ElementTree.parse("chart.svg").getroot().itertext())
    manual = (EXAMPLES.parent.parent / "docs" / "site.md").read_text(encoding="utf-8")
    assert result.exit_code == 1
    assert "\n".join(result.output.splitlines()[3:7]) in manual


def held(release):
    """The command point stays occupied until the train is past the road, as an approach circuit does."""
    rows = [row for row in passage() if row[1:] != ("comando_1_dispari", 0)]
    return sorted([*rows, (release, "comando_1_dispari", 0)])


@pytest.mark.slow
def test_the_terminal_to_blame_is_not_always_where_the_search_sticks(audit, write):
    (finding,) = audit(held(57), faults=1).data["findings"]
    assert (finding["found"], finding["suspects"]) == ("comando_1_dispari = 0 at 57 s", ["comando_1_dispari"])
    target = write("pl.toml", ONE_TRACK.format("semibarriere") + 'rilevatore_comando = "approccio"\n')
    assert audit(held(57), target=target).exit_code == 0


@pytest.mark.slow
def test_the_prover_checks_a_refutation_and_overrules_a_wrong_one(audit, monkeypatch):
    monkeypatch.setattr(auditing, "_CONFIRMING_S", 60)
    monkeypatch.setattr(auditing, "MOST_CONFIRMED", 1)
    assert audit(QUIET + passage(warning=3), faults=1).data["findings"][0]["confirmed"]
    monkeypatch.setattr(Search, "run", lambda *_: None)
    monkeypatch.setattr(Refuter, "refuted", lambda *_, **__: 1)
    assert audit(QUIET + passage(), faults=1).data["findings"][0]["kind"] == "undecided"


def test_a_treadles_axles_are_one_train(audit, write):
    keys = 'rilevatore_comando = "pedale"\nimpulso_minimo_ms = 150\ntreni_per_tratta = 1\n'
    axles = [(10 + n / 4, "comando_1_dispari", 1 - n % 2) for n in range(8)]
    rows = sorted(axles + [row for row in passage() if "comando" not in row[1]])
    result = audit(rows, target=write("pl.toml", ONE_TRACK.format("semibarriere") + keys))
    assert (result.exit_code, result.data["passages"]) == (0, 1)


def test_the_released_import_paths_lead_to_the_same_modules():
    assert import_module("interlocking.site.audit") is auditing
