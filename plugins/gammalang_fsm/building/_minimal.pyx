# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Determinising and minimising, with each arc's two labels and weight taken as one letter.

OpenFst can do this too, but it cannot be held to a budget of memory and time, and its weighted subsets make it several
times slower.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, qsort, realloc
from libc.string cimport memcpy

from gammalang_fsm.building._arcs cimport Arc, Bytes

include "_ints.pxi"
include "_epsilons.pxi"
include "_partition.pxi"

cdef enum:
    NONE = -1
    MEMBERS_AN_ARC = 4  # the budgets for what the subsets hold, and for the steps that make them
    STEPS_AN_ARC = 32

cdef enum:  # What a state is to the sets that hold it. One that has only empty arcs is none of these, and is left out.
    KEPT = 1
    TAKEN = 2   # it belongs to the machine that is subtracted
    DOOMED = 4  # so, and it accepts whatever follows


cdef inline uint32_t scatter(uint64_t key) noexcept:
    key = (key + 1) * 0x9E3779B97F4A7C15ULL
    return ((key ^ key >> 32) * 0x9E3779B97F4A7C15ULL) >> 32


cdef int ascending(const void *one, const void *other) noexcept nogil:
    return (<const int32_t *>one)[0] - (<const int32_t *>other)[0]


@cython.final
cdef class Letters:
    """The distinct kinds of arc, in order, and the letter of each arc. An empty arc has the letter NONE."""

    cdef Ints of_arc
    cdef Ints examples

    cdef number(self, const Arc *arcs, size_t count):
        cdef size_t mask = 63, at, slot
        cdef const Arc *arc
        cdef const Arc *seen
        while mask < 2 * count:
            mask = 2 * mask + 1
        cdef Ints slots = Ints(mask + 1), firsts = Ints()
        self.of_arc = Ints(count)
        for at in range(count):
            arc = arcs + at
            slot = scatter(<uint64_t>arc.upper << 32 | <uint32_t>arc.lower)
            slot += scatter(bits(arc.weight))
            while slots.at[slot & mask]:
                seen = arcs + firsts.at[slots.at[slot & mask] - 1]
                if seen.upper == arc.upper and seen.lower == arc.lower and seen.weight == arc.weight:
                    break
                slot += 1
            else:
                firsts.add(at)
                slots.at[slot & mask] = firsts.size
            self.of_arc.at[at] = slots.at[slot & mask] - 1
        cdef Ints ranks = Ints(firsts.size)
        self.examples = Ints()
        kinds = []
        for at in range(firsts.size):
            arc = arcs + firsts.at[at]
            kinds.append((arc.upper, arc.lower, arc.weight, at))
        for upper, lower, _, at in sorted(kinds):
            ranks.at[at] = self.examples.size if upper or lower else NONE
            if upper or lower:
                self.examples.add(firsts.at[at])
        for at in range(count):
            self.of_arc.at[at] = ranks.at[self.of_arc.at[at]]


