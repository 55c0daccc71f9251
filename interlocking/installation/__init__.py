"""The typed description of a crossing: what models build, and what claims are written against."""

from interlocking.installation.crossing import Allarmi, Crossing, Manovra, Pai, Percorso, Treno, Tv
from interlocking.installation.parameters import Misure, Sensi

__all__ = ["Allarmi", "Crossing", "Manovra", "Misure", "Pai", "Percorso", "Sensi", "Treno", "Tv"]
