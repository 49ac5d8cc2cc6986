import Basic.Count

/-!
# From prices to a bound

If no block weighs more than one unit plus what it pays, and nothing is paid for twice, then the
weights less all prices bound the number of blocks.
-/

namespace Rspr

/-- The price of one block. -/
def unit : Nat := 1048576

/-- Prices and weights in a certificate are below this. -/
def priceLimit : Nat := 2 ^ 53

/-- The bound in whole blocks, rounded up. -/
def roundedBound (weights prices : Nat) : Nat := (weights - prices + (unit - 1)) / unit

/-- The leaves of `R` with the label `b`. -/
def block (f : Nat → Nat) (R : List Nat) (b : Nat) : List Nat := R.filter (f · = b)

@[simp] theorem mem_block {f R b x} : x ∈ block f R b ↔ x ∈ R ∧ f x = b := by simp [block]

/-- If the block with label `b` pays `cost b`, all blocks together pay at most `total`. -/
def Packs (cost : Nat → Nat) (total : Nat) : Prop :=
  ∀ labels : List Nat, labels.Nodup → (labels.map cost).sum ≤ total

theorem sum_map_add {α} (xs : List α) (g h : α → Nat) :
    (xs.map fun x => g x + h x).sum = (xs.map g).sum + (xs.map h).sum := by
  induction xs <;> simp_all <;> omega

theorem sum_map_le {α} {xs : List α} {g h : α → Nat} (le : ∀ x ∈ xs, g x ≤ h x) :
    (xs.map g).sum ≤ (xs.map h).sum := by
  induction xs <;> simp_all <;> omega

theorem Packs.zero : Packs (fun _ => 0) 0 := fun labels _ => by induction labels <;> simp_all

theorem Packs.add {c d s t} (h : Packs c s) (h' : Packs d t) : Packs (fun b => c b + d b) (s + t) :=
  fun labels nodup => sum_map_add .. ▸ Nat.add_le_add (h labels nodup) (h' labels nodup)

theorem Packs.sum {α} {xs : List α} {cost : α → Nat → Nat} {total : α → Nat}
    (h : ∀ a ∈ xs, Packs (cost a) (total a)) :
    Packs (fun b => (xs.map (cost · b)).sum) (xs.map total).sum := by
  induction xs with
  | nil => exact .zero
  | cons a xs ih => exact (h a (by simp)).add (ih fun a m => h a (by simp [m]))

/-- A thing that at most one block claims. -/
theorem Packs.single {P : Nat → Prop} [DecidablePred P] (price : Nat)
    (unique : ∀ b b', P b → P b' → b = b') : Packs (fun b => if P b then price else 0) price := by
  intro labels nodup
  suffices (labels.map fun b => if P b then price else 0).sum ≤ if ∃ b ∈ labels, P b then price
      else 0 by
    split at this <;> omega
  induction labels with
  | nil => simp
  | cons b labels ih =>
    obtain ⟨fresh, nodup⟩ := List.nodup_cons.1 nodup
    have := ih nodup
    by_cases h : P b
    · rw [if_neg fun ⟨c, m, p⟩ => fresh (unique c b p h ▸ m)] at this
      simp [h, Nat.le_zero.1 this]
    · simpa [h] using this

theorem sum_le_blocks {f weight : Nat → Nat} {R labels : List Nat} (all : ∀ x ∈ R, f x ∈ labels) :
    (R.map weight).sum ≤ (labels.map fun b => ((block f R b).map weight).sum).sum := by
  induction R with
  | nil => simp
  | cons x R ih =>
    have step : ∀ b, ((block f (x :: R) b).map weight).sum =
        (if f x = b then weight x else 0) + ((block f R b).map weight).sum := fun b => by
      by_cases f x = b <;> simp [block, *]
    have : weight x ≤ (labels.map fun b => if f x = b then weight x else 0).sum := by
      obtain ⟨s, t, rfl⟩ := List.append_of_mem (all x (by simp))
      simp; omega
    have := ih fun y hy => all y (by simp [hy])
    simp only [step, sum_map_add, List.map_cons, List.sum_cons]; omega

/-- Weak duality: add up the blocks' profits, none of which is positive. -/
theorem Packs.bound {f weight cost : Nat → Nat} {R : List Nat} {total} (h : Packs cost total)
    (profit : ∀ x ∈ R, ((block f R (f x)).map weight).sum ≤ unit + cost (f x)) :
    roundedBound (R.map weight).sum total ≤ blockCount f R := by
  obtain ⟨labels, nodup, len, mem⟩ := exists_values f R
  have split := sum_le_blocks (f := f) (weight := weight) fun x hx =>
    (mem _).2 (List.mem_map_of_mem hx)
  have each : (labels.map fun b => ((block f R b).map weight).sum).sum ≤
      (labels.map fun b => unit + cost b).sum := sum_map_le fun b hb => by
    obtain ⟨x, hx, rfl⟩ := List.mem_map.1 ((mem b).1 hb); exact profit x hx
  have := h labels nodup
  rw [sum_map_add, List.map_const', List.sum_replicate_nat] at each
  simp only [roundedBound, unit] at *; omega

end Rspr
