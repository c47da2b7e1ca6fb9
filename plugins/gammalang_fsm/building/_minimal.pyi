_Bytes = bytes | memoryview

def minimal(
    offsets: _Bytes, finals: _Bytes, arcs: _Bytes, start: int, most_states: int, most_arcs: int
) -> tuple[bytes, bytes, bytes] | None: ...
