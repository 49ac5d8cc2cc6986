import Approximation.Rejoining

/-! # The induced pair has the same distance -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {f : Nat → Nat} {t u v : Tree} {x d : Nat}

theorem deleteLeaf_leaves (x : Nat) (t : Tree) :
    leavesOf (deleteLeaf x t).toList = t.leaves.filter (· ≠ x) := by
  induction t with
  | leaf y => by_cases h : y = x <;> simp [deleteLeaf, h]
  | node l r ihl ihr =>
    rw [leaves_node, List.filter_append, ← ihl, ← ihr, deleteLeaf]
    cases deleteLeaf x l <;> cases deleteLeaf x r <;> simp [join]

theorem delete_cons : delete x (t :: F) = (deleteLeaf x t).toList ++ delete x F := by
  cases h : deleteLeaf x t <;> simp [delete, h]

theorem delete_leaves (x : Nat) (F : Forest) :
    leavesOf (delete x F) = (leavesOf F).filter (· ≠ x) := by
  induction F with
  | nil => rfl
  | cons t F ih => rw [delete_cons, leavesOf_append, deleteLeaf_leaves, ih]; simp

theorem mem_deleteLeaf (h : deleteLeaf x v = some u) (z : Nat) :
    z ∈ u.leaves ↔ z ∈ v.leaves ∧ z ≠ x := by
  simpa [h] using iff_of_eq (congrArg (z ∈ ·) (deleteLeaf_leaves x v))

theorem exists_deleteLeaf {z} (h : z ∈ v.leaves) (ne : z ≠ x) : ∃ u, deleteLeaf x v = some u := by
  have := iff_of_eq (congrArg (z ∈ ·) (deleteLeaf_leaves x v))
  cases e : deleteLeaf x v <;> simp_all

theorem subtrees_deleteLeaf : (∃ s, deleteLeaf x t = some s ∧ u ∈ s.subtrees) ↔
    ∃ v ∈ t.subtrees, deleteLeaf x v = some u := by
  induction t with
  | leaf y => by_cases h : y = x <;> simp [deleteLeaf, h, eq_comm]
  | node l r ihl ihr =>
    simp only [mem_subtrees_node, or_and_right, exists_or, exists_eq_left, ← ihl, ← ihr, deleteLeaf]
    clear ihl ihr
    cases deleteLeaf x l <;> cases deleteLeaf x r <;> simp +contextual [join, eq_comm]

theorem vertices_delete :
    u ∈ vertices (delete x F) ↔ ∃ v ∈ vertices F, deleteLeaf x v = some u := by
  simp only [mem_vertices, delete, List.mem_filterMap]
  exact ⟨fun ⟨s, ⟨t, ht, e⟩, hu⟩ =>
    let ⟨v, hv, e⟩ := subtrees_deleteLeaf.1 ⟨s, e, hu⟩; ⟨v, ⟨t, ht, hv⟩, e⟩,
    fun ⟨v, ⟨t, ht, hv⟩, e⟩ =>
      let ⟨s, e, hu⟩ := subtrees_deleteLeaf.2 ⟨v, hv, e⟩; ⟨s, ⟨t, ht, e⟩, hu⟩⟩

theorem IsPair.delete (h : IsPair T F) (x : Nat) : IsPair (delete x T) (delete x F) :=
  ⟨Nat.le_trans (List.length_filterMap_le ..) h.single,
    delete_leaves x F ▸ h.nodup.sublist List.filter_sublist,
    by rw [delete_leaves, delete_leaves]; exact h.perm.filter _⟩

/-- Deleting a leaf removes a component only if it is a root. -/
theorem length_delete (hn : (leavesOf F).Nodup) :
    (delete x F).length + (if leaf x ∈ F then 1 else 0) = F.length := by
  induction F with
  | nil => rfl
  | cons t F ih =>
    obtain ⟨nt, hn, apart⟩ := List.nodup_append.1 hn
    rw [delete_cons, List.length_append, List.length_cons, ← ih hn]
    by_cases e : leaf x = t
    · subst e
      have : leaf x ∉ F := fun k => apart x (by simp) x (mem_leavesOf.2 ⟨_, k, by simp⟩) rfl
      simp [deleteLeaf, this]
    · obtain ⟨z, hz, ne⟩ : ∃ z ∈ t.leaves, z ≠ x := by
        cases t with
        | leaf y => simpa [eq_comm] using e
        | node l r =>
          obtain ⟨y, hy⟩ := l.exists_leaf
          obtain ⟨z, hz⟩ := r.exists_leaf
          by_cases k : y = x
          · exact ⟨z, by simp [hz], fun k' => (nodup_node.1 nt).2.2 y hy (k ▸ k' ▸ hz)⟩
          · exact ⟨y, by simp [hy], k⟩
      obtain ⟨u, hu⟩ := exists_deleteLeaf hz ne
      simp [hu, e]; omega

