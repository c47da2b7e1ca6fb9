# Part of _minimal.pyx.


cdef inline int32_t bits(float weight) noexcept:
    """A weight as an integer, with one form of zero."""
    cdef int32_t number = 0
    if weight != 0:
        memcpy(&number, &weight, 4)
    return number


@cython.final
cdef class Ints:
    """A growing array, which begins as zeros."""

    cdef int32_t *at
    cdef size_t size, capacity

    def __cinit__(self, size_t size=0):
        self.size, self.capacity = size, size + 16
        self.at = <int32_t *>calloc(self.capacity, 4)
        if self.at == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.at)

    cdef inline int add(self, int32_t value) except -1:
        cdef int32_t *grown
        if self.size == self.capacity:
            grown = <int32_t *>realloc(self.at, 8 * self.capacity)
            if grown == NULL:
                raise MemoryError
            self.at, self.capacity = grown, 2 * self.capacity
        self.at[self.size] = value
        self.size += 1
        return 0

    cdef int add_arc(self, const Arc *like, float weight, int32_t target) except -1:
        self.add(like.upper)
        self.add(like.lower)
        self.add(bits(weight))
        return self.add(target)

    cdef bytes as_bytes(self):
        return PyBytes_FromStringAndSize(<char *>self.at, 4 * self.size)
