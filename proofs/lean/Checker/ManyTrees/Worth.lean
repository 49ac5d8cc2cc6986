import Checker.ManyTrees.Joins
import Checker.Prices.Zones

/-!
# What a block is worth, when all trees are priced

The *worth* of a set of leaves is its weight, less the tolls of all vertices above any of its
leaves. Two sets that join pay once for the vertices from the top of the join upwards. The table
holds, for each side, the most that a block in it is worth.
-/

namespace Rspr

/-- One tree at an end of the proof. -/
structure Priced where
  base : Indexed
  zones : Zones
  /-- The tolls above each vertex. A cut edge costs more than any block weighs. -/
  depth : Array Nat

def Priced.isRight (P : Priced) : Bool :=
  (List.range P.depth.size).all (fun v => (P.zones.above v).all fun p =>
    P.depth[v]! ≤ P.depth[p]! + P.zones.toll[p]!) &&
    P.depth.size == P.zones.arrays.parent.size

def weightIn (ps : List Priced) (x : Nat) : Nat := unit + (ps.map (·.zones.credit[x]!)).sum

/-- The sum over the trees of a number that belongs to one vertex of each. -/
@[specialize] def sumAt (value : Priced → Nat → Nat) (sum : Nat) : List Priced → List Nat → Nat
  | P :: ps, v :: vs => sumAt value (sum + value P v) ps vs
  | _, _ => sum

/-- The numbers of one end that do not depend on the table. -/
structure Tolls where
  /-- The worth of each leaf. -/
  single : Array Int
  /-- For each join, the tolls from its tops upwards. -/
  shared : Array Nat

def Tolls.of (ps : List Priced) (J : Joins) (m : Nat) : Tolls where
  single := (Array.range m).map fun x => (weightIn ps x : Int) - (ps.map (·.depth[x]!)).sum
  shared := J.joins.map fun j => sumAt (fun P v => P.depth[v]! + P.zones.toll[v]!) 0 ps j.tops

namespace Joins

def worth (J : Joins) (t : Tolls) (table : Array Int) (j : Nat) : Int :=
  table[J.joins[j]!.near]! + table[J.joins[j]!.far]! + t.shared[j]!

/-- The entry of a side, from those of smaller sides. `across` has the joins between its halves. -/
def entry (J : Joins) (t : Tolls) (table : Array Int) (side : Side) (across : List Nat) : Int :=
  match side.leaves with
  | [x] => t.single[x]!
  | _ =>
    across.foldl (fun most j => max most (J.worth t table j))
      (max table[side.first]! table[side.second]!)

/-- No entry of the table is too low. -/
def Covers (J : Joins) (t : Tolls) (table : Array Int) : Prop :=
  ∀ s < J.sides.size, J.entry t table J.sides[s]! (J.across J.sides[s]!) ≤ table[s]!

/-- No block has a profit: at its top it gets back the tolls above, and loses the credits. -/
def noProfit (J : Joins) (ps : List Priced) (t : Tolls) (table : Array Int) : Bool :=
  (List.range J.joins.size).all fun j =>
    J.worth t table j + sumAt (fun P v => P.depth[v]!) 0 ps J.joins[j]!.tops ≤
      (unit + sumAt (fun P v => P.zones.credit[v]!) 0 ps J.joins[j]!.tops : Nat)

/-- The most that a block is worth whose top is that of `x` and `y`. -/
def pairWorth (J : Joins) (t : Tolls) (table : Array Int) (x y : Nat) : Int :=
  if x = y then t.single[x]! else J.worth t table (J.between x y)

variable {J : Joins} {ts : List Indexed} {t : Tolls} {table : Array Int} {m x y s : Nat}

theorem between_comm (right : J.isRight ts m = true) (hx : x < m) (hy : y < m) :
    J.between x y = J.between y x := by
  simp only [isRight, hasPair, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq]
    at right
  rcases Nat.lt_trichotomy x y with lt | rfl | lt
  · exact (right.2 y hy x lt).1.1.1.1.1.1.2.symm
  · rfl
  · exact (right.2 x hx y lt).1.1.1.1.1.1.2

