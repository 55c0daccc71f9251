"""A user's program, written against the release."""

from pathlib import Path

import transitions
from interlocking.models import semibarriere, senza_barriere
from interlocking.proofs import system_for

from interlocking import Always, Machine, ModelError, OnlyAfter, System, Verdict, adopt, assert_proved, prove
from interlocking.cache import Cache
from interlocking.installation import Misure, Opzioni
from interlocking.plc import structured_text
from interlocking.run.playing import play
from interlocking.run.scenario import parse_scenario

assert_proved(Path(__file__).with_name("model.py"), timeout=600)

lamp = Machine("lamp", ["off", "on"], "off", [["light", "off", "on"]])
switch = Machine("switch", ["up", "down"], "up", [["press", "up", "down"]], role="staff")
system = System("lamp", [lamp, switch], [Always("asked", lamp.at("on").implies(switch.at("down")))])
result = prove(system, warn=False)
assert not result.ok
assert result["asked"].verdict is Verdict.VIOLATED
assert [(step.machine, step.trigger, step.time) for step in result["asked"].trace.steps] == [("lamp", "light", 0)]
lamp.restrict("light", switch.at("down"))
result = prove(system, certificate=True)
assert result.ok
assert result.certificate
assert play(system, parse_scenario("switch.press\nlamp.light\nexpect lamp is on", "a scenario"))


class Door:
    unlocked = False


plain = transitions.Machine(Door(), ["shut", "open"], initial="shut", auto_transitions=False)
plain.add_transition("push", "shut", "open", conditions="unlocked")
door = adopt("door", plain, inputs={"unlocked": [False, True]})
assert prove(System("door", [door], [OnlyAfter("locked", door.at("open"), door.has("unlocked", True))]))

crossing = system_for(senza_barriere(1, "dispari", misure=Misure(velocita_max_kmh=60), opzioni=Opzioni()))
assert any(claim.id.startswith("senza_barriere_luci_attive") for claim in crossing.properties)
try:
    semibarriere(opzioni=Opzioni(chiave="consenso"))
except ModelError:
    pass
else:
    raise AssertionError("half barriers have no key")

assert prove(system, cache=Cache(None), fail_fast=True).ok
own = senza_barriere(1, "dispari", logica=structured_text(Path(__file__).with_name("with_logic.st"), ciclo_ms=100))
assert system_for(own).logic
