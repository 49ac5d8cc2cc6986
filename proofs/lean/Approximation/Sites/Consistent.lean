import Approximation.Meetings
import Approximation.Sites.Stoppers

/-! # A consistent stopper: the root, cherry, close and semi-close rules -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α a b t l r : Tree} {X : List Nat} {K : Picks} {x : Nat}

theorem Joins.pendants (j : Joins t l r) (hn : t.leaves.Nodup) (hx : x ∈ l.leaves) :
    pendants x t = r :: pendants x l := by
  have := j.disjoint hn hx
  rcases j with rfl | rfl <;> simp [Approx.pendants, meets_iff, hx, this]

/-- One half of Lemma 6.7's cut. `x` is a nearest leaf of `X` under `t`, and `Y` holds the others.
Each edge that hangs from the path to `x` is cut, with a climb under it. -/
structure Strips (X : List Nat) (t : Tree) (x : Nat) (Y : List Nat) (K : Picks) : Prop where
  leaves : (x :: Y).Perm (under X t)
  covers : Covers X (forks X t) K
  severs : ∃ p, Severs t ((pendants x t).filter (!meets X ·) ++ keyEdges Y K) p ∧ p.Live
  nearest : ((pendants x t).filter (!meets X ·)).length = nearest 0 X t
  picked : ∀ e ∈ pendants x t, meets X e → e ∈ K.map (·.2)
  avoids : ∀ k ∈ K, x ∉ k.2.leaves

theorem Strips.mem {Y} (h : Strips X t x Y K) : x ∈ t.leaves ∧ x ∈ X :=
  mem_under.1 (h.leaves.mem_iff.1 (.head _))

theorem Strips.leaf (hx : x ∈ X) : Strips X (leaf x) x [] [] :=
  ⟨by simp [under, hx], by simp [Covers, forks], ⟨_, .leaf x, rfl⟩, rfl, nofun, nofun⟩

theorem Strips.side {Y} (h : Strips X l x Y K) (j : Joins t l r) (hr : meets X r = false)
    (hn : t.leaves.Nodup) : Strips X t x Y K := by
  have hl := meets_iff.2 ⟨x, h.mem⟩
  obtain ⟨p, k, live⟩ := h.severs
  obtain ⟨p, js, k⟩ := ((Severs.whole r).cut live_whole).joins j.symm k
  have path := j.pendants hn h.mem.1
  exact ⟨h.leaves.trans (.symm (by simpa [under_exclusive hr] using j.under (X := X))),
    h.covers.side j hr, ⟨p, by simpa [path, hr] using k, js.live.2 (.inr live)⟩,
    by simp [path, hr, h.nearest, j.nearest_side hl hr],
    path ▸ List.forall_mem_cons.2 ⟨by simp [hr], h.picked⟩, h.avoids⟩

