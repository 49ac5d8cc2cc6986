import Basic.Labelling

/-! # Subtrees, triples, and equality up to the order of children -/

namespace Rspr
namespace Tree

variable {T S C a b : Tree} {x y z : Nat}

@[simp] theorem leaves_leaf : (leaf x).leaves = [x] := rfl
@[simp] theorem leaves_node : (node a b).leaves = a.leaves ++ b.leaves := rfl

@[simp] theorem mem_subtrees_leaf : S ∈ (leaf x).subtrees ↔ S = leaf x := by simp [subtrees]

@[simp] theorem mem_subtrees_node :
    S ∈ (node a b).subtrees ↔ S = node a b ∨ S ∈ a.subtrees ∨ S ∈ b.subtrees := by
  simp [subtrees]

@[simp] theorem self_mem_subtrees (T : Tree) : T ∈ T.subtrees := by cases T <;> simp

theorem exists_leaf (T : Tree) : ∃ x, x ∈ T.leaves := by
  induction T with
  | leaf x => exact ⟨x, by simp⟩
  | node a b ih _ => obtain ⟨x, h⟩ := ih; exact ⟨x, by simp [h]⟩

theorem subtrees_trans (h : C ∈ S.subtrees) (h' : S ∈ T.subtrees) : C ∈ T.subtrees := by
  induction T with
  | leaf x => rw [mem_subtrees_leaf.1 h'] at h; exact h
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 h' with rfl | h' | h'
    · exact h
    · simp [iha h']
    · simp [ihb h']

theorem left_mem_subtrees (h : node a b ∈ T.subtrees) : a ∈ T.subtrees :=
  subtrees_trans (by simp) h

theorem right_mem_subtrees (h : node a b ∈ T.subtrees) : b ∈ T.subtrees :=
  subtrees_trans (by simp) h

theorem leaves_sublist (h : S ∈ T.subtrees) : S.leaves.Sublist T.leaves := by
  induction T with
  | leaf x => rw [mem_subtrees_leaf.1 h]; exact .refl _
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 h with rfl | h | h
    · exact .refl _
    · exact (iha h).trans (List.sublist_append_left ..)
    · exact (ihb h).trans (List.sublist_append_right ..)

theorem mem_leaves_of_subtree (h : S ∈ T.subtrees) (hx : x ∈ S.leaves) : x ∈ T.leaves :=
  (leaves_sublist h).subset hx

theorem nodup_of_subtree (h : S ∈ T.subtrees) (hn : T.leaves.Nodup) : S.leaves.Nodup :=
  hn.sublist (leaves_sublist h)

theorem leaf_mem_subtrees (h : x ∈ T.leaves) : leaf x ∈ T.subtrees := by
  induction T with
  | leaf y => simpa using h
  | node a b iha ihb => rcases List.mem_append.1 h with h | h <;> simp [*]

theorem nodup_node : (node a b).leaves.Nodup ↔
    a.leaves.Nodup ∧ b.leaves.Nodup ∧ ∀ x, x ∈ a.leaves → x ∉ b.leaves := by
  simp only [leaves_node, List.nodup_append]; grind

/-- Two subtrees that share a leaf are nested. -/
theorem nested (hn : T.leaves.Nodup) (hS : S ∈ T.subtrees) (hC : C ∈ T.subtrees)
    (hs : x ∈ S.leaves) (hc : x ∈ C.leaves) : S ∈ C.subtrees ∨ C ∈ S.subtrees := by
  induction T with
  | leaf y => rw [mem_subtrees_leaf.1 hS]; exact .inr hC
  | node a b iha ihb =>
    obtain ⟨na, nb, apart⟩ := nodup_node.1 hn
    rcases mem_subtrees_node.1 hS with rfl | h | h
    · exact .inr hC
    all_goals rcases mem_subtrees_node.1 hC with rfl | h' | h'
    · exact .inl hS
    · exact iha na h h'
    · exact (apart x (mem_leaves_of_subtree h hs) (mem_leaves_of_subtree h' hc)).elim
    · exact .inl hS
    · exact (apart x (mem_leaves_of_subtree h' hc) (mem_leaves_of_subtree h hs)).elim
    · exact ihb nb h h'

theorem laminar (hn : T.leaves.Nodup) (hS : S ∈ T.subtrees) (hC : C ∈ T.subtrees)
    (hs : x ∈ S.leaves) (hc : x ∈ C.leaves) :
    (∀ y ∈ S.leaves, y ∈ C.leaves) ∨ (∀ y ∈ C.leaves, y ∈ S.leaves) :=
  (nested hn hS hC hs hc).imp (fun h _ => mem_leaves_of_subtree h)
    (fun h _ => mem_leaves_of_subtree h)

theorem Triple.symm (h : T.Triple x y z) : T.Triple y x z :=
  let ⟨S, hS, hx, hy, hz⟩ := h; ⟨S, hS, hy, hx, hz⟩

theorem Triple.mem (h : T.Triple x y z) : x ∈ T.leaves ∧ y ∈ T.leaves :=
  let ⟨_, hS, hx, hy, _⟩ := h; ⟨mem_leaves_of_subtree hS hx, mem_leaves_of_subtree hS hy⟩

theorem Triple.mono (h : S.Triple x y z) (hS : S ∈ T.subtrees) : T.Triple x y z :=
  let ⟨C, hC, rest⟩ := h; ⟨C, subtrees_trans hC hS, rest⟩

theorem Triple.excl (hn : T.leaves.Nodup) (h : T.Triple x y z) (h' : T.Triple x z y) : False := by
  obtain ⟨S, hS, sx, sy, sz⟩ := h
  obtain ⟨C, hC, cx, cz, cy⟩ := h'
  rcases laminar hn hS hC sx cx with h | h
  · exact cy (h y sy)
  · exact sz (h z cz)

/-- A set `P` of leaves is a clade of the tree restricted to `A`, unless a triple says otherwise. -/
theorem exists_clade {A P : Nat → Prop} (hn : T.leaves.Nodup) (hP : ∃ x ∈ T.leaves, P x)
    (h : ∀ x y z, P x → P y → A z → ¬P z → ¬T.Triple x z y) :
    ∃ C ∈ T.subtrees, ∀ x ∈ T.leaves, (P x → x ∈ C.leaves) ∧ (A x → x ∈ C.leaves → P x) := by
  induction T with
  | leaf v => exact ⟨leaf v, by simp, by simp at hP; simp [hP]⟩
  | node a b iha ihb =>
    obtain ⟨na, nb, apart⟩ := nodup_node.1 hn
    by_cases ha : ∃ x ∈ a.leaves, P x <;> by_cases hb : ∃ x ∈ b.leaves, P x
    · obtain ⟨x, xa, px⟩ := ha
      obtain ⟨y, yb, py⟩ := hb
      refine ⟨node a b, by simp, fun z hz => ⟨fun _ => hz, fun az _ => ?_⟩⟩
      refine Classical.byContradiction fun pz => ?_
      rcases List.mem_append.1 hz with hz | hz
      · exact h x y z px py az pz ⟨a, by simp, xa, hz, fun ya => apart y ya yb⟩
      · exact h y x z py px az pz ⟨b, by simp, yb, hz, apart x xa⟩
    · obtain ⟨C, hC, same⟩ := iha na ha fun x y z px py az pz t =>
        h x y z px py az pz (t.mono (by simp))
      have := fun x => mem_leaves_of_subtree (x := x) hC
      exact ⟨C, by simp [hC], by clear iha ihb h; simp only [leaves_node]; grind⟩
    · obtain ⟨C, hC, same⟩ := ihb nb hb fun x y z px py az pz t =>
        h x y z px py az pz (t.mono (by simp))
      have := fun x => mem_leaves_of_subtree (x := x) hC
      exact ⟨C, by simp [hC], by clear iha ihb h; simp only [leaves_node]; grind⟩
    · clear iha ihb h; simp only [leaves_node] at hP; grind

end Tree

open Tree

variable {T U V S : Tree}

namespace Same

theorem refl (T : Tree) : Same T T := by
  induction T with
  | leaf x => exact .leaf x
  | node a b iha ihb => exact .node iha ihb

theorem symm (h : Same T U) : Same U T := by
  induction h with
  | leaf x => exact .leaf x
  | node _ _ iha ihb => exact .node iha ihb
  | swap _ _ iha ihb => exact .swap ihb iha

theorem trans (h : Same T U) (h' : Same U V) : Same T V := by
  induction h generalizing V with
  | leaf x => exact h'
  | node _ _ iha ihb =>
    cases h' with
    | node p q => exact .node (iha p) (ihb q)
    | swap p q => exact .swap (iha p) (ihb q)
  | swap _ _ iha ihb =>
    cases h' with
    | node p q => exact .swap (iha q) (ihb p)
    | swap p q => exact .node (iha q) (ihb p)

theorem perm (h : Same T U) : T.leaves.Perm U.leaves := by
  induction h with
  | leaf x => exact .refl _
  | node _ _ iha ihb => exact iha.append ihb
  | swap _ _ iha ihb => exact (iha.append ihb).trans List.perm_append_comm

theorem subtree (h : Same T U) (hS : S ∈ T.subtrees) : ∃ C ∈ U.subtrees, Same S C := by
  induction h with
  | leaf x => exact ⟨S, hS, refl S⟩
  | node p q iha ihb =>
    rcases mem_subtrees_node.1 hS with rfl | h | h
    · exact ⟨_, self_mem_subtrees _, .node p q⟩
    · obtain ⟨C, hC, s⟩ := iha h; exact ⟨C, by simp [hC], s⟩
    · obtain ⟨C, hC, s⟩ := ihb h; exact ⟨C, by simp [hC], s⟩
  | swap p q iha ihb =>
    rcases mem_subtrees_node.1 hS with rfl | h | h
    · exact ⟨_, self_mem_subtrees _, .swap p q⟩
    · obtain ⟨C, hC, s⟩ := iha h; exact ⟨C, by simp [hC], s⟩
    · obtain ⟨C, hC, s⟩ := ihb h; exact ⟨C, by simp [hC], s⟩

theorem triple {x y z} (h : Same T U) (t : T.Triple x y z) : U.Triple x y z := by
  obtain ⟨S, hS, rest⟩ := t
  obtain ⟨C, hC, s⟩ := h.subtree hS
  exact ⟨C, hC, by simpa only [s.perm.mem_iff] using rest⟩

theorem withRoot (h : Same T U) (ρ : Nat) : Same (T.withRoot ρ) (U.withRoot ρ) :=
  .node h (.leaf ρ)

/-- A tree is determined by its triples. -/
theorem of_triples (nT : T.leaves.Nodup) (nU : U.leaves.Nodup)
    (mem : ∀ x, x ∈ T.leaves ↔ x ∈ U.leaves)
    (h : ∀ x y z, T.Triple x y z → U.Triple x z y → False) : Same T U := by
  induction T generalizing U with
  | leaf x =>
    cases U with
    | leaf y => obtain rfl : x = y := by simpa using mem x
                exact .leaf x
    | node c d =>
      obtain ⟨y, hy⟩ := c.exists_leaf
      obtain ⟨z, hz⟩ := d.exists_leaf
      have := (nodup_node.1 nU).2.2 y; have := mem y; have := mem z
      simp only [leaves_leaf, leaves_node] at *; grind
  | node a b iha ihb =>
    obtain ⟨na, nb, ab⟩ := nodup_node.1 nT
    obtain ⟨p, hp⟩ := a.exists_leaf
    obtain ⟨q, hq⟩ := b.exists_leaf
    cases U with
    | leaf y =>
      have := ab p; have := mem p; have := mem q
      clear iha ihb h; simp only [leaves_leaf, leaves_node] at *; grind
    | node c d =>
      obtain ⟨nc, nd, cd⟩ := nodup_node.1 nU
      obtain ⟨r, hr⟩ := c.exists_leaf
      obtain ⟨s, hs⟩ := d.exists_leaf
      have nest : ∀ S ∈ (Tree.node a b).subtrees, ∀ C ∈ (Tree.node c d).subtrees,
          ∀ x ∈ S.leaves, x ∈ C.leaves →
          (∀ y ∈ S.leaves, y ∈ C.leaves) ∨ (∀ y ∈ C.leaves, y ∈ S.leaves) := by
        intro S hS C hC x xs xc
        refine Classical.or_iff_not_imp_left.2 fun n z zc => Classical.byContradiction fun zs =>
          n fun y ys => Classical.byContradiction fun yc => ?_
        exact h x y z ⟨S, hS, xs, ys, zs⟩ ⟨C, hC, xc, zc, yc⟩
      have sub : ∀ {S C}, S ∈ (Tree.node a b).subtrees → C ∈ (Tree.node c d).subtrees →
          ∀ x y z, S.Triple x y z → C.Triple x z y → False :=
        fun hS hC x y z t u => h x y z (t.mono hS) (u.mono hC)
      have sides : (∀ x, (x ∈ a.leaves ↔ x ∈ c.leaves) ∧ (x ∈ b.leaves ↔ x ∈ d.leaves)) ∨
          (∀ x, (x ∈ a.leaves ↔ x ∈ d.leaves) ∧ (x ∈ b.leaves ↔ x ∈ c.leaves)) := by
        have ac := nest a (by simp) c (by simp); have ad := nest a (by simp) d (by simp)
        have bc := nest b (by simp) c (by simp); have bd := nest b (by simp) d (by simp)
        clear iha ihb h nest sub nT nU na nb nc nd
        simp only [leaves_node, List.mem_append] at mem
        rcases (mem p).1 (.inl hp) with pc | pd
        · left; intro x; grind (splits := 40)
        · right; intro x; grind (splits := 40)
      rcases sides with e | e
      · exact .node (iha na nc (fun x => (e x).1) (sub (by simp) (by simp)))
          (ihb nb nd (fun x => (e x).2) (sub (by simp) (by simp)))
      · exact .swap (iha na nd (fun x => (e x).1) (sub (by simp) (by simp)))
          (ihb nb nc (fun x => (e x).2) (sub (by simp) (by simp)))

end Same

theorem Comparable.nodup_right (h : Comparable T U) : U.leaves.Nodup := h.2.nodup_iff.1 h.1

theorem Comparable.symm (h : Comparable T U) : Comparable U T := ⟨h.nodup_right, h.2.symm⟩

theorem Comparable.withRoot {ρ} (h : Comparable T U) (hρ : ρ ∉ T.leaves) :
    Comparable (T.withRoot ρ) (U.withRoot ρ) :=
  ⟨nodup_node.2 ⟨h.1, by simp, fun x hx e => hρ (List.mem_singleton.1 e ▸ hx)⟩, h.2.append_right _⟩

end Rspr
