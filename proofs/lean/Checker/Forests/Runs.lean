import Approximation.Replay
import Checker.Forests.Parts

/-! # A run of the approximation that starts from a tree and a forest -/

namespace Rspr.Forests
open Tree Approx

/-- The blocks that the stages prove. -/
def runBlocks (T : Tree) (forest : List Tree) (stages : Json) : Checked Nat := do
  let s ← replayFrom (State.induced ⟨[T], forest, 0, 0⟩) 1 (← readStages stages)
  return forest.length + s.lower

variable {T : Tree} {forest : List Tree} {home f : Nat → Nat} {R : List Nat}

theorem Fits.agreement (fits : Fits (Clades T forest) home R f) (all : T.leaves.Perm R)
    (inside : ∀ V ∈ forest, ∀ x ∈ V.leaves, x ∈ R)
    (trees : ∀ V ∈ forest, ∀ x ∈ V.leaves, ∀ y ∈ R, home x = home y → y ∈ V.leaves) :
    Agreement [T] forest (split f T) := by
  have mate : ∀ {x y}, x ∈ R → split f T x = split f T y → f x = f y ∧ y ∈ R := fun hx e =>
    (split_eq.1 e).imp_right fun same => all.mem_iff.1 (same.1 (all.mem_iff.2 hx))
  have clade : ∀ {S}, S ∈ vertices [T] ∨ S ∈ vertices forest →
      Clades T forest S.leaves ∧ ∀ x ∈ S.leaves, x ∈ R := by
    rintro S (h | h) <;> obtain ⟨V, hV, hS⟩ := List.mem_flatMap.1 h
    · obtain rfl := List.mem_singleton.1 hV
      exact ⟨.of_tree (by simp) hS, fun x hx => all.mem_iff.1 (mem_leaves_of_subtree hS hx)⟩
    · exact ⟨.of_tree (.tail _ hV) hS, fun x hx => inside V hV x (mem_leaves_of_subtree hS hx)⟩
  have once : ∀ {S}, S ∈ vertices [T] ∨ S ∈ vertices forest → CrossedOnce (split f T) S := by
    intro S hS x y x' y' xS yS e xS' yS' e'
    obtain ⟨hE, inR⟩ := clade hS
    obtain ⟨e, hy⟩ := mate (inR x xS) e
    obtain ⟨e', hy'⟩ := mate (inR x' xS') e'
    exact split_eq.2 ⟨fits.valid.separates _ hE x (inR x xS) x' (inR x' xS') y hy y' hy' xS xS' yS
      yS' e e', iff_of_true (all.mem_iff.2 (inR x xS)) (all.mem_iff.2 (inR x' xS'))⟩
  refine ⟨fun S h => once (.inl h), fun S h => once (.inr h), fun V hV x y xV e => ?_,
    fun S hS C hC x y z p q xS yS zS xC zC => Classical.byContradiction fun yC => ?_⟩
  · have hx := inside V hV x xV
    obtain ⟨e, hy⟩ := mate hx e
    exact trees V hV x xV y hy (fits.atHome x hx y hy e)
  · have hx := (clade (.inl hS)).2 x xS
    exact fits.valid.compatible _ (clade (.inl hS)).1 _ (clade (.inr hC)).1 x hx y (mate hx p).2 z
      (mate hx q).2 (mate hx p).1 (mate hx q).1 xS yS zS xC zC yC

theorem runBlocks_sound {stages k} (h : runBlocks T forest stages = .ok k) (nodup : R.Nodup)
    (first : T.leaves.Perm R) (second : (leavesOf forest).Perm R)
    (trees : ∀ V ∈ forest, ∀ x ∈ V.leaves, ∀ y ∈ R, home x = home y → y ∈ V.leaves) :
    Takes (Clades T forest) home R k := fun f fits => by
  checks [runBlocks] at h
  obtain ⟨_, _, s, replayed, rfl⟩ := h
  obtain ⟨run, done⟩ := replayFrom_run replayed
  have pair : IsPair [T] forest :=
    ⟨Nat.le_refl _, second.nodup_iff.2 nodup, by simpa using first.trans second.symm⟩
  obtain ⟨d, hd⟩ := exists_pairDistance pair
  have proved : s.lower ≤ 0 + d :=
    (((State.run_reduce ⟨[T], forest, 0, 0⟩ _).trans run).bounds pair done hd).1
  have least := hd.le pair (fits.agreement first
    (fun V hV x hx => second.mem_iff.1 (mem_leavesOf.2 ⟨V, hV, hx⟩)) trees)
  have : blockCount (split f T) T.leaves ≤ blockCount f T.leaves :=
    blockCount_coarser fun x hx y hy e => split_eq.2 ⟨e, iff_of_true hx hy⟩
  rw [← blockCount_perm first]
  simp [Approx.blocks] at least; omega

end Rspr.Forests
