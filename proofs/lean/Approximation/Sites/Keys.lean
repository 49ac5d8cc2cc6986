import Approximation.Rules
import Approximation.Sites.Spacing

/-! # Joining keys from the bottom up -/

namespace Rspr.Approx
open Tree

/-- `K` makes a key on the leaves of `X` under `t`. Its edges and the further edges `E` have live
heads, and `p` remains without them. -/
structure Key (X : List Nat) (t : Tree) (K : Picks) (E : List Tree) (p : Remains) : Prop where
  covers : Covers X (forks X t) K
  severs : Severs t (E ++ keyEdges (under X t) K) p

/-- Such a key, which leaves `t` live if `c` holds. -/
def Robust (X : List Nat) (t : Tree) (K : Picks) (E : List Tree) (c : Prop) : Prop :=
  ∃ p, Key X t K E p ∧ (c → p.Live)

variable {F : Forest} {X : List Nat} {t u l r e : Tree} {K K' : Picks} {E E' fs fs' : List Tree}
  {p q : Remains} {c : Prop} {x : Nat}

theorem Covers.perm (h : Covers X fs K) (perm : fs.Perm fs') : Covers X fs' K :=
  ⟨h.1.trans perm, h.2⟩

theorem Covers.append (h : Covers X fs K) (h' : Covers X fs' K') : Covers X (fs ++ fs') (K ++ K') :=
  ⟨List.map_append ▸ h.1.append h'.1, List.forall_mem_append.2 ⟨h.2, h'.2⟩⟩

theorem Covers.side (h : Covers X (forks X l) K) (j : Joins t l r) (hr : meets X r = false) :
    Covers X (forks X t) K :=
  h.perm (.symm (by simpa [hr, forks_exclusive hr] using j.forks (X := X)))

theorem Covers.atFork (h : Covers X (forks X l) K) (h' : Covers X (forks X r) K') (j : Joins t l r)
    (hl : meets X l) (hr : meets X r) (he : e ∈ r :: sideEdges X r) :
    Covers X (forks X t) ((t, e) :: (K ++ K')) :=
  have both := h.append h'
  ⟨.trans (.cons t both.1) (.symm (by simpa [hl, hr] using j.forks (X := X))),
    List.forall_mem_cons.2 ⟨j.symm.touching he, both.2⟩⟩

theorem Covers.subtree (h : Covers X (forks X t) K) {k} (hk : k ∈ K) : k.2 ∈ t.subtrees :=
  subtrees_trans (touching_subtree (h.2 k hk))
    (mem_forks.1 (h.1.mem_iff.1 (List.mem_map_of_mem hk))).1

theorem keyEdges_perm {Y} (h : X.Perm Y) (K : Picks) : (keyEdges X K).Perm (keyEdges Y K) :=
  (h.map _).append_right _

/-- Two lists of edges differ only in their order. -/
macro "same_edges" : tactic =>
  `(tactic| (refine List.perm_iff_count.2 fun _ => ?_
             simp only [keyEdges, List.map_append, List.map_cons, List.map_nil, List.count_append,
               List.count_cons, List.count_nil] <;> omega))

namespace Key

theorem leaf (h : x ∈ X) : Key X (leaf x) [] [] (none, [leaf x]) :=
  ⟨by simp [Covers, forks], by
    simpa [keyEdges, under, h, Remains.detach] using (Severs.leaf x).cut rfl⟩

theorem exclusive (h : meets X t = false) (s : Severs t E p) : Key X t [] E p :=
  ⟨by simp [Covers, forks_exclusive h], by simpa [keyEdges, under_exclusive h]⟩

theorem cut (h : Key X t K E p) (live : p.Live) : Key X t K (t :: E) p.detach :=
  ⟨h.covers, h.severs.cut live⟩

theorem side (h : Key X l K E p) (j : Joins t l r) (hr : meets X r = false) (k : Severs r E' q) :
    ∃ s, Joined s p q ∧ Key X t K (E' ++ E) s :=
  let ⟨s, js, k⟩ := h.severs.joins j k
  ⟨s, js, h.covers.side j hr, k.perm <| .trans (by rw [under_exclusive hr]; same_edges)
    ((keyEdges_perm j.under.symm K).append_left _)⟩

/-- Lemma 6.2: one further edge on the side of `r` becomes the fork's own. -/
theorem fork (h : Key X l K E p) (h' : Key X r K' (e :: E') q) (j : Joins t l r) (hl : meets X l)
    (hr : meets X r) (he : e ∈ r :: sideEdges X r) :
    ∃ s, Joined s p q ∧ Key X t ((t, e) :: (K ++ K')) (E ++ E') s :=
  let ⟨s, js, k⟩ := h.severs.joins j h'.severs
  ⟨s, js, h.covers.atFork h'.covers j hl hr he,
    k.perm <| .trans (by same_edges) ((keyEdges_perm j.under.symm _).append_left _)⟩

theorem not_live (h : Key X (.leaf x) K E p) (hx : x ∈ X) : ¬p.Live := by
  rw [← h.severs.eq (by simp), Remains.Live, sever_of_mem (by simp [keyEdges, under, hx])]; simp

/-- A key under a vertex with all of `X` below it is a key of the forest. -/
theorem isKey (h : Key X t K E p) (hn : (leavesOf F).Nodup) (ht : t ∈ vertices F) (nX : X.Nodup)
    (all : ∀ x ∈ X, x ∈ t.leaves) : IsKey X F K ∧ Severs t (E ++ keyEdges X K) p :=
  ⟨h.covers.perm (forks_within hn ht all).symm,
    h.severs.perm ((keyEdges_perm (filter_perm (nodup_of_vertex hn ht) nX all) K).append_left _)⟩

end Key

theorem Robust.cut (h : Robust X t K E c) (yes : c) : Robust X t K (t :: E) False :=
  let ⟨_, k, live⟩ := h; ⟨_, k.cut (live yes), False.elim⟩

theorem one_le_nearest (h : ∀ x, t ≠ leaf x) : 1 ≤ nearest 1 X t := by
  cases t with
  | leaf x => exact (h x rfl).elim
  | node l r => rw [nearest]; split <;> omega

/-! ## A climb in every component -/

/-- Each child of a root has picks that meet `P`, and `K` has them all. -/
inductive BelowRoots (P : Tree → Picks → Prop) : Forest → Picks → Prop where
  | nil : BelowRoots P [] []
  | leaf {x : Nat} {F : Forest} {K : Picks} : BelowRoots P F K → BelowRoots P (leaf x :: F) K
  | node {l r : Tree} {F : Forest} {K₁ K₂ K : Picks} : P l K₁ → P r K₂ → BelowRoots P F K →
    BelowRoots P (node l r :: F) (K₁ ++ K₂ ++ K)

/-- The key is as Lemma D gives it, where that applies. -/
def IsClimb (X : List Nat) (t : Tree) (K : Picks) : Prop :=
  t.leaves.Nodup → NoBarePath X t → Robust X t K [] (meets X t → ¬Bare X t)

theorem IsClimb.exclusive (h : meets X t = false) : IsClimb X t [] :=
  fun _ _ => ⟨_, .exclusive h (.whole t), fun _ => live_whole⟩

theorem climb_children (hl : IsClimb X l K) (hr : IsClimb X r K') (hn : (node l r).leaves.Nodup)
    (spaced : NoBarePath X (node l r)) :
    ∃ p, Covers X (innerForks X (node l r)) (K ++ K') ∧
      Severs (node l r) (keyEdges (under X (node l r)) (K ++ K')) p ∧ p.Live := by
  obtain ⟨p, kl, ll⟩ := hl (nodup_node.1 hn).1 spaced.1
  obtain ⟨q, kr, lr⟩ := hr (nodup_node.1 hn).2.1 spaced.2.1
  refine ⟨_, kl.covers.append kr.covers, (kl.severs.node kr.severs).perm ?_, ?_⟩
  · rw [under_node]; same_edges
  · have := spaced.2.2
    exact (Joined.live (.inl rfl)).2
      (.imp ll lr (by unfold Bare; clear hl hr hn kl kr ll lr; grind))

/-- The edges of Lemma 6.9 are a cut, whichever climbs they come from. -/
theorem BelowRoots.isRootlessCut {P} (h : BelowRoots P F K) (climbs : ∀ t K, P t K → IsClimb X t K)
    (hn : (leavesOf F).Nodup) (nX : X.Nodup) (all : ∀ x ∈ X, x ∈ leavesOf F)
    (spaced : ∀ t ∈ F, NoBarePath X t) : IsRootlessCut X F K := by
  suffices ∃ Y, Covers X (F.flatMap (innerForks X)) K ∧ IsCut F (keyEdges Y K) ∧
      (∀ e ∈ keyEdges Y K, e ∈ vertices F) ∧ Y.Sublist (leavesOf F) ∧
      ∀ x ∈ leavesOf F, x ∈ Y ↔ x ∈ X ∧ Tree.leaf x ∉ F by
    obtain ⟨Y, covers, cut, -, sub, mem⟩ := this
    refine ⟨covers, cut.perm (keyEdges_perm ?_ K)⟩
    refine (List.perm_ext_iff_of_nodup (hn.sublist sub) (nX.sublist List.filter_sublist)).2
      fun x => ?_
    have := mem x; have := all x; have := sub.mem (a := x)
    clear all mem spaced climbs; grind
  clear all
  induction F generalizing K with
  | nil => cases h; exact ⟨[], by simp [Covers, IsCut, keyEdges, cut]⟩
  | cons t F ih =>
    obtain ⟨nt, hn', apart⟩ := List.nodup_append.1 hn
    obtain ⟨K, K', Y, p, rfl, rest, covers, k, live, sub, mem⟩ : ∃ K₁ K' Y p, K = K₁ ++ K' ∧
        BelowRoots P F K' ∧ Covers X (innerForks X t) K₁ ∧ Severs t (keyEdges Y K₁) p ∧ p.Live ∧
        Y.Sublist t.leaves ∧ ∀ x ∈ t.leaves, x ∈ Y ↔ x ∈ X ∧ Tree.leaf x ≠ t := by
      cases h with
      | leaf rest =>
        exact ⟨[], _, [], _, rfl, rest, by simp [Covers, innerForks], .leaf _, rfl,
          by simp, by simp⟩
      | node hl hr rest =>
        obtain ⟨p, covers, k, live⟩ :=
          climb_children (climbs _ _ hl) (climbs _ _ hr) nt (spaced _ (.head _))
        exact ⟨_, _, _, p, rfl, rest, covers, k, live, List.filter_sublist, fun x hx =>
          by simp only [mem_under, hx]; simp⟩
    obtain ⟨Y', covers', cut, edges, sub', mem'⟩ := ih rest hn' fun s hs => spaced s (.tail _ hs)
    have perm : (keyEdges Y K ++ keyEdges Y' K').Perm (keyEdges (Y ++ Y') (K ++ K')) := by
      same_edges
    refine ⟨Y ++ Y', covers.append covers', .perm ?_ perm, fun e he => ?_, sub.append sub',
      fun x hx => ?_⟩
    · rw [IsCut] at cut ⊢
      simp only [k.cut_cons hn edges, List.length_append, k.length_all live, cut,
        List.length_cons]; omega
    · exact List.mem_append.2 ((List.mem_append.1 (perm.mem_iff.2 he)).imp (k.subtree e) (edges e))
    · have := mem x; have := mem' x; have := sub.mem (a := x); have := sub'.mem (a := x)
      have : x ∈ t.leaves → x ∉ leavesOf F := fun p q => apart x p x q rfl
      have : Tree.leaf x ∈ F → x ∈ leavesOf F := fun k => mem_leavesOf.2 ⟨_, k, by simp⟩
      have : Tree.leaf x = t → x ∈ t.leaves := (· ▸ by simp)
      simp only [leavesOf_cons, List.mem_append, List.mem_cons] at hx ⊢
      clear climbs nt ih mem mem' apart edges spaced perm sub sub' hn hn'; grind

/-- Lemma D applies to `X` in each component, and any cut of Lemma 6.9 will then do for `P`. -/
structure Ready (X : List Nat) (F : Forest) (P : Picks → Prop) : Prop where
  nodup : (leavesOf F).Nodup ∧ X.Nodup
  all : ∀ x ∈ X, x ∈ leavesOf F
  spaced : ∀ t ∈ F, NoBarePath X t
  of_cut : ∀ K, IsRootlessCut X F K → P K

theorem Ready.every {P Q} (h : Ready X F P) (below : BelowRoots Q F K)
    (climbs : ∀ t K, Q t K → IsClimb X t K) : P K :=
  h.of_cut K (below.isRootlessCut climbs h.nodup.1 h.nodup.2 h.all h.spaced)

end Rspr.Approx
