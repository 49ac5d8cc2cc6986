import Approximation.Embeds

/-! # What a cut leaves of a forest -/

namespace Rspr.Approx
open Tree

variable {F G : Forest} {B : List Tree} {s t c S : Tree} {x y : Nat}

/-- Everything that remains, attached or not. -/
def Remains.all (p : Remains) : Forest := p.1.toList ++ p.2

theorem Remains.mem_all {p : Remains} : c ∈ p.all ↔ p.1 = some c ∨ c ∈ p.2 := by simp [all]

theorem mem_cut : c ∈ F ⊖ B ↔ ∃ t ∈ F, c ∈ (sever B t).all := List.mem_flatMap

theorem sever_leaf_all : (sever B (leaf x)).all = [leaf x] := by unfold sever; split <;> rfl

theorem sever_node_all {l r} : (sever B (node l r)).all = ((sever B l).join (sever B r)).all := by
  simp only [sever]; split <;> rfl

theorem sever_perm (B : List Tree) (t : Tree) : (leavesOf (sever B t).all).Perm t.leaves := by
  induction t with
  | leaf x => simp [sever_leaf_all]
  | node l r ihl ihr =>
    refine .trans ?_ (ihl.append ihr)
    rw [sever_node_all]
    rcases sever B l with ⟨_ | a, p⟩ <;> rcases sever B r with ⟨_ | b, q⟩ <;>
      simp [Remains.all, Remains.join, join, List.perm_iff_count] <;> omega

theorem mem_sever (B : List Tree) : x ∈ t.leaves ↔ ∃ c ∈ (sever B t).all, x ∈ c.leaves :=
  (sever_perm B t).mem_iff.symm.trans mem_leavesOf

theorem cut_perm (F : Forest) (B : List Tree) : (leavesOf (F ⊖ B)).Perm (leavesOf F) := by
  induction F with
  | nil => exact .refl _
  | cons t F ih => exact leavesOf_append ▸ (sever_perm B t).append ih

theorem sever_embeds : c ∈ (sever B t).all → Embeds c t := by
  induction t generalizing c with
  | leaf x => rw [sever_leaf_all, List.mem_singleton]; exact (· ▸ .refl _)
  | node l r ihl ihr =>
    have := @Embeds.left; have := @Embeds.right; have := @Embeds.node
    rw [sever_node_all]; revert ihl ihr
    rcases sever B l with ⟨_ | a, p⟩ <;> rcases sever B r with ⟨_ | b, q⟩ <;>
      simp only [Remains.mem_all, Remains.join, join] <;> grind

/-- What falls off a subtree is a component, and what stays attached to it lies in one. -/
theorem sever_subtree (hS : S ∈ t.subtrees) :
    (∀ c ∈ (sever B S).2, c ∈ (sever B t).2) ∧
      ∀ s, (sever B S).1 = some s → ∃ c ∈ (sever B t).all, ∀ x ∈ s.leaves, x ∈ c.leaves := by
  have self (t) : (∀ c ∈ (sever B t).2, c ∈ (sever B t).2) ∧
      ∀ s, (sever B t).1 = some s → ∃ c ∈ (sever B t).all, ∀ x ∈ s.leaves, x ∈ c.leaves :=
    ⟨fun _ => id, fun s e => ⟨s, Remains.mem_all.2 (.inl e), fun _ => id⟩⟩
  induction t with
  | leaf x => exact mem_subtrees_leaf.1 hS ▸ self _
  | node l r ihl ihr =>
    have fallen (c) : c ∈ (sever B l).2 ∨ c ∈ (sever B r).2 → c ∈ (sever B (node l r)).2 := by
      simp only [sever]; split <;> simp +contextual [Remains.detach, Remains.join]
    have grows (c) : c ∈ (sever B l).all ∨ c ∈ (sever B r).all →
        ∃ d ∈ (sever B (node l r)).all, ∀ x ∈ c.leaves, x ∈ d.leaves := by
      rw [sever_node_all]; clear ihl ihr fallen self
      rcases sever B l with ⟨_ | a, p⟩ <;> rcases sever B r with ⟨_ | b, q⟩ <;>
        simp [Remains.mem_all, Remains.join, join] <;> grind
    rcases mem_subtrees_node.1 hS with rfl | h | h
    · exact self _
    all_goals
      first | have ih := ihl h | have ih := ihr h
      refine ⟨fun c hc => fallen c (by simp [ih.1 c hc]), fun s e => ?_⟩
      obtain ⟨c, hc, sc⟩ := ih.2 s e
      obtain ⟨d, hd, cd⟩ := grows c (by simp [hc])
      exact ⟨d, hd, fun x hx => cd x (sc x hx)⟩

