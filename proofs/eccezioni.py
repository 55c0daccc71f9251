"""What claims excuse. A case that the crossing lacks is in neither the formula nor the report."""

from collections.abc import Iterator

from interlocking import Condition, Salvo, any_of
from interlocking.installation import Binario, Crossing, Percorso, Treno
from interlocking.installation.crossing import in_stato
from interlocking.language.conditions import AnyOf
from interlocking.language.messages import message

from .comuni import MAI


def tasto(pl: Crossing, percorso: Percorso) -> Salvo:
    con_pai = pl.sussidio == "pai_pl"
    clausola = (
        "IEPL 7.2" if pl.semibarriere else "IEPL 10.7" if con_pai else "IEPL 6.10" if pl.automatico else "IEPL 15.6"
    )
    return Salvo(in_stato(percorso.tasto, "premuto"), "The sealed button is pressed.", clausola)


def presenziante(pl: Crossing) -> Salvo:
    conferma = in_stato(pl.presenziante, "conferma")
    return Salvo(conferma, "An attendant has barred the road and pressed his button.", "IEPL 6.15")


def svincolo(pl: Crossing) -> Salvo:
    return Salvo(in_stato(pl.svincolo, "spiombato"), "The keeper has released the link.", "IEPL 8.12")


def chiave(pl: Crossing) -> Salvo:
    return Salvo(in_stato(pl.chiave, "estratta"), "The maintenance key is out.", "IEPL 15.3")


def a_mano(pl: Crossing) -> Salvo:
    return Salvo(in_stato(pl.leva, "manuale", "verso_automatica"), "A keeper works the barriers.", "IEPL 6.7")


def fuori_servizio(binario: Binario) -> Salvo:
    return Salvo(binario.escluso, "The track is out of service.")


def guasto(pl: Crossing) -> Salvo:
    return Salvo(pl.guasto, "A part has failed, or works are under way.")


def guasto_che_trattiene(pl: Crossing, *, liberazione: bool = True) -> Salvo:
    """A dead lamp is no reason to keep the road closed."""
    innocui: list[Condition] = [pl.luci.guaste if pl.luci else MAI]
    if not liberazione:
        innocui += [in_stato(percorso.liberazione, "guasto") for percorso in pl.percorsi]
        innocui += [*(r.at("in_riparazione") for r in pl.rilevatori), in_stato(pl.ripresa, "da_ripristinare")]
    esclusi = set(map(str, innocui))
    guasti = any_of(termine for termine in termini(pl.guasto) if str(termine) not in esclusi)
    if liberazione:
        return Salvo(guasti, "A part other than the road lights has failed, or works are under way.")
    return Salvo(guasti, "The barriers or the link have failed, or works are under way.")


def guasto_che_ferma(pl: Crossing) -> Salvo:
    """Dead lamps stop a closure or a consent only where the installation says so, or has nothing else (IEPL 6.9)."""
    return guasto(pl) if pl.opzioni.controllo_luci_vincolante or pl.barriere is None else guasto_che_trattiene(pl)


def avaria(pl: Crossing) -> Salvo:
    return Salvo(any_of(r.at("in_avaria") for r in pl.rilevatori), "A detector shows a train for ever.")


def luci_guaste(pl: Crossing) -> Salvo:
    return Salvo(pl.luci.guaste if pl.luci else MAI, "The road lights have failed, or have no power.")


def senza_affidamento(treno: Treno) -> list[Salvo]:
    """A train that does not rely on the road being barred."""
    return [
        Salvo(treno.a_vista, "The train runs on sight.", "RCT 14.1"),
        Salvo(treno.trattenuto, "The train is stranded, and held where it stands."),
    ]


def deroghe(pl: Crossing, percorso: Percorso) -> list[Salvo]:
    """What lets a signal clear without the position check."""
    return _con_gli_altri(percorso.deroga, tasto(pl, percorso), presenziante(pl), svincolo(pl))


def senza_treno(pl: Crossing, binario: Binario) -> list[Salvo]:
    """What ends a lock that no train has released."""
    ripristino = in_stato(pl.ripristino, "premuto") & pl.tratta_libera
    return [
        Salvo(in_stato(binario.liberazione_artificiale, "premuto"), "The artificial release is pressed."),
        fuori_servizio(binario),
        Salvo(ripristino, "The maintainer resets the logic, with the section empty."),
    ]


def movimento(pl: Crossing) -> Salvo:
    return Salvo(pl.movimento_chiede, "A movement has asked for the closure.")


def altre_richieste(pl: Crossing) -> list[Salvo]:
    """What may keep the road closed, besides an announced train and a failure."""
    contromano = any_of(in_stato(percorso.contromano, "sul_comando", "uscito") for percorso in pl.percorsi)
    soccorso = any_of(in_stato(binario.servizio, "soccorso") for binario in pl.binari)
    annullato = any_of(in_stato(percorso.itinerario, "annullato") for percorso in pl.percorsi)
    return _con_gli_altri(
        pl.altra_richiesta,
        movimento(pl),
        Salvo(contromano, "A train has run the wrong way over the command point."),
        a_mano(pl),
        Salvo(soccorso, "A track is being taken out of service."),
        Salvo(annullato, "A departure route was cancelled in this closure."),
    )


def termini(condizione: Condition) -> Iterator[Condition]:
    """The cases of an `or`."""
    yield from condizione.parts if isinstance(condizione, AnyOf) else [condizione]


def _con_gli_altri(tutti: Condition, *noti: Salvo) -> list[Salvo]:
    """A term that a user's own variant has added to `tutti` is an exception too, and is printed."""
    detti = {str(termine) for caso in noti for termine in termini(caso.when)}
    altri = (termine for termine in termini(tutti) if str(termine) not in detti)
    return [*noti, *(Salvo(termine, message("This variant adds a case: {}.", termine)) for termine in altri)]
