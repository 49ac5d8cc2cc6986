import Approximation.Forks
import Approximation.Sites.Live

/-! # How far apart the leaves of a set lie -/

namespace Rspr.Approx
open Tree

/-- The fewest pendant edges on a path down to a leaf of `X`, where an `X`-inclusive one counts
`w`. -/
def nearest (w : Nat) (X : List Nat) : Tree → Nat
  | leaf _ => 0
  | node l r =>
    match meets X l, meets X r with
    | true, true => min (nearest w X l) (nearest w X r) + w
    | true, false => nearest w X l + 1
    | false, _ => nearest w X r + 1

/-- Between any two leaves of `X` hang `k` or more edges, where an `X`-inclusive one counts `w`. -/
def Spaced (w k : Nat) (X : List Nat) : Tree → Prop
  | leaf _ => True
  | node l r => Spaced w k X l ∧ Spaced w k X r ∧
    (meets X l → meets X r → k ≤ nearest w X l + nearest w X r)

/-- A path with no `X`-exclusive edge leads down to a leaf of `X`: N_X ≥ 1. -/
abbrev Bare (X : List Nat) (t : Tree) : Prop := nearest 0 X t = 0

/-- No bare path joins two leaves of `X`: N_X ≤ 1 at every vertex. -/
abbrev NoBarePath := Spaced 0 1

/-- Two or more `X`-exclusive edges hang between any two leaves of `X`. -/
abbrev S1 := Spaced 0 2

/-- Any two leaves of `X` are far apart: three or more edges hang between them. -/
abbrev S2 := Spaced 1 3

variable {F : Forest} {X Y : List Nat} {t u l r e : Tree} {w k x : Nat}

namespace Joins

theorem meets (j : Joins t l r) : meets X t = (meets X l || meets X r) := by
  rcases j with rfl | rfl <;> simp [Approx.meets, Bool.or_comm]

theorem nearest_side (j : Joins t l r) (hl : Approx.meets X l) (hr : Approx.meets X r = false) :
    nearest w X t = nearest w X l + 1 := by rcases j with rfl | rfl <;> simp [nearest, hl, hr]

theorem nearest_fork (j : Joins t l r) (hl : Approx.meets X l) (hr : Approx.meets X r) :
    nearest w X t = min (nearest w X l) (nearest w X r) + w := by
  rcases j with rfl | rfl <;> simp [nearest, hl, hr, Nat.min_comm]

theorem spaced (j : Joins t l r) : Spaced w k X t ↔ Spaced w k X l ∧ Spaced w k X r ∧
    (Approx.meets X l → Approx.meets X r → k ≤ nearest w X l + nearest w X r) := by
  rcases j with rfl | rfl <;> simp only [Spaced] <;> grind

theorem isOpen (j : Joins t l r) : isOpen X t = (Approx.meets X l != Approx.meets X r) := by
  rcases j with rfl | rfl <;> simp [Approx.isOpen, bne_comm]

theorem under (j : Joins t l r) : (under X t).Perm (under X l ++ under X r) := by
  rcases j with rfl | rfl <;> simp [under_node, List.perm_append_comm]

theorem forks (j : Joins t l r) : (forks X t).Perm
    ((if Approx.meets X l && Approx.meets X r then [t] else []) ++ (forks X l ++ forks X r)) := by
  rcases j with rfl | rfl
  · exact .refl _
  · rw [Bool.and_comm]; exact .append_left _ List.perm_append_comm

theorem child_side (j : Joins t l r) : l ∈ sideEdges X t := by
  rcases j with rfl | rfl <;> simp [sideEdges]

theorem side (j : Joins t l r) (hr : Approx.meets X r = false) (he : e ∈ l :: sideEdges X l) :
    e ∈ sideEdges X t := by
  rcases j with rfl | rfl <;> rcases List.mem_cons.1 he with rfl | he <;> simp [sideEdges, *]

theorem touching (j : Joins t l r) (he : e ∈ l :: sideEdges X l) : e ∈ touching X t := by
  rcases j with rfl | rfl <;> rcases List.mem_cons.1 he with rfl | he <;> simp [Approx.touching, *]

end Joins

