import Checker.Numbering
import Checker.Result
import Checker.Valid

/-! # A tree of any degree in arrays, by the certificate's vertex numbers -/

namespace Rspr

/-- The leaves are the vertices below `count`, and the root is the last vertex. -/
structure Shape where
  count : Nat
  parents : Array Nat
  childLists : Array (List Nat)

namespace Shape

def root (T : Shape) : Nat := T.childLists.size - 1
def parent (T : Shape) (v : Nat) : Nat := T.parents.getD v 0
def children (T : Shape) (v : Nat) : List Nat := T.childLists.getD v []

/-- The vertex `w` is `v`, or lies below it. -/
inductive Under (T : Shape) (w : Nat) : Nat → Prop where
  | refl : Under T w w
  | step {c v} : Under T w c → c ∈ T.children v → Under T w v

/-- Every child has one parent, which is an inner vertex with a higher number. -/
def Linked (T : Shape) : Prop :=
  ∀ v, ∀ c ∈ T.children v, c < v ∧ T.parent c = v ∧ T.count ≤ v ∧ v ≤ T.root

/-- The arrays hold a tree on the leaves below `m`, and its clades are among `K`. -/
structure Among (K : List Nat → Prop) (m : Nat) (T : Shape) : Prop where
  count : T.count = m
  linked : T.Linked
  rooted : ∀ x < m, T.Under x T.root
  clades : ∀ v, ∀ x < m, T.Under x v → ∃ E, K E ∧ ∀ y < m, y ∈ E ↔ T.Under y v

variable {T : Shape} {K : List Nat → Prop} {m x u v w a c : Nat}

