"""The signal that governs a route, and the trains' obedience to it."""

from interlocking.installation import at

from .sito import Sito, Via


def segnale(sito: Sito, via: Via, nome: str, descrizione: str) -> None:
    """Its states alone. `collega_segnali` adds the transitions, once the options have shaped the consent."""
    via.segnale = sito.nuova(f"{nome}_{via.nome}", ["via_impedita", "via_libera", "bloccato"], descrizione)
    via.segnale.add_transition("si_blocca", "via_libera", "bloccato", fault="segnale_bloccato")
    via.via_libera = via.segnale.at("via_libera", "bloccato")


def collega_segnali(sito: Sito) -> None:
    clausole = sito.secondo_il_tipo(
        semi="IEPL 7.1", automatiche="IEPL 1.7a, IEPL 6.1", manovrate="IEPL 1.7a, IEPL 8.1", senza="IEPL 13.3"
    )
    for via in sito.percorsi:
        if via.segnale:
            libero = (via.consenso | via.scavalco) & ~via.veto
            # Clearing also waits for the line ahead, so it may take any time. Staff may close it at any moment.
            via.segnale.add_transition("apri", "via_impedita", "via_libera", libero, clauses=clausole)
            via.segnale.add_transition(
                "chiudi", "via_libera", "via_impedita", unless=libero, urgent=True, clauses=clausole
            )
            via.segnale.add_transition("chiudi_a_mano", "via_libera", "via_impedita", clauses="IEPL 4.14")
        for treno in via.treni:
            autorizzato = at(treno.ordine, "a_vista", "con_consenso", "con_conferma", "senza_prescrizione")
            treno.macchina.restrict(via.varco, via.via_libera | autorizzato)
            if treno.ordine and "con_consenso" in treno.ordine.states:
                treno.ordine.restrict("autorizza", via.consenso & ~via.cautela_dovuta)
