import Basic.Multi

/-!
# TF-pairs, cuts and keys

Definitions only. A vertex is named by the subtree under it, and an edge by its head.
-/

namespace Rspr.Approx
open Tree

abbrev Forest := List Tree

def leavesOf (F : Forest) : List Nat := F.flatMap Tree.leaves

def vertices (F : Forest) : List Tree := F.flatMap Tree.subtrees

/-- A TF-pair. `T` is one tree, or none in the empty pair, and `F` has the same leaves. -/
structure IsPair (T F : Forest) : Prop where
  single : T.length ≤ 1
  nodup : (leavesOf F).Nodup
  perm : (leavesOf T).Perm (leavesOf F)

/-- The children of `p` are `a` and `b`, in either order. -/
def Joins (p a b : Tree) : Prop := p = node a b ∨ p = node b a

def Siblings (F : Forest) (a b : Tree) : Prop := ∃ p ∈ vertices F, Joins p a b

instance {p a b} : Decidable (Joins p a b) := by unfold Joins; infer_instance
instance {F a b} : Decidable (Siblings F a b) := by unfold Siblings; infer_instance

/-- `Embeds s t`: restricted to the leaves of `s`, the tree `t` is `s`. -/
inductive Embeds : Tree → Tree → Prop where
  | leaf (x) : Embeds (leaf x) (leaf x)
  | left {s l} (r) : Embeds s l → Embeds s (node l r)
  | right {s} (l) {r} : Embeds s r → Embeds s (node l r)
  | node {a b l r} : Embeds a l → Embeds b r → Embeds (node a b) (node l r)
  | swap {a b l r} : Embeds b l → Embeds a r → Embeds (node a b) (node l r)

/-- The subtree `s` of T is consistent with `F`: both agree on its leaves. -/
def Consistent (F : Forest) (s : Tree) : Prop := ∃ t ∈ F, Embeds s t

/-! ## Cutting edges -/

/-- The tree with these two children. A vertex of one child is suppressed. -/
def join : Option Tree → Option Tree → Option Tree
  | some a, some b => some (node a b)
  | some a, none => some a
  | none, b => b

/-- What stays attached to a subtree's parent, and the components that have fallen off. -/
abbrev Remains := Option Tree × List Tree

/-- Cut the edge that enters the subtree. -/
def Remains.detach (p : Remains) : Remains := (none, p.1.toList ++ p.2)

/-- Put two subtrees under one vertex. -/
def Remains.join (p q : Remains) : Remains := (Approx.join p.1 q.1, p.2 ++ q.2)

/-- What remains of a subtree without the edges `B`. -/
def sever (B : List Tree) : Tree → Remains
  | leaf x => if leaf x ∈ B then (none, [leaf x]) else (some (leaf x), [])
  | node l r =>
    let p := (sever B l).join (sever B r)
    if node l r ∈ B then p.detach else p

/-- F ⊖ B: delete the edges `B` and the branches with no leaf, and suppress vertices of one
child. -/
def cut (F : Forest) (B : List Tree) : Forest := F.flatMap fun t => (sever B t).detach.2

@[inherit_doc] scoped infixl:65 " ⊖ " => cut

/-- `B` is a cut of `F`: each of its edges adds a component. -/
def IsCut (F : Forest) (B : List Tree) : Prop := (F ⊖ B).length = F.length + B.length

instance {F B} : Decidable (IsCut F B) := by unfold IsCut; infer_instance

/-- Two sibling leaves were each cut off. Cut the edge above their parent in place of those two. -/
def keepCherry (x y : Nat) (F : Forest) : Forest :=
  node (leaf x) (leaf y) :: (F.erase (leaf x)).erase (leaf y)

/-! ## The induced pair -/

def deleteLeaf (x : Nat) : Tree → Option Tree
  | leaf y => if y = x then none else some (leaf y)
  | node l r => join (deleteLeaf x l) (deleteLeaf x r)

def delete (x : Nat) (F : Forest) : Forest := F.filterMap (deleteLeaf x)

/-- The leaf `x` is a root of `F`, or a leaf of a common cherry, which deleting it contracts. -/
def Deletable (T F : Forest) (x : Nat) : Prop :=
  leaf x ∈ F ∨ ∃ y, Siblings T (leaf x) (leaf y) ∧ Siblings F (leaf x) (leaf y)

def Reduced (T F : Forest) : Prop := ∀ x, ¬Deletable T F x

/-! ## Keys -/

/-- A leaf of `X` lies under the vertex: it is `X`-inclusive. -/
def meets (X : List Nat) : Tree → Bool
  | leaf x => x ∈ X
  | node l r => meets X l || meets X r

/-- The `X`-bifurcate vertices. -/
def forks (X : List Nat) : Tree → List Tree
  | leaf _ => []
  | node l r => (if meets X l && meets X r then [node l r] else []) ++ (forks X l ++ forks X r)

/-- The forks other than the root. -/
def innerForks (X : List Nat) : Tree → List Tree
  | leaf _ => []
  | node l r => forks X l ++ forks X r

/-- The child edges of the vertices from this one down to the first fork or leaf of `X`. -/
def sideEdges (X : List Nat) : Tree → List Tree
  | leaf _ => []
  | node l r =>
    l :: r :: ((if meets X r then [] else sideEdges X l) ++ if meets X l then [] else sideEdges X r)

/-- The edges that touch a fork: they have an end on the path between its two `X`-children. -/
def touching (X : List Nat) : Tree → List Tree
  | leaf _ => []
  | node l r => node l r :: l :: r :: (sideEdges X l ++ sideEdges X r)

/-- The free choices in a key: forks `f`, each with its edge ẽ(f). -/
abbrev Picks := List (Tree × Tree)

/-- `K` picks one edge for each of the forks `fs`, and that edge touches its fork. -/
def Covers (X : List Nat) (fs : List Tree) (K : Picks) : Prop :=
  (K.map (·.1)).Perm fs ∧ ∀ p ∈ K, p.2 ∈ touching X p.1

/-- `K` makes a key on `X`. -/
def IsKey (X : List Nat) (F : Forest) (K : Picks) : Prop := Covers X (F.flatMap (forks X)) K

instance {X fs K} : Decidable (Covers X fs K) := by unfold Covers; infer_instance
instance {X F K} : Decidable (IsKey X F K) := by unfold IsKey; infer_instance

/-- The edges of a key: those that enter the leaves of `X`, and those picked. -/
def keyEdges (X : List Nat) (K : Picks) : List Tree := X.map leaf ++ K.map (·.2)

/-- The edges that hang from the path down to the leaf `x`. -/
def pendants (x : Nat) : Tree → List Tree
  | leaf _ => []
  | node l r => if meets [x] l then r :: pendants x l else l :: pendants x r

/-- A component is open if it meets `X`, and its root is neither a fork nor a leaf. -/
def isOpen (X : List Nat) : Tree → Bool
  | leaf _ => false
  | node l r => meets X l != meets X r

end Rspr.Approx
