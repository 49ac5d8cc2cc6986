import Approximation.Replay

/-! # The premises can hold

For each rule of the engine, a reduced pair, a site, and choices that the engine made there. -/

namespace Rspr.Approx.Examples
open Tree

local instance {n} : OfNat Tree n := ⟨leaf n⟩
local notation "⟪" a ", " b "⟫" => Tree.node a b

instance {T F} : Decidable (IsPair T F) :=
  decidable_of_iff (_ ∧ _ ∧ _) ⟨fun ⟨a, b, c⟩ => ⟨a, b, c⟩, fun h => ⟨h.single, h.nodup, h.perm⟩⟩

def Applies (T : Tree) (F : Forest) (α : Tree) (c : Choice) : Prop :=
  IsPair [T] F ∧ Reduced [T] F ∧ Allows [T] F α c
deriving Decidable

/-- Step 1. -/
example : Applies ⟪1, ⟪2, 3⟫⟫ [⟪⟪3, 1⟫, 2⟫] ⟪2, 3⟫ (.cherry ⟨3, 2, ⟪3, 1⟫, 2⟩) := by
  decide +kernel

/-- Step 2. -/
example : Applies ⟪1, ⟪2, 3⟫⟫ [⟪3, ⟪2, 1⟫⟫] 3 (.step2 2 1 3) := by
  decide +kernel

/-- A cherry with two edges between its leaves. -/
example : Applies ⟪1, ⟪⟪2, 3⟫, 4⟫⟫ [⟪3, ⟪4, ⟪2, 1⟫⟫⟫] ⟪2, 3⟫ (.cherry ⟨3, 2, 3, ⟪4, ⟪2, 1⟫⟫⟩) := by
  decide +kernel

/-- A root stopper. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪4, 5⟫⟫⟫⟫ [⟪5, ⟪2, ⟪3, ⟪4, 1⟫⟫⟫⟫] ⟪4, 5⟫ (.root []) := by
  decide +kernel

/-- A disconnected stopper. -/
example : Applies ⟪⟪1, 2⟫, ⟪3, 4⟫⟫ [⟪3, 1⟫, ⟪4, 2⟫] ⟪3, 4⟫ (.disconnected []) := by
  decide +kernel

/-- A close stopper. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪4, ⟪5, 6⟫⟫⟫⟫⟫ [⟪4, ⟪6, ⟪3, ⟪2, ⟪1, 5⟫⟫⟫⟫⟫] ⟪4, ⟪5, 6⟫⟫ (.close
    ⟨4, 6, 4, ⟪6, ⟪3, ⟪2, ⟪1, 5⟫⟫⟫⟫⟩ [(⟪6, ⟪3, ⟪2, ⟪1, 5⟫⟫⟫⟫, ⟪3, ⟪2, ⟪1, 5⟫⟫⟫)]) := by
  decide +kernel

/-- A semi-close stopper, with the extra edge. -/
example : Applies ⟪1, ⟪2, ⟪⟪3, 4⟫, ⟪⟪5, 6⟫, 7⟫⟫⟫⟫ [⟪1, ⟪7, ⟪⟪4, 6⟫, ⟪2, ⟪3, 5⟫⟫⟫⟫⟫] ⟪⟪5, 6⟫, 7⟫
    (.semiClose ⟨7, 6, 7, ⟪⟪4, 6⟫, ⟪2, ⟪3, 5⟫⟫⟫⟩ [(⟪⟪4, 6⟫, ⟪2, ⟪3, 5⟫⟫⟫, ⟪2, ⟪3, 5⟫⟫)]) := by
  decide +kernel

/-- A semi-close stopper at a root. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪4, ⟪5, 6⟫⟫⟫⟫⟫ [⟪4, ⟪⟪6, 3⟫, ⟪1, ⟪5, 2⟫⟫⟫⟫] ⟪4, ⟪5, 6⟫⟫
    (.semiCloseAtRoot ⟨4, 6, 4, ⟪⟪6, 3⟫, ⟪1, ⟪5, 2⟫⟫⟫⟩ [(⟪⟪6, 3⟫, ⟪1, ⟪5, 2⟫⟫⟫, ⟪1, ⟪5, 2⟫⟫)]) := by
  decide +kernel

/-- A port. -/
example : Applies ⟪1, ⟪⟪2, 3⟫, ⟪⟪4, 5⟫, ⟪6, 7⟫⟫⟫⟫ [⟪1, ⟪⟪⟪4, 3⟫, 7⟫, ⟪⟪5, 6⟫, 2⟫⟫⟫] ⟪⟪4, 5⟫, ⟪6, 7⟫⟫
    (.port ⟪6, 7⟫ ⟪4, 5⟫ 4 ⟪4, 3⟫ [(⟪⟪⟪4, 3⟫, 7⟫, ⟪⟪5, 6⟫, 2⟫⟫, ⟪4, 3⟫)] []) := by
  decide +kernel

/-- A dangling leaf. -/
example : Applies ⟪1, ⟪⟪2, 3⟫, ⟪4, ⟪5, 6⟫⟫⟫⟫ [⟪3, ⟪5, ⟪4, ⟪1, ⟪6, 2⟫⟫⟫⟫⟫] ⟪4, ⟪5, 6⟫⟫ (.dangle
    ⟪5, 6⟫ 4 ⟪1, ⟪6, 2⟫⟫ ⟪4, ⟪1, ⟪6, 2⟫⟫⟫ ⟪5, ⟪4, ⟪1, ⟪6, 2⟫⟫⟫⟫ [(⟪5, ⟪4, ⟪1, ⟪6, 2⟫⟫⟫⟫, 4)]) := by
  decide +kernel

