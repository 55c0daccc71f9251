import json
import shutil
from pathlib import Path

import pytest

from interlocking import Always, Machine
from interlocking.language.conditions import At
from interlocking.language.frozen import frozen_text

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
REACHABLE = 'Reachable("treno_transita", treno.at("sul_pl")),'
BASELINE = Path("baseline.json")


@pytest.fixture
def gate(cli, write):
    """Proves against a baseline of the folder line/, which has the models `a` and `b`."""
    for name in "ab":
        write(f"line/{name}.py", EXAMPLE.replace('"esempio"', repr(name)))

    def run(*arguments):
        return cli("prove", *arguments, "--baseline", BASELINE)

    assert run("line", "--update-baseline").exit_code == 0
    return run


def change(old, new):
    path = Path("line/a.py")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new).replace("import Always,", "import Always, Hazard,"))


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        (REACHABLE, "", "claim treno_transita has gone"),
        ('barriere.at("chiuse"))', 'barriere.at("chiuse", "aperte"))', "+ always | always: treno is sul_pl implies"),
        ("Reachable(", "Hazard(", "+ hazard | can reach"),
        ("clauses=", "settled=True, clauses=", "once settled"),
        ('treno.at("sul_pl")),', 'treno.at("sul_pl"), faults="sollevamento_indebito"),', "with faults"),
        ("machines=", 'assumptions="No trains run.", machines=', "+ No trains run."),
        ("'a'", "'renamed'", "a: the model has gone"),
    ],
)
def test_asking_for_something_else_fails_until_it_is_recorded(gate, old, new, shown):
    change(old, new)
    result = gate("line/a.py", "--json", "r.json", "--junit", "r.xml")
    assert result.exit_code == 1
    assert shown in result.output
    assert shown in Path("r.xml").read_text()
    assert json.loads(Path("r.json").read_text())["ok"] is False
    assert gate("line/a.py", "--update-baseline").exit_code == 0
    assert gate("line").exit_code == 0


def test_a_new_claim_and_changed_logic_pass(gate):
    change(REACHABLE, REACHABLE + REACHABLE.replace("treno_transita", "nuovo"))
    change(">= 30", ">= 40")
    result = gate("line")
    assert result.exit_code == 0
    assert "not in the baseline yet: nuovo" in result.output


def test_a_subset_passes_and_its_update_keeps_the_rest(gate):
    before = BASELINE.read_text()
    assert "not among the targets: 1 of 2" in gate("line/b.py").output
    assert gate("line/b.py", "--update-baseline").exit_code == 0
    assert BASELINE.read_text() == before


@pytest.mark.parametrize("target", ["line", "line/b.py"])
def test_a_deleted_model_fails(gate, target):
    Path("line/a.py").unlink()
    result = gate(target)
    assert (result.exit_code, "a: the model has gone" in result.output) == (1, True)


def test_a_built_in_model_that_has_gone_fails(gate):
    data = json.loads(BASELINE.read_text())
    data["models"]["a"]["source"] = "<built in>"
    BASELINE.write_text(json.dumps(data))
    assert "a: the model has gone" in gate("line/b.py").output


def test_a_baseline_of_other_models_is_not_met(gate, write):
    assert gate(write("other.py", EXAMPLE)).exit_code == 1


def test_an_error_leaves_the_baseline_alone(gate, write):
    before = BASELINE.read_text()
    write("line/a.py", "1/0")
    assert gate("line", "--update-baseline").exit_code == 2
    assert BASELINE.read_text() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<<<<<<< HEAD", "line 1"),
        ("[]", "not a JSON object"),
        ('{"format": 5}', "format 5"),
        ('{"format": 1}', "models"),
        ('{"format": 1, "models": {}, "models": {}}', "2 times"),
    ],
)
def test_a_bad_baseline_is_refused_and_kept(cli, write, text, cause):
    write(BASELINE, text)
    result = cli("prove", write("m.py", EXAMPLE), "--baseline", BASELINE, "--update-baseline")
    assert (result.exit_code, BASELINE.read_text()) == (2, text)
    assert cause in result.output


