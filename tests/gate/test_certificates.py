import json
import re
import shutil
import subprocess
from hashlib import sha256
from pathlib import Path
from unittest.mock import patch

import pytest

from interlocking import prove
from interlocking.gate.digest import model_digest
from interlocking.prover.budget import Budget
from interlocking.prover.core.solver import Solver
from interlocking.prover.inquiry import Inquiry
from interlocking.targets import resolve

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
BROKEN = EXAMPLE.replace(">= 30", ">= 3")
EVERY_KIND = f"""{EXAMPLE}
from interlocking import Hazard, OnlyAfter, Within
fault = "sollevamento_indebito"
system.properties += [
    OnlyAfter("preavviso", treno.fires("impegno"), treno.fires("annuncio"), delay=30),
    Within("chiusura", treno.fires("annuncio"), barriere.at("chiuse"), 12.5),
    OnlyAfter("annunciato", treno.at("sul_pl"), treno.at("annunciato"), faults=fault),
    Hazard("aperte", treno.at("sul_pl") & barriere.at("aperte"), faults=fault),
]
"""
SCRIPT, WORKINGS, MANIFEST = Path("c/esempio.smt2"), Path("c/esempio.workings.json"), Path("c/manifest.json")


@pytest.fixture(scope="module")
def made():
    return {}


@pytest.fixture
def certified(cli, write, made):
    """The model m.py, with its certificates in c/. They are made once."""
    write("m.py", EVERY_KIND)
    if not made:
        assert cli("prove", "m.py", "--certificates", "c").exit_code == 0
        made.update({path: path.read_text() for path in Path("c").iterdir()})
    for path, text in made.items():
        write(path, text)


def edit(path, change):
    data = json.loads(path.read_text())
    change(data)
    path.write_text(json.dumps(data))


def reseal():
    """What a forger does last: make the manifest fit the files."""

    def change(manifest):
        for entry in manifest["models"]:
            for file in (*entry["scripts"], entry["workings"]):
                content = Path("c", file["file"]).read_bytes()
                file["sha256"] = sha256(content).hexdigest()
                if "queries" in file:
                    file["queries"] = content.count(b"(check-sat)")

    edit(MANIFEST, change)


def rejection(cli, *targets):
    result = cli("recheck", "c", *targets)
    assert result.exit_code == 1, result.output
    return result.output


def test_a_certificate_is_accepted_and_says_whether_it_was_tied_to_a_model(cli, certified):
    alone, tied = cli("recheck", "c"), cli("recheck", "c", "m.py")
    assert (alone.exit_code, tied.exit_code) == (0, 0)
    assert "not compared with a model" in alone.output
    assert "covers its 6 claims" in tied.output
    scripts = json.loads(MANIFEST.read_text())["models"][0]["scripts"]
    assert [(script["faults"], script["claims"]) for script in scripts] == [
        ([], ["chiuse_al_transito", "preavviso", "chiusura"]),
        (["sollevamento_indebito"], ["annunciato"]),
    ]


def test_a_built_in_model_is_accepted(cli):
    assert cli("prove", "senza_barriere", "--certificates", "c").exit_code == 0
    assert cli("recheck", "c", "senza_barriere").exit_code == 0


@pytest.mark.skipif(not shutil.which("cvc5"), reason="needs the cvc5 program")
def test_the_cvc5_program_prints_only_unsat(certified):
    run = subprocess.run(["cvc5", "--incremental", SCRIPT], capture_output=True, text=True, check=True)
    assert run.stdout + run.stderr == "unsat\n" * SCRIPT.read_text().count("(check-sat)")


def test_the_script_is_what_z3_was_given(write):
    system = resolve([str(write("m.py", EXAMPLE))])[0].load()
    with patch.object(Solver, "_run", autospec=True, side_effect=Solver._run) as run:
        (argument,) = prove(system, certificate=True).certificate.arguments
    given = " ".join(call.args[1] for call in run.call_args_list if call.args[0] is run.call_args.args[0])
    # Z3 gets each query under a switch of its own, where the script has `push` and `pop`.
    switched = (
        r"\(declare-const (query\d+) Bool\) \(assert \(=> \1 (.*?)\)\) "
        r"\(check-sat-assuming \(\1\)\) \(assert \(not \1\)\)"
    )
    given = re.sub(switched, r"(push 1) (assert \2) (check-sat) (pop 1)", given, flags=re.S)
    kept = re.sub(r"(?m)^;.*", "", argument.script.text())
    assert re.sub(r"\(set-option :timeout \d+\)", "", given).split() == kept.split()


def test_a_claim_that_was_tried_twice_is_certified_once(write):
    system = resolve([str(write("m.py", EVERY_KIND))])[0].load()
    claim = system.properties[2]
    inquiry = Inquiry(system, frozenset(), [claim])
    assert [inquiry.trace(claim, Budget()) for _ in range(2)] == [None, None]
    assert inquiry.confirm(Budget()).evidence["claims"] == ["preavviso"]


