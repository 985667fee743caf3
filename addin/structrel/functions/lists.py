"""The two functions that calculate nothing: they list the messages of the other functions' cells."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MessageList:
    name: str
    subject: str
    if_empty: str

    @property
    def summary(self) -> str:
        return f'{self.subject}: a column of messages, or "{self.if_empty}".'


ERRORS = MessageList("STRUCTREL_ERRORS", "Why Structrel's functions show #VALUE! in this workbook", "No errors")
WARNINGS = MessageList(
    "STRUCTREL_WARNINGS",
    "The doubts about the input of Structrel's functions in this workbook, such as a column that is not used",
    "No warnings",
)
LISTS = (ERRORS, WARNINGS)
