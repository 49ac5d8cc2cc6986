/-!
# What the theorems are about

Trees, rSPR moves, agreement forests and distances. This file has definitions only. To know what a
theorem says, read its statement and this file. `Distance/Examples.lean` tries them on small trees.
-/

namespace Rspr

/-- `k` is the least number with the property `P`. -/
def IsLeast (P : Nat → Prop) (k : Nat) : Prop := P k ∧ ∀ j, P j → k ≤ j

/-- There is a least number with the property `P`, and it lies between `lower` and `upper`. -/
def LeastBetween (P : Nat → Prop) (lower upper : Nat) : Prop :=
  ∃ k, IsLeast P k ∧ lower ≤ k ∧ k ≤ upper

/-! ## Rooted binary trees -/

/-- A rooted binary tree. Its leaves are labelled by numbers. -/
inductive Tree where
  | leaf (label : Nat)
  | node (left right : Tree)
  deriving DecidableEq

/-- The labels, from left to right. -/
def Tree.leaves : Tree → List Nat
  | leaf x => [x]
  | node a b => a.leaves ++ b.leaves

/-- The subtree under each vertex, the root and the leaves included. -/
def Tree.subtrees : Tree → List Tree
  | leaf x => [leaf x]
  | node a b => node a b :: (a.subtrees ++ b.subtrees)

/-- Two trees can be compared if no label repeats, and both have the same labels. -/
def Comparable (T U : Tree) : Prop := T.leaves.Nodup ∧ T.leaves.Perm U.leaves

/-- The same tree, but for the order of children. -/
inductive Same : Tree → Tree → Prop where
  | leaf (x) : Same (.leaf x) (.leaf x)
  | node {a b c d} : Same a c → Same b d → Same (.node a b) (.node c d)
  | swap {a b c d} : Same a d → Same b c → Same (.node a b) (.node c d)

/-! ## The rSPR distance -/

