import Approximation.Contracts.Keys

/-! # The cut that each step of the repaired algorithm makes -/

namespace Rspr.Approx.Contracts
open Tree Skeleton

/-- The stage has these landmarks and this many parts. -/
def records (s : Stage Tree) (names : List String) (parts : Nat) : Option Unit :=
  guard ((s.landmarks.map (·.1)).isPerm names && s.parts.length = parts)

/-- `u` in place of the edges of two sibling leaves. -/
def keeping (x y : Nat) (u : Tree) (B : List Tree) : List Tree :=
  u :: (B.erase (leaf x)).erase (leaf y)

/-- Step 7, and step 1, which is its simplest case. -/
def semiClose (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  let (whole@(fork _ _ a b p q), atRoot) ← consistent F s.site | none
  let fewest := (← a.clear false) + p.length + (← b.clear false) + q.length
  let (X, m) := (whole.leaves, ← s.meeting F)
  let A := m.exclusive X
  guard ((whole.clear atRoot).isNone && m.v = whole.top && m.x₁ ∈ X && m.x₂ ∈ X)
  guard (A.length = fewest)
  guard <|
    if X.length = 2 then s.rule = "cherry" || s.rule = "step-1" && fewest = 1
    else s.rule =
      if fewest = 0 then "close" else if atRoot then "semi-close-at-root" else "semi-close"
  let inclusive := m.between.filterMap (skeletonIn X)
  records s ["x1", "x2"] inclusive.length
  let keys ← inclusive.mapM fun (c, _) => key s.parts "6.4" climb c
  return m.between ++ keys.flatten ++ if s.rule = "semi-close" then [m.v] else []

/-- The skeletons under the children of the site, the one with the leaf `x` first. -/
def sides (F : Forest) (s : Stage Tree) (x : Nat) : Option (Skeleton × Skeleton) := do
  let (a, b) ← childrenFrom x s.site
  return (← clearVertex F a, ← clearVertex F b)

/-- Step 3. -/
def rootOrDisconnected (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  let (a, b) ← sides F s (firstLeaf s.site)
  guard <|
    if s.rule = "root" then (consistent F s.site).any fun (c, root) => root && (c.clear true).isSome
    else (skeletons s.site.leaves F).length = 2
  records s [] 2
  return (← key s.parts "6.4" climb a) ++ (← key s.parts "6.4" climb b)

/-- The sides of an overlapping stopper, the one with the leaf `x` first. -/
def overlap (F : Forest) (s : Stage Tree) (x : Nat) : Option (Skeleton × Skeleton) := do
  guard ((skeletons s.site.leaves F).length = 1 && (consistent F s.site).isNone)
  sides F s x

def portless (F : Forest) (s : Stage Tree) (x : Nat) : Option (Skeleton × Skeleton) := do
  let (a, b) ← overlap F s x
  guard ((ports a b.leaves).isEmpty && (ports b a.leaves).isEmpty)
  return (a, b)

/-- Step 4. -/
def port (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  records s ["port"] 2
  let u ← s.landmarks.lookup "port"
  let (under, _) ← skeletonIn s.site.leaves u
  let (b, a) ← overlap F s (firstLeaf under.shape)
  guard (u ∈ ports a b.leaves)
  return (← key s.parts "6.4" (climb u) a) ++ (← key s.parts "6.10" robustWay under)

/-- Step 5. -/
def dangle (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  let (x₂, u) := (← s.leafMark "x2", ← s.landmarks.lookup "u")
  let (tip x, a) ← portless F s x₂ | none
  let (child, sibling) ← childrenFrom x₂ u
  guard (x = x₂ && child = leaf x₂)
  if let leaf x₁ := sibling then
    guard (s.rule = "dangle-siblings" && s.leafMark "x1" = some x₁)
    records s ["x1", "x2", "u"] 1
    return keeping x₁ x₂ u (← key s.parts "6.4" (climb (leaf x₂)) a)
  else
    guard (s.rule = "dangle")
    records s ["x2", "u"] 1
    return u :: (← key s.parts "6.12" (aroundDangling x₂ u) a)

/-- The sides at a juncture under which they have just the leaves `first` and `second`. -/
def underJuncture (F : Forest) (s : Stage Tree) (first second : List Nat) :
    Option (Skeleton × Skeleton) := do
  let v@(node l r) ← s.landmarks.lookup "juncture" | none
  let (a, b) ← portless F s (← first.head?)
  let (X₁, X₂) := (a.leaves, b.leaves)
  guard (X₂.length > 1 && meets (X₁ ++ X₂) l && meets (X₁ ++ X₂) r)
  guard ((v.leaves.filter (· ∈ X₁)).isPerm first && (v.leaves.filter (· ∈ X₂)).isPerm second)
  return (a, b)

/-- Lemma 5.2 in step 6. The rule itself asks for the four cherries. -/
def twoCross (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  let names := ["x1", "x2", "x3", "x4"]
  records s ("juncture" :: names) 0
  let X ← names.mapM s.leafMark
  let _ ← underJuncture F s (X.take 2) (X.drop 2)
  return X.map leaf

/-- Lemma 6.9 in F ⊖ B. The parts name vertices of F, which must not have been suppressed. -/
def remainingKeys (F : Forest) (B : List Tree) (X₂ : List Nat) (parts : List (Part Tree)) :
    Option (List Tree) := do
  let after : Tree → Option Tree
    | node l r => do return node (← (sever B l).1) (← (sever B r).1)
    | v => some v
  let moved ← parts.mapM fun p => do
    return { p with added := ← p.added.mapM fun (f, e) => do return (← after f, ← after e) }
  let wanted := (skeletons X₂ (F ⊖ B)).filter (!· matches (tip _, true))
  guard (parts.length = wanted.length)
  for (c, atRoot) in wanted do
    if let (fork _ _ a b .., true) := (c, atRoot) then
      let K ← partOn moved "6.5" c 2
      let _ := (← built climb K a, ← built climb K b)
    else discard (key moved "6.4" climb c)
  return parts.flatMap fun p => keyEdges p.leaves p.added

/-- Lemma 6.14 in step 6: the first key, or the first modified one, that is lucky. -/
def juncture (F : Forest) (s : Stage Tree) : Option (List Tree) := do
  records s ["juncture", "x1", "x2", "x3", "w"] s.parts.length
  let [x₁, x₂, x₃] ← ["x1", "x2", "x3"].mapM s.leafMark | none
  let (v, w) := (← s.landmarks.lookup "juncture", ← s.landmarks.lookup "w")
  let (a, b) ← underJuncture F s [x₁, x₂] [x₃]
  let (child, v₁) ← childrenFrom x₂ v
  guard (child = leaf x₂ && Joins w (leaf x₁) (leaf x₃))
  let opened B := (F ⊖ B).countP (isOpen b.leaves)
  let finish (rule : String) (keys : Nat) (B : List Tree) : Option (List Tree) := do
    guard (s.rule = rule)
    return keeping x₁ x₃ w (B ++ (← remainingKeys F B b.leaves (s.parts.drop keys)))
  let way (i : Nat) e := do key [← s.parts[i]?] "6.14" (modified (← s.parts[0]?).added v e) a
  let B ← key (s.parts.take 1) "6.13" (interleaved b.leaves) a
  if opened B ≠ 1 then finish "juncture-lucky" 1 B else
  let B ← way 1 (leaf x₃)
  if opened B = 0 then finish "juncture-first-way" 2 B else
  let B ← way 2 (← childrenFrom x₃ v₁).1
  guard (opened B ≥ 2)
  finish "juncture-second-way" 3 B

/-- The stage is one that the repaired algorithm can make, and its record says how. -/
def conforms (F : Forest) (s : Stage Tree) : Bool :=
  let edges := match s.rule with
    | "step-2" => do records s ["x1", "x2", "x3"] 0; return [s.site]
    | "root" | "disconnected" => rootOrDisconnected F s
    | "port" => port F s
    | "dangle" | "dangle-siblings" => dangle F s
    | "two-cross" => twoCross F s
    | "juncture-lucky" | "juncture-first-way" | "juncture-second-way" => juncture F s
    | _ => semiClose F s
  edges.any s.edges.isPerm

end Rspr.Approx.Contracts
