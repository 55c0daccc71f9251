"""The memory of trains between a command point and its release device (IEPL 2.3)."""

from interlocking import Machine

from .rilevatori import dispositivo_di_liberazione, punto_di_comando
from .sito import Sito, Via


def annunci(sito: Sito, via: Via) -> Machine:
    """Counts a train in as it reaches the command point, and out as its tail leaves the release device."""
    comando = punto_di_comando(sito, f"comando_{via.nome}", via.at("sul_comando"), "The command point", ["IEPL 2.3"])
    liberazione = dispositivo_di_liberazione(sito, via)
    macchina = sito.nuova(
        f"annunci_{via.nome}",
        ["nessuno", "entra", "uno", "esce", "uno_ed_entra", "esce_ed_entra", "due", "uno_ed_esce"],
        "Counts the trains that have commanded the closure",
    )
    cambi = {
        "testa_su_comando": (
            comando.at("occupato"),
            {"nessuno": "entra", "uno": "uno_ed_entra", "esce": "esce_ed_entra"},
        ),
        "comando_superato": (
            comando.at("libero"),
            {"entra": "uno", "uno_ed_entra": "due", "esce_ed_entra": "uno_ed_esce"},
        ),
        "testa_rilevata": (
            liberazione.at("occupato"),
            {"uno": "esce", "uno_ed_entra": "esce_ed_entra", "due": "uno_ed_esce"},
        ),
        "libera": (
            liberazione.at("libero"),
            {"esce": "nessuno", "esce_ed_entra": "entra", "uno_ed_esce": "uno"},
        ),
    }
    for trigger, (condizione, passi) in cambi.items():
        for source, dest in passi.items():
            macchina.add_transition(trigger, source, dest, condizione, urgent=True, clauses="IEPL 2.3")
    return macchina
