"""The functions as a function wizard shows them: the registry's, and the lists of messages."""

from dataclasses import dataclass

from structrel.functions.declaration import Argument
from structrel.functions.lists import LISTS
from structrel.functions.registry import FUNCTIONS


@dataclass(frozen=True)
class WizardEntry:
    name: str
    help: str
    arguments: tuple[Argument, ...] = ()
    is_list: bool = False

    @property
    def reads_sheet(self) -> bool:
        """Whether its margins may be cells, whose formulas it must then be shown."""
        return any(argument.name == "margins" for argument in self.arguments)


def entries() -> list[WizardEntry]:
    functions = (WizardEntry(function.name, function.summary, function.arguments) for function in FUNCTIONS.values())
    return [*functions, *(WizardEntry(each.name, each.summary, is_list=True) for each in LISTS)]
