"""Detail: detectors, counts and lamps tell the truth, and the failures that the rules foresee can happen."""

from collections.abc import Iterator

from interlocking import Always, Condition, Machine, Reachable, Salvo, Within, all_of, any_of
from interlocking.installation import Barriere, Crossing, Percorso
from interlocking.installation.crossing import in_stato

from .comuni import MAI, Esiti, area_sgombra, solo_se

_AL_CONTRARIO = {"annuncio": ["sul_comando"], "comando": ["sul_comando"], "liberazione": ["sulla_liberazione"]}
_POSSIBILE = "A failure that the rules foresee can happen."


def claims(pl: Crossing) -> Esiti:
    if pl.barriere:
        yield from _posizione(pl.barriere)
    macchine = {macchina.name: macchina for macchina in pl.macchine}
    for nome, stato, vero in _indicazioni(pl):
        if macchina := macchine.get(nome):
            yield from _fedele(macchina, stato, vero)
    for percorso in pl.percorsi:
        if conteggio := macchine.get(f"annunci_{percorso.nome}"):
            yield from _conteggio(pl, percorso, conteggio)


def _indicazioni(pl: Crossing) -> Iterator[tuple[str, str, Condition]]:
    """The name of each machine that shows something, the state that shows it, and what it stands for."""
    for percorso in pl.percorsi:
        for nome, stati in (
            ("annuncio", ("annunciato", "non_arrestabile")),
            ("passaggio", ("oltre_segnale", "partito")),
            ("comando", ("sul_comando",)),
            ("liberazione", ("sul_pl_e_in_uscita", "in_uscita")),
        ):
            treno = any_of(in_stato(treno.macchina, *stati) for treno in percorso.treni)
            yield (
                f"{nome}_{percorso.nome}",
                "occupato",
                treno | in_stato(percorso.contromano, *_AL_CONTRARIO.get(nome, ())),
            )
    assert pl.centralina
    buie = in_stato(pl.luci.controllo, "buie") if pl.luci else MAI
    if pl.luci:
        yield "controllo_luci", "buie", pl.luci.guaste & ~pl.centralina.at("aperto")
        yield "spia_luci", "accesa", buie
    yield "spia_apertura", "accesa", all_of(barriere.controllo.at("aperte") for barriere in pl.ogni_barriera)
    anormalita = MAI
    if pl.pai:
        anormalita = pl.pai.apparato.at("anormalita") | (pl.pai.guasto & ~pl.pai.apparato.at("area_libera"))
        yield "luce_rossa_pai", "accesa", anormalita
    manca_rete = in_stato(pl.alimentazione, "riserva", "esaurita")
    allarme = pl.morsetto("manca_rete") | buie | (MAI if pl.opzioni.di_stazione else anormalita)
    yield "allarme_alimentazione", "accesa", allarme
    for sensore in ("sensore_pai", "immagine"):
        yield sensore, "ingombra", ~area_sgombra(pl)
    yield "allarme_b", "accesa", manca_rete
    yield "rele_tensione", "esaurita", in_stato(pl.alimentazione, "esaurita")


def _fedele(macchina: Machine, stato: str, vero: Condition) -> Esiti:
    mostra, guasto = macchina.at(stato), macchina.at("guasto") if "guasto" in macchina.states else MAI
    concorde = (mostra & vero) | (~mostra & ~vero)
    yield Always(
        f"indicazione_fedele[{macchina.name}]",
        concorde | guasto,
        settled=True,
        description="A detector or a lamp that has not failed shows what is so.",
    )
    automatici = [
        trigger for trigger, passo in macchina.table() if passo.urgent and stato in (passo.source, passo.dest)
    ]
    yield solo_se(
        f"indicazione_fedele[{macchina.name}_cambio]",
        macchina.fires(*dict.fromkeys(automatici if stato != "esaurita" else ["rileva_esaurita"])),
        ~concorde,
        clauses=(),
        description="It changes only to follow what it shows.",
    )
    if "guasto" in macchina.states:
        yield from _guasto_e_riparazione(macchina, "guasto")


