"""A model file with every kind of claim, and a deadline whose way out goes through another machine."""

from interlocking import Always, Hazard, Machine, OnlyAfter, Reachable, System, Within, all_of, any_of

train = Machine("train", ["far", "near", "on"], "far", role="world")
gate = Machine("gate", ["open", {"name": "lowering", "deadline": 12}, "closed"], "open")
latch = Machine("latch", ["free", "set"], "free")
bell = Machine("bell", ["quiet", "ringing"], "quiet")

train.add_transition("approach", "far", "near")
train.add_transition("enter", "near", "on", conditions=train.elapsed >= 30.5)
train.add_transition("leave", "on", "far")
gate.add_transition("lower", "open", "lowering", unless=train.at("far"), urgent=True)
gate.add_transition("land", "lowering", "closed", conditions=[gate.elapsed >= 8, latch.at("set")])
gate.add_transition("lift", "closed", "open", conditions=train.at("far"), urgent=True)
gate.add_transition("forced", "closed", "open", fault="forced")
latch.add_transition("engage", "free", "set", conditions=gate.at("lowering"))
latch.add_transition("release", "set", "free", conditions=gate.at("open"), urgent=True)
bell.add_transition("ring", "quiet", "ringing", conditions=gate.at("lowering"), urgent=True)
bell.add_transition("stop", "ringing", "quiet", unless=gate.at("lowering"), urgent=True)

closed, on = gate.at("closed"), train.at("on")
coming = any_of(train.at("near"), on)
system = System(
    "stored",
    [train, gate, latch, bell],
    [
        Always("closed_for_train", on.implies(closed & latch.at("set")), clauses=["RCT 4.22"]),
        Always("both", all_of(on.implies(~bell.at("ringing")), coming.implies(~gate.at("open"))), settled=True),
        Always("quiet", ~(bell.at("ringing") & (closed | train.at("far") | on)), settled=True),
        OnlyAfter("warned", train.fires("enter"), bell.at("ringing"), since=train.at("far"), delay=30),
        OnlyAfter("announced", on, train.at("near"), faults="forced"),
        Within("closes", train.fires("approach"), closed, 12, unless=train.at("far")),
        Reachable("passes", train.at("far") & gate.at("open"), after=on, within=1),
        Hazard("forced_open", on & ~closed, faults="forced"),
    ],
    assumptions=["One train at a time."],
)
