import Approximation.Embeds

/-! # Forks, the edges that touch them, and pendant edges -/

namespace Rspr.Approx
open Tree

variable {F : Forest} {t p e e' l r : Tree} {X : List Nat} {x y z : Nat}

theorem mem_forks : p ∈ forks X t ↔
    p ∈ t.subtrees ∧ ∃ l r, p = node l r ∧ meets X l = true ∧ meets X r = true := by
  induction t with
  | leaf x => simp +contextual [forks]
  | node l r ihl ihr => simp only [forks, List.mem_append, ihl, ihr, mem_subtrees_node]; grind

theorem innerForks_subset (h : p ∈ innerForks X t) : p ∈ forks X t := by
  cases t with
  | leaf => exact h
  | node l r => exact List.mem_append_right _ h

theorem fork_mem_vertices (h : p ∈ F.flatMap (forks X)) : p ∈ vertices F :=
  let ⟨t, ht, h⟩ := List.mem_flatMap.1 h; mem_vertices.2 ⟨t, ht, (mem_forks.1 h).1⟩

/-- The leaves of `X` under a vertex. -/
def under (X : List Nat) (t : Tree) : List Nat := t.leaves.filter (· ∈ X)

theorem mem_under : x ∈ under X t ↔ x ∈ t.leaves ∧ x ∈ X := by simp [under]

theorem under_node : under X (node l r) = under X l ++ under X r := List.filter_append ..

/-- A tree with k leaves of `X` has k − 1 forks. -/
theorem length_under (X : List Nat) (t : Tree) :
    (under X t).length = (forks X t).length + (meets X t).toNat ∧
      (meets X t = false → forks X t = []) := by
  induction t with
  | leaf x => by_cases h : x ∈ X <;> simp [under, forks, meets, h]
  | node l r ihl ihr =>
    rw [under_node, forks, meets]
    cases hl : meets X l <;> cases hr : meets X r <;> simp_all <;> omega

theorem filter_perm {L : List Nat} (hL : L.Nodup) (hX : X.Nodup) (sub : ∀ x ∈ X, x ∈ L) :
    (L.filter (· ∈ X)).Perm X :=
  (List.perm_ext_iff_of_nodup (hL.sublist List.filter_sublist) hX).2 (by simpa using sub)

theorem flatMap_under : F.flatMap (under X) = (leavesOf F).filter (· ∈ X) :=
  List.filter_flatMap.symm

/-- An edge of a side leaves a vertex that has all the side's leaves of `X` under it. -/
theorem of_mem_sideEdges (h : e ∈ sideEdges X t) :
    ∃ q ∈ t.subtrees, (∃ s, Joins q e s) ∧ ∀ x ∈ t.leaves, x ∈ X → x ∈ q.leaves := by
  induction t with
  | leaf x => cases h
  | node l r ihl ihr =>
    simp only [sideEdges, List.mem_cons, List.mem_append, List.mem_ite_nil_left,
      Bool.not_eq_true, meets_false] at h
    rcases h with rfl | rfl | ⟨no, h⟩ | ⟨no, h⟩
    · exact ⟨_, self_mem_subtrees _, ⟨r, .inl rfl⟩, fun _ h _ => h⟩
    · exact ⟨_, self_mem_subtrees _, ⟨l, .inr rfl⟩, fun _ h _ => h⟩
    all_goals
      first | have ih := ihl h | have ih := ihr h
      obtain ⟨q, hq, j, all⟩ := ih
      exact ⟨q, by simp [hq], j, by clear ihl ihr; simp only [leaves_node]; grind⟩

theorem touching_subtree (h : e ∈ touching X p) : e ∈ p.subtrees := by
  have side {t} (h : e ∈ sideEdges X t) : e ∈ t.subtrees :=
    let ⟨_, hq, ⟨_, j⟩, _⟩ := of_mem_sideEdges h
    subtrees_trans (j.mem_subtrees.2 (by simp)) hq
  cases p with
  | leaf => cases h
  | node l r =>
    simp only [touching, List.mem_cons, List.mem_append] at h
    rcases h with rfl | rfl | rfl | h | h <;> first | simp [side h] | simp

/-- A pendant edge enters the sibling of a vertex above `x`. -/
theorem of_mem_pendants (hx : x ∈ t.leaves) (h : e ∈ pendants x t) :
    ∃ q ∈ t.subtrees, ∃ s, Joins q e s ∧ x ∈ s.leaves := by
  induction t with
  | leaf => cases h
  | node l r ihl ihr =>
    have side : meets [x] l = true ↔ x ∈ l.leaves := by simp [meets_iff]
    simp only [pendants, side] at h
    split at h <;> rename_i xl <;> rcases List.mem_cons.1 h with rfl | h
    · exact ⟨_, self_mem_subtrees _, l, .inr rfl, xl⟩
    · exact let ⟨q, hq, rest⟩ := ihl xl h; ⟨q, by simp [hq], rest⟩
    · exact ⟨_, self_mem_subtrees _, r, .inl rfl, by simpa [xl] using hx⟩
    · exact let ⟨q, hq, rest⟩ := ihr (by simpa [xl] using hx) h; ⟨q, by simp [hq], rest⟩

/-- Each leaf but `x` lies under exactly one pendant edge. -/
theorem pendants_perm (hx : x ∈ t.leaves) : (x :: leavesOf (pendants x t)).Perm t.leaves := by
  induction t with
  | leaf y => simp_all [pendants]
  | node l r ihl ihr =>
    have side : meets [x] l = true ↔ x ∈ l.leaves := by simp [meets_iff]
    simp only [pendants, side]
    split <;> rename_i xl
    · exact .trans (.cons x List.perm_append_comm) ((ihl xl).append_right _)
    · exact .trans List.perm_middle.symm ((ihr (by simpa [xl] using hx)).append_left _)

end Rspr.Approx
