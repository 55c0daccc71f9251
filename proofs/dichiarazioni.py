"""What an installation may take upon itself, besides a missing wire: a waiver, and a logic that answers slowly."""

from collections.abc import Iterator, Sequence

from interlocking import Claim, ModelError
from interlocking.installation import Crossing
from interlocking.language.doubts import Doubt
from interlocking.language.messages import message
from interlocking.language.values import exact, number_text, suggestion

from .comuni import PRASSI

RISPOSTA_MASSIMA_S = 2


def rinunciate(pl: Crossing, claims: Sequence[Claim]) -> list[Claim]:
    """A name with no brackets waives the whole family."""
    trovate = []
    for nome in pl.dichiarazioni.rinunce:
        sue = [claim for claim in claims if nome in (claim.id, claim.id.partition("[")[0])]
        if not sue:
            ammesse = dict.fromkeys(claim.id.partition("[")[0] for claim in claims if PRASSI in claim.description)
            raise ModelError(f"`rinunce` names `{nome}`, and no such claim is made: {suggestion(nome, ammesse)}")
        if dovuta := next((claim for claim in sue if PRASSI not in claim.description), None):
            raise ModelError(f"`rinunce` cannot waive `{dovuta.id}`: only a claim of good practice can be waived")
        trovate += sue
    return trovate


def dubbi(pl: Crossing) -> Iterator[Doubt]:
    for nome in pl.dichiarazioni.rinunce:
        yield Doubt(f"rinunce[{nome}]", message("This claim of good practice is waived: {}.", nome), declared=True)
    if pl.tempo_di_risposta > RISPOSTA_MASSIMA_S:
        secondi, accettato = number_text(pl.tempo_di_risposta), pl.dichiarazioni.tempo_di_risposta_s
        yield Doubt(
            "tempo_di_risposta",
            message("The logic may take {} s to answer, and the claims allow it that long.", secondi),
            message(
                "Bring that down to {} s, or accept it with this line in the installation file:", RISPOSTA_MASSIMA_S
            ),
            f"tempo_di_risposta_s = {secondi}",
            declared=accettato is not None and exact(accettato, "`tempo_di_risposta_s`") >= pl.tempo_di_risposta,
        )
