import Approximation.Meetings
import Approximation.Sites.Stoppers

/-! # A consistent stopper has a cut: the root, cherry, close and semi-close rules -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α a b t l r : Tree} {X : List Nat} {K : Picks} {x : Nat}

theorem Joins.pendants (j : Joins t l r) (hn : t.leaves.Nodup) (hx : x ∈ l.leaves) :
    pendants x t = r :: pendants x l := by
  have := j.disjoint hn hx
  rcases j with rfl | rfl <;> simp [Approx.pendants, meets_iff, hx, this]

/-- One half of Lemma 6.7's cut. `x` is a nearest leaf of `X` under `t`, and `Y` holds the others.
Each
edge that hangs from the path to `x` is cut, with a climb under it. -/
structure Strips (X : List Nat) (t : Tree) (x : Nat) (Y : List Nat) (K : Picks) : Prop where
  leaves : (x :: Y).Perm (under X t)
  covers : Covers X (forks X t) K
  severs : ∃ p, Severs t ((pendants x t).filter (!meets X ·) ++ keyEdges Y K) p ∧ p.Live
  nearest : ((pendants x t).filter (!meets X ·)).length = nearest 0 X t
  picked : ∀ e ∈ pendants x t, meets X e → e ∈ K.map (·.2)
  avoids : ∀ k ∈ K, x ∉ k.2.leaves

theorem Strips.mem {Y} (h : Strips X t x Y K) : x ∈ t.leaves ∧ x ∈ X :=
  mem_under.1 (h.leaves.mem_iff.1 (.head _))

theorem exists_strips (h : meets X t) :
    t.leaves.Nodup → NoBarePath X t → ∃ x Y K, Strips X t x Y K := by
  refine meets_induction (P := fun t => t.leaves.Nodup → NoBarePath X t → ∃ x Y K, Strips X t x Y K)
    (nearest 0 X) h (fun x hx _ _ => ?_) ?_ ?_
  · exact ⟨x, [], [], by
      simp [under, hx], by simp [Covers, forks], ⟨_, .leaf x, rfl⟩, rfl, nofun, nofun⟩
  · intro t l r j hl hr ih hn s
    obtain ⟨x, Y, K, h⟩ := ih (j.nodup hn) (j.spaced.1 s).1
    obtain ⟨p, k, live⟩ := h.severs
    obtain ⟨p, js, k⟩ := ((Severs.whole r).cut live_whole).joins j.symm k
    have path := j.pendants hn h.mem.1
    exact ⟨x, Y, K, h.leaves.trans (.symm (by simpa [under_exclusive hr] using j.under (X := X))),
      h.covers.side j hr, ⟨p, by simpa [path, hr] using k, js.live.2 (.inr live)⟩,
      by simp [path, hr, h.nearest, j.nearest_side hl hr],
      path ▸ List.forall_mem_cons.2 ⟨by simp [hr], h.picked⟩, h.avoids⟩
  · intro t l r j hl hr le ih _ hn s
    obtain ⟨sl, sr, apart⟩ := j.spaced.1 s
    obtain ⟨x, Y, K, h⟩ := ih (j.nodup hn) sl
    obtain ⟨p, k, live⟩ := h.severs
    obtain ⟨K', kr⟩ := climb hr sr
    -- The path takes the nearer side, so the other is not bare, and its head is live.
    obtain ⟨q, kr, -⟩ := kr.cut (by have := apart hl hr; unfold Bare; omega)
    obtain ⟨p, js, k⟩ := k.joins j kr.severs
    have path := j.pendants hn h.mem.1
    have off := j.disjoint hn h.mem.1
    refine ⟨x, Y ++ under X r, _, (h.leaves.append_right _).trans j.under.symm,
      h.covers.atFork kr.covers j hl hr (.head _), ⟨p, k.perm ?_, js.live.2 (.inl live)⟩,
      by simp [path, hr, h.nearest, j.nearest_fork hl hr, le], ?_, ?_⟩
    · rw [path, List.filter_cons_of_neg (by simp [hr])]; same_edges
    · exact path ▸ List.forall_mem_cons.2 ⟨fun _ => .head _, fun e he m =>
        .tail _ (List.map_append ▸ List.mem_append_left _ (h.picked e he m))⟩
    · exact List.forall_mem_cons.2 ⟨off, List.forall_mem_append.2
        ⟨h.avoids, fun k hk => mt (mem_leaves_of_subtree (kr.covers.subtree hk)) off⟩⟩

