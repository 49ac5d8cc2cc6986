import Checker.Prices.Order
import Checker.Work
import Std.Data.HashMap
import Std.Data.HashSet

/-!
# Every way in which a block can fork in several trees at once

The *key* of two leaves `x` and `y` lists, for each tree, the child of their lowest common ancestor
that is above `x`. The leaves with the same key towards `y` are a *side*. Pairs with the same two
keys are one *join*. The tables are guessed once for a part, and then checked.
-/

namespace Rspr
open Tree

/-- A binary tree, with its arrays and its entry of every key. -/
structure Indexed where
  tree : Tree
  arrays : Arrays
  toward : Array (Array Nat)

def Indexed.child (t : Indexed) (x y : Nat) : Nat := t.toward[x]![y]!

def Indexed.of (T : Tree) (m : Nat) : Checked Indexed := do
  let A ← Arrays.of T m
  let fill := fun (rows : Array (Array Nat)) (c d : Tree) =>
    let (v, others) := (A.number c, d.leaves)
    c.leaves.foldl (fun rows x => rows.modify x (others.foldl (·.set! · v))) rows
  return ⟨T, A, T.subtrees.foldl (init := .replicate m (.replicate m 0)) fun
    | rows, node a b => fill (fill rows a b) b a
    | rows, leaf _ => rows⟩

def Indexed.isRight (t : Indexed) : Bool :=
  t.arrays.holds t.arrays.root t.tree && t.tree.subtrees.all fun
    | leaf _ => true
    | node a b =>
      let (l, r, others) := (t.arrays.number a, t.arrays.number b, b.leaves)
      a.leaves.all fun x => others.all fun y => t.child x y == l && t.child y x == r

def key (ts : List Indexed) (x y : Nat) : List Nat := ts.map (·.child x y)

def tops (ts : List Indexed) (x y : Nat) : List Nat := ts.map fun t => t.arrays.parent[t.child x y]!

structure Join where
  (near far : Nat)
  tops : List Nat
  deriving Inhabited

/-- A set of leaves. Unless it is one leaf, it is made of two earlier sets. -/
structure Side where
  leaves : List Nat
  (first second : Nat)
  deriving Inhabited

structure Joins where
  sides : Array Side
  joins : Array Join
  sideOf : Std.HashMap (List Nat) Nat
  joinOf : Array (Array Nat)

namespace Joins

def between (J : Joins) (x y : Nat) : Nat := J.joinOf[x]![y]!

/-- The sides so far, the number of each, and about how many list cells they take. -/
structure Interned where
  sides : Array Side
  known : Std.HashMap (List Nat) Nat := {}
  cells : Nat := 0

/-- The number of a set of leaves, which come in the order of the tree `t`. It is split as
in `t`. Unless it is a `copy`, its list is the tail of another side's. -/
def intern (t : Indexed) (copy : Bool) : (fuel : Nat) → List Nat → StateM Interned Nat
  | fuel + 1, leaves@(x :: y :: rest) => do
    if let some s := (← get).known[leaves]? then return s
    let last := rest.getLastD y
    let (left, right) := leaves.span fun z => z != last && t.child z last == t.child x last
    let side := ⟨leaves, ← intern t true fuel left, ← intern t false fuel right⟩
    let more := 4 + if copy then leaves.length else 0
    modifyGet fun ⟨sides, known, cells⟩ =>
      (sides.size, ⟨sides.push side, known.insert leaves sides.size, cells + more⟩)
  | _, leaves => pure (leaves.headD 0)

/-- The limit on the numbers that the joins hold. -/
def joinLimit : Nat := 2 ^ 22

/-- The limit on the list cells of the sides, and on those of the joins across them. -/
def sideLimit : Nat := 2 ^ 26

def tooMany (limit : Nat) := s!"its table of joins has more than {limit} entries"

def guess (first : Indexed) (ts : List Indexed) (m : Nat) : Checked Joins := do
  let mut state : Interned := { sides := (Array.range m).map fun x => ⟨[x], 0, 0⟩ }
  let mut sideOf : Std.HashMap (List Nat) Nat := {}
  -- The larger half of a side comes last, where it is not copied.
  let order := (first.tree.ordered.1.lightFirst []).reverse
  for y in [:m] do
    let mut cells : Std.HashMap (List Nat) (List Nat) := {}
    for x in order do
      if x != y then cells := cells.alter (key ts x y) fun cell => x :: cell.getD []
    for (k, cell) in cells do
      unless sideOf.contains k do
        let (s, next) := intern first true m cell state
        (state, sideOf) := (next, sideOf.insert k s)
        require (state.cells ≤ sideLimit) (tooMany sideLimit)
    -- Each join has two keys.
    require (sideOf.size / 2 * (ts.length + 2) ≤ joinLimit) (tooMany joinLimit)
  let mut joins := #[]
  let mut joinOf := Array.replicate m (Array.replicate m 0)
  let mut known : Std.HashMap (List Nat) Nat := {}
  for y in [:m] do
    for x in [:y] do
      let (x, y) := if first.child x y < first.child y x then (x, y) else (y, x)
      let k := key ts x y
      let j := known.getD k joins.size
      if j == joins.size then
        known := known.insert k j
        joins := joins.push ⟨sideOf.getD k 0, sideOf.getD (key ts y x) 0, tops ts x y⟩
      joinOf := (joinOf.modify x (·.set! y j)).modify y (·.set! x j)
  return { sides := state.sides, joins, sideOf, joinOf }

