"""All that the dossier says of one model, as plain data that a worker can hand back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from interlocking.analysis.ordinary import Aid
from interlocking.installation import Crossing, Opzioni
from interlocking.installation.keys import KEYS
from interlocking.installation.parameters import Rilievo
from interlocking.language.digest import model_digest
from interlocking.language.system import System
from interlocking.language.values import exact, number_text
from interlocking.prover.results import Result
from interlocking.relays.machines import relays_of
from interlocking.reports.cuts import FaultAnalysis, broken
from interlocking.reports.diagrams import Template, overview_dot, templates
from interlocking.reports.diagrams.names import Definition, definitions
from interlocking.reports.diagrams.schematic import schematic
from interlocking.reports.diagrams.track import track_dot
from interlocking.reports.dossier.dependencies import Dependency, dependencies
from interlocking.reports.dossier.formulas import Formula, formulas, time_limits
from interlocking.reports.dossier.programs import Change, changes, scanner_of
from interlocking.reports.dossier.sources import Source, sources_of
from interlocking.reports.outcomes import outcome, tally
from interlocking.reports.wording import Wording
from interlocking.run.replay import Trace

__all__ = ["Subject", "parameters_of", "subject_of"]


@dataclass(frozen=True, eq=False)
class Subject:
    """`overview` and `track` are DOT, and `schematic` is SVG. `logic` names the machines behind the terminals.

    `limits` and `dependencies` are by claim, and `aids` by claim and fault. `wires` has what the user's own logic
    calls each terminal, and `variables` how its program's variables change along each trace.
    """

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
    sources: tuple[Source, ...] = ()
    limits: dict[str, str] = field(default_factory=dict)
    dependencies: dict[str, Dependency] = field(default_factory=dict)
    aids: Mapping[tuple[str, str], Aid] = field(default_factory=dict)
    wires: dict[str, str] = field(default_factory=dict)
    unwired: tuple[str, ...] = ()
    variables: dict[Trace, list[Change]] = field(default_factory=dict)
    has_site: bool = False
    relay_faults: FaultAnalysis | None = None

    @property
    def name(self) -> str:
        return self.result.name

    @property
    def counts(self) -> dict[str, int]:
        return tally(map(outcome, self.result.properties))

    @property
    def incomplete(self) -> bool:
        """Its fault analysis may have missed a set."""
        return any(analysis and not analysis.complete for analysis in (self.analysis, self.relay_faults))

    @property
    def is_broken(self) -> bool:
        """It fails with no fault."""
        return bool(self.analysis.broken if self.analysis else broken(self.result))

    @property
    def verdict(self) -> str:
        return "proved" if self.result.ok else next(iter(self.counts))


def subject_of(
    system: System,
    result: Result,
    parameters: dict[str, str],
    say: Wording,
    crossing: Crossing | None = None,
    *,
    sources: tuple[Source, ...] | None = None,
    analysis: FaultAnalysis | None = None,
    aids: Mapping[tuple[str, str], Aid] | None = None,
    relay_faults: FaultAnalysis | None = None,
) -> Subject:
    groups, scanner = templates(system.machines, say), scanner_of(system)
    traces = [claim.trace for claim in result.properties if claim.trace]
    traces += [cut.trace for cuts in analysis.cuts.values() for cut in cuts.sets] if analysis else []
    return Subject(
        result,
        model_digest(system),
        parameters,
        groups,
        overview_dot(groups, say),
        analysis,
        formulas=formulas(system, say),
        definitions=tuple(definitions(system.named_conditions.values(), say)),
        schematic=circuit.svg if (circuit := schematic(system, say)) else "",
        track=track_dot(system, crossing, say, caption=False) if crossing or system.terminals else "",
        logic=frozenset(machine.name for machine in system.logic),
        faults=frozenset(system.faults),
        sources=sources_of(system) if sources is None else sources,
        limits=time_limits(system, say),
        dependencies=dependencies(system),
        aids=aids or {},
        wires=_wires(system),
        unwired=tuple(crossing.non_cablati) if crossing else (),
        variables={trace: changes(system, scanner, trace) for trace in traces} if scanner else {},
        has_site=bool(crossing and isinstance(crossing.misure, Rilievo)),
        relay_faults=relay_faults,
    )


def _wires(system: System) -> dict[str, str]:
    if scanner := scanner_of(system):
        wiring = scanner.original.wiring
        return {terminal: str(wire) for terminal, wire in {**wiring.inputs, **wiring.outputs}.items()}
    if relays := relays_of(system):
        inputs = {wire.name: str(replace(wire, name=name)) for name, wire in relays.circuit.inputs.items()}
        return inputs | {terminal: str(wire) for terminal, wire in relays.circuit.driven.items()}
    return {}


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
