import Basic.Trees
import Basic.Count

/-! # Labellings and the agreement forests of `Spec.lean` are the same thing -/

namespace Rspr
open Tree

variable {T S C t : Tree} {B : List Nat} {x y z : Nat} {trees : List Tree}

theorem Tree.restrict_leaves (B : List Nat) (T : Tree) :
    ((T.restrict B).map leaves).getD [] = T.leaves.filter (· ∈ B) := by
  induction T with
  | leaf x => by_cases h : x ∈ B <;> simp [restrict, h]
  | node a b iha ihb =>
    rw [leaves_node, List.filter_append, ← iha, ← ihb, restrict]
    cases a.restrict B <;> cases b.restrict B <;> simp

theorem Tree.mem_restrict (h : T.restrict B = some t) : x ∈ t.leaves ↔ x ∈ T.leaves ∧ x ∈ B := by
  have := restrict_leaves B T
  simp only [h, Option.map_some, Option.getD_some] at this
  simp [this]

theorem Tree.nodup_restrict (h : T.restrict B = some t) (hn : T.leaves.Nodup) : t.leaves.Nodup := by
  have := restrict_leaves B T
  simp only [h, Option.map_some, Option.getD_some] at this
  exact this ▸ hn.sublist List.filter_sublist

theorem Tree.exists_restrict (hT : x ∈ T.leaves) (hB : x ∈ B) : ∃ t, T.restrict B = some t := by
  have := restrict_leaves B T
  cases h : T.restrict B with
  | some t => exact ⟨t, rfl⟩
  | none => simp [h] at this; exact (this x hT hB).elim

theorem Tree.subtree_of_restrict (h : T.restrict B = some t) (hC : C ∈ t.subtrees) :
    ∃ S ∈ T.subtrees, S.restrict B = some C := by
  induction T generalizing t with
  | leaf x =>
    obtain ⟨_, rfl⟩ : x ∈ B ∧ leaf x = t := by simpa [restrict] using h
    exact ⟨leaf x, by simp, mem_subtrees_leaf.1 hC ▸ h⟩
  | node a b iha ihb =>
    have : C = t ∨ (∃ s, a.restrict B = some s ∧ C ∈ s.subtrees) ∨
        (∃ s, b.restrict B = some s ∧ C ∈ s.subtrees) := by
      rw [restrict] at h
      cases ha : a.restrict B <;> cases hb : b.restrict B <;> simp [ha, hb] at h <;> subst h
      · simp [hC]
      · simp [hC]
      · simpa using hC
    rcases this with rfl | ⟨s, e, m⟩ | ⟨s, e, m⟩
    · exact ⟨_, self_mem_subtrees _, h⟩
    · obtain ⟨S, hS, e⟩ := iha e m; exact ⟨S, by simp [hS], e⟩
    · obtain ⟨S, hS, e⟩ := ihb e m; exact ⟨S, by simp [hS], e⟩

theorem Tree.restrict_of_subtree (hS : S ∈ T.subtrees) (h : S.restrict B = some C) :
    ∃ t, T.restrict B = some t ∧ C ∈ t.subtrees := by
  induction T with
  | leaf x => exact ⟨C, mem_subtrees_leaf.1 hS ▸ h, by simp⟩
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 hS with rfl | m | m
    · exact ⟨C, h, by simp⟩
    · obtain ⟨s, e, m⟩ := iha m
      rw [restrict, e]; cases b.restrict B <;> simp [m]
    · obtain ⟨s, e, m⟩ := ihb m
      rw [restrict, e]; cases a.restrict B <;> simp [m]

theorem Tree.triple_restrict (h : T.restrict B = some t) (hx : x ∈ B) (hy : y ∈ B) (hz : z ∈ B) :
    t.Triple x y z ↔ T.Triple x y z := by
  constructor
  · rintro ⟨C, hC, rest⟩
    obtain ⟨S, hS, e⟩ := subtree_of_restrict h hC
    exact ⟨S, hS, by simpa only [mem_restrict e, hx, hy, hz, and_true] using rest⟩
  · rintro ⟨S, hS, rest⟩
    obtain ⟨C, e⟩ := exists_restrict rest.1 hx
    obtain ⟨t', e', hC⟩ := restrict_of_subtree hS e
    obtain rfl : t = t' := Option.some.inj (h ▸ e')
    exact ⟨C, hC, by simpa only [mem_restrict e, hx, hy, hz, and_true] using rest⟩

