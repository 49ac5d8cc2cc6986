import Checker.Numbering
import Checker.Result

/-! # A binary tree in arrays, by the certificate's vertex numbers -/

namespace Rspr
open Tree

/-- The leaves are the vertices below `count`. The root is the last vertex, and has the parent 0. -/
structure Arrays where
  count : Nat
  parent : Array Nat
  left : Array Nat
  right : Array Nat

namespace Arrays

def root (A : Arrays) : Nat := A.parent.size - 1

/-- The vertex of a subtree. -/
def number (A : Arrays) : Tree → Nat
  | leaf x => x
  | node a _ => A.parent[A.number a]!

/-- The arrays hold this tree under the vertex `v`. -/
def holds (A : Arrays) (v : Nat) : Tree → Bool
  | leaf x => v == x && x < A.count && v < A.parent.size
  | node a b =>
    let l := A.left[v]!
    let r := A.right[v]!
    A.count ≤ v && v < A.parent.size && l < v && r < v && A.parent[l]! == v && A.parent[r]! == v &&
      A.holds l a && A.holds r b

def setChildren : Tree → Arrays → Nat × Arrays
  | leaf x, A => (x, A)
  | node a b, A =>
    let (l, A) := setChildren a A
    let (r, A) := setChildren b A
    let v := A.parent[l]!
    (v, { A with left := A.left.set! v l, right := A.right.set! v r })

/-- The arrays of a tree on the leaves `0, …, m - 1`. -/
def of (T : Tree) (m : Nat) : Checked Arrays := do
  let parent := T.toMulti.parents m
  let A := (setChildren T ⟨m, parent, .replicate parent.size 0, .replicate parent.size 0⟩).2
  require (A.holds A.root T) "a tree cannot be numbered"
  return A

/-- The sum of a price over the inner vertices under `v`. -/
def total (A : Arrays) (price : Array Nat) (v : Nat) : Tree → Nat
  | leaf _ => 0
  | node a b => A.total price A.left[v]! a + A.total price A.right[v]! b + price[v]!

variable {A : Arrays} {T S a b : Tree} {v m : Nat}

theorem of_holds (h : of T m = .ok A) : A.holds A.root T = true := by
  checks [of] at h; exact h.2 ▸ h.1

theorem number_eq (h : A.holds v T = true) : A.number T = v := by
  induction T generalizing v with
  | leaf x => simp only [holds, number] at *; grind
  | node a b iha _ => have := @iha A.left[v]!; simp only [holds, number] at *; grind

theorem holds_subtree (h : A.holds v T = true) (hS : S ∈ T.subtrees) :
    A.holds (A.number S) S = true := by
  induction T generalizing v with
  | leaf x => rwa [mem_subtrees_leaf.1 hS, number_eq h]
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 hS with rfl | m | m
    · rwa [number_eq h]
    all_goals simp only [holds, Bool.and_eq_true] at h
    · exact iha h.1.2 m
    · exact ihb h.2 m

theorem holds_unique (h : A.holds v T = true) (h' : A.holds v S = true) : T = S := by
  induction T generalizing v S with
  | leaf x => cases S <;> simp only [holds] at * <;> grind
  | node a b iha ihb =>
    cases S <;> simp only [holds, Bool.and_eq_true] at h h'
    · clear iha ihb; grind
    · rw [iha h.1.2 h'.1.2, ihb h.2 h'.2]

/-- No two vertices have the same number. -/
theorem number_inj (h : A.holds v T = true) (ha : a ∈ T.subtrees) (hb : b ∈ T.subtrees)
    (e : A.number a = A.number b) : a = b :=
  holds_unique (holds_subtree h ha) (e ▸ holds_subtree h hb)

theorem number_lt (h : A.holds v T = true) (hS : S ∈ T.subtrees) : A.number S < A.parent.size := by
  have := holds_subtree h hS
  cases S <;> simp only [holds, Bool.and_eq_true, decide_eq_true_eq] at this <;> omega

theorem children (h : A.holds v T = true) (hS : node a b ∈ T.subtrees) :
    let p := A.number (node a b)
    p < A.parent.size ∧ A.left[p]! = A.number a ∧ A.right[p]! = A.number b ∧
      A.number a < p ∧ A.number b < p ∧ A.parent[A.number a]! = p ∧ A.parent[A.number b]! = p := by
  have := holds_subtree h hS
  simp only [holds, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at this
  rw [number_eq this.1.2, number_eq this.2]; omega

end Arrays
end Rspr