/-- A dangling leaf whose sibling is a leaf. -/
example : Applies ⟪1, ⟪⟪2, ⟪3, ⟪⟪4, 5⟫, 6⟫⟫⟫, ⟪7, 8⟫⟫⟫ [⟪1, ⟪⟪6, 8⟫, ⟪⟪⟪5, 2⟫, 7⟫, ⟪3, 4⟫⟫⟫⟫]
    ⟪3, ⟪⟪4, 5⟫, 6⟫⟫ (.dangleSiblings ⟪⟪4, 5⟫, 6⟫ 4 3 [(⟪⟪⟪5, 2⟫, 7⟫, ⟪3, 4⟫⟫, 3),
    (⟪⟪6, 8⟫, ⟪⟪⟪5, 2⟫, 7⟫, ⟪3, 4⟫⟫⟫, ⟪⟪⟪5, 2⟫, 7⟫, ⟪3, 4⟫⟫)]) := by
  decide +kernel

/-- A two-cross. -/
example : Applies ⟪1, ⟪2, ⟪⟪3, 4⟫, ⟪5, 6⟫⟫⟫⟫ [⟪1, ⟪⟪2, ⟪3, 5⟫⟫, ⟪6, 4⟫⟫⟫] ⟪⟪3, 4⟫, ⟪5, 6⟫⟫
    (.twoCross 6 5 4 3) := by
  decide +kernel

/-- A juncture where the interleaved key is lucky. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪⟪4, 5⟫, ⟪6, 7⟫⟫⟫⟫⟫ [⟪3, ⟪4, ⟪6, ⟪1, ⟪2, ⟪5, 7⟫⟫⟫⟫⟫⟫] ⟪⟪4, 5⟫, ⟪6, 7⟫⟫
    (.juncture ⟪6, 7⟫ ⟪4, 5⟫ 7 5 [(⟪6, ⟪1, ⟪2, ⟪5, 7⟫⟫⟫⟫, ⟪1, ⟪2, ⟪5, 7⟫⟫⟫)] []) := by
  decide +kernel

/-- A juncture, in the first way. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪4, ⟪⟪5, 6⟫, ⟪7, ⟪8, 9⟫⟫⟫⟫⟫⟫⟫
    [⟪2, ⟪⟪7, 5⟫, ⟪4, ⟪8, ⟪3, ⟪1, ⟪9, 6⟫⟫⟫⟫⟫⟫⟫] ⟪⟪5, 6⟫, ⟪7, ⟪8, 9⟫⟫⟫ (.juncture ⟪7, ⟪8, 9⟫⟫ ⟪5, 6⟫
    9 6 [(⟪8, ⟪3, ⟪1, ⟪9, 6⟫⟫⟫⟫, 6), (⟪⟪7, 5⟫, ⟪4, ⟪8, ⟪3, ⟪1, ⟪9, 6⟫⟫⟫⟫⟫⟫, ⟪7, 5⟫)] []) := by
  decide +kernel

/-- A juncture, in the second way. -/
example : Applies ⟪1, ⟪2, ⟪3, ⟪4, ⟪⟪5, 6⟫, ⟪7, ⟪8, 9⟫⟫⟫⟫⟫⟫⟫
    [⟪1, ⟪⟪2, 7⟫, ⟪6, ⟪9, ⟪4, ⟪3, ⟪8, 5⟫⟫⟫⟫⟫⟫⟫] ⟪⟪5, 6⟫, ⟪7, ⟪8, 9⟫⟫⟫ (.juncture ⟪7, ⟪8, 9⟫⟫ ⟪5, 6⟫
    8 5 [(⟪9, ⟪4, ⟪3, ⟪8, 5⟫⟫⟫⟫, ⟪3, ⟪8, 5⟫⟫),
    (⟪⟪2, 7⟫, ⟪6, ⟪9, ⟪4, ⟪3, ⟪8, 5⟫⟫⟫⟫⟫⟫, ⟪6, ⟪9, ⟪4, ⟪3, ⟪8, 5⟫⟫⟫⟫⟫)] []) := by
  decide +kernel

/-- The rules refuse too. Here two edges hang between the leaves of the weak stopper of the 7-leaf
pair. -/
example :
    let α : Tree := ⟪1, ⟪3, 2⟫⟫
    let m : Meeting := ⟨1, 2, 1, ⟪⟪⟪7, 2⟫, ⟪5, ⟪6, 3⟫⟫⟫, 4⟫⟩
    let K : Picks := [(⟪⟪7, 2⟫, ⟪5, ⟪6, 3⟫⟫⟫, ⟪5, ⟪6, 3⟫⟫)]
    m.Merges [⟪m.v, 0⟫] α K ∧ ∀ c ∈ [Choice.close m K, .semiClose m K, .semiCloseAtRoot m K],
      ¬Allows [⟪⟪4, ⟪⟪⟪α, 6⟫, 5⟫, 7⟫⟫, 0⟫] [⟪m.v, 0⟫] α c := by
  decide +kernel

end Rspr.Approx.Examples
