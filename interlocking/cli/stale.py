"""Takes back the reports that a command line names, so that none outlives the run that it speaks of.

It is done before the arguments are even checked, since a run can be killed at any moment. Only a file that this
tool wrote is touched.
"""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html import escape
from itertools import pairwise
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FILE
from interlocking.errors import ModelError
from interlocking.reports import data
from interlocking.reports.files import rewrite_file
from interlocking.reports.junit import junit
from interlocking.reports.sheet import is_results_sheet, results_sheet

__all__ = ["named_reports", "withdraw"]

_HEAD_BYTES = 2048
_DOSSIER = '<meta name="generator" content="interlocking dossier'
_AUDIT = '<meta name="generator" content="interlocking audit'


def named_reports(command: click.Command, arguments: Sequence[str]) -> list[Path]:
    flags = {flag for each in command.params if each.type is OUTPUT_FILE for flag in each.opts if flag.startswith("-")}
    flags = flags - {"--baseline"} | {"--certificates"}
    if {"-h", "--help"}.intersection(arguments):
        return []
    return [Path(value) for flag, value in _options(arguments) if flag in flags]


def withdraw(reports: Sequence[Path], reason: str) -> list[str]:
    """Make each say `reason` in place of its results. Returns what is wrong with those that cannot be changed."""
    problems = []
    for path in reports:
        try:
            _withdraw(path, reason)
        except (OSError, ModelError):
            problems.append(f"cannot write {path}: what it says is of an earlier run")
    return problems


def _options(arguments: Sequence[str]) -> Iterator[tuple[str, str]]:
    yield from pairwise(arguments)
    yield from (argument.partition("=")[::2] for argument in arguments if "=" in argument)


def _withdraw(path: Path, reason: str) -> None:
    if path.is_dir():
        from interlocking.gate.certificates import withdraw_certificates

        withdraw_certificates(path, reason)
    elif path.is_file() and (content := _without_results(path, reason)):
        try:
            rewrite_file(path, content)
        except ModelError:
            # With a full disk or a locked folder, the file itself may still be emptied.
            with path.open("wb", buffering=0) as file, suppress(OSError):
                file.write(content)


def _without_results(path: Path, reason: str) -> bytes | None:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES).decode(errors="replace")
    if re.match(r'\{[^{\[]*"ok": ?(true|false)', head):
        return "".join(data.document([], [reason], False)).encode(errors="replace")
    if re.match(r"(<\?xml[^>]*>)?\s*<testsuite", head):
        return junit([], [reason]).encode()
    if is_results_sheet(path):
        return results_sheet([], [reason])
    if head.startswith(("\ufeffmodel;fault;", "\ufeffrow;when;route;verdict;")):
        return f"{head.splitlines()[0]}\r\n".encode()
    if _AUDIT in head:
        return f'<!DOCTYPE html>\n<meta charset="utf-8">\n{_AUDIT}">\n<p>No audit: {escape(reason)}</p>\n'.encode(
            errors="replace"
        )
    if head.startswith("PK") and _is_of_passages(path):
        from interlocking.conformance.rows import workbook

        return workbook([[reason]])
    if _DOSSIER in head:
        page = f'<!DOCTYPE html>\n<meta charset="utf-8">\n{_DOSSIER}">\n<title>No dossier</title>\n'
        return f"{page}<p>No dossier: {escape(reason)}</p>\n".encode(errors="replace")
    return None


def _is_of_passages(path: Path) -> bool:
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as about:
        return b">interlocking audit<" in about.read(_HEAD_BYTES)
    return False
