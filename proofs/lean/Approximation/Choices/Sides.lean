import Approximation.Choices.Constructions

/-! # One more edge on a side of a fork has a live head -/

namespace Rspr.Approx
open Tree

/-- The edges `B` under `t` have live heads, and they leave `t` live if `c` holds. -/
def Keeps (t : Tree) (B : List Tree) (c : Prop) : Prop := ∃ p, Severs t B p ∧ (c → p.Live)

variable {X : List Nat} {t l r e q : Tree} {B B' C : List Tree} {c c' : Prop} {p : Remains}

theorem Joins.xChild_side (j : Joins t l r) (hl : Approx.meets X l)
    (hr : Approx.meets X r = false) :
    xChild X t = xChild X l ∧ hanging X t = r :: hanging X l := by
  rcases j with rfl | rfl <;> simp [xChild, hanging, hl, hr]

theorem Joins.xChild_fork (j : Joins t l r) (hl : Approx.meets X l) (hr : Approx.meets X r) :
    xChild X t = t ∧ hanging X t = [] := by
  rcases j with rfl | rfl <;> simp [xChild, hanging, hl, hr]

/-- Induction along a side, from its `X`-child up. -/
theorem side_induction {P : Tree → Prop} (h : meets X t)
    (base : ∀ t, xChild X t = t → hanging X t = [] → P t)
    (step : ∀ t l r, Joins t l r → meets X l → meets X r = false → xChild X t = xChild X l →
      hanging X t = r :: hanging X l → P l → P t) : P t :=
  meets_induction (fun _ => 0) h (fun _ _ => base _ rfl rfl)
    (fun t l r j hl hr => (j.xChild_side hl hr).elim (step t l r j hl hr))
    fun t _ _ j hl hr _ _ _ => (j.xChild_fork hl hr).elim (base t)

theorem xChild_subtree (h : meets X t) : xChild X t ∈ t.subtrees :=
  side_induction (P := fun t => xChild X t ∈ t.subtrees) h (fun t e _ => by simp [e])
    fun _ _ _ j _ _ e _ ih => e ▸ j.subtree ih

theorem nearest_xChild (w) (h : meets X t) :
    nearest w X t = (hanging X t).length + nearest w X (xChild X t) :=
  side_induction (P := fun t => nearest w X t = (hanging X t).length + nearest w X (xChild X t)) h
    (fun t e e' => by simp [e, e']) fun _ _ _ j hl hr e e' ih => by
      rw [j.nearest_side hl hr, e, e', ih, List.length_cons]; omega

theorem side_touches (h : meets X t) :
    e ∈ hanging X t ∨ e ∈ xChild X t :: sideEdges X (xChild X t) → e ∈ t :: sideEdges X t := by
  refine side_induction (P := fun t => e ∈ hanging X t ∨
    e ∈ xChild X t :: sideEdges X (xChild X t) → e ∈ t :: sideEdges X t) h
    (fun t e e' => by simp [e, e']) fun t l r j _ hr e₁ e₂ ih => ?_
  rw [e₁, e₂]
  rintro (k | k)
  · rcases List.mem_cons.1 k with rfl | k
    · exact .tail _ j.symm.child_side
    · exact .tail _ (j.side hr (ih (.inl k)))
  · exact .tail _ (j.side hr (ih (.inr k)))

theorem OnSide.facts (h : OnSide X q t) :
    xChild X t = xChild X q ∧ q ∈ t.subtrees ∧
      ∀ e ∈ q :: sideEdges X q, e ∈ t :: sideEdges X t := by
  induction h with
  | here => exact ⟨rfl, self_mem_subtrees _, fun _ => id⟩
  | up j hl hr _ ih =>
    exact ⟨(j.xChild_side hl hr).1.trans ih.1, j.subtree ih.2.1,
      fun e he => .tail _ (j.side hr (ih.2.2 e he))⟩

theorem Severs.leads (h : Severs t B p) (hn : t.leaves.Nodup) : leadsToLeaf B t ↔ p.Live := by
  rw [leadsToLeaf, h.eq hn]; rfl

