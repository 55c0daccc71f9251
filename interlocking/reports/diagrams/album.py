"""The drawings of one model."""

from interlocking.language.system import System
from interlocking.reports.diagrams.overview import overview_dot
from interlocking.reports.diagrams.sheets import templates
from interlocking.reports.diagrams.states import sheet_dot
from interlocking.reports.files import file_name
from interlocking.reports.wording import Wording

__all__ = ["sources"]


def sources(system: System, say: Wording) -> dict[str, str]:
    """The DOT of the overview and of each set of identical machines, by the stem of its file."""
    groups, taken = templates(system.machines, say), {"overview"}
    sheets = {file_name(group.blank.stem, taken): sheet_dot(group.sheet(), say) for group in groups}
    return {"overview": overview_dot(groups, say, system.name), **sheets}