/-- `Graft S R T`: attaching `S` to an edge of `R`, or above the root of `R`, gives `T`.
Read backwards: pruning `S` from `T` leaves `R`. -/
inductive Graft (S : Tree) : Tree → Tree → Prop where
  | above (R) : Graft S R (.node R S)
  | left {a a'} (b) : Graft S a a' → Graft S (.node a b) (.node a' b)
  | right (a) {b b'} : Graft S b b' → Graft S (.node a b) (.node a b')

/-- One rSPR move: prune a subtree `S` from `T`, and regraft it to the rest `R` to get `U`. -/
def Move (T U : Tree) : Prop :=
  ∃ S R T' U', Same T T' ∧ Graft S R T' ∧ Graft S R U' ∧ Same U' U

/-- `Moves T U k`: a sequence of `k` moves turns `T` into `U`. -/
inductive Moves : Tree → Tree → Nat → Prop where
  | done {T U} : Same T U → Moves T U 0
  | step {T V U k} : Move T V → Moves V U k → Moves T U (k + 1)

/-- The rSPR distance of `T` and `U` is `d`: it takes `d` moves, and no fewer will do. -/
def Distance (T U : Tree) (d : Nat) : Prop := IsLeast (Moves T U) d

/-! ## Agreement forests -/

/-- The tree on the leaves in `block` alone, with vertices of one child suppressed.
It is `none` if there is no such leaf. -/
def Tree.restrict (block : List Nat) : Tree → Option Tree
  | leaf x => if x ∈ block then some (leaf x) else none
  | node a b =>
    match a.restrict block, b.restrict block with
    | some a', some b' => some (node a' b')
    | some a', none => some a'
    | none, b' => b'

/-- The paths between the leaves of `block` use the edge above the subtree `S`. -/
def Uses (block : List Nat) (S : Tree) : Prop :=
  (∃ x ∈ block, x ∈ S.leaves) ∧ (∃ y ∈ block, y ∉ S.leaves)

/-- An agreement forest of any number of trees, given by the leaves of its components. -/
structure AgreementForest (trees : List Tree) (blocks : List (List Nat)) : Prop where
  /-- The blocks partition the leaves. -/
  partition : ∀ T ∈ trees, blocks.flatten.Perm T.leaves
  /-- No block is empty, and each has the same shape in all trees. -/
  agree : ∀ B ∈ blocks, ∀ T ∈ trees, ∀ U ∈ trees,
    ∃ t u, T.restrict B = some t ∧ U.restrict B = some u ∧ Same t u
  /-- No two blocks use the same edge. In a binary tree, they then share no vertex either. -/
  disjoint : ∀ T ∈ trees, ∀ S ∈ T.subtrees, blocks.Pairwise fun A B => ¬(Uses A S ∧ Uses B S)

/-- `Cuts trees k`: the trees have an agreement forest of `k + 1` blocks. -/
def Cuts (trees : List Tree) (k : Nat) : Prop :=
  ∃ blocks, AgreementForest trees blocks ∧ blocks.length = k + 1

/-- The tree with the root leaf: a new root, whose other child is a leaf with a new label `ρ`. -/
def Tree.withRoot (T : Tree) (ρ : Nat) : Tree := .node T (.leaf ρ)

/-! ## Polytomies and rootings -/

/-- A rooted tree whose vertices have any number of children. -/
inductive Multi where
  | leaf (label : Nat)
  | node (children : List Multi)

/-- The labels, from left to right. -/
def Multi.leaves : Multi → List Nat
  | leaf x => [x]
  | node children => (children.map Multi.leaves).flatten

/-- The subtree under each vertex, the root and the leaves included. -/
def Multi.subtrees : Multi → List Multi
  | leaf x => [leaf x]
  | node children => node children :: (children.map Multi.subtrees).flatten

/-- A binary tree, seen as a tree of any degree. -/
def Tree.toMulti : Tree → Multi
  | leaf x => .leaf x
  | node a b => .node [a.toMulti, b.toMulti]

/-- `T` is a binary refinement of `M`: it has the same leaves, and every clade of `M`. -/
def Refines (T : Tree) (M : Multi) : Prop :=
  T.leaves.Perm M.leaves ∧ ∀ C ∈ M.subtrees, ∃ S ∈ T.subtrees, S.leaves.Perm C.leaves

/-- `T` is a binary refinement of `M` rooted anywhere, on an edge or at a vertex: each edge of `M`
splits the leaves in two, and one side or the other is a clade of `T`. -/
def RefinesUnrooted (T : Tree) (M : Multi) : Prop :=
  T.leaves.Perm M.leaves ∧ ∀ C ∈ M.subtrees, ∃ S ∈ T.subtrees,
    S.leaves.Perm C.leaves ∨ (S.leaves ++ C.leaves).Perm M.leaves

/-! ## What a certificate bounds -/

/-- With the root leaf, `k` moves turn `T` into `U`. Without it, `k` cuts make them agree. -/
def Apart (rootLeaf : Bool) (T U : Tree) (k : Nat) : Prop :=
  if rootLeaf then Moves T U k else Cuts [T, U] k

/-- The trees have a solution of cost `k`; the answer is the least such `k`. Two trees may have
polytomies, and with `bestRoot` the second may be rooted anywhere. More trees must be binary. -/
def Solution (rootLeaf bestRoot : Bool) : List Multi → Nat → Prop
  | [M, N], k => ∃ T U, Refines T M ∧ (if bestRoot then RefinesUnrooted U N else Refines U N) ∧
      Apart rootLeaf T U k
  | trees, k => ∃ (binary : List Tree) (ρ : Nat), trees = binary.map Tree.toMulti ∧
      (∀ T ∈ binary, ρ ∉ T.leaves) ∧
      Cuts (binary.map fun T => if rootLeaf then T.withRoot ρ else T) k

/-- One tree for a forest: each of the `others` is joined on, under a new root. -/
def Tree.joinWith (U : Tree) (others : List Tree) : Tree := others.foldl .node U

/-- At most `k` further cuts make the forest `U :: others` agree with `T`. A block lies within one
of its trees. -/
def FurtherCuts (T U : Tree) (others : List Tree) (k : Nat) : Prop :=
  ∃ blocks, AgreementForest [T, U.joinWith others] blocks ∧
    blocks.length ≤ (U :: others).length + k ∧ ∀ B ∈ blocks, ∀ V ∈ U :: others, ¬Uses B V

end Rspr
