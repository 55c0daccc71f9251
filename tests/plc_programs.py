"""Seeded random programs that use every part of the subset."""

from random import Random

INPUTS = ("a", "b", "c")
OUTPUTS = ("x", "y", "z")
# Only this time is compared by `>` and `<=`.
STRICT_MS = 125

_HEAD = """
TYPE Fase : (una, due, tre); END_TYPE
FUNCTION_BLOCK Cella
    VAR_INPUT p : BOOL; END_VAR VAR_OUTPUT q : BOOL; END_VAR VAR_IN_OUT s : BOOL; END_VAR
    VAR m : BOOL := TRUE; t : TON := (PT := T#100ms); END_VAR VAR_TEMP w : BOOL; END_VAR
    IF p THEN w := m; m := s; s := w XOR g; END_IF;
    t(IN := w OR m); q := t.Q XOR w XOR g;
END_FUNCTION_BLOCK
VAR_GLOBAL g : BOOL; END_VAR
PROGRAM p
    VAR_INPUT a, b, c, free : BOOL; END_VAR
    VAR_OUTPUT x, y : BOOL; z : BOOL := TRUE; END_VAR
    VAR RETAIN u : BOOL; cd : CTD; down : F_TRIG; END_VAR
    VAR v : BOOL; n : INT := 1; k : USINT (0..3); f : Fase; d : TIME := T#100ms;
        on_ : TON; off : TOF; pulse : TP; up : R_TRIG; set : SR; reset : RS;
        cu : CTU; cud : CTUD; cell : Cella;
    END_VAR
    g := b;
    IF a AND b AND c THEN n := 2; k := 1; END_IF;
"""
_CALLS = {
    "on_": "IN := {bool}, PT := {time}",
    "off": "IN := {bool}, PT := {time}",
    "pulse": "IN := {bool}, PT := {time}",
    "up": "CLK := {bool}",
    "down": "CLK := {bool}",
    "set": "R := {bool}, S1 := set.R XOR {bool}",
    "reset": "S := {bool}, R1 := {bool}",
    "cu": "CU := {bool}, R := cu.CV > 2 OR {bool}, PV := 2",
    "cd": "CD := {bool}, LD := cd.CV < 0 OR {bool}, PV := 2",
    "cud": "CU := {bool}, CD := {bool}, R := cud.CV > 1, LD := cud.CV < 0, PV := 1",
    "cell": "p := {bool}, s := {shared}",
}
_READINGS = {
    **{name: [f"{name}.Q", f"({name}.ET >= T#50ms)", f"({name}.ET > T#125ms)"] for name in ("on_", "off", "pulse")},
    **{name: [f"{name}.Q"] for name in ("up", "down", "cu", "cd", "cell")},
    **{name: [f"{name}.Q1"] for name in ("set", "reset")},
    "cud": ["cud.QU", "cud.QD"],
}


def random_program(seed):
    random = Random(seed)
    pick = random.choice
    blocks = random.sample(sorted(_CALLS), 3)
    atoms = [*INPUTS * 2, *OUTPUTS, "u", "v", *["free"] * (seed % 4 == 0)]

    def boolean(depth=2):
        match random.randrange(8 if depth else 4):
            case 0 | 1:
                return pick(atoms)
            case 2:
                return pick(_READINGS[pick(blocks)])
            case 3:
                return pick([f"(n {pick(['=', '<>', '<', '>='])} {random.randrange(3)})", "(k > n)", "(f = due)"])
            case 4:
                return f"NOT {boolean(depth - 1)}"
        return f"({boolean(depth - 1)} {pick(['AND', 'OR', 'XOR', '='])} {boolean(depth - 1)})"

    class Fields(dict):
        def __missing__(self, kind):
            if kind == "shared":
                return pick("vg")
            return boolean(1) if kind == "bool" else pick(["T#0s", "T#100ms", "T#100ms", "T#150ms", "d", "d * 2"])

    def call(block):
        return f"{block}({_CALLS[block].format_map(Fields())});"

    def statement(depth):
        match random.randrange(9 if depth else 6):
            case 0 | 1 | 2:
                return f"{pick([*OUTPUTS, 'u', 'v'])} := {boolean()};"
            case 3:
                return call(pick(blocks))
            case 4:
                safe = ["n := (n + 1) MOD 3;", "n := -n;", "n := (n * 3 - 1) / 4;", "k := (k + 1) MOD 4;", "n := k;"]
                return pick([*safe * 3, "k := k - 1;", "n := 2 / n;"])
            case 5:
                return pick(["f := una;", "f := Fase#due;", "f := Fase.tre;", "d := T#50ms;", "d := T#100ms;"])
            case 6 | 7:
                rest = pick(["", f"ELSE {body(depth - 1)}", f"ELSIF {boolean(1)} THEN {body(depth - 1)}"])
                return f"IF {boolean()} THEN {body(depth - 1)} {rest} END_IF;"
        selector, one, other = pick([("f", "una", "due, tre"), ("n", "-2..0", "1"), ("k", "0, 2", "3")])
        return f"CASE {selector} OF {one}: {body(depth - 1)} {other}: {body(depth - 1)} ELSE {body(0)} END_CASE;"

    def body(depth):
        return " ".join(statement(depth) for _ in range(random.randint(1, 2)))

    lines = [*(statement(2) for _ in range(4)), *map(call, blocks[:2])]
    lines += [
        f"{output} := {pick(_READINGS[block])} XOR {boolean(1)};"
        for output, block in zip("xy", blocks[:2], strict=True)
    ]
    random.shuffle(lines)
    return _HEAD + "\n".join(lines) + "\nEND_PROGRAM\n"
