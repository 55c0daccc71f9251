"""The terminals: the whole boundary of the logic. Each is true when what it names is so.

An input that the installation lacks is a constant, and is not listed.
"""

from __future__ import annotations

from collections.abc import Iterator

from interlocking import Condition, all_of, any_of
from interlocking.language.terminals import Terminal

from .parte import MAI, SEMPRE
from .sito import Sito, Via
from .staff import personale
from .staff.personale import Personale


class Ingressi:
    """All that the logic can know."""

    def __init__(self, sito: Sito, pl: Personale) -> None:
        self.elenco: dict[str, Terminal] = {}
        filo = self.filo
        self.vie = [IngressiDiVia(self, *via) for via in zip(sito.vie, pl.vie, strict=True)]

        # By the suffix of each set of barriers.
        self.chiusure, self.aperture, assenze = {}, {}, []
        for aste in sito.ogni_barriera:
            di, controllo = aste.suffisso, aste.controllo
            chiuse, aperte = controllo.at("chiuse", "falso_chiuse"), controllo.at("aperte", "falso_aperte")
            self.chiusure[di] = filo(f"controllo_chiusura{di}", chiuse, "The barriers are seen closed")
            self.aperture[di] = filo(f"controllo_apertura{di}", aperte, "The barriers are seen open")
            assenze.append(filo(f"controllo_assente{di}", controllo.at("assente"), "The position check is lost"))
        self.controllo_chiusura = self.chiusure.get("", MAI)
        self.controllo_assente = any_of(assenze)
        self.barriere_viste_chiuse = all_of(self.chiusure.values()).named(
            "barriere_viste_chiuse", "Every barrier is seen closed"
        )
        self.barriere_viste_aperte = all_of(self.aperture.values()).named(
            "barriere_viste_aperte", "Every barrier is seen open"
        )

        self.luci_buie = filo("luci_buie", sito.controllo_luci.at("buie"), "The road lights are driven, and are dark")
        self.manca_rete = filo("manca_rete", sito.tensione.at("riserva", "esaurita"), "The mains have failed")
        self.riserva_esaurita = filo("riserva_esaurita", sito.tensione.at("esaurita"), "The reserve is spent too")
        con_pai = SEMPRE if pl.sussidio == "pai_pl" else MAI
        self.area_libera = filo("area_libera", con_pai & sito.sensore.libera, "The PAI-PL sensor sees a free area")
        self.pai_guasto = filo("pai_guasto", con_pai & sito.sensore.at("guasto"), "The PAI-PL sensor has failed")
        self.collegamento_guasto = filo("collegamento_guasto", sito.collegamento.at("guasto"), "The link has failed")

        # The keeper and the TV operators.
        guardiano = pl.guardiano
        self.comando_chiusura = filo("comando_chiusura", guardiano.at("chiude"), "The keeper's control is at close")
        self.comando_apertura = filo("comando_apertura", guardiano.riapre, "The keeper's control is at open")
        self.consenso_guardiano = filo("consenso_guardiano", guardiano.concede, "The keeper gives his consent")
        self.spiombato = filo(
            "antiregressore_spiombato", pl.antiregressore.at("spiombato"), "The non-reversing device is unsealed"
        )
        self.svincolo = filo("svincolo", pl.svincolo.spiombato, "The link is released")
        self.leva_manuale = filo("leva_manuale", pl.leva.a_mano, "The lever gives the barriers to the keeper")
        self.consenso_permanente = filo("consenso_permanente", pl.regime.at("chiuso"), "The closed regime is in force")
        self.tasti_consenso_tv, self.tasti_video = {}, {}
        for di, operatore in pl.operatori.items():
            consente, riaccende = operatore.at("preme_consenso"), operatore.at("preme_video")
            self.tasti_consenso_tv[di] = filo(f"tasto_consenso_tv{di}", consente, "The TV consent button is pressed")
            self.tasti_video[di] = filo(f"tasto_video{di}", riaccende, "The button for the monitor is pressed")

        # The station, the attendant and the maintainer.
        diretta = pl.manovra.chiede_chiusura | pl.contrario.chiede_chiusura | pl.contrario.sul_comando_attivo
        self.richiesta_diretta = filo("richiesta_diretta", diretta, "The closure is asked for by a button")
        self.conferma_presenziante = filo(
            "conferma_presenziante", pl.presenziante.conferma, "The attendant's button confirms the closure"
        )
        self.ripristino = filo("ripristino", pl.ripristino.premuto, "The maintainer resets the locks and the counts")
        self.riarmo = filo("riarmo", pl.riarmo.dato, "The maintainer lets alarm a end")
        self.lavori_m45 = filo(
            "lavori_m45", pl.lavori.consenso_inibito, "The maintainer has cut the consent off, under form M.45"
        )
        interrotta = pl.lavori.at("interruzione") if pl.semibarriere else MAI
        self.interruzione = filo("interruzione", interrotta, "Works are under way with the line closed")
        self.chiave_estratta = filo("chiave_estratta", sito.chiave.estratta, "The maintenance key is out")
        self.lavori_al_sussidio = filo(
            "lavori_al_sussidio", pl.lavori_al_sussidio.at("in_corso"), "The TV or the PAI-PL is being worked on"
        )

    def filo(self, nome: str, condizione: Condition, descrizione: str) -> Condition:
        if condizione is MAI:
            return MAI
        nominata = condizione if condizione.label else condizione.named(nome, descrizione)
        return self.elenco.setdefault(nome, Terminal(nome, "input", nominata, descrizione)).condition

    @property
    def richiesta(self) -> Condition:
        """Of barriers that signals protect."""
        return any_of((via.richiesta for via in self.vie), self.richiesta_diretta).named(
            "chiusura_richiesta", "Something asks for the closure"
        )

    @property
    def via_libera(self) -> Condition:
        return any_of(via.via_libera for via in self.vie)


