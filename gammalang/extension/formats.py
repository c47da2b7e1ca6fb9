"""What reader and writer plugins provide, and what they are given."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, Protocol

if TYPE_CHECKING:
    from gammalang.errors import GammaError
    from gammalang.runtime.documents import Document
    from gammalang.runtime.space import Space


class Input(Protocol):
    """A file, or standard input, as a reader gets it: already decoded. It can be read once, in one of the two ways."""

    @property
    def name(self) -> str:
        """What to call it in a `Location`."""

    def text(self) -> str:
        """All of it, with its own line endings."""

    def lines(self) -> Iterator[tuple[int, str]]:
        """Stream its lines, each with its number and without its ending."""

    def reject(self, error: GammaError) -> None:
        """Report a bad record, and then go on to the next. The run stops there unless the user asked otherwise."""


class Reader(ABC):
    """An input format, for `run --from NAME` and `gammalang.read`."""

    name: ClassVar[str]
    doc: ClassVar[str] = ""
    suffixes: ClassVar[Collection[str]] = ()
    """How the names of this format's files end, in lower case and with the dot."""

    @abstractmethod
    def read(self, source: Input) -> Iterable[Document]:
        """Give the records in order. Give each a `location`, so that later errors can name it.

        Records may be sent to other processes, so all that they hold must pickle.
        """


class ModuleInfo(Protocol):
    """What a writer may know of the module whose results it writes."""

    @property
    def name(self) -> str: ...

    @property
    def doc(self) -> str: ...

    @property
    def labels(self) -> Collection[str]:
        """The labels that the module adds."""


class Writer(ABC):
    """An output format, for `run --to NAME`: a header, the text of each record, and a footer, saved as UTF-8.

    Records are written in any order and in several processes, and then put in order. So keep no state between calls.
    """

    name: ClassVar[str]
    doc: ClassVar[str] = ""
    suffixes: ClassVar[Collection[str]] = ()
    """The endings, in lower case and with the dot, by which the name after `-o` chooses this format."""

    def header(self, module: ModuleInfo) -> str:
        return ""

    @abstractmethod
    def record(self, space: Space) -> str:
        """Give the text for one result, or raise GammaError if the format cannot hold it."""

    def footer(self, module: ModuleInfo) -> str:
        return ""
