import Approximation.Counting
import Approximation.Meetings
import Approximation.Rejoining

/-! # Steps 1 and 2, the cherry rule, and root and disconnected stoppers -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α e : Tree} {m : Meeting} {K : Picks} {f : Nat → Nat} {x₁ x₂ x₃ : Nat}

namespace Meeting.In

theorem beside (h : m.In F) (hn : (leavesOf F).Nodup) (u : ∀ e ∈ m.between, Uncrossed f e) :
    Beside F f m.v m.x₁ m.x₂ :=
  ⟨h.1, h.mem.2 (by simp), h.mem.2 (by simp), fun _ hz p q =>
    let ⟨e, he, ze⟩ := ((h.mem.1 hz).resolve_left p).resolve_left q
    ⟨e, h.subtree he, ze, (h.avoids hn he).1, (h.avoids hn he).2, u e he⟩⟩

/-- If the leaves of a cherry of T share a block, no edge between them splits one. -/
theorem uncrossed (h : m.In F) (hf : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hα : α ∈ vertices T) (j : Joins α (leaf m.x₁) (leaf m.x₂)) (same : f m.x₁ = f m.x₂)
    (he : e ∈ m.between) : Uncrossed f e := by
  refine fun x y xe xy => Classical.byContradiction fun ye => ?_
  have jv : Joins m.v m.l m.r := .inl rfl
  have apart {z} := jv.disjoint (x := z) (nodup_of_vertex hn h.1)
  have o : Owns α.leaves f m.x₁ m.v :=
    ⟨m.l, m.r, m.x₂, rfl, h.2.1, h.2.2, by simp [j.mem], by simp [j.mem], same⟩
  suffices f x = f m.x₁ by
    have hx := j.mem.1 (o.mem_clade hf hn hα h.1 (mem_leaves_of_subtree (h.subtree he) xe) this)
    have := h.avoids hn he
    simp only [leaves_leaf, List.mem_singleton] at hx; clear apart; grind
  rcases List.mem_append.1 he with he | he
  · obtain ⟨q, hq, s, js, xs⟩ := of_mem_pendants h.2.1 he
    exact crossing_parent hf.forest hn (subtree_mem_vertices hq (jv.left h.1)) js
      (js.mem.2 (.inr xs))
      (fun k => apart (mem_leaves_of_subtree hq k) h.2.2) same xe ye xy
  · obtain ⟨q, hq, s, js, xs⟩ := of_mem_pendants h.2.2 he
    exact same ▸ crossing_parent hf.forest hn (subtree_mem_vertices hq (jv.right h.1)) js
      (js.mem.2 (.inr xs)) (fun k => apart h.2.1 (mem_leaves_of_subtree hq k)) same.symm xe ye xy

end Meeting.In

/-- Step 1, and Lemma 5.1. -/
theorem cherry_loss (pair : IsPair T F) (allowed : Allows T F α (.cherry m)) :
    HalfLoss T F (F ⊖ m.between) := by
  obtain ⟨hα, ⟨j, h, short⟩, cut, -⟩ := allowed
  refine IsCut.halfLoss (B := m.between) cut pair.nodup fun f hf => ?_
  obtain same | alone := Siblings.share_or_alone ⟨α, hα, j⟩ hf.tree
  · exact ⟨f, hf, fun _ => h.uncrossed hf pair.nodup hα j same, by omega⟩
  have edges e he := subtree_mem_vertices (h.subtree (e := e) he) h.1
  have := hf.blocks_splitAll_le pair.nodup edges
  obtain ⟨g, hg, _, keeps⟩ := (hf.splitAll pair.nodup edges).exists_rejoin pair (h.ne pair.nodup)
    (.of_joins hα j) (h.beside pair.nodup fun _ => uncrossed_splitAll f)
    (alone.imp (·.splitAll _) (·.splitAll _))
  exact ⟨g, hg, fun e he => keeps e (uncrossed_splitAll f he) (by simp [h.avoids pair.nodup he]),
    by omega⟩

