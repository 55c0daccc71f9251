"""A cache spares the search. Whatever is in it, it changes no verdict and no warning."""

import gzip
import json
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest

from interlocking import Always, Cache, EvidenceError, Hazard, Machine, OnlyAfter, Reachable, System, Within, prove
from interlocking.analysis.faults import cut_sets
from interlocking.cache import folders
from interlocking.prover.proof import Proof
from interlocking.prover.search.sampling import Sampler


def crossing(warning=30, guarded=True, spare_state=False, name="crossing"):
    train = Machine("train", ["far", "near", "in"], "far", role="world")
    states = ["up", {"name": "lowering", "deadline": 12}, "down", *["spare"] * spare_state]
    gate = Machine("gate", states, "up")
    train.add_transition("approach", "far", "near")
    train.add_transition("enter", "near", "in", train.elapsed >= warning)
    train.add_transition("leave", "in", "far")
    gate.add_transition("lower", "up", "lowering", unless=train.at("far"), urgent=True)
    gate.add_transition("close", "lowering", "down", gate.elapsed >= 8)
    gate.add_transition("lift", "down", "up", train.at("far") if guarded else ~train.at("near"), urgent=guarded)
    gate.add_transition("fly_up", "down", "up", fault="spring")
    if spare_state:
        gate.add_transition("idle", "up", "spare", train.at("in"))
    claims = [
        Always("closed", train.at("in").implies(gate.at("down"))),
        OnlyAfter("asked", gate.fires("lower"), train.at("near", "in")),
        Within("prompt", train.at("near"), gate.at("down"), 12),
        Reachable("passes", train.at("in")),
        Hazard("open", train.at("in") & gate.at("up"), faults="spring"),
    ]
    return System(name, [train, gate], claims)


def outcome(system, cache=None):
    result = prove(system, cache=cache)
    return [(claim.id, claim.verdict, claim.reason) for claim in result.properties], result.warnings, result.assumptions


@contextmanager
def no_search():
    with patch.object(Sampler, "run_to", side_effect=AssertionError("it searched")):
        yield


@pytest.fixture
def folder(tmp_path):
    prove(crossing(), cache=Cache(tmp_path / "cache"))
    return tmp_path / "cache"


def entry(folder):
    [path] = folder.glob("*.gz")
    return path


def read(path):
    return list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))


def store(path, *lines):
    path.write_bytes(gzip.compress("\n".join(map(json.dumps, lines)).encode()))


def test_a_second_proof_needs_no_search_and_says_the_same(folder):
    before = entry(folder).read_bytes()
    with no_search():
        again = prove(crossing(), cache=Cache(folder), certificate=True)
    fresh = prove(crossing(), certificate=True)
    assert again.ok
    assert replace(again, seconds=0, certificate=None) == replace(fresh, seconds=0, certificate=None)
    assert again.certificate.arguments[0].script == fresh.certificate.arguments[0].script
    assert entry(folder).read_bytes() == before


def test_an_invariant_outlives_a_change_that_does_not_touch_it(folder):
    with patch("interlocking.prover.inquiry.Search", side_effect=AssertionError("it searched for lemmas")):
        assert prove(crossing(warning=40, name="another"), cache=Cache(folder)).ok


CHANGES = [{"warning": 11}, {"warning": 13}, {"guarded": False}, {"spare_state": True}]


@pytest.mark.parametrize("change", CHANGES, ids=str)
def test_stale_evidence_changes_nothing(folder, change):
    expected = outcome(crossing(**change))
    for _ in range(2):
        assert outcome(crossing(**change), Cache(folder)) == expected
    assert outcome(crossing(), Cache(folder)) == outcome(crossing())


@pytest.mark.parametrize("change", CHANGES, ids=str)
def test_evidence_that_poses_as_the_models_own_changes_nothing(folder, tmp_path, change):
    prove(crossing(**change), cache=Cache(other := tmp_path / "other"))
    sound, changed = read(entry(folder)), read(entry(other))
    store(entry(other), changed[0], sound[1])
    store(entry(folder), sound[0], changed[1])
    assert outcome(crossing(**change), Cache(other)) == outcome(crossing(**change))
    assert outcome(crossing(), Cache(folder)) == outcome(crossing())


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


JUNK = [None, 0, -1, 1, 3, 10**200, 0.5, True, "", "up", "\ud800", ") (assert false", [], [[]], {}, [0, 0], {"a": 1}]


@pytest.mark.parametrize("warning", [30, 11])
def test_no_value_in_an_entry_changes_anything(folder, tmp_path, warning):
    data, chance = json.dumps(read(entry(folder))[1]), Random(warning)
    prove(crossing(warning), cache=Cache(own := tmp_path / "own"))
    heading, expected = read(entry(own))[0], outcome(crossing(warning))
    for _ in range(int(os.environ.get("CACHE_EXAMPLES", 25))):
        forged = json.loads(data)
        holder, key = chance.choice(list(places(chance.choice([forged, forged["invariants"]]))))
        holder[key] = chance.choice(JUNK)
        store(entry(own), heading, forged)
        assert outcome(crossing(warning), Cache(own)) == expected


@pytest.mark.parametrize(
    "spoil",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:40] + bytes(20) + content[60:],
        lambda content: gzip.compress(b"\xff\n[]"),
        lambda content: gzip.compress(b'{"format": 1}\n' + b"[" * 100_000),
        lambda content: gzip.compress(gzip.decompress(content).replace(b'"format":1', b'"format":9')),
    ],
)
def test_a_corrupt_entry_is_replaced(folder, spoil):
    entry(folder).write_bytes(spoil(entry(folder).read_bytes()))
    assert prove(crossing(warning=31), cache=Cache(folder), warn=False).ok
    assert prove(crossing(), cache=Cache(folder)).ok
    with no_search():
        assert prove(crossing(), cache=Cache(folder)).ok


