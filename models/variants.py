"""The built-in models: the plain types, variants that show each option, and for each type one with all that fit."""

from collections.abc import Callable
from typing import Any

from interlocking.installation import Crossing, Misure, Opzioni, Sensi

from . import barriere_complete, manovrate_a_distanza, pai_pl, semibarriere, senza_barriere, tv, utenti

TYPES: dict[str, Callable[..., Crossing]] = {
    tipo.__name__: tipo
    for tipo in (semibarriere, barriere_complete, manovrate_a_distanza, pai_pl, tv, senza_barriere, utenti)
}
BUILT_IN: dict[str, Callable[[], Crossing]] = dict(TYPES)

UN_SENSO: tuple[int, Sensi] = (1, "dispari")
SEMPLICE: tuple[int, Sensi] = (1, "entrambi")
DOPPIO: tuple[int, Sensi] = (2, "legale")
BANALIZZATA: tuple[int, Sensi] = (2, "entrambi")

# Split barriers and a scan take 41 s, and the driver must know by the distant signal.
_LONTANO = Misure(distanza_comando_m=3000, distanza_avviso_m=1200)


def _variante(
    tipo: Callable[..., Crossing],
    nome: str,
    linea: tuple[int, Sensi],
    descrizione: str,
    **opzioni: Any,
) -> None:
    def costruisci() -> Crossing:
        misure = _LONTANO if opzioni.get("barriere_sdoppiate") else Misure()
        pl = tipo(*linea, misure=misure, opzioni=Opzioni(**opzioni))
        pl.nome, pl.descrizione = nome, descrizione
        return pl

    BUILT_IN[nome] = costruisci


def _con(*opzioni: str) -> dict[str, bool]:
    return dict.fromkeys(opzioni, True)


_SOCCORSO = _con("tasto_soccorso", "disabilitabile", "presenziamento")
_OVUNQUE = _SOCCORSO | _con("manovre", "senso_opposto", "interruzione", "m45")
_COMPLETE = _OVUNQUE | _con("di_stazione", "controllo_luci_vincolante", "barriere_sdoppiate")
_AUTOMATICHE = _COMPLETE | _con("doppia_manovra") | {"segnale": "partenza", "pl_raggruppati": 2}

# fmt: off
_variante(semibarriere, "semibarriere_senza_allarme_c", UN_SENSO,
          "Half barriers with no alarm c, so that a long closure raises alarm a", allarme_c=False)
_variante(semibarriere, "semibarriere_soccorso", UN_SENSO,
          "Half barriers in a failure: the button for alarm a, running on sight, 30 km/h, an attendant", **_SOCCORSO)
_variante(semibarriere, "semibarriere_in_stazione", UN_SENSO,
          "Half barriers with the command point inside a station that shunts and can be disabled",
          **_con("comando_in_stazione", "manovre", "disabilitabile"))
_variante(semibarriere, "semibarriere_tutto", BANALIZZATA,
          "Half barriers with every option at once, and fuori servizio between posts of type A",
          **_OVUNQUE, comando_in_stazione=True, fuori_servizio="A")

_variante(barriere_complete, "barriere_complete_soccorso", SEMPLICE,
          "Automatic full barriers in a failure: consent exclusion, artificial release, an attendant with his button",
          **_SOCCORSO, **_con("liberazione_artificiale", "dispositivi_presenziamento"), segnale="partenza")
_variante(barriere_complete, "barriere_complete_lavori", UN_SENSO,
          "Automatic full barriers under works: line closure, M.45 also with dark signals, the key with a red lamp",
          **_con("interruzione", "m45", "segnali_spenti"), chiave="lampada_rossa")
_variante(barriere_complete, "barriere_complete_raggruppate", DOPPIO,
          "Four crossings under one departure signal's consent, on a double line with wrong-track running",
          segnale="partenza", pl_raggruppati=4, senso_opposto=True)
_variante(barriere_complete, "barriere_complete_tutto", BANALIZZATA,
          "Automatic full barriers with every option that fits at once, and fuori servizio at posts of type B",
          **_AUTOMATICHE, chiave="lampada_rossa", fuori_servizio="B")

_variante(manovrate_a_distanza, "manovrate_sul_posto", UN_SENSO,
          "A keeper on the spot, who can release the link", **_con("sul_posto", "svincolo", "presenziamento"))
_variante(manovrate_a_distanza, "manovrate_non_bloccabile", UN_SENSO,
          "A keeper whose link to the signals does not lock", collegamento="non_bloccabile")
_variante(manovrate_a_distanza, "manovrate_liberazione_cumulativa", UN_SENSO,
          "A keeper whose lock is shared, and may end before the train has passed", liberazione_cumulativa=True)
_variante(manovrate_a_distanza, "manovrate_non_protetto", SEMPLICE,
          "A keeper with no protecting signal, who confirms each closure by dispatch", collegamento="assente")
_variante(manovrate_a_distanza, "manovrate_regime_parziale", SEMPLICE,
          "A keeper's crossing that stays closed overnight", regime="parziale", collegamento="non_bloccabile")
_variante(manovrate_a_distanza, "manovrate_a_richiesta", SEMPLICE,
          "An unprotected crossing that is normally closed, and opens on request",
          regime="a_richiesta", collegamento="assente")
_variante(manovrate_a_distanza, "manovrate_parziale_non_protetto", UN_SENSO,
          "An unprotected crossing that stays closed overnight", regime="parziale", collegamento="assente")
_variante(manovrate_a_distanza, "manovrate_a_richiesta_protetto", UN_SENSO,
          "A protected crossing that is normally closed, and opens on request", regime="a_richiesta")
_variante(manovrate_a_distanza, "manovrate_lavori", UN_SENSO,
          "A keeper's crossing on the line, under form M.45 or with the key out", m45=True, chiave="consenso")
_variante(manovrate_a_distanza, "manovrate_con_tv", UN_SENSO,
          "A keeper's crossing with a TV, whose picture may be lost", sussidio="tv", marcia_a_vista=True)
_variante(manovrate_a_distanza, "manovrate_con_pai_pl", UN_SENSO,
          "A keeper's crossing with a PAI-PL", sussidio="pai_pl")
_variante(manovrate_a_distanza, "manovrate_tutto", BANALIZZATA,
          "A keeper's crossing in a station with every option that fits at once, and fuori servizio under a DCO",
          **_COMPLETE, **_con("svincolo", "liberazione_artificiale"),
          regime="parziale", chiave="controllo", fuori_servizio="DCO")

_variante(pai_pl, "pai_pl_di_linea", UN_SENSO,
          "PAI-PL on the line, with the EcsPLL button and the maintenance key", tasto_soccorso=True, chiave="consenso")
_variante(pai_pl, "pai_pl_tutto", BANALIZZATA,
          "PAI-PL in a station with every option that fits at once, the TcPL button among them",
          **_AUTOMATICHE, chiave="controllo", fuori_servizio="A")

_variante(tv, "tv_due_stazioni", SEMPLICE,
          "TV in both stations, each with its own consent and exclusion",
          **_con("tv_in_due_stazioni", "esclusione_tv_c"))
_variante(tv, "tv_tutto", BANALIZZATA,
          "TV in one station with every option that fits at once, its three exclusions among them",
          **_AUTOMATICHE, **_con("esclusione_tv_a", "esclusione_tv_b", "esclusione_tv_c"),
          chiave="consenso", fuori_servizio="B")

_variante(senza_barriere, "senza_barriere_tutto", SEMPLICE,
          "No barriers, with an attendant and works by day with the signals dark",
          **_con("presenziamento", "interruzione", "m45", "segnali_spenti"))
# fmt: on
