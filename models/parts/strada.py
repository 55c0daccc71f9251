"""What is on the road between full barriers."""

from interlocking import Machine

from .sito import Sito


def strada(sito: Sito, barriere: Machine) -> Machine:
    stati = ["libera", "veicolo", "ostacolo", "oggetto_piccolo"]
    macchina = sito.nuova("strada", stati, "The largest thing that is on the crossing", "world")
    chiuse = barriere.at("chiuse")
    sgombra = ["libera", "oggetto_piccolo"]
    # Drivers may ignore the lights. One who is inside when the barriers close is trapped.
    macchina.add_transition("entra_veicolo", sgombra, "veicolo", unless=chiuse, clauses="RCT 4.23")
    macchina.add_transition("esce_veicolo", "veicolo", "libera", unless=chiuse)
    macchina.add_transition("arriva_ostacolo", sgombra, "ostacolo", clauses="RCT 4.23")
    macchina.add_transition("cade_oggetto", "libera", "oggetto_piccolo")
    macchina.add_transition("rimozione", ["ostacolo", "oggetto_piccolo"], "libera")
    sito.ipotesi.append("People and animals on the crossing are left out.")
    return macchina
