import Checker.Work
import Reading.Json

/-!
# The branch rule

A proof lists a binary tree in preorder. A branch asks a question about the forest, and is followed
by the proof for "no" and then the proof for "yes". An end bounds the forests with its answers.
-/

namespace Rspr

/-- The questions on the way to an entry, the latest first, with their answers. -/
abbrev Decisions (δ : Type) := List (δ × Bool)

/-- The answers are right, if `Q` says which questions have the answer "yes". -/
def Decisions.Hold {δ} (ds : Decisions δ) (Q : δ → Prop) : Prop := ∀ d ∈ ds, Q d.1 ↔ d.2 = true

/-- Bounds an end within some steps, and says how many of them are left. -/
abbrev EndBound (δ : Type) := Decisions δ → Json → (steps : Nat) → Checked (Nat × Nat)

/-- The ends of a deeper proof would not fit in a file. -/
def depthLimit : Nat := 2 ^ 14

/-- The least bound of the ends. `open` holds the decisions of the cases that still need a proof. -/
def branchesFrom {δ} (question : Decisions δ → Json → Checked (Option δ)) (bound : EndBound δ)
    (m index least : Nat) (w : Work) :
    (entries : List Json) → («open» : List (Decisions δ)) → Checked (Nat × Work)
  | [], [] => pure (least, w)
  | [], _ :: _ => throw "its proof leaves a branch open"
  | _ :: _, [] => throw s!"its proof is complete before entry {index}"
  | entry :: entries, ds :: others => do
    match ← within s!"entry {index} of its proof" (question ds entry) with
    | some d =>
      require (ds.length < depthLimit) s!"its proof is more than {depthLimit} branches deep"
      branchesFrom question bound m (index + 1) least w entries
        (((d, false) :: ds) :: ((d, true) :: ds) :: others)
    | none =>
      let k ← within s!"entry {index} of its proof" (bound ds entry (w.allows m))
      branchesFrom question bound m (index + 1) (min least k.1) { w with steps := k.2 } entries
        others

/-- The bound of a proof on `m` leaves. `question` reads a branch, and gives `none` for an end. -/
def branches {δ} (question : Decisions δ → Json → Checked (Option δ)) (bound : EndBound δ) (m : Nat)
    (proof : Json) (w : Work) : Checked (Nat × Work) := do
  branchesFrom question bound m 0 m w (← present proof.arr? "its proof is not a list").toList [[]]

/-- Every forest answers the questions as on the way to some end. -/
theorem branches_sound {δ question bound m proof w k blocks} (Q : δ → Prop)
    (h : branches question bound m proof w = .ok k)
    (ends : ∀ ds entry steps j, bound ds entry steps = .ok j → Decisions.Hold ds Q → j.1 ≤ blocks) :
      k.1 ≤ blocks := by
  suffices ∀ entries index least w cases,
      branchesFrom question bound m index least w entries cases = .ok k →
      (least ≤ blocks ∨ ∃ ds ∈ cases, Decisions.Hold ds Q) → k.1 ≤ blocks by
    checks [branches] at h
    obtain ⟨_, _, h⟩ := h
    exact this _ _ _ _ _ h (.inr ⟨[], by simp, by simp [Decisions.Hold]⟩)
  intro entries
  induction entries with
  | nil =>
    rintro _ _ _ (_ | _) h <;> checks [branchesFrom] at h
    simp [← h]
  | cons entry entries ih =>
    rintro index least w (_ | ⟨ds, others⟩) h covered <;> checks [branchesFrom] at h
    obtain ⟨_ | d, _, h⟩ := h
    · checks [] at h
      obtain ⟨j, hj, h⟩ := h
      have := ends ds entry _ j hj
      exact ih _ _ _ _ h (by clear ih ends; grind)
    · have : Decisions.Hold ds Q →
          Decisions.Hold ((d, false) :: ds) Q ∨ Decisions.Hold ((d, true) :: ds) Q := by
        by_cases Q d <;> simp +contextual only [Decisions.Hold, List.forall_mem_cons] <;> simp [*]
      checks [] at h
      exact ih _ _ _ _ h.2 (by clear ih ends; grind)

end Rspr
