"""The wrong-side failures and breaches of procedure that the built-in models can switch on."""

from interlocking.installation import Guasto

FAULTS = {
    "contatto_incollato": Guasto(
        it="Il contatto di chiusura resta incollato e mostra sempre le barriere chiuse.",
        en="The closure contact sticks, and always shows the barriers closed.",
    ),
    "ponticello_dimenticato": Guasto(
        it="Dopo una riparazione resta un ponticello sul controllo di chiusura.",
        en="A bypass is left across the closure check after a repair.",
    ),
    "comando_mancato": Guasto(
        it="Il punto di comando non rileva più i treni.",
        en="The command point no longer detects trains.",
    ),
    "liberazione_anticipata": Guasto(
        it="Il dispositivo di liberazione si aziona senza treno.",
        en="The release device fires with no train on it.",
    ),
    "liberazione_perde_il_treno": Guasto(
        it="Il dispositivo di liberazione perde per un attimo il treno che lo impegna.",
        en="The release device loses, for a moment, the train that is on it.",
    ),
    "segnale_bloccato": Guasto(
        it="Un segnale resta a via libera.",
        en="A signal sticks at clear.",
    ),
    "pai_cieco": Guasto(
        it="Il PAI-PL vede sempre l'area libera e non se ne accorge.",
        en="The PAI-PL always sees a free area, and does not know it.",
    ),
    "immagine_congelata": Guasto(
        it="L'immagine TV resta ferma sull'area libera.",
        en="The TV picture freezes on a free area.",
    ),
    "tasto_incollato": Guasto(
        it="Un tasto piombato resta attivo dopo il suo treno.",
        en="A sealed button stays in after its train.",
    ),
    "contatto_chiave_incollato": Guasto(
        it="Il contatto della chiave lascia passare il consenso a chiave estratta.",
        en="The key's contact lets the consent through with the key out.",
    ),
    "tallonamento": Guasto(
        it="Un veicolo sfonda le barriere complete.",
        en="A vehicle breaks through full barriers.",
    ),
    "tasto_senza_cautela": Guasto(
        it="Un tasto piombato è usato senza le cautele per il treno.",
        en="A sealed button is used without the train's precaution.",
    ),
    "liberazione_senza_verifica": Guasto(
        it="La liberazione artificiale è usata senza accertare la tratta libera.",
        en="The artificial release is used without checking that the section is empty.",
    ),
    "marcia_a_vista_non_prescritta": Guasto(
        it="Un treno è inoltrato senza la marcia a vista che gli spetta.",
        en="A train is sent on without the order to run on sight that it needs.",
    ),
    "consenso_tv_senza_guardare": Guasto(
        it="L'operatore dà il consenso TV senza guardare il monitor.",
        en="The operator gives TV consent without looking at the monitor.",
    ),
    "dispaccio_prima_della_chiusura": Guasto(
        it="La chiusura è confermata con dispaccio prima che la strada sia sbarrata.",
        en="A closure is confirmed by dispatch before the road is barred.",
    ),
    "chiave_a_lampada_spenta": Guasto(
        it="La chiave è estratta a lampada bianca spenta, senza autorizzazione.",
        en="The key is taken with the white lamp dark, and with no authority.",
    ),
    "accordi_durante_la_manovra": Guasto(
        it="I lavori a chiave estratta sono concordati mentre una manovra è già autorizzata.",
        en="Works with the key out are agreed while a shunting move has already been let go.",
    ),
    "riapertura_senza_verifica": Guasto(
        it="Il guardiano riapre senza accertare che il treno sia passato.",
        en="The keeper reopens without checking that the train has passed.",
    ),
}
