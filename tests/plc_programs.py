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
TYPE Coppia : STRUCT p : BOOL; n : INT (0..2) := 1; END_STRUCT END_TYPE
FUNCTION Primo : INT
    VAR_INPUT v : ARRAY[0..2] OF BOOL; END_VAR VAR i : INT; END_VAR
    FOR i := 0 TO 2 DO IF v[i] THEN Primo := i; RETURN; END_IF; END_FOR;
    Primo := -1;
END_FUNCTION
FUNCTION Scambia : BOOL
    VAR_IN_OUT r : Coppia; END_VAR VAR_INPUT p : BOOL := TRUE; END_VAR VAR_OUTPUT prima : BOOL; END_VAR
    prima := r.p; r.p := p; Scambia := prima XOR p;
END_FUNCTION
VAR_GLOBAL g : BOOL; END_VAR
PROGRAM p
    VAR_INPUT a, b, c, free : BOOL; END_VAR
    VAR_OUTPUT x, y : BOOL; z : BOOL := TRUE; END_VAR
    VAR RETAIN u : BOOL; cd : CTD; down : F_TRIG; END_VAR
    VAR v : BOOL; n : INT := 1; k : USINT (0..3); f : Fase; d : TIME := T#100ms;
        on_ : TON; off : TOF; pulse : TP; up : R_TRIG; set : SR; reset : RS;
        cu : CTU; cud : CTUD; cell : Cella;
        bits : ARRAY[0..2] OF BOOL := [TRUE, 2(FALSE)]; pairs : ARRAY[1..2] OF Coppia; edges : ARRAY[1..2] OF R_TRIG;
        w : BYTE := 2; i, j : INT; tally : SINT := 125; hours : REAL; worn : BOOL;
    END_VAR
    g := b;
    IF a AND b AND c THEN n := 2; k := 1; bits[0] := NOT bits[0]; bits[1] := NOT bits[1]; bits[2] := u;
        pairs[1].p := u; pairs[2].p := NOT u; pairs[1].n := 0; pairs[2].n := 2; END_IF;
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

# Statements that the core lacks. `{body}` is more statements, and `{turn}` one that may leave a loop.
_RICH = (
    "bits[k MOD 3] := {bool};",
    "{out} := bits[k MOD 3] XOR pairs[SEL({bool}, 1, 2)].p;",
    "{out} := k < 3 AND_THEN bits[k] OR_ELSE {bool};",
    "n := Primo(bits);",
    "IF {bool} THEN {body} ELSIF Primo(bits) = 1 THEN {body} ELSE {body} END_IF;",
    "{out} := NOT Scambia(r := pairs[1], p := {bool}, prima => v);",
    "Scambia(pairs[2], {bool}); {out} := pairs[2].p;",
    "pairs[1 + k MOD 2] := pairs[2]; pairs[2].n := LIMIT(0, n, 2); {out} := pairs[1].n = 1;",
    "FOR i := 2 TO 0 BY -1 DO {turn} bits[i] := {bool}; {turn} {out} := NOT {out}; END_FOR; n := i;",
    "FOR i := 1 TO 2 DO edges[i](bits[i]); FOR j := i TO 2 DO {turn} {out} := edges[j].Q; END_FOR; {turn} END_FOR;",
    "IF {bool} AND {bool} THEN RETURN; END_IF;",
    "n := MAX(MIN(n, 1), -1, BOOL_TO_INT({bool}));",
    "n := ABS(n - 1) MOD 3;",
    "f := MUX(k MOD 3, due, tre, f); {out} := f > una;",
    "{out} := GE(n, TO_INT(f), 1) OR AND({bool}, {bool}, a);",
    "w.1 := {bool}; {out} := w.0 XOR w.7;",
    "w := (ROR(w, 1) XOR 1) AND NOT 16#7C; {out} := (w AND 3) = 1;",
    "w := SHL(w, 1) AND 3 OR INT_TO_BYTE(n) AND 1; k := BYTE_TO_USINT(w) MOD 4;",
    "up(EN := {bool}, CLK := {bool}, ENO => v, Q => {out});",
    "n := MIN(EN := {bool}, IN1 := n, IN2 := 1, ENO => {out});",
    "{out} S= {bool}; {out} R= {bool};",
    "tally := tally + 1; hours := hours + 0.5; IF hours > 9.0 OR 1 / tally > 0 THEN worn := {bool}; END_IF;",
)


def random_program(seed):
    """Those of odd seeds use what has to be lowered."""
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
            if kind == "out":
                return pick(OUTPUTS)
            if kind == "body":
                return body(0)
            if kind == "turn":
                return pick(["", *(f"IF {boolean(0)} THEN {word}; END_IF;" for word in ("EXIT", "CONTINUE", "RETURN"))])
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

    lines = [*(statement(2) for _ in range(4 - seed % 2 * 2)), *map(call, blocks[:2])]
    lines += [
        f"{output} := {pick(_READINGS[block])} XOR {boolean(1)};"
        for output, block in zip("xy", blocks[:2], strict=True)
    ]
    lines += [text.format_map(Fields()) for text in random.sample(_RICH, 4 * (seed % 2))]
    random.shuffle(lines)
    return _HEAD + "\n".join(lines) + "\nEND_PROGRAM\n"
