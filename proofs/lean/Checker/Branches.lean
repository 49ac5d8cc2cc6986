import Checker.Result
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

/-- The least bound of the ends. `open` holds the decisions of the cases that still need a proof. -/
def branchesFrom {δ} (question : Decisions δ → Json → Checked (Option δ))
    (bound : Decisions δ → Json → Checked Nat) (index least : Nat) :
    (entries : List Json) → («open» : List (Decisions δ)) → Checked Nat
  | [], [] => pure least
  | [], _ :: _ => throw "its proof leaves a branch open"
  | _ :: _, [] => throw s!"its proof is complete before entry {index}"
  | entry :: entries, ds :: others => do
    match ← within s!"entry {index} of its proof" (question ds entry) with
    | some d =>
      branchesFrom question bound (index + 1) least entries
        (((d, false) :: ds) :: ((d, true) :: ds) :: others)
    | none =>
      let k ← within s!"entry {index} of its proof" (bound ds entry)
      branchesFrom question bound (index + 1) (min least k) entries others

/-- The bound of a proof on `m` leaves. `question` reads a branch, and gives `none` for an end. -/
def branches {δ} (question : Decisions δ → Json → Checked (Option δ))
    (bound : Decisions δ → Json → Checked Nat) (m : Nat) (proof : Json) : Checked Nat := do
  branchesFrom question bound 0 m (← present proof.arr? "its proof is not a list").toList [[]]

/-- Every forest answers the questions as on the way to some end. -/
theorem branches_sound {δ question bound m proof k blocks} (Q : δ → Prop)
    (h : branches question bound m proof = .ok k)
    (ends : ∀ ds entry j, bound ds entry = .ok j → Decisions.Hold ds Q → j ≤ blocks) :
      k ≤ blocks := by
  suffices ∀ entries index least cases, branchesFrom question bound index least entries cases =
    .ok k →
      (least ≤ blocks ∨ ∃ ds ∈ cases, Decisions.Hold ds Q) → k ≤ blocks by
    checks [branches] at h
    obtain ⟨_, _, h⟩ := h
    exact this _ _ _ _ h (.inr ⟨[], by simp, by simp [Decisions.Hold]⟩)
  intro entries
  induction entries with
  | nil => intro _ _ cases; cases cases <;> simp +contextual [branchesFrom]
  | cons entry entries ih =>
    rintro index least (_ | ⟨ds, others⟩) h covered <;> checks [branchesFrom] at h
    obtain ⟨_ | d, _, h⟩ := h
    · checks [] at h
      obtain ⟨j, hj, h⟩ := h
      have := ends ds entry j hj
      exact ih _ _ _ h (by clear ih ends; grind)
    · have : Decisions.Hold ds Q →
          Decisions.Hold ((d, false) :: ds) Q ∨ Decisions.Hold ((d, true) :: ds) Q := by
        by_cases Q d <;> simp +contextual only [Decisions.Hold, List.forall_mem_cons] <;> simp [*]
      exact ih _ _ _ h (by clear ih ends; grind)

end Rspr
