import Approximation.Sites.Consistent
import Approximation.Sites.Juncture

/-! # Every reduced pair but the empty one has a site, and a cut that a rule allows there -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α a b t : Tree}

theorem Overlapping.hasCut (h : Overlapping T F α a b t) : HasCut T F α := by
  by_cases first : ¬NoPort a.leaves b.leaves t
  · exact h.port_hasCut first
  by_cases second : ¬NoPort b.leaves a.leaves t
  · exact h.symm.port_hasCut second
  rw [Classical.not_not] at first second
  match a, b with
  | _, leaf _ => exact h.dangle_hasCut first
  | leaf _, _ => exact h.symm.dangle_hasCut second
  | node _ _, node _ _ =>
    exact h.interleaved_hasCut ⟨h.nodup, fun _ => h.disjoint, ⟨h.left.s1, h.right.s1⟩,
      ⟨h.left.s2, h.right.s2⟩, first, second⟩ nofun nofun

/-- Every stopper is disconnected, overlapping or consistent, and has a cut that a rule allows. -/
theorem Stopper.hasCut (h : Stopper T F α) (pair : IsPair T F) (reduced : Reduced T F) :
    HasCut T F α := by
  obtain ⟨hα, stops, a, b, children, ⟨t, ht, ca⟩, s, hs, cb⟩ := h
  have j : Joins α a b := .inl children
  obtain ne | rfl := (Decidable.em (t = s)).symm
  · exact disconnected_hasCut pair reduced hα j ht hs ne ca cb
  obtain no | consistent := (Decidable.em (Embeds α t)).symm
  · exact Overlapping.hasCut ⟨pair, hα, j, ht, ca, cb, no⟩
  have stops := fun clear => stops ⟨t, ht, clear⟩
  obtain ⟨l, r, hv, embeds, ⟨ea, eb⟩ | ⟨eb, ea⟩⟩ := consistent.exists_top j
  · exact consistent_hasCut pair reduced hα j ht hv embeds ea eb ca cb stops
  · exact consistent_hasCut pair reduced hα j.symm ht hv embeds eb ea cb ca stops

theorem exists_allowed (pair : IsPair T F) (reduced : Reduced T F) (ne : F ≠ []) :
    ∃ α c, Stopper T F α ∧ Allows T F α c :=
  let ⟨α, stopper⟩ := exists_stopper pair reduced ne
  let ⟨c, allowed⟩ := stopper.hasCut pair reduced
  ⟨α, c, stopper, allowed⟩

end Rspr.Approx
