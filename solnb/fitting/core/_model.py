"""What every model offers, whatever was measured."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Literal, TypeAlias

from solnb.fitting.core._fit import Fit
from solnb.fitting.core._record import Group

Measurement: TypeAlias = Literal["solubility", "mixture", "solvent score"]


class Model(ABC):
    """A model that can be fitted. `_registry` lists them all."""

    measurement: ClassVar[Measurement]
    ignores: tuple[str, ...] = ()
    """Options that belong to its rivals, which a study does not hand to it."""
    name: str
    source = ""
    equation = 0
    """Its number in Belghait et al. (2018), if it has one."""
    fit: Callable[..., Fit]
    """Takes the data of one system, and options by keyword."""

    @property
    def options(self) -> list[str]:
        return list(inspect.signature(self.fit).parameters)[1:]

    def applies_to(self, system: Any) -> bool:
        """Whether to try it on this series or mixture when the user names no model."""
        return True

    @abstractmethod
    def restore(self, group: Group) -> Fit | None:
        """The fit that `Fit.to_record` stored, or None if it is of another kind of model."""