@cython.final
cdef class Subsets:
    """The subset construction. Its result is `offsets`, `letters`, `targets` and `finals`, with state 0 as the start."""

    cdef Ints offsets, letters, targets, finals
    cdef const uint32_t *old_offsets
    cdef const float *old_finals
    cdef const Arc *old_arcs
    cdef const int32_t *old_letters
    cdef Ints members, starts, hashes, slots, marks, pending, alone, kinds, empty_offsets, empty_targets
    cdef int32_t mark, first_taken
    cdef size_t steps

    cdef inline int reach(self, int32_t state) except -1:
        if self.marks.at[state] != self.mark:
            self.marks.at[state] = self.mark
            self.pending.add(state)
        return 0

    cdef int32_t close(self) except -1:
        """Follow the empty arcs from the states reached, and give the number of that set."""
        cdef size_t first = self.members.size, size, at, slot, mask
        cdef uint32_t hashed = 0
        cdef int32_t state, found, kinds = 0
        while self.pending.size:
            self.pending.size -= 1
            state = self.pending.at[self.pending.size]
            self.steps += 1
            for at in range(<size_t>self.empty_offsets.at[state], <size_t>self.empty_offsets.at[state + 1]):
                self.reach(self.empty_targets.at[at])
                self.steps += 1
            kinds |= self.kinds.at[state]
            if self.kinds.at[state]:
                self.members.add(state)
                hashed += scatter(state)
        if kinds & DOOMED or not kinds & KEPT:
            self.members.size, hashed = first, 0
        size, mask = self.members.size - first, self.slots.size - 1
        slot = hashed & mask
        while self.slots.at[slot]:
            found = self.slots.at[slot] - 1
            if <uint32_t>self.hashes.at[found] == hashed and self.holds_the_marked(found, size):
                self.members.size = first
                return found
            slot = (slot + 1) & mask
        self.starts.add(self.members.size)
        self.hashes.add(hashed)
        self.slots.at[slot] = self.hashes.size
        if 2 * self.hashes.size > mask:
            self.grow()
        return self.hashes.size - 1

    cdef inline bint holds_the_marked(self, int32_t subset, size_t size) noexcept:
        cdef int32_t at
        for at in range(self.starts.at[subset], self.starts.at[subset + 1]):
            if self.marks.at[self.members.at[at]] != self.mark:
                return False
        return <size_t>(self.starts.at[subset + 1] - self.starts.at[subset]) == size

    cdef int grow(self) except -1:
        cdef size_t subset, slot, mask = 4 * self.slots.size - 1
        self.slots = Ints(mask + 1)
        for subset in range(self.hashes.size):
            slot = <uint32_t>self.hashes.at[subset] & mask
            while self.slots.at[slot]:
                slot = (slot + 1) & mask
            self.slots.at[slot] = subset + 1
        return 0

    cdef int prepare(self, size_t states, size_t letters) except -1:
        cdef size_t state, at, loops
        cdef bint matters
        self.offsets, self.letters, self.targets, self.finals = Ints(1), Ints(), Ints(), Ints()
        self.members, self.starts, self.hashes, self.slots, self.pending = Ints(), Ints(1), Ints(), Ints(64), Ints()
        self.marks, self.alone, self.kinds = Ints(states), Ints(states), Ints(states)
        self.empty_offsets, self.empty_targets = Ints(1), Ints()
        for state in range(states):
            matters, loops = self.old_finals[state] != INFINITY, 0
            for at in range(self.old_offsets[state], self.old_offsets[state + 1]):
                if self.old_letters[at] == NONE:
                    self.empty_targets.add(self.old_arcs[at].target)
                else:
                    matters = True
                    loops += <size_t>self.old_arcs[at].target == state
            self.empty_offsets.add(self.empty_targets.size)
            if state < <size_t>self.first_taken:
                self.kinds.at[state] = KEPT * matters
            else:
                self.kinds.at[state] = DOOMED if loops == letters and self.old_finals[state] != INFINITY else TAKEN * matters
        return 0

    cdef int build(self, int32_t start, size_t letters, size_t most_states, size_t most_arcs) except -1:
        """Say whether it fits."""
        cdef Ints heads = Ints(letters), used = Ints(), links = Ints()
        cdef size_t subset = 0, member, at, index
        cdef int32_t state, letter, link, only, target
        cdef float final
        cdef bint taken
        self.mark = 1
        self.reach(start)
        if <size_t>self.first_taken < self.marks.size:
            self.reach(self.first_taken)
        self.close()
        while subset < self.hashes.size:
            final, taken, used.size, links.size = INFINITY, False, 0, 0
            for member in range(<size_t>self.starts.at[subset], <size_t>self.starts.at[subset + 1]):
                state = self.members.at[member]
                final = min(final, self.old_finals[state])
                taken |= state >= self.first_taken and self.old_finals[state] != INFINITY
                for at in range(self.old_offsets[state], self.old_offsets[state + 1]):
                    letter = self.old_letters[at]
                    if letter != NONE:
                        if not heads.at[letter]:
                            used.add(letter)
                        links.add(heads.at[letter])
                        links.add(self.old_arcs[at].target)
                        heads.at[letter] = links.size - 1
            self.steps += links.size // 2
            for index in range(1, used.size):
                if used.at[index - 1] > used.at[index]:
                    qsort(used.at, used.size, 4, ascending)
                    break
            for index in range(used.size):
                letter = used.at[index]
                link, heads.at[letter] = heads.at[letter], 0
                only = NONE if links.at[link - 1] else links.at[link]
                if only != NONE and self.alone.at[only]:
                    target = self.alone.at[only] - 1
                else:
                    self.mark += 1
                    while link:
                        self.reach(links.at[link])
                        link = links.at[link - 1]
                    target = self.close()
                    if only != NONE:
                        self.alone.at[only] = target + 1
                if self.starts.at[target + 1] > self.starts.at[target]:
                    self.letters.add(letter)
                    self.targets.add(target)
                if self.members.size > MEMBERS_AN_ARC * most_arcs or self.steps > STEPS_AN_ARC * most_arcs:
                    return False
            self.offsets.add(self.targets.size)
            self.finals.add(bits(INFINITY if taken else final))
            subset += 1
            if self.hashes.size > most_states or self.targets.size > most_arcs:
                return False
            PyErr_CheckSignals()
        self.members = self.slots = None
        return True