def test_a_cache_that_cannot_be_written_is_still_read(folder):
    with patch.object(Path, "write_bytes", side_effect=PermissionError), patch("os.utime", side_effect=PermissionError):
        assert prove(crossing(warning=13), cache=Cache(folder)).ok
        with no_search():
            assert prove(crossing(), cache=Cache(folder)).ok
    assert {path.name for path in folder.iterdir()} == {entry(folder).name, ".gitignore", "CACHEDIR.TAG"}


def test_what_is_no_file_or_no_folder_is_passed_over(folder, write):
    notes = write("notes.txt", "mine")
    assert prove(crossing(), cache=Cache(notes)).ok
    path = entry(folder)
    for make in (os.mkfifo, lambda path: path.symlink_to(notes), os.mkdir):
        path.unlink()
        make(path)
        assert prove(crossing(), cache=Cache(folder)).ok
    assert notes.read_text() == "mine"


def test_runs_at_once_leave_a_whole_entry(tmp_path):
    shelves = [Cache(tmp_path / "cache").shelf(crossing()) for _ in range(4)]

    def rewrite(shelf):
        for number in range(20):
            shelf.keep([number] * 5000)
            assert len(next(shelf.entries()).data) == 5000

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(rewrite, shelves))
    assert len(list((tmp_path / "cache").iterdir())) == 3


def test_the_entries_that_were_used_longest_ago_go_and_nothing_else(tmp_path, write):
    notes = write("mine.gz", "mine")
    with patch.object(folders, "MOST_ENTRIES", 2):
        for warning in (20, 21, 22):
            prove(crossing(warning), cache=Cache(tmp_path))
    assert len(list(tmp_path.iterdir())) == 3
    assert notes.exists()
    with no_search():
        assert prove(crossing(22), cache=Cache(tmp_path)).ok


def test_a_forced_step_is_not_assumed_for_longer_than_it_is_needed(tmp_path):
    def system(mended):
        relay = Machine("relay", ["down", "up"], "down", [["pick", "down", "up"]])
        timer = Machine("timer", [{"name": "running", "deadline": 9}, "done"], "running")
        timer.add_transition("stop", "running", "done", relay.at("up") | relay.at("down" if mended else "up"))
        return System("s", [relay, timer], [Reachable("done", timer.at("done"))])

    assert prove(system(False), cache=Cache(tmp_path)).time_advances.exceptions
    assert not prove(system(True), cache=Cache(tmp_path)).time_advances.exceptions


def test_no_time_decides_nothing_even_from_a_cache(folder):
    assert {claim.verdict for claim in prove(crossing(), cache=Cache(folder), timeout=0).claims} == {"unknown"}
    with no_search():
        assert prove(crossing(), cache=Cache(folder)).ok


def test_the_built_in_evidence_is_read_and_never_written(folder, tmp_path):
    with patch.object(folders, "_shipped", return_value=folder):
        with no_search():
            assert prove(crossing(), cache=Cache(tmp_path / "own")).ok
        assert not (tmp_path / "own").exists()
        assert prove(crossing(warning=13), cache=Cache()).ok
    assert entry(folder)


def test_the_command_keeps_a_cache_unless_told_otherwise(cli, write, tmp_path, monkeypatch):
    model = write("model.py", f"import runpy\nsystem = runpy.run_path({__file__!r})['crossing']()")
    monkeypatch.delenv("INTERLOCKING_CACHE_DIR")
    assert cli("prove", model, "--no-cache").exit_code == 0
    assert not list(tmp_path.rglob("*.gz"))
    assert cli("prove", model).exit_code == 0
    assert (tmp_path / ".interlocking_cache" / ".gitignore").read_text().endswith("\n*\n")
    with no_search():
        assert cli("prove", model, "--certificates", "proved").exit_code == 0
        assert cli("prove", model, "--no-cache").exit_code == 4
    assert cli("recheck", "proved", model).exit_code == 0
    assert cli("prove", model, "--cache-dir", "elsewhere/cache").exit_code == 0
    assert entry(tmp_path / "elsewhere" / "cache")


def test_cut_sets_are_recalled_and_checked(tmp_path):
    def found(system, cache=None):
        return {id: ([cut.faults for cut in c.sets], c.complete) for id, c in cut_sets(system, cache=cache).items()}

    expected = found(crossing())
    assert expected["closed"] == ([("spring",)], True)
    assert found(crossing(), Cache(tmp_path)) == expected
    with no_search():
        assert found(crossing(), Cache(tmp_path)) == expected
    for change in CHANGES:
        assert found(crossing(**change), Cache(tmp_path)) == found(crossing(**change))


def test_a_search_that_the_cache_misleads_starts_afresh(tmp_path, monkeypatch):
    lamp = Machine("lamp", ["off", "on"], "off")
    system = System("s", [lamp], [Always("dark", lamp.at("off"))])
    confirm, failures = Proof.confirm, [EvidenceError("misled")]

    def failing_once(proof, budget):
        if failures:
            raise failures.pop()
        confirm(proof, budget)

    monkeypatch.setattr(Proof, "confirm", failing_once)
    assert prove(system, cache=Cache(tmp_path))
    assert not failures
