"""The link between the crossing and each route's protecting signal (IEPL 1.7)."""

from interlocking import Condition, Machine
from interlocking.installation import at

from . import barriere, luci, segnali, strada, treni
from .rilevatori import dispositivo_di_liberazione, punto_di_comando, rilevatore
from .sito import Sito, Via


def barriere_protette(sito: Sito, nome: str, descrizione: str) -> Machine:
    """Full barriers with their lights, trains and signals. It returns the control machine, with no transition yet."""
    stati = ["aperto", {"name": "preavviso", "deadline": sito.misure.preavviso_s}, "discesa", "chiuso", "salita"]
    sito.centralina = centralina = sito.nuova(nome, stati, descrizione)
    sito.barriere = aste = barriere.barriere(sito, centralina.at("discesa", "chiuso"), centralina.at("salita"))
    sito.luci = luci.luci(sito, ~centralina.at("aperto"))
    sito.strada = strada.strada(sito, aste.macchina)
    sito.sbarrata = aste.macchina.at("chiuse")
    sito.confermabile = centralina.at("chiuso") & aste.viste_chiuse
    sito.azzera_sussidio = aste.riapertura_comandata | ~aste.viste_chiuse
    sito.ipotesi += barriere.ipotesi(sito)
    vie_protette(sito, concessione=sito.confermabile, chiusura=aste.viste_chiuse)
    return centralina


def vie_protette(sito: Sito, *, concessione: Condition, chiusura: Condition) -> None:
    treni.treni_con_segnale(sito)
    if not sito.protetto:
        return
    sito.ipotesi += [
        f"The protecting signal is {sito.misure.distanza_segnale_m} m before the crossing. A train that has seen it "
        "clear passes it, though it may be back at danger by then. Braking costs no time.",
        "A train that approaches and a departure route that is set ask for the closure in the same way, "
        "and the request is never withdrawn.",
        "Loss of power is not modelled apart from the failures that it causes.",
    ]
    clausole = sito.secondo_il_tipo(automatiche="IEPL 6.2", manovrate="IEPL 2.2", senza="IEPL 13.3")
    for via in sito.percorsi:
        davanti, oltre = via.at(*treni.DAVANTI_AL_SEGNALE), via.at("oltre_segnale")
        annuncio = punto_di_comando(
            sito, f"annuncio_{via.nome}", davanti, "Detects a train before the signal", clausole
        )
        passaggio = rilevatore(sito, f"passaggio_{via.nome}", oltre, "Detects a train just past the signal", [])
        via.richiesta, via.oltre_segnale = annuncio.at("occupato"), passaggio.at("occupato")
        via.concessione, via.chiusura = concessione, chiusura
        via.memoria = _consenso(sito, via) if sito.opzioni.collegamento == "non_bloccabile" else _bloccamento(sito, via)
        segnali.segnale(sito, via, "segnale", "The protecting signal")


def collega_consensi(sito: Sito) -> None:
    """A route that asks gets the consent: at once, unless a keeper gives it."""
    for via in sito.percorsi:
        if via.memoria:
            concesso = via.richiesta & via.concessione & via.area & ~via.inibito
            clausole = ["IEPL 1.7c", "IEPL 1.10"]
            via.memoria.add_transition(
                "concedi", "libero", "consenso", concesso, urgent=sito.automatico, clauses=clausole
            )
            via.consenso = via.memoria.at("consenso") & via.chiusura & via.area & ~via.inibito
    segnali.collega_segnali(sito)
    treni.inversione_del_blocco(sito)


def _bloccamento(sito: Sito, via: Via) -> Machine:
    liberazione = dispositivo_di_liberazione(sito, via)
    macchina = sito.nuova(
        f"bloccamento_{via.nome}",
        ["libero", "consenso", "impegnato", "in_liberazione"],
        "Keeps the road closed, from the consent until that train has gone",
    )
    for trigger, source, dest, condizione in (
        ("treno_al_segnale", "consenso", "impegnato", via.oltre_segnale),
        ("testa_rilevata", "impegnato", "in_liberazione", liberazione.at("occupato")),
        ("libera", "in_liberazione", "libero", liberazione.at("libero")),
    ):
        macchina.add_transition(trigger, source, dest, condizione, urgent=True, clauses="IEPL 1.7c")
    via.bloccato = ~macchina.at("libero")
    return macchina


def _consenso(sito: Sito, via: Via) -> Machine:
    """A link that does not lock: the keeper can take the consent back, whatever the train is doing."""
    macchina = sito.nuova(f"consenso_{via.nome}", ["libero", "consenso"], "The keeper's consent, which locks nothing")
    macchina.add_transition(
        "treno_al_segnale", "consenso", "libero", via.oltre_segnale, urgent=True, clauses="IEPL 8.1"
    )
    macchina.add_transition(
        "revoca", "consenso", "libero", at(sito.guardiano, "riapre"), urgent=True, clauses="IEPL 1.7b"
    )
    return macchina
