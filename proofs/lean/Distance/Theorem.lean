import Basic.Blocks
import Distance.Rebuild

/-!
# The distance counts the blocks of a smallest agreement forest

The theorem is due to Bordewich and Semple, *On the computational complexity of the rooted subtree
prune and regraft distance*, Annals of Combinatorics 8 (2005).
-/

namespace Rspr

variable {T U : Tree} {ρ lower upper : Nat}

theorem Comparable.counts_moves (h : Comparable T U) (hρ : ρ ∉ T.leaves) :
    Counts (Moves T U) (Agrees [T.withRoot ρ, U.withRoot ρ]) (T.withRoot ρ).leaves :=
  ⟨fun _ m => m.labelling h hρ, fun _ a => a.moves h hρ⟩

theorem Counts.isLeast {P Q A leaves d} (p : Counts P A leaves) (q : Counts Q A leaves)
    (h : IsLeast P d) : IsLeast Q d := by
  have across : ∀ {P Q}, Counts P A leaves → Counts Q A leaves → ∀ k, P k → ∃ j, Q j ∧ j ≤ k :=
    fun p q k hk =>
      let ⟨f, hf, _⟩ := p.labelling k hk
      let ⟨j, hj, _⟩ := q.cuts f hf
      ⟨j, hj, by omega⟩
  have least : ∀ j, Q j → d ≤ j := fun j hj =>
    let ⟨i, hi, le⟩ := across q p j hj; Nat.le_trans (h.2 i hi) le
  obtain ⟨j, hj, le⟩ := across p q d h.1
  exact ⟨Nat.le_antisymm le (least j hj) ▸ hj, least⟩

/-- The distance is the least number of blocks of an agreement forest with the root leaf, less 1. -/
theorem distance_iff_cuts (h : Comparable T U) (hρ : ρ ∉ T.leaves) (d : Nat) :
    Distance T U d ↔ IsLeast (Cuts [T.withRoot ρ, U.withRoot ρ]) d :=
  have cuts := (h.withRoot hρ).counts_cuts
  ⟨(h.counts_moves hρ).isLeast cuts, cuts.isLeast (h.counts_moves hρ)⟩

theorem exists_unused (xs : List Nat) : ∃ ρ, ρ ∉ xs := by
  suffices ∃ n, ∀ x ∈ xs, x < n from this.imp fun n h m => Nat.lt_irrefl n (h n m)
  induction xs with
  | nil => simp
  | cons x xs ih => obtain ⟨n, h⟩ := ih; exact ⟨n + x + 1, by grind⟩

/-- Any two trees on the same leaves have a distance. -/
theorem distance_exists (h : Comparable T U) : ∃ d, Distance T U d :=
  let ⟨_, hρ⟩ := exists_unused T.leaves
  let ⟨_, moves, _⟩ := (agrees_id _).moves h hρ
  exists_isLeast moves

/-- Bounds on blocks, with the root leaf, are bounds in moves. -/
theorem distance_between (h : Comparable T U) (hρ : ρ ∉ T.leaves)
    (hl : ∀ f, Agrees [T.withRoot ρ, U.withRoot ρ] f →
      lower + 1 ≤ blockCount f (T.withRoot ρ).leaves)
    (hu : ∃ f, Agrees [T.withRoot ρ, U.withRoot ρ] f ∧
      blockCount f (T.withRoot ρ).leaves ≤ upper + 1) : LeastBetween (Moves T U) lower upper :=
  (h.counts_moves hρ).between hl hu

/-- Bounds on blocks, without the root leaf, are bounds in cuts. -/
theorem cuts_between (h : Comparable T U)
    (hl : ∀ f, Agrees [T, U] f → lower + 1 ≤ blockCount f T.leaves)
    (hu : ∃ f, Agrees [T, U] f ∧ blockCount f T.leaves ≤ upper + 1) :
    LeastBetween (Cuts [T, U]) lower upper :=
  h.counts_cuts.between hl hu

end Rspr
