"""Which options the rules allow on which type, and together."""

from collections.abc import Iterator
from typing import NamedTuple

from interlocking.installation.options import Opzioni, Tipo
from interlocking.installation.parameters import Sensi

_HALF: set[Tipo] = {"semibarriere"}
_AUTOMATIC: set[Tipo] = {"barriere_complete", "pai_pl", "tv"}
_KEEPER: set[Tipo] = {"manovrate_a_distanza"}
_FULL = _AUTOMATIC | _KEEPER
_BARRIERS = _FULL | _HALF
_WORKED: set[Tipo] = {*_BARRIERS, "senza_barriere"}
_TV: set[Tipo] = {"tv"}

# The types that may have each option, and the clause that says so.
HOMES: dict[str, tuple[set[Tipo], str]] = {
    "di_stazione": (_FULL, "IEPL 1.5"),
    "segnale": (_FULL, "IEPL 1.9"),
    "allarme_c": (_HALF, "IEPL 7.1"),
    "comando_in_stazione": (_HALF, "IEPL 7.11"),
    "controllo_luci_vincolante": (_FULL, "IEPL 6.9, 8.22"),
    "barriere_sdoppiate": (_FULL, "IEPL 8.4"),
    "pl_raggruppati": (_AUTOMATIC, "IEPL 6.3"),
    "doppia_manovra": (_AUTOMATIC, "IEPL 6.6"),
    "sul_posto": (_KEEPER, "IEPL 1.4"),
    "collegamento": (_KEEPER, "IEPL 1.8, 8.2"),
    "liberazione_cumulativa": (_KEEPER, "IEPL 8.7"),
    "svincolo": (_KEEPER, "IEPL 8.14"),
    "regime": (_KEEPER, "IEPL 11.3, 12.2"),
    "sussidio": (_KEEPER, "IEPL 9.1, 10.1"),
    "marcia_a_vista": (_WORKED, "IEPL 14.4"),
    "tasto_soccorso": (_BARRIERS, "IEPL 6.10, 7.2"),
    "disabilitabile": (_BARRIERS, "IEPL 6.10, 7.2"),
    "liberazione_artificiale": (_FULL, "IEPL 6.5, 8.9"),
    "presenziamento": (_WORKED, "IEPL 6.13, 7.6, 8.17, 13.4"),
    "dispositivi_presenziamento": (_AUTOMATIC, "IEPL 6.14"),
    "manovre": (_BARRIERS, "IEPL 4.12, 7.12"),
    "senso_opposto": (_BARRIERS, "IEPL 6.2"),
    "fuori_servizio": (_BARRIERS, "DELB 2.3"),
    "interruzione": (_WORKED, "IEPL 15.1, 15.9, 15.10"),
    "m45": (_WORKED, "IEPL 15.1, 15.9, 15.10"),
    "segnali_spenti": ({*_AUTOMATIC, "senza_barriere"}, "IEPL 15.1, 15.10"),
    "chiave": (_FULL, "IEPL 15.9, 15.10"),
    "tv_in_due_stazioni": (_TV, "IEPL 9.2"),
    "esclusione_tv_a": (_TV, "IEPL 9.8"),
    "esclusione_tv_b": (_TV, "IEPL 9.8"),
    "esclusione_tv_c": (_TV, "IEPL 9.8"),
    "rilevatore_comando": (_WORKED, "IEPL 2.1"),
    "rilevatore_liberazione": (_WORKED, "IEPL 1.7c, 2.3"),
    "treni_per_tratta": (_WORKED, "IEPL 1.10"),
    "riavvio": (_WORKED, "RCT 14.2"),
}


class Refusal(NamedTuple):
    option: str
    reason: str
    clause: str

    def __str__(self) -> str:
        return f"`{self.option}` {self.reason} ({self.clause})"


def refusals(tipo: Tipo, binari: int, sensi: Sensi, o: Opzioni) -> list[Refusal]:
    """Every way in which these options do not fit the type, the line or each other."""
    foreign = [
        Refusal(name, f"does not apply to {tipo}", HOMES[name][1]) for name in o.chosen if tipo not in HOMES[name][0]
    ]
    return foreign or [
        Refusal(name, reason, clause)
        for name, is_wrong, reason, clause in _rules(tipo, binari, sensi, o)
        if is_wrong and name in o.chosen
    ]


