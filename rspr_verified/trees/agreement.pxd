cimport cython

cdef int NONE, ABSENT

@cython.locals(leaf=int, at=int, sizes=int[::1])
cpdef check_agreement_forest(pair, components)
cdef int[::1] _filled(int length, int value)
@cython.locals(count=int, parent=list)
cdef int[::1] _owners(pair, components)
@cython.locals(count=int, parent=int[::1], vertex=int, above=int, name=int, other=int)
cdef int[::1] _joins(pair, forest, side, int[::1] owner, int[::1] sizes)
