import Distance.Theorem

/-! # Small cases, to show that `Spec.lean` means what it should -/

namespace Rspr.Examples
open Tree

local instance {n} : OfNat Tree n := ⟨leaf n⟩
local notation "⟪" a ", " b "⟫" => Tree.node a b
local instance {T U} : Decidable (Comparable T U) := by unfold Comparable; infer_instance
local instance {B S} : Decidable (Uses B S) := by unfold Uses; infer_instance
local instance {T : Tree} {x y z} : Decidable (T.Triple x y z) := by unfold Triple; infer_instance

/-- The order of children costs nothing. -/
example : Distance ⟪⟪1, 2⟫, 3⟫ ⟪3, ⟪2, 1⟫⟫ 0 :=
  ⟨.done (.swap (.swap (.leaf 1) (.leaf 2)) (.leaf 3)), fun _ _ => Nat.zero_le _⟩

/-- Another triple costs one move: here, leaf 2 is regrafted above the root. -/
example : Distance ⟪⟪1, 2⟫, 3⟫ ⟪⟪1, 3⟫, 2⟫ 1 := by
  refine ⟨.step ⟨2, ⟪1, 3⟫, _, _, .refl _, .left _ (.above _), .above _, .refl _⟩ (.done (.refl _)),
    fun k m => ?_⟩
  cases m with
  | done s => exact absurd (s.triple (x := 1) (y := 2) (z := 3) (by decide)) (by decide)
  | step => omega

/-- No moves change the labels. -/
example : ¬Move ⟪1, 2⟫ ⟪1, 3⟫ := fun m => absurd m.perm (by decide)

/-- Blocks of the right shape are no agreement forest if their paths overlap. -/
example : ¬AgreementForest [⟪⟪1, 2⟫, ⟪3, 4⟫⟫] [[1, 3], [2, 4]] :=
  fun h => absurd (h.disjoint _ List.mem_cons_self ⟪1, 2⟫ (by decide)) (by decide)

example : restrict [1, 3, 4] ⟪⟪1, 2⟫, ⟪3, 4⟫⟫ = some ⟪1, ⟪3, 4⟫⟫ := rfl

/-! ## The root leaf matters

Each of these two trees has one cherry that hangs from the path of the other's. One cut parts the
cherries, but no single move turns the first tree into the second. -/

def first : Tree := ⟪⟪⟪1, 2⟫, 3⟫, 4⟫
def second : Tree := ⟪⟪⟪3, 4⟫, 2⟫, 1⟫

theorem one_cut_without_root : IsLeast (Cuts [first, second]) 1 := by
  refine ⟨⟨[[1, 2], [3, 4]], ⟨by decide, ?_, by decide⟩, rfl⟩, fun k cuts => ?_⟩
  · simp only [List.forall_mem_cons, List.not_mem_nil, false_imp_iff, implies_true, and_true]
    and_intros <;> refine ⟨_, _, rfl, rfl, ?_⟩ <;>
      first | exact .refl _ | exact .swap (.leaf _) (.leaf _)
  · obtain ⟨f, a, count⟩ := (Comparable.counts_cuts (by decide)).labelling k cuts
    have := ((agrees_pair (by decide)).1 a).2.2 2 1 3
    have two := fun x y nodup mem =>
      length_le_blockCount (f := f) (xs := [1, 2, 3, 4]) (vs := [f x, f y]) nodup mem
    have := two 2 1; have := two 2 3
    have : first.Triple 2 1 3 ∧ second.Triple 2 3 1 := by decide
    change blockCount f [1, 2, 3, 4] ≤ _ at count
    grind

