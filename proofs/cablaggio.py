"""Which claims can be made of a user's program, and what has to be said of the others."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from interlocking import Claim
from interlocking.installation import Crossing, Logica
from interlocking.installation.project import NOT_WIRED
from interlocking.language.claims import LeftOut

# A claim's id, with its brackets written as a slash, and the terminals that it needs. `*` stands for every route,
# but a claim about one route needs only that route's consent.
# What a type is for needs none, so no program passes by leaving it unwired: that the road is barred for a train and
# reopens, that a PAI-PL finds a trapped vehicle, and that a signal repeats the lights where there are no barriers.
MORSETTI = {
    "via_libera_implica_area_accertata/*": "consenso_* area_libera",
    "via_libera_implica_*": "consenso_*",
    "riapertura_solo_a_via_impedita/*": "consenso_*",
    "senza_controllo_via_impedita/*": "consenso_*",
    "senza_energia_via_impedita/*": "consenso_* riserva_esaurita",
    "tallonamento_*": "consenso_*",
    "treno_sul_pl_implica_protezione/*_guasto_noto": "consenso_* allarme_a riserva_esaurita controllo_assente",
    "liberazione_solo_dopo_treno/*": "consenso_*",
    "secondo_treno_mantiene_chiusura/*_annunciato": "luci",
    "secondo_treno_mantiene_chiusura/*": "consenso_*",
    "ingombro_dopo_*": "consenso_* area_libera",
    "via_impedita_*": "consenso_*",
    "preavviso_minimo/*": "luci consenso_*",
    "preavviso_prima_della_discesa/*": "luci",
    "suoneria_*": "suoneria",
    "controllo_luci_vincolante/*": "luci luci_buie consenso_*",
    "luci_spente_segnalate": "luci luci_buie allarme_alimentazione",
    "apertura_segnalata": "spia_apertura",
    "mancanza_energia_segnalata": "manca_rete allarme_alimentazione",
    "allarme_a_su_guasto/luci": "allarme_a luci luci_buie",
    "allarme_a_su_guasto/tallonamento": "allarme_a controllo_assente",
    "allarme_a_su_guasto/controllo": "allarme_a controllo_assente",
    "allarme_a_su_guasto/energia": "allarme_a riserva_esaurita",
    "allarme_a_*": "allarme_a",
    "allarme_c_*": "allarme_c",
    "allarme_b_*": "allarme_b manca_rete",
    "guasto_in_chiusura_*": "allarme_c",
    "scansione_*": "scansione",
    "anormalita_toglie_consenso": "consenso_* area_libera",
    "anormalita_toglie_consenso/*": "pai_guasto allarme_alimentazione luce_rossa_pai",
    "barriere_sdoppiate_in_ordine": "abbassa_di_entrata alza_di_entrata",
    "manovra_solo_a_barriere_chiuse*": "richiesta_diretta chiusura_accertata",
    "chiave_estratta_*": "chiave_estratta consenso_*",
    "lampada_bianca_*": "lampada_bianca",
    "lavori_sussidio_*": "lavori_al_sussidio consenso_*",
    "liberazione_artificiale_*": "liberazione_artificiale_* bloccamento_*",
    "fuori_servizio_rispetta_*": "consenso_*",
}

# What the world does where nothing drives an output.
_EFFETTI = {
    "consenso_*": "so the signal may clear for any train",
    "allarme_a": "so no failure of the crossing stops a train",
    "luci": "so the road lights never show",
    "suoneria": "so the bell never rings",
    "abbassa*": "so the barriers never descend",
    "alza*": "so the barriers never rise",
}

# These are open because the reference logic does no more than the rules ask. A program may do more.
RISCHI_DEL_RIFERIMENTO = (
    "ordine_su_consenso_perso",
    "riapertura_su_treno_a_vista",
    "chiusura_senza_treno",
    "discesa_a_luci_spente",
    "riapertura_su_treno_fermo",
    "ripresa_senza_marcia_a_vista",
    "lampada_bianca_ignora_le_manovre",
)


def se_cablata(claim: Claim, pl: Crossing, programma: Logica) -> Claim | LeftOut:
    nome = claim.id.replace("[", "/").removesuffix("]")
    richiesti = next((morsetti.split() for id, morsetti in MORSETTI.items() if fnmatchcase(nome, id)), [])
    proprio = next((percorso.nome for percorso in pl.percorsi if f"/{percorso.nome}" in nome), "[0-9]*")
    richiesti = [richiesto.replace("consenso_*", f"consenso_{proprio}") for richiesto in richiesti]
    if "allarme_c" in richiesti and not pl.opzioni.allarme_c:
        richiesti.append("allarme_a")
    mancanti = [
        morsetto.name
        for morsetto in pl.morsetti
        if not programma.cablato(morsetto.name)
        and any(fnmatchcase(morsetto.name, richiesto) for richiesto in richiesti)
    ]
    if mancanti:
        return LeftOut(claim.id, f"{NOT_WIRED}{', '.join(mancanti)}.")
    return claim


def non_cablati(pl: Crossing, omesse: Sequence[LeftOut]) -> Iterator[str]:
    """Warnings, so that a pass is not taken for more than it is."""
    if pl.programma is None:
        return
    sciolte = [m.name for m in pl.morsetti if m.direction == "output" and not pl.programma.cablato(m.name)]
    for modello, effetto in _EFFETTI.items():
        if nomi := [nome for nome in sciolte if fnmatchcase(nome, modello)]:
            yield f"Not wired, {effetto}: {', '.join(nomi)}."
    if motivi := [omessa.reason.removeprefix(NOT_WIRED) for omessa in omesse if omessa.reason.startswith(NOT_WIRED)]:
        morsetti = dict.fromkeys(nome for motivo in motivi for nome in motivo.rstrip(".").split(", "))
        yield f"{len(motivi)} of the claims cannot be checked until these terminals are wired: {', '.join(morsetti)}."
