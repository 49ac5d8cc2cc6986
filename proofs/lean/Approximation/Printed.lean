import Approximation.Runs

/-!
# As printed, the algorithm is no 2-approximation

Section 6.3 of the paper lists seven steps, and takes the first that applies. `PrintedCuts` has
those of its runs that use steps 2 and 7 alone, with no free choice in a key. One of them is enough.
-/

namespace Rspr.Approx
open Tree

/-- N_X(v): the number of paths from `v` down to a leaf of `X` whose other vertices are all
forks. -/
def barePaths (X : List Nat) : Tree → Nat
  | leaf x => if x ∈ X then 1 else 0
  | node l r => if meets X l && meets X r then barePaths X l + barePaths X r else 0

/-- Every two leaves of one component, with the vertex where they meet. -/
def meetings (F : Forest) : List Meeting := (vertices F).flatMap fun
  | leaf _ => []
  | node l r => l.leaves.flatMap fun x₁ => r.leaves.map fun x₂ => ⟨x₁, x₂, l, r⟩

/-- The two leaves of `m` make `α` a semi-close stopper, as the paper defines it. -/
abbrev SemiCloseBy (α : Tree) (m : Meeting) : Prop :=
  m.x₁ ∈ α.leaves ∧ m.x₂ ∈ α.leaves ∧ Embeds α m.v ∧ (m.exclusive α.leaves).length ≤ 2 ∧
    ∀ e ∈ m.between, ∀ v ∈ e.subtrees, barePaths α.leaves v ≤ 1

abbrev SemiClose (F : Forest) (α : Tree) : Prop := ∃ m ∈ meetings F, SemiCloseBy α m

/-- One edge hangs between two leaves in `F` that are siblings in `T`. With the two forests
exchanged, this finds the sites of step 2, and some more. -/
abbrev OneApart (T F : Forest) : Prop :=
  ∃ m ∈ meetings F, m.between.length = 1 ∧ Siblings T (leaf m.x₁) (leaf m.x₂)

/-- No step before step 7 applies. Steps 3 to 6 need a vertex that has no semi-close stopper among
its descendants, and that is not consistent or else lies at a root of `F`. -/
abbrev OnlyStep7 (T F : Forest) : Prop :=
  ¬OneApart T F ∧ ¬OneApart F T ∧ ∀ α ∈ vertices T,
    (∃ β ∈ α.subtrees, SemiClose F β) ∨ Consistent F α ∧ F.any (isOpen α.leaves)

/-- `PrintedCuts T F k`: a run of the printed algorithm cuts `k` edges. -/
inductive PrintedCuts : Forest → Forest → Nat → Prop where
  | done {T F} : T = [] ∧ F = [] → PrintedCuts T F 0
  | reduce {T F k} (x) :
    Deletable T F x → PrintedCuts (delete x T) (delete x F) k → PrintedCuts T F k
  | step2 {T F k} (x₁ x₂ x₃) :
    Reduced T F ∧ ¬OneApart T F ∧ Allows T F (leaf x₃) (.step2 x₁ x₂ x₃) →
    PrintedCuts T (F ⊖ [leaf x₃]) k → PrintedCuts T F (k + 1)
  /-- Lemma 6.7 at a lowest stopper, where each edge between `x₁` and `x₂` has at most one leaf of
  the stopper under it. It cuts these edges, and cuts off these leaves. -/
  | step7 {T F k} (α m) (B : List Tree) :
    Reduced T F ∧ OnlyStep7 T F ∧ α ∈ vertices T ∧ m.In F ∧ SemiCloseBy α m ∧
      (∀ β ∈ α.subtrees, SemiClose F β → β = α) ∧ (∀ e ∈ m.between, forks α.leaves e = []) ∧
      B = m.between ++ ((α.leaves.erase m.x₁).erase m.x₂).map leaf ∧ IsCut F B →
    PrintedCuts T (F ⊖ B) k → PrintedCuts T F (k + B.length)

namespace Seven

local instance {n} : OfNat Tree n := ⟨leaf n⟩
local notation "⟪" a ", " b "⟫" => Tree.node a b