theorem two_moves : Distance first second 2 := by
  constructor
  · refine .step (V := ⟪⟪⟪2, 3⟫, 4⟫, 1⟫) ?_ (.step ?_ (.done (.refl _)))
    · exact ⟨1, ⟪⟪2, 3⟫, 4⟫, _, _, .node (.node (.swap (.leaf 1) (.leaf 2)) (.leaf 3)) (.leaf 4),
        .left _ (.left _ (.above _)), .above _, .refl _⟩
    · exact ⟨2, ⟪⟪3, 4⟫, 1⟫, _, _, .node (.node (.swap (.leaf 2) (.leaf 3)) (.leaf 4)) (.leaf 1),
        .left _ (.left _ (.above _)), .left _ (.above _), .refl _⟩
  intro k moves
  obtain ⟨f, a, count⟩ := moves.labelling (ρ := 0) (by decide) (by decide)
  obtain ⟨sT, sU, c⟩ := (agrees_pair (by decide)).1 a
  refine Classical.byContradiction fun few => ?_
  obtain ⟨vs, _, len, mem⟩ := exists_values f (first.withRoot 0).leaves
  obtain ⟨v, w, two⟩ : ∃ v w, ∀ x ∈ [1, 2, 3, 4, 0], f x = v ∨ f x = w := by
    have all : ∀ x ∈ [1, 2, 3, 4, 0], f x ∈ vs := fun x hx => (mem _).2 (List.mem_map_of_mem hx)
    match vs, len with
    | [], _ => exact ⟨0, 0, fun x hx => nomatch all x hx⟩
    | [v], _ => exact ⟨v, v, fun x hx => by simpa using all x hx⟩
    | [v, w], _ => exact ⟨v, w, fun x hx => by simpa using all x hx⟩
    | _ :: _ :: _ :: _, len => simp only [List.length_cons] at len; omega
  have conflict := fun x y z
      (h : (first.withRoot 0).Triple x y z ∧ (second.withRoot 0).Triple x z y)
    p q => c x y z p q h.1 h.2
  have := conflict 2 1 3 (by decide); have := conflict 2 1 4 (by decide)
  have := conflict 3 1 4 (by decide); have := conflict 3 2 4 (by decide)
  have overlap := fun {T : Tree} (s : T.Separates f) S x x' y y'
      (h : S ∈ T.subtrees ∧ x ∈ S.leaves ∧ x' ∈ S.leaves ∧ y ∈ T.leaves ∧ y' ∈ T.leaves ∧
        y ∉ S.leaves ∧ y' ∉ S.leaves) =>
    s S h.1 x h.2.1 x' h.2.2.1 y h.2.2.2.1 y' h.2.2.2.2.1 h.2.2.2.2.2.1 h.2.2.2.2.2.2
  have := overlap sT ⟪1, 2⟫ 1 2 3 4 (by decide); have := overlap sT ⟪1, 2⟫ 1 2 4 3 (by decide)
  have := overlap sT ⟪⟪1, 2⟫, 3⟫ 1 3 0 4 (by decide)
  have := overlap sU ⟪⟪3, 4⟫, 2⟫ 3 2 0 1 (by decide)
  simp only [List.forall_mem_cons] at two
  clear overlap conflict c sT sU mem a
  grind (splits := 40)

/-! ## Polytomies and rootings -/

def fan : Multi := .node [.node [.leaf 1, .leaf 2, .leaf 3], .leaf 4]

example : Refines first fan := by simp [Refines, fan, Multi.subtrees, Multi.leaves]; decide

example : ¬Refines second fan := fun h =>
  absurd (h.2 (.node [.leaf 1, .leaf 2, .leaf 3]) (by simp [fan, Multi.subtrees]))
    (by simp [Multi.leaves]; decide)

/-- The two trees above differ only in their roots. -/
example : RefinesUnrooted second first.toMulti := by
  simp [RefinesUnrooted, first, toMulti, Multi.subtrees, Multi.leaves]; decide

/-- No rooting of the first tree has the cherry of 1 and 3. -/
example : ¬RefinesUnrooted ⟪⟪1, 3⟫, ⟪2, 4⟫⟫ first.toMulti := fun h =>
  absurd (h.2 (.node [.leaf 1, .leaf 2]) (by simp [first, toMulti, Multi.subtrees]))
    (by simp only [first, toMulti, Multi.leaves, List.map]; decide)

/-- With the best root they are no move apart, although they were two as written. -/
example : Solution true true [second.toMulti, first.toMulti] 0 := by
  have written : second.toMulti = .node [.node [.node [.leaf 3, .leaf 4], .leaf 2], .leaf 1] := rfl
  refine ⟨second, second, ?_, ?_, .done (.refl _)⟩
  · simp [Refines, written, Multi.subtrees, Multi.leaves]; decide
  · simp [RefinesUnrooted, first, toMulti, Multi.subtrees, Multi.leaves]; decide

/-! ## Many trees, and a forest -/

/-- One cut makes three trees agree. -/
example : Solution false false ([⟪⟪1, 2⟫, 3⟫, ⟪⟪1, 3⟫, 2⟫, ⟪⟪2, 3⟫, 1⟫].map toMulti) 1 := by
  refine ⟨[⟪⟪1, 2⟫, 3⟫, ⟪⟪1, 3⟫, 2⟫, ⟪⟪2, 3⟫, 1⟫], 0, rfl, by decide,
    [[1, 2], [3]], ⟨by decide, ?_, by decide⟩, rfl⟩
  simp only [List.map, List.forall_mem_cons, List.not_mem_nil, false_imp_iff, implies_true,
    and_true]
  and_intros <;> refine ⟨_, _, rfl, rfl, ?_⟩ <;>
    first | exact .refl _ | exact .swap (.leaf _) (.leaf _)

/-- This forest agrees as it stands, although `joinWith` makes another tree of it. -/
example : FurtherCuts first ⟪3, 4⟫ [⟪1, 2⟫] 0 := by
  refine ⟨[[1, 2], [3, 4]], ⟨by decide, ?_, by decide⟩, by decide, by decide⟩
  simp only [List.forall_mem_cons, List.not_mem_nil, false_imp_iff, implies_true, and_true]
  and_intros <;> exact ⟨_, _, rfl, rfl, .refl _⟩

/-- Here they overlap in the tree, so it takes a cut. -/
example : ¬FurtherCuts ⟪⟪1, 2⟫, ⟪3, 4⟫⟫ ⟪1, 3⟫ [⟪2, 4⟫] 0 := by
  rintro ⟨blocks, forest, count, within⟩
  obtain ⟨f, a, le, inBlock⟩ := forest.labelled List.mem_cons_self (by decide)
  have apart := fun x y (h : x ∈ [1, 2, 3, 4] ∧ y ∈ [1, 2, 3, 4] ∧ x ∈ [1, 3] ∧ y ∉ [1, 3]) e =>
    let ⟨B, hB, xB, yB⟩ := inBlock x h.1 y h.2.1 e
    within B hB _ List.mem_cons_self ⟨⟨x, xB, h.2.2.1⟩, y, yB, h.2.2.2⟩
  have := apart 1 2 (by decide); have := apart 1 4 (by decide)
  have := apart 3 2 (by decide); have := apart 3 4 (by decide)
  have := a.separates _ List.mem_cons_self ⟪1, 2⟫ (by decide) 1 (by decide) 2 (by decide)
    3 (by decide) 4 (by decide) (by decide) (by decide)
  have two : blockCount f [1, 2, 3, 4] ≤ 2 := Nat.le_trans le count
  simp only [blockCount] at two
  clear apart inBlock within
  grind

end Rspr.Examples
