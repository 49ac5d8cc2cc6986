import Approximation.Rules
import Approximation.Sites.Spacing

/-! # Lemmas D and E: building keys from the bottom up -/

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
  {p q : Remains} {c c' : Prop} {x : Nat}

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

namespace Robust

theorem leaf (h : x ∈ X) (no : ¬c) : Robust X (leaf x) [] [] c := ⟨_, .leaf h, (no · |>.elim)⟩

theorem cut (h : Robust X t K E c) (yes : c) : Robust X t K (t :: E) False :=
  let ⟨_, k, live⟩ := h; ⟨_, k.cut (live yes), False.elim⟩

theorem side (h : Robust X l K E c) (j : Joins t l r) (hr : meets X r = false) :
    Robust X t K E c' :=
  let ⟨_, k, _⟩ := h
  let ⟨s, js, k⟩ := k.side j hr (.whole r)
  ⟨s, k, fun _ => js.live.2 (.inr live_whole)⟩

theorem fork {d} (h : Robust X l K E c) (h' : Robust X r K' (e :: E') c') (j : Joins t l r)
    (hl : meets X l) (hr : meets X r) (he : e ∈ r :: sideEdges X r) (either : d → c ∨ c') :
    Robust X t ((t, e) :: (K ++ K')) (E ++ E') d :=
  let ⟨_, k, live⟩ := h; let ⟨_, k', live'⟩ := h'
  let ⟨s, js, k⟩ := k.fork k' j hl hr he
  ⟨s, k, fun yes => js.live.2 ((either yes).imp live live')⟩

/-- The step of Lemma D: cut the top edge of a side that is not bare. -/
theorem climb (h : Robust X l K E (¬Bare X l)) (h' : Robust X r K' E' (¬Bare X r)) (j : Joins t l r)
    (hl : meets X l) (hr : meets X r) (spaced : NoBarePath X t)
    (le : nearest 0 X l ≤ nearest 0 X r) :
    Robust X t ((t, r) :: (K ++ K')) (E ++ E') (¬Bare X t) := by
  have := (j.spaced.1 spaced).2.2 hl hr
  have := j.nearest_fork (w := 0) hl hr
  exact h.fork (h'.cut (by unfold Bare; omega)) j hl hr (.head _) (by unfold Bare; omega)

end Robust

/-- **Lemma D (Lemma 6.4).** If no bare path joins two leaves of `X`, a key leaves `t` live or
bare. -/
theorem climb (h : meets X t) : NoBarePath X t → ∃ K, Robust X t K [] (¬Bare X t) := by
  refine meets_induction (P := fun t => NoBarePath X t → ∃ K, Robust X t K [] (¬Bare X t))
    (nearest 0 X) h (fun x hx _ => ⟨_, .leaf hx fun k => k rfl⟩) ?_ ?_
  · exact fun t l r j _ hr ih s => (ih (j.spaced.1 s).1).imp fun _ k => k.side j hr
  · intro t l r j hl hr le ihl ihr s
    obtain ⟨_, kl⟩ := ihl (j.spaced.1 s).1
    obtain ⟨_, kr⟩ := ihr (j.spaced.1 s).2.1
    exact ⟨_, kl.climb kr j hl hr s le⟩

/-- **Lemma E (Lemmas 6.3 and 6.10).** If the leaves of `X` are far apart, a key leaves `t` live,
unless it is a leaf. If no child of `t` is a leaf of `X`, its side is rich: it can spare an edge. -/
theorem robust_way (h : meets X t) : S2 X t → (∃ K, Robust X t K [] (1 ≤ nearest 1 X t)) ∧
    (2 ≤ nearest 1 X t → ∃ K, ∃ e ∈ sideEdges X t, Robust X t K [e] True) := by
  refine meets_induction (P := fun t => S2 X t → (∃ K, Robust X t K [] (1 ≤ nearest 1 X t)) ∧
      (2 ≤ nearest 1 X t → ∃ K, ∃ e ∈ sideEdges X t, Robust X t K [e] True))
    (nearest 1 X) h (fun x hx _ => ⟨⟨_, .leaf hx nofun⟩, nofun⟩) ?_ ?_
  · intro t l r j hl hr ih s
    obtain ⟨⟨K, k⟩, -⟩ := ih (j.spaced.1 s).1
    refine ⟨⟨K, k.side j hr⟩, fun rich => ⟨K, r, j.symm.child_side, ?_⟩⟩
    obtain ⟨p, k, live⟩ := k
    obtain ⟨s, js, k⟩ := k.side j hr ((Severs.whole r).cut live_whole)
    exact ⟨s, k, fun _ => js.live.2 (.inl (live (by rw [j.nearest_side hl hr] at rich; omega)))⟩
  · intro t l r j hl hr le ihl ihr s
    obtain ⟨sl, sr, far⟩ := j.spaced.1 s
    have := far hl hr
    obtain ⟨K, kl⟩ := (ihl sl).1
    obtain ⟨K', e, he, kr⟩ := (ihr sr).2 (by omega)
    refine ⟨⟨_, kl.fork kr j hl hr (.tail _ he) fun _ => .inr trivial⟩, fun rich => ?_⟩
    exact ⟨_, l, j.child_side,
      (kl.cut (by rw [j.nearest_fork hl hr] at rich; omega)).fork kr j hl hr
      (.tail _ he) fun _ => .inr trivial⟩

theorem one_le_nearest (h : ∀ x, t ≠ leaf x) : 1 ≤ nearest 1 X t := by
  cases t with
  | leaf x => exact (h x rfl).elim
  | node l r => rw [nearest]; split <;> omega

/-- A climb in which the edge `e`, a child edge of `u`, is prescribed for the first fork above
`u`. -/
theorem climb_around (base : Robust X u K (e :: E) False) (hu : meets X u) (he : e ∈ sideEdges X u)
    (sub : u ∈ t.subtrees) (spaced : NoBarePath X t) (out : ∃ x ∈ t.leaves, x ∈ X ∧ x ∉ u.leaves) :
    ∃ K f, Robust X t K E (¬Bare X t) ∧ (f, e) ∈ K ∧ u ∈ touching X f := by
  let Done t := ∃ K f, Robust X t K E (¬Bare X t) ∧ (f, e) ∈ K ∧ u ∈ touching X f
  let Waiting t := (∀ x ∈ t.leaves, x ∈ X → x ∈ u.leaves) ∧ e ∈ sideEdges X t ∧
    u ∈ t :: sideEdges X t ∧ ∃ K, Robust X t K (e :: E) False
  suffices Done t ∨ Waiting t from
    this.resolve_right fun k => let ⟨x, xt, xX, xu⟩ := out; xu (k.1 x xt xX)
  have start : Waiting u := ⟨fun _ h _ => h, he, .head _, K, base⟩
  have up {t l r} (j : Joins t l r) (s : NoBarePath X t) (sub : u ∈ l.subtrees)
      (ih : Done l ∨ Waiting l) : Done t ∨ Waiting t := by
    have hl := meets_of_subtree sub hu
    cases hr : meets X r
    · refine ih.imp (fun ⟨K, f, k, rest⟩ => ⟨K, f, k.side j hr, rest⟩) fun ⟨all, he, hu, K, k⟩ => ?_
      exact ⟨fun x xt xX => all x ((j.mem.1 xt).resolve_right (meets_false.1 hr x · xX)) xX,
        j.side hr (.tail _ he), .tail _ (j.side hr hu), K, k.side j hr⟩
    obtain ⟨K', kr⟩ := climb hr (j.spaced.1 s).2.1
    obtain ⟨K, f, kl, picked, touches⟩ | ⟨-, he, hu, K, kl⟩ := ih
    · rcases Nat.le_total (nearest 0 X l) (nearest 0 X r) with le | le
      · exact .inl ⟨_, f, List.append_nil E ▸ kl.climb kr j hl hr s le, by simp [picked], touches⟩
      · exact .inl ⟨_, f, kr.climb kl j.symm hr hl s le, by simp [picked], touches⟩
    · have := j.nearest_fork (w := 0) hl hr
      exact .inl ⟨_, t, kr.fork kl j.symm hr hl (.tail _ he)
        (by unfold Bare; omega), .head _, j.touching hu⟩
  clear out
  induction t with
  | leaf => exact .inr (mem_subtrees_leaf.1 sub ▸ start)
  | node l r ihl ihr =>
    rcases mem_subtrees_node.1 sub with rfl | sub | sub
    · exact .inr start
    · exact up (.inl rfl) spaced sub (ihl sub spaced.1)
    · exact up (.inr rfl) spaced sub (ihr sub spaced.2.1)

/-! ## A climb in every component -/

theorem climb_children (spaced : NoBarePath X (node l r)) :
    ∃ K p, Covers X (innerForks X (node l r)) K ∧
      Severs (node l r) (keyEdges (under X (node l r)) K) p ∧ p.Live := by
  have any {t} (s : NoBarePath X t) : ∃ K, Robust X t K [] (meets X t → ¬Bare X t) := by
    cases h : meets X t
    · exact ⟨_, _, .exclusive h (.whole t), fun _ => live_whole⟩
    · simpa using climb h s
  obtain ⟨K, p, kl, ll⟩ := any spaced.1
  obtain ⟨K', q, kr, lr⟩ := any spaced.2.1
  refine ⟨_, _, kl.covers.append kr.covers, (kl.severs.node kr.severs).perm ?_, ?_⟩
  · rw [under_node]; same_edges
  · have := spaced.2.2
    exact (Joined.live (.inl rfl)).2 (.imp ll lr (by unfold Bare; clear any kl kr ll lr; grind))

/-- The edges of Lemma 6.9 can be chosen so that they are a cut. -/
theorem exists_rootlessCut (hn : (leavesOf F).Nodup) (nX : X.Nodup) (all : ∀ x ∈ X, x ∈ leavesOf F)
    (spaced : ∀ t ∈ F, NoBarePath X t) : ∃ K, IsRootlessCut X F K := by
  suffices ∃ K Y, Covers X (F.flatMap (innerForks X)) K ∧ IsCut F (keyEdges Y K) ∧
      (∀ e ∈ keyEdges Y K, e ∈ vertices F) ∧ Y.Sublist (leavesOf F) ∧
      ∀ x ∈ leavesOf F, x ∈ Y ↔ x ∈ X ∧ leaf x ∉ F by
    obtain ⟨K, Y, covers, cut, -, sub, mem⟩ := this
    refine ⟨K, covers, cut.perm (keyEdges_perm ?_ K)⟩
    refine (List.perm_ext_iff_of_nodup (hn.sublist sub) (nX.sublist List.filter_sublist)).2
      fun x => ?_
    have := mem x; have := all x; have := sub.mem (a := x)
    clear all mem spaced; grind
  clear all
  induction F with
  | nil => exact ⟨[], [], by simp [Covers, IsCut, keyEdges, cut]⟩
  | cons t F ih =>
    obtain ⟨-, hn', apart⟩ := List.nodup_append.1 hn
    obtain ⟨K', Y', covers', cut, edges, sub', mem'⟩ := ih hn' fun s hs => spaced s (.tail _ hs)
    obtain ⟨K, Y, p, covers, k, live, sub, mem⟩ : ∃ K Y p, Covers X (innerForks X t) K ∧
        Severs t (keyEdges Y K) p ∧ p.Live ∧ Y.Sublist t.leaves ∧
        ∀ x ∈ t.leaves, x ∈ Y ↔ x ∈ X ∧ leaf x ≠ t := by
      cases t with
      | leaf y => exact ⟨[], [], _, by simp [Covers, innerForks], .leaf y, rfl, by simp, by simp⟩
      | node l r =>
        obtain ⟨K, p, covers, k, live⟩ := climb_children (spaced _ (.head _))
        exact ⟨K, _, p, covers, k, live, List.filter_sublist, fun x hx =>
          by simp only [mem_under, hx]; simp⟩
    have perm : (keyEdges Y K ++ keyEdges Y' K').Perm (keyEdges (Y ++ Y') (K ++ K')) := by
      same_edges
    refine ⟨K ++ K', Y ++ Y', covers.append covers', .perm ?_ perm, fun e he => ?_, sub.append sub',
      fun x hx => ?_⟩
    · rw [IsCut] at cut ⊢
      simp only [k.cut_cons hn edges, List.length_append, k.length_all live, cut,
        List.length_cons]; omega
    · exact List.mem_append.2 ((List.mem_append.1 (perm.mem_iff.2 he)).imp (k.subtree e) (edges e))
    · have := mem x; have := mem' x; have := sub.mem (a := x); have := sub'.mem (a := x)
      have : x ∈ t.leaves → x ∉ leavesOf F := fun p q => apart x p x q rfl
      have : leaf x ∈ F → x ∈ leavesOf F := fun k => mem_leavesOf.2 ⟨_, k, by simp⟩
      have : leaf x = t → x ∈ t.leaves := (· ▸ by simp)
      simp only [leavesOf_cons, List.mem_append, List.mem_cons] at hx ⊢
      clear ih mem mem' apart edges spaced perm sub sub' hn hn'; grind

end Rspr.Approx
