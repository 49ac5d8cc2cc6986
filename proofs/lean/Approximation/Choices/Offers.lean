import Approximation.Choices.Juncture

/-! # Whatever was chosen below a fork, its way offers an edge -/

namespace Rspr.Approx
open Tree

/-- The way offers an edge on one of the two sides. -/
def Way.Offers (way : Way) (t l r : Tree) (B B' : List Tree) : Prop :=
  way t l r B B' ≠ [] ∨ way t r l B' B ≠ []

/-- No choices under a fork of `t` leave that fork without an edge. -/
def Way.Proceeds (way : Way) (X : List Nat) (t : Tree) : Prop :=
  ∀ v ∈ t.subtrees, ∀ {l r K K' B B'}, Joins v l r → Builds X way l K B → Builds X way r K' B' →
    way.Offers v l r B B'

/-- The same for the forks above a prescribed edge. -/
def Way.ProceedsAround (way above : Way) (X : List Nat) (q u : Tree) (E : List Tree) (t : Tree) :
    Prop :=
  ∀ v ∈ t.subtrees, ∀ {f l r K K' B B'}, Joins v l r → BuildsAround X way above f q u E l K B →
    Builds X way r K' B' → above.Offers v l r B B'

variable {X X₁ X₂ : List Nat} {t l r q s u : Tree} {B B' E : List Tree} {way above : Way}

theorem Climbed.offers (h : Climbed X l B) (j : Joins t l r) (hl : meets X l) (hr : meets X r)
    (hn : t.leaves.Nodup) : (climbWay X).Offers t l r B B' := by
  refine .inl ?_
  unfold climbWay
  split
  · simp
  have := j.nearest_fork (w := 0) hl hr; have := nearest_xChild 0 hl
  exact List.ne_nil_of_length_pos <|
    Keeps.spare_pos h hl (j.nodup hn) (by unfold Bare at *; omega)

theorem climbWay_proceeds (hn : t.leaves.Nodup) (spaced : NoBarePath X t) :
    (climbWay X).Proceeds X t := fun _ hv _ _ _ _ _ _ j kl kr =>
  have hn := nodup_of_subtree hv hn
  (kl.climbed (j.nodup hn) (j.spaced.1 (spaced.subtree hv)).1).offers j kl.inclusive kr.inclusive hn

theorem climbWay_proceedsAround (jq : Joins q s u) (hs : meets X s) (hu : meets X u = false)
    (below : Keeps u E True) (hn : t.leaves.Nodup) (spaced : NoBarePath X t) :
    (climbWay X).ProceedsAround (climbWay X) X q u E t := fun _ hv _ _ _ _ _ _ _ j kl kr =>
  have hn := nodup_of_subtree hv hn
  (kl.climbed jq hs hu below (j.nodup hn) (j.spaced.1 (spaced.subtree hv)).1).offers j
    kl.inclusive kr.inclusive hn

theorem robustWay_proceeds (hn : t.leaves.Nodup) (spaced : S2 X t) :
    (robustWay X).Proceeds X t := by
  intro v hv l r _ _ B B' j kl kr
  have nl := j.nodup (nodup_of_subtree hv hn); have nr := j.symm.nodup (nodup_of_subtree hv hn)
  obtain ⟨sl, sr, far⟩ := j.spaced.1 (spaced.subtree hv)
  have far := far kl.inclusive kr.inclusive
  have either := Or.imp ((kl.sturdy nl sl).offers kl.inclusive nl)
    ((kr.sturdy nr sr).offers kr.inclusive nr) (by omega)
  revert either
  simp only [Way.Offers, robustWay]
  cases richEdges X B l <;> cases richEdges X B' r <;> cases underSuperRobust B (xChild X l) <;>
    cases underSuperRobust B' (xChild X r) <;> simp

/-- By S1 one side has a spare edge, though the edge above the dangling leaf is cut too. -/
theorem dangleWay_proceedsAround (jq : Joins q s u) (hs : meets X s) (hu : meets X u = false)
    (inner : ∀ x, s ≠ leaf x) (hn : t.leaves.Nodup) (s1 : S1 X t) (s2 : S2 X t) :
    (robustWay X).ProceedsAround (dangleWay X) X q u [q] t := by
  intro v hv _ l r _ _ B B' j kl kr
  have nl := j.nodup (nodup_of_subtree hv hn); have nr := j.symm.nodup (nodup_of_subtree hv hn)
  obtain ⟨sl, sr, -⟩ := j.spaced.1 (s2.subtree hv)
  have far := (j.spaced.1 (s1.subtree hv)).2.2 kl.inclusive kr.inclusive
  have left := (kl.dangled jq hs hu inner nl sl).spare_pos kl.inclusive nl
  have right := (kr.sturdy nr sr).spare_pos kr.inclusive nr
  have := nearest_xChild 0 kl.inclusive
  obtain some | some : 1 ≤ (spareEdges X B l).length ∨ 1 ≤ (spareEdges X B' r).length := by omega
  · exact .inl (by unfold dangleWay; split; simp; exact List.ne_nil_of_length_pos some)
  · exact .inr (by unfold dangleWay; split; simp; exact List.ne_nil_of_length_pos some)

theorem interleavedWay_proceeds (sides : Sides X₁ X₂ t) :
    (interleavedWay X₁ X₂).Proceeds X₁ t := by
  intro v hv l r _ _ B B' j kl kr
  cases m : meets X₂ v
  · have below := Bool.or_eq_false_iff.1 (j.meets ▸ m)
    simpa only [Way.Offers, interleavedWay, m, if_true] using
      robustWay_proceeds sides.nodup sides.s2.1 v hv j (kl.robust below.1) (kr.robust below.2)
  · simp only [Way.Offers, interleavedWay, m]
    cases startsPath X₂ B l <;> cases startsPath X₂ B' r <;> cases leadsToLeaf B l <;>
      cases leadsToLeaf B' r <;> simp

/-! ## So each construction reaches the top -/

theorem Way.Proceeds.builds (h : way.Proceeds X t) (m : meets X u) :
    u ∈ t.subtrees → ∃ K B, Builds X way u K B := by
  have child {v l r} (j : Joins v l r) (hv : v ∈ t.subtrees) : l ∈ t.subtrees :=
    subtrees_trans (j.subtree (self_mem_subtrees l)) hv
  refine meets_induction (P := fun u => u ∈ t.subtrees → ∃ K B, Builds X way u K B) (fun _ => 0) m
    (fun _ hx _ => ⟨_, _, .leaf hx⟩) (fun _ _ _ j _ hr ih hv => ?_)
    fun v _ _ j _ _ _ ihl ihr hv => ?_
  · obtain ⟨_, _, k⟩ := ih (child j hv)
    exact ⟨_, _, .side j hr k⟩
  obtain ⟨_, _, kl⟩ := ihl (child j hv)
  obtain ⟨_, _, kr⟩ := ihr (child j.symm hv)
  obtain some | some := h v hv j kl kr <;> obtain ⟨_, he⟩ := List.exists_mem_of_ne_nil _ some
  · exact ⟨_, _, .fork j kl kr he⟩
  · exact ⟨_, _, .fork j.symm kr kl he⟩

theorem Way.ProceedsAround.builds (h : way.ProceedsAround above X q u E t)
    (plain : way.Proceeds X t) (m : meets X q) (sub : q ∈ t.subtrees)
    (out : ∃ x ∈ t.leaves, x ∈ X ∧ x ∉ q.leaves) :
    ∃ f K B, BuildsAround X way above f q u E t K B := by
  let Reached v := (∃ f K B, BuildsAround X way above f q u E v K B) ∨
    OnSide X q v ∧ ∀ x ∈ v.leaves, x ∈ X → x ∈ q.leaves
  suffices ∀ v ∈ t.subtrees, q ∈ v.subtrees → Reached v from
    (this t (self_mem_subtrees t) sub).resolve_right fun k =>
      let ⟨x, xt, xX, xq⟩ := out; xq (k.2 x xt xX)
  have start : Reached q := .inr ⟨.here, fun _ k _ => k⟩
  have up {v l r} (j : Joins v l r) (hv : v ∈ t.subtrees) (sub : q ∈ l.subtrees)
      (ih : l ∈ t.subtrees → q ∈ l.subtrees → Reached l) : Reached v := by
    have hl := meets_of_subtree sub m
    have lt := subtrees_trans (j.subtree (self_mem_subtrees l)) hv
    cases hr : meets X r
    · exact (ih lt sub).imp (fun ⟨_, _, _, k⟩ => ⟨_, _, _, .side j hr k⟩) fun ⟨on, all⟩ =>
        ⟨.up j hl hr on, fun x xv xX =>
          all x ((j.mem.1 xv).resolve_right (meets_false.1 hr x · xX)) xX⟩
    obtain ⟨_, _, kr⟩ := plain.builds hr (subtrees_trans (j.symm.subtree (self_mem_subtrees r)) hv)
    obtain ⟨_, _, _, kl⟩ | ⟨on, -⟩ := ih lt sub
    · obtain some | some := h v hv j kl kr <;> obtain ⟨_, he⟩ := List.exists_mem_of_ne_nil _ some
      · exact .inl ⟨_, _, _, .fork j kl kr (.inl he)⟩
      · exact .inl ⟨_, _, _, .fork j kl kr (.inr he)⟩
    · obtain ⟨_, _, kl⟩ := plain.builds hl lt
      exact .inl ⟨_, _, _, .first j on kl kr⟩
  clear sub out
  intro v
  induction v with
  | leaf => exact fun _ sub => mem_subtrees_leaf.1 sub ▸ start
  | node l r ihl ihr =>
    intro hv sub
    rcases mem_subtrees_node.1 sub with rfl | sub | sub
    · exact start
    · exact up (.inl rfl) hv sub ihl
    · exact up (.inr rfl) hv sub ihr

end Rspr.Approx
