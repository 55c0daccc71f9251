"""What a baseline records of one model, and how two such records differ."""

import re
from collections.abc import Iterable, Iterator

from pydantic import Field

from interlocking.gate.documents import Record, declarations
from interlocking.language.meaning import Meaning, fingerprint
from interlocking.prover.core.progress import FORCED
from interlocking.prover.results import ClaimResult, Result, Verdict

_LONGEST_TEXT = 300
_PART_DIGITS = 6
_KEYS, _WORLD = "the installation has changed", "the world or staff machines have changed"
_CLAIM = re.compile(r"claim ([^\[]+?)(?:\[.*\])? (has changed|has gone)")

# An installation's keys, each with its value as text.
Keys = dict[str, str]


class Terms(Record):
    """`source` is a path from the baseline's folder. The values of `claims`, `names` and `world` are fingerprints.

    With no `world` it is a record of format 1, in which a claim is its kind, a bar and its formula.
    """

    source: str
    assumptions: list[str]
    claims: dict[str, str]
    detail: list[str] = Field(default_factory=list)
    left_out: list[str] = Field(default_factory=list)
    declared: list[str] = Field(default_factory=list)
    names: dict[str, str] = Field(default_factory=dict)
    world: dict[str, str] | None = None
    keys: Keys = Field(default_factory=dict)

    @property
    def fingerprints(self) -> set[str]:
        return set() if self.world is None else {*self.claims.values(), *self.names.values(), *self.world.values()}


# By fingerprint, a text that shows what it stands for. Models share them. They explain, and decide nothing.
Legend = dict[str, str]


def terms_of(result: Result, source: str) -> tuple[Terms, Legend]:
    """To be stored, so with long formulas cut short."""
    terms, legend = _in_full(result, source)
    machines = set((terms.world or {}).values())
    return terms, {digits: text if digits in machines else _shortened(text) for digits, text in legend.items()}


def _in_full(result: Result, source: str) -> tuple[Terms, Legend]:
    if result.meaning is None:
        return _as_format_1(result, source), {}
    meaning, definitions = result.meaning, dict(result.definitions)
    texts = {claim.id: _text(claim) for claim in result.claims}
    # A design rule has no formula but its working.
    claims = {id: meaning.claims.get(id) or fingerprint(text) for id, text in texts.items()}
    world = {name: fingerprint(sorted(parts.items())) for name, parts in meaning.world.items()}
    legend = {digits: definitions[name] for name, digits in meaning.names.items()}
    legend |= {claims[id]: text for id, text in texts.items()}
    legend |= {world[name]: "; ".join(sorted(_parts(meaning, name))) for name in world}
    terms = Terms(
        source=source,
        assumptions=sorted(set(result.assumptions)),
        claims=claims,
        detail=sorted(claim.id for claim in result.claims if claim.rank == "detail"),
        left_out=sorted({claim.id for claim in result.left_out}),
        declared=declarations(result.doubts),
        names=meaning.names,
        world=world,
    )
    return terms, legend


def differences(old: Terms, result: Result, legend: Legend) -> Iterator[str]:
    """Each way in which the result asks for less than was recorded, or for something else."""
    if added := [f"  + {text}" for text in declarations(result.doubts) if text not in old.declared]:
        yield "\n".join(["more is declared, and not checked", *added])
    if old.world is None:
        new = _as_format_1(result, old.source)
        yield from _changed_assumptions(old, new, forced_steps=False)
        yield from _changed_claims(old, new, {}, {}, result)
        return
    new, fresh = _in_full(result, old.source)
    yield from _changed_assumptions(old, new, forced_steps=bool(result.time_advances))
    yield from _changed_world(old.world, new.world or {}, legend, fresh)
    yield from _changed_claims(old, new, legend, fresh, result)
    for id in sorted(old.claims.keys() & set(new.detail) - set(old.detail)):
        yield f"claim {id} has gone down in rank\n  - safety\n  + detail"
    for id, reason in {claim.id: claim.reason for claim in result.left_out if claim.id not in old.left_out}.items():
        yield f"claim {id} is now left out\n  + {reason}"


