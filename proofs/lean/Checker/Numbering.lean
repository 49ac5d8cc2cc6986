import Basic.Multi

/-!
# The numbers by which a certificate names vertices

No theorem depends on these being right: a wrong number would only name another vertex, or fail a
check.
-/

namespace Rspr

/-- A tree with a number on each vertex. -/
inductive Numbered where
  | node (vertex : Nat) (children : List Numbered)
  deriving Inhabited

def Numbered.vertex : Numbered → Nat | node v _ => v
def Numbered.children : Numbered → List Numbered | node _ cs => cs

mutual
/-- The last leaf of the tree. Each inner vertex is counted at its own last leaf. -/
def Multi.countAtLast : Multi → Array Nat → Nat × Array Nat
  | .leaf x, counts => (x, counts)
  | .node cs, counts =>
    let (last, counts) := countAllAtLast cs 0 counts
    (last, counts.modify last (· + 1))

def countAllAtLast : List Multi → Nat → Array Nat → Nat × Array Nat
  | [], last, counts => (last, counts)
  | c :: cs, last, counts =>
    let (x, counts) := c.countAtLast counts
    countAllAtLast cs (max last x) counts
end

mutual
/-- Give each inner vertex the next free number of its last leaf. -/
def Multi.numberFrom : Multi → Array Nat → Numbered × Nat × Array Nat
  | .leaf x, next => (.node x [], x, next)
  | .node cs, next =>
    let (children, last, next) := numberAllFrom cs [] 0 next
    (.node next[last]! children, last, next.modify last (· + 1))

def numberAllFrom : List Multi → List Numbered → Nat → Array Nat → List Numbered × Nat × Array Nat
  | [], done, last, next => (done.reverse, last, next)
  | c :: cs, done, last, next =>
    let (child, x, next) := c.numberFrom next
    numberAllFrom cs (child :: done) (max last x) next
end

/-- The leaves `0, …, m - 1` keep their numbers. Inner vertices follow as the leaves complete them,
so the root comes last. -/
def Multi.numbered (M : Multi) (m : Nat) : Numbered :=
  let counts := (M.countAtLast (.replicate m 0)).2
  let starts := counts.foldl (fun starts count => starts.push (starts.back! + count)) #[m]
  (M.numberFrom starts).1

mutual
def Numbered.setParents : Numbered → Array Nat → Array Nat
  | .node v cs, parents => setAllParents v cs parents

def setAllParents (v : Nat) : List Numbered → Array Nat → Array Nat
  | [], parents => parents
  | c :: cs, parents => setAllParents v cs (c.setParents (parents.set! c.vertex v))
end

/-- The parent of each vertex. The root has 0, which is a leaf and so no parent. -/
def Multi.parents (M : Multi) (m : Nat) : Array Nat :=
  let tree := M.numbered m
  tree.setParents (.replicate (tree.vertex + 1) 0)

end Rspr
