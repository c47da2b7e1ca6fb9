# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Determinising and minimising, with each arc's two labels and weight taken as one letter.

OpenFst can do this too, but it cannot be held to a budget of memory and time, and its weighted subsets make it several
times slower. The minimiser is that of Valmari, "Fast Brief Practical DFA Minimization" (2012).
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, qsort, realloc

from gammalang_fsm.building._arcs cimport Arc, Bytes

cdef enum:
    NONE = -1
    MEMBERS_AN_ARC = 4  # the budgets for what the subsets hold, and for the steps that make them
    STEPS_AN_ARC = 32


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
            if arc.weight != 0:
                slot += scatter((<const uint32_t *>arc)[2])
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
    cdef Ints members, starts, hashes, slots, marks, pending, alone, kinds
    cdef int32_t mark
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
        cdef int32_t state, found
        while self.pending.size:
            self.pending.size -= 1
            state = self.pending.at[self.pending.size]
            self.steps += 1
            if self.kinds.at[state] & 1:
                self.steps += self.old_offsets[state + 1] - self.old_offsets[state]
                for at in range(self.old_offsets[state], self.old_offsets[state + 1]):
                    if self.old_letters[at] == NONE:
                        self.reach(self.old_arcs[at].target)
            if self.kinds.at[state] & 2:
                self.members.add(state)
                hashed += scatter(state)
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

    cdef int prepare(self, size_t states) except -1:
        cdef size_t state, at
        self.offsets, self.letters, self.targets, self.finals = Ints(1), Ints(), Ints(), Ints()
        self.members, self.starts, self.hashes, self.slots, self.pending = Ints(), Ints(1), Ints(), Ints(64), Ints()
        self.marks, self.alone, self.kinds = Ints(states), Ints(states), Ints(states)
        # 1: it has empty arcs. 2: it has others or is final, so that it tells one set from another.
        for state in range(states):
            self.kinds.at[state] = 2 * (self.old_finals[state] != INFINITY)
            for at in range(self.old_offsets[state], self.old_offsets[state + 1]):
                self.kinds.at[state] |= 1 if self.old_letters[at] == NONE else 2
        return 0

    cdef int build(self, int32_t start, size_t letters, size_t most_states, size_t most_arcs) except -1:
        """Say whether it fits."""
        cdef Ints heads = Ints(letters), used = Ints(), links = Ints()
        cdef size_t subset = 0, member, at, index
        cdef int32_t state, letter, link, only
        cdef float final
        self.mark = 1
        self.reach(start)
        self.close()
        while subset < self.hashes.size:
            final, used.size, links.size = INFINITY, 0, 0
            for member in range(<size_t>self.starts.at[subset], <size_t>self.starts.at[subset + 1]):
                state = self.members.at[member]
                final = min(final, self.old_finals[state] + 0.0)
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
                self.letters.add(letter)
                if only != NONE and self.alone.at[only]:
                    self.targets.add(self.alone.at[only] - 1)
                    continue
                self.mark += 1
                while link:
                    self.reach(links.at[link])
                    link = links.at[link - 1]
                self.targets.add(self.close())
                if only != NONE:
                    self.alone.at[only] = self.targets.at[self.targets.size - 1] + 1
                if self.members.size > MEMBERS_AN_ARC * most_arcs or self.steps > STEPS_AN_ARC * most_arcs:
                    return False
            self.offsets.add(self.targets.size)
            self.finals.add((<int32_t *>&final)[0])
            subset += 1
            if self.hashes.size > most_states or self.targets.size > most_arcs:
                return False
            PyErr_CheckSignals()
        self.members = self.slots = None
        return True


@cython.final
cdef class Partition:
    """Sets of numbers, which can be split into their marked and unmarked parts."""

    cdef Ints elements, places, set_of, first, past, marked, touched
    cdef int32_t count

    cdef int start(self, const int32_t *classes, size_t size, size_t class_count) except -1:
        """Begin with one set for each class that occurs."""
        cdef Ints numbers = Ints(class_count)
        cdef size_t at
        cdef int32_t used = 0, members, which
        self.elements, self.places, self.set_of = Ints(size), Ints(size), Ints(size)
        self.first, self.past, self.marked, self.touched = Ints(size), Ints(size), Ints(size), Ints(size)
        self.touched.size = 0
        for at in range(size):
            numbers.at[classes[at]] += 1
        for at in range(class_count):
            members = numbers.at[at]
            if members:
                numbers.at[at] = self.count
                self.first.at[self.count] = self.past.at[self.count] = used
                used += members
                self.count += 1
        for at in range(size):
            which = self.set_of.at[at] = numbers.at[classes[at]]
            self.places.at[at] = self.past.at[which]
            self.elements.at[self.past.at[which]] = at
            self.past.at[which] += 1
        return 0

    cdef inline void mark(self, int32_t element) noexcept:
        cdef int32_t which = self.set_of.at[element], place = self.places.at[element]
        cdef int32_t front = self.first.at[which] + self.marked.at[which], other = self.elements.at[front]
        self.elements.at[place], self.places.at[other] = other, place
        self.elements.at[front], self.places.at[element] = element, front
        if not self.marked.at[which]:
            self.touched.at[self.touched.size] = which
            self.touched.size += 1
        self.marked.at[which] += 1

    cdef void split(self) noexcept:
        """The smaller part of each touched set becomes a new one."""
        cdef int32_t which, middle, new, at
        while self.touched.size:
            self.touched.size -= 1
            which = self.touched.at[self.touched.size]
            middle, self.marked.at[which] = self.first.at[which] + self.marked.at[which], 0
            if middle == self.past.at[which]:
                continue
            new = self.count
            self.count += 1
            if middle - self.first.at[which] <= self.past.at[which] - middle:
                self.first.at[new], self.past.at[new], self.first.at[which] = self.first.at[which], middle, middle
            else:
                self.first.at[new], self.past.at[new], self.past.at[which] = middle, self.past.at[which], middle
            for at in range(self.first.at[new], self.past.at[new]):
                self.set_of.at[self.elements.at[at]] = new


