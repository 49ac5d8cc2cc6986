import Checker.Valid
import Checker.Result
import Reading.Json

/-! # What the frame asks of the proof of one part -/

namespace Rspr

/-- Reads the proof for a part's trees, on the leaves `0, …, m - 1`, and gives a number
of blocks. -/
abbrev Prover := (trees : List Multi) → (m : Nat) → (proof : Json) → Checked Nat

def Prover.Sound (prove : Prover) : Prop :=
  ∀ trees m proof k, (∀ M ∈ trees, M.leaves.Perm (List.range m)) → prove trees m proof = .ok k →
    Needs (Clade trees) (List.range m) k

end Rspr
