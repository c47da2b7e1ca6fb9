# Part of _walker.pyx: the memory of one call, and the way from it to Python's objects.

cdef struct Result:
    size_t start
    size_t length
    double weight

cdef struct Word:
    const void *data
    Py_ssize_t length
    int kind
    int outcome
    size_t results_end

cdef struct Buffer:
    char *data
    size_t capacity

cdef struct Scratch:
    Buffer tokens, choices, output, trail, settings, text, results
    size_t text_used, result_count
    size_t steps         # allowed for one word, besides those for its length
    double bound         # heavier paths are left out
    double least_beyond  # the lightest of those


cdef inline bint reserve(Buffer *buffer, size_t size) noexcept nogil:
    if size <= buffer.capacity:
        return True
    cdef size_t capacity = 2 * size + 256
    cdef char *data = <char *>realloc(buffer.data, capacity)
    if data == NULL:
        return False
    buffer.data, buffer.capacity = data, capacity
    return True


cdef void prepare(Scratch *scratch, size_t steps, double bound) noexcept:
    memset(scratch, 0, sizeof(Scratch))
    scratch.steps, scratch.bound, scratch.least_beyond = steps, bound, INFINITY


cdef inline bint light(Scratch *scratch, double weight) noexcept nogil:
    if weight > scratch.bound:
        scratch.least_beyond = min(scratch.least_beyond, weight)
    return weight <= scratch.bound


cdef void release(Scratch *scratch) noexcept:
    free(scratch.tokens.data)
    free(scratch.choices.data)
    free(scratch.output.data)
    free(scratch.trail.data)
    free(scratch.settings.data)
    free(scratch.text.data)
    free(scratch.results.data)


cdef inline Word view_of(word) except *:
    if not isinstance(word, str):
        raise TypeError(f"a word must be a str, not {type(word).__name__}")
    return Word(PyUnicode_DATA(word), len(<str>word), PyUnicode_KIND(word), DONE, 0)


cdef inline bint keep(Scratch *scratch, size_t length, double weight) noexcept nogil:
    if not (reserve(&scratch.text, (scratch.text_used + length + 1) * sizeof(uint32_t))
            and reserve(&scratch.results, (scratch.result_count + 1) * sizeof(Result))):
        return False
    if length:
        memcpy(<uint32_t *>scratch.text.data + scratch.text_used, scratch.output.data, length * sizeof(uint32_t))
    (<Result *>scratch.results.data)[scratch.result_count] = Result(scratch.text_used, length, weight)
    scratch.text_used += length
    scratch.result_count += 1
    return True


cdef gather(const Word *words, size_t count, const Scratch *scratch, int mode, list answers, list undone):
    cdef size_t index, first = 0
    # Lists of strings make no cycles, but the collector would spend half our time on them. No other thread runs here.
    cdef bint was_collecting = PyGC_Disable()
    try:
        for index in range(count):
            if words[index].outcome == NO_MEMORY:
                raise MemoryError
            if words[index].outcome == UNDONE:
                undone.append(len(answers))
            answers.append(answer(scratch, first, words[index].results_end, mode))
            first = words[index].results_end
    finally:
        if was_collecting:
            PyGC_Enable()


cdef inline str text_of(const Scratch *scratch, const Result *result):
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, <uint32_t *>scratch.text.data + result.start, result.length)


cdef answer(const Scratch *scratch, size_t first, size_t last, int mode):
    cdef const Result *results = <Result *>scratch.results.data
    cdef size_t at
    cdef dict weights
    if mode == ONLY_ACCEPT:
        return last > first
    if mode == ONLY_STRINGS:
        if last == first:
            return []
        if last == first + 1:
            return [text_of(scratch, results + first)]
        return sorted({text_of(scratch, results + at) for at in range(first, last)})
    weights = {}
    for at in range(first, last):
        text = text_of(scratch, results + at)
        if text not in weights or results[at].weight < weights[text]:
            weights[text] = results[at].weight
    return weights