theorem Under.trans (h : T.Under x w) (h' : T.Under w v) : T.Under x v := by
  induction h' with
  | refl => exact h
  | step _ child ih => exact ih.step child

theorem under_iff : T.Under w v ↔ w = v ∨ ∃ c ∈ T.children v, T.Under w c :=
  ⟨fun h => by cases h <;> grind, fun h => h.elim (· ▸ .refl) fun ⟨_, child, h⟩ => h.step child⟩

theorem Under.exists_child (leaf : x < T.count) (inner : T.count ≤ v) (h : T.Under x v) :
    ∃ c ∈ T.children v, T.Under x c :=
  (under_iff.1 h).resolve_left (by omega)

namespace Linked

variable (linked : T.Linked)
include linked

theorem le (h : T.Under w v) : w ≤ v := by
  induction h with
  | refl => exact Nat.le_refl _
  | step _ child ih => have := linked _ _ child; omega

theorem under_leaf (leaf : v < T.count) (h : T.Under w v) : w = v := by
  cases h with
  | refl => rfl
  | step _ child => have := linked _ _ child; omega

/-- What lies above a child is the child itself, or lies above the parent. -/
theorem above_child (child : c ∈ T.children v) (h : T.Under c u) : c = u ∨ T.Under v u := by
  induction h with
  | refl => exact .inl rfl
  | step _ next ih =>
    rcases ih with rfl | ih
    · exact .inr ((linked _ _ child).2.1 ▸ (linked _ _ next).2.1 ▸ .refl)
    · exact .inr (ih.step next)

theorem nested (h : T.Under x v) (h' : T.Under x u) : T.Under v u ∨ T.Under u v := by
  induction h with
  | refl => exact .inl h'
  | step _ child ih =>
    rcases ih with ih | ih
    · exact (linked.above_child child ih).symm.imp id fun (e : _ = u) => e ▸ Under.refl.step child
    · exact .inr (ih.step child)

theorem child_unique (ha : a ∈ T.children v) (hc : c ∈ T.children v) (h : T.Under x a)
    (h' : T.Under x c) : a = c := by
  have := (linked _ _ ha).1; have := (linked _ _ hc).1
  rcases linked.nested h h' with n | n
  · exact (linked.above_child ha n).resolve_right fun up => by have := linked.le up; omega
  · exact ((linked.above_child hc n).resolve_right fun up => by have := linked.le up; omega).symm

theorem le_root (inside : w ≤ T.root) (h : T.Under w v) : v ≤ T.root := by
  cases h with
  | refl => exact inside
  | step _ child => exact (linked _ _ child).2.2.2

end Linked

/-! ## From a `Multi` -/

def isLinked (T : Shape) : Bool :=
  (List.range T.childLists.size).all fun v =>
    (T.children v).all fun c => c < v && T.parent c == v && T.count ≤ v

mutual
/-- The arrays hold this tree under the vertex `v`. -/
def holds (T : Shape) (v : Nat) : Multi → Bool
  | .leaf x => v == x && x < T.count
  | .node cs => T.count ≤ v && T.holdsAll (T.children v) cs

def holdsAll (T : Shape) : List Nat → List Multi → Bool
  | v :: vs, c :: cs => T.holds v c && T.holdsAll vs cs
  | vs, cs => vs.isEmpty && cs.isEmpty
end

mutual
def setChildren : Numbered → Array (List Nat) → Array (List Nat)
  | .node v cs, lists => setAllChildren cs (lists.set! v (cs.map Numbered.vertex))

def setAllChildren : List Numbered → Array (List Nat) → Array (List Nat)
  | [], lists => lists
  | c :: cs, lists => setAllChildren cs (setChildren c lists)
end

/-- The arrays of a tree on the leaves `0, …, m - 1`. -/
def of (M : Multi) (m : Nat) : Checked Shape := do
  let tree := M.numbered m
  let size := tree.vertex + 1
  let T : Shape := ⟨m, tree.setParents (.replicate size 0), setChildren tree (.replicate size [])⟩
  require (T.isLinked && T.holds T.root M) "a tree cannot be numbered"
  return T

theorem linked_of_isLinked (h : T.isLinked = true) : T.Linked := fun v c child => by
  have inside : v < T.childLists.size := Classical.byContradiction fun out => by
    simp [children, out] at child
  checks [isLinked, List.mem_range] at h
  have := h v inside c child
  simp only [root]; omega

theorem holdsAll_pairs {vs cs} (h : T.holdsAll vs cs = true) :
    (∀ v ∈ vs, ∃ c ∈ cs, T.holds v c = true) ∧ ∀ c ∈ cs, ∃ v ∈ vs, T.holds v c = true := by
  induction vs generalizing cs <;> cases cs <;> simp [holdsAll] at h <;> grind

theorem leaves_of_holds {M} (linked : T.Linked) (h : T.holds v M = true) (leaf : x < T.count) :
    x ∈ M.leaves ↔ T.Under x v := by
  induction M generalizing v with
  | leaf y =>
    checks [holds] at h
    obtain ⟨rfl, lt⟩ := h
    exact ⟨fun h => by simp_all [Under.refl], fun h => by simp [linked.under_leaf lt h]⟩
  | node cs ih =>
    checks [holds] at h
    have := holdsAll_pairs h.2
    rw [Multi.mem_leaves_node, under_iff]; grind

theorem subtree_of_holds {M} (linked : T.Linked) (under : T.Under w v) (h : T.holds v M = true) :
    ∃ S ∈ M.subtrees, T.holds w S = true := by
  induction under generalizing M with
  | refl => exact ⟨M, by simp, h⟩
  | step _ child ih =>
    cases M <;> checks [holds] at h
    · have := linked _ _ child; omega
    · obtain ⟨C, hC, h⟩ := (holdsAll_pairs h.2).1 _ child
      obtain ⟨S, hS, h⟩ := ih h
      exact ⟨S, Multi.mem_subtrees_node.2 (.inr ⟨C, hC, hS⟩), h⟩

theorem of_among {M trees} (hM : M ∈ trees) (perm : M.leaves.Perm (List.range m))
    (h : of M m = .ok T) : Among (Clade trees) m T := by
  obtain ⟨rfl, linked, holds⟩ : T.count = m ∧ T.Linked ∧ T.holds T.root M = true := by
    checks [of] at h; exact h.2 ▸ ⟨rfl, linked_of_isLinked h.1.1, h.1.2⟩
  have rooted : ∀ x < T.count, T.Under x T.root := fun x lt =>
    (leaves_of_holds linked holds lt).1 (by simpa [perm.mem_iff])
  refine ⟨rfl, linked, rooted, fun v x lt under => ?_⟩
  have : T.Under v T.root := (linked.nested under (rooted x lt)).elim id fun up =>
    Nat.le_antisymm (linked.le up) (linked.le_root (Nat.le_refl _) up) ▸ .refl
  obtain ⟨S, hS, h⟩ := subtree_of_holds linked this holds
  exact ⟨_, .of hM hS, fun _ => leaves_of_holds linked h⟩

end Shape
end Rspr
