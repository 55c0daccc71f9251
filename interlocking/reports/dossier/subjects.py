"""All that the dossier says of one model, as plain data that a worker can hand back."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from interlocking.installation import Crossing, Opzioni
from interlocking.installation.keys import KEYS
from interlocking.language.digest import model_digest
from interlocking.language.system import System
from interlocking.language.values import exact, number_text
from interlocking.prover.results import Result
from interlocking.reports.cuts import FaultAnalysis, broken
from interlocking.reports.diagrams import Template, overview_dot, templates
from interlocking.reports.diagrams.names import Definition, definitions
from interlocking.reports.diagrams.schematic import schematic
from interlocking.reports.diagrams.track import track_dot
from interlocking.reports.dossier.formulas import Formula, formulas
from interlocking.reports.outcomes import outcome, tally
from interlocking.reports.wording import Wording

__all__ = ["Subject", "parameters_of", "subject_of"]


@dataclass(frozen=True, eq=False)
class Subject:
    """`overview` and `track` are DOT, and `schematic` is SVG. `logic` names the machines behind the terminals."""

    result: Result
    digest: str
    parameters: dict[str, str]
    templates: list[Template]
    overview: str
    analysis: FaultAnalysis | None = None
    formulas: dict[str, Formula] = field(default_factory=dict)
    definitions: tuple[Definition, ...] = ()
    track: str = ""
    logic: frozenset[str] = frozenset()
    faults: frozenset[str] = frozenset()
    schematic: str = ""

    @property
    def name(self) -> str:
        return self.result.name

    @property
    def counts(self) -> dict[str, int]:
        return tally(map(outcome, self.result.properties))

    @property
    def incomplete(self) -> bool:
        """Its fault analysis may have missed a set."""
        return bool(self.analysis and not self.analysis.complete)

    @property
    def is_broken(self) -> bool:
        """It fails with no fault."""
        return bool(self.analysis.broken if self.analysis else broken(self.result))

    @property
    def verdict(self) -> str:
        return "proved" if self.result.ok else next(iter(self.counts))


def subject_of(
    system: System, result: Result, parameters: dict[str, str], say: Wording, crossing: Crossing | None = None
) -> Subject:
    groups = templates(system.machines, say)
    return Subject(
        result,
        model_digest(system),
        parameters,
        groups,
        overview_dot(groups, say),
        formulas=formulas(system, say),
        definitions=tuple(definitions(system.named_conditions.values(), say)),
        schematic=circuit.svg if (circuit := schematic(system, say)) else "",
        track=track_dot(system, crossing, say, caption=False) if crossing or system.terminals else "",
        logic=frozenset(machine.name for machine in system.logic),
        faults=frozenset(system.faults),
    )


def parameters_of(crossing: Crossing) -> dict[str, str]:
    """The type, the routes, its figures, and the options that differ from the plain type."""
    values: dict[str, object] = {"tipo": crossing.tipo, "binari": len(crossing.binari)}
    values["percorsi"] = ", ".join(route.nome for route in crossing.percorsi)
    values |= {
        key: value for key, value in vars(crossing.misure).items() if key in KEYS and crossing.tipo in KEYS[key].types
    }
    values |= {key: value for key, value in vars(crossing.opzioni).items() if value != getattr(Opzioni(), key)}
    if isinstance(metres := values.get("progressiva"), int):
        values["progressiva"] = f"{metres // 1000}+{metres % 1000:03}"
    return {key: _written(value) for key, value in values.items() if isinstance(value, _SCALARS)}


_SCALARS = str | int | float | Decimal | Fraction


def _written(value: str | float | Decimal | Fraction) -> str:
    if isinstance(value, bool):
        return "sì" if value else "no"
    return value if isinstance(value, str) else number_text(exact(value, "a parameter"))
