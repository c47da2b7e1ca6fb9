from libc.stdint cimport int32_t, uint32_t

# last_token is the last one inside the match.
ctypedef int (*Found)(void* context, uint32_t expression, uint32_t first_token, uint32_t last_token) except -1 nogil


cdef class Expressions:
    cdef readonly uint32_t count
    cdef void* _automaton


cdef class Scanner:
    cdef Expressions _expressions
    cdef void* _scratch

    cdef int scan(self, const uint32_t* text, const int32_t* token_starts, const int32_t* token_ends, int32_t tokens,
                  Found found, void* context) except -1 nogil
