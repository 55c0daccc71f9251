"""What `adopt` refuses."""

import functools
import itertools
import random
import threading
from types import SimpleNamespace

import pytest
import transitions
from plain_machines import BOOLEAN, Box, decide, increment, plain, reaches, row
from transitions import extensions
from transitions.extensions.asyncio import AsyncMachine
from transitions.extensions.states import Retry, Timeout, add_state_features

from interlocking import Always, Machine, ModelError, adopt
from interlocking.adoption import exploration


@pytest.mark.parametrize("after", ["boom", "up", "peek"])
@pytest.mark.parametrize("fault", [None, "stuck"])
def test_a_bad_step_counts_only_if_the_system_reaches_it(after, fault):
    def peek(self):
        self.n = self.hidden

    _, machine = plain(
        row(conditions="x", after=after), x=False, n=0, hidden=0, up=increment, peek=peek, boom=lambda self: 1 / 0
    )
    world = Machine("world", ["off", "on"], "off")
    world.add_transition("switch", "off", "on", fault=fault)
    gate = adopt("gate", machine, inputs={"x": world.at("on")}, variables={"n": [0]})
    if fault:
        assert decide(Always("x", gate.at("a")), gate, world)
    with pytest.raises(ModelError, match=r"'go' fires in a\(n=0\) with x=True"):
        decide(Always("x", world.at("on", "off"), faults=[fault] if fault else []), gate, world)


class Undeclared:
    limit = 1

    def __init__(self):
        self.n, self.step, self.total, self.verbose, self.diary = 0, 1, 0, False, []
        self.handlers = [self._maybe]

    def copies(self):
        self.n = self.step

    def branches(self):
        if self.verbose:
            self.n = 1

    def detours(self):
        box = []
        box.append(self.step)
        self.n = box[0]

    def delegates(self):
        self._maybe(self.verbose)

    def _maybe(self, really):
        if really:
            self.n = 1

    def asks(self):
        if self._wanted():
            self.n = 1

    def _wanted(self):
        return self.total > 17

    def steers(self):
        if self.verbose:
            self.to_c()

    def shares(self):
        self.n = self.limit

    def guesses(self):
        self.n = getattr(self, "absent", 0)

    def rummages(self):
        self.n = vars(self)["step"]

    def chains(self):
        self.total = self.n = self.step

    def swaps(self):
        self.total, self.n = 0, self.step

    def dispatches(self):
        self.handlers[0](False)

    def notes(self):
        self._note("one more")
        self.n = 1

    def _note(self, words):
        self.diary.append(words)

    def logs(self):
        self.diary.append(f"{self.total} so far")
        self.total += self.step
        self.n = 1

    def chats(self):
        if self.verbose:
            self.diary.append("hello")


@pytest.mark.parametrize(
    ("callback", "named"),
    {
        **dict.fromkeys(["copies", "detours", "chains", "swaps"], "step"),
        **dict.fromkeys(["branches", "delegates", "steers"], "verbose"),
        "dispatches": "handlers",
        **{"asks": "total", "shares": "limit", "guesses": "absent", "rummages": "__dict__"},
        **dict.fromkeys(["logs", "chats", "notes"]),
    }.items(),
)
def test_undeclared_data_is_refused_if_it_may_decide(callback, named):
    machine = transitions.Machine(Undeclared(), ["a", "b", "c"], "a", [row(after=callback)])
    if named:
        with pytest.raises(ModelError, match=f"undeclared attribute '{named}'"):
            adopt("gate", machine, variables={"n": [0, 1]}, triggers=["go"])
    else:
        gate = adopt("gate", machine, variables={"n": [0, 1]}, triggers=["go"])
        assert reaches(gate.at("b"), gate)


@pytest.mark.parametrize("guard", ["x", "method", "computed", "cached"])
def test_a_guard_may_not_read_undeclared_data(guard):
    def read(self):
        return self.x

    members = {"method": read, "computed": property(read), "cached": functools.cached_property(read)}
    with pytest.raises(ModelError, match=r"reads the undeclared attribute '(x|cached)'"):
        adopt("gate", plain(row(conditions=guard), x=False, **members)[1])


@pytest.mark.parametrize("source", [random.Random(1).random, itertools.cycle([0, 0, 0, 1]).__next__])
def test_an_outcome_that_varies_is_refused(source):
    with pytest.raises(ModelError, match="differs between two runs"):
        adopt("gate", plain(row(conditions=lambda: source() < 0.5))[1])


def test_an_outcome_that_varies_only_in_the_replay_is_refused():
    weather = {"dry": True}
    gate = adopt("gate", plain(row(conditions=lambda: weather["dry"]))[1])
    assert "'weather', which is outside the model" in gate.warnings[0]
    weather["dry"] = False
    with pytest.raises(ModelError, match="differs between two runs"):
        reaches(gate.at("b"), gate)


