import Approximation.Choices.Sides

/-! # Every choice of a construction gives a key whose edges have live heads -/

namespace Rspr.Approx
open Tree

variable {X : List Nat} {t l r e f q s u : Tree} {B B' E : List Tree} {K : Picks} {way above : Way}
  {c c' : Prop}

/-! ## The edges are those of a key -/

/-- Each edge that the way offers touches its fork. -/
def Way.Touches (X : List Nat) (way : Way) : Prop :=
  ∀ {t l r B B' e}, Joins t l r → meets X l → e ∈ way t l r B B' → e ∈ touching X t

theorem Joins.touching_self (j : Joins t l r) : t ∈ Approx.touching X t := by
  rcases j with rfl | rfl <;> exact .head _

theorem spare_touches (m : meets X l) (he : e ∈ spareEdges X B l) : e ∈ l :: sideEdges X l :=
  side_touches m ((List.mem_append.1 he).imp_right (by split <;> simp +contextual))

theorem climbWay_touches : (climbWay X).Touches X := fun j m he => by
  unfold climbWay at he
  split at he
  · cases List.mem_singleton.1 he; exact j.touching_self
  · exact j.touching (spare_touches m he)

theorem dangleWay_touches : (dangleWay X).Touches X := fun j m he => by
  unfold dangleWay at he
  split at he
  · cases List.mem_singleton.1 he; exact j.touching_self
  · exact j.touching (spare_touches m he)

theorem robustWay_touches : (robustWay X).Touches X := fun j m he => by
  apply j.touching
  unfold robustWay at he
  split at he
  · exact side_touches m (.inl (by revert he; unfold richEdges; split <;> simp))
  split at he
  · obtain ⟨_, j, -⟩ := mem_underSuperRobust.1 he
    exact side_touches m (.inr (.tail _ j.child_side))
  split at he
  · exact side_touches m (.inl he)
  · exact spare_touches m he

/-- `K` makes a key on the leaves of `X` under `t`, and `B` has its edges and the edges `E`. -/
def Lists (X : List Nat) (t : Tree) (K : Picks) (E B : List Tree) : Prop :=
  Covers X (forks X t) K ∧ B.Perm (E ++ keyEdges (under X t) K)

theorem Lists.side (h : Lists X l K E B) (j : Joins t l r) (hr : meets X r = false) :
    Lists X t K E B :=
  ⟨h.1.side j hr, h.2.trans <| .append_left _ <| keyEdges_perm
    (.symm (by simpa [under_exclusive hr] using j.under (X := X))) K⟩

theorem Lists.fork {K'} (h : Lists X l K E B) (h' : Lists X r K' [] B') (j : Joins t l r)
    (hl : meets X l) (hr : meets X r) (he : e ∈ touching X t) :
    Lists X t ((t, e) :: (K ++ K')) E (e :: (B ++ B')) :=
  have both := h.1.append h'.1
  ⟨⟨.trans (.cons t both.1) (.symm (by simpa [hl, hr] using j.forks (X := X))),
      List.forall_mem_cons.2 ⟨he, both.2⟩⟩,
    ((h.2.append h'.2).cons e).trans <|
      .trans (by same_edges) ((keyEdges_perm j.under.symm _).append_left _)⟩

theorem Builds.inclusive (h : Builds X way t K B) : meets X t := by
  induction h with
  | leaf hx => simpa [meets]
  | side j _ _ ih | fork j _ _ _ ih => simp [j.meets, ih]

theorem BuildsAround.inclusive (h : BuildsAround X way above f q u E t K B) : meets X t := by
  induction h with
  | first j _ k => simp [j.meets, k.inclusive]
  | side j _ _ ih | fork j _ _ _ ih => simp [j.meets, ih]

theorem Builds.lists (h : Builds X way t K B) (touches : way.Touches X) : Lists X t K [] B := by
  induction h with
  | leaf hx => simp [Lists, Covers, forks, keyEdges, under, hx]
  | side j hr _ ih => exact ih.side j hr
  | fork j kl kr he ihl ihr =>
    exact ihl.fork ihr j kl.inclusive kr.inclusive (touches j kl.inclusive he)

theorem BuildsAround.lists (h : BuildsAround X way above f q u E t K B) (jq : Joins q s u)
    (touches : way.Touches X) (touches' : above.Touches X) :
    Lists X t K E B ∧ q ∈ t.subtrees ∧ (f, u) ∈ K ∧ q ∈ touching X f := by
  induction h with
  | first j on kl kr =>
    obtain ⟨-, sub, side⟩ := on.facts
    have := (kl.lists touches).fork (kr.lists touches) j kl.inclusive kr.inclusive
      (j.touching (side u (.tail _ jq.symm.child_side)))
    exact ⟨⟨this.1, by simpa using this.2.append_left E⟩, j.subtree sub, .head _,
      j.touching (side q (.head _))⟩
  | side j hr _ ih => exact ⟨ih.1.side j hr, j.subtree ih.2.1, ih.2.2⟩
  | fork j kl kr he ih =>
    obtain ⟨lists, sub, picked, touch⟩ := ih
    exact ⟨lists.fork (kr.lists touches) j kl.inclusive kr.inclusive
      (he.elim (touches' j kl.inclusive) (touches' j.symm kr.inclusive)), j.subtree sub,
      by simp [picked], touch⟩

/-! ## Lemma 6.4 -/

/-- The edges have live heads, and the `X`-child is live or bare. -/
abbrev Climbed (X : List Nat) (t : Tree) (B : List Tree) : Prop :=
  Keeps (xChild X t) B (¬Bare X (xChild X t))

theorem Climbed.top (h : Climbed X t B) (m : meets X t) : Keeps t B (¬Bare X t) :=
  (Keeps.side m h).imp (by have := nearest_xChild 0 m; unfold Bare; omega)

theorem Climbed.fork (h : Climbed X l B) (h' : Climbed X r B') (j : Joins t l r) (hl : meets X l)
    (hr : meets X r) (hn : t.leaves.Nodup) (spaced : NoBarePath X t)
    (he : e ∈ climbWay X t l r B B') : Climbed X t (e :: (B ++ B')) := by
  have := (j.spaced.1 spaced).2.2 hl hr
  have := j.nearest_fork (w := 0) hl hr
  rw [Climbed, (j.xChild_fork hl hr).1]
  unfold climbWay at he
  split at he
  · cases List.mem_singleton.1 he
    exact (((h.top hl).joins (h'.top hr) j).cut (by unfold Bare; omega)).imp (· ‹_›)
  · exact ((Keeps.spare h hl (j.nodup hn) he).joins (h'.top hr) j).imp fun k =>
      .inr (by unfold Bare at k ⊢; omega)

/-- **Lemma D (Lemma 6.4)**, under every choice. -/
theorem Builds.climbed (h : Builds X (climbWay X) t K B) (hn : t.leaves.Nodup)
    (spaced : NoBarePath X t) : Climbed X t B := by
  induction h with
  | leaf => exact ((Keeps.whole _).cut trivial).imp (· rfl)
  | side j hr k ih =>
    rw [Climbed, (j.xChild_side k.inclusive hr).1]
    exact ih (j.nodup hn) (j.spaced.1 spaced).1
  | fork j kl kr he ihl ihr =>
    exact (ihl (j.nodup hn) (j.spaced.1 spaced).1).fork
      (ihr (j.symm.nodup hn) (j.spaced.1 spaced).2.1) j kl.inclusive kr.inclusive hn spaced he

theorem Climbs.isClimb (h : Climbs X t K) : IsClimb X t K := by
  obtain no | h := h
  · exact .exclusive no
  intro hn spaced
  obtain ⟨p, s, live⟩ := (h.climbed hn spaced).top h.inclusive
  have lists := h.lists climbWay_touches
  exact ⟨p, ⟨lists.1, s.perm lists.2⟩, fun k => live (k h.inclusive)⟩

/-- **Lemma 6.6** on one side, under every choice, if `x` is a nearest leaf. -/
theorem Unhooks.strips {x} (h : Unhooks X x t K) (hn : t.leaves.Nodup) (spaced : NoBarePath X t) :
    let count := ((pendants x t).filter (!meets X ·)).length
    (x ∈ t.leaves ∧ x ∈ X) ∧ nearest 0 X t ≤ count ∧
      (count ≤ nearest 0 X t → ∃ Y, Strips X t x Y K) := by
  induction h with
  | leaf hx => exact ⟨⟨.head _, hx⟩, Nat.zero_le _, fun _ => ⟨_, .leaf hx⟩⟩
  | side j hr _ ih =>
    obtain ⟨mem, le, ih⟩ := ih (j.nodup hn) (j.spaced.1 spaced).1
    rw [j.pendants hn mem.1, j.nearest_side (meets_iff.2 ⟨x, mem⟩) hr,
      List.filter_cons_of_pos (by simp [hr])]
    exact ⟨⟨j.mem.2 (.inl mem.1), mem.2⟩, Nat.succ_le_succ le, fun k =>
      (ih (Nat.le_of_succ_le_succ k)).imp fun _ k => k.side j hr hn⟩
  | fork j _ kr ih =>
    obtain ⟨mem, le, ih⟩ := ih (j.nodup hn) (j.spaced.1 spaced).1
    have hr := kr.inclusive
    have climb := (Climbs.some kr).isClimb (j.symm.nodup hn) (j.spaced.1 spaced).2.1
    rw [j.pendants hn mem.1, j.nearest_fork (meets_iff.2 ⟨x, mem⟩) hr,
      List.filter_cons_of_neg (by simp [hr])]
    exact ⟨⟨j.mem.2 (.inl mem.1), mem.2⟩, by omega, fun k => (ih (by omega)).elim fun _ k =>
      ⟨_, k.fork (by simpa [hr] using climb) j hr hn spaced (by omega)⟩⟩

/-- Lemma 6.4 with a prescribed edge, under which the edges `E` leave its head live. -/
theorem BuildsAround.climbed (h : BuildsAround X (climbWay X) (climbWay X) f q u E t K B)
    (jq : Joins q s u) (hs : meets X s) (hu : meets X u = false) (below : Keeps u E True)
    (hn : t.leaves.Nodup) (spaced : NoBarePath X t) : Climbed X t B := by
  induction h with
  | first j on kl kr =>
    have left := kl.climbed (j.nodup hn) (j.spaced.1 spaced).1
    have right := (kr.climbed (j.symm.nodup hn) (j.spaced.1 spaced).2.1).top kr.inclusive
    have := j.nearest_fork (w := 0) kl.inclusive kr.inclusive
    rw [Climbed, on.facts.1, (jq.xChild_side hs hu).1] at left
    rw [Climbed, (j.xChild_fork kl.inclusive kr.inclusive).1]
    exact (((((below.cut trivial).joins (Keeps.side hs left) jq.symm).lift on.facts.2.1).joins
      right j).perm (by same_edges)).imp fun k => .inr (by unfold Bare at k ⊢; omega)
  | side j hr k ih =>
    rw [Climbed, (j.xChild_side k.inclusive hr).1]
    exact ih (j.nodup hn) (j.spaced.1 spaced).1
  | fork j kl kr he ih =>
    have left := ih (j.nodup hn) (j.spaced.1 spaced).1
    have right := kr.climbed (j.symm.nodup hn) (j.spaced.1 spaced).2.1
    exact he.elim (left.fork right j kl.inclusive kr.inclusive hn spaced) fun he =>
      Keeps.perm (right.fork left j.symm kr.inclusive kl.inclusive hn spaced he) (by same_edges)

/-! ## Lemma 6.10 -/

/-- The edges have live heads. The `X`-child is robust unless it is a leaf, and super-robust unless
it is a leaf of `X` or has one for a child. -/
def Sturdy (X : List Nat) (v : Tree) (B : List Tree) : Prop :=
  Keeps v B (1 ≤ nearest 1 X v) ∧ (2 ≤ nearest 1 X v → underSuperRobust B v ≠ [])

theorem Sturdy.top (h : Sturdy X (xChild X t) B) (m : meets X t) : Keeps t B (1 ≤ nearest 1 X t) :=
  (h.1.side m).imp (by have := nearest_xChild 1 m; omega)

/-- A side with no leaf of `X` near its top offers an edge in one of the first two cases. -/
theorem Sturdy.offers (h : Sturdy X (xChild X t) B) (m : meets X t) (hn : t.leaves.Nodup)
    (far : 2 ≤ nearest 1 X t) (none : richEdges X B t = []) :
    underSuperRobust B (xChild X t) ≠ [] := by
  have := nearest_xChild 1 m
  have robust := h.1.leads (nodup_of_subtree (xChild_subtree m) hn)
  refine h.2 (Nat.le_of_not_lt fun near => ?_)
  have two : 2 ≤ (spareEdges X B t).length := by
    rw [spareEdges, List.length_append]
    by_cases k : 1 ≤ nearest 1 X (xChild X t)
    · rw [if_pos (robust k), List.length_singleton]; omega
    · omega
  rw [richEdges, if_pos two] at none
  rw [none, List.length_nil] at this; omega

/-- **Lemma E (Lemma 6.10)**, under every choice. The robust way never reaches its last two
cases. -/
theorem Builds.sturdy (h : Builds X (robustWay X) t K B) (hn : t.leaves.Nodup) (spaced : S2 X t) :
    Sturdy X (xChild X t) B := by
  induction h with
  | leaf => exact ⟨((Keeps.whole _).cut trivial).imp nofun, nofun⟩
  | side j hr k ih =>
    rw [(j.xChild_side k.inclusive hr).1]
    exact ih (j.nodup hn) (j.spaced.1 spaced).1
  | @fork t l r _ _ B B' e j kl kr he ihl ihr =>
    obtain ⟨sl, sr, far⟩ := j.spaced.1 spaced
    have hl := kl.inclusive; have hr := kr.inclusive
    have nl := j.nodup hn; have nr := j.symm.nodup hn
    have left := ihl nl sl; have right := ihr nr sr
    have far := far hl hr
    have stays : Keeps l (e :: B) True := by
      unfold robustWay at he
      split at he
      · exact left.1.rich hl nl he
      split at he
      · exact left.1.superRobust hl nl he
      rename_i rich super
      simp only [ne_eq, Classical.not_not, List.append_eq_nil_iff] at rich super
      by_cases k : 2 ≤ nearest 1 X l
      · exact (left.offers hl nl k rich.1 super.1).elim
      · exact (right.offers hr nr (by omega) rich.2 super.2).elim
    have top := stays.joins (right.top hr) j
    obtain ⟨_, s₁, live₁⟩ := stays
    obtain ⟨_, s₂, live₂⟩ := right.top hr
    rw [(j.xChild_fork hl hr).1]
    refine ⟨top.imp fun _ => .inl trivial, fun two => List.ne_nil_of_mem <|
      mem_underSuperRobust.2 ⟨r, j, top.leads hn (.inl trivial),
        (s₁.leads_child s₂ j hn (.refl _)).2 (live₁ trivial),
        (s₂.leads_child s₁ j.symm hn (by same_edges)).2 (live₂ ?_)⟩⟩
    rw [j.nearest_fork hl hr] at two; omega

/-! ## Lemma 6.12, repaired -/

theorem Sturdy.spare_pos (h : Sturdy X (xChild X t) B) (m : meets X t) (hn : t.leaves.Nodup)
    (far : 1 ≤ nearest 0 X t) : 1 ≤ (spareEdges X B t).length :=
  h.1.spare_pos m hn (by have := nearest_xChild 1 m; have := nearest_le m; omega)

theorem Keeps.dangle (h : Keeps (xChild X l) B c) (h' : Keeps (xChild X r) B' c') (j : Joins t l r)
    (hl : meets X l) (hr : meets X r) (hn : t.leaves.Nodup) (he : e ∈ dangleWay X t l r B B') :
    Keeps t (e :: (B ++ B')) (2 ≤ (spareEdges X B l).length + (spareEdges X B' r).length) := by
  have right := h'.has_spare hr (j.symm.nodup hn)
  unfold dangleWay at he
  split at he
  · rename_i one
    cases List.mem_singleton.1 he
    rw [List.length_append] at one
    exact (((h.has_spare hl (j.nodup hn)).joins right j).cut (by omega)).imp (by omega)
  · exact ((h.spare hl (j.nodup hn) he).joins right j).imp (by omega)

/-- The robust way leaves the sibling `s` of the dangling leaf live, so their parent's edge can be
cut too. Every edge that is offered above has a live head. -/
theorem BuildsAround.dangled (h : BuildsAround X (robustWay X) (dangleWay X) f q u [q] t K B)
    (jq : Joins q s u) (hs : meets X s) (hu : meets X u = false) (inner : ∀ x, s ≠ leaf x)
    (hn : t.leaves.Nodup) (spaced : S2 X t) :
    Keeps (xChild X t) B (2 ≤ nearest 0 X (xChild X t)) := by
  induction h with
  | first j on kl kr =>
    have left := kl.sturdy (j.nodup hn) (j.spaced.1 spaced).1
    have right := (kr.sturdy (j.symm.nodup hn) (j.spaced.1 spaced).2.1).top kr.inclusive
    rw [on.facts.1, (jq.xChild_side hs hu).1] at left
    rw [(j.xChild_fork kl.inclusive kr.inclusive).1]
    have tail := (((Keeps.whole u).cut trivial).joins (left.top hs) jq.symm).cut
      (.inr (one_le_nearest inner))
    rw [j.nearest_fork kl.inclusive kr.inclusive]
    exact ((tail.lift on.facts.2.1).joins right j).imp fun _ =>
      .inr (by have := nearest_le kr.inclusive; omega)
  | side j hr k ih =>
    rw [(j.xChild_side k.inclusive hr).1]
    exact ih (j.nodup hn) (j.spaced.1 spaced).1
  | fork j kl kr he ih =>
    have left := ih (j.nodup hn) (j.spaced.1 spaced).1
    have right := kr.sturdy (j.symm.nodup hn) (j.spaced.1 spaced).2.1
    have hl := kl.inclusive; have hr := kr.inclusive
    have := left.spare_pos hl (j.nodup hn); have := right.spare_pos hr (j.symm.nodup hn)
    have := nearest_xChild 0 hl
    rw [(j.xChild_fork hl hr).1, j.nearest_fork hl hr]
    obtain he | he := he
    · exact (left.dangle right.1 j hl hr hn he).imp (by omega)
    · exact ((right.1.dangle left j.symm hr hl hn he).perm (by same_edges)).imp (by omega)

end Rspr.Approx
