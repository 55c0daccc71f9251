"""The keys of an installation file, which are also the columns of an inventory."""

from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from interlocking.installation.combinations import HOMES
from interlocking.installation.options import CHOICES, Opzioni, Tipo
from interlocking.installation.parameters import MOST_TRACKS, Misure, Sensi

FORMAT = 1
CYCLE_MS = 50
TYPES: tuple[Tipo, ...] = get_args(Tipo)

_ALL = frozenset(TYPES)
_HALF = frozenset[Tipo]({"semibarriere"})
_KEEPER = frozenset[Tipo]({"manovrate_a_distanza"})
_LIGHTS = _ALL - {"utenti"}
_BARRIERS = _LIGHTS - {"senza_barriere"}
_SIGNALS = _LIGHTS - _HALF
_GROUPED = frozenset(HOMES["pl_raggruppati"][0])

# The types that cannot do without road lights, and the clause that says so.
LIGHTS_REQUIRED: dict[Tipo, str] = {
    "semibarriere": "IEPL 2.3",
    "barriere_complete": "IEPL 6.9",
    "pai_pl": "IEPL 6.9",
    "tv": "IEPL 6.9",
    "senza_barriere": "IEPL 13.3",
}


@dataclass(frozen=True)
class Key:
    """`example` is what `init` shows where there is no default. A number lies above zero, and up to `most`."""

    kind: Literal["text", "position", "number", "choice", "names", "table"]
    meaning: str
    types: frozenset[Tipo] = _ALL
    choices: tuple[object, ...] = ()
    unit: str = ""
    most: int = 0
    example: object = None
    required_by: frozenset[Tipo] = frozenset()
    may_be_zero: bool = False


def _metres(meaning: str, types: frozenset[Tipo], example: int | None = None) -> Key:
    return Key("number", meaning, types, unit="m", most=100_000, example=example)


def _seconds(meaning: str, types: frozenset[Tipo]) -> Key:
    return Key("number", meaning, types, unit="s", most=120)


def _yes_or_no(meaning: str, types: frozenset[Tipo] = _ALL, example: bool = False) -> Key:
    return Key("choice", meaning, types, (False, True), example=example)


