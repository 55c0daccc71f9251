import os
from itertools import combinations
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.terms import Term
from interlocking.prover.search.zones import Bound
MODE=os.environ.get("M","")

def widest_guess(cube: Term, space, samples: Samples, core=0) -> Term:
    layout=space.layout
    bounds = [bound for bound in cube.zone if abs(bound[2] >> 1) <= layout.horizon]
    machines=layout.mentioned(cube.excluded)
    fields = [layout.field[machine] for machine in machines]
    by_state = [(Term(cube.excluded & field), samples.avoiding(cube.excluded & field)) for field in fields]
    cnt={id(l):l[1].bit_count() for l in by_state}
    mach={id(l):m for l,m in zip(by_state,machines)}
    by_state.sort(key=lambda literal: cnt[id(literal)])
    if 'r' in MODE: by_state.reverse()
    if 'c' in MODE: by_state.sort(key=lambda l: bool(layout.field[mach[id(l)]] & core))
    if 'h' in MODE: by_state.sort(key=lambda l: -len(space.neighbours[mach[id(l)]]))
    by_clock = []
    kept=None
    if samples.avoiding(cube.excluded):
        by_clock = [(Term(zone=(bound,)), samples.within(bound)) for bound in sorted(bounds, key=_keep_order)]
    elif 'p' in MODE:
        def score(ls):
            ms=[mach[id(l)] for l in ls]
            links=sum(b in space.neighbours[a] for a,b in combinations(ms,2))
            p=1
            for l in ls: p*=cnt[id(l)]
            hub=sum(len(space.neighbours[m]) for m in ms)
            incore=sum(bool(layout.field[m]&core) for m in ms)
            return (links if 'l' in MODE else 0, incore if 'c' in MODE else 0, -hub if 'h' in MODE else 0, p)
        c=[(l,) for l in by_state if not l[1]] or [(a,b) for a,b in combinations(by_state,2) if not a[1]&b[1]]
        if not c and 't' in MODE:
            c=[(a,b,d) for a,b,d in combinations(by_state,3) if not a[1]&b[1]&d[1]]
        if c: kept=[l[0] for l in max(c,key=score)]
    if kept is None: kept = _irreducible(by_clock + by_state, samples.everything)
    if kept is None:
        return Term(cube.excluded, cube.zone)

    zone = tuple(bound for literal in kept for bound in literal.zone)
    excluded = sum(literal.excluded for literal in kept)
    if 'n' in MODE and len(kept)>2: return Term(excluded,zone)
    for machine in layout.mentioned(excluded):
        excluded &= ~layout.field[machine]
        others = samples.satisfying(Term(excluded, zone))
        excluded |= sum(bit for bit in layout.bit[machine].values() if others & ~samples.avoiding(bit))
    return Term(excluded, zone)


def _keep_order(bound: Bound) -> int:
    """Lower bounds go first and differences last, since waiting cannot change a difference."""
    left, right, _ = bound
    return 2 if left and right else 1 if left else 0


def _irreducible(literals: list[tuple[Term, int]], everything: int) -> list[Term] | None:
    """Drops literals, first to last, while no sample satisfies the rest. None if one satisfies them all."""
    suffixes = [everything]
    for _, satisfying in reversed(literals):
        suffixes.append(suffixes[-1] & satisfying)
    if suffixes.pop():
        return None
    kept, prefix = [], everything
    for literal, satisfying in literals:
        if prefix & suffixes.pop():
            kept.append(literal)
            prefix &= satisfying
    return kept
