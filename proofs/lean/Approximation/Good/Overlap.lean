import Approximation.Counting
import Approximation.Rejoining

/-! # Overlapping stoppers: Lemmas 5.2, 6.11, 6.12 and 6.14 -/

namespace Rspr.Approx
open Tree Classical

variable {T F G : Forest} {α a b y u s p : Tree} {K K₁ K₂ : Picks} {f : Nat → Nat}
  {x₁ x₂ x₃ x₄ : Nat}

/-- Lemma 6.11. -/
theorem port_loss (pair : IsPair T F) (allowed : Allows T F α (.port a b y u K₁ K₂)) :
    HalfLoss T F (F ⊖ (keyEdges a.leaves K₁ ++ keyEdges y.leaves K₂)) := by
  obtain ⟨hα, ⟨j, yb, trace, key₁, picked, key₂⟩, cut, -⟩ := allowed
  have ha := j.left hα
  have hy := subtree_mem_vertices yb (j.right hα)
  have hu : u ∈ keyEdges a.leaves K₁ := List.mem_append_right _ picked
  refine IsCut.halfLoss_of_growth (B := _ ++ _) cut pair.nodup
    (List.forall_mem_append.2 ⟨key₁.vertices pair ha, key₂.vertices pair hy⟩) fun f hf => ?_
  have order := blocks_splitAll_mono (T := T) (f := f) fun e =>
    (List.perm_append_comm (l₁ := keyEdges a.leaves K₁) (l₂ := keyEdges y.leaves K₂)).mem_iff.1
  rw [splitAll_append (B' := keyEdges y.leaves K₂)] at order
  have := key₁.growth hf pair ha
  have := key₂.growth (hf.splitAll pair.nodup (key₁.vertices pair ha)) pair hy
  have := key₁.size pair ha; have := key₂.size pair hy
  rw [List.length_append]
  obtain _ | ⟨_, x, x', xa, xa', xx⟩ := crossing_cases f a <;>
    obtain _ | ⟨_, v, z, vy, zy, vz⟩ := crossing_cases (splitAll f (keyEdges a.leaves K₁)) y <;>
    try omega
  -- One block has x, v and z. T has xv|z, and F has vz|x.
  have vα := j.mem.2 (.inr (mem_leaves_of_subtree yb vy))
  have xα := j.mem.2 (.inl xa)
  have vu := (trace v vα).2 vy
  have zu := uncrossed_splitAll f hu v z vu vz
  have zα : z ∉ α.leaves := fun k => zy ((trace z k).1 zu)
  have vz := (splitAll_eq.1 vz).1
  have xv := crossing_parent hf.tree pair.nodup_tree hα j vα zα vz xa xa' xx
  exact (j.disjoint (nodup_of_vertex pair.nodup_tree hα) xa <| mem_leaves_of_subtree yb <|
    (trace x xα).1 <| hf.shape α hα u
      (key₁.vertices pair ha u hu) v x z xv.symm vz vα xα zα vu zu).elim

/-- The edge above a dangling leaf splits nothing, if its block has a leaf of `a` and one
outside. -/
theorem uncrossed_above_dangle (hf : Agreement T F f) (hn : (leavesOf F).Nodup) (hα :
    α ∈ vertices T)
    (hu : u ∈ vertices F) (j : Joins α a (leaf x₂)) (ju : Joins u s (leaf x₂)) {x}
    (xa : x ∈ a.leaves) (ne : x ≠ x₂) (same : f x = f x₂) :
    Uncrossed (split (cutOff f a.leaves) (leaf x₂)) u := by
  refine fun v w vu e => byContradiction fun wu => ?_
  have vw : v ≠ w := fun k => wu (k ▸ vu)
  have v₂ : v ≠ x₂ := fun k => vw (k.trans (alone_split _ x₂ w (k ▸ e)).symm)
  obtain ⟨e, va, -⟩ := (cutOff_eq.1 (split_eq.1 e).1).resolve_left vw
  have owner := crossing_parent hf.forest hn hu ju.symm vu wu e (x := x₂) (y := x) (by simp)
    (by simpa) same.symm
  have vα : v ∉ α.leaves := by simp [j.mem, va, v₂]
  have xu := hf.shape α hα u hu x₂ x v same.symm owner (by simp [j.mem]) (j.mem.2 (.inl xa)) vα
    (by simp [ju.mem]) vu
  exact ju.disjoint (x := x₂) (nodup_of_vertex hn hu)
    (hf.shape α hα s (ju.left hu) x x₂ v same (same.trans owner) (j.mem.2 (.inl xa))
      (by simp [j.mem])
      vα (by simpa [ju.mem, ne] using xu) (by simpa [ju.mem, v₂] using vu)) (by simp)

/-- Lemma 6.12. -/
theorem dangle_loss (pair : IsPair T F) (allowed : Allows T F α (.dangle a x₂ s u p K)) :
    HalfLoss T F (F ⊖ (u :: keyEdges a.leaves K)) := by
  obtain ⟨hα, ⟨j, ju, key, picked, touches⟩, cut, -⟩ := allowed
  have ha := j.left hα
  have hp := fork_mem_vertices (Covers.fork key picked)
  have hu := subtree_mem_vertices (touching_subtree touches) hp
  refine IsCut.halfLoss_of_growth (B := _ :: _) cut pair.nodup
    (List.forall_mem_cons.2 ⟨hu, key.vertices pair ha⟩) fun f hf => ?_
  have growth := key.growth hf pair ha
  have := key.size pair ha
  have := ((hf.splitAll pair.nodup (key.vertices pair ha)).forest u hu).blocks_split (T := T)
  rw [splitAll_cons, List.length_cons]
  obtain _ | ⟨_, x, x', xa, xa', xx⟩ := crossing_cases f a
  · omega
  by_cases idle : Idle a.leaves f (p, leaf x₂)
  · have := List.countP_pos_iff (p := (Idle a.leaves f ·)).2 ⟨_, picked, by simpa⟩; omega
  suffices k : Uncrossed (splitAll f (keyEdges a.leaves K)) u by
    have := k.blocks_split (T := T); omega
  by_cases o : Owned a.leaves f p
  · exact uncrossed_key K (o.uncrossed hf pair.nodup ha hp touches)
  obtain ⟨z, e, ne⟩ : ∃ z, cutOff f a.leaves x₂ = cutOff f a.leaves z ∧ z ≠ x₂ := by
    simpa [Idle, o, uncrossed_leaf, Alone] using idle
  obtain ⟨e, a₂, za⟩ := (cutOff_eq.1 e).resolve_left ne.symm
  have same := crossing_parent hf.tree pair.nodup_tree hα j (by simp [j.mem])
    (by simp [j.mem, za, ne]) e xa xa' xx
  exact (uncrossed_above_dangle hf pair.nodup hα hu j ju xa (fun k => a₂ (k ▸ xa)) same).of_subset
    (B := leaf x₂ :: a.leaves.map leaf) <| List.forall_mem_cons.2
      ⟨List.mem_append_right _ (List.mem_map.2 ⟨_, picked, rfl⟩), fun _ => List.mem_append_left _⟩

/-- Once every leaf of the clade is a block, keeping a cherry of F saves one of them. -/
theorem Agreement.keepCherry {g} (hg : Agreement T G g) (pair : IsPair T (keepCherry x₁ x₂ G))
    (hα : α ∈ vertices T) (h₁ : x₁ ∈ α.leaves) (h₂ : x₂ ∈ α.leaves) (ne : x₁ ≠ x₂)
    (alone : ∀ z ∈ α.leaves, Alone g z) :
    ∃ g', Agreement T (keepCherry x₁ x₂ G) g' ∧ blocks T g' + 1 ≤ blocks T g := by
  have cherry {C} (hC : C ∈ (node (leaf x₁) (leaf x₂)).subtrees) (z) (hz : z ∈ C.leaves) :
      Alone g z :=
    alone z (by have := mem_leaves_of_subtree hC hz; simp at this; grind)
  have kinds {C} (hC : C ∈ vertices (Approx.keepCherry x₁ x₂ G)) :
      (∀ z ∈ C.leaves, Alone g z) ∨ C ∈ vertices G :=
    let ⟨t, ht, hC⟩ := mem_vertices.1 hC
    (mem_keepCherry ht).imp (fun e => cherry (by rwa [← e])) fun h => mem_vertices.2 ⟨t, h, hC⟩
  have : Agreement T (Approx.keepCherry x₁ x₂ G) g :=
    { tree := hg.tree
      forest := fun C hC => (kinds hC).elim
        (fun h x y _ _ hx hy e => (hy (h x hx y e ▸ hx)).elim) (hg.forest C)
      roots := fun t ht => (mem_keepCherry ht).elim
        (fun k x y hx e => cherry (k ▸ self_mem_subtrees t) x hx y e ▸ hx) (hg.roots t)
      shape := fun S hS C hC => (kinds hC).elim
        (fun h x y _ e _ _ _ _ hx _ => h x hx y e ▸ hx) (hg.shape S hS C) }
  obtain ⟨g', hg', less, -⟩ := this.exists_rejoin pair ne
    (.of_alone hα h₁ h₂ fun z hz _ _ => alone z hz)
    (.of_joins (root_mem_vertices (.head _)) (.inl rfl)) (.inl (alone _ h₁))
  exact ⟨g', hg', less⟩

/-- `G` is a subforest of `F` in which two sibling leaves of `F` are roots. -/
structure Parted (G F : Forest) (x y : Nat) : Prop where
  subforest : Subforest G F
  siblings : Siblings F (leaf x) (leaf y)
  left : leaf x ∈ G
  right : leaf y ∈ G

theorem Parted.keepCherry (h : Parted G F x₁ x₂) (hn : (leavesOf F).Nodup) :
    Subforest (keepCherry x₁ x₂ G) F ∧ (keepCherry x₁ x₂ G).length + 1 = G.length :=
  ⟨h.subforest.keepCherry hn h.siblings h.left h.right,
    keepCherry_length (h.siblings.ne hn) h.left h.right⟩

theorem dangleSiblings_parted (pair : IsPair T F) (allowed :
    Allows T F α (.dangleSiblings a x₁ x₂ K)) :
    Parted (F ⊖ keyEdges a.leaves K) F x₁ x₂ :=
  let ⟨hα, ⟨j, h₁, sib, _, picked⟩, _⟩ := allowed
  ⟨cut_subforest pair.nodup _, sib,
    leaf_mem_cut (pair.mem_of_vertex (j.left hα) h₁) (.inl (leaf_mem_keyEdges h₁)),
    leaf_mem_cut (pair.mem_of_vertex (j.right hα)
      (by simp)) (.inl (List.mem_append_right _ picked))⟩

/-- Lemma 6.12, where the sibling of the dangling leaf is a leaf. -/
theorem dangleSiblings_loss (pair : IsPair T F) (allowed :
    Allows T F α (.dangleSiblings a x₁ x₂ K)) :
    HalfLoss T F (keepCherry x₁ x₂ (F ⊖ keyEdges a.leaves K)) := by
  obtain ⟨sub, _⟩ := (dangleSiblings_parted pair allowed).keepCherry pair.nodup
  obtain ⟨hα, ⟨j, h₁, sib, key, picked⟩, cut, -⟩ := allowed
  intro f hf
  have ha := j.left hα
  obtain ⟨g, hg, _⟩ := (hf.split_cut pair.nodup (key.vertices pair ha)).keepCherry (sub.isPair pair)
    hα (j.mem.2 (.inl h₁)) (by simp [j.mem]) (sib.ne pair.nodup) fun z hz => alone_splitAll f <|
      (j.mem.1 hz).elim leaf_mem_keyEdges
        fun k => List.mem_singleton.1 k ▸ List.mem_append_right _ picked
  have := key.growth hf pair ha; have := key.size pair ha; have := crossing_le (f := f) (α := a)
  exact ⟨g, hg, by simp only [IsCut, Choice.edges] at cut; omega⟩

/-- Lemma 5.2: two of the four leaves are blocks by themselves. -/
theorem twoCross_loss (pair : IsPair T F) (allowed : Allows T F α (.twoCross x₁ x₂ x₃ x₄)) :
    HalfLoss T F (F ⊖ [leaf x₁, leaf x₂, leaf x₃, leaf x₄]) := by
  obtain ⟨hα, ⟨t₁₂, t₃₄, f₁₃, f₂₄, distinct⟩, cut, -⟩ := allowed
  have lift {x y} : Siblings [α] (leaf x) (leaf y) → Siblings T (leaf x) (leaf y) :=
    fun ⟨p, hp, j⟩ => ⟨p, subtree_mem_vertices (by simpa [vertices] using hp) hα, j⟩
  have edges : ∀ e ∈ [leaf x₁, leaf x₂, leaf x₃, leaf x₄], e ∈ vertices F := by
    obtain ⟨p, hp, j⟩ := f₁₃; obtain ⟨q, hq, k⟩ := f₂₄
    simp [j.left hp, j.right hp, k.left hq, k.right hq]
  refine IsCut.halfLoss_of_growth (B := [_, _, _, _]) cut pair.nodup edges fun f hf => ?_
  have third {x y z} (t : Siblings [α] (leaf x) (leaf y)) (s : Siblings F (leaf x) (leaf z))
      (ne : y ≠ z) (same : f x = f y) : Alone f z := by
    have xy := (lift t).ne pair.nodup_tree
    have xz := s.ne pair.nodup
    obtain e | a | a := s.share_or_alone hf.forest
    · obtain ⟨p, hp, j⟩ := lift t; obtain ⟨q, hq, k⟩ := s
      simpa [j.mem, k.mem, ne, ne.symm, xy.symm, xz.symm] using hf.shape p hp q hq x y z same e
    · exact (xy (a y same).symm).elim
    · exact a
  simp only [List.nodup_cons, List.mem_cons, not_or] at distinct
  have left := ((lift t₁₂).share_or_alone hf.tree).imp_left fun same =>
    And.intro (third t₁₂ f₁₃ distinct.2.1.1 same) (third t₁₂.symm f₂₄ distinct.1.2.2.1 same.symm)
  have right := ((lift t₃₄).share_or_alone hf.tree).imp_left fun same =>
    And.intro (third t₃₄ f₁₃.symm (Ne.symm distinct.1.2.2.1) same)
      (third t₃₄.symm f₂₄.symm (Ne.symm distinct.2.1.1) same.symm)
  have growth := hf.blocks_splitAll pair.nodup edges
  simp only [List.countP_cons, List.countP_nil, decide_eq_true_eq] at growth
  simp only [← uncrossed_leaf] at left right
  simp only [List.length_cons, List.length_nil]
  clear third lift edges distinct cut; grind

theorem juncture_parted (pair : IsPair T F) (allowed : Allows T F α (.juncture a b x₁ x₃ K₁ K₂)) :
    let G := F ⊖ keyEdges a.leaves K₁
    Parted (G ⊖ rootlessEdges b.leaves G K₂) F x₁ x₃ := by
  obtain ⟨hα, ⟨j, -, h₁, h₃, sib, -⟩, -⟩ := allowed
  intro G
  have sub : Subforest G F := cut_subforest pair.nodup _
  have pair' := sub.isPair pair
  refine ⟨(cut_subforest pair'.nodup _).trans sub pair.nodup, sib,
    leaf_mem_cut (pair'.mem_of_vertex (j.left hα) h₁) <| .inr <|
      leaf_mem_cut (pair.mem_of_vertex (j.left hα) h₁) (.inl (leaf_mem_keyEdges h₁)),
    leaf_mem_cut (pair'.mem_of_vertex (j.right hα) h₃) ?_⟩
  exact or_iff_not_imp_right.2 fun no => leaf_mem_keyEdges (by simp [h₃, no])

/-- Lemma 6.14: the first key by (★), the second by Lemma C, and Lemma A. -/
theorem juncture_loss (pair : IsPair T F) (allowed : Allows T F α (.juncture a b x₁ x₃ K₁ K₂)) :
    let G := F ⊖ keyEdges a.leaves K₁
    HalfLoss T F (keepCherry x₁ x₃ (G ⊖ rootlessEdges b.leaves G K₂)) := by
  obtain ⟨sub, _⟩ := (juncture_parted pair allowed).keepCherry pair.nodup
  obtain ⟨hα, ⟨j, consistent, h₁, h₃, sib, key, lucky, covers, cut₂⟩, cut₁, -⟩ := allowed
  dsimp only; intro f hf
  have ha := j.left hα; have hb := j.right hα
  have first := cut_subforest pair.nodup (keyEdges a.leaves K₁)
  have pair' := first.isPair pair
  have hf₁ := hf.split_cut pair.nodup (key.vertices pair ha)
  have hf₂ := (hf₁.splitAll pair'.nodup
    (covers.keyEdges_vertices pair' hb fun _ => innerFork_mem_vertices)).cut pair'.nodup
    fun _ he => uncrossed_splitAll _ (rootlessEdges_subset (F := F ⊖ keyEdges a.leaves K₁) he)
  obtain ⟨g, hg, _⟩ := hf₂.keepCherry (sub.isPair pair) hα (j.mem.2 (.inl h₁)) (j.mem.2 (.inr h₃))
    (sib.ne pair.nodup) fun z hz => (j.mem.1 hz).elim
      (fun k => (alone_splitAll f (leaf_mem_keyEdges k)).splitAll _)
      fun k => alone_splitAll _ (leaf_mem_keyEdges k)
  have := hf₁.rootless_growth pair' hb covers <| or_iff_not_imp_left.2
    fun _ => ⟨by omega, consistent.faithful pair.nodup first⟩
  have := key.growth hf pair ha; have := key.size pair ha; have := crossing_le (f := f) (α := a)
  exact ⟨g, hg, by simp only [IsCut, Choice.edges] at cut₁ cut₂; omega⟩

end Rspr.Approx
