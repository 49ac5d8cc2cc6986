import Approximation.Good.Close
import Approximation.Good.Overlap

/-! # Every cut that a rule allows is good -/

namespace Rspr.Approx

variable {T F : Forest} {α : Tree} {c : Choice}

theorem Allows.subforest (allowed : Allows T F α c) (pair : IsPair T F) :
    Subforest (c.result F α) F := by
  cases c with
  | dangleSiblings => exact ((dangleSiblings_parted pair allowed).keepCherry pair.nodup).1
  | juncture => exact ((juncture_parted pair allowed).keepCherry pair.nodup).1
  | _ => exact cut_subforest pair.nodup _

theorem Allows.loss (allowed : Allows T F α c) (pair : IsPair T F) : HalfLoss T F (c.result F α) :=
  match c with
  | .cherry .. => cherry_loss pair allowed
  | .step2 .. => step2_loss pair allowed
  | .close .. => close_loss pair allowed
  | .semiClose .. => semiClose_loss pair allowed
  | .semiCloseAtRoot .. => semiCloseAtRoot_loss pair allowed
  | .root .. => root_loss pair allowed
  | .disconnected .. => disconnected_loss pair allowed
  | .port .. => port_loss pair allowed
  | .dangle .. => dangle_loss pair allowed
  | .dangleSiblings .. => dangleSiblings_loss pair allowed
  | .twoCross .. => twoCross_loss pair allowed
  | .juncture .. => juncture_loss pair allowed

/-- Under each rule and every free choice, the distance falls by at least half the size of the
cut. -/
theorem allowed_good (pair : IsPair T F) (allowed : Allows T F α c) : Good T F (c.result F α) :=
  (allowed.loss pair).good ((allowed.subforest pair).isPair pair) (Nat.le_of_lt allowed.2.2.2)

end Rspr.Approx
