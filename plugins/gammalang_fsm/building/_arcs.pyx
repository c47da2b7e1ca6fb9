# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Passes over all the arcs of a machine, which OpenFst does not offer and Python would be slow at.

They work on the flat tables of tables.py, made by our own code.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

cdef enum:
    UNKNOWN = 1
    IDENTITY = 2
    STATE_SIZE = 12  # in OpenFst's stream: a float32 final weight and an int64 count of arcs


cdef inline bytes blank(size_t size):
    return PyBytes_FromStringAndSize(NULL, size)


def flatten(Bytes states, size_t count):
    """Turn the states of a serialised vector FST into offsets, finals and arcs."""
    cdef bytes offsets = blank(4 * (count + 1)), finals = blank(4 * count)
    cdef bytes arcs = blank(states.shape[0] - STATE_SIZE * count)
    cdef uint32_t *offset = <uint32_t *><char *>offsets
    cdef const unsigned char *at = &states[0]
    cdef int64_t leaving
    cdef size_t state
    offset[0] = 0
    for state in range(count):
        memcpy(<char *>finals + 4 * state, at, 4)
        memcpy(&leaving, at + 4, 8)
        if leaving < 0 or (offset[state] + leaving) * sizeof(Arc) > <size_t>len(arcs):
            raise ValueError("this is not a vector FST of the standard arc type")
        memcpy(<Arc *><char *>arcs + offset[state], at + STATE_SIZE, leaving * sizeof(Arc))
        offset[state + 1] = offset[state] + leaving
        at += STATE_SIZE + leaving * sizeof(Arc)
    return offsets, finals, arcs


def interleave(Bytes offsets, Bytes finals, Bytes arcs):
    """Undo `flatten`."""
    cdef size_t count = finals.shape[0] // 4, state
    cdef bytes states = blank(STATE_SIZE * count + arcs.shape[0])
    cdef const uint32_t *offset = <const uint32_t *>&offsets[0]
    cdef char *at = states
    cdef int64_t leaving
    for state in range(count):
        leaving = offset[state + 1] - offset[state]
        memcpy(at, &finals[4 * state], 4)
        memcpy(at + 4, &leaving, 8)
        if leaving:
            memcpy(at + STATE_SIZE, <const Arc *>&arcs[0] + offset[state], leaving * sizeof(Arc))
        at += STATE_SIZE + leaving * sizeof(Arc)
    return states