/-- A leaf whose edge is cut, or that is a root already, is a root afterwards. -/
theorem leaf_mem_cut (hx : x ∈ leavesOf F) (h : leaf x ∈ B ∨ leaf x ∈ F) : leaf x ∈ F ⊖ B := by
  rcases h with h | h
  · obtain ⟨t, ht, hx⟩ := mem_leavesOf.1 hx
    exact mem_cut.2 ⟨t, ht, Remains.mem_all.2 <| .inr <|
      (sever_subtree (leaf_mem_subtrees hx)).1 _ (by simp [sever, h])⟩
  · exact mem_cut.2 ⟨_, h, by simp [sever_leaf_all]⟩

/-- The components of `G` lie in `F`, and no two of them use one edge. -/
structure Subforest (G F : Forest) : Prop where
  perm : (leavesOf G).Perm (leavesOf F)
  embeds : ∀ s ∈ G, Consistent F s
  disjoint : ∀ S ∈ vertices F, ∀ s ∈ G, ∀ s' ∈ G, Uses s.leaves S → Uses s'.leaves S → s = s'

theorem cut_subforest (hn : (leavesOf F).Nodup) (B : List Tree) : Subforest (F ⊖ B) F where
  perm := cut_perm F B
  embeds _ hs := let ⟨t, ht, h⟩ := mem_cut.1 hs; ⟨t, ht, sever_embeds h⟩
  disjoint S hS s hs s' hs' u u' := by
    have unique {s t x} := @root_unique (F ⊖ B) s t x ((cut_perm F B).nodup_iff.2 hn)
    obtain ⟨t, ht, hS⟩ := mem_vertices.1 hS
    obtain ⟨fallen, attached⟩ := sever_subtree (B := B) hS
    have key : ∀ s ∈ F ⊖ B, Uses s.leaves S →
        ∃ a, (sever B S).1 = some a ∧ ∀ x ∈ a.leaves, x ∈ s.leaves := by
      rintro s hs ⟨⟨x, xs, xS⟩, y, ys, yS⟩
      obtain ⟨a, ha, xa⟩ := (mem_sever B).1 xS
      rcases Remains.mem_all.1 ha with e | h
      · obtain ⟨c, hc, ac⟩ := attached a e
        exact ⟨a, e, unique (mem_cut.2 ⟨t, ht, hc⟩) hs (ac x xa) xs ▸ ac⟩
      · cases unique (mem_cut.2 ⟨t, ht, Remains.mem_all.2 (.inr (fallen a h))⟩) hs xa xs
        exact (yS ((mem_sever B).2 ⟨s, ha, ys⟩)).elim
    obtain ⟨a, e, h⟩ := key s hs u
    obtain ⟨a', e', h'⟩ := key s' hs' u'
    cases e.symm.trans e'
    exact let ⟨x, hx⟩ := a.exists_leaf; unique hs hs' (h x hx) (h' x hx)

namespace Subforest

theorem isPair {T} (h : Subforest G F) (p : IsPair T F) : IsPair T G :=
  ⟨p.single, h.perm.nodup_iff.2 p.nodup, p.perm.trans h.perm.symm⟩

/-- Each clade of a component is the trace of a clade of `F`. -/
theorem clade_up (h : Subforest G F) (hn : (leavesOf F).Nodup) (hs : s ∈ G) (hc : c ∈ s.subtrees) :
    ∃ S ∈ vertices F, ∀ x ∈ s.leaves, x ∈ c.leaves ↔ x ∈ S.leaves :=
  let ⟨t, ht, e⟩ := h.embeds s hs
  let ⟨S, hS, same⟩ := e.clade_up (nodup_of_vertex hn (root_mem_vertices ht)) c hc
  ⟨S, mem_vertices.2 ⟨t, ht, hS⟩, same⟩

end Subforest

/-- Each trace of a clade of `F` on a consistent tree is empty, or a clade of that tree. -/
theorem Consistent.clade_down (h : Consistent F s) (hn : (leavesOf F).Nodup) (hS : S ∈ vertices F)
    (ys : y ∈ s.leaves) (yS : y ∈ S.leaves) :
    ∃ c ∈ s.subtrees, ∀ x ∈ s.leaves, x ∈ c.leaves ↔ x ∈ S.leaves :=
  let ⟨_, ht, e⟩ := h
  e.clade_down (nodup_of_vertex hn (root_mem_vertices ht)) S
    (subtree_of_root hn hS ht yS (e.subset y ys)) y ys yS

