import Approximation.Cutting
import Basic.Count

/-!
# Agreement forests of a TF-pair, and good cuts

As in `Basic/Labelling.lean`, two leaves share a block if `f` has the same value on them.
-/

namespace Rspr.Approx
open Tree

/-- No block has leaves both under `S` and elsewhere: the edge into `S` splits no block. -/
def Uncrossed (f : Nat → Nat) (S : Tree) : Prop := ∀ x y, x ∈ S.leaves → f x = f y → y ∈ S.leaves

/-- The leaf `x` is a block by itself. -/
def Alone (f : Nat → Nat) (x : Nat) : Prop := ∀ y, f x = f y → y = x

/-- At most one block uses the edge into `S`. -/
def CrossedOnce (f : Nat → Nat) (S : Tree) : Prop :=
  ∀ x y x' y', x ∈ S.leaves → y ∉ S.leaves → f x = f y →
    x' ∈ S.leaves → y' ∉ S.leaves → f x' = f y' → f x = f x'

/-- No block has `xy|z` by the clade `S`, and `xz|y` by the clade `C`. -/
def NoConflict (f : Nat → Nat) (S C : Tree) : Prop :=
  ∀ x y z, f x = f y → f x = f z → x ∈ S.leaves → y ∈ S.leaves → z ∉ S.leaves →
    x ∈ C.leaves → z ∈ C.leaves → y ∈ C.leaves

/-- `f` is an agreement forest of the TF-pair. -/
structure Agreement (T F : Forest) (f : Nat → Nat) : Prop where
  tree : ∀ S ∈ vertices T, CrossedOnce f S
  forest : ∀ C ∈ vertices F, CrossedOnce f C
  roots : ∀ t ∈ F, Uncrossed f t
  shape : ∀ S ∈ vertices T, ∀ C ∈ vertices F, NoConflict f S C

/-- The number of blocks. -/
abbrev blocks (T : Forest) (f : Nat → Nat) : Nat := blockCount f (leavesOf T)

/-- d(T, F) is `d`: a smallest agreement forest has `d` more components than `F`. -/
def PairDistance (T F : Forest) (d : Nat) : Prop :=
  IsLeast (fun k => ∃ f, Agreement T F f ∧ blocks T f = F.length + k) d

/-- The cut that leaves `G` of `F` is good: the distance falls by half its size or more. -/
def Good (T F G : Forest) : Prop :=
  ∀ d d', PairDistance T F d → PairDistance T G d' → 2 * d' + (G.length - F.length) ≤ 2 * d

/-- The cut that leaves `G` of `F` adds at most half as many blocks as it has edges, to any
agreement forest. -/
def HalfLoss (T F G : Forest) : Prop :=
  ∀ f, Agreement T F f →
    ∃ g, Agreement T G g ∧ 2 * blocks T g + F.length ≤ 2 * blocks T f + G.length

variable {T F G : Forest} {B : List Tree} {f : Nat → Nat} {S q e s t : Tree} {x y a b : Nat}

theorem uncrossed_leaf : Uncrossed f (leaf x) ↔ Alone f x := by simp [Uncrossed, Alone]; grind

/-- Blocks that share no edge share no vertex. -/
theorem crossing_parent (h : ∀ S ∈ vertices F, CrossedOnce f S) (hn : (leavesOf F).Nodup)
    (hq : q ∈ vertices F) (j : Joins q e s) (aq : a ∈ q.leaves) (bq : b ∉ q.leaves) (ab : f a = f b)
    (xe : x ∈ e.leaves) (ye : y ∉ e.leaves) (xy : f x = f y) : f x = f a := by
  have := h q hq x y a b; have := h e (j.left hq) x y a b; have := h s (j.right hq) y x a b
  have := j.disjoint (nodup_of_vertex hn hq) xe
  have := j.mem (x := x); have := j.mem (x := y); have := j.mem (x := a); have := j.mem (x := b)
  clear h; grind

