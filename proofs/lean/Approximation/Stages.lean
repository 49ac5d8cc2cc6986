import Approximation.Rules
import Reading.Json

/-!
# The stages of a certificate

Reading a stage, and finding in it the choices of a rule. No theorem depends on this file: whatever
it returns, `Replay.lean` tests that the rule allows it.
-/

namespace Rspr.Approx
open Tree

/-- A vertex by two leaves that meet there. A leaf meets itself. -/
abbrev VertexName := Nat × Nat

/-- A key that was built from the bottom up: its leaves, and the edge added at each fork. -/
structure Part (Vertex : Type) where
  method : String
  leaves : List Nat
  added : List (Vertex × Vertex)

/-- A stage, as the engine records it. The site is a vertex of T, and the others are vertices of
F. -/
structure Stage (Vertex : Type := VertexName) where
  rule : String
  site : Vertex
  edges : List Vertex
  proves : Nat
  landmarks : List (String × Vertex)
  parts : List (Part Vertex)

/-! ## From JSON -/

def readList {α} (item : Json → Option α) (json : Json) : Option (List α) := do
  (← json.arr?).toList.mapM item

def readVertex (json : Json) : Option VertexName :=
  match json.nat?, readList Json.nat? json with
  | some x, _ => some (x, x)
  | _, some [x, y] => if x = y then none else some (x, y)
  | _, _ => none

def readPart (json : Json) : Option (Part VertexName) := do
  let pick json :=
    if let some [fork, edge] := readList readVertex json then some (fork, edge) else none
  return ⟨← (json.get "method").str?, ← readList Json.nat? (json.get "leaves"),
    ← readList pick (json.get "added")⟩

def readLandmarks : Json → Option (List (String × VertexName))
  | .obj fields => (fields.eraseDupsBy (·.1 == ·.1)).mapM fun (name, v) =>
    (name, ·) <$> readVertex v
  | _ => none

def readStage (json : Json) : Except String Stage := do
  let field {α} (name : String) (read : Json → Option α) : Except String α :=
    (read (json.get name)).elim (throw s!"its \"{name}\" is missing or malformed") pure
  return ⟨← field "rule" Json.str?, ← field "site" readVertex,
    ← field "edges" (readList readVertex),
    ← field "proves" Json.nat?, ← field "landmarks" readLandmarks,
      ← field "parts" (readList readPart)⟩

/-- Read the field `stages`. -/
def readStages (json : Json) : Except String (List Stage) := do
  let some items := json.arr? | throw "\"stages\" is not a list"
  items.toList.zipIdx.mapM fun (item, i) => (readStage item).mapError (s!"stage {i + 1}: " ++ ·)

/-! ## From names to vertices -/

inductive Search where
  | neither
  | one
  | both (vertex : Tree)

def search (x y : Nat) : Tree → Search
  | t@(leaf z) => if z = x ∧ z = y then .both t else if z = x ∨ z = y then .one else .neither
  | t@(node l r) =>
    match search x y l with
    | .neither => search x y r
    | .one => if search x y r matches .one then .both t else .one
    | found => found

/-- ℓ_F(x, y), the lowest common ancestor. -/
def locate (F : Forest) (name : VertexName) : Option Tree :=
  F.findSome? fun t => if let .both v := search name.1 name.2 t then some v else none

def Stage.locate (T F : Forest) (s : Stage) : Option (Stage Tree) := do
  let find := Approx.locate F
  let parts ← s.parts.mapM fun p => do
    return { p with added := ← p.added.mapM fun (f, e) => do return (← find f, ← find e) }
  return { s with
    site := ← Approx.locate T s.site, edges := ← s.edges.mapM find, parts
    landmarks := ← s.landmarks.mapM fun (name, v) => (name, ·) <$> find v }

/-! ## From a stage to the choices of its rule -/

def firstLeaf : Tree → Nat
  | leaf x => x
  | node l _ => firstLeaf l

