import Approximation.Contracts.Skeletons

/-! # The edges that each of the paper's keys may take at a fork -/

namespace Rspr.Approx.Contracts
open Tree Skeleton

/-- The edge is not in `B`, and leads to a leaf in F − B. -/
def live (B : List Tree) : Tree → Bool
  | t@(leaf _) => t ∉ B
  | t@(node l r) => t ∉ B && (live B l || live B r)

/-- Given the edges of the two keys below a fork, those that it may take. -/
abbrev Method := List Tree → Skeleton → List Tree

/-- D_F between the two children, and the edge of each one whose key is robust. -/
def spare : Method
  | B, fork _ _ a b p q => p ++ q ++ [a.top, b.top].filter (live B)
  | _, _ => []

/-- Lemma 6.4, but a fork from which the `prescribed` edge hangs takes that edge. -/
def climb (prescribed : Option Tree := none) : Method
  | B, s@(fork _ _ _ _ p q) =>
    match prescribed.filter (· ∈ p ++ q) with
    | some e => [e]
    | none => if s.paths > 0 then [s.top] else spare B s
  | _, _ => []

/-- The robust way: the first of its cases that offers an edge. -/
def robustWay : Method
  | B, s@(fork _ _ a b p q) =>
    let rich (c : Skeleton) (p : List Tree) := if p.length ≥ 2 || live B c.top then p else []
    let under : Skeleton → List Tree
      | fork l r .. => if node l r ∉ B && live B l && live B r then [l, r] else []
      | _ => []
    ([rich a p ++ rich b q, under a ++ under b, p ++ q].find? (!·.isEmpty)).getD (spare B s)
  | _, _ => []

/-- Lemma 6.12, repaired. `u` is the parent of the leaf `x` that dangles. -/
def aroundDangling (x : Nat) (u : Tree) : Method
  | B, s@(fork _ _ _ _ p q) =>
    if leaf x ∈ p ++ q then [leaf x]
    else if !meets [x] s.top then robustWay B s
    else if let [_] := spare (u :: B) s then [s.top]
    else spare (u :: B) s
  | _, _ => []

/-- Lemma 6.13: C1, C2 and C3 above a leaf of `X₂`, and the robust way elsewhere. -/
def interleaved (X₂ : List Nat) : Method
  | B, s@(fork l r a b p q) =>
    let startsPath u := ((sever B u).1.bind (skeletonIn X₂)).any fun (c, above) =>
      above.isEmpty && c.paths > 0
    let bare (c : Skeleton) (p : List Tree) (other : Tree) :=
      if p.isEmpty && !live B c.top then [other] else []
    if !meets X₂ s.top then robustWay B s
    else ([[l, r].filter startsPath, bare a p r ++ bare b q l].find? (!·.isEmpty)).getD [l, r]
  | _, _ => []

/-- Lemma 6.14: the picks `K`, but `e` at the juncture `v`. -/
def modified (K : Picks) (v e : Tree) : Method :=
  fun _ s => if s.top = v then [e] else (K.lookup s.top).toList

/-- The edges of the key on a skeleton, if `K` picks an edge that the method allows at each fork. -/
def built (method : Method) (K : Picks) : Skeleton → Option (List Tree)
  | tip x => some [leaf x]
  | s@(fork _ _ a b ..) => do
    let B := (← built method K a) ++ (← built method K b)
    let e ← K.lookup s.top
    guard (e ∈ method B s)
    return e :: B

/-- The part for a skeleton. Its number of picks leaves no room for one that `built` does not
read. -/
def partOn (parts : List (Part Tree)) (name : String) (s : Skeleton) (unpicked := 1) :
    Option Picks := do
  let X := s.leaves
  let part ← parts.find? fun p => p.method = name && p.leaves.length = X.length && p.leaves.isPerm X
  guard (part.added.length + unpicked = X.length)
  return part.added

/-- The edges of the key that one of the parts builds on a skeleton. -/
def key (parts : List (Part Tree)) (name : String) (method : Method) (s : Skeleton) :
    Option (List Tree) := do
  built method (← partOn parts name s) s

end Rspr.Approx.Contracts
