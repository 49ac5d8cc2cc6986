import Spec

/-!
# Agreement forests as labellings

The proofs give a partition of the leaves as a function `f`: two leaves share a block if `f` has the
same value on them. They see a tree through its clades alone. `Basic/Blocks.lean` shows that this is
the agreement forest of `Spec.lean`.
-/

namespace Rspr

/-- The rooted triple `xy|z`: some clade holds `x` and `y` but not `z`. -/
def Tree.Triple (T : Tree) (x y z : Nat) : Prop :=
  ∃ S ∈ T.subtrees, x ∈ S.leaves ∧ y ∈ S.leaves ∧ z ∉ S.leaves

/-- At most one block has leaves both inside and outside any one clade. -/
def Tree.Separates (T : Tree) (f : Nat → Nat) : Prop :=
  ∀ S ∈ T.subtrees, ∀ x ∈ S.leaves, ∀ x' ∈ S.leaves, ∀ y ∈ T.leaves, ∀ y' ∈ T.leaves,
    y ∉ S.leaves → y' ∉ S.leaves → f x = f y → f x' = f y' → f x = f x'

/-- No block has three leaves with `xy|z` in `T` and `xz|y` in `U`. -/
def Compatible (T U : Tree) (f : Nat → Nat) : Prop :=
  ∀ x y z, f x = f y → f x = f z → T.Triple x y z → U.Triple x z y → False

/-- The labelling `f` is an agreement forest of the trees. -/
structure Agrees (trees : List Tree) (f : Nat → Nat) : Prop where
  separates : ∀ T ∈ trees, T.Separates f
  compatible : ∀ T ∈ trees, ∀ U ∈ trees, Compatible T U f

/-- The number of blocks that meet a list of leaves. -/
def blockCount (f : Nat → Nat) : List Nat → Nat
  | [] => 0
  | x :: xs => blockCount f xs + if f x ∈ xs.map f then 0 else 1

end Rspr
