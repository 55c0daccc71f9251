"""The orders that a dispatcher gives to a driver: to pass a signal at danger, to run on sight, to slow down."""

from interlocking import Condition, Machine
from interlocking.installation import at

from ..parts.sito import Sito
from ..parts.treni import nessuno_oltre


def ordini(sito: Sito, tipi: list[str]) -> None:
    """Each train holds one order at most, until it has cleared the crossing."""
    for treno in sito.treni:
        treno.ordine = sito.nuova(f"ordine_{treno.nome}", ["nessuno"], "The order that the driver holds", "staff")
        for tipo in tipi:
            nuovo_ordine(treno.ordine, tipo, treno.in_liberazione)


def nuovo_ordine(ordine: Machine, tipo: str, assolto: Condition) -> None:
    ordine.add_states(tipo)
    ordine.add_transition("assolto", tipo, "nessuno", assolto, urgent=True)


def marcia_a_vista(sito: Sito) -> None:
    """A train may always be sent on sight. Past a signal at danger it needs no precaution if the consent exists."""
    ordini(sito, ["a_vista", *["con_consenso"] * sito.protetto, "senza_prescrizione"])
    clausole = sito.secondo_il_tipo(
        semi="IEPL 7.2", automatiche="IEPL 6.11, IEPL 6.12", manovrate="IEPL 8.10, IEPL 8.11", senza="IEPL 13.4"
    )
    for via in sito.percorsi:
        for treno in via.treni:
            assert treno.ordine
            passo = treno.ordine.add_transition
            passo("prescrive_marcia_a_vista", "nessuno", "a_vista", treno.in_attesa, clauses=[*clausole, "RCT 14.1"])
            passo("omette", "nessuno", "senza_prescrizione", treno.in_attesa, fault="marcia_a_vista_non_prescritta")
            if sito.protetto:
                passo("autorizza", "nessuno", "con_consenso", treno.in_attesa, clauses=clausole)
            if sito.tipo != "semibarriere":
                treno.macchina.restrict(via.varco, nessuno_oltre(via))
    if sito.tipo != "semibarriere":
        sito.ipotesi.append("The block keeps a train at the signal until the one before has left the release device.")
    if sito.protetto:
        sito.ipotesi.append("An order given on the strength of a consent stands, even if the consent is then lost.")
    sito.ipotesi.append("Drivers obey their orders, and a train on sight harms nobody on the crossing.")

    if sito.allarmi and sito.opzioni.allarme_c:
        lunga = sito.allarmi.prolungata_chiusura
        trenta_all_ora(sito, lunga, ~lunga, ["IEPL 7.4", "C1964 2b", "C1964 3"])


def trenta_all_ora(sito: Sito, motivo: Condition, cessato: Condition, clausole: list[str]) -> Machine:
    """Once the dispatcher has so decided, trains yet to leave are slowed to 30 km/h and told to whistle."""
    sito.limitazione = limitazione = sito.nuova("limitazione", ["nessuna", "in_vigore"], "The 30 km/h rule", "staff")
    limitazione.add_transition("dispone", "nessuna", "in_vigore", motivo, clauses=clausole)
    limitazione.add_transition("revoca", "in_vigore", "nessuna", cessato, clauses=clausole)
    in_vigore = limitazione.at("in_vigore")
    for via in sito.percorsi:
        for treno in via.treni:
            assert treno.ordine
            nuovo_ordine(treno.ordine, "a_30_kmh", treno.in_liberazione)
            passo = treno.ordine.add_transition
            passo("prescrive_30_kmh", "nessuno", "a_30_kmh", in_vigore & treno.in_attesa, clauses=clausole)
            prudente = at(treno.ordine, "a_30_kmh", "a_vista")
            treno.macchina.restrict(via.varco, ~in_vigore | prudente, clauses=clausole)
    return limitazione
