cimport cython

from rspr_verified.solver.packing cimport Packer
from rspr_verified.solver.problem cimport filled, i64
from rspr_verified.solver.shortlist cimport Shortlist


@cython.final
cdef class Neighbourhood:
    cdef Shortlist shortlist
    cdef Packer packer
    cdef readonly Shortlist narrowed
    cdef readonly list leaves
    cdef readonly i64 saving
    cdef i64 leaf_count, item_count
    cdef i64[::1] is_free, fixed, above, number, image

    @cython.locals(base=i64, vertex=i64, tree=i64, count=i64)
    cdef fix_all_but(self, i64[::1] freed)
    cdef find_items(self)
    @cython.locals(base=i64, in_forest=i64)
    cdef inline bint reaches(self, i64 part, i64 item) noexcept
    @cython.locals(index=i64, leaf=i64, narrowed=Shortlist)
    cdef narrow(self)
    @cython.locals(base=i64, vertex=i64)
    cdef restricted(self, i64 tree)
    @cython.locals(vertex=i64)
    cpdef first_prices(self, i64[::1] prices)
    @cython.locals(index=i64, leaf=i64)
    cpdef replace(self, i64[::1] component_of)
