"""A keeper who sees the crossing, a link that does not hold the barriers to the end, and a link that is released."""

from interlocking import any_of
from interlocking.installation import at

from ..parts.sito import MAI, Sito


def sul_posto(sito: Sito) -> None:
    """A keeper on the spot sees whether anything is between the barriers."""
    sgombra = ~at(sito.strada, "veicolo", "ostacolo")
    sito.confermabile &= sgombra
    for via in sito.percorsi:
        via.concessione &= sgombra


def verifica_del_transito(sito: Sito) -> None:
    """Where no lock waits for the train to pass the crossing, the keeper has to find out that it has."""
    assert sito.guardiano
    clausole = ["IEPL 8.7" if sito.opzioni.liberazione_cumulativa else "IEPL 8.7b"]
    atteso = any_of(treno.inarrestabile | at(treno.ordine, "con_consenso") for treno in sito.treni)
    if sito.opzioni.liberazione_cumulativa:
        # He must not hold the control while a lock is still to end.
        atteso |= sito.bloccata
        for via in sito.percorsi:
            assert via.memoria
            via.memoria.add_transition("liberazione_cumulativa", "impegnato", "libero", clauses=clausole)
    sito.guardiano.restrict("riapre", ~atteso, clauses=clausole)
    sito.guardiano.add_transition("riapre", "attesa", "riapre", fault="riapertura_senza_verifica", clauses=clausole)


def svincolo(sito: Sito) -> None:
    """With the link released the keeper's consent needs no position check, so all rests on when he gives it."""
    assert sito.guardiano and sito.centralina and sito.barriere
    clausole = ["IEPL 8.12", "IEPL 8.14", "IEPL 8.15"]
    sito.svincolo = sigillo = sito.nuova("svincolo", ["piombato", "spiombato"], "The release of the link", "staff")
    in_corso = any_of(~at(via.memoria, "libero") for via in sito.percorsi)
    sigillo.add_transition("svincola", "piombato", "spiombato", clauses=clausole)
    sigillo.add_transition("ripiomba", "spiombato", "piombato", unless=in_corso, clauses="IEPL 8.14")
    svincolato = sigillo.at("spiombato")

    viste_chiuse = MAI
    if sito.opzioni.sul_posto:
        sgombra = ~at(sito.strada, "veicolo", "ostacolo")
        viste_chiuse = sito.centralina.at("discesa", "chiuso") & sito.barriere.macchina.at("chiuse") & sgombra
    else:
        sito.ipotesi.append(
            "With the link released, a keeper who cannot see the barriers consents only for a train on sight or with "
            "a dispatch. IEPL 8.12 asks only that he has closed them."
        )
    for via in sito.percorsi:
        con_cautela = any_of(treno.in_attesa & at(treno.ordine, "a_vista", "con_conferma") for treno in via.treni)
        autorizzato = con_cautela & ~at(sito.stazione, "disabilitata")
        via.concessione |= svincolato & sito.guardiano.at("concede") & (viste_chiuse | autorizzato)
        via.chiusura |= svincolato
        via.deroga |= svincolato
