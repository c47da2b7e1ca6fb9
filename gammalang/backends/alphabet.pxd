from libc.stdint cimport uint32_t

from gammalang.runtime.lexicon cimport Lexicon
from gammalang.runtime.memory cimport Unsigneds
from gammalang.runtime.tokens cimport Tokens

# What a rule's value stands for.
cpdef enum Use:
    UNUSED, READ_LABEL, ADDED_LABEL, QUOTE, FOLDED_QUOTE, REGULAR_EXPRESSION


cdef class Alphabet:
    cdef readonly Lexicon lexicon
    cdef readonly dict expressions, operators
    cdef Tokens tokens
    cdef uint32_t operands

    cdef int spell(self, int use, object value, Unsigneds* symbols) except -1
    cdef uint32_t new_operand(self, uint32_t traits) except 0