def _rules(tipo: Tipo, binari: int, sensi: Sensi, o: Opzioni) -> Iterator[tuple[str, bool, str, str]]:
    two_way_double = binari > 1 and sensi == "entrambi"
    both_directions = sensi == "entrambi" or (sensi == "legale" and binari > 1)
    own_signal = o.segnale == "proprio"
    departure = "needs `segnale` to be 'partenza'"

    yield "tasto_soccorso", tipo in ("barriere_complete", "tv") and own_signal, departure, "IEPL 6.10"
    yield "tasto_soccorso", tipo in _KEEPER and not o.di_stazione, "needs `di_stazione` here", "IEPL 15.6"
    yield "dispositivi_presenziamento", not o.presenziamento, "needs `presenziamento`", "IEPL 6.14"
    yield "dispositivi_presenziamento", o.doppia_manovra, "is for barriers that only trains work", "IEPL 6.14"
    in_station = o.di_stazione or o.comando_in_stazione
    yield "manovre", not in_station, "needs `di_stazione` or `comando_in_stazione`", "IEPL 4.12, 7.12"

    for name in ("liberazione_cumulativa", "liberazione_artificiale"):
        yield name, o.collegamento != "bloccabile", "needs a link that locks", "IEPL 1.7c"
    for name in ("svincolo", "controllo_luci_vincolante", "tasto_soccorso", "chiave", "segnale", "di_stazione"):
        yield name, o.collegamento == "assente", "needs a protecting signal", "IEPL 8.2"
    yield "sussidio", o.collegamento == "assente", "needs a protecting signal", "IEPL 9.1, 10.1"
    by_fuori_servizio = "is done with `fuori_servizio` on a double line worked in both directions"
    yield "liberazione_artificiale", tipo in _AUTOMATIC and two_way_double, by_fuori_servizio, "IEPL 6.5"
    yield "fuori_servizio", not two_way_double, "needs two tracks or more, worked in both directions", "DELB 1.12"
    yield "collegamento", o.collegamento == "assente" and two_way_double, "cannot be 'assente' here", "IEPL 1.10"
    yield "senso_opposto", binari == 1, "needs two tracks or more", "IEPL 6.2"

    for name in ("rilevatore_comando", "rilevatore_liberazione", "riavvio"):
        yield name, o.collegamento != "bloccabile", "needs a link that locks", "IEPL 1.7c"
    for name in ("rilevatore_comando", "rilevatore_liberazione"):
        for other in ("senso_opposto", "fuori_servizio", "comando_in_stazione"):
            yield name, other in o.chosen, f"is modelled only as 'ideale' with `{other}`", HOMES[other][1]
    yield "rilevatore_comando", not own_signal, "must be 'ideale' where a route asks for the closure", "IEPL 6.2"

    yield "segnali_spenti", not o.m45, "needs `m45`", "IEPL 15.1"
    yield "segnali_spenti", not own_signal, "is for the crossing's own signals", "IEPL 15.1"
    yield "m45", tipo == "senza_barriere" and not o.segnali_spenti, "needs `segnali_spenti` here", "IEPL 15.10"
    yield "chiave", o.chiave == "controllo" and not o.di_stazione, "as 'controllo' needs `di_stazione`", "C8/99 all.2"
    by_station = tipo in _KEEPER and o.di_stazione and o.chiave != "controllo"
    yield "chiave", by_station, "must be 'controllo' where a station works the barriers", "C8/99 2.1.2.2"
    yield "chiave", o.collegamento == "non_bloccabile", "needs a link that locks, to light its white lamp", "IEPL 15.3"
    yield "chiave", o.liberazione_cumulativa, "needs a release past the crossing, to light its white lamp", "IEPL 15.3"

    for name in ("esclusione_tv_a", "esclusione_tv_b"):
        yield name, o.tv_in_due_stazioni, "does not exist with TV in both stations", "IEPL 9.8"
        yield name, own_signal, departure, "IEPL 9.8"
    for name in ("tv_in_due_stazioni", "esclusione_tv_a", "esclusione_tv_b"):
        yield name, not both_directions, "needs trains in both directions", "IEPL 9.6"