theorem Covers.pair (h : J.Covers t table) (right : J.isRight ts m = true) (hs : s < J.sides.size)
    (hx : x < m) (hy : y < m) (xs : x ∈ J.sides[s]!.leaves) (ys : y ∈ J.sides[s]!.leaves) :
    J.pairWorth t table x y ≤ table[s]! := by
  have most : ∀ (js : List Nat) start, start ≤ js.foldl (fun most j =>
    max most (J.worth t table j)) start ∧
      ∀ j ∈ js, J.worth t table j ≤ js.foldl (fun most j => max most (J.worth t table j)) start :=
          fun js => by
    induction js with
    | nil => simp
    | cons j js ih =>
      intro start
      obtain ⟨le, rest⟩ := ih (max start (J.worth t table j))
      exact ⟨by rw [List.foldl]; omega, List.forall_mem_cons.2 ⟨by rw [List.foldl]; omega, rest⟩⟩
  induction s using Nat.strongRecOn generalizing x y with
  | _ s ih =>
    have le := h s hs
    unfold entry at le; split at le
    · rename_i z e
      rw [e, List.mem_singleton] at xs ys
      simpa only [pairWorth, xs, ys, if_true] using le
    rename_i many
    have many : J.sides[s]!.leaves.length ≠ 1 := fun e => (List.length_eq_one_iff.1 e).elim many
    have side : J.hasSide s = true := by
      simp only [isRight, Bool.and_eq_true, List.all_eq_true, List.mem_range] at right
      exact right.1 s hs
    simp only [hasSide, Bool.or_eq_true, beq_iff_eq, many, false_or, Bool.and_eq_true,
      decide_eq_true_eq] at side
    obtain ⟨⟨first, second⟩, split⟩ := side
    obtain ⟨halves, joins⟩ :=
      most (J.across J.sides[s]!) (max table[J.sides[s]!.first]! table[J.sides[s]!.second]!)
    have inFirst := fun {x y} => @ih _ first x y (by omega)
    have inSecond := fun {x y} => @ih _ second x y (by omega)
    rw [split, List.mem_append] at xs ys
    by_cases e : x = y
    · subst e
      rcases xs with m | m
      · have := inFirst hx hx m m; omega
      · have := inSecond hx hx m m; omega
    rcases xs with xs | xs <;> rcases ys with ys | ys
    · have := inFirst hx hy xs ys; omega
    · have := joins _ (mem_across many xs ys); rw [pairWorth, if_neg e]; omega
    · have := joins _ (mem_across many ys xs); rw [pairWorth, if_neg e, between_comm right hx hy]
      omega
    · have := inSecond hx hy xs ys; omega

/-- What the tables say of two different leaves. -/
theorem pair_facts (right : J.isRight ts m = true) (hx : x < m) (hy : y < m) (ne : x ≠ y)
    (same : tops ts y x = tops ts x y) :
    J.between x y < J.joins.size ∧ J.joins[J.between x y]!.tops = tops ts x y ∧
    J.sideOf.getD (key ts x y) 0 < J.sides.size ∧
      x ∈ J.sides[J.sideOf.getD (key ts x y) 0]!.leaves ∧
    J.worth t table (J.between x y) =
      table[J.sideOf.getD (key ts x y) 0]! + table[J.sideOf.getD (key ts y x) 0]! +
          t.shared[J.between x y]! := by
  have comm := between_comm right hx hy
  simp only [isRight, hasPair, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.mem_range,
    beq_iff_eq, decide_eq_true_eq, List.contains_iff_mem] at right
  rcases Nat.lt_or_gt_of_ne ne with lt | lt
  · obtain ⟨⟨⟨⟨⟨⟨⟨size, _⟩, top⟩, sides⟩, near⟩, _⟩, mem⟩, _⟩ := right.2 y hy x lt
    exact ⟨size, top, near, mem, by rcases sides with ⟨a, b⟩ | ⟨a, b⟩ <;> rw [worth, a, b]; omega⟩
  · obtain ⟨⟨⟨⟨⟨⟨⟨size, _⟩, top⟩, sides⟩, _⟩, far⟩, _⟩, mem⟩ := right.2 x hx y lt
    rw [comm]
    exact ⟨size, top.trans same, far, mem,
      by rcases sides with ⟨a, b⟩ | ⟨a, b⟩ <;> rw [worth, a, b]; omega⟩

end Joins

theorem sumAt_map {value sum} {ps : List Priced} {vertex : Priced → Nat} :
    sumAt value sum ps (ps.map vertex) = sum + (ps.map fun P => value P (vertex P)).sum := by
  induction ps generalizing sum <;> simp_all [sumAt, Nat.add_assoc]

end Rspr