/-- Lemmas 6.6 and 6.7 build a cut, if `x₁` and `x₂` have the fewest `X`-exclusive edges between
them. -/
theorem exists_merges (hv : node l r ∈ vertices F) (hn : (leavesOf F).Nodup) (nX : α.leaves.Nodup)
    (embeds : Embeds α (node l r)) (hl : meets α.leaves l) (hr : meets α.leaves r)
    (sl : NoBarePath α.leaves l) (sr : NoBarePath α.leaves r) :
    ∃ x₁ x₂ K, let m : Meeting := ⟨x₁, x₂, l, r⟩
      m.Merges F α K ∧ (∃ p, Severs m.v (m.edges α.leaves K) p ∧ p.Live) ∧
        (m.exclusive α.leaves).length = nearest 0 α.leaves l + nearest 0 α.leaves r := by
  have nv := nodup_of_vertex hn hv
  obtain ⟨nl, nr, apart⟩ := nodup_node.1 nv
  obtain ⟨x₁, Y₁, K₁, h₁⟩ := exists_strips hl nl sl
  obtain ⟨x₂, Y₂, K₂, h₂⟩ := exists_strips hr nr sr
  obtain ⟨p, k₁, live⟩ := h₁.severs
  obtain ⟨q, k₂, -⟩ := h₂.severs
  have all : (x₁ :: x₂ :: (Y₁ ++ Y₂)).Perm α.leaves := .trans (.cons _ List.perm_middle.symm) <|
    (h₁.leaves.append h₂.leaves).trans (under_node ▸ filter_perm nv nX embeds.subset)
  have rest : (Y₁ ++ Y₂).Perm ((α.leaves.erase x₁).erase x₂) := by
    simpa using (all.erase x₁).erase x₂
  refine ⟨x₁, x₂, K₁ ++ K₂, ⟨⟨hv, h₁.mem.1, h₂.mem.1⟩, embeds, h₁.mem.2, h₂.mem.2,
    h₁.covers.append h₂.covers, fun e he => ?_, fun k hk => meets_false.2 ?_⟩,
    ⟨_, (k₁.node k₂).perm ?_, (Joined.live (.inl rfl)).2 (.inl live)⟩,
    by simp only [Meeting.exclusive, Meeting.between, List.filter_append, List.length_append,
      h₁.nearest, h₂.nearest]⟩
  · cases m : meets α.leaves e
    · exact List.mem_append_left _ (List.mem_filter.2 ⟨he, by simp [m]⟩)
    · exact List.mem_append_right _ <| List.mem_append_right _ <| List.map_append ▸
        List.mem_append.2 ((List.mem_append.1 he).imp (h₁.picked e · m) (h₂.picked e · m))
  · suffices x₁ ∉ k.2.leaves ∧ x₂ ∉ k.2.leaves by
      simp only [List.mem_cons, List.not_mem_nil, or_false]
      rintro _ hx (rfl | rfl); exact this.1 hx; exact this.2 hx
    rcases List.mem_append.1 hk with hk | hk
    · exact ⟨h₁.avoids k hk, fun m =>
        apart _ (mem_leaves_of_subtree (h₁.covers.subtree hk) m) h₂.mem.1⟩
    · exact ⟨fun m => apart _ h₁.mem.1 (mem_leaves_of_subtree (h₂.covers.subtree hk) m),
        h₂.avoids k hk⟩
  · refine .trans ?_ ((keyEdges_perm rest _).append_left _)
    simp only [Meeting.exclusive, Meeting.between, List.filter_append]; same_edges

theorem root_hasCut (pair : IsPair T F) (reduced : Reduced T F) (hα : α ∈ vertices T) (ht : t ∈ F)
    (embeds : Embeds α t) (closed : isOpen α.leaves t = false) (spaced : NoBarePath α.leaves t) :
    HasCut T F α := by
  have cases {s} (hs : s ∈ F) : s = t ∨ meets α.leaves s = false :=
    (List.mem_cons.1 ((List.perm_cons_erase ht).mem_iff.1 hs)).imp_right
      (exclusive_of_erase pair.nodup ht embeds.subset)
  obtain ⟨K, cut⟩ := exists_rootlessCut pair.nodup (nodup_of_vertex pair.nodup_tree hα)
    (fun _ => pair.mem_of_vertex hα) fun _ hs => (cases hs).elim (· ▸ spaced) .exclusive
  exact ⟨.root K, hα, ⟨⟨t, ht, embeds⟩, List.countP_eq_zero.2 fun _ hs =>
    Bool.eq_false_iff.1 ((cases hs).elim (· ▸ closed) isOpen_exclusive), cut⟩, cut.2,
    cut.2.grows reduced.rootless_ne_nil⟩