DAMAGE = {
    "invariant": (lambda text: re.sub(r"(?s)(invariant \(\) Bool).*?\n\n", r"\1 true)\n\n", text), "answers sat"),
    "transition": (lambda text: text.replace("treno.elapsed 30.0", "treno.elapsed 3.0"), "answers sat"),
    "emptied": (lambda text: "", "heading"),
    "no queries": (lambda text: text[: text.index("(set-info")] + "\n(exit)\n", "queries are missing"),
    "truncated": (lambda text: text[: text.rindex("(push 1)")], "cut short"),
    "early exit": (lambda text: text.replace("(assert invariant)", "(exit)"), "after `exit`"),
    "contradiction": (lambda text: text.replace("(assert invariant)", "(assert false)"), "contradictory"),
    "echo": (lambda text: text.replace("(check-sat)", '(echo "unsat")'), "`echo`"),
    "include": (lambda text: text.replace("(assert invariant)", '(assert invariant) (include "empty")'), "include"),
    "syntax": (lambda text: text.replace("(assert invariant)", "(assert"), "cannot read"),
}


@pytest.mark.parametrize(("damage", "cause"), DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_script_is_rejected_even_with_fresh_digests(cli, write, certified, damage, cause):
    write("empty", "")
    SCRIPT.write_text(damage(SCRIPT.read_text()))
    reseal()
    assert cause in rejection(cli)


@pytest.mark.parametrize("path", [SCRIPT, WORKINGS])
def test_a_changed_or_missing_file_is_rejected(cli, certified, path):
    path.write_text(path.read_text() + " ")
    assert "does not have the digest" in rejection(cli)
    path.unlink()
    assert "there is no file" in rejection(cli)


def test_an_altered_model_digest_is_rejected(cli, certified):
    edit(MANIFEST, lambda manifest: manifest["models"][0].update(digest="0" * 64))
    assert "heading" in rejection(cli)


def test_swapped_and_stray_scripts_are_rejected(cli, certified):
    shutil.copy(SCRIPT, "c/other.smt2")
    assert "other.smt2 is not in the manifest" in rejection(cli)
    Path("c/other.smt2").replace(next(Path("c").glob("*.faults*")))
    reseal()
    assert "heading" in rejection(cli)


def test_a_query_made_trivial_is_found_only_with_the_target(cli, certified):
    SCRIPT.write_text(
        re.sub(r'(settle "chiusura".\n).*', r"\1(push 1) (assert false) (check-sat) (pop 1)", SCRIPT.read_text())
    )
    reseal()
    assert cli("recheck", "c").exit_code == 0
    assert "is not the script that this model" in rejection(cli, "m.py")


def test_a_certificate_cannot_be_passed_off_as_that_of_a_broken_model(cli, write, certified):
    broken = write("broken.py", EVERY_KIND.replace(">= 30", ">= 3"))
    assert "another model" in rejection(cli, broken)
    old, new = (model_digest(target.load()) for target in resolve(["m.py", "broken.py"]))
    for path in Path("c").iterdir():
        path.write_text(path.read_text().replace(old, new))
    reseal()
    assert "is not the script that this model" in rejection(cli, broken)


def test_a_target_needs_a_certificate_for_each_claim(cli, certified):
    assert "there is no certificate" in rejection(cli, "senza_barriere")
    next(Path("c").glob("*.faults*")).unlink()
    edit(MANIFEST, lambda manifest: manifest["models"][0]["scripts"].pop())
    edit(WORKINGS, lambda workings: workings["evidence"].pop())
    reseal()
    assert "no script proves 'annunciato'" in rejection(cli, "m.py")


FORGERIES = {
    "short trace": (lambda data: data["witnesses"]["aperte"][0].pop(), "does not decide it"),
    "no premise": (lambda data: data["witnesses"].pop("chiuse_al_transito"), "has 0 traces, and needs 1"),
    "claim without its fault": (lambda data: data["evidence"][0]["claims"].append("annunciato"), "do not fit"),
    "text as a formula": (lambda data: data["evidence"][0]["formulas"].append(["assert", 0]), "do not fit"),
    "observer in no state": (
        lambda data: data["evidence"][0]["rules"][-1].append([0, [[0, "nowhere"]]]),
        "a state that it does not have",
    ),
    "observer with a deadline": (
        lambda data: data["evidence"][0]["helpers"][-1].__setitem__(slice(1, 3), [[{"name": "a", "deadline": 1}], "a"]),
        "has no state 'a'",
    ),
}


@pytest.mark.parametrize(("forge", "cause"), FORGERIES.values(), ids=FORGERIES)
def test_forged_workings_are_rejected(cli, certified, forge, cause):
    edit(WORKINGS, forge)
    reseal()
    assert cause in rejection(cli, "m.py")


def test_a_model_that_fails_loses_its_certificate(cli, write, certified):
    assert cli("prove", write("m.py", BROKEN), "--certificates", "c").exit_code == 1
    assert list(Path("c").iterdir()) == [MANIFEST]
    assert "chiuse_al_transito is violated" in rejection(cli)


def test_no_time_is_no_pass(cli, certified):
    assert cli("recheck", "c", "--timeout", 0).exit_code == 3


def test_a_bad_manifest_is_bad_input_and_is_not_overwritten(cli, certified):
    edit(MANIFEST, lambda manifest: manifest["models"][0]["workings"].update(file="../m.json"))
    assert cli("recheck", "c").exit_code == 2
    edit(MANIFEST, lambda manifest: manifest.update(models=[]))
    assert cli("recheck", "c").exit_code == 1
    MANIFEST.write_text('{"name": "my web app"}')
    assert cli("prove", "m.py", "--certificates", "c").exit_code == 2
    assert "my web app" in MANIFEST.read_text()


def test_a_users_text_is_inert(cli, write):
    source = EXAMPLE
    for name in ("esempio", "treno", "sul_pl", "chiuse_al_transito"):
        source = source.replace(f'"{name}"', repr(f'../{name}|) (assert false) "è ;\\'))
    assert cli("prove", write("m.py", source), "--certificates", "c").exit_code == 0
    (script,) = Path("c").glob("*.smt2")
    assert "(assert false)" not in re.sub(r"(?m)^;.*", "", script.read_text())
    assert cli("recheck", "c", "m.py").exit_code == 0


def test_the_digest_follows_the_meaning_and_not_the_layout(write):
    def digest(source, name="m.py"):
        return model_digest(resolve([str(write(name, source))])[0].load())

    assert digest(EXAMPLE) == digest(f"# moved\n\n{EXAMPLE}", "elsewhere/other.py")
    changes = [
        (">= 30", "> 30"),
        ("12", "13"),
        ("urgent=True", "urgent=False"),
        ("4.22", "4.23"),
        ("unless=", "conditions="),
    ]
    assert len({digest(EXAMPLE), *(digest(EXAMPLE.replace(*change)) for change in changes)}) == 1 + len(changes)


def test_names_and_ranks_leave_a_certificate_good(cli, write, certified):
    named = EVERY_KIND.replace(
        'barriere.at("chiuse"))', 'barriere.at("chiuse").named("a").named("b")), rank="detail"', 1
    )
    result = cli("recheck", "c", write("m.py", named))
    assert (result.exit_code, "written again from the model" in result.output) == (0, True), result.output


def passed_off(old, new):
    """Make the certificate in c/ say that it is of another model."""
    digests = [model_digest(target.load()) for target in resolve([str(old), str(new)])]
    for path in Path("c").iterdir():
        path.write_text(path.read_text().replace(*digests))
    reseal()


@pytest.mark.parametrize("evidence_of_time", [True, False])
@pytest.mark.parametrize(
    "stopper",
    [
        'barriere.get_state("chiuse").deadline = 99; treno.role = "world"',
        'treno.get_state("lontano").deadline = 99; treno.restrict("annuncio", treno.elapsed < 99)',
    ],
)
def test_a_model_in_which_time_stops_or_is_forced_on_is_rejected(cli, write, certified, stopper, evidence_of_time):
    passed_off("m.py", write("stopped.py", f"{EVERY_KIND}\n{stopper}"))
    if not evidence_of_time:
        edit(WORKINGS, lambda workings: [evidence.pop("progress") for evidence in workings["evidence"]])
        reseal()
    assert cli("recheck", "c").exit_code == 0
    assert ("answers sat" if evidence_of_time else "99 s deadline") in rejection(cli, "stopped.py")


def test_a_claim_that_asks_for_nothing_is_rejected(cli, write):
    source = EXAMPLE.replace('"treno_transita", treno.at("sul_pl")', '"treno_transita", SOMEWHERE')
    good = write("m.py", source.replace("SOMEWHERE", 'treno.at("sul_pl")'))
    assert cli("prove", good, "--certificates", "c").exit_code == 0
    passed_off(good, write("empty.py", source.replace("SOMEWHERE", "treno.at(*treno.states)")))
    assert "treno_transita is vacuous" in rejection(cli, "empty.py")


@pytest.mark.slow
def test_an_installation_that_breaks_a_design_rule_is_rejected(cli, write):
    site = 'nome = "PL"\ntipo = "semibarriere"\nbinari = 1\nsensi = "pari"\nvelocita_max_kmh = 90\n'
    site += "distanza_comando_m = 900\nstrada_tortuosa = "
    assert cli("prove", write("pl.toml", f"{site}false"), "--certificates", "c").exit_code == 0
    assert "sussidio_richiesto is violated" in rejection(cli, write("pl.toml", f"{site}true"))


def test_two_targets_of_one_name_are_refused(cli, write, certified):
    assert cli("recheck", "c", "m.py", write("twin.py", EVERY_KIND)).exit_code == 2
