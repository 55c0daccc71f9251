"""When a signal clears: every condition, from the signal back to the barriers.

    signal <- via_libera_ammessa <- terminal consenso_<r> <- consenso <- the route's lock <- concessione

A term for a device that the installation lacks is a constant, and drops out.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from interlocking import Condition

from .parte import MAI, SEMPRE

if TYPE_CHECKING:
    from . import sito
    from .logic.quadro import Quadro
    from .morsetti import IngressiDiVia
    from .staff import personale


# fmt: off
def via_libera_ammessa(campo: sito.Via, via: personale.Via, chiave_estratta: Condition) -> Condition:
    """The station's side of the terminals."""
    pl = via.pl
    # The key that cuts off the closure check makes the buttons ineffective too (C8/99 2.1.2.2).
    inefficace = chiave_estratta if pl.opzioni.chiave == "controllo" else MAI
    tasto = (via.tasto.agisce & ~inefficace).named(f"tasto_soccorso_{via.nome}", "The sealed button acts")
    return (
        (via.consenso                           # IEPL 1.7a: `consenso` below. Half barriers: no alarm a, 7.1
         | tasto)                               # IEPL 6.10, 7.2, 10.7
        & (campo.comando.occupato if campo.itinerario else SEMPRE)  # IEPL 6.2: a departure signal's route is set
        & ~campo.attivazione.at("inattivo")     # IEPL 7.11
        & ~via.binario.servizio.escluso         # DELB 2.1
        & ~pl.lavori.segnali_spenti             # IEPL 15.1, 15.10
        & ~pl.arresto.at("chiesto")             # IEPL 4.14, 4.16
        & ~via.treno_trattenuto                 # IEPL 6.10, 9.7, 9.8c: the train is held until it has its order
    ).named(f"via_libera_ammessa_{via.nome}", "The signal may clear")


def consenso(pl: Quadro, via: IngressiDiVia) -> Condition:
    """The reference logic's output: the route has its lock, and all that set the lock still holds."""
    i = pl.ingressi
    protetta = (
        (i.barriere_viste_chiuse if pl.barriere_complete else ~i.luci_buie)  # IEPL 1.7a, 6.3; with no barriers, 13.3
        | i.conferma_presenziante               # IEPL 6.14, 6.15
        | i.svincolo                            # IEPL 8.12
    )
    return pl.memorie[via].at("consenso") & via.richiesta & protetta & nulla_osta(pl, via)


def concessione(pl: Quadro, via: IngressiDiVia) -> Condition:
    """What sets the lock (IEPL 1.7c)."""
    i = pl.ingressi
    a_mano = i.leva_manuale if pl.automatico else SEMPRE
    chiuso = (
        (pl.chiusura_accertata & (~a_mano | i.consenso_guardiano))  # IEPL 1.7a: lowered and seen closed; 6.7, 8.1
        | i.conferma_presenziante               # IEPL 6.15
        | (i.svincolo & i.consenso_guardiano)   # IEPL 8.14
        | (i.consenso_permanente & i.barriere_viste_chiuse)  # IEPL 11.4, 12.2
    )
    return via.richiesta & chiuso & nulla_osta(pl, via)  # IEPL 6.2: a train or a route asks, on a track in service


def nulla_osta(pl: Quadro, via: IngressiDiVia) -> Condition:
    i = pl.ingressi
    consenso_tv = pl.consensi_tv[via.posto_tv].concesso if pl.consensi_tv else SEMPRE
    return (
        (pl.pai.area_accertata if pl.pai else SEMPRE)  # IEPL 10.4
        & ((consenso_tv & ~via.esclusione_tv_a)  # IEPL 9.6, 9.8a
           | via.esclusione_tv_b | via.esclusione_tv_c)  # IEPL 9.8b, 9.8c
        & ~(i.luci_buie if pl.opzioni.controllo_luci_vincolante else MAI)  # IEPL 6.9, 8.22
        & ~i.riserva_esaurita                   # RCT 14.2
        & ~(i.collegamento_guasto & ~i.svincolo)  # IEPL 8.12
        & ~via.liberazione_artificiale          # IEPL 6.5
        & ~i.ripristino                         # likewise, by the maintainer
        & ~i.lavori_m45                         # IEPL 15.4
        & ~i.chiave_estratta                    # IEPL 15.3
    ).named(f"nulla_osta_{via.nome}", "Any check of the area is done, and nothing withholds the consent")
# fmt: on