theorem Embeds.exists_top (h : Embeds α t) (j : Joins α a b) :
    ∃ l r, Tree.node l r ∈ t.subtrees ∧ Embeds α (.node l r) ∧
      (Embeds a l ∧ Embeds b r ∨ Embeds b l ∧ Embeds a r) := by
  induction h with
  | leaf => simp [Joins] at j
  | left _ _ ih | right _ _ ih => exact let ⟨l, r, h, rest⟩ := ih j; ⟨l, r, by simp [h], rest⟩
  | node p q => exact ⟨_, _, self_mem_subtrees _, .node p q, by
    rcases j with ⟨⟨⟩⟩ | ⟨⟨⟩⟩ <;> simp [p, q]⟩
  | swap p q => exact ⟨_, _, self_mem_subtrees _, .swap p q, by
    rcases j with ⟨⟨⟩⟩ | ⟨⟨⟩⟩ <;> simp [p, q]⟩

/-- A subtree that has no fork in F is a leaf. -/
theorem Embeds.leaf_of_forks (h : Embeds a t) (sub : ∀ x ∈ a.leaves, x ∈ X) (none :
    forks X t = []) :
    ∃ x, a = .leaf x := by
  cases a with
  | leaf x => exact ⟨x, rfl⟩
  | node a b =>
    obtain ⟨l, r, hv, -, h⟩ := h.exists_top (.inl rfl)
    obtain ⟨sa, sb⟩ := List.forall_mem_append.1 sub
    have m {a l} (e : Embeds a l) (s : ∀ x ∈ a.leaves, x ∈ X) := meets_mono (fun x _ => s x) e.meets
    refine (List.ne_nil_of_mem (mem_forks.2 ⟨hv, l, r, rfl, ?_⟩) none).elim
    exact h.elim (fun h => ⟨m h.1 sa, m h.2 sb⟩) fun h => ⟨m h.1 sb, m h.2 sa⟩

theorem Meeting.Merges.between_ne_nil {m : Meeting} (h : m.Merges F α K) (reduced : Reduced T F)
    (hα : α ∈ vertices T) (j : Joins α a b) (ea : Embeds a m.l) (eb : Embeds b m.r) :
    m.between ≠ [] := by
  have single {a x t} (e : Embeds a t) (none : pendants x t = []) :
      ∃ y, t = leaf y ∧ a = leaf y := by
    cases e <;> first | exact ⟨_, rfl, rfl⟩ | (rw [pendants] at none; split at none <;> cases none)
  intro none
  obtain ⟨x, hl, rfl⟩ := single ea (List.append_eq_nil_iff.1 none).1
  obtain ⟨y, hr, rfl⟩ := single eb (List.append_eq_nil_iff.1 none).2
  exact reduced x (.inr ⟨y, ⟨α, hα, j⟩, m.v, h.1.1, .inl (by rw [Meeting.v, hl, hr])⟩)

