import Approximation.Stages

/-!
# Stoppers, as the contracts define them

The rules allow more cuts than the paper builds, and `verify` accepts only the paper's. This folder
restates its contracts, so that both checkers give one verdict. No theorem depends on it: it can
only reject a stage, and what it lets pass must still be allowed by a rule.
-/

namespace Rspr.Approx.Contracts
open Tree

/-- A set `X` of leaves in one component: its forks, with the edges that hang from each side. -/
inductive Skeleton where
  | tip (x : Nat)
  | fork (l r : Tree) (a b : Skeleton) (onLeft onRight : List Tree)

namespace Skeleton

/-- ℓ_F(X). -/
def top : Skeleton → Tree
  | tip x => leaf x
  | fork l r .. => node l r

def shape : Skeleton → Tree
  | tip x => leaf x
  | fork _ _ a b .. => node a.shape b.shape

def leaves (s : Skeleton) : List Nat := s.shape.leaves

def hanging : Skeleton → List Tree
  | tip _ => []
  | fork _ _ a b p q => p ++ q ++ a.hanging ++ b.hanging

/-- N_X at the top. -/
def paths : Skeleton → Nat
  | tip _ => 1
  | fork _ _ a b p q => (if p.isEmpty then a.paths else 0) + if q.isEmpty then b.paths else 0

/-- The fewest exclusive edges down to a leaf, unless a fork is a semi-close stopper. -/
def clear (atRoot : Bool) : Skeleton → Option Nat
  | tip _ => some 0
  | s@(fork _ _ a b p q) => do
    let (m, n) := ((← a.clear false) + p.length, (← b.clear false) + q.length)
    let weak := m + n = 2 && !atRoot && !(s matches fork _ _ (tip _) (tip _) ..)
    if m + n < 3 && !weak then none else min m n

end Skeleton

/-- The skeleton of `X` in a subtree, and the edges that hang above its top. -/
def skeletonIn (X : List Nat) : Tree → Option (Skeleton × List Tree)
  | leaf x => if x ∈ X then some (.tip x, []) else none
  | node l r =>
    match skeletonIn X l, skeletonIn X r with
    | some (a, p), some (b, q) => some (.fork l r a b p q, [])
    | some (a, p), none => some (a, r :: p)
    | none, some (b, q) => some (b, l :: q)
    | none, none => none

/-- The skeleton of `X` in each component that it meets, and whether its top is the root. -/
def skeletons (X : List Nat) (F : Forest) : List (Skeleton × Bool) :=
  F.filterMap fun t => (skeletonIn X t).map fun (s, above) => (s, above.isEmpty)

/-- The least leaf, and the tree with that leaf's side first at each vertex. -/
def ordered : Tree → Nat × Tree
  | leaf x => (x, leaf x)
  | node l r =>
    let ((x, a), (y, b)) := (ordered l, ordered r)
    if x < y then (x, node a b) else (y, node b a)

/-- The skeleton of a consistent vertex of T, and whether its top is a root. -/
def consistent (F : Forest) (α : Tree) : Option (Skeleton × Bool) := do
  let [(s, atRoot)] := skeletons α.leaves F | none
  guard (ordered s.shape = ordered α)
  return (s, atRoot)

/-- The skeleton of a consistent vertex that has no stopper at it or below it. -/
def clearVertex (F : Forest) (α : Tree) : Option Skeleton := do
  let (s, false) ← consistent F α | none
  let _ ← s.clear false
  return s

/-- The ports with leaves of `X` that hang from a skeleton. -/
def ports (s : Skeleton) (X : List Nat) : List Tree :=
  s.hanging.filter fun u => u matches node .. && meets X u

end Rspr.Approx.Contracts
