"""All that people know of the site. It is kept as conditions, so no part of the staff can reach the world itself.

What is `riferito` comes by dispatch, telephone or block instrument, and reaches any post.
What is `visto` is seen on the ground, and only by someone who is there.
What is `provato` is found by working the controls.
The rest is shown by a device.
"""

from interlocking import all_of, any_of

from ..field.reali import RilevatoreReale
from ..parte import SEMPRE
from ..sito import Binario, Sito, Via
from ..world.treni import SUL_PL, Treno


class DelTreno:
    def __init__(self, treno: Treno) -> None:
        self.sigla = sigla = treno.sigla
        self.fermo = treno.fermo.named(f"riferito_fermo_{sigla}", "The driver has reported that he is stranded")
        self.in_attesa = treno.in_attesa.named(f"riferito_in_attesa_{sigla}", "The train is before its last signal")
        self.passato = treno.in_liberazione.named(f"riferito_passato_{sigla}", "The driver knows that he has passed")
        self.sul_pl = treno.sul_pl.named(f"riferito_sul_pl_{sigla}", "The train is reported at the crossing")


class DellaVia:
    def __init__(self, via: Via) -> None:
        self.nome, self.senso, self.treni = via.nome, via.senso, [DelTreno(treno) for treno in via.treni]
        self.giunto = all_of(treno.lontano | treno.in_attesa for treno in via.treni).named(
            f"riferito_giunto_{via.nome}", "The last train that was sent is reported to have arrived"
        )
        self.via_libera, self.passaggio = via.segnale.via_libera, via.passaggio.occupato
        self.comando_inattivo = via.attivazione.at("inattivo")


class DelBinario:
    def __init__(self, binario: Binario) -> None:
        self.numero, self.vie = binario.numero, [DellaVia(via) for via in binario.vie]
        self.libero = binario.libero.named(
            f"riferito_libero_{binario.numero}", "Staff are told that no train is on the track"
        )
        self.tutti_fermi = all_of(treno.lontano | treno.fermo for treno in binario.treni).named(
            f"riferiti_fermi_{binario.numero}", "Every driver on the track has reported that he stands"
        )


class Conoscenze:
    def __init__(self, pl: Sito) -> None:
        self.binari = [DelBinario(binario) for binario in pl.binari]
        self.due_sensi, self.con_liberazione = bool(pl.binari[0].blocco), bool(pl.vie[0].liberazione)

        self.treno_in_arrivo = any_of(t.at("non_arrestabile", "oltre_segnale", *SUL_PL) for t in pl.treni).named(
            "riferito_treno_in_arrivo", "A train has been let go, and no post has reported it past the crossing"
        )
        self.passato_contromano = any_of(via.contromano.at("uscito") for via in pl.vie).named(
            "riferito_contromano", "A wrong-way train is reported to have passed the command point"
        )
        # Its own driver knows where a wrong-way train is.
        self.contromano_sui_rilevatori = any_of(via.contromano.impegna for via in pl.vie)

        self.treno_in_vista = any_of(t.annunciato for t in pl.treni).named("visto_treno", "A train is in sight")
        self.area_sgombra = (~pl.strada.ingombra).named(
            "vista_area_sgombra", "Nothing large is seen between the barriers"
        )
        self.barriere_chiuse = all_of(aste.at("chiuse") for aste in pl.ogni_barriera).named(
            "viste_barriere_chiuse", "The barriers are seen down, from the ground"
        )
        self.barriere_sollevate = pl.barriere.at("in_manutenzione").named(
            "viste_barriere_sollevate", "The maintainer has the barriers up by hand"
        )
        self.cancello = {
            stato: pl.cancello.at(stato).named(f"visto_cancello_{stato}", "How the gates are seen to stand")
            for stato in ("chiuso", "lasciato_aperto")
        }
        guaste = [aste.guaste for aste in pl.ogni_barriera]
        self.danni = any_of(guaste, pl.luci.guaste).named(
            "visti_danni", "Someone on the spot finds that barriers or lights do not work"
        )
        self.liberazione_guasta = any_of(via.liberazione.at("guasto") for via in pl.vie).named(
            "vista_liberazione_guasta", "The maintainer finds that a release device has failed"
        )
        rilevatori = dict.fromkeys(r for via in pl.vie for r in (via.comando, via.liberazione))
        self.rilevatore_in_avaria = any_of(
            r.at("in_avaria") for r in rilevatori if isinstance(r, RilevatoreReale)
        ).named("visto_rilevatore_in_avaria", "The maintainer finds that a detector shows a train for ever")
        self.logica_riavviata = pl.ripresa.at("da_ripristinare").named(
            "vista_logica_riavviata", "The maintainer finds that the logic has restarted"
        )

        self.manovra_impedita = any_of(pl.collegamento.at("guasto"), guaste).named(
            "provata_manovra_impedita", "The keeper finds at his controls that link or barriers fail"
        )

        self.immagine_libera, self.immagine_persa = pl.sensore.libera, pl.sensore.at("guasto")
        self.chiave_confermata = pl.lampada_rossa.accesa if pl.lampada_rossa else SEMPRE
