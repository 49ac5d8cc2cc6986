cimport cython

from rspr_verified.solver.problem cimport Problem, i64


@cython.final
cdef class Packer:
    cdef Problem problem
    cdef i64 leaf_count, count
    cdef readonly i64 best_count
    cdef readonly i64[::1] best
    cdef i64[::1] leader, members, following, seen_at, seen_piece, rising
    cdef i64[::1] parent, owner, below, name, foot, region, top

    cdef set_up(self, Problem problem)
    cpdef void offer(self, i64[::1] block_of, i64[::1] forest_top) noexcept
    @cython.locals(leaf=i64)
    cpdef adopt(self, list components)
    cpdef list components(self)
    cdef inline i64 find(self, i64 leaf) noexcept
    cdef inline void unite(self, i64 leaf, i64 other) noexcept
    @cython.locals(chosen=i64, piece=i64, last=i64)
    cdef void split(self, i64[::1] block_of, i64[::1] forest_top) noexcept
    cdef void rejoin(self) noexcept
    @cython.locals(_=i64, near=bint)
    cdef bint find_partner(self, i64 leaf, i64 other, i64 forest_region) noexcept
    @cython.locals(child=i64, other=i64, below=i64, name=i64, free=bint, owner=i64, vertex=i64)
    cdef void survey(self, i64 base, i64 end, i64[::1] left, i64[::1] right) noexcept
    cdef bint attach(self, i64 leaf, i64 tree_vertex, i64 forest_vertex) noexcept
    cdef bint pair_up(self, i64 leaf, i64 other) noexcept
    cdef bint take_paths(
        self, i64 tree_start, i64 tree_end, i64 forest_start, i64 forest_end
    ) noexcept
    cdef bint walk(self, i64 start, i64 end, i64 mark) noexcept
