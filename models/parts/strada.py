"""What is on the road between full barriers."""

from interlocking import Machine


def strada(barriere: Machine) -> Machine:
    macchina = Machine(
        "strada",
        ["libera", "veicolo", "ostacolo", "oggetto_piccolo"],
        "libera",
        role="world",
        description="The largest thing that is on the crossing",
    )
    chiuse = barriere.at("chiuse")
    sgombra = ["libera", "oggetto_piccolo"]
    # Drivers may ignore the lights. One who is inside when the barriers close is trapped.
    macchina.add_transition("entra_veicolo", sgombra, "veicolo", unless=chiuse, clauses="RCT 4.23")
    macchina.add_transition("esce_veicolo", "veicolo", "libera", unless=chiuse)
    macchina.add_transition("arriva_ostacolo", sgombra, "ostacolo", clauses="IEPL 10.2")
    macchina.add_transition("cade_oggetto", "libera", "oggetto_piccolo", clauses=["IEPL 10.2", "D17/2002 3.1.2"])
    macchina.add_transition("rimozione", ["ostacolo", "oggetto_piccolo"], "libera")
    return macchina