/-- Induction over the vertices that meet `X`. At a fork, the first child has the smaller `key`. -/
theorem meets_induction {P : Tree → Prop} (key : Tree → Nat) (h : meets X t)
    (leaf : ∀ x ∈ X, P (leaf x))
    (side : ∀ t l r, Joins t l r → meets X l → meets X r = false → P l → P t)
    (fork : ∀ t l r, Joins t l r → meets X l → meets X r → key l ≤ key r → P l → P r → P t) :
        P t := by
  induction t with
  | leaf x => exact leaf x (by simpa [meets] using h)
  | node l r ihl ihr =>
    cases hl : meets X l <;> cases hr : meets X r
    · simp [meets, hl, hr] at h
    · exact side _ r l (.inr rfl) hr hl (ihr hr)
    · exact side _ l r (.inl rfl) hl hr (ihl hl)
    · exact (Nat.le_total (key l) (key r)).elim (fork _ l r (.inl rfl) hl hr · (ihl hl) (ihr hr))
        (fork _ r l (.inr rfl) hr hl · (ihr hr) (ihl hl))

theorem meets_of_subtree (hu : u ∈ t.subtrees) (h : meets X u) : meets X t :=
  let ⟨x, hx, k⟩ := meets_iff.1 h; meets_iff.2 ⟨x, mem_leaves_of_subtree hu hx, k⟩

theorem meets_mono (sub : ∀ x ∈ t.leaves, x ∈ Y → x ∈ X) (h : meets Y t) : meets X t :=
  let ⟨x, hx, k⟩ := meets_iff.1 h; meets_iff.2 ⟨x, hx, sub x hx k⟩

theorem Embeds.meets (h : Embeds u t) : meets u.leaves t :=
  let ⟨x, hx⟩ := u.exists_leaf; meets_iff.2 ⟨x, h.subset x hx, hx⟩

theorem under_exclusive (h : meets X t = false) : under X t = [] := by
  simpa [under] using meets_false.1 h

theorem forks_exclusive (h : meets X t = false) : forks X t = [] := (length_under X t).2 h

theorem isOpen_exclusive (h : meets X t = false) : isOpen X t = false := by
  cases t <;> simp_all [isOpen, meets]

theorem not_bare_of_open (h : isOpen X t) : ¬Bare X t := by
  cases t with
  | leaf => cases h
  | node l r => cases hl : meets X l <;> cases hr : meets X r <;> simp_all [isOpen, Bare, nearest]

/-- Counting the `X`-inclusive edges too adds at least one, if there is a fork. -/
theorem nearest_le (h : meets X t) :
    nearest 0 X t + (if forks X t = [] then 0 else 1) ≤ nearest 1 X t := by
  refine meets_induction (P :=
    fun t => nearest 0 X t + (if forks X t = [] then 0 else 1) ≤ nearest 1 X t)
    (fun _ => 0) h (by simp [nearest, forks]) (fun t l r j hl hr ih => ?_)
    fun t l r j hl hr _ ihl ihr => ?_
  · have := (j.forks (X := X)).length_eq
    simp only [hr, forks_exclusive hr, Bool.and_false, Bool.false_eq_true, if_false,
      List.nil_append, List.append_nil] at this
    simp only [j.nearest_side hl hr, ← List.length_eq_zero_iff, this] at ih ⊢; omega
  · rw [j.nearest_fork hl hr, j.nearest_fork hl hr]; split <;> omega

theorem nearest_mono (le : w ≤ 1) (sub : ∀ x ∈ t.leaves, x ∈ Y → x ∈ X) (h : meets Y t) :
    nearest w X t ≤ nearest w Y t := by
  induction t with
  | leaf => exact Nat.le_refl _
  | node l r ihl ihr =>
    obtain ⟨sl, sr⟩ := List.forall_mem_append.1 sub
    have ihl := ihl sl; have ihr := ihr sr; have ml := meets_mono sl; have mr := meets_mono sr
    revert ihl ihr ml mr h; simp only [nearest, meets]
    cases meets X l <;> cases meets X r <;> cases meets Y l <;> cases meets Y r <;> simp <;> omega

namespace Spaced