@pytest.mark.parametrize("options", [["--baseline", "missing.json"], ["--update-baseline"]])
def test_no_baseline_is_bad_input(cli, write, options):
    assert cli("prove", write("m.py", EXAMPLE), *options).exit_code == 2


CLOSED = 'barriere.at("chiuse"))'
WORLD = ('initial="lontano")', 'initial="lontano", role="world")')


def record(gate, *changes):
    for old, new in changes:
        change(old, new)
    gate("line", "--update-baseline")


@pytest.mark.parametrize(
    "respelt",
    [
        '(~barriere.at("aperte") & ~barriere.at("in_discesa")).named("chiuse").named("protetto"))',
        '~(barriere.at("in_discesa") | barriere.at("aperte")))',
        '~~~barriere.at("in_discesa", "aperte"))',
    ],
)
def test_the_same_meaning_in_other_words_is_met(gate, respelt):
    record(gate, (CLOSED, '~barriere.at("aperte", "in_discesa"))'))
    change('~barriere.at("aperte", "in_discesa"))', respelt)
    assert gate("line").exit_code == 0


def test_another_meaning_in_the_same_words_is_not_met(gate, write):
    source = """
        from interlocking import Always, Machine, System
        pump = Machine("pump", ["on", "not on", "broken"], "not on")
        system = System("a", [pump], [Always("idle", pump.at("not on"))])
    """
    write("line/a.py", source)
    record(gate)
    write("line/a.py", source.replace('pump.at("not on")', '~pump.at("on")'))
    result = gate("line")
    assert (result.exit_code, "it means something else" in result.output) == (1, True)


def test_a_change_behind_a_name_is_shown(gate):
    record(gate, (CLOSED, 'barriere.at("chiuse").named("protetto"))'))
    change('at("chiuse").named', 'at("chiuse", "in_discesa").named')
    result = gate("line")
    assert result.exit_code == 1
    assert "- protetto := barriere is chiuse\n  + protetto := barriere is in {chiuse, in_discesa}" in result.output


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        (">= 30", ">= 40", "~ treno: trigger impegno"),
        ('treno.add_transition("sgombero", "sul_pl", "lontano")', "", "~ treno: trigger sgombero"),
        ('"annunciato", "sul_pl"]', '"annunciato", {"name": "sul_pl", "deadline": 9}]', "~ treno: deadlines"),
        ('role="world"', 'role="equipment"', "- treno"),
        ('initial="aperte"', 'initial="aperte", role="staff"', "+ barriere"),
        ("clauses=", 'rank="detail", clauses=', "chiuse_al_transito has gone down in rank"),
        ("machines=", 'left_out=[LeftOut("luci", "no lights")], machines=', "luci is now left out\n  + no lights"),
    ],
)
def test_a_kinder_world_or_a_lesser_claim_fails_until_it_is_recorded(gate, old, new, shown):
    record(gate, WORLD, ("\ntreno = ", "\nfrom interlocking.language.claims import LeftOut\ntreno = "))
    change(old, new)
    result = gate("line/a.py", "--csv", "r.csv")
    assert (result.exit_code, shown in result.output) == (1, True), result.output
    assert ";baseline;" in Path("r.csv").read_text()
    record(gate)
    assert gate("line/a.py").exit_code == 0


@pytest.mark.parametrize("linked", ["line/c.py", "line/c"])
@pytest.mark.parametrize("target", ["line", "line/a.py"])
def test_a_model_that_was_a_link_cannot_be_removed_unnoticed(gate, write, linked, target):
    model = write("shelf/c.py", EXAMPLE)
    Path(linked).symlink_to(model if linked.endswith(".py") else model.parent)
    record(gate)
    assert gate(target).exit_code == 0
    Path(linked).unlink()
    result = gate(target)
    assert (result.exit_code, "esempio: the model has gone" in result.output) == (1, True)


def test_a_gated_folder_that_is_a_link_cannot_be_turned_to_fewer_models(gate, write):
    Path("current").symlink_to("line")
    assert gate("current", "--update-baseline").exit_code == 0
    Path("current").unlink()
    Path("current").symlink_to(write("fewer/a.py", Path("line/a.py").read_text()).parent)
    assert "b: the model has gone" in gate("current").output


