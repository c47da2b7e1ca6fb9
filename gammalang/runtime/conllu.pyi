from collections.abc import Callable

from gammalang.errors import GammaError
from gammalang.runtime.documents import Document

def read_sentences(data: bytes, file: str, first_line: int, reject: Callable[[GammaError], None]) -> list[Document]: ...
def count_lines(data: bytes) -> int: ...
