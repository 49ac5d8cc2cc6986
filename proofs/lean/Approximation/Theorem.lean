import Approximation.Choices.Theorem
import Approximation.Runs

/-! # The repaired algorithm is a 2-approximation -/

namespace Rspr.Approx

variable {T U : Tree} {ρ : Nat} {s : State}

/-- No step applies. -/
def State.Ended (s : State) : Prop := ∀ t, ¬Step s t

/-- A run can stop only at the empty pair. -/
theorem State.Ended.empty (ended : s.Ended) (pair : IsPair s.T s.F) : s.F = [] :=
  Classical.byContradiction fun ne =>
    let ⟨α, c, _, allowed⟩ := exists_allowed pair (fun x h => ended _ (.reduce x h)) ne
    ended _ (.stage α c allowed)

theorem State.exists_end (s : State) (pair : IsPair s.T s.F) : ∃ t, Run s t ∧ t.Ended := by
  by_cases h : ∃ t, Step s t
  · obtain ⟨t, step⟩ := h
    exact (t.exists_end (step.isPair pair)).imp fun _ => .imp_left (.step step)
  · exact ⟨s, .refl s, not_exists.1 h⟩
termination_by s.size
decreasing_by exact step.size_lt pair

/-- Start from two trees with the root leaf `ρ`, and take steps by any choices. Then the run ends,
and `lower ≤ distance ≤ upper ≤ 2 * lower`, where the distance is the least number of moves. -/
theorem two_approximation (c : Comparable T U) (hρ : ρ ∉ T.leaves) :
    let start := State.start (T.withRoot ρ) (U.withRoot ρ)
    (¬∃ states : Nat → State, states 0 = start ∧ ∀ i, Step (states i) (states (i + 1))) ∧
    (∃ s, Run start s ∧ s.Ended) ∧
    ∀ s, Run start s → s.Ended →
      ∃ d, Distance T U d ∧ s.lower ≤ d ∧ d ≤ s.upper ∧ s.upper ≤ 2 * s.lower := by
  have pair := (c.withRoot hρ).isPair
  refine ⟨fun ⟨states, first, steps⟩ => no_endless_run states (first ▸ pair) steps,
    State.exists_end _ pair, fun s run ended => ?_⟩
  obtain ⟨⟨d, distance, lower, upper⟩, ratio⟩ := run.distance c hρ (ended.empty (run.isPair pair))
  exact ⟨d, distance, lower, upper, ratio⟩

end Rspr.Approx
