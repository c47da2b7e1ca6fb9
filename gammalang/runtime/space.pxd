cimport cython
from libc.stdint cimport int64_t


@cython.no_gc
cdef class Segment:
    cdef readonly int64_t start, end
    cdef readonly str label, origin
    cdef readonly object data
    cdef readonly bint _added
    cdef str source_text


cdef class Space:
    cdef list segments
    cdef object source  # a Document, or the text alone until one is asked for
