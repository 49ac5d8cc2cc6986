import Checker.Polytomies.Payments

/-!
# The value of some leaves of a block

At a vertex of each tree, it is their weight less what the block pays at the vertices on their way
there. The leaves are *tight* if leaving out any of them lowers the value.
-/

namespace Rspr.Polytomies
open Classical

/-- The sum of `g` over the numbers below `n` that have the property `P`. -/
noncomputable def total (P : Nat → Prop) (g : Nat → Nat) : Nat → Nat
  | 0 => 0
  | n + 1 => total P g n + if P n then g n else 0

section
variable {P Q R : Nat → Prop} {g : Nat → Nat} {n x : Nat}

theorem total_union (union : ∀ i, P i ↔ Q i ∨ R i) (apart : ∀ i, Q i → ¬R i) :
    total P g n = total Q g n + total R g n := by
  induction n <;> grind [total]

theorem total_none (none : ∀ i, ¬P i) : total P g n = 0 := by induction n <;> simp [total, *]

theorem total_single (only : ∀ i, P i ↔ i = x) : total P g n = if x < n then g x else 0 := by
  induction n <;> grind [total]

theorem total_eq_sum [DecidablePred Q] (same : ∀ i < n, P i ↔ Q i) :
    total P g n = (((List.range n).filter (Q ·)).map g).sum := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [total, ih fun i lt => same i (by omega), List.range_succ]
    by_cases Q n <;> simp [*]

theorem total_le_sum : total P g n ≤ ((List.range n).map g).sum := by
  induction n <;> simp [total, List.range_succ]; split <;> omega
end

namespace Costs

