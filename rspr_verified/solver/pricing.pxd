cimport cython

from rspr_verified.solver.problem cimport Problem, i64

cdef i64 FREE, CUT, KEPT, POLL_INTERVAL


@cython.final
cdef class Pricer:
    cdef readonly Problem problem
    cdef readonly i64 unit, leaf_count, size, work
    cdef object poll
    cdef i64 next_poll, ceiling, join_count, capacity, item_count
    cdef readonly i64[::1] prices, decisions, zone, up, load, flow, block_of, forest_top
    cdef i64[::1] beside, gains, holders, entered, entered_count, floor, first_floor
    cdef i64[::1] joins, items, best_item, stack

    cdef set_up(self, Problem problem)
    @cython.locals(edge=i64)
    cdef go_to(self, i64[::1] prices, list cut, list kept)
    cdef void make_zones(self) noexcept
    @cython.locals(bound=i64, highest=i64, vertex=i64)
    cdef i64 evaluate(self)
    cdef void clear_tables(self, i64 ceiling) noexcept
    @cython.locals(end=i64)
    cdef inline void enter(self, i64 level, i64 vertex, i64 gain, i64 item) noexcept
    @cython.locals(end=i64, slot=i64, steps=i64, gain=i64, vertex=i64)
    cdef void merge_leaf(self, i64 level, i64 leaf) noexcept
    @cython.locals(end=i64, slot=i64, live=i64, index=i64)
    cdef void merge_table(self, i64 level) noexcept
    @cython.locals(charge=i64, best=i64, slot=i64)
    cdef i64 settle(self, i64 level, i64 tree_vertex)
    cdef make_room(self)
    cdef void trace(self) noexcept
    @cython.locals(depth=i64, side=i64, vertex=i64)
    cdef void trace_block(self, i64 top) noexcept