def side_by_side(left, right):
    """One table with the states of both, those of `right` last."""
    cdef bytearray offsets = bytearray(left.offsets[:len(left.finals)]) + right.offsets
    cdef bytearray arcs = bytearray(left.arcs) + right.arcs
    cdef size_t states = len(left.finals) // 4, count = len(left.arcs) // sizeof(Arc), at
    for at in range(states, <size_t>len(offsets) // 4):
        (<uint32_t *><char *>offsets)[at] += count
    for at in range(count, len(arcs) // sizeof(Arc)):
        (<Arc *><char *>arcs)[at].target += states
    return offsets, b"".join((left.finals, right.finals)), arcs


def survey(Bytes finals, Bytes arcs):
    """Give the labels in use, whether each arc copies what it reads, whether there are weights, and any on an empty arc."""
    cdef const Arc *arc = <const Arc *>&arcs[0]
    cdef const float *final = <const float *>&finals[0]
    cdef size_t count = arcs.shape[0] // sizeof(Arc), at
    cdef int32_t highest = 0, label
    cdef bint copies = True, weighted = False, empty_weighted = False
    for at in range(count):
        highest = max(highest, arc[at].upper, arc[at].lower)
        copies &= arc[at].upper == arc[at].lower != UNKNOWN
        weighted |= arc[at].weight != 0
        empty_weighted |= arc[at].weight != 0 and not (arc[at].upper or arc[at].lower)
    for at in range(<size_t>finals.shape[0] // 4):
        weighted |= final[at] != 0 and final[at] != INFINITY
    cdef bytearray used = bytearray(highest + 1)
    for at in range(count):
        used[arc[at].upper] = used[arc[at].lower] = 1
    return {label for label in range(highest + 1) if used[label]}, copies, weighted, empty_weighted


cdef inline Arc *put(Arc *out, const Arc *like, int32_t upper, int32_t lower) noexcept:
    out[0] = Arc(upper, lower, like.weight, like.target)
    return out + 1


def widen(Bytes offsets, Bytes arcs, const int32_t[::1] labels, size_t most):
    """Beside each arc for symbols outside the alphabet, add arcs for `labels`. None if that passes `most` arcs."""
    cdef const uint32_t *offset = <const uint32_t *>&offsets[0]
    cdef const Arc *first = <const Arc *>&arcs[0]
    cdef const Arc *arc
    cdef size_t states = offsets.shape[0] // 4 - 1, new = labels.shape[0], total = offset[states], state, at, i, j
    for at in range(offset[states]):
        arc = first + at
        if arc.upper == UNKNOWN and arc.lower == UNKNOWN:
            total += new * (new + 1)
        elif arc.upper == IDENTITY or arc.upper == UNKNOWN or arc.lower == UNKNOWN:
            total += new
        if total > most:
            return None
    cdef bytes new_offsets = blank(offsets.shape[0]), new_arcs = blank(total * sizeof(Arc))
    cdef Arc *out = <Arc *><char *>new_arcs
    for state in range(states):
        (<uint32_t *><char *>new_offsets)[state] = out - <Arc *><char *>new_arcs
        for at in range(offset[state], offset[state + 1]):
            arc = first + at
            out = put(out, arc, arc.upper, arc.lower)
            if arc.upper != IDENTITY and arc.upper != UNKNOWN and arc.lower != UNKNOWN:
                continue
            for i in range(new):
                if arc.upper == IDENTITY:
                    out = put(out, arc, labels[i], labels[i])
                if arc.upper == UNKNOWN:
                    out = put(out, arc, labels[i], arc.lower)
                if arc.lower == UNKNOWN:
                    out = put(out, arc, arc.upper, labels[i])
                if arc.upper == UNKNOWN and arc.lower == UNKNOWN:
                    for j in range(new):
                        if i != j:
                            out = put(out, arc, labels[i], labels[j])
    (<uint32_t *><char *>new_offsets)[states] = total
    return new_offsets, new_arcs


def mend_unknowns(Bytes offsets, Bytes arcs):
    """Put right the pairs that a composition or cross product has made.

    IDENTITY on one side only is UNKNOWN. Two UNKNOWNs that came from different arcs may also be the same symbol.
    """
    cdef const uint32_t *offset = <const uint32_t *>&offsets[0]
    cdef const Arc *first = <const Arc *>&arcs[0]
    cdef const Arc *arc
    cdef size_t states = offsets.shape[0] // 4 - 1, total = offset[states], state, at
    for at in range(offset[states]):
        total += first[at].upper == UNKNOWN and first[at].lower == UNKNOWN
    cdef bytes new_offsets = blank(offsets.shape[0]), new_arcs = blank(total * sizeof(Arc))
    cdef Arc *out = <Arc *><char *>new_arcs
    for state in range(states):
        (<uint32_t *><char *>new_offsets)[state] = out - <Arc *><char *>new_arcs
        for at in range(offset[state], offset[state + 1]):
            arc = first + at
            if arc.upper == IDENTITY and arc.lower != IDENTITY:
                out = put(out, arc, UNKNOWN, arc.lower)
            elif arc.lower == IDENTITY and arc.upper != IDENTITY:
                out = put(out, arc, arc.upper, UNKNOWN)
            else:
                out = put(out, arc, arc.upper, arc.lower)
                if arc.upper == UNKNOWN and arc.lower == UNKNOWN:
                    out = put(out, arc, IDENTITY, IDENTITY)
    (<uint32_t *><char *>new_offsets)[states] = total
    return new_offsets, new_arcs


cdef class Pairs:
    """A set of pairs of states, which also lists them in the order of their coming."""

    cdef uint64_t *listed
    cdef uint64_t *slots
    cdef size_t count, mask

    def __dealloc__(self):
        free(self.listed)
        free(self.slots)

    cdef inline uint64_t *slot(self, uint64_t key) noexcept:
        cdef size_t at = (key * 0x9E3779B97F4A7C15ULL) >> 32 & self.mask
        while self.slots[at] and self.slots[at] != key + 1:
            at = (at + 1) & self.mask
        return self.slots + at

    cdef int grow(self) except -1:
        cdef size_t at
        self.mask = 4 * self.mask + 3 if self.mask else 1023
        cdef uint64_t *listed = <uint64_t *>realloc(self.listed, (self.mask // 2 + 1) * 8)
        if listed != NULL:
            self.listed = listed
        free(self.slots)
        self.slots = <uint64_t *>calloc(self.mask + 1, 8)
        if listed == NULL or self.slots == NULL:
            raise MemoryError
        for at in range(self.count):
            self.slot(self.listed[at])[0] = self.listed[at] + 1
        return 0

    cdef inline int add(self, uint64_t left, uint64_t right) except -1:
        if 2 * self.count >= self.mask:
            self.grow()
        cdef uint64_t key = left << 32 | right
        cdef uint64_t *slot = self.slot(key)
        if not slot[0]:
            slot[0] = key + 1
            self.listed[self.count] = key
            self.count += 1
        return 0


def product_fits(left, right, size_t most_states, size_t most_arcs):
    """Walk a composition without making it, as OpenFst cannot be stopped. The right's arcs are sorted by upper label."""
    cdef Bytes left_offsets = left[0], left_arcs = left[2], right_offsets = right[0], right_arcs = right[2]
    cdef const uint32_t *ours = <const uint32_t *>&left_offsets[0]
    cdef const uint32_t *theirs = <const uint32_t *>&right_offsets[0]
    cdef const Arc *our_arcs = <const Arc *>&left_arcs[0]
    cdef const Arc *their_arcs = <const Arc *>&right_arcs[0]
    cdef Pairs pairs = Pairs()
    cdef size_t done = 0, arcs = 0, one, other, at, low, high, middle
    pairs.add(0, 0)
    while done < pairs.count:
        one, other = pairs.listed[done] >> 32, <uint32_t>pairs.listed[done]
        done += 1
        low = theirs[other]
        while low < theirs[other + 1] and their_arcs[low].upper == 0:
            pairs.add(one, their_arcs[low].target)
            low += 1
            arcs += 1
        for at in range(ours[one], ours[one + 1]):
            if our_arcs[at].lower == 0:
                pairs.add(our_arcs[at].target, other)
                arcs += 1
                continue
            low, high = theirs[other], theirs[other + 1]
            while low < high:
                middle = (low + high) // 2
                if their_arcs[middle].upper < our_arcs[at].lower:
                    low = middle + 1
                else:
                    high = middle
            while low < theirs[other + 1] and their_arcs[low].upper == our_arcs[at].lower:
                pairs.add(our_arcs[at].target, their_arcs[low].target)
                low += 1
                arcs += 1
            if pairs.count > most_states or arcs > most_arcs:
                return False
    return pairs.count <= most_states
