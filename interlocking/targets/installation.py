"""One real crossing, from a file or a row of an inventory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.installation import Crossing, Dichiarazioni, Misure, Opzioni, Programma, Sensi, Tipo
from interlocking.installation.combinations import HOMES, Refusal, refusals
from interlocking.installation.keys import (
    CYCLE_MS,
    DEFAULTS,
    KEYS,
    LIGHTS_REQUIRED,
    LOGIC,
    NUMBERS,
    OPTIONS,
    SITE,
    as_toml,
)
from interlocking.installation.parameters import IN_ORDER, PER_SENSO, Rilievo
from interlocking.language.doubts import Doubt
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.language.values import Number
from interlocking.ledger import note_read

if TYPE_CHECKING:
    from interlocking.relays.circuit import Circuit


@dataclass(frozen=True)
class Installation:
    """`place` is its file and row. `notices` are about that file as a whole, and `doubts` about what was not read.

    `logica` is the user's own program. `morsetti` has each terminal, in lower case, with what it is wired to.
    """

    place: str
    nome: str
    tipo: Tipo
    binari: int
    sensi: Sensi
    misure: Misure
    opzioni: Opzioni
    assumptions: tuple[str, ...] = ()
    is_row: bool = False
    notices: tuple[str, ...] = ()
    logica: Path | None = None
    ciclo_ms: Number = CYCLE_MS
    morsetti: tuple[tuple[str, str], ...] = ()
    costanti: tuple[tuple[str, str], ...] = ()
    non_cablati: tuple[str, ...] = ()
    rinunce: tuple[str, ...] = ()
    tempo_di_risposta_s: Number | None = None
    non_registrati: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    registratore: tuple[tuple[str, str], ...] = ()
    # The program's further files or folders, where `logica` names several.
    more_sources: tuple[Path, ...] = ()
    # Stands in for the circuit of `logica`, in an analysis that varies it.
    circuit: "Circuit | None" = None

    @property
    def has_relays(self) -> bool:
        return _is_circuit(self.logica)

    def crossing(self) -> Crossing:
        given: dict[str, Any] = {"logica": self._program(self.logica)} if self.logica else {}
        build = catalogue.types()[self.tipo]
        crossing = build(self.binari, self.sensi, misure=self.misure, opzioni=self.opzioni, **given)
        crossing.nome = self.nome
        crossing.ipotesi += self.assumptions
        crossing.dichiarazioni = Dichiarazioni(
            non_cablati=self.non_cablati, rinunce=self.rinunce, tempo_di_risposta_s=self.tempo_di_risposta_s
        )
        return crossing

    def load(self) -> System:
        try:
            system = catalogue.system_for(self.crossing())
        except ModelError as error:
            raise ModelError(f"{self.place}: {error if self._is_in_program(error) else error.cause}") from None
        system.add_doubts(self.doubts)
        return system

    def _program(self, path: Path) -> Programma:
        # This loads lark, which no other target needs.
        from interlocking.plc import check_type, structured_text
        from interlocking.relays import relay_circuit

        if self.has_relays:
            return relay_circuit(
                self.circuit or path,
                dict(self.morsetti),
                riavvio=self.opzioni.riavvio,
                impulso_minimo_ms=self.misure.impulso_minimo_ms,
            )
        check_type(self.tipo)
        return structured_text(
            [path, *self.more_sources],
            dict(self.morsetti),
            ciclo_ms=self.ciclo_ms,
            costanti=dict(self.costanti),
            defer=True,
            riavvio=self.opzioni.riavvio,
        )

    def _is_in_program(self, error: ModelError) -> bool:
        sources = filter(None, (self.logica, *self.more_sources))
        return error.origin is not None and any(map(Path(error.origin.file).is_relative_to, sources))

    def with_numbers(self, **numbers: Any) -> "Installation":
        """Each is taken for both directions."""
        kept = tuple(entry for entry in self.misure.per_senso if entry[1] not in numbers)
        return replace(self, misure=replace(self.misure, per_senso=kept, **numbers))

    def __str__(self) -> str:
        return self.place


@dataclass(frozen=True)
class Refused:
    """A file or a row that cannot be used. It is a target, so that every command reports it and goes on."""

    place: str
    problems: tuple[str, ...]
    notices: tuple[str, ...] = ()
    nome: str = ""

    @property
    def message(self) -> str:
        return "\n".join(f"{self.place}: {problem}" for problem in self.problems)

    def load(self) -> System:
        raise ModelError(self.message)

    def __str__(self) -> str:
        return self.place


def installation(
    place: str,
    values: Mapping[str, Any],
    problems: Sequence[str],
    group: tuple[int | None, ...] = (),
    folder: Path = Path(),
) -> Installation | Refused:
    """From checked values. `group` has the positions of the rows under the same consent. `folder` is the file's."""
    names = values["logica"].replace("\\", "/").split(";") if "logica" in values else []
    sources = [folder / name.strip() for name in names if name.strip()] or [folder / ";"] * bool(names)
    for source in sources:
        # Also if the installation is refused, and the program is never opened.
        note_read(source)
    unread = {name for name in KEYS if any(problem.startswith(f"`{name}`") for problem in problems)}
    named = f"{place} ({values['nome']})" if "nome" in values else place
    if "tipo" not in values:
        return Refused(named, tuple(problems), nome=values.get("nome", ""))
    tipo: Tipo = values["tipo"]
    by_direction = {name: values[name] for name in PER_SENSO if isinstance(values.get(name), dict)}
    values = {**values, **{name: PER_SENSO[name](both.values()) for name, both in by_direction.items()}}
    used = {name: value for name, value in values.items() if tipo in KEYS[name].types}
    implied = {name: value for name, value in _implied(used, group).items() if name not in values}
    full = _defaults(used) | implied | used
    # Where the rules admit no TV or PAI-PL, one that is stated fails a design rule, and is not modelled.
    admitted = tipo in HOMES["sussidio"][0] and full["collegamento"] != "assente"
    opzioni = Opzioni(
        **{name: full[name] for name in OPTIONS}, sussidio=used.get("sussidio", "no") if admitted else "no"
    )
    problems = [*problems, *_misfits(tipo, values, unread), *_conflicts(tipo, full, values, unread, len(group))]
    if not unread & {"binari", "sensi", *OPTIONS}:
        problems += map(str, refusals(tipo, full["binari"], full["sensi"], opzioni))
    if problems:
        return Refused(named, tuple(problems), nome=values.get("nome", ""))
    if tipo not in KEYS["distanza_segnale_m"].types:
        full["distanza_segnale_m"] = min(full["distanza_segnale_m"], full["distanza_comando_m"])
    site = {name: full[name] for name in (*NUMBERS, *SITE) if name in full}
    per_senso = tuple((way, name, n) for name, both in by_direction.items() if name in used for way, n in both.items())
    misure = Rilievo(**site, dichiarate=frozenset(used), gruppo=group, per_senso=per_senso)
    assumptions = tuple(_assumptions(tipo, values, implied, full))
    plain = Installation(place, full["nome"], tipo, full["binari"], full["sensi"], misure, opzioni, assumptions)
    if sources[1:] and any(map(_is_circuit, sources)):
        return Refused(named, ("`logica` names a circuit, which must be its only file",), nome=full["nome"])
    stated = replace(plain, **{name: values[name] for name in LOGIC if name in values})
    return replace(stated, logica=sources[0] if sources else None, more_sources=tuple(sources[1:]))


