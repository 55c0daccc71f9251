"""Runs a job on each target, with the rows that can share proofs in the same worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from interlocking.cache import Cache
from interlocking.cli.common import Exit
from interlocking.cli.workers import Outcomes, run_jobs
from interlocking.errors import ModelError
from interlocking.prover.budget import Budget
from interlocking.sharing.family import Family
from interlocking.targets import Refused, Target
from interlocking.targets.batches import Batch, batches

Product = TypeVar("Product")

# The family is None for a target that shares with no other.
Job = Callable[[Target, Family | None], Product]


@dataclass
class _Done(Generic[Product]):
    products: dict[int, Product]
    failures: list[tuple[str, Exit]]


def run_shared(
    job: Job[Product],
    targets: Sequence[Target],
    jobs: int | None,
    timeout: float | None,
    cache: Cache | None = None,
    *,
    share: bool = True,
) -> Outcomes[Product]:
    """As `run_jobs`."""
    usable = [target for target in targets if not isinstance(target, Refused)]
    outcomes = Outcomes[Product](failures={t.message: Exit.BAD_INPUT for t in targets if isinstance(t, Refused)})
    done = run_jobs(partial(_worked, job, timeout, cache), batches(usable, share=share), jobs)
    products = {position: product for batch in done.products for position, product in batch.products.items()}
    outcomes.products = [products[position] for position in sorted(products)]
    outcomes.failures |= done.failures
    for batch in done.products:
        for failure in batch.failures:
            outcomes.fail(*failure)
    return outcomes


def _worked(job: Job[Product], timeout: float | None, cache: Cache | None, batch: Target) -> _Done[Product]:
    assert isinstance(batch, Batch)
    if not batch.is_shared:
        return _Done({position: job(target, None) for position, target in batch.members}, [])
    family, done = Family(timeout, cache), _Done[Product]({}, [])
    for system in batch.bounding_systems():
        family.prove(system)
    for position, target in batch.members:
        family.limit = Budget(timeout)
        try:
            done.products[position] = job(target, family)
        except ModelError as error:
            done.failures.append((str(error), Exit.BAD_INPUT))
        except Exception as error:  # One row must not take the others with it.
            done.failures.append((f"{target}: {type(error).__name__}: {error}", Exit.INTERNAL_ERROR))
    return done
