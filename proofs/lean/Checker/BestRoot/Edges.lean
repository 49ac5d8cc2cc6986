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

/-- An edge with its vertex. The branches around it are only counted until they are asked for:
listing them for every edge under a polytomy would take quadratic time and memory. -/
structure LazyEdge where
  vertex : Nat
  below : Multi
  width : Nat
  around : Unit → List Multi

def Edge.lazy (parents : Array Nat) (e : Edge) : LazyEdge :=
  ⟨e.below.vertex parents, e.below, e.around.length, fun _ => e.around⟩

section
variable (parents : Array Nat)

mutual
/-- A tree's vertex, and its `edges`, in one pass. -/
def collect (width : Nat) (around : Unit → List Multi) :
    Multi → List LazyEdge → Nat × List LazyEdge
  | .leaf x, rest => (x, ⟨x, .leaf x, width, around⟩ :: rest)
  | .node cs, rest =>
    let (child, rest) := collectChildren cs.length (fun _ => [join (around ())]) cs rest
    let vertex := if cs.isEmpty then 0 else parents.getD child 0
    (vertex, ⟨vertex, .node cs, width, around⟩ :: rest)

def collectChildren (width : Nat) (before : Unit → List Multi) :
    List Multi → List LazyEdge → Nat × List LazyEdge
  | [], rest => (0, rest)
  | c :: cs, rest =>
    collect width (fun _ => before () ++ cs) c
      (collectChildren width (fun _ => c :: before ()) cs rest).2
end

mutual
theorem collect_eq {width} (around : List Multi) (M : Multi) (rest : List LazyEdge)
    (h : width = around.length) : collect parents width (fun _ => around) M rest =
      (M.vertex parents, (edges around M).map (·.lazy parents) ++ rest) := by
  cases M with
  | leaf x => simp [collect, edges, vertex, Edge.lazy, h]
  | node cs =>
    have named : (if cs.isEmpty then 0 else parents.getD (cs.head?.elim 0 (vertex parents)) 0) =
      (node cs).vertex parents := by cases cs <;> simp [vertex]
    rw [collect, collectChildren_eq _ cs _ (by simp)]
    simp only [named, edges, List.map_cons, Edge.lazy, h, List.cons_append]

theorem collectChildren_eq {width} (before cs : List Multi) (rest : List LazyEdge)
    (h : width = before.length + cs.length - 1) :
    collectChildren parents width (fun _ => before) cs rest =
      (cs.head?.elim 0 (vertex parents), (childEdges before cs).map (·.lazy parents) ++ rest) := by
  cases cs with
  | nil => simp [collectChildren, childEdges]
  | cons c cs =>
    rw [collectChildren, collect_eq _ c _ (by simp [h]),
      collectChildren_eq _ cs _ (by simp [h])]
    simp [childEdges]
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
    let all := (collectChildren #[] (cs.length - 1) (fun _ => []) cs []).2
    (all.find? (·.below matches .leaf 0)).map fun e => ⟨[e.below], join (e.around ())⟩

@[csimp] theorem Multi.firstEdge_eq_fast : @firstEdge = @firstEdgeFast := by
  funext M
  cases M with
  | leaf => rfl
  | node cs =>
    rw [firstEdgeFast, collectChildren_eq _ _ _ _ (by simp)]
    simp [firstEdge, List.find?_map, Function.comp_def, Edge.lazy]

/-- The tree rooted on the edge of leaf 0. -/
def Multi.standard (M : Multi) : Multi := M.firstEdge.elim M fun e => .node (e.below :: e.around)

/-- Each rooting, with the subtree of the standard rooting that names it. -/
def Multi.rootings : Multi → Option (List (Multi × List Multi))
  | .leaf x => some [(.leaf x, [.leaf x])]
  | M => M.firstEdge.map fun first =>
    (edges first.around first.below).filterMap fun e => e.rooting.map (e.below, ·)

/-- `Edge.rooting`, to be made when it is asked for. -/
def LazyEdge.rooting (e : LazyEdge) : Option (Unit → List Multi) :=
  match e.below with
  | .node cs@(_ :: _ :: _ :: _) => some fun _ => join (e.around ()) :: cs
  | _ => if e.width ≤ 2 then some fun _ => [e.below, join (e.around ())] else none

/-- Each rooting, with the vertex that names it. -/
def Multi.namedRootings (parents : Array Nat) : Multi → Option (List (Nat × (Unit → List Multi)))
  | .leaf x => some [(x, fun _ => [.leaf x])]
  | M => M.firstEdge.map fun first =>
    (collect parents first.around.length (fun _ => first.around) first.below []).2.filterMap
      fun e => e.rooting.map (e.vertex, ·)

theorem Multi.namedRootings_eq (parents : Array Nat) (M : Multi) : M.namedRootings parents =
    M.rootings.map (·.map fun rooting => (rooting.1.vertex parents, fun _ => rooting.2)) := by
  have same (e : Edge) : (e.lazy parents).rooting = e.rooting.map fun ts _ => ts := by
    obtain ⟨around, _ | _ | ⟨_, _ | ⟨_, _ | _⟩⟩⟩ := e <;>
      simp [LazyEdge.rooting, Edge.rooting, Edge.lazy, apply_ite (Option.map _)] <;> rfl
  cases M <;> simp only [namedRootings, collect_eq _ _ _ _ rfl] <;>
    simp [rootings, vertex, Function.comp_def, List.map_filterMap, List.filterMap_map, same]
  rfl

end Rspr