CROSSING = {
    "formato": Key("choice", "The version of this file format.", choices=(FORMAT,), example=FORMAT),
    "nome": Key("text", "The crossing's name in every result.", example="PL di esempio", required_by=_ALL),
    "tipo": Key("choice", "The type of crossing.", choices=TYPES, required_by=_ALL),
    "binari": Key(
        "choice", "The number of tracks.", choices=tuple(range(1, MOST_TRACKS + 1)), example=2, required_by=_ALL
    ),
    "sensi": Key("choice", "The directions in which each track is worked.", choices=get_args(Sensi)),
}
NUMBERS = {
    "velocita_max_kmh": Key("number", "The speed of the fastest train.", unit="km/h", most=500, required_by=_ALL),
    "distanza_comando_m": Key(
        "number", "From where a train is announced to the crossing.", unit="m", most=100_000, required_by=_HALF
    ),
    "distanza_segnale_m": _metres("From the nearest protecting signal to the crossing.", _SIGNALS),
    "preavviso_s": _seconds("How long the road lights show before anything else happens.", _LIGHTS),
    "discesa_min_s": _seconds("The quickest descent of the barriers.", _BARRIERS),
    "discesa_max_s": _seconds("The slowest descent of the barriers.", _BARRIERS),
    "salita_min_s": _seconds("The quickest rise of the barriers.", _BARRIERS),
    "salita_max_s": _seconds("The slowest rise of the barriers.", _BARRIERS),
    "attesa_controllo_s": _seconds("How long after it is commanded a descent counts as failed.", _HALF),
    "impulso_minimo_ms": Key(
        "number",
        "The shortest pulse or gap at any input.",
        frozenset(HOMES["riavvio"][0]),
        unit="ms",
        most=10_000,
        example=500,
    ),
}
SITE = {
    "distanza_avviso_m": _metres(
        "How far before the protecting signal a driver must know that it is clear.", _SIGNALS, 1000
    ),
    "velocita_min_kmh": Key(
        "number", "The speed of the slowest ordinary train.", _LIGHTS, unit="km/h", most=500, example=60
    ),
    "reazione_s": Key(
        "number", "The equipment's worst delay.", _LIGHTS, unit="s", most=120, example=1, may_be_zero=True
    ),
    "progressiva": Key("position", "The position along the line, in km+metres.", example="10+500"),
    "categoria_segnale": Key("choice", "The category of the protecting signal.", _SIGNALS, (1, 2), example=1),
    "lunghezza_treno_m": _metres("The longest train that the line admits.", _ALL, 550),
    "gruppo_consenso": Key("text", "The same name in each row under one consent.", _GROUPED, example="Gruppo 1"),
    "estensione_gruppo_m": _metres("From the first crossing under this consent to the last.", _GROUPED, 1500),
    "distanza_segnale_a_valle_m": _metres("From the crossing to the nearest 1st-category signal past it.", _HALF, 900),
    "segnale_entro_comando": _yes_or_no(
        "A 1st-category signal stands within the command distance, and the command does not wait for it.", _HALF
    ),
    "traffico_intenso": _yes_or_no("Road traffic is heavy, in volume or in kind."),
    "deflusso_ostacolato": _yes_or_no("A junction or the like can hold road traffic on the crossing."),
    "strada_tortuosa": _yes_or_no("The road is difficult or winding."),
    "spazio_tra_barriere": _yes_or_no("There is room for a vehicle between the closed barriers and the tracks."),
    "sussidio": Key(
        "choice", "A TV or PAI-PL on barriers that a keeper works.", choices=("no", "tv", "pai_pl"), example="no"
    ),
    "manovra_elettrica": _yes_or_no("The barriers are worked electrically.", _KEEPER | {"pai_pl"}, example=True),
    "visibile_dal_posto": _yes_or_no("The keeper sees the crossing from his post.", _KEEPER),
    "segnali_stradali": _yes_or_no("The crossing has road lights.", _KEEPER, example=True),
}
LOGIC = {
    "logica": Key("text", "Your own program (.st) or relay circuit (.rele), from this file's folder.", example="pl.st"),
    "ciclo_ms": Key("number", "The scan time of that program.", unit="ms", most=10_000, example=CYCLE_MS),
    "non_cablati": Key("names", "Terminals that your logic lacks. Their claims are left out.", example=("suoneria",)),
    "rinunce": Key("names", "Claims of good practice that you waive.", example=("suoneria_cessa",)),
    "tempo_di_risposta_s": Key(
        "number", "How long your logic may take to answer, if over 2 s.", unit="s", most=600, example=2.5
    ),
    "non_registrati": Key("names", "Terminals that the event recorder's log may lack.", example=("allarme_c",)),
    "costanti": Key("table", "For a variable that the program never sets, its fixed value.", example="PROVA = false"),
    "morsetti": Key(
        "table",
        "For each terminal, its name in your logic, and in the event recorder unless [registratore] gives another.",
        example='liberazione_1_dispari = "PEDALE"',
    ),
    "registratore": Key("table", "For each terminal, its name in the event recorder.", example='luci = "NOT K7"'),
}
# What an installation says in order to settle a doubt.
DECLARATIONS = ("non_cablati", "rinunce", "tempo_di_risposta_s", "non_registrati")
_OPTION_MEANINGS = {
    "di_stazione": "It lies within a station",
    "segnale": "Its own signals protect it, or the stations' departure signals",
    "allarme_c": "A long closure has an alarm of its own",
    "comando_in_stazione": "The command point lies within a station",
    "controllo_luci_vincolante": "Dark road lights hold the signals at danger",
    "barriere_sdoppiate": "There are entry barriers and exit barriers",
    "pl_raggruppati": "How many crossings share one consent",
    "doppia_manovra": "A lever changes between automatic and manual working",
    "sul_posto": "The keeper is at the crossing",
    "collegamento": "The link between the barriers and the signals",
    "liberazione_cumulativa": "The release is shared, and may come before the train",
    "svincolo": "The keeper can release the link",
    "regime": "Normally open, closed for part of the day, or opened on request",
    "marcia_a_vista": "Trains can be ordered to run on sight",
    "tasto_soccorso": "A sealed button can clear a signal in a failure",
    "disabilitabile": "The station can be disabled",
    "liberazione_artificiale": "The lock can be released by hand",
    "presenziamento": "An attendant can take over in a failure",
    "dispositivi_presenziamento": "The attendant has indications and a button to confirm the closure",
    "manovre": "Shunting moves use the crossing",
    "senso_opposto": "Trains may come against the block, or on the wrong track",
    "fuori_servizio": "A track can be taken out of service, by posts of this type",
    "interruzione": "Work can be done with the line closed",
    "m45": "Work can be done under form M.45",
    "segnali_spenti": "During such work the signals may be dark, by day",
    "chiave": "The kind of maintenance key",
    "rilevatore_comando": "What detects a train at the command point",
    "rilevatore_liberazione": "What detects that it has passed",
    "treni_per_tratta": "How many trains the block admits on a route",
    "riavvio": "A restart of the logic is an ordinary failure",
    "tv_in_due_stazioni": "Both stations have a monitor",
    **{f"esclusione_tv_{letter}": f"There is a TV exclusion button of kind {letter}" for letter in "abc"},
}
OPTIONS = {
    name: Key("choice", f"{_OPTION_MEANINGS.get(name, name)} ({HOMES[name][1]}).", frozenset(HOMES[name][0]), choices)
    for name, choices in CHOICES.items()
    if name not in SITE
}
KEYS = CROSSING | NUMBERS | SITE | OPTIONS | LOGIC

DEFAULTS: dict[str, Any] = {"sensi": "entrambi"} | {
    field.name: field.default
    for field in (*fields(Misure), *fields(Opzioni))
    if field.default is not None and field.name not in {*SITE, "per_senso"}
}


def as_toml(value: object) -> str:
    """For the plain values of this file: none needs escaping."""
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(as_toml, value))}]"
    return str(value).lower() if isinstance(value, bool) else f'"{value}"' if isinstance(value, str) else str(value)
