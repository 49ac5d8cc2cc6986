import Checker.Solutions

/-!
# The edges and the rootings of an unrooted tree

A tree is rooted at each vertex of degree 4 or more, and on each edge with no such end.
-/

namespace Rspr
open Multi

/-- An edge: the tree below it, and the other branches at its upper end. -/
structure Edge where
  around : List Multi
  below : Multi

mutual
/-- The edge above a tree, and all within it. -/
def edges (around : List Multi) : Multi → List Edge
  | .leaf x => [⟨around, .leaf x⟩]
  | .node cs => ⟨around, .node cs⟩ :: childEdges [join around] cs

def childEdges (before : List Multi) : List Multi → List Edge
  | [] => []
  | c :: cs => edges (before ++ cs) c ++ childEdges (c :: before) cs
end

/-- The vertex of a subtree. -/
def Multi.vertex (parents : Array Nat) : Multi → Nat
  | .leaf x => x
  | .node [] => 0
  | .node (c :: _) => parents.getD (c.vertex parents) 0

section
variable {α : Type} (parents : Array Nat) (pick : Nat → Edge → Option α)

mutual
/-- A tree's vertex, and what `pick` makes of its `edges` and their vertices, in one pass. -/
def collect (around : List Multi) : Multi → List α → Nat × List α
  | .leaf x, rest => (x, (pick x ⟨around, .leaf x⟩).toList ++ rest)
  | .node cs, rest =>
    let (child, rest) := collectChildren [join around] cs rest
    let vertex := if cs.isEmpty then 0 else parents.getD child 0
    (vertex, (pick vertex ⟨around, .node cs⟩).toList ++ rest)

def collectChildren (before : List Multi) : List Multi → List α → Nat × List α
  | [], rest => (0, rest)
  | c :: cs, rest =>
    let rest := (collectChildren (c :: before) cs rest).2
    collect (before ++ cs) c rest
end

mutual
theorem collect_eq (around : List Multi) (M : Multi) (rest : List α) :
    collect parents pick around M rest = (M.vertex parents,
      (edges around M).filterMap (fun e => pick (e.below.vertex parents) e) ++ rest) := by
  cases M with
  | leaf x => cases h : pick x ⟨around, .leaf x⟩ <;> simp [collect, edges, vertex, h]
  | node cs =>
    have named : (if cs.isEmpty then 0 else parents.getD (cs.head?.elim 0 (vertex parents)) 0) =
      (node cs).vertex parents := by cases cs <;> simp [vertex]
    simp only [collect, collectChildren_eq _ cs, named, edges, List.filterMap_cons]
    split <;> simp [*]

theorem collectChildren_eq (before cs : List Multi) (rest : List α) :
    collectChildren parents pick before cs rest = (cs.head?.elim 0 (vertex parents),
      (childEdges before cs).filterMap (fun e => pick (e.below.vertex parents) e) ++ rest) := by
  cases cs with
  | nil => simp [collectChildren, childEdges]
  | cons c cs => simp [collectChildren, childEdges, collect_eq _ c, collectChildren_eq _ cs]
end
end

/-- The children of the root, in the rooting that the lower end of the edge names. -/
def Edge.rooting (e : Edge) : Option (List Multi) :=
  match e.below with
  | .node cs@(_ :: _ :: _ :: _) => some (join e.around :: cs)
  | _ => if e.around.length ≤ 2 then some [e.below, join e.around] else none

/-- The edge of leaf 0, seen from that leaf. There is none in a tree of one leaf. -/
def Multi.firstEdge : Multi → Option Edge
  | .leaf _ => none
  | .node cs =>
    ((childEdges [] cs).find? (·.below matches .leaf 0)).map fun e => ⟨[e.below], join e.around⟩

def Multi.firstEdgeFast : Multi → Option Edge
  | .leaf _ => none
  | .node cs =>
    let found := collectChildren #[] (fun _ => Option.guard (·.below matches .leaf 0)) [] cs []
    found.2.head?.map fun e => ⟨[e.below], join e.around⟩

@[csimp] theorem Multi.firstEdge_eq_fast : @firstEdge = @firstEdgeFast := by
  funext M; cases M <;> simp [firstEdge, firstEdgeFast, collectChildren_eq]

/-- The tree rooted on the edge of leaf 0. -/
def Multi.standard (M : Multi) : Multi := M.firstEdge.elim M fun e => .node (e.below :: e.around)

/-- Each rooting, with the subtree of the standard rooting that names it. -/
def Multi.rootings : Multi → Option (List (Multi × List Multi))
  | .leaf x => some [(.leaf x, [.leaf x])]
  | M => M.firstEdge.map fun first =>
    (edges first.around first.below).filterMap fun e => e.rooting.map (e.below, ·)

/-- Each rooting, with the vertex that names it. -/
def Multi.namedRootings (parents : Array Nat) : Multi → Option (List (Nat × List Multi))
  | .leaf x => some [(x, [.leaf x])]
  | M => M.firstEdge.map fun first =>
    (collect parents (fun name e => e.rooting.map (name, ·)) first.around first.below []).2

theorem Multi.namedRootings_eq (parents : Array Nat) (M : Multi) : M.namedRootings parents =
    M.rootings.map (·.map fun rooting => (rooting.1.vertex parents, rooting.2)) := by
  cases M <;>
    simp [namedRootings, rootings, vertex, collect_eq, Function.comp_def, List.map_filterMap]

end Rspr
