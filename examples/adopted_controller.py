"""A simulator's crossing controller, written for plain `transitions`, proved against a train and barriers."""

import transitions

from interlocking import Always, Machine, OnlyAfter, Reachable, System, adopt


class Controller:
    """This class knows nothing of `interlocking`."""

    MOST_TRIES = 2

    def __init__(self) -> None:
        self.train_near = False
        self.barriers_down = False
        self.obstacle = False
        self.tries = 0
        self.machine = transitions.Machine(
            self, ["open", "closing", "closed", "alarm"], initial="open", after_state_change="report"
        )
        self.machine.add_transition("close", "open", "closing", conditions="train_near")
        self.machine.add_transition("scan", "closing", "closed", conditions="is_safe", after="forget")
        self.machine.add_transition("scan", "closing", None, conditions=["barriers_down", "can_retry"], after="count")
        self.machine.add_transition("scan", "closing", "alarm", conditions="barriers_down")
        self.machine.add_transition("reset", "alarm", "closing", after="forget")
        self.machine.add_transition("reopen", "closed", "open", unless="train_near")

    @property
    def is_safe(self) -> bool:
        return self.barriers_down and not self.obstacle

    def can_retry(self) -> bool:
        return self.tries < self.MOST_TRIES

    def count(self) -> None:
        self.tries += 1

    def forget(self) -> None:
        self.tries = 0

    def report(self) -> None:
        print(f"the crossing is {self.machine.get_model_state(self).name}")  # noqa: T201


train = Machine("train", ["far", "near", "crossing"], "far", role="world")
barriers = Machine("barriers", ["up", {"name": "falling", "deadline": 12}, "down"], "up", role="world")

controller = Controller()
gate = adopt(
    "gate",
    controller.machine,
    inputs={"train_near": ~train.at("far"), "barriers_down": barriers.at("down"), "obstacle": [False, True]},
    variables={"tries": range(3), "MOST_TRIES": [2]},
    triggers=["close", "scan", "reset", "reopen"],
    urgent=["close"],
    skip=["report"],
)

# The train stops at a signal, which clears only while the controller says that the crossing is closed.
train.add_transition("approach", "far", "near")
train.add_transition("enter", "near", "crossing", conditions=gate.at("closed"))
train.add_transition("leave", "crossing", "far")

barriers.add_transition("lower", "up", "falling", unless=gate.at("open"), urgent=True)
barriers.add_transition("land", "falling", "down", conditions=barriers.elapsed >= 8)
barriers.add_transition("lift", "down", "up", conditions=gate.at("open"), urgent=True)

system = System(
    "adopted_controller",
    machines=[train, barriers, gate],
    properties=[
        Always("down_for_the_train", train.at("crossing").implies(barriers.at("down"))),
        Always("opens_with_no_tries", gate.at("open").implies(gate.has("tries", 0))),
        OnlyAfter("alarm_has_a_cause", gate.at("alarm"), gate.has("obstacle", True)),
        Reachable("train_crosses", train.at("crossing")),
        Reachable("alarm_sounds", gate.at("alarm")),
    ],
)