/-- The children of `α` are clear, and lie under the two children of a vertex of F. -/
theorem consistent_hasCut (pair : IsPair T F) (reduced : Reduced T F) (hα : α ∈ vertices T)
    (j : Joins α a b) (ht : t ∈ F) (hv : node l r ∈ t.subtrees) (embeds : Embeds α (node l r))
    (ea : Embeds a l) (eb : Embeds b r) (ca : ClearIn t a) (cb : ClearIn t b) (stops :
      ¬ClearIn t α) :
    HasCut T F α := by
  have vertex := mem_vertices.2 ⟨t, ht, hv⟩
  have nt := nodup_of_vertex pair.nodup (root_mem_vertices ht)
  have apart := (nodup_node.1 (nodup_of_subtree hv nt)).2.2
  have sa x (h : x ∈ a.leaves) := j.mem.2 (.inl h)
  have sb x (h : x ∈ b.leaves) := j.mem.2 (.inr h)
  have hl := meets_mono (fun x _ => sa x) ea.meets
  have hr := meets_mono (fun x _ => sb x) eb.meets
  have children {w k} (le : w ≤ 1) (s : Spaced w k a.leaves t) (s' : Spaced w k b.leaves t) :
      Spaced w k α.leaves l ∧ Spaced w k α.leaves r :=
    ⟨(s.subtree (left_mem_subtrees hv)).mono
        (fun x xl k => (j.mem.1 k).resolve_right fun k => apart x xl (eb.subset x k)) le,
      (s'.subtree (right_mem_subtrees hv)).mono
        (fun x xr k => (j.mem.1 k).resolve_left fun k => apart x (ea.subset x k) xr) le⟩
  obtain ⟨s1l, s1r⟩ := children (by decide) ca.s1 cb.s1
  obtain ⟨s2l, s2r⟩ := children (by decide) ca.s2 cb.s2
  obtain ⟨x₁, x₂, K, merges, ⟨p, k, live⟩, size⟩ := exists_merges vertex pair.nodup
    (nodup_of_vertex pair.nodup_tree hα) embeds hl hr s1l.noBarePath s1r.noBarePath
  generalize hm : (⟨x₁, x₂, l, r⟩ : Meeting) = m at merges k size
  obtain ⟨rfl, rfl⟩ : m.l = l ∧ m.r = r := hm ▸ ⟨rfl, rfl⟩
  have cut := k.isCut pair.nodup ht hv (.inl live)
  have some := merges.between_ne_nil reduced hα j ea eb
  have grows := cut.grows <| (List.exists_mem_of_ne_nil _ some).elim
    fun e he => List.ne_nil_of_mem (merges.2.2.2.2.2.1 e he)
  by_cases cherry : (forks α.leaves m.l = [] ∧ forks α.leaves m.r = []) ∧
    (m.exclusive α.leaves).length ≤ 2
  · obtain ⟨x, rfl⟩ := ea.leaf_of_forks sa cherry.1.1
    obtain ⟨y, rfl⟩ := eb.leaf_of_forks sb cherry.1.2
    obtain ⟨inF, -, h₁, h₂, covers, -⟩ := merges
    obtain rfl : m.x₁ = x := by
      simpa using (j.mem.1 h₁).resolve_right fun k => apart _ inF.2.1 (eb.subset _ k)
    obtain rfl : m.x₂ = y := by
      simpa using (j.mem.1 h₂).resolve_left fun k => apart _ (ea.subset _ k) inF.2.2
    obtain rfl : K = [] := by simpa [Meeting.v, innerForks, cherry.1] using covers.1
    have all : m.exclusive α.leaves = m.between := List.filter_eq_self.2 fun e he => by
      have := inF.avoids pair.nodup he
      rw [Bool.not_eq_true', meets_false]
      intro z ze; simp only [j.mem, leaves_leaf, List.mem_singleton]
      rintro (rfl | rfl); exact this.1 ze; exact this.2 ze
    have edges : m.edges α.leaves [] = m.between := by
      rw [Meeting.edges, all]
      rcases j with rfl | rfl <;> simp [keyEdges, (inF.ne pair.nodup).symm]
    rw [edges] at cut grows
    exact ⟨.cherry m, hα, ⟨j, inF, all ▸ cherry.2⟩, cut, grows⟩
  by_cases none : m.exclusive α.leaves = []
  · exact ⟨.close m K, hα, ⟨merges, none⟩, cut, grows⟩
  have := List.length_pos_iff.2 none
  by_cases root : node m.l m.r = t
  · by_cases two : (m.exclusive α.leaves).length ≤ 2
    · exact ⟨.semiCloseAtRoot m K, hα, ⟨merges, (root ▸ ht : node m.l m.r ∈ F), none, two⟩, cut,
        grows⟩
    · exact root_hasCut pair reduced hα (root ▸ ht) embeds (by simp [isOpen, hl, hr])
        ⟨s1l.noBarePath, s1r.noBarePath, fun _ _ => by omega⟩
  by_cases one : (m.exclusive α.leaves).length = 1
  · have cut := (k.cut live).isCut pair.nodup ht hv (.inr root)
    exact ⟨.semiClose m K, hα, ⟨merges, one⟩, cut, cut.grows nofun⟩
  -- What is left is clear, the weak stopper included.
  refine (stops ⟨embeds.mono hv, (isOpen_within nt hv embeds.subset embeds.meets).resolve_left root,
    .lift (u := node _ _) ⟨s1l, s1r, fun _ _ => by omega⟩ nt hv embeds.subset,
    .lift (u := node _ _) ⟨s2l, s2r, fun _ _ => ?_⟩ nt hv embeds.subset⟩).elim
  have left := nearest_le hl; have right := nearest_le hr
  split at left <;> split at right <;> first | omega | (simp only [*, true_and] at cherry; omega)

end Rspr.Approx