theorem step2_loss (pair : IsPair T F) (allowed : Allows T F α (.step2 x₁ x₂ x₃)) :
    HalfLoss T F (F ⊖ [leaf x₃]) := by
  obtain ⟨-, ⟨-, sib, p, hp, jp, q, hq, jq⟩, cut, -⟩ := allowed
  refine IsCut.halfLoss (B := [leaf x₃]) cut pair.nodup fun f hf => ?_
  by_cases third : Alone f x₃
  · exact ⟨f, hf, by simpa [uncrossed_leaf], by omega⟩
  obtain ⟨w, hw, jw⟩ := id sib
  have ne₁ : x₁ ≠ x₃ := Siblings.ne ⟨p, hp, jp⟩ pair.nodup_tree
  have out : x₂ ∉ p.leaves := jq.symm.disjoint (nodup_of_vertex pair.nodup_tree hq) (by simp)
  have ne₂ : x₂ ≠ x₃ := fun e => out (by simp [jp.mem, e])
  have alone : Alone f x₁ ∨ Alone f x₂ := (sib.share_or_alone hf.forest).resolve_left fun same => by
    obtain e | a | a := Siblings.share_or_alone ⟨p, hp, jp⟩ hf.tree
    · simpa [jw.mem, ne₁.symm, ne₂.symm] using hf.shape p hp w hw x₁ x₃ x₂ e same
        (by simp [jp.mem]) (by simp [jp.mem]) out (by simp [jw.mem]) (by simp [jw.mem])
    · exact sib.ne pair.nodup (a _ same).symm
    · exact third a
  have := (hf.tree _ (jp.right hp)).blocks_split (T := T)
  obtain ⟨g, hg, _, keeps⟩ := (hf.isolate x₃).exists_rejoin pair (sib.ne pair.nodup)
    (.of_alone hq (by simp [jq.mem, jp.mem]) (by simp [jq.mem])
      (by simp +contextual [jq.mem, jp.mem, or_imp, alone_split]))
    (.of_joins hw jw) (alone.imp (·.splitAll [_]) (·.splitAll [_]))
  exact ⟨g, hg, by simpa using keeps _ (uncrossed_leaf.2 (alone_split f x₃)) (by simp [ne₁, ne₂]),
    by omega⟩

theorem IsRootlessCut.loss (h : IsRootlessCut α.leaves F K) (pair : IsPair T F) (hα :
    α ∈ vertices T)
    (lucky : 2 ≤ F.countP (isOpen α.leaves) ∨ F.countP (isOpen α.leaves) = 0 ∧ Faithful F α) :
    HalfLoss T F (F ⊖ rootlessEdges α.leaves F K) :=
  h.2.halfLoss pair.nodup fun f hf =>
    ⟨_, hf.splitAll pair.nodup (h.1.keyEdges_vertices pair hα fun _ => innerFork_mem_vertices),
      fun _ he => uncrossed_splitAll f (rootlessEdges_subset he),
        hf.rootless_growth pair hα h.1 lucky⟩

/-- Lemma 6.5, at a root stopper. -/
theorem root_loss (pair : IsPair T F) (allowed : Allows T F α (.root K)) :
    HalfLoss T F (F ⊖ rootlessEdges α.leaves F K) :=
  let ⟨hα, ⟨consistent, closed, cut⟩, _⟩ := allowed
  cut.loss pair hα (.inr ⟨closed, consistent.faithful_self pair.nodup⟩)

/-- Lemma 6.5, at a disconnected stopper. -/
theorem disconnected_loss (pair : IsPair T F) (allowed : Allows T F α (.disconnected K)) :
    HalfLoss T F (F ⊖ rootlessEdges α.leaves F K) :=
  let ⟨hα, ⟨two, cut⟩, _⟩ := allowed
  cut.loss pair hα (.inl two)

end Rspr.Approx