/-- Label each leaf by the position of its block. -/
theorem AgreementForest.labelled {blocks} (h : AgreementForest trees blocks) (hT : T ∈ trees)
    (hn : T.leaves.Nodup) : ∃ f, Agrees trees f ∧ blockCount f T.leaves ≤ blocks.length ∧
      ∀ x ∈ T.leaves, ∀ y ∈ T.leaves, f x = f y → ∃ B ∈ blocks, x ∈ B ∧ y ∈ B := by
  let f := fun x => blocks.findIdx (x ∈ ·)
  have home : ∀ U ∈ trees, ∀ x ∈ U.leaves, ∃ B, blocks[f x]? = some B ∧ x ∈ B := by
    intro U hU x hx
    obtain ⟨B, hB, m⟩ := List.mem_flatten.1 ((h.partition U hU).mem_iff.2 hx)
    have lt : f x < blocks.length := List.findIdx_lt_length_of_exists ⟨B, hB, by simpa⟩
    exact ⟨_, List.getElem?_eq_getElem lt, by simpa using List.findIdx_getElem (w := lt)⟩
  refine ⟨f, ⟨?_, ?_⟩, ?_, fun x hx y hy e => ?_⟩
  · intro U hU S hS x hx x' hx' y hy y' hy' ny ny' e e'
    obtain ⟨A, iA, xA⟩ := home U hU x (mem_leaves_of_subtree hS hx)
    obtain ⟨B, iB, xB⟩ := home U hU x' (mem_leaves_of_subtree hS hx')
    have yA : y ∈ A := by simpa [← e, iA] using home U hU y hy
    have yB : y' ∈ B := by simpa [← e', iB] using home U hU y' hy'
    have uA : Uses A S := ⟨⟨x, xA, hx⟩, y, yA, ny⟩
    have uB : Uses B S := ⟨⟨x', xB, hx'⟩, y', yB, ny'⟩
    obtain ⟨lA, rfl⟩ := List.getElem?_eq_some_iff.1 iA
    obtain ⟨lB, rfl⟩ := List.getElem?_eq_some_iff.1 iB
    have apart := List.pairwise_iff_getElem.1 (h.disjoint U hU S hS)
    rcases Nat.lt_trichotomy (f x) (f x') with lt | eq | lt
    · exact (apart _ _ lA lB lt ⟨uA, uB⟩).elim
    · exact eq
    · exact (apart _ _ lB lA lt ⟨uB, uA⟩).elim
  · intro U hU V hV x y z exy exz tU tV
    obtain ⟨B, iB, xB⟩ := home U hU x tU.mem.1
    have yB : y ∈ B := by simpa [← exy, iB] using home U hU y tU.mem.2
    have zB : z ∈ B := by simpa [← exz, iB] using home V hV z tV.mem.2
    obtain ⟨u, v, eu, ev, same⟩ := h.agree B (List.mem_of_getElem? iB) U hU V hV
    have nV := ((h.partition T hT).symm.trans (h.partition V hV)).nodup_iff.1 hn
    exact Triple.excl nV
      ((triple_restrict ev xB yB zB).1 (same.triple ((triple_restrict eu xB yB zB).2 tU))) tV
  · refine Nat.le_trans (blockCount_le_length (vs := List.range blocks.length) fun x hx => ?_)
      (by simp)
    obtain ⟨B, iB, _⟩ := home T hT x hx
    exact List.mem_range.2 (List.getElem?_eq_some_iff.1 iB).1
  · obtain ⟨B, iB, xB⟩ := home T hT x hx
    exact ⟨B, List.mem_of_getElem? iB, xB, by simpa [← e, iB] using home T hT y hy⟩

/-- Gather the leaves of each label into a block. -/
theorem Agrees.blocks {f} (h : Agrees trees f) (all : ∀ U ∈ trees, Comparable T U) :
    ∃ blocks, AgreementForest trees blocks ∧ blocks.length = blockCount f T.leaves ∧
      ∀ B ∈ blocks, ∀ x ∈ B, ∀ y ∈ B, f x = f y := by
  obtain ⟨vs, nodup, len, mem⟩ := exists_values f T.leaves
  refine ⟨vs.map fun v => T.leaves.filter (f · = v), ⟨?_, ?_, ?_⟩, by simpa,
    List.forall_mem_map.2 (by simp +contextual)⟩
  · intro U hU
    refine List.Perm.trans ((List.perm_ext_iff_of_nodup ?_ (all U hU).1).2 fun x => ?_) (all U hU).2
    · refine List.pairwise_flatten.2 ⟨fun B hB => ?_, List.pairwise_map.2 (nodup.imp ?_)⟩
      · obtain ⟨v, _, rfl⟩ := List.mem_map.1 hB
        exact (all U hU).1.sublist List.filter_sublist
      · intro v w ne x hx y hy e
        simp only [List.mem_filter, decide_eq_true_eq] at hx hy
        exact ne (hx.2 ▸ hy.2 ▸ e ▸ rfl)
    · rw [← List.flatMap_def, List.mem_flatMap]
      exact ⟨fun ⟨_, _, m⟩ => (List.mem_filter.1 m).1,
        fun m => ⟨f x, (mem _).2 (List.mem_map_of_mem m), by simp [m]⟩⟩
  · intro B hB U hU V hV
    obtain ⟨v, hv, eB⟩ := List.mem_map.1 hB
    have inB : ∀ x, x ∈ B ↔ x ∈ T.leaves ∧ f x = v := by simp [← eB]
    obtain ⟨x, hx, fx⟩ := List.mem_map.1 ((mem v).1 hv)
    obtain ⟨t, et⟩ := exists_restrict ((all U hU).2.mem_iff.1 hx) ((inB x).2 ⟨hx, fx⟩)
    obtain ⟨u, eu⟩ := exists_restrict ((all V hV).2.mem_iff.1 hx) ((inB x).2 ⟨hx, fx⟩)
    refine ⟨t, u, et, eu, Same.of_triples (nodup_restrict et (all U hU).nodup_right)
      (nodup_restrict eu (all V hV).nodup_right) (fun x => ?_) fun x y z p q => ?_⟩
    · rw [mem_restrict et, mem_restrict eu, ← (all U hU).2.mem_iff, ← (all V hV).2.mem_iff]
    · have xB := ((mem_restrict et).1 p.mem.1).2
      have yB := ((mem_restrict et).1 p.mem.2).2
      have zB := ((mem_restrict eu).1 q.mem.2).2
      have fx := ((inB x).1 xB).2
      exact h.compatible U hU V hV x y z (fx.trans ((inB y).1 yB).2.symm)
        (fx.trans ((inB z).1 zB).2.symm) ((triple_restrict et xB yB zB).1 p)
        ((triple_restrict eu xB zB yB).1 q)
  · intro U hU S hS
    refine List.pairwise_map.2 (nodup.imp ?_)
    rintro v w ne ⟨⟨⟨x, xA, xS⟩, y, yA, yS⟩, ⟨x', xB, xS'⟩, y', yB, yS'⟩
    simp only [List.mem_filter, decide_eq_true_eq, (all U hU).2.mem_iff] at xA yA xB yB
    have := h.separates U hU S hS x xS x' xS' y yA.1 y' yB.1 yS yS' (by omega) (by omega)
    omega

/-- `P` counts cuts for the same forests as `A` does, on `leaves`. -/
structure Counts (P : Nat → Prop) (A : (Nat → Nat) → Prop) (leaves : List Nat) : Prop where
  labelling : ∀ k, P k → ∃ f, A f ∧ blockCount f leaves ≤ k + 1
  cuts : ∀ f, A f → ∃ k, P k ∧ k + 1 ≤ blockCount f leaves

theorem Counts.between {P A leaves lower upper} (h : Counts P A leaves)
    (hl : ∀ f, A f → lower + 1 ≤ blockCount f leaves)
    (hu : ∃ f, A f ∧ blockCount f leaves ≤ upper + 1) : LeastBetween P lower upper := by
  refine .intro (fun k hk => ?_) ?_
  · obtain ⟨f, hf, le⟩ := h.labelling k hk
    have := hl f hf; omega
  · obtain ⟨f, hf, le⟩ := hu
    obtain ⟨k, hk, le'⟩ := h.cuts f hf
    exact ⟨k, hk, by omega⟩

theorem counts_cuts (hT : T ∈ trees) (all : ∀ U ∈ trees, Comparable T U) :
    Counts (Cuts trees) (Agrees trees) T.leaves where
  labelling := fun _ ⟨_, h, len⟩ =>
    let ⟨f, agrees, le, _⟩ := h.labelled hT (all T hT).1; ⟨f, agrees, len ▸ le⟩
  cuts f h := by
    obtain ⟨blocks, forest, len, _⟩ := h.blocks all
    have := blockCount_pos (f := f) T.exists_leaf.choose_spec
    exact ⟨blocks.length - 1, ⟨blocks, forest, by omega⟩, by omega⟩

theorem Comparable.counts_cuts {U} (h : Comparable T U) :
    Counts (Cuts [T, U]) (Agrees [T, U]) T.leaves :=
  Rspr.counts_cuts (by simp) (by simpa using ⟨⟨h.1, .refl _⟩, h⟩)

end Rspr