/-- The path takes the nearer side, so the other is not bare, and its head is live. -/
theorem Strips.fork {Y K'} (h : Strips X l x Y K) (kr : Robust X r K' [] (¬Bare X r))
    (j : Joins t l r) (hr : meets X r) (hn : t.leaves.Nodup) (s : NoBarePath X t)
    (le : Approx.nearest 0 X l ≤ Approx.nearest 0 X r) :
    Strips X t x (Y ++ under X r) ((t, r) :: (K ++ K')) := by
  have hl := meets_iff.2 ⟨x, h.mem⟩
  obtain ⟨p, k, live⟩ := h.severs
  obtain ⟨q, kr, -⟩ := kr.cut (by have := (j.spaced.1 s).2.2 hl hr; unfold Bare; omega)
  obtain ⟨p, js, k⟩ := k.joins j kr.severs
  have path := j.pendants hn h.mem.1
  have off := j.disjoint hn h.mem.1
  refine ⟨(h.leaves.append_right _).trans j.under.symm,
    h.covers.atFork kr.covers j hl hr (.head _), ⟨p, k.perm ?_, js.live.2 (.inl live)⟩,
    by simp [path, hr, h.nearest, j.nearest_fork hl hr, le], ?_, ?_⟩
  · rw [path, List.filter_cons_of_neg (by simp [hr])]; same_edges
  · exact path ▸ List.forall_mem_cons.2 ⟨fun _ => .head _, fun e he m =>
      .tail _ (List.map_append ▸ List.mem_append_left _ (h.picked e he m))⟩
  · exact List.forall_mem_cons.2 ⟨off, List.forall_mem_append.2
      ⟨h.avoids, fun k hk => mt (mem_leaves_of_subtree (kr.covers.subtree hk)) off⟩⟩

theorem Strips.size {m : Meeting} {Y₁ Y₂ K₁ K₂} (h₁ : Strips X m.l m.x₁ Y₁ K₁)
    (h₂ : Strips X m.r m.x₂ Y₂ K₂) :
    (m.exclusive X).length = Approx.nearest 0 X m.l + Approx.nearest 0 X m.r := by
  simp only [Meeting.exclusive, Meeting.between, List.filter_append, List.length_append,
    h₁.nearest, h₂.nearest]

/-- Lemmas 6.6 and 6.7 build a cut, if `x₁` and `x₂` have the fewest `X`-exclusive edges between
them. -/
theorem Strips.merges {m : Meeting} {Y₁ Y₂ K₁ K₂} (h₁ : Strips α.leaves m.l m.x₁ Y₁ K₁)
    (h₂ : Strips α.leaves m.r m.x₂ Y₂ K₂) (hv : m.v ∈ vertices F) (hn : (leavesOf F).Nodup)
    (nX : α.leaves.Nodup) (embeds : Embeds α m.v) :
    m.Merges F α (K₁ ++ K₂) ∧ ∃ p, Severs m.v (m.edges α.leaves (K₁ ++ K₂)) p ∧ p.Live := by
  obtain ⟨x₁, x₂, l, r⟩ := m
  simp only [Meeting.v] at *
  have nv := nodup_of_vertex hn hv
  obtain ⟨-, -, apart⟩ := nodup_node.1 nv
  obtain ⟨p, k₁, live⟩ := h₁.severs
  obtain ⟨q, k₂, -⟩ := h₂.severs
  have all : (x₁ :: x₂ :: (Y₁ ++ Y₂)).Perm α.leaves := .trans (.cons _ List.perm_middle.symm) <|
    (h₁.leaves.append h₂.leaves).trans (under_node ▸ filter_perm nv nX embeds.subset)
  have rest : (Y₁ ++ Y₂).Perm ((α.leaves.erase x₁).erase x₂) := by
    simpa using (all.erase x₁).erase x₂
  refine ⟨⟨⟨hv, h₁.mem.1, h₂.mem.1⟩, embeds, h₁.mem.2, h₂.mem.2,
    h₁.covers.append h₂.covers, fun e he => ?_, fun k hk => meets_false.2 ?_⟩,
    ⟨_, (k₁.node k₂).perm ?_, (Joined.live (.inl rfl)).2 (.inl live)⟩⟩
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

theorem root_ready (pair : IsPair T F) (reduced : Reduced T F) (hα : α ∈ vertices T) (ht : t ∈ F)
    (embeds : Embeds α t) (closed : isOpen α.leaves t = false) (spaced : NoBarePath α.leaves t) :
    Ready α.leaves F (Allows T F α <| .root ·) := by
  have cases {s} (hs : s ∈ F) : s = t ∨ meets α.leaves s = false :=
    (List.mem_cons.1 ((List.perm_cons_erase ht).mem_iff.1 hs)).imp_right
      (exclusive_of_erase pair.nodup ht embeds.subset)
  exact ⟨⟨pair.nodup, nodup_of_vertex pair.nodup_tree hα⟩, fun _ => pair.mem_of_vertex hα,
    fun _ hs => (cases hs).elim (· ▸ spaced) .exclusive, fun K cut =>
      ⟨hα, ⟨⟨t, ht, embeds⟩, List.countP_eq_zero.2 fun _ hs =>
        Bool.eq_false_iff.1 ((cases hs).elim (· ▸ closed) isOpen_exclusive), cut⟩, cut.2,
        cut.2.grows reduced.rootless_ne_nil⟩⟩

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

/-- The children of `α` are clear, and lie under the two children `l` and `r` of a vertex of F. -/
structure Separated (T F : Forest) (α a b t l r : Tree) : Prop where
  pair : IsPair T F
  site : α ∈ vertices T
  joins : Joins α a b
  root : t ∈ F
  top : node l r ∈ t.subtrees
  embeds : Embeds α (node l r) ∧ Embeds a l ∧ Embeds b r
  left : ClearIn t a
  right : ClearIn t b

/-- The two leaves make a semi-close stopper that is not weak. -/
abbrev Meeting.Near (m : Meeting) (F : Forest) (X : List Nat) : Prop :=
  (m.exclusive X).length ≤ if innerForks X m.v = [] ∨ m.v ∈ F then 2 else 1

/-- The rule of the repaired step 7 for these two leaves. -/
def Meeting.choice (m : Meeting) (F : Forest) (X : List Nat) (K : Picks) : Choice :=
  if innerForks X m.v = [] then .cherry m
  else if m.exclusive X = [] then .close m K
  else if m.v ∈ F then .semiCloseAtRoot m K
  else .semiClose m K

namespace Separated

section
variable (h : Separated T F α a b t l r)
include h

theorem vertex : node l r ∈ vertices F := mem_vertices.2 ⟨t, h.root, h.top⟩

theorem nodup : l.leaves.Nodup ∧ r.leaves.Nodup ∧ ∀ x ∈ l.leaves, x ∉ r.leaves :=
  nodup_node.1 (nodup_of_vertex h.pair.nodup h.vertex)

theorem inclusive : meets α.leaves l ∧ meets α.leaves r :=
  ⟨meets_mono (fun _ _ k => h.joins.mem.2 (.inl k)) h.embeds.2.1.meets,
    meets_mono (fun _ _ k => h.joins.mem.2 (.inr k)) h.embeds.2.2.meets⟩

theorem spaced {w k} (s : Spaced w k a.leaves t) (s' : Spaced w k b.leaves t)
    (le : w ≤ 1 := by decide) : Spaced w k α.leaves l ∧ Spaced w k α.leaves r :=
  ⟨(s.subtree (left_mem_subtrees h.top)).mono (le := le) fun x xl k =>
      (h.joins.mem.1 k).resolve_right fun k => h.nodup.2.2 x xl (h.embeds.2.2.subset x k),
    (s'.subtree (right_mem_subtrees h.top)).mono (le := le) fun x xr k =>
      (h.joins.mem.1 k).resolve_left fun k => h.nodup.2.2 x (h.embeds.2.1.subset x k) xr⟩

theorem noBarePath : NoBarePath α.leaves l ∧ NoBarePath α.leaves r :=
  (h.spaced h.left.s1 h.right.s1).imp (·.noBarePath) (·.noBarePath)

/-- A root stopper that is not semi-close. -/
theorem ready (reduced : Reduced T F) (root : node l r ∈ F)
    (far : 3 ≤ nearest 0 α.leaves l + nearest 0 α.leaves r) :
    Ready α.leaves F (Allows T F α <| .root ·) :=
  root_ready h.pair reduced h.site root h.embeds.1 (by simp [isOpen, h.inclusive])
    ⟨h.noBarePath.1, h.noBarePath.2, fun _ _ => by omega⟩

end

/-- The cut of a semi-close stopper that is not weak. -/
theorem allowed {m : Meeting} {Y₁ Y₂ K₁ K₂} (h : Separated T F α a b t m.l m.r)
    (reduced : Reduced T F) (h₁ : Strips α.leaves m.l m.x₁ Y₁ K₁)
    (h₂ : Strips α.leaves m.r m.x₂ Y₂ K₂) (near : m.Near F α.leaves) :
    Allows T F α (m.choice F α.leaves (K₁ ++ K₂)) := by
  have ⟨pair, hα, j, ht, hv, ⟨embeds, ea, eb⟩, _, _⟩ := h
  obtain ⟨merges, p, k, live⟩ :=
    h₁.merges h₂ h.vertex pair.nodup (nodup_of_vertex pair.nodup_tree hα) embeds
  generalize K₁ ++ K₂ = K at merges k
  have cut := k.isCut pair.nodup ht hv (.inl live)
  have some := merges.between_ne_nil reduced hα j ea eb
  have grows := cut.grows <| (List.exists_mem_of_ne_nil _ some).elim
    fun e he => List.ne_nil_of_mem (merges.2.2.2.2.2.1 e he)
  unfold Meeting.choice
  split <;> rename_i cherry
  · have apart := h.nodup.2.2
    obtain ⟨x, rfl⟩ := ea.leaf_of_forks (fun _ k => j.mem.2 (.inl k))
      (List.append_eq_nil_iff.1 cherry).1
    obtain ⟨y, rfl⟩ := eb.leaf_of_forks (fun _ k => j.mem.2 (.inr k))
      (List.append_eq_nil_iff.1 cherry).2
    obtain ⟨inF, -, h₁, h₂, covers, -⟩ := merges
    obtain rfl : m.x₁ = x := by
      simpa using (j.mem.1 h₁).resolve_right fun k => apart _ inF.2.1 (eb.subset _ k)
    obtain rfl : m.x₂ = y := by
      simpa using (j.mem.1 h₂).resolve_left fun k => apart _ (ea.subset _ k) inF.2.2
    obtain rfl : K = [] := by simpa [cherry] using covers.1
    have all : m.exclusive α.leaves = m.between := List.filter_eq_self.2 fun e he => by
      have := inF.avoids pair.nodup he
      rw [Bool.not_eq_true', meets_false]
      intro z ze; simp only [j.mem, leaves_leaf, List.mem_singleton]
      rintro (rfl | rfl); exact this.1 ze; exact this.2 ze
    have edges : m.edges α.leaves [] = m.between := by
      rw [Meeting.edges, all]
      rcases j with rfl | rfl <;> simp [keyEdges, (inF.ne pair.nodup).symm]
    rw [edges] at cut grows
    exact ⟨hα, ⟨j, inF, by simpa [Meeting.Near, cherry, all] using near⟩, cut, grows⟩
  split <;> rename_i none
  · exact ⟨hα, ⟨merges, none⟩, cut, grows⟩
  split <;> rename_i root
  · exact ⟨hα, ⟨merges, root, none, by simpa [Meeting.Near, root] using near⟩, cut, grows⟩
  have cut := (k.cut live).isCut pair.nodup ht hv (.inr fun e => root (e ▸ ht))
  exact ⟨hα, ⟨merges, Nat.le_antisymm (by simpa [Meeting.Near, cherry, root] using near)
    (List.length_pos_iff.2 none)⟩, cut, cut.grows nofun⟩

/-- A consistent stopper is semi-close and not weak, or a root stopper. `x₁` and `x₂` have the
fewest `X`-exclusive edges between them. -/
theorem near_or_root {x₁ x₂} (h : Separated T F α a b t l r) (stops : ¬ClearIn t α)
    (size : (Meeting.exclusive ⟨x₁, x₂, l, r⟩ α.leaves).length =
      nearest 0 α.leaves l + nearest 0 α.leaves r) :
    Meeting.Near ⟨x₁, x₂, l, r⟩ F α.leaves ∨
      node l r ∈ F ∧ 3 ≤ nearest 0 α.leaves l + nearest 0 α.leaves r := by
  obtain ⟨hl, hr⟩ := h.inclusive
  refine Classical.or_iff_not_imp_left.2 fun near => ?_
  rw [Meeting.Near, size] at near
  simp only [Meeting.v, innerForks, List.append_eq_nil_iff] at near
  by_cases root : node l r ∈ F
  · exact ⟨root, by simp only [root, or_true, if_true] at near; omega⟩
  -- What is left is clear, the weak stopper included.
  simp only [root, or_false] at near
  have nt := nodup_of_vertex h.pair.nodup (root_mem_vertices h.root)
  have s1 := h.spaced h.left.s1 h.right.s1; have s2 := h.spaced h.left.s2 h.right.s2
  have embeds := h.embeds.1
  refine (stops ⟨embeds.mono h.top,
    (isOpen_within nt h.top embeds.subset embeds.meets).resolve_left fun e => root (e ▸ h.root),
    .lift (u := node _ _) ⟨s1.1, s1.2, fun _ _ => by split at near <;> omega⟩
      nt h.top embeds.subset,
    .lift (u := node _ _) ⟨s2.1, s2.2, fun _ _ => ?_⟩ nt h.top embeds.subset⟩).elim
  have left := nearest_le hl; have right := nearest_le hr
  by_cases fl : forks α.leaves l = [] <;> by_cases fr : forks α.leaves r = [] <;>
    simp only [fl, fr, and_self, and_false, false_and, if_true, if_false] at near left right <;>
    omega

end Separated

end Rspr.Approx
