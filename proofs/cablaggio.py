"""The terminals that a claim needs, and what becomes of it when one is not wired."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from interlocking import Claim, Condition, Machine, ModelError, all_of
from interlocking.installation import Crossing
from interlocking.installation.keys import as_toml
from interlocking.language.doubts import Doubt
from interlocking.language.messages import joined, message
from interlocking.language.values import suggestion

# What the world does where nothing drives an output.
_EFFETTI = {
    "consenso_[0-9]*": "The signal may clear for any train.",
    "allarme_a": "No failure of the crossing stops a train.",
    "luci": "The road lights never show.",
    "suoneria": "The bell never rings.",
    "abbassa*": "The barriers never descend.",
    "alza*": "The barriers never rise.",
}


class _Sciolto(Machine):
    """Stands in a formula for a terminal that is not wired. No system holds it, as such a claim is never proved."""


def uscita(pl: Crossing, nome: str) -> Condition:
    """An output terminal. A claim that reads it needs it."""
    if pl.morsetti and nome not in (nomi := [morsetto.name for morsetto in pl.morsetti]):
        raise ModelError(f"{pl.tipo} has no terminal '{nome}': {suggestion(nome, nomi)}")
    return _sciolto(nome) if nome in pl.non_cablati or not pl.morsetti else pl.morsetto(nome)


def tramite(pl: Crossing, fatto: Condition, *morsetti: str) -> Condition:
    """A fact that passes between world and logic only by these terminals. A claim that reads it needs them."""
    return fatto & all_of(_sciolto(nome) for nome in morsetti if nome in pl.non_cablati)


def presente(pl: Crossing, nome: str) -> bool:
    return any(morsetto.name == nome for morsetto in pl.morsetti)


def mancanti(claim: Claim) -> list[str]:
    letti = (macchina for parte in claim.subjects if isinstance(parte, Condition) for macchina in parte.machines)
    return sorted({macchina.name for macchina in letti if isinstance(macchina, _Sciolto)})


def dubbi(pl: Crossing, richiesti: set[str]) -> Iterator[Doubt]:
    """What has to be said of the terminals that are not wired. Some claim needs each of `richiesti`."""
    dichiarati = _dichiarati(pl)
    for nome in dichiarati:
        yield Doubt(f"non_cablati[{nome}]", _con_effetti("Declared as not wired: {}.", [nome]), declared=True)
    if vitali := [nome for nome in pl.non_cablati if _vitale(pl, nome)]:
        testo = _con_effetti("Not wired: {}.", vitali)
        yield Doubt("morsetti_indispensabili", testo, "Wire them: this type of crossing cannot do without them.")
    if aperti := [nome for nome in pl.non_cablati if nome in richiesti and nome not in (*dichiarati, *vitali)]:
        yield Doubt(
            "non_cablati",
            _con_effetti("Not wired: {}.", aperti),
            "Wire them, or leave their claims out with this line in the installation file:",
            f"non_cablati = {as_toml([*dichiarati, *aperti])}",
        )


def _sciolto(nome: str) -> Condition:
    return _Sciolto(nome, ["unwired"], "unwired").at("unwired")


def _vitale(pl: Crossing, nome: str) -> bool:
    """A type exists to bar the road for a train and to reopen it, and a TV or a PAI-PL to look before the consent."""
    vitali = ["abbassa*", "alza*", "consenso_[0-9]*", "area_libera", "richiesta_tv*", "consenso_tv*", "video*"]
    return any(fnmatchcase(nome, modello) for modello in vitali) or (nome == "luci" and not pl.barriere_complete)


def _dichiarati(pl: Crossing) -> Sequence[str]:
    for nome in pl.dichiarazioni.non_cablati:
        if not presente(pl, nome):
            consiglio = suggestion(nome, pl.non_cablati or [morsetto.name for morsetto in pl.morsetti])
            raise ModelError(f"`non_cablati` names `{nome}`, and this crossing has no such terminal: {consiglio}")
        if _vitale(pl, nome):
            raise ModelError(f"`non_cablati` names `{nome}`, which {pl.tipo} cannot do without: wire it")
        if nome not in pl.non_cablati:
            raise ModelError(f"`non_cablati` names `{nome}`, which is wired: take it off the list")
    return pl.dichiarazioni.non_cablati


def _con_effetti(testo: str, nomi: Sequence[str]) -> str:
    effetti = (frase for modello, frase in _EFFETTI.items() if any(fnmatchcase(n, modello) for n in nomi))
    return joined(" ", [message(testo, ", ".join(nomi)), *effetti])
