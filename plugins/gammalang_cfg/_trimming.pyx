# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Keeps the part of a chart that its parses use, children before parents, and finds its cycles.

This is Tarjan's search for strongly connected components, on a stack of its own.
"""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.stdint cimport uint32_t
from libc.stdlib cimport free

from gammalang_cfg._containers cimport NONE, Vector, extend, fill, heed_signals, push
from gammalang_cfg._nodes cimport Link, Node

from array import array

from gammalang_cfg.hypergraph import Hypergraph

cdef uint32_t PLACED = 0x80000000


cdef struct Frame:
    uint32_t node
    uint32_t link
    uint32_t side
    uint32_t lowest


cdef object take(Vector* vector):
    values = array("I")
    if vector.size:
        values.frombytes(PyMemoryView_FromMemory(<char*>vector.data, vector.size * sizeof(uint32_t), PyBUF_READ))
    vector.size = 0
    return values


@cython.final
cdef class _Trimmer:
    cdef const Node* nodes
    cdef const Link* links
    cdef Vector marks  # NONE, then the node's height in `open`, then PLACED plus its new number.
    cdef Vector frames, open, order, cycles, column

    def __dealloc__(self):
        free(self.marks.data)
        free(self.frames.data)
        free(self.open.data)
        free(self.order.data)
        free(self.cycles.data)
        free(self.column.data)

    cdef inline int enter(self, uint32_t node) except -1 nogil:
        cdef Frame* frame = <Frame*>extend(&self.frames, 4)
        frame[0] = Frame(node, self.nodes[node].last_link, 0, self.open.size)
        self.marks.data[node] = self.open.size
        return push(&self.open, node)

    cdef inline int place(self, size_t height) except -1 nogil:
        if self.open.size - height > 1:
            push(&self.cycles, self.order.size)
            push(&self.cycles, self.order.size + self.open.size - height)
        while self.open.size > height:
            self.open.size -= 1
            self.marks.data[self.open.data[self.open.size]] = PLACED + self.order.size
            push(&self.order, self.open.data[self.open.size])
        return 0

    cdef int search(self, uint32_t root) except -1 nogil:
        cdef Frame* frame
        cdef uint32_t child, steps = 0
        self.enter(root)
        while self.frames.size:
            steps += 1
            if steps % 1048576 == 0:
                heed_signals()
            frame = <Frame*>(self.frames.data + self.frames.size - 4)
            if frame.link == NONE:
                self.frames.size -= 4
                if frame.lowest == self.marks.data[frame.node]:
                    self.place(frame.lowest)
                else:
                    (frame - 1).lowest = min((frame - 1).lowest, frame.lowest)
                continue
            if frame.side:
                child, frame.link = self.links[frame.link].right, self.links[frame.link].previous
            else:
                child = self.links[frame.link].left
            frame.side ^= 1
            if self.marks.data[child] == NONE:
                self.enter(child)
            else:
                frame.lowest = min(frame.lowest, self.marks.data[child])
        return 0

    cdef object node_column(self, int field):
        cdef size_t i
        for i in range(self.order.size):
            push(&self.column, (<const uint32_t*>(self.nodes + self.order.data[i]))[field])
        return take(&self.column)

    cdef tuple link_columns(self):
        cdef size_t i
        cdef uint32_t link
        for i in range(self.order.size):
            if i % 4096 == 4095:
                heed_signals()
            push(&self.open, self.column.size // 2)
            link = self.nodes[self.order.data[i]].last_link
            while link != NONE:
                push(&self.column, self.marks.data[self.links[link].left] - PLACED)
                push(&self.column, self.marks.data[self.links[link].right] - PLACED)
                link = self.links[link].previous
        push(&self.open, self.column.size // 2)
        return take(&self.open), take(&self.column)


cdef object trim(const Node* nodes, size_t count, const Link* links, Vector* roots):
    cdef _Trimmer trimmer = _Trimmer()
    cdef size_t i
    trimmer.nodes, trimmer.links = nodes, links
    with nogil:
        fill(&trimmer.marks, count, NONE)
        for i in range(roots.size):
            if trimmer.marks.data[roots.data[i]] == NONE:
                trimmer.search(roots.data[i])
    return Hypergraph(
        *[trimmer.node_column(field) for field in range(4)],
        *trimmer.link_columns(),
        [trimmer.marks.data[roots.data[i]] - PLACED for i in range(roots.size)],
        [range(trimmer.cycles.data[i], trimmer.cycles.data[i + 1]) for i in range(0, trimmer.cycles.size, 2)],
    )
