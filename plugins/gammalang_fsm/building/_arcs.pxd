from libc.stdint cimport int32_t

cdef struct Arc:
    int32_t upper
    int32_t lower
    float weight
    int32_t target

ctypedef const unsigned char[::1] Bytes
