"""Everything outside the logic, and what each part of the site reads. The logic reads `ingressi` alone."""

from interlocking import Condition, Machine, ModelError, any_of
from interlocking.installation import Logica, Misure, Opzioni, Sensi, Tipo
from interlocking.installation.combinations import refusals
from interlocking.installation.parameters import sensi_per_binario
from interlocking.installation.project import Progetto

from .field.reali import RilevatoreReale
from .morsetti import Ingressi
from .pannello import Pannello
from .parte import SEMPRE
from .segnali import via_libera_ammessa
from .sito import Binario, Sito, Via
from .staff import personale
from .staff.conoscenze import Conoscenze
from .staff.personale import Personale
from .world.treni import DAVANTI_AL_SEGNALE, Guida


class Impianto(Progetto):
    def __init__(self, tipo: Tipo, binari: int, sensi: Sensi, misure: Misure, opzioni: Opzioni) -> None:
        super().__init__(tipo=tipo, misure=misure, opzioni=opzioni)
        linea = sensi_per_binario(binari, sensi)
        if rifiuti := refusals(tipo, binari, sensi, opzioni):
            raise ModelError("; ".join(map(str, rifiuti)))
        self.sito = Sito(self, linea)
        self.personale = Personale(self, Conoscenze(self.sito))
        self.ingressi = Ingressi(self.sito, self.personale)

    @property
    def macchine(self) -> list[Machine]:
        return [*self.sito.macchine, *self.personale.macchine]

    def collega(self, logica: Logica, uscite: dict[str, Condition]) -> None:
        """The second pass, once a logic stands behind the terminals."""
        sito, staff, i = self.sito, self.personale, self.ingressi
        staff.pannello = Pannello(
            uscite=uscite,
            richieste={via.nome: via.richiesta for via in i.vie},
            richiesta=i.richiesta,
            viste_aperte=i.barriere_viste_aperte,
            ritardo=logica.ritardo,
        )
        staff.collega()
        self._strada()
        for binario, addetti in zip(sito.binari, staff.binari, strict=True):
            self._binario(binario, addetti)
            for via, suoi in zip(binario.vie, addetti.vie, strict=True):
                self._rilevatori(via)
                self._stazione(via, suoi)
                self._treni(via, suoi, logica)
        sito.ripresa.collega(ferma=logica.ferma, ripristino=staff.ripristino.at("premuto"), ritardo=logica.ritardo)
        sito.collegamento.collega()
        sito.chiave.collega(staff.lavori.chiave_in_mano)
        sito.lampada_rossa.collega(sito.chiave)

    def _strada(self) -> None:
        sito, staff = self.sito, self.personale
        esaurita, ripara, chiuse = sito.alimentazione.esaurita, staff.manutentore.ripara, sito.barriere.at("chiuse")
        sito.alimentazione.collega()
        sito.tensione.collega(sito.alimentazione)
        for aste in sito.ogni_barriera:
            abbassa, alza = map(staff.uscita, aste.comandi)
            aste.collega(abbassa, alza, senza_energia=esaurita, ripara=ripara, lavori=staff.lavori.alle_barriere)
            aste.controllo.collega(aste, ripara)
        sito.luci.collega(staff.uscita("luci"), senza_energia=esaurita, ripara=ripara)
        sito.controllo_luci.collega(sito.luci, staff.uscita("luci"))
        sito.suoneria.collega()
        sito.strada.collega(chiuse)
        sito.sensore.collega(sito.strada.ingombra)
        sito.intralcio.collega(chiuse, ingombra=sito.strada.ingombra, sensore_guasto=sito.sensore.at("guasto"))
        sito.cancello.collega(staff.sa.treno_in_vista)

    def _binario(self, binario: Binario, addetti: personale.Binario) -> None:
        binario.blocco.collega(
            libero=binario.libero,
            via_libera=any_of(via.segnale.via_libera for via in binario.vie),
            richiesta=any_of(via.richiesta for via in addetti.vie),
            comando=any_of(via.comando.occupato for via in binario.vie),
        )

    def _rilevatori(self, via: Via) -> None:
        riparazione = self.personale.ripristino.at("premuto"), self.personale.pannello.strada_liberata
        if isinstance(via.comando, RilevatoreReale):
            via.comando.collega(via.treno_sul_comando, *riparazione)
        else:
            via.comando.collega(via.treno_sul_comando)
        via.passaggio.collega(via.at("oltre_segnale", "partito"))
        # Both directions share an island.
        if not via.binario.isola or via is via.binario.vie[0]:
            via.liberazione.collega(via.treno_sulla_liberazione, *riparazione)

    def _stazione(self, via: Via, addetti: personale.Via) -> None:
        via.segnale.collega(via_libera_ammessa(via, addetti, self.sito.chiave.estratta))
        via.itinerario.collega(
            in_partenza=via.at(*DAVANTI_AL_SEGNALE),
            partito=via.at("oltre_segnale"),
            strada_liberata=self.personale.pannello.strada_liberata,
        )
        via.attivazione.collega(
            via_libera=via.segnale.via_libera,
            treno_rilevato=via.passaggio.occupato | via.comando.occupato,
            disabilitata=self.personale.stazione.disabilitata,
        )

    def _treni(self, via: Via, addetti: personale.Via, logica: Logica) -> None:
        staff, binario = self.personale, via.binario
        for treno, riferito in zip(via.treni, addetti.treni, strict=True):
            ordine = staff.ordini[riferito]
            guida = Guida(
                orientato=binario.blocco.orientato(via.senso),
                sospesa=addetti.binario.circolazione.sospesa,
                contromano=any_of(altra.contromano.impegna for altra in binario.vie),
                via_libera=via.segnale.via_libera if via.segnale else SEMPRE,
                ordine=ordine,
                con_ordine=ordine.qualunque,
                autorizzato=ordine.autorizza,
                trattenuto=staff.attese[riferito].trattenuto,
            )
            treno.collega(guida, logica.ciclo)
        if via.contromano:
            altrove = any_of(altra.contromano.impegna for altra in self.sito.vie if altra is not via)
            via.contromano.collega(staff.contrario, solo=binario.libero & ~altrove, a_riposo=staff.pannello.a_riposo)