/-- The edges under the other child make no difference. -/
theorem Severs.leads_child {p'} (h : Severs l B p) (h' : Severs r B' p') (j : Joins t l r)
    (hn : t.leaves.Nodup) (perm : C.Perm (B ++ B')) : leadsToLeaf C l ↔ p.Live := by
  rw [← h.leads (j.nodup hn), leadsToLeaf, leadsToLeaf, sever_congr (B' := B)]
  intro e he
  obtain ⟨_, hx⟩ := e.exists_leaf
  rw [perm.mem_iff, List.mem_append]
  exact or_iff_left fun k =>
    j.disjoint hn (mem_leaves_of_subtree he hx) (mem_leaves_of_subtree (h'.subtree e k) hx)

theorem Severs.children (h : Severs t B p) (j : Joins t l r) (live : p.Live) :
    ∃ B₁ B₂ p₁ p₂, Severs l B₁ p₁ ∧ Severs r B₂ p₂ ∧ B.Perm (B₁ ++ B₂) := by
  induction h with
  | leaf => simp [Joins] at j
  | node hl hr =>
    rcases j with ⟨⟨⟩⟩ | ⟨⟨⟩⟩
    · exact ⟨_, _, _, _, hl, hr, .refl _⟩
    · exact ⟨_, _, _, _, hr, hl, List.perm_append_comm⟩
  | cut => cases live
  | perm _ perm ih =>
    obtain ⟨_, _, _, _, hl, hr, k⟩ := ih j live
    exact ⟨_, _, _, _, hl, hr, perm.symm.trans k⟩

theorem mem_underSuperRobust : e ∈ underSuperRobust B t ↔
    ∃ r, Joins t e r ∧ leadsToLeaf B t ∧ leadsToLeaf B e ∧ leadsToLeaf B r := by
  cases t with
  | leaf => simp [underSuperRobust, Joins]
  | node l r =>
    constructor
    · intro h
      rw [underSuperRobust] at h
      split at h
      · rename_i k
        simp only [Bool.and_eq_true] at k
        rcases List.mem_cons.1 h with rfl | h
        · exact ⟨r, .inl rfl, k.1.1, k.1.2, k.2⟩
        · cases List.mem_singleton.1 h; exact ⟨l, .inr rfl, k.1.1, k.2, k.1.2⟩
      · cases h
    · rintro ⟨_, ⟨⟨⟩⟩ | ⟨⟨⟩⟩, h₁, h₂, h₃⟩ <;> simp [underSuperRobust, h₁, h₂, h₃]

namespace Keeps

theorem whole (t : Tree) : Keeps t [] True := ⟨_, .whole t, fun _ => live_whole⟩

theorem imp (h : Keeps t B c) (k : c' → c) : Keeps t B c' :=
  let ⟨p, s, live⟩ := h; ⟨p, s, live ∘ k⟩

theorem perm (h : Keeps t B c) (k : B.Perm B') : Keeps t B' c :=
  let ⟨p, s, live⟩ := h; ⟨p, s.perm k, live⟩

theorem cut (h : Keeps t B c) (yes : c) : Keeps t (t :: B) False :=
  let ⟨_, s, live⟩ := h; ⟨_, s.cut (live yes), False.elim⟩

theorem joins (h : Keeps l B c) (h' : Keeps r B' c') (j : Joins t l r) :
    Keeps t (B ++ B') (c ∨ c') :=
  let ⟨_, s, live⟩ := h; let ⟨_, s', live'⟩ := h'; let ⟨p, js, s⟩ := s.joins j s'
  ⟨p, s, fun k => js.live.2 (k.imp live live')⟩

theorem lift (h : Keeps q B c) (sub : q ∈ t.subtrees) : Keeps t B False := by
  by_cases e : q = t
  · exact e ▸ h.imp False.elim
  · obtain ⟨_, s, -⟩ := h
    obtain ⟨p, s, -⟩ := s.lift sub (.inr e)
    exact ⟨p, s, False.elim⟩

theorem exact (h : Keeps t B c) (hn : t.leaves.Nodup) : Keeps t B (leadsToLeaf B t) :=
  let ⟨p, s, _⟩ := h; ⟨p, s, (s.leads hn).1⟩

theorem leads (h : Keeps t B c) (hn : t.leaves.Nodup) (yes : c) : leadsToLeaf B t :=
  let ⟨_, s, live⟩ := h; (s.leads hn).2 (live yes)

/-- A side is live if its `X`-child is, or if an edge hangs from it. -/
theorem side (m : meets X t) : Keeps (xChild X t) B c → Keeps t B (c ∨ 1 ≤ (hanging X t).length) :=
  side_induction
    (P := fun t => Keeps (xChild X t) B c → Keeps t B (c ∨ 1 ≤ (hanging X t).length)) m
    (fun t e e' => by simp [e, e'])
    fun _ _ r j _ _ e _ ih h => ((whole r).joins (ih (e ▸ h)) j.symm).imp fun _ => .inl trivial

theorem pendant (m : meets X t) : Keeps (xChild X t) B c → e ∈ hanging X t →
    Keeps t (e :: B) (c ∨ 2 ≤ (hanging X t).length) := by
  refine side_induction (P := fun t => Keeps (xChild X t) B c → e ∈ hanging X t →
    Keeps t (e :: B) (c ∨ 2 ≤ (hanging X t).length)) m (fun t _ e => by simp [e]) ?_
  intro t l r j hl _ e₁ e₂ ih
  rw [e₁, e₂]
  intro h he
  rcases List.mem_cons.1 he with rfl | he
  · exact (((whole e).cut trivial).joins (h.side hl) j.symm).imp fun k =>
      .inr (k.imp_right Nat.le_of_succ_le_succ)
  · exact ((whole r).joins (ih h he) j.symm).imp fun _ => .inl trivial

section
variable (h : Keeps (xChild X t) B c) (m : meets X t) (hn : t.leaves.Nodup)
include h m hn

theorem exact_child : Keeps (xChild X t) B (leadsToLeaf B (xChild X t)) :=
  h.exact (nodup_of_subtree (xChild_subtree m) hn)

theorem has_spare : Keeps t B (1 ≤ (spareEdges X B t).length) :=
  ((h.exact_child m hn).side m).imp (by unfold spareEdges; split <;> simp [*])

theorem spare_pos (live : (hanging X t).length = 0 → c) : 1 ≤ (spareEdges X B t).length := by
  rw [spareEdges, List.length_append]
  by_cases none : (hanging X t).length = 0
  · rw [if_pos (h.leads (nodup_of_subtree (xChild_subtree m) hn) (live none))]; simp
  · omega

theorem spare (he : e ∈ spareEdges X B t) : Keeps t (e :: B) (2 ≤ (spareEdges X B t).length) := by
  rcases List.mem_append.1 he with he | he
  · exact ((h.exact_child m hn).pendant m he).imp (by unfold spareEdges; split <;> simp [*])
  split at he
  · rename_i leads
    cases List.mem_singleton.1 he
    exact (((h.exact_child m hn).cut leads).side m).imp (by simp [spareEdges, leads])
  · cases he

theorem rich (he : e ∈ richEdges X B t) : Keeps t (e :: B) True := by
  unfold richEdges at he
  split at he
  · exact (h.spare m hn (List.mem_append_left _ he)).imp fun _ => ‹_›
  · cases he

theorem superRobust (he : e ∈ underSuperRobust B (xChild X t)) : Keeps t (e :: B) True := by
  have nc := nodup_of_subtree (xChild_subtree m) hn
  obtain ⟨r, j, top, le, lr⟩ := mem_underSuperRobust.1 he
  obtain ⟨_, s, live⟩ := h.exact nc
  obtain ⟨B₁, B₂, _, _, s₁, s₂, perm⟩ := s.children j (live top)
  have k₁ : Keeps e B₁ True := ⟨_, s₁, fun _ => (s₁.leads_child s₂ j nc perm).1 le⟩
  have k₂ : Keeps r B₂ True :=
    ⟨_, s₂, fun _ => (s₂.leads_child s₁ j.symm nc (perm.trans List.perm_append_comm)).1 lr⟩
  exact ((((k₁.cut trivial).joins k₂ j).perm (perm.symm.cons e)).side m).imp
    fun _ => .inl (.inr trivial)

end

end Keeps

end Rspr.Approx