/-- The leaves of a subset lie as far apart. -/
theorem mono (h : Spaced w k X t) (sub : ∀ x ∈ t.leaves, x ∈ Y → x ∈ X) (le : w ≤ 1 := by decide) :
    Spaced w k Y t := by
  induction t with
  | leaf => trivial
  | node l r ihl ihr =>
    obtain ⟨sl, sr⟩ := List.forall_mem_append.1 sub
    exact ⟨ihl h.1 sl, ihr h.2.1 sr, fun hl hr =>
      Nat.le_trans (h.2.2 (meets_mono sl hl) (meets_mono sr hr))
        (Nat.add_le_add (nearest_mono le sl hl) (nearest_mono le sr hr))⟩

theorem noBarePath (h : S1 X t) : NoBarePath X t := by
  induction t with
  | leaf => trivial
  | node l r ihl ihr => exact ⟨ihl h.1, ihr h.2.1, fun hl hr => Nat.le_of_succ_le (h.2.2 hl hr)⟩

theorem subtree (h : Spaced w k X t) (hu : u ∈ t.subtrees) : Spaced w k X u := by
  induction t with
  | leaf => exact mem_subtrees_leaf.1 hu ▸ h
  | node l r ihl ihr => exact (mem_subtrees_node.1 hu).elim (· ▸ h) (·.elim (ihl h.1) (ihr h.2.1))

theorem exclusive (h : meets X t = false) : Spaced w k X t := by
  induction t <;> simp_all [Spaced, meets]

end Spaced

/-- Induction from a subtree that holds all of `X`, up to the root. -/
theorem within_induction {P : Tree → Prop} (hn : t.leaves.Nodup) (hu : u ∈ t.subtrees)
    (all : ∀ x ∈ X, x ∈ u.leaves) (base : P u)
    (step : ∀ t l r, Joins t l r → u ∈ l.subtrees → meets X r = false → P l → P t) : P t := by
  induction t with
  | leaf => exact mem_subtrees_leaf.1 hu ▸ base
  | node l r ihl ihr =>
    have up {l' r'} (j : Joins (node l r) l' r') (hu : u ∈ l'.subtrees) := step _ _ _ j hu <|
      meets_false.2 fun x hx k => j.disjoint hn (mem_leaves_of_subtree hu (all x k)) hx
    rcases mem_subtrees_node.1 hu with rfl | hu | hu
    · exact base
    · exact up (.inl rfl) hu (ihl (nodup_node.1 hn).1 hu)
    · exact up (.inr rfl) hu (ihr (nodup_node.1 hn).2.1 hu)

theorem Spaced.lift (h : Spaced w k X u) (hn : t.leaves.Nodup) (hu : u ∈ t.subtrees)
    (all : ∀ x ∈ X, x ∈ u.leaves) : Spaced w k X t :=
  within_induction hn hu all h fun _ _ _ j _ hr ih => j.spaced.2 ⟨ih, .exclusive hr, by simp [hr]⟩

/-- The other components have no leaf of `X`. -/
theorem exclusive_of_erase {s} (hn : (leavesOf F).Nodup) (ht : t ∈ F) (all : ∀ x ∈ X, x ∈ t.leaves)
    (hs : s ∈ F.erase t) : meets X s = false :=
  meets_false.2 fun x hx k =>
    (List.nodup_append.1 (((List.perm_cons_erase ht).flatMap_right _).nodup_iff.1 hn)).2.2
      x (all x k) x (mem_leavesOf.2 ⟨s, hs, hx⟩) rfl

theorem forks_within (hn : (leavesOf F).Nodup) (hu : u ∈ vertices F) (all : ∀ x ∈ X, x ∈ u.leaves) :
    (F.flatMap (forks X)).Perm (forks X u) := by
  obtain ⟨t, ht, hu⟩ := mem_vertices.1 hu
  refine ((List.perm_cons_erase ht).flatMap_right _).trans ?_
  rw [List.flatMap_cons, List.flatMap_eq_nil_iff.2 fun s hs => forks_exclusive <|
    exclusive_of_erase hn ht (fun x k => mem_leaves_of_subtree hu (all x k)) hs, List.append_nil]
  exact within_induction (P := fun t => (forks X t).Perm (forks X u))
    (nodup_of_vertex hn (root_mem_vertices ht)) hu all (.refl _)
    fun _ _ _ j _ hr ih => j.forks.trans (by simpa [hr, forks_exclusive hr])

end Rspr.Approx
