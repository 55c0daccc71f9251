"""The crossing as a signalling engineer draws it: the tracks with their devices and distances, and the terminals."""

from interlocking.installation import Crossing, Percorso
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.reports.diagrams.canvas import Canvas
from interlocking.reports.diagrams.graphs import escaped
from interlocking.reports.diagrams.wiring import draw_terminals
from interlocking.reports.wording import Wording

__all__ = ["track_dot"]

# In points from the middle of the road, in a train's own direction.
_END, _ROAD, _SIGNAL, _DISTANT, _DEPARTURE = 350, 20, -170, -240, -345
_ISLAND = 40
_DETECTORS = {"comando": -215, "annuncio": -297, "passaggio": -88, "liberazione": 100}
_PITCH = 92
_RED, _GREY = "#c4161c", "gray35"
_STRIPES = {"color": _RED, "style": "dashed"}


def track_dot(system: System, crossing: Crossing | None, say: Wording, *, caption: bool = True) -> str:
    """Without a crossing, the terminals alone."""
    canvas, y = Canvas(), 0.0
    if caption:
        canvas.text(0, 112 if crossing else 20, [f"<b>{escaped(system.name)}</b>"], fontsize="14")
    if crossing:
        y = _Plan(canvas, system, crossing, say).draw()
    if system.terminals:
        draw_terminals(canvas, system, y, say, crossing.non_cablati if crossing else ())
    return canvas.dot


