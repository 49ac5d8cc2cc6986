import Approximation.Sites.Keys

/-! # Clear vertices and stoppers -/

namespace Rspr.Approx
open Tree

/-- The vertex `β` of T is consistent with the component `t`, does not lie at its root, and has its
leaves far apart there. -/
structure ClearIn (t β : Tree) : Prop where
  embeds : Embeds β t
  isOpen : isOpen β.leaves t
  s1 : S1 β.leaves t
  s2 : S2 β.leaves t

def Clear (F : Forest) (β : Tree) : Prop := ∃ t ∈ F, ClearIn t β

/-- A stopper is a vertex of T that is not clear, while both its children are. -/
def Stopper (T F : Forest) (α : Tree) : Prop :=
  α ∈ vertices T ∧ ¬Clear F α ∧ ∃ a b, α = node a b ∧ Clear F a ∧ Clear F b

variable {T F : Forest} {α a b t u : Tree} {X : List Nat} {x : Nat}

theorem isOpen_within (hn : t.leaves.Nodup) (hu : u ∈ t.subtrees) (all : ∀ x ∈ X, x ∈ u.leaves)
    (h : meets X u) : u = t ∨ isOpen X t :=
  within_induction (P := fun t => u = t ∨ isOpen X t) hn hu all (.inl rfl)
    fun _ _ _ j sub hr _ => .inr (by simp [j.isOpen, hr, meets_of_subtree sub h])

theorem Reduced.clear_leaf (reduced : Reduced T F) (hn : (leavesOf F).Nodup) (hx : x ∈ leavesOf F) :
    Clear F (leaf x) := by
  obtain ⟨t, ht, hx⟩ := mem_leavesOf.1 hx
  have nt := nodup_of_vertex hn (root_mem_vertices ht)
  have sub := leaf_mem_subtrees hx
  exact ⟨t, ht, (Embeds.refl _).mono sub,
    (isOpen_within nt sub (fun _ => id) (Embeds.refl _).meets).resolve_left
      fun e => reduced x (.inl (e ▸ ht)),
    .lift (u := leaf x) trivial nt sub fun _ => id, .lift (u := leaf x) trivial nt sub fun _ => id⟩

/-- **Lemma 6.8.** Every reduced pair but the empty one has a stopper. -/
theorem exists_stopper (pair : IsPair T F) (reduced : Reduced T F) (ne : F ≠ []) :
    ∃ α, Stopper T F α := by
  have below (β) : β ∈ vertices T → Clear F β ∨ ∃ α, Stopper T F α := by
    induction β with
    | leaf x => exact fun h => .inl (reduced.clear_leaf pair.nodup (pair.mem_of_vertex h (by simp)))
    | node a b iha ihb =>
      intro h
      have j : Joins (node a b) a b := .inl rfl
      refine (iha (j.left h)).elim (fun ca => (ihb (j.right h)).elim (fun cb => ?_) .inr) .inr
      exact Classical.or_iff_not_imp_left.2 fun no => ⟨_, h, no, a, b, rfl, ca, cb⟩
  obtain ⟨s, hs⟩ := List.exists_mem_of_ne_nil F ne
  have all {t} (ht : t ∈ F) (x) (hx : x ∈ t.leaves) :=
    pair.perm.mem_iff.2 (mem_leavesOf.2 ⟨t, ht, hx⟩)
  match T, pair.single with
  | [], _ => exact s.exists_leaf.elim fun x hx => nomatch all hs x hx
  | [root], _ =>
    -- The root is not clear, since every vertex of F has one of its leaves below.
    refine (below root (root_mem_vertices (.head _))).resolve_left fun ⟨t, ht, clear⟩ => ?_
    have inclusive (u) (hu : u ∈ t.subtrees) : meets root.leaves u := u.exists_leaf.elim fun x hx =>
      meets_iff.2 ⟨x, hx, by simpa using all ht x (mem_leaves_of_subtree hu hx)⟩
    have := clear.isOpen
    cases t with
    | leaf => cases this
    | node l r => simp [isOpen, inclusive l, inclusive r] at this

theorem IsCut.grows {B} (h : IsCut F B) (ne : B ≠ []) : F.length < (F ⊖ B).length :=
  h ▸ Nat.lt_add_of_pos_right (List.length_pos_iff.2 ne)

theorem keyEdges_ne_nil {K} : keyEdges a.leaves K ≠ [] := by
  obtain ⟨x, hx⟩ := a.exists_leaf
  simp [keyEdges, List.ne_nil_of_mem hx]

theorem Reduced.rootless_ne_nil (reduced : Reduced T F) {K} : rootlessEdges a.leaves F K ≠ [] := by
  rw [rootlessEdges, List.filter_eq_self.2 fun x _ => by simpa using fun k => reduced x (.inl k)]
  exact keyEdges_ne_nil

/-- The children of `α` are clear in two components. -/
theorem disconnected_ready {s} (pair : IsPair T F) (reduced : Reduced T F) (hα : α ∈ vertices T)
    (j : Joins α a b) (ht : t ∈ F) (hs : s ∈ F) (ne : t ≠ s) (ca : ClearIn t a) (cb : ClearIn s b) :
    Ready α.leaves F (Allows T F α <| .disconnected ·) := by
  have home {t a u x} (ht : t ∈ F) (c : ClearIn t a) (hu : u ∈ F) (xu : x ∈ u.leaves)
      (xa : x ∈ a.leaves) : t = u := root_unique pair.nodup ht hu (c.embeds.subset x xa) xu
  have own {t s a b} (j : Joins α a b) (ht : t ∈ F) (hs : s ∈ F) (ne : t ≠ s) (ca : ClearIn t a)
      (cb : ClearIn s b) : NoBarePath α.leaves t ∧ isOpen α.leaves t := by
    have only (x) (xt : x ∈ t.leaves) (k : x ∈ α.leaves) : x ∈ a.leaves :=
      (j.mem.1 k).resolve_right fun k => ne (home hs cb ht xt k).symm
    have same (u) (hu : u ∈ t.subtrees) : meets α.leaves u = meets a.leaves u := Bool.eq_iff_iff.2
      ⟨meets_mono fun x k => only x (mem_leaves_of_subtree hu k), meets_mono fun _ _ k =>
        j.mem.2 (.inl k)⟩
    refine ⟨ca.s1.noBarePath.mono only, ?_⟩
    have := ca.isOpen
    cases t with
    | leaf => cases this
    | node l r => rwa [isOpen, same l (by simp), same r (by simp)]
  have first := own j ht hs ne ca cb
  have second := own j.symm hs ht ne.symm cb ca
  refine ⟨⟨pair.nodup, nodup_of_vertex pair.nodup_tree hα⟩, fun _ => pair.mem_of_vertex hα,
    fun u hu => ?_, fun K cut => ⟨hα, ⟨?_, cut⟩, cut.2, cut.2.grows reduced.rootless_ne_nil⟩⟩
  · cases h : meets α.leaves u
    · exact .exclusive h
    obtain ⟨x, xu, k⟩ := meets_iff.1 h
    exact (j.mem.1 k).elim (home ht ca hu xu · ▸ first.1) (home hs cb hu xu · ▸ second.1)
  rw [(List.perm_cons_erase ht).countP_eq, List.countP_cons, if_pos first.2]
  exact Nat.succ_le_succ (List.countP_pos_iff.2 ⟨s, (List.mem_erase_of_ne ne.symm).2 hs, second.2⟩)

end Rspr.Approx
