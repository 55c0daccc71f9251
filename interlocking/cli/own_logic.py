"""`--own-logic`, which `tests` and `audit` share."""

import sys

import click

from interlocking.cache import Cache
from interlocking.cli.common import Exit, show
from interlocking.cli.doubts import settle
from interlocking.language.system import System
from interlocking.prover.results import Verdict
from interlocking.prover.verdicts import prove
from interlocking.reports.summary import explanations, summary

own_logic_option = click.option(
    "--own-logic",
    is_flag=True,
    help="Prove the installation's own program or circuit, and take it as the measure in place of the reference logic.",
)


def demand_proof(system: System, cache: Cache | None) -> None:
    """A logic that does not pass is no measure, so the command ends as `prove` would."""
    if not (result := prove(system, warn=False, cache=cache, fail_fast=True)):
        show(explanations([result], every_trace=False))
        settle(result.doubts)
        show([*summary([result]), "--own-logic takes only a logic that passes `interlocking prove`."])
        is_broken = any(claim.verdict in (Verdict.VIOLATED, Verdict.VACUOUS) for claim in result.properties)
        sys.exit(Exit.FAILED if is_broken else Exit.UNKNOWN)