def changed_keys(old: Keys, new: Keys) -> str:
    """Empty if none has changed, or if either side has no keys to compare."""
    values = {key: (old.get(key, "not stated"), new.get(key, "not stated")) for key in sorted(old | new)}
    lines = [f"  {key} {was} -> {now}" for key, (was, now) in values.items() if was != now]
    return "\n".join([_KEYS, *lines]) if old and new and lines else ""


def in_brief(texts: Iterable[str]) -> Iterator[str]:
    """Where a model's keys have changed, its machines are only counted and its claims only named."""
    model, claims = None, dict[str, dict[str, None]]()
    for text in (*texts, ""):
        heading, *lines = text.split("\n")
        rest = heading.removeprefix(model) if model and heading.startswith(model) else None
        if rest is None:
            yield from (f"{model}claims that {fate}: {', '.join(ids)}" for fate, ids in claims.items())
            model, claims = heading.removesuffix(_KEYS) if heading.endswith(_KEYS) else None, {}
        if rest and (claim := _CLAIM.fullmatch(rest)):
            claims.setdefault(claim[2].replace("has", "have"), {})[claim[1]] = None
        elif rest == _WORLD:
            yield f"{model}{len(lines)} of the world or staff machines changed (--verbose lists them)"
        elif text:
            yield text


def _as_format_1(result: Result, source: str) -> Terms:
    frozen = result.meaning.frozen if result.meaning else {}
    claims = {claim.id: f"{claim.kind} | {frozen.get(claim.id, claim.formula)}" for claim in result.claims}
    return Terms(
        source=source, assumptions=sorted(set(result.assumptions)), claims=claims, declared=declarations(result.doubts)
    )


def _changed_assumptions(old: Terms, new: Terms, *, forced_steps: bool) -> Iterator[str]:
    """Format 1 did not record the steps that deadlines force, and a run may have ended before it found them."""
    was, now = (
        [text for text in each.assumptions if forced_steps or not text.startswith(FORCED)] for each in (old, new)
    )
    lines = [*(f"  - {text}" for text in was if text not in now), *(f"  + {text}" for text in now if text not in was)]
    if lines:
        yield "\n".join(["the assumptions have changed", *lines])


def _changed_world(old: dict[str, str], new: dict[str, str], legend: Legend, fresh: Legend) -> Iterator[str]:
    lines = [f"  - {name}" for name in old if name not in new] + [f"  + {name}" for name in new if name not in old]
    for name in (name for name in old if name in new and old[name] != new[name]):
        changed = set(legend.get(old[name], "").split("; ")) ^ set(fresh[new[name]].split("; "))
        lines.append(f"  ~ {name}: {', '.join(sorted({part.rpartition(' ')[0] for part in changed if part}))}")
    if lines:
        yield "\n".join([_WORLD, *lines])


def _changed_claims(old: Terms, new: Terms, legend: Legend, fresh: Legend, result: Result) -> Iterator[str]:
    results = {claim.id: claim for claim in result.claims}
    for id, recorded in old.claims.items():
        was = legend.get(recorded, recorded)
        if id not in new.claims:
            yield f"claim {id} has gone\n  - {was}"
        # One that could not be checked was recorded by its text.
        elif recorded not in (new.claims[id], fingerprint(_text(claim := results[id]))):
            if result.meaning and id not in result.meaning.claims and claim.verdict is Verdict.UNKNOWN:
                yield f"claim {id} has changed\n  it is not checked now: {claim.reason}"
                continue
            now = fresh.get(new.claims[id], new.claims[id])
            lines = [f"  - {was}", f"  + {now}"] if was not in (now, _shortened(now)) else []
            for name in (name for name in claim.named if name in old.names and old.names[name] != new.names[name]):
                lines += [f"  - {name} := {legend.get(old.names[name], '')}", f"  + {name} := {fresh[new.names[name]]}"]
            yield "\n".join([f"claim {id} has changed", *(lines or [f"  it means something else, and reads: {now}"])])


def _text(claim: ClaimResult) -> str:
    return f"{claim.kind} | {claim.formula}"


def _parts(meaning: Meaning, machine: str) -> Iterator[str]:
    return (f"{part} {digits[:_PART_DIGITS]}" for part, digits in meaning.world[machine].items())


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}..."