/-- A leaf that is a block by itself has no bearing on the other blocks. -/
theorem Alone.agreement_delete (alone : Alone f x) :
    Agreement (delete x T) (delete x F) f ↔ Agreement T F f := by
  have same {a b} (e : f a = f b) : a = x ↔ b = x :=
    ⟨fun k => alone b (k ▸ e), fun k => alone a (k ▸ e.symm)⟩
  have once (H) : (∀ S ∈ vertices (delete x H), CrossedOnce f S) ↔
      ∀ S ∈ vertices H, CrossedOnce f S := by
    constructor <;> intro h S hS a b c d aS bS ab cS dS cd <;> have s := same ab <;> have s' :=
      same cd
    · obtain ⟨u, e⟩ := exists_deleteLeaf (x := x) aS (by clear h same; grind)
      have := h u (vertices_delete.2 ⟨S, hS, e⟩) a b c d
      simp only [mem_deleteLeaf e] at this; clear h same; grind
    · obtain ⟨v, hv, e⟩ := vertices_delete.1 hS
      have := h v hv a b c d
      simp only [mem_deleteLeaf e] at aS bS cS dS; clear h same; grind
  constructor <;> intro h
  · refine ⟨(once T).1 h.tree, (once F).1 h.forest, fun t ht a b ha ab => ?_,
      fun S hS C hC a b c ab ac aS bS cS aC cC => ?_⟩ <;> have s := same ab
    · by_cases ax : a = x
      · exact s.1 ax ▸ ax ▸ ha
      obtain ⟨u, e⟩ := exists_deleteLeaf ha ax
      exact ((mem_deleteLeaf e b).1 <|
        h.roots u (List.mem_filterMap.2 ⟨t, ht, e⟩) a b ((mem_deleteLeaf e a).2 ⟨ha, ax⟩) ab).1
    · have s' := same ac
      have ax : a ≠ x := by clear same once; grind
      obtain ⟨u, e⟩ := exists_deleteLeaf aS ax
      obtain ⟨w, e'⟩ := exists_deleteLeaf aC ax
      have := h.shape u (vertices_delete.2 ⟨S, hS, e⟩) w (vertices_delete.2 ⟨C, hC, e'⟩) a b c ab ac
      simp only [mem_deleteLeaf e, mem_deleteLeaf e'] at this; clear same once; grind
  · refine ⟨(once T).2 h.tree, (once F).2 h.forest, fun u hu a b ha ab => ?_,
      fun S hS C hC a b c ab ac => ?_⟩ <;> have s := same ab
    · obtain ⟨t, ht, e⟩ := List.mem_filterMap.1 hu
      rw [mem_deleteLeaf e] at ha ⊢
      exact ⟨h.roots t ht a b ha.1 ab, mt s.2 ha.2⟩
    · obtain ⟨v, hv, e⟩ := vertices_delete.1 hS
      obtain ⟨w, hw, e'⟩ := vertices_delete.1 hC
      have := h.shape v hv w hw a b c ab ac
      simp only [mem_deleteLeaf e, mem_deleteLeaf e']; clear same once; grind

theorem Deletable.mem (h : Deletable T F x) : x ∈ leavesOf F := by
  obtain root | ⟨y, -, p, hp, j⟩ := h
  · exact mem_leavesOf.2 ⟨_, root, by simp⟩
  · exact mem_leavesOf_of_vertex hp (by simp [j.mem])

instance : Decidable (Deletable T F x) :=
  decidable_of_iff
    (leaf x ∈ F ∨ ∃ y ∈ leavesOf F, Siblings T (leaf x) (leaf y) ∧ Siblings F (leaf x) (leaf y)) <|
    or_congr_right <| exists_congr fun _ => and_iff_right_of_imp
      fun ⟨_, _, hp, j⟩ => mem_leavesOf_of_vertex hp (by simp [j.mem])

instance : Decidable (Reduced T F) :=
  decidable_of_iff (∀ x ∈ leavesOf F, ¬Deletable T F x) ⟨fun h x k => h x k.mem k, fun h x _ => h x⟩

/-- Deleting a leaf that is a root of F, or contracting a common cherry, keeps the distance. -/
theorem Deletable.distance {d'} (h : Deletable T F x) (pair : IsPair T F) (hd : PairDistance T F d)
    (hd' : PairDistance (delete x T) (delete x F) d') : d = d' := by
  have hx := pair.perm.mem_iff.2 h.mem
  have length := length_delete (x := x) pair.nodup
  have count {f} (a : Alone f x) : blocks T f = blocks (delete x T) f + 1 := by
    rw [blocks, blocks, delete_leaves, a.blockCount hx]
  have kept (f) : blocks (delete x T) (split f (leaf x)) ≤ blocks (delete x T) f :=
    blockCount_coarser fun a ha b hb e => by
      rw [delete_leaves] at ha hb
      exact split_eq.2 ⟨e, by simp at ha hb; simp [ha.2, hb.2]⟩
  obtain ⟨f, hf, _⟩ := hd.1
  obtain ⟨g, hg, _⟩ := hd'.1
  have := hd'.le (pair.delete x) ((alone_split f x).agreement_delete.2 (hf.isolate x))
  have hg' := (alone_split g x).agreement_delete.1 (hg.isolate x)
  have := kept f; have := kept g; have := count (alone_split g x)
  split at length <;> rename_i root
  · have := count (uncrossed_leaf.1 (hf.roots _ root))
    have := hd.le pair hg'
    omega
  · obtain ⟨y, ⟨p, hp, jp⟩, q, hq, jq⟩ := h.resolve_left root
    obtain ⟨g', hg', _, -⟩ := hg'.exists_rejoin pair (Siblings.ne ⟨q, hq, jq⟩ pair.nodup)
      (.of_joins hp jp) (.of_joins hq jq) (.inl (alone_split g x))
    have : blocks (delete x T) f ≤ blocks T f :=
      blockCount_subset fun a ha => (List.mem_filter.1 (delete_leaves x T ▸ ha)).1
    have := hd.le pair hg'
    omega

end Rspr.Approx
