import Checker.Result

/-!
# The limits on a check's steps and memory

They are those of `rspr_verified/certificate/work.py`. They only reject, so no theorem needs them.
-/

namespace Rspr

/-- The limit on the table steps of one check. -/
def stepLimit : Nat := 2 ^ 34

/-- The limit on the entries that the tables of one end hold at once, for `m` leaves. -/
def entryLimit (m : Nat) : Nat := 2 ^ 22 + 256 * m

def tooLong := s!"at this rate, the proof would take more than the limit of {stepLimit} steps"

def tooLarge := "it needs more entries in its tables at once than the limit allows"

/-- Each end of a proof has a share of the limit for each leaf of its part. So a certificate that
would pass the limit is refused within its first ends. -/
structure Work where
  /-- The shares of all ends. -/
  shares : Nat
  /-- What the ends so far have left of their steps. A check may run a little ahead. -/
  steps : Nat := 2 ^ 20

/-- The steps that may be taken by the next ends, which have these shares. -/
def Work.allows (w : Work) (shares : Nat) : Nat := w.steps + stepLimit * shares / w.shares

/-- The steps that are left after some more. -/
@[inline] def spend (steps more : Nat) : Checked Nat :=
  if more ≤ steps then pure (steps - more) else throw tooLong

end Rspr
