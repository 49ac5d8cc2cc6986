cimport cython

from rspr_verified.solver.marginals cimport Marginals, decay, floats
from rspr_verified.solver.packing cimport Packer
from rspr_verified.solver.problem cimport filled, i64
from rspr_verified.solver.shortlist cimport Shortlist

cdef double SHARPNESS, FIRST_BOOST, LAST_BOOST
cdef i64 SWEEPS, ROUNDING


@cython.final
cdef class Beliefs:
    cdef Shortlist shortlist
    cdef readonly Marginals in_tree, in_forest
    cdef readonly i64[::1] items
    cdef i64[::1] loss
    cdef readonly i64 sweep_work

    @cython.locals(cost=i64)
    cdef set_up(self, i64[::1] prices, i64 margin)
    cdef i64 choose_columns(self, i64 margin)
    @cython.locals(sweep=i64, boost=double)
    cpdef anneal(self, Packer packer, object seed)
    @cython.locals(loss=double, width=double, bonus=double, noise=bytes)
    cdef double[::1] weights(self, Packer packer, object rng)
    @cython.locals(column=i64, item=i64)
    cdef offer_rounded(self, Packer packer)
