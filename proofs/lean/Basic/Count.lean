import Basic.Labelling

/-! # Counting blocks, and least numbers -/

namespace Rspr

variable {f g : Nat → Nat} {xs ys : List Nat}

/-- `blockCount` is the length of a list that has each value once. -/
theorem exists_values (f : Nat → Nat) (xs : List Nat) :
    ∃ vs : List Nat, vs.Nodup ∧ vs.length = blockCount f xs ∧ ∀ v, v ∈ vs ↔ v ∈ xs.map f := by
  induction xs with
  | nil => exact ⟨[], by simp [blockCount]⟩
  | cons x xs ih =>
    obtain ⟨vs, nodup, len, mem⟩ := ih
    by_cases h : f x ∈ xs.map f
    · refine ⟨vs, nodup, by simp only [blockCount, if_pos h]; exact len, fun v => ?_⟩
      rw [List.map_cons, List.mem_cons, mem]
      exact ⟨.inr, fun o => o.elim (· ▸ h) id⟩
    · refine ⟨f x :: vs, List.nodup_cons.2 ⟨by rwa [mem], nodup⟩, ?_, fun v => ?_⟩
      · simp only [blockCount, if_neg h, List.length_cons, len]
      · rw [List.map_cons, List.mem_cons, List.mem_cons, mem]

theorem length_le_of_subset (h : xs.Nodup) (sub : ∀ x ∈ xs, x ∈ ys) : xs.length ≤ ys.length := by
  induction xs generalizing ys with
  | nil => simp
  | cons x xs ih =>
    obtain ⟨hx, h⟩ := List.nodup_cons.1 h
    have mem := sub x (by simp)
    have := ih (ys := ys.erase x) h fun y hy =>
      (List.mem_erase_of_ne fun e : y = x => hx (e ▸ hy)).2 (sub y (by simp [hy]))
    have := List.length_erase_of_mem mem
    have := List.length_pos_of_mem mem
    simp only [List.length_cons]; omega

theorem blockCount_le_length {vs : List Nat} (h : ∀ x ∈ xs, f x ∈ vs) :
    blockCount f xs ≤ vs.length := by
  obtain ⟨ws, nodup, len, mem⟩ := exists_values f xs
  refine len ▸ length_le_of_subset nodup fun v hv => ?_
  obtain ⟨x, hx, rfl⟩ := List.mem_map.1 ((mem v).1 hv)
  exact h x hx

theorem length_le_blockCount {vs : List Nat} (nodup : vs.Nodup) (h : ∀ v ∈ vs, v ∈ xs.map f) :
    vs.length ≤ blockCount f xs := by
  obtain ⟨ws, _, len, mem⟩ := exists_values f xs
  exact len ▸ length_le_of_subset nodup fun v hv => (mem v).2 (h v hv)

theorem blockCount_mono (h : ∀ x ∈ xs, f x ∈ ys.map f) : blockCount f xs ≤ blockCount f ys := by
  obtain ⟨ws, _, len, mem⟩ := exists_values f ys
  exact len ▸ blockCount_le_length fun x hx => (mem _).2 (h x hx)

theorem blockCount_subset (h : ∀ x ∈ xs, x ∈ ys) : blockCount f xs ≤ blockCount f ys :=
  blockCount_mono fun x hx => List.mem_map_of_mem (h x hx)

theorem blockCount_perm (h : xs.Perm ys) : blockCount f xs = blockCount f ys :=
  Nat.le_antisymm (blockCount_subset fun _ => h.mem_iff.1) (blockCount_subset fun _ => h.mem_iff.2)

theorem blockCount_pos {x} (h : x ∈ xs) : 0 < blockCount f xs :=
  length_le_blockCount (vs := [f x]) (by simp) (by simpa using ⟨x, h, rfl⟩)

/-- A coarser partition has no more blocks. -/
theorem blockCount_coarser (h : ∀ x ∈ xs, ∀ y ∈ xs, f x = f y → g x = g y) :
    blockCount g xs ≤ blockCount f xs := by
  induction xs with
  | nil => simp [blockCount]
  | cons x xs ih =>
    have := ih fun x hx y hy => h x (by simp [hx]) y (by simp [hy])
    have : f x ∈ xs.map f → g x ∈ xs.map g := fun m =>
      let ⟨y, hy, e⟩ := List.mem_map.1 m
      List.mem_map.2 ⟨y, hy, h y (by simp [hy]) x (by simp) e⟩
    simp only [blockCount]; split <;> split <;> first | omega | exact absurd (this ‹_›) ‹_›

theorem blockCount_append (h : ∀ x ∈ xs, ∀ y ∈ ys, f x ≠ f y) :
    blockCount f (xs ++ ys) = blockCount f xs + blockCount f ys := by
  induction xs with
  | nil => simp [blockCount]
  | cons x xs ih =>
    have := ih fun x hx => h x (by simp [hx])
    have no : f x ∉ ys.map f := fun m =>
      let ⟨y, hy, e⟩ := List.mem_map.1 m; h x (by simp) y hy e.symm
    simp only [List.cons_append, blockCount, List.map_append, List.mem_append, no, or_false]
    omega

theorem exists_isLeast {P : Nat → Prop} {k} (h : P k) : ∃ d, IsLeast P d := by
  induction k using Nat.strongRecOn with
  | _ k ih =>
    by_cases less : ∃ j, j < k ∧ P j
    · obtain ⟨j, lt, hj⟩ := less; exact ih j lt hj
    · exact ⟨k, h, fun j hj => Nat.le_of_not_lt fun lt => less ⟨j, lt, hj⟩⟩

theorem LeastBetween.intro {P : Nat → Prop} {lower upper} (hl : ∀ k, P k → lower ≤ k)
    (hu : ∃ k, P k ∧ k ≤ upper) : LeastBetween P lower upper :=
  let ⟨k, hk, le⟩ := hu
  let ⟨d, hd⟩ := exists_isLeast hk
  ⟨d, hd, hl d hd.1, Nat.le_trans (hd.2 k hk) le⟩

end Rspr
