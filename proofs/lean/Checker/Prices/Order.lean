import Checker.Prices.Gains

/-!
# Making the gains in little memory, and within some steps

The child with more leaves goes first. So at most log₂ n tables wait for a sibling's.
-/

namespace Rspr

/-- A tree in which each vertex says which child goes first. -/
inductive Ordered where
  | leaf (label : Nat)
  | node (leftFirst : Bool) (left right : Ordered)

def Ordered.tree : Ordered → Tree
  | leaf x => .leaf x
  | node _ a b => .node a.tree b.tree

/-- The tree in order, and its number of leaves. -/
def Tree.ordered : Tree → Ordered × Nat
  | leaf x => (.leaf x, 1)
  | node a b => let (a, b) := (a.ordered, b.ordered); (.node (b.2 ≤ a.2) a.1 b.1, a.2 + b.2)

/-- The leaves, with those of the child that goes first at the end. -/
def Ordered.lightFirst : Ordered → List Nat → List Nat
  | leaf x, rest => x :: rest
  | node true a b, rest => b.lightFirst (a.lightFirst rest)
  | node false a b, rest => a.lightFirst (b.lightFirst rest)

@[inline] def Gains.paid (g : Gains) (steps : Nat) : Option (Gains × Nat) :=
  if g.steps ≤ steps then some (g, steps - g.steps) else none

/-- The gains of a tree and the steps that are left, if `steps` are enough. -/
def Ordered.gains (z : Zones) (steps : Nat) : Ordered → Option (Gains × Nat)
  | leaf x => (Gains.of z (.leaf x)).paid steps
  | node true a b => do
    let (left, steps) ← a.gains z steps
    let (right, steps) ← b.gains z steps
    (left.join z right).paid steps
  | node false a b => do
    let (right, steps) ← b.gains z steps
    let (left, steps) ← a.gains z steps
    (left.join z right).paid steps

theorem Tree.ordered_tree (T : Tree) : T.ordered.1.tree = T := by
  induction T <;> simp_all [ordered, Ordered.tree]

theorem Ordered.gains_eq {z steps result} {t : Ordered} (h : t.gains z steps = some result) :
    result.1 = .of z t.tree := by
  have paid : ∀ {g steps result}, Gains.paid g steps = some result → result.1 = g := by
    intro g steps result h
    rw [← Option.some.inj (Option.ite_none_right_eq_some.1 h).2]
  induction t generalizing steps result with
  | leaf x => exact paid h
  | node leftFirst a b iha ihb =>
    cases leftFirst <;> simp only [gains, Option.bind_eq_bind, Option.bind_eq_some_iff] at h <;>
      obtain ⟨_, first, _, second, h⟩ := h
    · rw [paid h, ihb first, iha second]; rfl
    · rw [paid h, iha first, ihb second]; rfl

end Rspr
