"""An item: the unit that is measured, kept and measured again alone."""

from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, TypeVar

from solver import Record, Solver

T = TypeVar("T")

Results = dict[str, Record]


@dataclass(frozen=True)
class Bench:
    """What every measurement may use."""

    solver: Solver
    formula_speed: Path
    peer: Optional[Path]
    peer_input: Optional[Path]
    jobs: int
    is_quick: bool
    # Of the random problems, in place of those of the tables.
    seeds: Optional[range]

    def size(self, full: T, quick: T) -> T:
        return quick if self.is_quick else full


# It returns None if it cannot be measured with the options given.
Item = Callable[[Bench], Optional[Record]]
