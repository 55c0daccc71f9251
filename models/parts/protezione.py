"""A route's protecting signal, and the locking link between it and the barriers (IEPL 1.7)."""

from dataclasses import dataclass

from interlocking import Condition, Machine, any_of
from interlocking.installation import Misure, Percorso, Sensi

from . import treni
from .rilevatori import dispositivo_di_liberazione, rilevatore


@dataclass(frozen=True)
class Protezione:
    """All routes together, as the control machine sees them."""

    percorsi: tuple[Percorso, ...]
    macchine: tuple[Machine, ...]
    richiesta: Condition
    bloccata: Condition
    via_libera: Condition
    guasto: Condition


def ipotesi(misure: Misure) -> tuple[str, ...]:
    return (
        f"The protecting signal is {misure.distanza_segnale_m} m before the crossing. A train passes it only "
        "after seeing it clear, though it may be back at danger by then. Braking costs no time.",
        "A request to close is never withdrawn, and there is no override or artificial release: "
        "after a failure, trains may wait for ever.",
        "Loss of power is not modelled apart from the failures that it causes.",
    )


def protezione(
    binari: int, sensi: Sensi, misure: Misure, *, controllo: Machine, concesso: Condition, automatico: bool
) -> Protezione:
    """`concesso` is when a route that asks for the crossing's consent gets it: at once, if `automatico`."""
    traffici, blocchi = treni.linea(binari, sensi, treni.VERSO_IL_SEGNALE)
    percorsi, macchine, richieste, guasti = [], list(blocchi), [], []
    for traffico in traffici:
        nome = traffico.nome
        annuncio = rilevatore(
            f"annuncio_{nome}",
            traffico.at(*treni.DAVANTI_AL_SEGNALE),
            "Detects a train between the command point and the signal",
            ["IEPL 2.2", "IEPL 6.2"],
        )
        passaggio = rilevatore(
            f"passaggio_{nome}",
            traffico.at("oltre_segnale"),
            "Detects a train just past the signal",
            ["IEPL 8.1"],
        )
        liberazione = dispositivo_di_liberazione(nome, traffico.at(*treni.SULLA_LIBERAZIONE))
        bloccamento = _bloccamento(nome, annuncio.at("occupato") & concesso, automatico, passaggio, liberazione)
        consenso = bloccamento.at("consenso") & controllo.at("chiuse")
        segnale = _segnale(nome, consenso)

        percorsi.append(
            Percorso(
                nome=nome,
                treni=treni.marcia_con_segnale(traffico, segnale.at("via_libera"), misure),
                via_libera=segnale.at("via_libera"),
                bloccato=~bloccamento.at("libero"),
                consenso=consenso,
            )
        )
        macchine += [*traffico.treni, annuncio, passaggio, liberazione, bloccamento, segnale]
        richieste.append(annuncio.at("occupato"))
        guasti.append(liberazione.at("guasto"))
    return Protezione(
        tuple(percorsi),
        tuple(macchine),
        richiesta=any_of(richieste),
        bloccata=any_of(percorso.bloccato for percorso in percorsi),
        via_libera=any_of(percorso.via_libera for percorso in percorsi),
        guasto=any_of(guasti),
    )


def _bloccamento(nome: str, concesso: Condition, subito: bool, passaggio: Machine, liberazione: Machine) -> Machine:
    macchina = Machine(
        f"bloccamento_{nome}",
        ["libero", "consenso", "impegnato", "in_liberazione"],
        "libero",
        description="Holds the barriers down, from the consent until that train has gone",
    )
    macchina.add_transition("blocca", "libero", "consenso", concesso, urgent=subito, clauses=["IEPL 1.7c", "IEPL 1.10"])
    for trigger, source, dest, condizione in (
        ("treno_al_segnale", "consenso", "impegnato", passaggio.at("occupato")),
        ("testa_rilevata", "impegnato", "in_liberazione", liberazione.at("occupato")),
        ("libera", "in_liberazione", "libero", liberazione.at("libero")),
    ):
        macchina.add_transition(trigger, source, dest, condizione, urgent=True, clauses="IEPL 1.7c")
    return macchina


def _segnale(nome: str, consenso: Condition) -> Machine:
    segnale = Machine(
        f"segnale_{nome}", ["via_impedita", "via_libera"], "via_impedita", description="The protecting signal"
    )
    # Clearing also waits for the line ahead, so it may take any time.
    segnale.add_transition("apri", "via_impedita", "via_libera", consenso, clauses=["IEPL 1.7a", "IEPL 8.1"])
    segnale.add_transition("chiudi", "via_libera", "via_impedita", unless=consenso, urgent=True, clauses="IEPL 8.1")
    segnale.add_transition("chiusura_di_emergenza", "via_libera", "via_impedita", clauses="IEPL 4.14")
    return segnale