/-- The blocks of a subforest are blocks of the forest. -/
theorem Agreement.of_subforest (h : Agreement T G f) (sub : Subforest G F)
    (hn : (leavesOf F).Nodup) : Agreement T F f := by
  have home {C x} (hC : C ∈ vertices F) (xC : x ∈ C.leaves) :
      ∃ s ∈ G, x ∈ s.leaves ∧ ∃ c ∈ vertices G, ∀ z ∈ s.leaves, z ∈ c.leaves ↔ z ∈ C.leaves :=
    let ⟨s, hs, xs⟩ := mem_leavesOf.1 (sub.perm.mem_iff.2 (mem_leavesOf_of_vertex hC xC))
    let ⟨c, hc, same⟩ := (sub.embeds s hs).clade_down hn hC xs xC
    ⟨s, hs, xs, c, mem_vertices.2 ⟨s, hs, hc⟩, same⟩
  refine ⟨h.tree, fun C hC x y x' y' xC yC e xC' yC' e' => ?_, fun t ht x y xt e => ?_,
    fun S hS C hC x y z e e' xS yS zS xC zC => ?_⟩
  · obtain ⟨s, hs, xs, c, hc, same⟩ := home hC xC
    obtain ⟨s', hs', xs', -⟩ := home hC xC'
    have ys := h.roots s hs x y xs e
    have ys' := h.roots s' hs' x' y' xs' e'
    cases sub.disjoint C hC s hs s' hs' ⟨⟨x, xs, xC⟩, y, ys, yC⟩ ⟨⟨x', xs', xC'⟩, y', ys', yC'⟩
    exact h.forest c hc x y x' y' ((same x xs).2 xC) (mt (same y ys).1 yC) e
      ((same x' xs').2 xC') (mt (same y' ys').1 yC') e'
  · obtain ⟨s, hs, xs, -⟩ := home (root_mem_vertices ht) xt
    obtain ⟨u, hu, emb⟩ := sub.embeds s hs
    exact root_unique hn hu ht (emb.subset x xs) xt ▸ emb.subset y (h.roots s hs x y xs e)
  · obtain ⟨s, hs, xs, c, hc, same⟩ := home hC xC
    exact (same y (h.roots s hs x y xs e)).1 <| h.shape S hS c hc x y z e e' xS yS zS
      ((same x xs).2 xC) ((same z (h.roots s hs x z xs e')).2 zC)

/-- The blocks of a forest are blocks of a subforest, if each lies in one of its components. -/
theorem Agreement.to_subforest (h : Agreement T F f) (sub : Subforest G F)
    (hn : (leavesOf F).Nodup) (roots : ∀ s ∈ G, Uncrossed f s) : Agreement T G f := by
  refine ⟨h.tree, fun c hc x y x' y' xc yc e xc' yc' e' => ?_, roots,
    fun S hS c hc x y z e e' xS yS zS xc zc => ?_⟩
  all_goals
    obtain ⟨s, hs, hc⟩ := mem_vertices.1 hc
    obtain ⟨C, hC, same⟩ := sub.clade_up hn hs hc
    have xs := mem_leaves_of_subtree hc xc
  · have xs' := mem_leaves_of_subtree hc xc'
    exact h.forest C hC x y x' y' ((same x xs).1 xc) (mt (same y (roots s hs x y xs e)).2 yc) e
      ((same x' xs').1 xc') (mt (same y' (roots s hs x' y' xs' e')).2 yc') e'
  · exact (same y (roots s hs x y xs e)).2 <| h.shape S hS C hC x y z e e' xS yS zS
      ((same x xs).1 xc) ((same z (mem_leaves_of_subtree hc zc)).1 zc)

theorem uncrossed_detach {p : Remains} (hn : t.leaves.Nodup) (perm : (leavesOf p.all).Perm t.leaves)
    (top : Uncrossed f t) (fallen : ∀ c ∈ p.2, Uncrossed f c) : ∀ c ∈ p.all, Uncrossed f c := by
  intro c hc x y xc e
  obtain ⟨d, hd, yd⟩ := mem_leavesOf.1 <| perm.mem_iff.2 <|
    top x y (perm.mem_iff.1 (mem_leavesOf.2 ⟨c, hc, xc⟩)) e
  rcases Remains.mem_all.1 hd with e₁ | h
  · rcases Remains.mem_all.1 hc with e₂ | h
    · cases e₁.symm.trans e₂; exact yd
    · exact fallen c h x y xc e
  · exact root_unique (perm.nodup_iff.2 hn) hd hc (fallen d h y x yd e.symm) xc ▸ yd

theorem uncrossed_fallen (hn : t.leaves.Nodup) (hB : ∀ e ∈ B, Uncrossed f e) :
    ∀ c ∈ (sever B t).2, Uncrossed f c := by
  induction t with
  | leaf x => unfold sever; split <;> simp [*]
  | node l r ihl ihr =>
    have below : ∀ c ∈ ((sever B l).join (sever B r)).2, Uncrossed f c := fun c hc =>
      (List.mem_append.1 hc).elim (ihl (nodup_node.1 hn).1 c) (ihr (nodup_node.1 hn).2.1 c)
    simp only [sever]; split
    · exact uncrossed_detach hn (sever_node_all ▸ sever_perm B _) (hB _ ‹_›) below
    · exact below

theorem Agreement.uncrossed_cut (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, Uncrossed f e) : ∀ c ∈ F ⊖ B, Uncrossed f c := fun c hc =>
  let ⟨t, ht, hc⟩ := mem_cut.1 hc
  have nt := nodup_of_vertex hn (root_mem_vertices ht)
  uncrossed_detach nt (sever_perm B t) (h.roots t ht) (uncrossed_fallen nt hB) c hc

/-- Edges that split no block can be cut. -/
theorem Agreement.cut (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, Uncrossed f e) : Agreement T (F ⊖ B) f :=
  h.to_subforest (cut_subforest hn B) hn (h.uncrossed_cut hn hB)

theorem length_le_blockCount_roots (hn : (leavesOf F).Nodup) (h : ∀ t ∈ F, Uncrossed f t) :
    F.length ≤ blockCount f (leavesOf F) := by
  induction F with
  | nil => simp
  | cons t F ih =>
    obtain ⟨-, hn, apart⟩ := List.nodup_append.1 hn
    obtain ⟨x, hx⟩ := t.exists_leaf
    have := ih hn fun s hs => h s (.tail _ hs)
    have := blockCount_pos (f := f) hx
    rw [leavesOf_cons, blockCount_append (ys := leavesOf F)
      fun x hx y hy e => apart y (h t (.head _) x y hx e) y hy rfl]
    simp only [List.length_cons]; omega

theorem Agreement.length_le (h : Agreement T F f) (p : IsPair T F) : F.length ≤ blocks T f :=
  (blockCount_perm p.perm ▸ length_le_blockCount_roots p.nodup h.roots :)

theorem exists_pairDistance (pair : IsPair T F) : ∃ d, PairDistance T F d :=
  have singles : Agreement T F id :=
    have once S : CrossedOnce id S := fun a b _ _ ha hb e => (hb ((show a = b from e) ▸ ha)).elim
    ⟨fun S _ => once S, fun S _ => once S, by simp +contextual [Uncrossed], by
      intro _ _ _ _ a b c; simp +contextual⟩
  exists_isLeast ⟨id, singles, (Nat.add_sub_cancel' (singles.length_le pair)).symm⟩

/-- Any agreement forest bounds the distance. -/
theorem PairDistance.le {d} (h : PairDistance T F d) (pair : IsPair T F) (hf : Agreement T F f) :
    F.length + d ≤ blocks T f := by
  have := hf.length_le pair
  have := h.2 (blocks T f - F.length) ⟨f, hf, by omega⟩
  omega

/-- A cut is good if its loss is at most half its size. -/
theorem HalfLoss.good (h : HalfLoss T F G) (p : IsPair T G) (le : F.length ≤ G.length) :
    Good T F G := by
  rintro d d' ⟨⟨f, hf, _⟩, -⟩ ⟨-, least⟩
  obtain ⟨g, hg, _⟩ := h f hf
  have := hg.length_le p
  have := least (blocks T g - G.length) ⟨g, hg, by omega⟩
  omega

theorem IsCut.halfLoss (cut : IsCut F B) (hn : (leavesOf F).Nodup)
    (h : ∀ f, Agreement T F f → ∃ g, Agreement T F g ∧ (∀ e ∈ B, Uncrossed g e) ∧
      2 * blocks T g ≤ 2 * blocks T f + B.length) : HalfLoss T F (F ⊖ B) := fun f hf =>
  let ⟨g, hg, hB, _⟩ := h f hf
  ⟨g, hg.cut hn hB, by unfold IsCut at cut; omega⟩

end Rspr.Approx
