"""The dossier: one page for an auditor."""

from interlocking.reports.dossier.page import page
from interlocking.reports.dossier.sources import sources_of
from interlocking.reports.dossier.subjects import Subject, parameters_of, subject_of

__all__ = ["Subject", "page", "parameters_of", "sources_of", "subject_of"]
