"""Finding what a typed name refers to."""

import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from structrel_core.errors import InputError
from structrel_core.warnings import warn


def _fold(name: str) -> str:
    return name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold()


class Names:
    """Names match exactly first, then ignoring case where only one fits, so `g` and `G` can both exist."""

    def __init__(self, names: Iterable[str], kind: str = "variable") -> None:
        self.kind = kind
        self._by_folded: dict[str, list[str]] = {}
        for name in names:
            alike = self._by_folded.setdefault(_fold(name), [])
            if name in alike:
                raise InputError(f"the {kind} {name} is given twice. Remove or rename one of them.")
            alike.append(name)

    def __contains__(self, typed: object) -> bool:
        return isinstance(typed, str) and _fold(typed) in self._by_folded

    def alike(self, typed: str) -> Sequence[str]:
        """The names that differ from `typed` in letter case at most."""
        return self._by_folded.get(_fold(typed), ())

    def resolve(self, typed: str) -> str:
        alike = self.alike(typed)
        if typed in alike:
            return typed
        if len(alike) == 1:
            if unicodedata.normalize("NFKC", typed) != unicodedata.normalize("NFKC", alike[0]):
                warn(
                    "letter-case",
                    "there is no {kind} {typed}, so {name} is taken for it. If that is meant, write {name}; "
                    "if not, add {typed} to its table's range.",
                    kind=self.kind,
                    typed=typed,
                    name=alike[0],
                )
            return alike[0]
        if alike:
            raise InputError(f"{typed} may mean {' or '.join(alike)}. Write it exactly as one of them.")
        close = get_close_matches(_fold(typed), self._by_folded, n=1, cutoff=0.75)
        hint = f" (the nearest is {self._by_folded[close[0]][0]})" if close else ""
        raise InputError(f"there is no {self.kind} {typed}{hint}. Correct the name, or add it to its table's range.")
