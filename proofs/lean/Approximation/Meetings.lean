import Approximation.Forks
import Approximation.Rules

/-! # The edges that hang between two leaves -/

namespace Rspr.Approx.Meeting.In
open Tree

variable {F : Forest} {e : Tree} {m : Meeting} {z : Nat}

theorem perm (h : m.In F) : (m.x₁ :: m.x₂ :: leavesOf m.between).Perm m.v.leaves :=
  .trans (.cons _ (by simpa [between] using List.perm_middle.symm))
    ((pendants_perm h.2.1).append (pendants_perm h.2.2))

theorem nodup (h : m.In F) (hn : (leavesOf F).Nodup) : (m.x₁ :: m.x₂ :: leavesOf m.between).Nodup :=
  h.perm.nodup_iff.2 (nodup_of_vertex hn h.1)

theorem ne (h : m.In F) (hn : (leavesOf F).Nodup) : m.x₁ ≠ m.x₂ :=
  List.ne_of_not_mem_cons (List.nodup_cons.1 (h.nodup hn)).1

theorem mem (h : m.In F) :
    z ∈ m.v.leaves ↔ z = m.x₁ ∨ z = m.x₂ ∨ ∃ e ∈ m.between, z ∈ e.leaves := by
  rw [← h.perm.mem_iff, List.mem_cons, List.mem_cons, mem_leavesOf]

theorem avoids (h : m.In F) (hn : (leavesOf F).Nodup) (he : e ∈ m.between) :
    m.x₁ ∉ e.leaves ∧ m.x₂ ∉ e.leaves := by
  have := h.nodup hn
  simp only [List.nodup_cons, List.mem_cons, mem_leavesOf] at this; grind

theorem subtree (h : m.In F) (he : e ∈ m.between) : e ∈ m.v.subtrees := by
  rcases List.mem_append.1 he with he | he
  all_goals
    first | have found := of_mem_pendants h.2.1 he | have found := of_mem_pendants h.2.2 he
    obtain ⟨q, hq, s, j, -⟩ := found
    exact subtrees_trans (j.mem_subtrees.2 (by simp)) (by simp [v, hq] : q ∈ m.v.subtrees)

end Rspr.Approx.Meeting.In
