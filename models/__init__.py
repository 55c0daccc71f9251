"""The crossing types. Each function builds a fresh `Crossing`, by default of two two-way tracks."""

from collections.abc import Callable
from dataclasses import replace

from interlocking.installation import Crossing

from .barriere_complete import barriere_complete
from .manovrate_a_distanza import manovrate_a_distanza
from .pai_pl import pai_pl
from .semibarriere import semibarriere
from .tv import tv

__all__ = ["barriere_complete", "manovrate_a_distanza", "pai_pl", "semibarriere", "tv"]

BUILT_IN: dict[str, Callable[[], Crossing]] = {
    "semibarriere": semibarriere,
    "barriere_complete": barriere_complete,
    "manovrate_a_distanza": manovrate_a_distanza,
    "pai_pl": pai_pl,
    "tv": tv,
    "semibarriere_senza_allarme_c": lambda: replace(
        semibarriere(allarme_c=False),
        nome="semibarriere_senza_allarme_c",
        descrizione="Half barriers with no alarm c, so that a long closure raises alarm a",
    ),
    "pai_pl_di_stazione": lambda: replace(
        pai_pl(di_stazione=True),
        nome="pai_pl_di_stazione",
        descrizione="PAI-PL in a station, where an anomaly has a red lamp of its own",
    ),
}
