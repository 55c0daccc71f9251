"""All that people know of the world, beside lamps, signals and each other's acts.

What is `riferito` comes by dispatch, telephone or block instrument, and reaches any post.
What is `visto` is seen on the ground, and only by someone who is there.
What is `provato` is found by working the controls.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from interlocking import Condition, all_of, any_of

from ..field.reali import RilevatoreReale
from ..world.treni import SUL_PL

if TYPE_CHECKING:
    from ..sito import Binario, Sito, Via
    from ..world.treni import Treno


class Conoscenze:
    def __init__(self, pl: Sito) -> None:
        self.pl = pl

    @cached_property
    def tratta_libera(self) -> Condition:
        libera = all_of(map(self.libero, self.pl.binari)) & ~self.pl.manovra.in_tratta & ~self.pl.contrario.in_tratta
        return libera.named("riferita_tratta_libera", "Staff are told that nothing is in the section")

    def libero(self, binario: Binario) -> Condition:
        vuoto = all_of(treno.lontano for treno in binario.treni)
        return vuoto.named(f"riferito_libero_{binario.numero}", "Staff are told that no train is on the track")

    def tutti_fermi(self, binario: Binario) -> Condition:
        fermi = all_of(treno.lontano | treno.fermo for treno in binario.treni)
        return fermi.named(f"riferiti_fermi_{binario.numero}", "Every driver on the track has reported that he stands")

    def fermo(self, treno: Treno) -> Condition:
        return treno.fermo.named(f"riferito_fermo_{treno.sigla}", "The driver has reported that he is stranded")

    def in_attesa(self, treno: Treno) -> Condition:
        return treno.in_attesa.named(f"riferito_in_attesa_{treno.sigla}", "The train is before its last signal")

    def passato(self, treno: Treno) -> Condition:
        return treno.in_liberazione.named(f"riferito_passato_{treno.sigla}", "The driver knows that he has passed")

    def sul_pl(self, treno: Treno) -> Condition:
        return treno.sul_pl.named(f"riferito_sul_pl_{treno.sigla}", "The train is reported at the crossing")

    def giunto(self, via: Via) -> Condition:
        giunto = all_of(treno.lontano | treno.in_attesa for treno in via.treni)
        return giunto.named(f"riferito_giunto_{via.nome}", "The last train that was sent is reported to have arrived")

    @cached_property
    def treno_in_arrivo(self) -> Condition:
        inoltrato = (treno.at("non_arrestabile", "oltre_segnale", *SUL_PL) for treno in self.pl.treni)
        return any_of(inoltrato).named(
            "riferito_treno_in_arrivo", "A train has been let go, and no post has reported it past the crossing"
        )

    @cached_property
    def treno_in_vista(self) -> Condition:
        return any_of(treno.annunciato for treno in self.pl.treni).named("visto_treno", "A train is in sight")

    @cached_property
    def area_sgombra(self) -> Condition:
        return (~self.pl.strada.ingombra).named("vista_area_sgombra", "Nothing large is seen between the barriers")

    @cached_property
    def barriere_chiuse(self) -> Condition:
        chiuse = all_of(aste.at("chiuse") for aste in self.pl.ogni_barriera)
        return chiuse.named("viste_barriere_chiuse", "The barriers are seen down, from the ground")

    @cached_property
    def barriere_sollevate(self) -> Condition:
        sollevate = self.pl.barriere.at("in_manutenzione")
        return sollevate.named("viste_barriere_sollevate", "The maintainer has the barriers up by hand")

    @cached_property
    def danni(self) -> Condition:
        pl = self.pl
        danni = any_of((aste.guaste for aste in pl.ogni_barriera), pl.luci.guaste)
        return danni.named("visti_danni", "Someone on the spot finds that barriers or lights do not work")

    @cached_property
    def manovra_impedita(self) -> Condition:
        guasto = any_of(self.pl.collegamento.at("guasto"), (aste.guaste for aste in self.pl.ogni_barriera))
        return guasto.named("provata_manovra_impedita", "The keeper finds at his controls that link or barriers fail")

    @cached_property
    def liberazione_guasta(self) -> Condition:
        guasta = any_of(via.liberazione.at("guasto") for via in self.pl.vie)
        return guasta.named("vista_liberazione_guasta", "The maintainer finds that a release device has failed")

    @cached_property
    def rilevatore_in_avaria(self) -> Condition:
        tutti = dict.fromkeys(r for via in self.pl.vie for r in (via.comando, via.liberazione))
        avaria = any_of(r.at("in_avaria") for r in tutti if isinstance(r, RilevatoreReale))
        return avaria.named("visto_rilevatore_in_avaria", "The maintainer finds that a detector shows a train for ever")

    @cached_property
    def logica_riavviata(self) -> Condition:
        riavviata = self.pl.ripresa.at("da_ripristinare")
        return riavviata.named("vista_logica_riavviata", "The maintainer finds that the logic has restarted")

    @cached_property
    def passato_contromano(self) -> Condition:
        uscito = any_of(via.contromano.at("uscito") for via in self.pl.vie)
        return uscito.named("riferito_contromano", "A wrong-way train is reported to have passed the command point")

    def cancello(self, stato: str) -> Condition:
        return self.pl.cancello.at(stato).named(f"visto_cancello_{stato}", "How the gates are seen to stand")