def _posizione(barriere: Barriere) -> Esiti:
    aste, controllo = barriere.macchina, barriere.controllo
    vere = {
        "aperte": aste.at("aperte"),
        "intermedie": aste.at("in_discesa", "in_salita", "ferme"),
        "chiuse": aste.at("chiuse"),
    }
    yield Always(
        "indicazione_fedele[controllo]",
        all_of(controllo.at(posizione).implies(vera) for posizione, vera in vere.items()),
        settled=True,
        clauses=["RCT 14.2"],
        description="A detector or a lamp that has not failed shows what is so.",
    )
    for posizione, vera in vere.items():
        yield solo_se(
            f"indicazione_fedele[controllo_{posizione}]",
            controllo.at(posizione),
            vera,
            clauses=["RCT 14.2"],
            description="It changes only to follow what it shows.",
        )
        yield Reachable(
            f"guasto_previsto[controllo_riparato_{posizione}]",
            # The barriers have not moved meanwhile.
            controllo.at(posizione) & vera & (aste.elapsed > 0),
            after=controllo.at("assente") & vera,
            within=0,
            description="A part that has failed can be repaired.",
        )
    yield Within(
        "indicazione_fedele[controllo_non_si_perde]",
        controllo.fires(*(f"rileva_{posizione}" for posizione in vere)),
        ~controllo.at("assente"),
        0,
        description="Following the world does not make a detector fail.",
    )
    yield Within(
        "guasto_previsto[controllo]", controllo.fires("guasto"), controllo.at("assente"), 0, description=_POSSIBILE
    )


def _guasto_e_riparazione(macchina: Machine, stato: str) -> Esiti:
    yield Reachable(f"guasto_previsto[{macchina.name}]", macchina.at(stato), description=_POSSIBILE)
    yield Within(
        f"guasto_previsto[{macchina.name}_solo_da_se]",
        macchina.fires("rileva", "rilascia"),
        ~macchina.at(stato),
        0,
        description="Following the world does not make a detector fail.",
    )
    if "riparazione" in macchina.events:
        yield Reachable(
            f"guasto_previsto[{macchina.name}_riparato]",
            macchina.at(macchina.initial_name),
            after=macchina.at(stato),
            description="A part that has failed can be repaired.",
        )


def _conteggio(pl: Crossing, percorso: Percorso, conteggio: Machine) -> Esiti:
    [binario] = (binario for binario in pl.binari if percorso in binario.percorsi)
    salvo = [
        Salvo(in_stato(percorso.liberazione, "guasto"), "The release device has failed."),
        Salvo(
            in_stato(percorso.contromano, "sul_comando", "uscito"),
            "A train has run the wrong way over the command point.",
        ),
        Salvo(binario.escluso | in_stato(binario.servizio, "soccorso"), "The track is out of service."),
    ]
    a, b = (treno.annunciato for treno in percorso.treni)
    quanti = {
        ("nessuno",): ~a & ~b,
        ("entra", "uno", "esce"): (a & ~b) | (~a & b),
        ("uno_ed_entra", "esce_ed_entra", "due", "uno_ed_esce"): a & b,
    }
    yield Always(
        f"indicazione_fedele[{conteggio.name}_entrata]",
        conteggio.at("entra", "uno_ed_entra", "esce_ed_entra").implies(
            any_of(treno.macchina.at("sul_comando") for treno in percorso.treni)
            | in_stato(percorso.contromano, "sul_comando")
        ),
        settled=True,
        clauses=["IEPL 2.3"],
        description="The count is ready for the next train as soon as one has left the command point.",
    )
    yield Always(
        f"indicazione_fedele[{conteggio.name}]",
        any_of(conteggio.at(*stati) & treni for stati, treni in quanti.items()),
        settled=True,
        clauses=["IEPL 2.3"],
        description="The count is the number of trains that are really announced.",
        exceptions=salvo,
    )