/-- The pair has the right join, and each of its leaves is in its side. -/
def hasPair (J : Joins) (ts : List Indexed) (x y : Nat) : Bool :=
  let near := J.sideOf.getD (key ts x y) 0
  let far := J.sideOf.getD (key ts y x) 0
  let j := J.joins[J.between x y]!
  J.between x y < J.joins.size && J.between y x == J.between x y && j.tops == tops ts x y &&
    (j.near == near && j.far == far || j.near == far && j.far == near) &&
    near < J.sides.size && far < J.sides.size &&
    J.sides[near]!.leaves.contains x && J.sides[far]!.leaves.contains y

def hasSide (J : Joins) (s : Nat) : Bool :=
  let side := J.sides[s]!
  side.leaves.length == 1 || side.first < s && side.second < s &&
    side.leaves == J.sides[side.first]!.leaves ++ J.sides[side.second]!.leaves

def isRight (J : Joins) (ts : List Indexed) (m : Nat) : Bool :=
  (List.range J.sides.size).all J.hasSide &&
    (List.range m).all fun y => (List.range y).all fun x => J.hasPair ts x y

/-- Add the joins of `x` with some leaves. Neighbours often share one, which is then added once. -/
def addRow (J : Joins) (x last : Nat) (found : Std.HashSet Nat) : List Nat → Std.HashSet Nat
  | [] => found.insert last
  | y :: ys =>
    J.addRow x (J.between x y) (if J.between x y == last then found else found.insert last) ys

/-- The joins between the two halves of a side. -/
def across (J : Joins) (side : Side) : List Nat :=
  if side.leaves.length == 1 then [] else
  match J.sides[side.second]!.leaves with
  | [] => []
  | y :: ys =>
    (J.sides[side.first]!.leaves.foldl (fun found x => J.addRow x (J.between x y) found ys)
      {}).toList

/-- Add the joins across each side, if there is room for them. -/
def acrossAll (J : Joins) (room : Nat) (done : Array (List Nat)) :
    List Side → Checked (Array (List Nat))
  | [] => pure done
  | side :: sides => do
    let joins := J.across side
    require (joins.length ≤ room) (tooMany sideLimit)
    J.acrossAll (room - joins.length) (done.push joins) sides

variable {J : Joins} {x y j : Nat}

theorem acrossAll_eq {room done sides all} (h : J.acrossAll room done sides = .ok all) :
    all = done ++ (sides.map J.across).toArray := by
  induction sides generalizing room done <;> checks [acrossAll] at h
  · simp [h]
  · rename_i ih; simp [ih h.2]

theorem mem_addRow {last found ys} (h : j ∈ found ∨ j = last ∨ ∃ y ∈ ys, j = J.between x y) :
    j ∈ J.addRow x last found ys := by
  induction ys generalizing last found with
  | nil => rw [addRow]; grind
  | cons y ys ih => exact ih (by clear ih; grind)

theorem mem_across {side : Side} (many : side.leaves.length ≠ 1)
    (hx : x ∈ J.sides[side.first]!.leaves)
    (hy : y ∈ J.sides[side.second]!.leaves) : J.between x y ∈ J.across side := by
  rw [across, if_neg (by simpa)]
  generalize J.sides[side.first]!.leaves = xs at hx
  generalize J.sides[side.second]!.leaves = ys at hy
  obtain _ | ⟨z, ys⟩ := ys
  · cases hy
  suffices ∀ found : Std.HashSet Nat, J.between x y ∈ found ∨ x ∈ xs →
      J.between x y ∈ xs.foldl (fun found x => J.addRow x (J.between x z) found ys) found from
    Std.HashSet.mem_toList.2 (this _ (.inr hx))
  clear hx
  induction xs with
  | nil => simp
  | cons w xs ih =>
    refine fun found h => ih _ (Classical.or_iff_not_imp_right.2 fun out => mem_addRow ?_)
    clear ih; grind

end Joins
end Rspr
