"""Holds the figures in docs/trust.md to the source. Run as a script, it renews them."""

import re
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "trust.md"
ROW = re.compile(r"^\| ([^|]+) \| ([^|]+) \| ([\d,]+) \|", re.M)


def sources():
    """By its path in the installed package, each file's count of lines."""
    for folder, base in (("interlocking", ROOT / "interlocking"), ("models", ROOT), ("proofs", ROOT)):
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".py", ".lark", ".st"):
                yield path.relative_to(base).as_posix(), len(path.read_bytes().splitlines())


def names(pattern, path):
    if pattern.endswith("/"):
        return path.startswith(pattern)
    return fnmatch(path, pattern) and path.count("/") == pattern.count("/")


def measured(page):
    """The lines of each part, and of each way of using the tool."""
    rows, files = ROW.findall(page), dict(sources())
    parts = {pattern: name for name, cell, _ in rows for pattern in re.findall("`(.*?)`", cell)}
    assert [pattern for pattern in parts if not any(names(pattern, path) for path in files)] == []
    lines = dict.fromkeys(parts.values(), 0)
    for path, count in files.items():
        fitting = [pattern for pattern in parts if names(pattern, path)]
        assert fitting, f"{path} belongs to no part in docs/trust.md"
        lines[parts[max(fitting, key=len)]] += count
    return lines | {name: sum(lines[part] for part in cell.split(", ")) for name, cell, _ in rows if name not in lines}


def test_the_figures_are_true_to_a_tenth():
    page = PAGE.read_text(encoding="utf-8")
    lines, stated = measured(page), {name: int(figure.replace(",", "")) for name, _, figure in ROW.findall(page)}
    assert len(stated) > 15
    wrong = {name: lines[name] for name in stated if abs(stated[name] - lines[name]) > max(lines[name] / 10, 50)}
    assert wrong == {}, "run `python tests/test_trusted_size.py`"


if __name__ == "__main__":
    text = PAGE.read_text(encoding="utf-8")
    counts = measured(text)
    PAGE.write_text(ROW.sub(lambda row: f"| {row[1]} | {row[2]} | {round(counts[row[1]], -2):,} |", text), "utf-8")
