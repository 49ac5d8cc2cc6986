import Approximation.Sites.Consistent
import Approximation.Sites.Juncture

/-! # The kinds of stopper -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α a b t : Tree}

/-- An overlapping stopper has a port or a dangling leaf, or its sides interleave. -/
theorem Overlapping.kinds {P : Prop} (h : Overlapping T F α a b t)
    (port : ∀ {a b}, Overlapping T F α a b t → ¬NoPort a.leaves b.leaves t → P)
    (dangle : ∀ {a x}, Overlapping T F α a (leaf x) t → NoPort a.leaves [x] t → P)
    (interleaved : Sides a.leaves b.leaves t → (∀ x, a ≠ leaf x) → (∀ x, b ≠ leaf x) → P) : P := by
  by_cases first : ¬NoPort a.leaves b.leaves t
  · exact port h first
  by_cases second : ¬NoPort b.leaves a.leaves t
  · exact port h.symm second
  rw [Classical.not_not] at first second
  cases b with
  | leaf => exact dangle h first
  | node =>
    cases a with
    | leaf => exact dangle h.symm second
    | node => exact interleaved (h.sides ⟨first, second⟩) nofun nofun

/-- A stopper is disconnected, overlapping or consistent. -/
theorem Stopper.kinds {P : Prop} (h : Stopper T F α) (pair : IsPair T F)
    (disconnected : ∀ {a b t s}, Joins α a b → t ∈ F → s ∈ F → t ≠ s → ClearIn t a →
      ClearIn s b → P)
    (overlapping : ∀ {a b t}, Overlapping T F α a b t → P)
    (consistent : ∀ {a b t l r}, Separated T F α a b t l r → ¬ClearIn t α → P) : P := by
  obtain ⟨hα, stops, a, b, children, ⟨t, ht, ca⟩, s, hs, cb⟩ := h
  have j : Joins α a b := .inl children
  obtain ne | rfl := (Decidable.em (t = s)).symm
  · exact disconnected j ht hs ne ca cb
  obtain no | embeds := (Decidable.em (Embeds α t)).symm
  · exact overlapping ⟨pair, hα, j, ht, ca, cb, no⟩
  have stops := fun clear => stops ⟨t, ht, clear⟩
  obtain ⟨l, r, hv, embeds, ⟨ea, eb⟩ | ⟨eb, ea⟩⟩ := embeds.exists_top j
  · exact consistent ⟨pair, hα, j, ht, hv, ⟨embeds, ea, eb⟩, ca, cb⟩ stops
  · exact consistent ⟨pair, hα, j.symm, ht, hv, ⟨embeds, eb, ea⟩, cb, ca⟩ stops

end Rspr.Approx
