cimport cython
from libc.stdint cimport int64_t

ctypedef int64_t i64

cpdef i64[::1] filled(i64 length, i64 value)


@cython.final
cdef class Problem:
    cdef readonly i64 leaf_count, forest_size, step_count, levels
    cdef readonly i64[::1] forest_parent, forest_left, forest_right
    cdef readonly i64[::1] tree_parent, tree_heavy, tree_light
    cdef i64[::1] step_vertex, step_level, spare
    cdef i64 used

    cdef i64[::1] allocate(self, i64 length, i64 value)
    cdef link_forest(self, list left, list right)
    @cython.locals(heavy=i64, light=i64)
    cdef link_tree(self, list left, list right)
    cdef schedule(self)
