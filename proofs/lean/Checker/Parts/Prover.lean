import Checker.Valid
import Checker.Work
import Reading.Json

/-! # What the frame asks of the proof of one part -/

namespace Rspr

/-- Reads the proof for a part's trees, on the leaves `0, …, m - 1`, and gives a number
of blocks, with the work that is left. -/
abbrev Prover := (trees : List Multi) → (m : Nat) → (proof : Json) → Work → Checked (Nat × Work)

def Prover.Sound (prove : Prover) : Prop :=
  ∀ trees m proof w k, (∀ M ∈ trees, M.leaves.Perm (List.range m)) →
    prove trees m proof w = .ok k → Needs (Clade trees) (List.range m) k.1

end Rspr
