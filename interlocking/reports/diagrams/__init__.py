"""Drawings of the machines that are proved, read from their own transition tables."""

from interlocking.reports.diagrams.album import sources
from interlocking.reports.diagrams.graphs import rendered
from interlocking.reports.diagrams.index import index_page
from interlocking.reports.diagrams.overview import overview_dot
from interlocking.reports.diagrams.sheets import Sheet, Template, templates
from interlocking.reports.diagrams.states import sheet_dot
from interlocking.reports.diagrams.timing import timing_svg

__all__ = [
    "Sheet",
    "Template",
    "index_page",
    "overview_dot",
    "rendered",
    "sheet_dot",
    "sources",
    "templates",
    "timing_svg",
]