/-- The children of a vertex, the one above `x` first. -/
def childrenFrom (x : Nat) : Tree → Option (Tree × Tree)
  | leaf _ => none
  | node l r => if meets [x] l then some (l, r) else some (r, l)

namespace Stage

def leafMark (s : Stage Tree) (name : String) : Option Nat := do
  let leaf x ← s.landmarks.lookup name | none
  some x

def picks (s : Stage Tree) : Picks := s.parts.flatMap (·.added)

def meeting (F : Forest) (s : Stage Tree) : Option Meeting := do
  let (x₁, x₂) := (← s.leafMark "x1", ← s.leafMark "x2")
  let node l r ← Approx.locate F (x₁, x₂) | none
  some (if meets [x₁] l then ⟨x₁, x₂, l, r⟩ else ⟨x₂, x₁, l, r⟩)

/-- A fork on the path between the two merged leaves takes the edge that hangs from it. -/
def merging (F : Forest) (s : Stage Tree) (rule : Meeting → Picks → Choice) : Option Choice := do
  let m ← s.meeting F
  let onPath x t := ((pendants x t).filter (meets s.site.leaves)).mapM fun e =>
    (·, e) <$> Approx.locate [t] (x, firstLeaf e)
  rule m (s.picks ++ (← onPath m.x₁ m.l) ++ (← onPath m.x₂ m.r))

def port (s : Stage Tree) : Option Choice := do
  let ([around], [under]) := s.parts.partition (·.method = "6.4") | none
  let (a, b) ← childrenFrom (← around.leaves.head?) s.site
  let y := (forks under.leaves b).headD (leaf (← under.leaves.head?))
  Choice.port a b y (← s.landmarks.lookup "port") around.added under.added

def dangle (s : Stage Tree) : Option Choice := do
  let (x₂, u) := (← s.leafMark "x2", ← s.landmarks.lookup "u")
  let (fork, _) ← s.picks.find? (·.2 = leaf x₂)
  Choice.dangle (← childrenFrom x₂ s.site).2 x₂ (← childrenFrom x₂ u).2 u fork s.picks

/-- The last key on X1 is the lucky one. The keys after it belong to the forest that it leaves. -/
def juncture (s : Stage Tree) : Option Choice := do
  let (x₁, x₃) := (← s.leafMark "x1", ← s.leafMark "x3")
  let (a, b) ← childrenFrom x₁ s.site
  let (first, second) := s.parts.span (·.method ∈ ["6.13", "6.14"])
  let K₁ := (← first.getLast?).added
  let B := keyEdges a.leaves K₁
  let after v := (sever (B.erase v) v).1
  Choice.juncture a b x₁ x₃ K₁ <| ← (second.flatMap (·.added)).mapM fun (f, e) => do
    return (← after f, ← after e)

def choice (F : Forest) (s : Stage Tree) : Option Choice := do
  let x (i : Nat) := s.leafMark s!"x{i}"
  match s.rule with
  | "step-1" | "cherry" => Choice.cherry (← s.meeting F)
  | "step-2" => Choice.step2 (← x 1) (← x 2) (← x 3)
  | "close" => s.merging F .close
  | "semi-close" => s.merging F .semiClose
  | "semi-close-at-root" => s.merging F .semiCloseAtRoot
  | "root" => Choice.root s.picks
  | "disconnected" => Choice.disconnected s.picks
  | "port" => s.port
  | "dangle" => s.dangle
  | "dangle-siblings" =>
    Choice.dangleSiblings (← childrenFrom (← x 2) s.site).2 (← x 1) (← x 2) s.picks
  | "two-cross" => Choice.twoCross (← x 1) (← x 2) (← x 3) (← x 4)
  | "juncture-lucky" | "juncture-first-way" | "juncture-second-way" => s.juncture
  | _ => none

end Stage

end Rspr.Approx
