import Checker.BestRoot.Cases
import Checker.Upper.Refinement

/-! # The checker that `rspr-check` runs. `Checker/Theorem.lean` shows that it is sound. -/

namespace Rspr

/-- The question that a certificate answers, and its bounds. -/
structure Verdict where
  (rootLeaf bestRoot : Bool)
  (lower upper : Nat)

/-- The trees with the certificate's leaf numbers and in its order, and whether the first
has moved. -/
def matchTrees (rootLeaf : Bool) (leaves : Array Nat) (trees : List Multi) (certificate : Json) :
    Checked (List Multi × Bool) := do
  let m := leaves.size
  let own ← present (trees.mapM (·.select m leaves)) "the trees have different leaves"
  let written := own.map fun M => ((M.lift rootLeaf m).parentList (m + rootLeaf.toNat), M)
  let stated ← readParentLists certificate "trees"
  let ordered := stated.filterMap fun parents => (written.find? (·.1 == parents)).map (·.2)
  require (stated.isPerm (written.map (·.1)) && !ordered.isEmpty)
    "the certificate is for other trees on the same leaves"
  return (ordered, stated.head? != written.head?.map (·.1))

/-- The binary trees that the forest is checked on. -/
def resolve (kind : Kind) (n : Nat) (trees : List Multi) (stated : Checked (Tree × Tree)) :
    Checked (List Tree) :=
  match decide (kind = .polytomies ∨ kind = .bestRoot), trees with
  | false, _ => binaryTrees trees
  | true, [M, N] => do
    let (T, U) ← stated
    require (refines false n T M && refines (kind == .bestRoot) n U N)
      "the \"refinements\" do not refine the trees"
    return [T, U]
  | true, _ => throw "this kind of certificate is for two trees"

/-- The number of blocks that rooted trees on the leaves below `m` need. -/
def rootedBlocks (kind : Kind) (m : Nat) (trees : List Multi) (certificate : Json) : Checked Nat :=
  Prod.fst <$>
    if kind = .approximation then proveRun trees m (certificate.get "stages") { shares := 0 }
    else do
      let plan ← readPlan m (certificate.get "parts")
      plan.blocks (if kind = .manyTrees then proveMany else provePair) m trees
        { shares := plan.shares }

/-- The bounds that the certificate states, if it proves them. Leaf `i` of the trees
is `names[i]`. -/
def check (names : Array String) (trees : List Multi) (certificate : Json) : Checked Verdict := do
  let n := names.size
  let kind ← readKind certificate
  let rootLeaf ← present (certificate.get "root").bool? "its \"root\" is neither true nor false"
  require (if kind = .manyTrees then 2 < trees.length else trees.length == 2)
    (s!"this kind of certificate is for {if kind = .manyTrees then "three or more" else "two"} " ++
      s!"trees, not {trees.length}")
  require (trees.all (isRange ·.leaves n))
    "the trees have different leaves, or one has a label twice"
  let labels ← readLabels names (certificate.get "labels")
  let (ordered, swapped) ← (
    if kind = .bestRoot then matchUnrooted labels.leaves trees certificate
    else matchTrees rootLeaf labels.leaves trees certificate)
  let binary ← resolve kind n trees <|
    (if swapped then Prod.swap else id) <$>
      readRefinements labels (rootLeaf && kind != .bestRoot) certificate
  let forest ← readForest labels rootLeaf (certificate.get "forest")
  forest.check (n + rootLeaf.toNat) (binary.map (·.lift rootLeaf n))
  let upper := forest.size.size - 1
  confirm certificate "upper" upper
  let m := labels.leaves.size
  let blocks ← (if kind = .bestRoot then bestRootBlocks rootLeaf labels.leaves trees certificate
    else rootedBlocks kind (m + rootLeaf.toNat) (ordered.map (·.lift rootLeaf m)) certificate)
  let lower := blocks - 1
  confirm certificate "lower" lower
  require (kind != .approximation || upper ≤ 2 * lower)
    "its \"upper\" is more than twice its \"lower\""
  return { rootLeaf, bestRoot := kind == .bestRoot, lower, upper }

end Rspr
