"""The one rule of every command: exit 0 means that all that was given was read, and all that applies was checked."""

from dataclasses import dataclass

from interlocking.language.messages import joined, message

__all__ = ["Doubt"]


@dataclass(frozen=True)
class Doubt:
    """Something that was not read or not checked, and that could hide a violation. What hides nothing is a warning.

    While it is open the result is unknown. Once the user has `declared` it, every report shows `text` instead.
    `remedy` is the step that settles it, and `paste` the very line or option for that step.
    One that `taints` is about the machines themselves, so that no safety claim counts as proved while it is open.
    """

    id: str
    text: str
    remedy: str = ""
    paste: str = ""
    declared: bool = False
    taints: bool = False

    def __str__(self) -> str:
        return self.text if self.declared else joined(" ", (self.text, self.remedy, message("{}", self.paste)))
