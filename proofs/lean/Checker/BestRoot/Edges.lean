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

def Multi.leaf? : Multi → Option Nat
  | .leaf x => some x
  | .node _ => none

section
variable {α : Type} (parents : Array Nat) (pick : Nat → Edge → Option α)
  (skip : Nat → List Multi → List Multi → Bool)

/-- `pick` makes nothing of a leaf that `skip` names, given the branches before and after it.
Joining those two lists for every leaf of a polytomy would take quadratic time. -/
def Skips : Prop :=
  ∀ x before after, skip x before after → pick x ⟨before ++ after, .leaf x⟩ = none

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
    match c.leaf?.filter (skip · before cs) with
    | some x => (x, rest)
    | none => collect (before ++ cs) c rest
end

variable {pick skip}

mutual
theorem collect_eq (skips : Skips pick skip) (around : List Multi) (M : Multi) (rest : List α) :
    collect parents pick skip around M rest = (M.vertex parents,
      (edges around M).filterMap (fun e => pick (e.below.vertex parents) e) ++ rest) := by
  cases M with
  | leaf x => cases h : pick x ⟨around, .leaf x⟩ <;> simp [collect, edges, vertex, h]
  | node cs =>
    have named : (if cs.isEmpty then 0 else parents.getD (cs.head?.elim 0 (vertex parents)) 0) =
      (node cs).vertex parents := by cases cs <;> simp [vertex]
    simp only [collect, collectChildren_eq skips _ cs, named, edges, List.filterMap_cons]
    split <;> simp [*]

theorem collectChildren_eq (skips : Skips pick skip) (before cs : List Multi) (rest : List α) :
    collectChildren parents pick skip before cs rest = (cs.head?.elim 0 (vertex parents),
      (childEdges before cs).filterMap (fun e => pick (e.below.vertex parents) e) ++ rest) := by
  cases cs with
  | nil => simp [collectChildren, childEdges]
  | cons c cs =>
    simp only [collectChildren, collect_eq skips _ c, collectChildren_eq skips _ cs]
    split
    next x skipped =>
      obtain ⟨rfl, holds⟩ : c = .leaf x ∧ skip x before cs := by
        cases c <;> simp_all [leaf?, Option.filter_eq_some_iff]
      simp [childEdges, edges, vertex, skips x before cs holds]
    next => simp [childEdges]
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
    let found := collectChildren #[] (fun _ => Option.guard (·.below matches .leaf 0))
      (fun x _ _ => x != 0) [] cs []
    found.2.head?.map fun e => ⟨[e.below], join e.around⟩

@[csimp] theorem Multi.firstEdge_eq_fast : @firstEdge = @firstEdgeFast := by
  funext M
  cases M with
  | leaf => rfl
  | node cs =>
    rw [firstEdgeFast, collectChildren_eq]
    · simp [firstEdge]
    · rintro (_ | x) <;> simp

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
    (collect parents (fun name e => e.rooting.map (name, ·))
      (fun _ before after => 2 < (before.take 3).length + (after.take 3).length)
      first.around first.below []).2

theorem Multi.namedRootings_eq (parents : Array Nat) (M : Multi) : M.namedRootings parents =
    M.rootings.map (·.map fun rooting => (rooting.1.vertex parents, rooting.2)) := by
  have skips : Skips (fun name e => e.rooting.map (name, ·))
      fun _ before after => 2 < (before.take 3).length + (after.take 3).length := by
    intro x before after
    simp [Edge.rooting]
    omega
  cases M <;> simp only [namedRootings, collect_eq _ skips] <;>
    simp [rootings, vertex, Function.comp_def, List.map_filterMap]

end Rspr