/-- The pair of `examples/seven.nwk`, with 1 to 7 for a to g. -/
def T : Tree := ⟪4, ⟪⟪⟪⟪1, ⟪3, 2⟫⟫, 6⟫, 5⟫, 7⟫⟫
@[inherit_doc T] def U : Tree := ⟪1, ⟪⟪⟪7, 2⟫, ⟪5, ⟪6, 3⟫⟫⟫, 4⟫⟫

theorem five_cuts : PrintedCuts [T.withRoot 0] [U.withRoot 0] 5 := by
  refine .step7 (k := 1) ⟪1, ⟪3, 2⟫⟫ ⟨1, 2, 1, ⟪⟪⟪7, 2⟫, ⟪5, ⟪6, 3⟫⟫⟫, 4⟫⟩
    [4, ⟪5, ⟪6, 3⟫⟫, 7, 3] ?_ <| .reduce 4 ?_ <| .reduce 7 ?_ <| .reduce 3 ?_ <| .reduce 2 ?_ <|
    .step2 6 5 1 ?_ <| .reduce 1 ?_ <| .reduce 0 ?_ <| .reduce 6 ?_ <| .reduce 5 ?_ <| .done ?_
  · and_intros <;> decide +kernel
  all_goals decide +kernel

/-- The repaired algorithm passes over the weak stopper, and one stage proves the lower bound. -/
theorem repaired_run :
    ∃ s, Run (.start (T.withRoot 0) (U.withRoot 0)) s ∧ s.F = [] ∧ s.lower = 2 := by
  refine ⟨_, .step (.stage ⟪⟪1, ⟪3, 2⟫⟫, 6⟫
    (.dangleSiblings ⟪1, ⟪3, 2⟫⟫ 3 6 [(⟪⟪7, 2⟫, ⟪5, ⟪6, 3⟫⟫⟫, 6), (U, U)]) ?_) <|
    .step (.reduce 0 ?_) <| .step (.reduce 1 ?_) <| .step (.reduce 2 ?_) <| .step (.reduce 6 ?_) <|
    .step (.reduce 3 ?_) <| .step (.reduce 7 ?_) <| .step (.reduce 5 ?_) <| .step (.reduce 4 ?_) <|
    .refl _, ?_⟩
  all_goals decide +kernel

theorem two_moves : Distance T U 2 := by
  obtain ⟨s, run, done, two⟩ := repaired_run
  obtain ⟨⟨d, least, lower, -⟩, -⟩ := run.distance ⟨by decide, by decide⟩ (by decide) done
  refine ⟨?_, fun k moves => by have := least.2 k moves; omega⟩
  -- Move leaf 1 above the root, and then leaf 2 next to leaf 7.
  refine .step (V := ⟪⟪4, ⟪⟪⟪⟪3, 2⟫, 6⟫, 5⟫, 7⟫⟫, 1⟫) ⟨1, _, _, _, ?_,
    .right _ (.left _ (.left _ (.left _ (.above _)))), .above _, .refl _⟩ <|
    .step ⟨2, _, _, _, .refl _, .left _ (.right _ (.left _ (.left _ (.left _ (.above _))))),
      .left _ (.right _ (.right _ (.above _))), .refl _⟩ (.done ?_)
  · exact .node (.leaf 4) <|
      .node (.node (.node (.swap (.leaf 1) (.refl _)) (.leaf 6)) (.leaf 5)) (.leaf 7)
  · exact .swap (.swap (.leaf 4) (.swap (.swap (.swap (.leaf 3) (.leaf 6)) (.leaf 5)) (.refl _)))
      (.leaf 1)

end Seven

/-- As printed, a run makes 5 cuts on the 7-leaf pair, whose distance is 2. -/
theorem printed_exceeds_ratio :
    PrintedCuts [Seven.T.withRoot 0] [Seven.U.withRoot 0] 5 ∧ Distance Seven.T Seven.U 2 :=
  ⟨Seven.five_cuts, Seven.two_moves⟩

end Rspr.Approx