def _is_circuit(logica: str | Path | None) -> bool:
    return str(logica).lower().endswith(".rele")


def _defaults(values: Mapping[str, Any]) -> dict[str, Any]:
    """The command point keeps its default distance from the signal, wherever that stands."""
    shift = values.get("distanza_segnale_m", DEFAULTS["distanza_segnale_m"]) - DEFAULTS["distanza_segnale_m"]
    return DEFAULTS | {"distanza_comando_m": DEFAULTS["distanza_comando_m"] + shift}


def _implied(values: Mapping[str, Any], group: Sequence[object]) -> dict[str, Any]:
    if "gruppo_consenso" not in values:
        return {}
    # A larger group than the model has breaks its design rule.
    size = {"pl_raggruppati": min(len(group), len(KEYS["pl_raggruppati"].choices))} if group else {}
    return {"segnale": "partenza", **size}


def _misfits(tipo: Tipo, values: Mapping[str, Any], unread: set[str]) -> Iterator[str]:
    for name, key in KEYS.items():
        if tipo in key.required_by and name not in {*values, *unread}:
            yield f"`{name}` is missing: {tipo} needs it"
        # In a sheet of mixed types, "no" is a natural thing to write under another type's option.
        elif name in values and tipo not in key.types:
            value = values[name]
            if name in OPTIONS and value is not False and (value is True or value != DEFAULTS[name]):
                yield str(Refusal(name, f"does not apply to {tipo}", HOMES[name][1]))
            elif name == "gruppo_consenso":
                yield str(Refusal(name, f"does not apply to {tipo}", "IEPL 6.3"))
    if values.get("segnali_stradali") is False and tipo in LIGHTS_REQUIRED:
        yield str(Refusal("segnali_stradali", f"cannot be false: {tipo} must have road lights", LIGHTS_REQUIRED[tipo]))
    if values.get("costanti") and "logica" not in {*values, *unread}:
        yield "`costanti` fixes variables of a program, and there is no `logica`: name one, or remove the table"
    if values.get("costanti") and _is_circuit(values.get("logica")):
        yield "`costanti` fixes variables of a program, and `logica` is a circuit: remove the table"
    aid = values.get("sussidio")
    if (tipo in ("tv", "pai_pl") and aid not in (None, tipo)) or (
        tipo == "barriere_complete" and aid in ("tv", "pai_pl")
    ):
        yield f"`sussidio` is '{aid}', so `tipo` must be '{'barriere_complete' if aid == 'no' else aid}'"


