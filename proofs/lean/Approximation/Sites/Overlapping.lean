import Approximation.Sites.Stoppers

/-! # Overlapping stoppers, ports and dangling leaves -/

namespace Rspr.Approx
open Tree

/-- The children `a` and `b` of `α` are clear in the component `t`, and `α` is not consistent. -/
structure Overlapping (T F : Forest) (α a b t : Tree) : Prop where
  pair : IsPair T F
  site : α ∈ vertices T
  joins : Joins α a b
  root : t ∈ F
  left : ClearIn t a
  right : ClearIn t b
  inconsistent : ¬Embeds α t

/-- **(NP)** An edge that hangs from a path between two leaves of `X₁`, and has leaves of `X₂` but
none of `X₁` below it, enters a leaf. -/
def NoPort (X₁ X₂ : List Nat) (t : Tree) : Prop :=
  ∀ q ∈ t.subtrees, ∀ s u, Joins q s u → meets X₁ s → meets X₁ u = false → meets X₂ u →
    (∃ x ∈ X₁, x ∉ q.leaves) → ∃ y, u = leaf y

variable {T F : Forest} {α a b t q s u l r : Tree} {X : List Nat} {K : Picks} {E : List Tree}
  {x : Nat}

theorem Embeds.child (h : Embeds a t) (j : Joins t l r) (hr : Approx.meets a.leaves r = false) :
    Embeds a l := by
  have out {c} (e : Embeds c r) (sub : ∀ x ∈ c.leaves, x ∈ a.leaves) : False := by
    simp [meets_mono (fun x _ => sub x) e.meets] at hr
  rcases j with rfl | rfl <;> cases h <;>
    first | assumption | exact (out ‹Embeds _ r› (by simp +contextual)).elim

theorem Embeds.within (h : Embeds a t) (hn : t.leaves.Nodup) (hu : u ∈ t.subtrees)
    (all : ∀ x ∈ a.leaves, x ∈ u.leaves) : Embeds a u :=
  within_induction (P := fun t => Embeds a t → Embeds a u) hn hu all id
    (fun _ _ _ j _ hr ih e => ih (e.child j hr)) h

theorem keepCherry_grows {G : Forest} {y} (h : F.length + 2 ≤ G.length) :
    F.length < (keepCherry x y G).length := by
  have := List.le_length_erase (a := leaf x) (l := G)
  have := List.le_length_erase (a := leaf y) (l := G.erase (leaf x))
  simp only [keepCherry, List.length_cons]; omega

namespace Overlapping

variable (h : Overlapping T F α a b t)
include h

theorem symm : Overlapping T F α b a t :=
  { h with joins := h.joins.symm, left := h.right, right := h.left }

theorem nodup : t.leaves.Nodup := nodup_of_vertex h.pair.nodup (root_mem_vertices h.root)

theorem vertex (hq : q ∈ t.subtrees) : q ∈ vertices F := mem_vertices.2 ⟨t, h.root, hq⟩

theorem nodup_left : a.leaves.Nodup := nodup_of_vertex h.pair.nodup_tree (h.joins.left h.site)

theorem disjoint (ha : x ∈ a.leaves) : x ∉ b.leaves :=
  h.joins.disjoint (nodup_of_vertex h.pair.nodup_tree h.site) ha

/-- No vertex has all of one side under one child, and all of the other side under the other. -/
theorem outside (hq : q ∈ t.subtrees) (j : Joins q l r) (hl : meets b.leaves l = false)
    (hr : meets a.leaves r = false) :
    (∃ x ∈ a.leaves, x ∉ q.leaves) ∨ ∃ x ∈ b.leaves, x ∉ q.leaves := by
  refine Classical.byContradiction fun no => h.inconsistent (.mono ?_ hq)
  simp only [not_or, not_exists, not_and, Classical.not_not] at no
  have ea := (h.left.embeds.within h.nodup hq no.1).child j hr
  have eb := (h.right.embeds.within h.nodup hq no.2).child j.symm hl
  rcases h.joins with rfl | rfl <;> rcases j with rfl | rfl <;>
    first | exact .node ‹_› ‹_› | exact .swap ‹_› ‹_›

end Overlapping

theorem exists_parent (hx : x ∈ t.leaves) (hX : meets X t) (no : x ∉ X) :
    ∃ q ∈ t.subtrees, ∃ s u, Joins q s u ∧ meets X s ∧ meets X u = false ∧ x ∈ u.leaves := by
  induction t with
  | leaf y => simp_all [meets]
  | node l r ihl ihr =>
    have down {l' r'} (j : Joins (node l r) l' r') (hx : x ∈ l'.leaves)
        (ih : meets X l' → ∃ q ∈ l'.subtrees, ∃ s u, Joins q s u ∧ meets X s ∧ meets X u = false ∧
          x ∈ u.leaves) :
        ∃ q ∈ (node l r).subtrees, ∃ s u, Joins q s u ∧ meets X s ∧ meets X u = false ∧
            x ∈ u.leaves := by
      cases m : meets X l'
      · exact ⟨_, self_mem_subtrees _, r', l', j.symm, by simpa [j.meets, m] using hX, m, hx⟩
      · exact (ih m).imp fun _ => .imp_left j.subtree
    exact (List.mem_append.1 hx).elim (fun k => down (.inl rfl) k (ihl k)) fun k =>
      down (.inr rfl) k (ihr k)

/-- With no port, a side that is a single leaf dangles from an arch of the other. -/
theorem Overlapping.dangles {x₂} (h : Overlapping T F α a (leaf x₂) t)
    (np : NoPort a.leaves [x₂] t) :
    ∃ q ∈ t.subtrees, ∃ s, Joins q s (leaf x₂) ∧ meets a.leaves s ∧
      meets a.leaves (leaf x₂) = false ∧ ∃ x ∈ a.leaves, x ∉ q.leaves := by
  obtain ⟨q, hq, s, u, j, hs, hu, xu⟩ := exists_parent (h.right.embeds.subset x₂ (.head _))
    h.left.embeds.meets (h.symm.disjoint (.head _))
  have off : meets [x₂] s = false := meets_false.2 fun z k e =>
    j.disjoint (nodup_of_subtree hq h.nodup) k (List.mem_singleton.1 e ▸ xu)
  have out := (h.outside hq j off hu).resolve_right (by simp [j.mem, xu])
  obtain ⟨y, rfl⟩ := np q hq s u j hs hu (meets_iff.2 ⟨_, xu, .head _⟩) out
  obtain rfl : x₂ = y := by simpa using xu
  exact ⟨q, hq, s, j, hs, hu, out⟩

end Rspr.Approx