variable {C : Costs} {B Z Y Y' : Leaves} {u c : Nat}

/-- What the block `B` pays at the vertices below `u` that have a leaf of `Z` under them. -/
noncomputable def below (C : Costs) (B Z : Leaves) (u : Nat) : Nat :=
  total (fun w => ∃ c ∈ C.children u, C.Under w c ∧ C.Meets Z w) (C.paid B) (C.root + 1)

/-- Both leaves lie under the same child of `u`. -/
def Share (C : Costs) (u x y : Nat) : Prop := ∃ c ∈ C.children u, C.Under x c ∧ C.Under y c

theorem below_union (union : ∀ x, Z x ↔ Y x ∨ Y' x) (apart : ∀ x y, Y x → Y' y → ¬C.Share u x y) :
    C.below B Z u = C.below B Y u + C.below B Y' u :=
  total_union (fun w => by simp only [Shape.Meets, union]; clear apart; grind)
    fun _ ⟨c, child, under, x, hx, xw⟩ ⟨_, _, _, y, hy, yw⟩ =>
      apart x y hx hy ⟨c, child, xw.trans under, yw.trans under⟩

theorem below_none (none : ∀ x, ¬Z x) : C.below B Z u = 0 :=
  total_none (by simp [Shape.Meets, none])

theorem below_add_paid (linked : C.Linked) (inside : u ≤ C.root) : C.below B Z u + C.paid B u =
    total (fun w => (∃ c ∈ C.children u, C.Under w c ∧ C.Meets Z w) ∨ w = u) (C.paid B)
      (C.root + 1) := by
  rw [total_union fun _ => .rfl, total_single (P := (· = u)) fun _ => .rfl, if_pos (by omega),
    below]
  rintro w ⟨c, child, under, _⟩
  have := linked.le under; have := linked _ _ child; omega

theorem below_child (linked : C.Linked) (child : c ∈ C.children u) (inside : C.Inside Z c)
    (some : ∃ x, Z x) : C.below B Z u = C.below B Z c + C.paid B c := by
  rw [below_add_paid linked (by have := linked _ _ child; omega), below]
  congr 1; funext w; refine propext ⟨?_, ?_⟩
  · rintro ⟨a, ha, under, x, hx, xw⟩
    obtain rfl := linked.child_unique ha child (xw.trans under) (inside x hx)
    exact (Shape.under_iff.1 under).symm.imp (fun ⟨b, hb, h⟩ => ⟨b, hb, h, x, hx, xw⟩) id
  · rintro (⟨a, ha, under, meets⟩ | rfl)
    · exact ⟨c, child, under.step ha, meets⟩
    · exact ⟨w, child, .refl, some.imp fun x hx => ⟨hx, inside x hx⟩⟩

end Costs

/-- A block in the two trees of an end. -/
structure Placed where
  first : Costs
  second : Costs
  weight : Nat → Nat
  leaves : Leaves

namespace Placed

noncomputable def value (B : Placed) (Z : Leaves) (u v : Nat) : Int :=
  total Z B.weight B.first.count - B.first.below B.leaves Z u - B.second.below B.leaves Z v

/-- The leaves come to the cell `(u, v)` by the same edge of some tree. -/
def Near (B : Placed) (u v x y : Nat) : Prop := x = y ∨ B.first.Share u x y ∨ B.second.Share v x y

structure Tight (B : Placed) (Z : Leaves) (u v : Nat) : Prop where
  some : ∃ x, Z x
  best : ∀ Y : Leaves, (∀ x, Y x → Z x) → (∃ x, Z x ∧ ¬Y x) → B.value Y u v < B.value Z u v

variable {B : Placed} {Z Y Y' : Leaves} {u v u' v' x y : Nat}

theorem Near.symm (h : B.Near u v x y) : B.Near u v y x := by
  simp only [Near, Costs.Share] at *; grind

theorem value_none (none : ∀ x, ¬Z x) : B.value Z u v = 0 := by
  simp [value, total_none none, Costs.below_none none]

theorem value_union (union : ∀ x, Z x ↔ Y x ∨ Y' x) (apart : ∀ x y, Y x → Y' y → ¬B.Near u v x y) :
    B.value Z u v = B.value Y u v + B.value Y' u v := by
  simp only [value]
  rw [total_union union fun x h h' => apart x x h h' (.inl rfl),
    Costs.below_union union fun x y h h' share => apart x y h h' (.inr (.inl share)),
    Costs.below_union union fun x y h h' share => apart x y h h' (.inr (.inr share))]
  omega

theorem Tight.positive (h : B.Tight Z u v) : 0 < B.value Z u v :=
  value_none (B := B) (Z := fun _ => False) (u := u) (v := v) (fun _ => id) ▸
    h.best _ (fun _ => False.elim) (by simpa using h.some)

/-- Values add up over leaves that come by different edges. So each such piece is tight. -/
theorem Tight.piece (h : B.Tight Z u v) (sub : ∀ x, Y x → Z x) (some : ∃ x, Y x)
    (closed : ∀ x y, Y x → Z y → B.Near u v x y → Y y) : B.Tight Y u v := by
  refine ⟨some, fun Y' less ⟨x, hx, out⟩ => ?_⟩
  have := h.best (fun x => Y' x ∨ Z x ∧ ¬Y x) (by clear closed; grind) ⟨x, sub x hx, by simp [*]⟩
  rw [value_union (fun _ => .rfl) fun x y hx hy near => hy.2 (closed x y (less x hx) hy.1 near),
    value_union (Z := Z) (Y := Y) (Y' := fun x => Z x ∧ ¬Y x) (by clear closed; grind)
      fun x y hx hy near => hy.2 (closed x y hx hy.1 near)] at this
  omega

/-- Tight leaves were tight before they paid for the last edge. -/
theorem Tight.before {paid : Nat} (h : B.Tight Z u v) (step : ∀ Y : Leaves, (∀ x, Y x → Z x) →
    (∃ x, Y x) → B.value Y u' v' = B.value Y u v + paid) : B.Tight Z u' v' := by
  refine ⟨h.some, fun Y sub proper => ?_⟩
  have := h.positive; have := h.best Y sub proper
  rw [step Z (fun _ => id) h.some]
  by_cases some : ∃ x, Y x
  · rw [step Y sub some]; omega
  · rw [value_none (not_exists.1 some)]; omega

/-- Leaves with a positive value have a subset worth as much that is tight: take a smallest. -/
theorem exists_tight {m} (bounded : ∀ x, Z x → x < m) (positive : 0 < B.value Z u v) :
    ∃ Y : Leaves, (∀ x, Y x → Z x) ∧ B.Tight Y u v ∧ B.value Z u v ≤ B.value Y u v := by
  obtain ⟨_, ⟨Y, sub, worth, rfl⟩, least⟩ := exists_isLeast (k := total Z (fun _ => 1) m)
    (P := fun k => ∃ Y : Leaves, (∀ x, Y x → Z x) ∧ B.value Z u v ≤ B.value Y u v ∧
      total Y (fun _ => 1) m = k)
    ⟨Z, fun _ => id, Int.le_refl _, rfl⟩
  refine ⟨Y, sub, ⟨byContradiction fun none => ?_,
    fun Y' less ⟨x, hx, out⟩ => Int.not_le.1 fun le => ?_⟩, worth⟩
  · rw [value_none (not_exists.1 none)] at worth; omega
  have := least _ ⟨Y', fun x h => sub x (less x h), Int.le_trans worth le, rfl⟩
  clear least
  rw [total_union (Q := Y') (R := fun y => Y y ∧ ¬Y' y) (by grind) (by grind),
    total_union (P := fun y => Y y ∧ ¬Y' y) (Q := (· = x)) (R := fun y => Y y ∧ ¬Y' y ∧ y ≠ x)
      (by grind) (by grind),
    total_single (P := (· = x)) fun _ => .rfl, if_pos (bounded x (sub x hx))] at this
  omega

end Placed
end Rspr.Polytomies
