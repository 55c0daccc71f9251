"""Sealed buttons, and the disabled station whose guard may not use them."""

from interlocking import Condition, Machine, any_of
from interlocking.installation import at

from ..parts.sito import Sito, Via


def stazione_disabilitabile(sito: Sito) -> None:
    sito.stazione = sito.nuova("stazione", ["abilitata", "disabilitata"], "Whether a dispatcher is on duty", "staff")
    sito.stazione.add_transition("disabilita", "abilitata", "disabilitata")
    sito.stazione.add_transition("abilita", "disabilitata", "abilitata")
    sito.ipotesi.append("The neighbouring stations are enabled and disabled together.")


def tasto_treno_per_treno(sito: Sito, via: Via, nome: str, descrizione: str, clausole: list[str]) -> Machine:
    """The dispatcher presses it for a train that has its precaution, and that train's passage undoes it."""
    tasto = sito.nuova(f"{nome}_{via.nome}", ["piombato", "premuto", "abusato"], descrizione, "staff")
    pronto = any_of(treno.in_attesa & at(treno.ordine, "a_vista", "con_conferma") for treno in via.treni)
    usato = _appena_passato(sito, via)
    tasto.add_transition(
        "preme", "piombato", "premuto", pronto & ~at(sito.stazione, "disabilitata"), usato, clauses=clausole
    )
    tasto.add_transition("decade", ["premuto", "abusato"], "piombato", usato, urgent=True, clauses=clausole)
    tasto.add_transition("preme_senza_cautela", "piombato", "abusato", unless=usato, fault="tasto_senza_cautela")
    if not sito.protetto:
        # The train that leaves is the one for which the button was pressed.
        via.esige_cautela(tasto.at("premuto"), clausole)
    return tasto


def tasto_di_soccorso(sito: Sito) -> None:
    """It clears the signal without the crossing's consent, or in spite of alarm a."""
    if sito.tipo == "semibarriere":
        nome, clausole = "tasto_allarme_a", ["IEPL 7.2"]
    elif sito.opzioni.di_stazione and sito.tipo in ("pai_pl", "manovrate_a_distanza"):
        nome, clausole = "tasto_tcpl", ["IEPL 10.7" if sito.tipo == "pai_pl" else "IEPL 15.6"]
    elif sito.tipo == "pai_pl":
        nome, clausole = "tasto_ecspll", ["IEPL 10.7"]
    else:
        nome, clausole = "tasto_esclusione_consenso", ["IEPL 6.10"]
    # The key that cuts off the closure check makes the buttons ineffective too.
    inefficace = at(sito.chiave if sito.opzioni.chiave == "controllo" else None, "estratta")
    for via in sito.percorsi:
        via.tasto = tasto_treno_per_treno(
            sito, via, nome, "A sealed button that clears the signal for one train", clausole
        )
        via.tasto.add_states("incollato")
        via.tasto.add_transition("si_incolla", "premuto", "incollato", fault="tasto_incollato")
        via.scavalco = via.tasto.at("premuto", "abusato", "incollato") & ~inefficace
        via.deroga |= via.tasto.at("premuto")


def liberazione_artificiale(sito: Sito) -> None:
    """It ends a lock that no train has released. The track is empty, and stays so until the button has been used."""
    clausole = sito.secondo_il_tipo(automatiche="IEPL 6.5", manovrate="IEPL 8.9, IEPL 8.13")
    for binario in sito.binari:
        stati = ["piombato", "autorizzata", "premuto", "spiombato"]
        tasto = sito.nuova(f"liberazione_artificiale_{binario.numero}", stati, "The artificial release", "staff")
        binario.liberazione_artificiale = tasto
        bloccato = any_of(via.bloccato for via in binario.percorsi)
        tasto.add_transition("autorizza", "piombato", "autorizzata", binario.libero & bloccato, clauses=clausole)
        tasto.add_transition("preme", "autorizzata", "premuto", clauses=clausole)
        tasto.add_transition("preme_senza_verifica", "piombato", "premuto", fault="liberazione_senza_verifica")
        tasto.add_transition("rilascia", "premuto", "spiombato", unless=bloccato, urgent=True)
        tasto.add_transition("ripiomba", "spiombato", "piombato", clauses=clausole)
        for via in binario.percorsi:
            assert via.memoria
            via.memoria.add_transition(
                "annulla",
                ["consenso", "impegnato", "in_liberazione"],
                "libero",
                tasto.at("premuto"),
                urgent=True,
                clauses=clausole,
            )
            via.inibito |= tasto.at("premuto")
            via.sospende(tasto.at("autorizzata"), clausole)
            via.esige_cautela(tasto.at("spiombato"), clausole)


def _appena_passato(sito: Sito, via: Via) -> Condition:
    return via.oltre_segnale if sito.protetto else via.at("partito")
