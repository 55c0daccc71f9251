"""The typed description of a crossing: what models build, and what claims are written against."""

from interlocking.installation.crossing import (
    Allarmi,
    Barriere,
    Binario,
    Crossing,
    Guasto,
    Luci,
    Pai,
    Percorso,
    Treno,
    Tv,
    at,
)
from interlocking.installation.options import Opzioni, Tipo
from interlocking.installation.parameters import Misure, Sensi
from interlocking.installation.project import Dichiarazioni, Logica, Programma

__all__ = [
    "Allarmi",
    "Barriere",
    "Binario",
    "Crossing",
    "Dichiarazioni",
    "Guasto",
    "Logica",
    "Luci",
    "Misure",
    "Opzioni",
    "Pai",
    "Percorso",
    "Programma",
    "Sensi",
    "Tipo",
    "Treno",
    "Tv",
    "at",
]