theorem Subforest.trans {H} (h : Subforest H G) (h' : Subforest G F) (hn : (leavesOf F).Nodup) :
    Subforest H F where
  perm := h.perm.trans h'.perm
  embeds s hs :=
    let ⟨u, hu, e⟩ := h.embeds s hs; let ⟨t, ht, e'⟩ := h'.embeds u hu; ⟨t, ht, e.trans e'⟩
  disjoint S hS s hs s' hs' := by
    rintro ⟨⟨x, xs, xS⟩, y, ys, yS⟩ ⟨⟨x', xs', xS'⟩, y', ys', yS'⟩
    obtain ⟨u, hu, e⟩ := h.embeds s hs
    obtain ⟨u', hu', e'⟩ := h.embeds s' hs'
    cases h'.disjoint S hS u hu u' hu' ⟨⟨x, e.subset x xs, xS⟩, y, e.subset y ys, yS⟩
      ⟨⟨x', e'.subset x' xs', xS'⟩, y', e'.subset y' ys', yS'⟩
    obtain ⟨c, hc, same⟩ := (h'.embeds u hu).clade_down hn hS (e.subset x xs) xS
    exact h.disjoint c (mem_vertices.2 ⟨u, hu, hc⟩) s hs s' hs'
      ⟨⟨x, xs, (same x (e.subset x xs)).2 xS⟩, y, ys, mt (same y (e.subset y ys)).1 yS⟩
      ⟨⟨x', xs', (same x' (e'.subset x' xs')).2 xS'⟩, y', ys',
        mt (same y' (e'.subset y' ys')).1 yS'⟩

/-! ## Keeping a cherry -/

theorem perm_two_roots (ne : x ≠ y) (hx : leaf x ∈ G) (hy : leaf y ∈ G) :
    G.Perm (leaf x :: leaf y :: (G.erase (leaf x)).erase (leaf y)) :=
  (List.perm_cons_erase hx).trans <| .cons _ <| List.perm_cons_erase <|
    (List.mem_erase_of_ne (by simpa using ne.symm)).2 hy

theorem keepCherry_length (ne : x ≠ y) (hx : leaf x ∈ G) (hy : leaf y ∈ G) :
    (keepCherry x y G).length + 1 = G.length := (perm_two_roots ne hx hy).length_eq.symm

theorem mem_keepCherry (h : s ∈ keepCherry x y G) : s = node (leaf x) (leaf y) ∨ s ∈ G :=
  (List.mem_cons.1 h).imp_right fun h => List.mem_of_mem_erase (List.mem_of_mem_erase h)

/-- A clade holds two sibling leaves, or nothing else. -/
theorem Siblings.clade (h : Siblings F (leaf x) (leaf y)) (hn : (leavesOf F).Nodup)
    (hS : S ∈ vertices F) (xS : x ∈ S.leaves) (yS : y ∉ S.leaves) : ∀ z ∈ S.leaves, z = x := by
  obtain ⟨p, hp, j⟩ := h
  have mem (z) : z ∈ p.leaves ↔ z = x ∨ z = y := by simpa using j.mem
  have := laminar_vertices hn hS hp xS ((mem x).2 (.inl rfl))
  grind

theorem Subforest.keepCherry (h : Subforest G F) (hn : (leavesOf F).Nodup)
    (sib : Siblings F (leaf x) (leaf y)) (hx : leaf x ∈ G) (hy : leaf y ∈ G) :
    Subforest (keepCherry x y G) F := by
  have perm : (leavesOf (Approx.keepCherry x y G)).Perm (leavesOf F) :=
    ((perm_two_roots (sib.ne hn) hx hy).flatMap_right _).symm.trans h.perm
  refine ⟨perm, fun s hs => ?_, fun S hS s hs s' hs' u u' => ?_⟩
  · rcases mem_keepCherry hs with rfl | hs
    · obtain ⟨p, hp, j⟩ := sib
      obtain ⟨t, ht, hp⟩ := mem_vertices.1 hp
      refine ⟨t, ht, .mono ?_ hp⟩
      rcases j with rfl | rfl
      · exact .refl _
      · exact .swap (.refl _) (.refl _)
    · exact h.embeds s hs
  · have only {s s'} (hs : s ∈ Approx.keepCherry x y G) (hs' : s' ∈ Approx.keepCherry x y G)
        (e : s = node (leaf x) (leaf y)) (u : Uses s.leaves S) (u' : Uses s'.leaves S) :
            s = s' := by
      obtain ⟨z, zs, zS⟩ := u'.1
      refine root_unique (perm.nodup_iff.2 hn) hs hs' ?_ zs
      have := sib.clade hn hS; have := sib.symm.clade hn hS
      subst e; simp [Uses] at u ⊢; grind
    rcases mem_keepCherry hs with e | g
    · exact only hs hs' e u u'
    rcases mem_keepCherry hs' with e | g'
    · exact (only hs' hs e u' u).symm
    · exact h.disjoint S hS s g s' g' u u'

end Rspr.Approx
