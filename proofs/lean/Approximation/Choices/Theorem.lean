import Approximation.Choices.Existence
import Approximation.Good.Theorem

/-! # Under every free choice, each construction gives a cut, which is allowed and so good -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α : Tree} {c : Choice}

theorem Reduced.leaf_isCut {x} (reduced : Reduced T F) (hn : (leavesOf F).Nodup)
    (hx : x ∈ leavesOf F) : IsCut F [leaf x] :=
  let ⟨_, ht, hx⟩ := mem_leavesOf.1 hx
  ((Severs.leaf x).cut rfl).isCut hn ht (leaf_mem_subtrees hx)
    (.inr fun e => reduced x (.inl (e ▸ ht)))

/-- Whatever a construction chooses, its edges are a cut that its rule allows. -/
theorem constructed_allowed (pair : IsPair T F) (reduced : Reduced T F) (h : Constructs T F α c) :
    Allows T F α c := by
  cases h with
  | @step2 _ _ x₃ site premises =>
    have cut := reduced.leaf_isCut (x := x₃) pair.nodup
      (pair.mem_of_vertex site (by simp [premises.1]))
    exact ⟨site, premises, cut, cut.grows nofun⟩
  | disconnected site j ht hs ne ca cb climbs =>
    exact (disconnected_ready pair reduced site j ht hs ne ca cb).every climbs
      fun _ _ => (·.isClimb)
  | root h root far climbs => exact (h.ready reduced root far).every climbs fun _ _ => (·.isClimb)
  | semiClose m h near fewest left right =>
    obtain ⟨-, le₁, strips₁⟩ := left.strips h.nodup.1 h.noBarePath.1
    obtain ⟨-, le₂, strips₂⟩ := right.strips h.nodup.2.1 h.noBarePath.2
    simp only [Meeting.exclusive, Meeting.between, List.filter_append, List.length_append] at fewest
    obtain ⟨_, h₁⟩ := strips₁ (by omega)
    obtain ⟨_, h₂⟩ := strips₂ (by omega)
    exact h.allowed reduced h₁ h₂ near
  | port h j hs hu inner yb trace below built =>
    exact h.port_allowed j hs hu inner yb trace below built
  | dangle h j hs inner built => exact h.dangle_allowed j hs inner built
  | dangleSiblings h j h₁ built => exact h.dangleSiblings_allowed j h₁ built
  | twoCross h hv j sl sr => exact h.twoCross_allowed hv j sl sr
  | juncture h np hv j h₂ stem built lucky climbs =>
    subst lucky
    obtain ⟨_, built⟩ := built.interleaved (h.sides np)
    exact (h.juncture_ready (h.sides np) built hv j h₂ stem).every climbs fun _ _ => (·.isClimb)

theorem constructed_good (pair : IsPair T F) (reduced : Reduced T F) (h : Constructs T F α c) :
    Good T F (c.result F α) := allowed_good pair (constructed_allowed pair reduced h)

/-- Every reduced pair but the empty one has a stopper, at which a construction goes through. -/
theorem exists_constructed (pair : IsPair T F) (reduced : Reduced T F) (ne : F ≠ []) :
    ∃ α c, Stopper T F α ∧ Constructs T F α c :=
  let ⟨α, stopper⟩ := exists_stopper pair reduced ne
  let ⟨c, built⟩ := stopper.constructs pair reduced
  ⟨α, c, stopper, built⟩

theorem exists_allowed (pair : IsPair T F) (reduced : Reduced T F) (ne : F ≠ []) :
    ∃ α c, Stopper T F α ∧ Allows T F α c :=
  let ⟨α, c, stopper, built⟩ := exists_constructed pair reduced ne
  ⟨α, c, stopper, constructed_allowed pair reduced built⟩

end Rspr.Approx
