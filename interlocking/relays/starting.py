"""The circuits that `interlocking init --relays` writes."""

from importlib.resources import files

from jinja2 import StrictUndefined, Template

from interlocking.errors import ModelError
from interlocking.installation import Misure, Opzioni, Sensi, Tipo
from interlocking.installation.parameters import sensi_per_binario

TYPES = ("semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv")


def starting_circuit(
    tipo: Tipo, binari: int, sensi: Sensi, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> str:
    """A correct circuit for the plain type."""
    if tipo not in TYPES:
        raise ModelError(f"there is a starting circuit for {', '.join(TYPES)}, and none for {tipo}")
    served = ["riavvio", *["sussidio"] * (opzioni.sussidio == tipo)]
    if chosen := [name for name in opzioni.chosen if name not in served]:
        raise ModelError(f"the starting circuit serves no option but `riavvio`: leave out {', '.join(chosen)}")
    if opzioni.riavvio and tipo != "barriere_complete":
        raise ModelError("only the starting circuit for barriere_complete is proved with `riavvio`: leave it out")
    text = files(__package__).joinpath("templates", "start.rele").read_text(encoding="utf-8")
    template: Template = Template(text, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    routes = {
        f"{track}{way[0]}": f"{track}_{way}" for track, ways in sensi_per_binario(binari, sensi).items() for way in ways
    }
    warning, patience = (int(misure.exactly(key) * 1000) for key in ("preavviso_s", "attesa_controllo_s"))
    return template.render(tipo=tipo, routes=routes, warning=warning, patience=patience)
