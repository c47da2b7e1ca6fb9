# A growing array and a hash table, both of 32-bit numbers. Zeroed memory is an empty one of either.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc

cdef extern from *:
    const uint32_t NONE "UINT32_MAX"


cdef struct Vector:
    uint32_t* data
    size_t size
    size_t capacity


cdef struct Slot:
    uint64_t key
    uint32_t value
    uint32_t era


cdef struct Table:
    Slot* slots
    size_t capacity
    size_t size
    uint32_t era  # A slot of any other era is free, so emptying the table costs nothing.


cdef inline int out_of_memory() except -1 with gil:
    raise MemoryError


cdef inline int heed_signals() except -1 with gil:
    return PyErr_CheckSignals()


cdef inline uint32_t* extend(Vector* vector, size_t count) except NULL nogil:
    """Add room for `count` numbers and point to it. Older pointers into the vector become invalid."""
    cdef size_t capacity
    cdef void* moved
    if vector.size + count >= vector.capacity:
        capacity = vector.size + count + vector.size // 2 + 256
        moved = realloc(vector.data, capacity * sizeof(uint32_t))
        if moved == NULL:
            out_of_memory()
        vector.data = <uint32_t*>moved
        vector.capacity = capacity
    vector.size += count
    return vector.data + vector.size - count


cdef inline int push(Vector* vector, uint32_t value) except -1 nogil:
    cdef uint32_t* room = extend(vector, 1)
    room[0] = value
    return 0


cdef inline int fill(Vector* vector, size_t count, uint32_t value) except -1 nogil:
    cdef uint32_t* room = extend(vector, count)
    cdef size_t i
    for i in range(count):
        room[i] = value
    return 0


cdef inline bytes to_bytes(Vector* vector):
    return (<char*>vector.data)[:vector.size * sizeof(uint32_t)] if vector.size else b""


cdef inline uint64_t pair(uint32_t high, uint32_t low) noexcept nogil:
    return <uint64_t>high << 32 | low


cdef inline uint64_t scramble(uint64_t key) noexcept nogil:
    key = (key ^ key >> 29) * <uint64_t>0x9E3779B97F4A7C15ULL
    return key ^ key >> 32


cdef inline Slot* probe(Table* table, uint64_t key) noexcept nogil:
    cdef size_t mask = table.capacity - 1, at = scramble(key) & mask
    while table.slots[at].era == table.era and table.slots[at].key != key:
        at = (at + 1) & mask
    return table.slots + at


cdef inline uint32_t look_up(Table* table, uint64_t key) noexcept nogil:
    if table.size == 0:
        return NONE
    cdef Slot* slot = probe(table, key)
    return slot.value if slot.era == table.era else NONE


cdef inline int enlarge(Table* table) except -1 nogil:
    cdef Table old = table[0]
    cdef size_t i, capacity = old.capacity * 2 if old.capacity else 256
    cdef Slot* slots = <Slot*>calloc(capacity, sizeof(Slot))
    if slots == NULL:
        out_of_memory()
    table.slots = slots
    table.capacity = capacity
    table.era = old.era or 1
    for i in range(old.capacity):
        if old.slots[i].era == old.era:
            probe(table, old.slots[i].key)[0] = old.slots[i]
    free(old.slots)
    return 0


cdef inline uint32_t* entry(Table* table, uint64_t key) except NULL nogil:
    """Point to the value under `key`, which is NONE if the key is new."""
    if table.size * 2 >= table.capacity:
        enlarge(table)
    cdef Slot* slot = probe(table, key)
    if slot.era != table.era:
        slot.key = key
        slot.value = NONE
        slot.era = table.era
        table.size += 1
    return &slot.value


cdef inline void clear(Table* table) noexcept nogil:
    table.era += 1
    table.size = 0