def minimal(
    Bytes offsets, Bytes finals, Bytes arcs, int32_t start, int32_t first_taken, size_t most_states, size_t most_arcs
):
    """Give the minimal machine, or None if it passes the budget on the way. Empty arcs must weigh nothing.

    States are numbered breadth first from the start, and arcs are sorted, so equal machines have equal tables. The states
    from `first_taken` on, if there are any, are a second machine, which starts there and is subtracted from the first.
    None of its states may have the same loop twice.
    """
    cdef const Arc *old = <const Arc *>&arcs[0]
    cdef Letters letters = Letters()
    letters.number(old, arcs.shape[0] // sizeof(Arc))
    cdef Subsets dfa = Subsets()
    dfa.old_offsets, dfa.old_finals = <const uint32_t *>&offsets[0], <const float *>&finals[0]
    dfa.old_arcs, dfa.old_letters = old, letters.of_arc.at
    dfa.first_taken = first_taken
    dfa.prepare(finals.shape[0] // 4, letters.examples.size)
    if not dfa.build(start, letters.examples.size, most_states, most_arcs):
        return None
    cdef Ints live = Ints(dfa.finals.size)
    cdef Partition blocks = equivalent_states(dfa, letters.examples.size, live)

    cdef Ints numbers = Ints(blocks.count), order = Ints(1), new_offsets = Ints(1), new_finals = Ints(), new_arcs = Ints()
    cdef size_t done = 0
    cdef int32_t at, target
    cdef const Arc *example
    numbers.at[blocks.set_of.at[0]] = 1
    while done < order.size:
        for at in range(dfa.offsets.at[order.at[done]], dfa.offsets.at[order.at[done] + 1]):
            target = dfa.targets.at[at]
            if not live.at[target]:
                continue
            if not numbers.at[blocks.set_of.at[target]]:
                order.add(target)
                numbers.at[blocks.set_of.at[target]] = order.size
            example = old + letters.examples.at[dfa.letters.at[at]]
            new_arcs.add_arc(example, example.weight, numbers.at[blocks.set_of.at[target]] - 1)
        new_offsets.add(new_arcs.size // 4)
        new_finals.add(dfa.finals.at[order.at[done]])
        done += 1
    return new_offsets.as_bytes(), new_finals.as_bytes(), new_arcs.as_bytes()
