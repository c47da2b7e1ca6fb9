from gammalang_cfg._containers cimport Vector
from gammalang_cfg._nodes cimport Link, Node


cdef object trim(const Node* nodes, size_t count, const Link* links, Vector* roots)