class _Plan:
    def __init__(self, canvas: Canvas, system: System, crossing: Crossing, say: Wording) -> None:
        self._canvas, self._crossing, self._say = canvas, crossing, say
        self._terminals = {terminal.name for terminal in system.terminals}
        self._known = self._terminals | {machine.name for machine in system.machines}
        self._unwired = set(crossing.non_cablati)
        self._places: dict[str, set[int]] = {}

    def draw(self) -> float:
        """Returns the height at which it ends."""
        top, bottom = 58, -_PITCH * (len(self._crossing.binari) - 1) - 58
        self._canvas.line(0, top + 30, 0, bottom - 30, penwidth=str(2 * _ROAD), color="gray85")
        self._canvas.line(0, top + 30, 0, bottom - 30, color="white", style="dashed")
        for number, track in enumerate(self._crossing.binari):
            y = -_PITCH * number
            self._canvas.line(-_END, y, _END, y, penwidth="2.5")
            self._canvas.text(-_END - 6, y, [f"<b>{track.numero}</b>"], "right", 14, fontsize="11")
            for route in track.percorsi:
                self._route(route, y)
        self._road_side(top, -1)
        self._road_side(bottom, 1)
        return self._key(self._distances(bottom - 48))

    def _route(self, route: Percorso, y: float) -> None:
        """Trains keep left, so each direction's devices stand on its own left."""
        canvas, sign = self._canvas, -1 if route.senso == "pari" else 1
        canvas.line(sign * 295, y + sign * 10, sign * 345, y + sign * 10, dir="forward", color=_GREY)
        canvas.text(sign * 320, y + sign * 21, [escaped(route.senso)], fontcolor=_GREY)
        for kind, x in _DETECTORS.items():
            if (name := f"{kind}_{route.nome}") in self._known:
                built = self._built(kind)
                if built == "isola":
                    self._circuit(-_ISLAND, _ISLAND, y, "darkorange")
                    canvas.text(0, y + sign * 15, [self._name(name)])
                    continue
                if built == "approccio":
                    self._circuit(sign * x, -sign * (_ISLAND + 4), y, "steelblue")
                self._detector(sign * x, y + sign * 6, sign, release=kind == "liberazione", **self._look(name))
                canvas.text(sign * x, y + sign * 19, [self._name(name)])
                self._places.setdefault(kind, set()).add(sign * x)
        if route.segnale:
            x = _SIGNAL if self._crossing.protetto else _DEPARTURE
            self._signal(sign * x, y + sign * 17, sign)
            name = consent if (consent := f"consenso_{route.nome}") in self._terminals else route.segnale.name
            canvas.text(sign * (x - 6), y + sign * 33, [self._name(name)], "left" if sign > 0 else "right", 120)
            self._places.setdefault("segnale", set()).add(sign * x)
        if route.segnale and self._crossing.protetto and self._crossing.misure.distanza_avviso_m is not None:
            self._signal(sign * _DISTANT, y + sign * 17, sign, "diamond")
            self._places.setdefault("avviso", set()).add(sign * _DISTANT)

    def _built(self, kind: str) -> str:
        options = self._crossing.opzioni
        return {"liberazione": options.rilevatore_liberazione, "passaggio": "ideale"}.get(
            kind, options.rilevatore_comando
        )

    def _circuit(self, start: float, end: float, y: float, color: str) -> None:
        self._canvas.line(start, y, end, y, penwidth="6", color=color)

    def _detector(self, x: float, y: float, sign: int, *, release: bool, **look: str) -> None:
        fill = "white" if release else "black"
        self._canvas.shape(x, y, "invtriangle" if sign > 0 else "triangle", 12, 11, fill, **look)

    def _signal(self, x: float, y: float, sign: int, head: str = "circle") -> None:
        self._canvas.line(x, y - 5, x, y + 5, penwidth="1.6")
        self._canvas.line(x, y, x + sign * 16, y, penwidth="1.6")
        self._canvas.shape(x + sign * 20, y, head, 11, 11, "white", penwidth="1.6")

    def _road_side(self, y: float, sign: int) -> None:
        """Road vehicles keep right, so a half barrier stands on the side from which they come."""
        canvas, crossing, say = self._canvas, self._crossing, self._say
        post, notes = sign * (_ROAD + 5), []
        if crossing.barriere or crossing.cancello:
            tip = 0 if crossing.tipo == "semibarriere" else -sign * _ROAD
            canvas.line(post, y, tip, y, penwidth="5.5")
            canvas.line(post, y, tip, y, penwidth="4", color="white")
            canvas.line(post, y, tip, y, penwidth="4", **({} if crossing.cancello else _STRIPES))
            canvas.shape(post, y, "square", 8, 8, "black")
            notes.append(self._names("abbassa", "alza", "controllo_chiusura", "controllo_apertura"))
        if crossing.luci:
            canvas.shape(post + sign * 2, y - sign * 15, "circle", 9, 9, _RED, **self._look("luci"))
            notes.insert(0, self._names("luci", "suoneria"))
        if sign < 0:
            canvas.text(post - 12, y + 8, [note for note in notes if note], "right", 300)
            return
        aids = {"tv": say("TV watches the crossing"), "pai_pl": say("PAI-PL scans the crossing")}
        remarks = [
            *([aids[crossing.tipo]] if crossing.tipo in aids else []),
            *[say("A keeper works the barriers")] * bool(crossing.guardiano),
            *[say("Its users open and lock the gates")] * bool(crossing.cancello),
            *[say("Entry and exit barriers")] * bool(crossing.barriere_di_entrata),
            *[say("The first of {count} crossings", count=len(crossing.altre_barriere) + 1)]
            * bool(crossing.altre_barriere),
        ]
        canvas.text(post + 14, y - 10, list(map(escaped, remarks)), "left", 300, fontcolor=_GREY)

    def _distances(self, y: float) -> float:
        say, misure = self._say, self._crossing.misure
        for kind, keys, what in (
            ("segnale", ["distanza_segnale_m"], say("signal")),
            ("avviso", ["distanza_segnale_m", "distanza_avviso_m"], say("distant signal")),
            ("annuncio", ["distanza_comando_m"], say("announcement")),
            ("comando", ["distanza_comando_m"], say("command point")),
        ):
            if kind in self._places and (kind != "segnale" or self._crossing.protetto):
                for x in sorted(self._places[kind]):
                    own = misure.nel_senso("pari" if x > 0 else "dispari")
                    metres = say.value(number_text(own.exactly(*keys)))
                    edge = _ROAD if x > 0 else -_ROAD
                    self._canvas.line(x, y, edge, y, dir="both", color=_GREY, penwidth="0.7")
                    for end in (x, edge):
                        self._canvas.line(end, y - 5, end, y + 5, color=_GREY, penwidth="0.7")
                    self._canvas.text((x + edge) / 2, y + 8, [escaped(f"{what}: {metres} m")])
                y -= 22
        return y

    def _key(self, y: float) -> float:
        say, x = self._say, -_END + 6
        signal = say("protecting signal") if self._crossing.protetto else say("departure signal")
        if self._places:
            self._detector(x, y, 1, release=False)
            self._canvas.text(x + 12, y, [escaped(say("train detector"))], "left", 130)
            self._detector(x + 150, y, 1, release=True)
            self._canvas.text(x + 162, y, [escaped(say("release device"))], "left", 150)
        if "segnale" in self._places:
            self._signal(x + 320, y, 1)
            self._canvas.text(x + 352, y, [escaped(signal)], "left", 150)
        if "avviso" in self._places:
            self._signal(x + 500, y, 1, "diamond")
            self._canvas.text(x + 532, y, [escaped(say("distant signal"))], "left", 150)
        speed = number_text(self._crossing.misure.exactly("velocita_max_kmh"))
        notes = [say("Not to scale."), say("Trains run at {speed} km/h at most.", speed=speed)]
        if (options := self._crossing.opzioni).con_rilevatori_reali:
            kinds = {"command": options.rilevatore_comando, "release": options.rilevatore_liberazione}
            notes.append(say("Command point: {command}. Release: {release}.", **kinds))
        notes += [say("What is struck out is not wired, and counts as absent.")] * bool(self._unwired)
        notes += [say("Names in bold are terminals.")] * bool(self._terminals)
        self._canvas.text(-_END, y - 18, [escaped(" ".join(notes))], "left", 2 * _END, fontcolor=_GREY)
        return y - 42

    def _look(self, name: str) -> dict[str, str]:
        """What is not wired is only an outline."""
        return {"style": "dotted", "color": _GREY} if name in self._unwired else {}

    def _name(self, name: str) -> str:
        if name in self._unwired:
            return f"<s>{escaped(name)}</s>"
        return f"<b>{escaped(name)}</b>" if name in self._terminals else escaped(name)

    def _names(self, *names: str) -> str:
        found = [name for name in names if name in self._terminals]
        if self._unwired.isdisjoint(found):
            return f"<b>{', '.join(found)}</b>" if found else ""
        return ", ".join(map(self._name, found))