def test_format_1_is_met_whatever_is_named_and_survives_a_partial_update(cli, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "releases" / "37fff5a", tmp_path, dirs_exist_ok=True)
    model = Path("model.py")
    model.write_text(
        model.read_text()
        .replace('gate.at("closed"), train', 'gate.at("closed").named("shut").named("closed"), train')
        .replace('(closed | train.at("far") | on)', '((closed | train.at("far")).named("calm") | on)')
    )
    Path("other.py").write_text(EXAMPLE)
    assert cli("prove", "other.py", "--baseline", BASELINE, "--update-baseline").exit_code == 0
    result = cli("prove", model, "--baseline", BASELINE)
    assert (result.exit_code, "recorded in format 1" in result.output) == (0, True)
    assert cli("recheck", "certificates", model).exit_code == 0
    model.write_text(model.read_text().replace("closed, 12", "closed, 13"))
    assert "claim closes has changed" in cli("prove", model, "--baseline", BASELINE).output


def test_format_1_spelt_a_value_that_is_never_taken_as_a_constant():
    lamp = Machine("lamp", ["off", "on"], "off")
    never = At(lamp, ()).named("lamp.n is 3")
    claim = Always("c", lamp.at("on").implies(lamp.at("on") | never) & ~never)
    assert frozen_text(claim) == "always: lamp is on implies lamp is on"


SITE = 'nome = "PL"\ntipo = "senza_barriere"\nbinari = 1\nsensi = "dispari"\nvelocita_max_kmh = 140\n'


def unproved(cli, *options):
    """A baseline holds no verdicts, so it needs no search."""
    return cli("prove", "pl.toml", "--timeout", 0, "--baseline", BASELINE, *options)


def test_a_changed_key_is_named_with_its_old_and_new_value(cli, write):
    write("pl.toml", SITE)
    unproved(cli, "--update-baseline")
    assert json.loads(BASELINE.read_text())["format"] == 4
    write("pl.toml", SITE.replace("140", "100") + 'preavviso_s = 7.5\nrinunce = ["suoneria_cessa"]')
    result = unproved(cli, "--json", "r.json")
    assert result.exit_code == 1
    assert result.output.splitlines()[0].endswith("and the baseline is not met.")
    keys = 'preavviso_s 7 -> 7.5\n  rinunce not stated -> ["suoneria_cessa"]\n  velocita_max_kmh 140 -> 100\n'
    assert f"PL: the installation has changed\n  {keys}PL: more is declared" in result.output
    assert "PL: claims that have gone: suoneria_cessa" in result.output
    assert "trigger" not in result.output
    assert "trigger" in Path("r.json").read_text()
    assert "trigger" in unproved(cli, "--verbose").output


def test_keys_explain_and_never_decide(cli, write):
    write("pl.toml", SITE)
    unproved(cli, "--update-baseline")
    write("pl.toml", SITE + 'progressiva = "1+200"')
    assert "progressiva not stated -> 1200\nbaseline baseline.json: met" in unproved(cli).output
    earlier = json.loads(BASELINE.read_text()) | {"format": 2}
    del earlier["models"]["PL"]["keys"]
    BASELINE.write_text(json.dumps(earlier))
    assert unproved(cli).output.endswith("not checked\nbaseline baseline.json: met\n")
    write("pl.toml", SITE.replace("140", "100"))
    result = unproved(cli)
    assert (result.exit_code, "too old to say which key" in result.output, "trigger" in result.output) == (
        1,
        True,
        True,
    )


def test_a_baseline_with_no_installation_keeps_the_format_that_earlier_releases_read(gate):
    assert json.loads(BASELINE.read_text())["format"] == 2


def test_fingerprints_never_change(gate):
    record(gate, WORLD)
    recorded = json.loads(BASELINE.read_text())["models"]["a"]
    assert [*recorded["claims"].values(), *recorded["world"].values()] == [
        "10eac4c689c066955152",
        "41d1833028bc7ed5e1cc",
        "2de88a98ba42579966ae",
    ]