def _conflicts(
    tipo: Tipo, full: Mapping[str, Any], stated: Mapping[str, Any], unread: set[str], grouped: int
) -> Iterator[str]:
    def shown(name: str) -> str:
        return f"`{name}` ({full[name]}{'' if name in stated else ', the default'})"

    for smaller, larger in IN_ORDER:
        if tipo in KEYS[smaller].types and not unread & {smaller, larger} and full.get(smaller, 0) > full[larger]:
            yield f"{shown(smaller)} cannot exceed {shown(larger)}"
    length, room = full.get("lunghezza_treno_m", 0), stated.get("distanza_comando_m")
    if tipo == "semibarriere" and room and length >= room:
        yield f"{shown('lunghezza_treno_m')} must be below {shown('distanza_comando_m')}: no longer train is modelled"
    pulse = full.get("impulso_minimo_ms")
    if (
        "pedale" in (full["rilevatore_comando"], full["rilevatore_liberazione"])
        and not pulse
        and "impulso_minimo_ms" not in unread
    ):
        yield "`impulso_minimo_ms` is missing: state the shortest pulse that the treadle gives the logic"
    if "gruppo_consenso" in full and full["segnale"] != "partenza":
        yield "`gruppo_consenso` needs `segnale` to be 'partenza' (IEPL 6.3)"
    if "gruppo_consenso" in full and full["pl_raggruppati"] < min(grouped, len(KEYS["pl_raggruppati"].choices)):
        yield f"{shown('pl_raggruppati')} is less than the {grouped} rows with this `gruppo_consenso`"
    if full.get("segnali_stradali") is False and full["controllo_luci_vincolante"]:
        yield "`controllo_luci_vincolante` needs `segnali_stradali` (IEPL 8.22)"


def _assumptions(
    tipo: Tipo, stated: Mapping[str, Any], implied: Mapping[str, Any], full: Mapping[str, Any]
) -> Iterator[str]:
    left = [name for name in DEFAULTS if tipo in KEYS[name].types and name not in {*stated, *implied}]
    yield from (message("Default used: {}.", f"{name} = {as_toml(full[name])}") for name in left if name not in OPTIONS)
    if options := [f"{name} = {as_toml(DEFAULTS[name])}" for name in left if name in OPTIONS]:
        yield message("Default options used: {}.", ", ".join(options))
    yield from (
        message("Taken from gruppo_consenso: {}.", f"{name} = {as_toml(value)}") for name, value in implied.items()
    )
    scans = "logica" in stated and not _is_circuit(stated["logica"])
    if scans and "ciclo_ms" not in stated:
        yield message("Default used: {}.", f"ciclo_ms = {CYCLE_MS}")
    idle = [name for name in (*NUMBERS, *SITE) if name in stated and tipo not in KEYS[name].types]
    if idle := idle + ["ciclo_ms"] * ("ciclo_ms" in stated and not scans):
        yield message("Stated, but of no effect on {}: {}.", tipo, ", ".join(idle))
    if stated.get("sussidio", "no") not in ("no", tipo) and (
        tipo not in HOMES["sussidio"][0] or full["collegamento"] == "assente"
    ):
        yield message(
            "The {} counts for the design rules only: the machines of {} leave it out.", stated["sussidio"], tipo
        )