cdef Partition equivalent_states(Subsets dfa, size_t letter_count, Ints live):
    """Mark the `live` states, which lead to a final one, and put those with the same future in one set."""
    cdef size_t states = dfa.finals.size, count = dfa.targets.size, state, at, done = 0
    cdef const float *finals = <const float *>dfa.finals.at
    # The arcs, renumbered so that those into one state are neighbours.
    cdef Ints incoming = Ints(states + 2), sources = Ints(count), letters = Ints(count)
    cdef Ints found = Ints(), classes = Ints(states)
    cdef int32_t arc, place, block = 1, cord = 0
    cdef dict weights = {}
    for at in range(count):
        incoming.at[dfa.targets.at[at] + 2] += 1
    for state in range(states):
        incoming.at[state + 2] += incoming.at[state + 1]
    for state in range(states):
        for arc in range(dfa.offsets.at[state], dfa.offsets.at[state + 1]):
            place = incoming.at[dfa.targets.at[arc] + 1]
            incoming.at[dfa.targets.at[arc] + 1] += 1
            sources.at[place], letters.at[place] = state, dfa.letters.at[arc]
        if finals[state] != INFINITY:
            classes.at[state] = weights.setdefault(finals[state], len(weights) + 1)
            live.at[state] = True
            found.add(state)
    while done < found.size:
        for arc in range(incoming.at[found.at[done]], incoming.at[found.at[done] + 1]):
            if not live.at[sources.at[arc]]:
                live.at[sources.at[arc]] = True
                found.add(sources.at[arc])
        done += 1
    # The arcs into dead states get a letter of their own, which splits nothing.
    for state in range(states):
        if not live.at[state]:
            classes.at[state] = len(weights) + 1
            for arc in range(incoming.at[state], incoming.at[state + 1]):
                letters.at[arc] = letter_count

    cdef Partition blocks = Partition(), cords = Partition()
    blocks.start(classes.at, states, len(weights) + 2)
    cords.start(letters.at, count, letter_count + 1)
    while cord < cords.count and <size_t>blocks.count < states:
        if <size_t>letters.at[cords.elements.at[cords.first.at[cord]]] != letter_count:
            for place in range(cords.first.at[cord], cords.past.at[cord]):
                blocks.mark(sources.at[cords.elements.at[place]])
            blocks.split()
        cord += 1
        while block < blocks.count:
            for place in range(blocks.first.at[block], blocks.past.at[block]):
                state = blocks.elements.at[place]
                for arc in range(incoming.at[state], incoming.at[state + 1]):
                    cords.mark(arc)
            cords.split()
            block += 1
    return blocks


def minimal(Bytes offsets, Bytes finals, Bytes arcs, int32_t start, size_t most_states, size_t most_arcs):
    """Give the minimal machine, or None if it passes the budget on the way. Empty arcs must weigh nothing.

    States are numbered breadth first from the start, and arcs are sorted, so equal machines have equal tables.
    """
    cdef const Arc *old = <const Arc *>&arcs[0]
    cdef Letters letters = Letters()
    letters.number(old, arcs.shape[0] // sizeof(Arc))
    cdef Subsets dfa = Subsets()
    dfa.old_offsets, dfa.old_finals = <const uint32_t *>&offsets[0], <const float *>&finals[0]
    dfa.old_arcs, dfa.old_letters = old, letters.of_arc.at
    dfa.prepare(finals.shape[0] // 4)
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
            new_arcs.add(example.upper)
            new_arcs.add(example.lower)
            new_arcs.add((<const int32_t *>example)[2] if example.weight != 0 else 0)
            new_arcs.add(numbers.at[blocks.set_of.at[target]] - 1)
        new_offsets.add(new_arcs.size // 4)
        new_finals.add(dfa.finals.at[order.at[done]])
        done += 1
    return as_bytes(new_offsets), as_bytes(new_finals), as_bytes(new_arcs)


cdef bytes as_bytes(Ints numbers):
    return PyBytes_FromStringAndSize(<char *>numbers.at, 4 * numbers.size)
