# The packed forest while it is being built. `hypergraph.py` says what the kinds of node mean.

from libc.stdint cimport uint32_t

cdef enum:
    EMPTY = 0
    WORD = 1
    WEIGHT = 2
    PREFIX = 3
    CONSTITUENT = 4


cdef struct Node:
    uint32_t kind
    uint32_t what
    uint32_t start
    uint32_t end
    uint32_t last_link


cdef struct Link:
    uint32_t left
    uint32_t right
    uint32_t previous


cdef enum:
    NODE_SIZE = 5
    LINK_SIZE = 3
