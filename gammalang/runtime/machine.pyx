# cython: boundscheck=False, wraparound=False, cdivision=True
"""The compiled rules of one phase, read where they lie in the file."""

cimport cython

from gammalang.runtime.memory cimport array_of

from gammalang.errors import damaged
from gammalang.runtime.sections import unpack


@cython.final
cdef class Machine:
    """A transducer, whose arcs carry bytecode, or a bimachine, whose right half gives it."""

    def __init__(self, data):
        cdef size_t count
        self.saved = saved = unpack(data)
        self.arcs = <const Arc*>array_of(saved["arcs"], sizeof(Arc), &self.arc_count)
        self.bytecode = <const Instruction*>array_of(saved["bytecode"], sizeof(Instruction), &self.instruction_count)
        self.roles = <const Arc*>array_of(saved["roles"], sizeof(Arc), &self.role_count)
        self.hops = min(int.from_bytes(saved["reach"][:4], "little"), 1 << 30)
        self.loops = any(saved["reach"][4:8])
        if "codes" in saved:
            self.codes = <const uint32_t*>array_of(saved["codes"], sizeof(uint32_t), &count)
            if count != self.arc_count:
                raise damaged("its arcs and their bytecode differ in number")
        else:
            self.right_states = <const RightState*>array_of(saved["right"], sizeof(RightState), &self.right_count)
            self.choices = <const Choice*>array_of(saved["choices"], sizeof(Choice), &self.choice_count)

    @property
    def sections(self):
        return self.saved

    cdef uint32_t role_of(self, uint32_t symbol) noexcept nogil:
        cdef size_t low = 0, high = self.role_count, middle
        while low < high:
            middle = (low + high) // 2
            if self.roles[middle].symbol < symbol:
                low = middle + 1
            else:
                high = middle
        return self.roles[low].target if low < self.role_count and self.roles[low].symbol == symbol else 0