class IngressiDiVia:
    def __init__(self, ingressi: Ingressi, campo: Via, via: personale.Via) -> None:
        filo, pl, r, binario = ingressi.filo, via.pl, via.nome, via.binario
        self.nome, self.posto_tv = r, via.posto_tv
        self.comando = filo(
            campo.comando.nome,
            campo.comando.occupato,
            "A train is on the command point" if pl.semibarriere else "A train approaches the protecting signal",
        )
        protetta = SEMPRE if pl.protetto else MAI
        self.passaggio = filo(f"passaggio_{r}", protetta & campo.passaggio.occupato, "A train is just past that signal")
        self.liberazione = filo(f"liberazione_{r}", campo.liberazione.occupato, "A train is on the release device")
        self.via_libera = filo(f"via_libera_{r}", protetta & campo.segnale.via_libera, "The signal shows clear")
        self.comando_inattivo = filo(
            f"comando_inattivo_{r}", campo.attivazione.at("inattivo"), "The command point is switched off"
        )

        numero = binario.numero
        self.fuori_servizio = filo(f"fuori_servizio_{numero}", binario.servizio.escluso, "The track is out of service")
        self.liberazione_artificiale = filo(
            f"liberazione_artificiale_{numero}", binario.artificiale.at("premuto"), "The artificial release is pressed"
        )
        riservato = pl.esclusione_tv_a.at("premuto") if via.senso == "pari" else MAI
        self.esclusione_tv_a = filo("esclusione_tv_a", riservato, "The TV consent is kept for odd trains")
        self.esclusione_tv_b = filo(
            f"esclusione_tv_b_{r}", via.esclusione_tv_b.agisce, "The TV consent is set aside for one train"
        )
        tasto = pl.esclusioni_tv_c[via.posto_tv]
        self.esclusione_tv_c = filo(tasto.nome, tasto.agisce, "The TV consent is set aside for every train")

        self.richiesta = self.comando & ~self.fuori_servizio  # DELB 2.3


def uscite(sito: Sito, pl: Personale) -> Iterator[tuple[str, str]]:
    """The name and the meaning of each output terminal."""
    o, con_barriere = pl.opzioni, pl.con_barriere
    automatiche = pl.barriere_complete and pl.automatico
    con_pai = pl.sussidio == "pai_pl"
    promesse = bool(pl.guardiano or pl.manovra) or pl.contrario.con_chiusura
    for presente, nome, descrizione in (
        (bool(sito.luci), "luci", "Light the road signals"),
        (bool(sito.suoneria), "suoneria", "Ring the bell"),
        (con_barriere, "abbassa", "Lower the barriers"),
        (con_barriere, "alza", "Raise the barriers"),
        (o.barriere_sdoppiate, "abbassa_di_entrata", "Lower the entry barriers"),
        (o.barriere_sdoppiate, "alza_di_entrata", "Raise the entry barriers"),
        (pl.semibarriere, "allarme_a", "Alarm a: the crossing has failed"),
        (pl.semibarriere, "allarme_b", "Alarm b: the mains have failed"),
        (pl.semibarriere and o.allarme_c, "allarme_c", "Alarm c: the barriers have been closed for too long"),
        (automatiche, "spia_apertura", "Shows the barriers open"),
        (automatiche or (con_pai and not o.di_stazione), "allarme_alimentazione", "The power alarm"),
        (not pl.automatico and bool(sito.luci), "spia_luci", "Shows the keeper dark road lights"),
        (promesse, "chiusura_accertata", "Shows staff that the closure is complete"),
        (con_pai, "scansione", "Scan the area"),
        (con_pai and o.di_stazione, "luce_rossa_pai", "Shows an anomaly of the PAI-PL"),
        (bool(sito.chiave), "lampada_bianca", "Lit while no train holds a consent"),
    ):
        if presente:
            yield nome, descrizione
    for di in pl.operatori:
        yield f"richiesta_tv{di}", "Asks the operator for the TV consent"
        yield f"consenso_tv{di}", "Shows that the TV consent is given"
        yield f"video{di}", "Light the monitor"
    for via in pl.vie:
        if pl.protetto:
            yield f"consenso_{via.nome}", "The signal may clear"
        if pl.protetto and (pl.guardiano or via.binario.artificiale or o.dispositivi_presenziamento):
            yield f"bloccamento_{via.nome}", "Shows staff that the route holds the barriers down"
        if pl.semibarriere and (pl.sa.due_sensi or via.binario.servizio):
            yield f"richiesta_{via.nome}", "Shows the stations that the route asks for the closure"