def test_state_kept_outside_the_model_is_refused():
    armed = threading.Event()
    _, machine = plain(row("arm", dest=None, after=armed.set), row(unless=lambda: armed.is_set()))
    with pytest.raises(ModelError, match="'armed', which is outside the model and changes"):
        adopt("gate", machine)


def test_a_guard_may_not_read_the_system_directly():
    world = Machine("world", ["off", "on"], "off")
    for guard in (world.at("on"), lambda: world.is_on()):
        with pytest.raises(ModelError, match="bind an input"):
            adopt("gate", plain(row(conditions=guard))[1])


def test_a_machine_that_changed_since_is_refused():
    _, machine = plain(row())
    gate = adopt("gate", machine)
    machine.add_transition("go", "b", "c")
    with pytest.raises(ModelError, match="changed after it was adopted"):
        decide(Always("x", ~gate.at("c")), gate)


def test_two_adopted_machines_may_not_share_a_model():
    _, machine = plain(row())
    one, other = adopt("one", machine), adopt("other", machine)
    with pytest.raises(ModelError, match="shares its model"):
        decide(Always("x", ~one.at("c")), one, other)


def test_the_librarys_helpers_and_its_log_are_no_undeclared_data(caplog):
    caplog.set_level("DEBUG")
    model, machine = plain(
        row(conditions=["is_a", lambda: model.may_back(), lambda: model.state == "a"], after="note"),
        row("back", dest="a"),
        hidden=0,
        note=lambda self: None,
        __repr__=lambda self: str(self.hidden),
    )
    gate = adopt("gate", machine)
    assert (reaches(gate.at("b"), gate), gate.warnings) == (True, ())


def featured(feature):
    return add_state_features(feature)(type("Featured", (transitions.Machine,), {}))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: plain(kind=extensions.HierarchicalMachine)[1], "hierarchical"),
        (lambda: plain(kind=AsyncMachine)[1], "async"),
        (lambda: plain(kind=featured(Timeout))[1], "timeout"),
        (lambda: plain(row(), kind=featured(Retry))[1], "changes its own states"),
        (lambda: transitions.Machine([Box(1), Box(2)]), "2 models"),
        (lambda: transitions.Machine(SimpleNamespace()), "a class of its own"),
        (lambda: Machine("ours", ["a"], "a"), "already"),
        (lambda: plain()[0], "must be a transitions.Machine"),
        (lambda: plain(row(dest="nowhere"))[1], "raises ValueError"),
        (lambda: plain(row(after="go"))[1], "raises MachineError"),
        (lambda: plain(row(dest="=", after="go"), options={"queued": True})[1], "chain more than the limit"),
    ],
)
def test_machines_that_are_refused(build, cause):
    with pytest.raises(ModelError, match=cause):
        adopt("gate", build())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"inputs": {"claer": BOOLEAN}}, "did you mean 'clear'"),
        ({"inputs": ["clear"]}, "as dictionaries"),
        ({"inputs": {"clear": True}}, "list of values"),
        ({"inputs": {"clear": []}}, "no values"),
        ({"inputs": {"clear": range(10**30)}}, "limit of 100 values"),
        ({"inputs": {"clear": itertools.count()}}, "limit of 10000 values"),
        ({"inputs": {"state": ["a"]}}, "use `at`"),
        ({"inputs": {"computed": BOOLEAN}}, "property"),
        ({"inputs": {"clear": BOOLEAN}, "variables": {"clear": BOOLEAN}}, "both"),
        ({"variables": {"clear": [True]}}, "starts with clear=False"),
        ({"triggers": ["og"]}, "no trigger 'og'"),
        ({"triggers": [], "urgent": ["go"]}, "no trigger in use 'go'"),
        ({"skip": ["clear"]}, "no callback 'clear'"),
    ],
)
def test_declarations_that_are_refused(arguments, cause):
    _, machine = plain(row(), clear=False, computed=property(lambda self: True))
    with pytest.raises(ModelError, match=cause):
        adopt("gate", machine, **arguments)


def test_misspelt_questions_are_refused():
    gate = adopt("gate", plain(row(), n=0)[1], variables={"n": range(2)})
    for question in (lambda: gate.at("z"), gate.at, lambda: gate.has("m", 0), lambda: gate.has("n", 2)):
        with pytest.raises(ModelError):
            question()
    with pytest.raises(ModelError, match="no trigger"):
        gate.fires("stop")


def test_limits(monkeypatch):
    with pytest.raises(ModelError, match="limit of 1000 combinations"):
        adopt("gate", plain(row(dest="=", after="up"), n=0, up=increment)[1], variables={"n": range(10**9)})
    monkeypatch.setattr(exploration, "MOST_COMBINATIONS", 50)
    flags = {f"f{number}": False for number in range(20)}
    model, machine = plain(row(conditions=lambda: sum(getattr(model, flag) for flag in flags) == 3), **flags)
    with pytest.raises(ModelError, match="limit of 50 combinations"):
        adopt("gate", machine, inputs=dict.fromkeys(flags, BOOLEAN))
