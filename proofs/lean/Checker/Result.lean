/-! # Checks that give a value or a reason, and how to reason about them -/

namespace Rspr

abbrev Checked := Except String

@[macro_inline] def require (test : Bool) (reason : String) : Checked Unit :=
  if test then .ok () else .error reason

@[macro_inline] def present {α} (value : Option α) (reason : String) : Checked α :=
  match value with
  | some a => .ok a
  | none => .error reason

/-- Put the place in front of the reason. -/
@[macro_inline] def within {α} (place : String) (result : Checked α) : Checked α :=
  match result with
  | .ok a => .ok a
  | .error reason => .error (place ++ ": " ++ reason)

variable {α β : Type} {a : α} {b : β} {reason : String}

@[simp] theorem bind_ok {x : Checked α} {g : α → Checked β} :
    x >>= g = .ok b ↔ ∃ a, x = .ok a ∧ g a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem map_ok {x : Checked α} {g : α → β} :
    g <$> x = .ok b ↔ ∃ a, x = .ok a ∧ g a = b := by
  cases x <;> simp [Functor.map, Except.map]

@[simp] theorem pure_ok {a' : α} : (pure a : Checked α) = .ok a' ↔ a = a' := by
  simp [pure, Except.pure]

@[simp] theorem throw_ok : (throw reason : Checked α) = .ok a ↔ False := by
  simp [throw, throwThe, MonadExceptOf.throw]

@[simp] theorem require_ok {test u} : require test reason = .ok u ↔ test = true := by
  cases test <;> simp [require]

@[simp] theorem present_ok {value} : present value reason = .ok a ↔ value = some a := by
  cases value <;> simp [present]

@[simp] theorem within_ok {result} : within reason result = .ok a ↔ result = .ok a := by
  cases result <;> simp [within]

@[simp] theorem exists_unit {P : Unit → Prop} : (∃ u, P u) ↔ P () :=
  ⟨fun ⟨_, h⟩ => h, fun h => ⟨_, h⟩⟩

/-- Unfold a run of checks that succeeded into the facts that they established. -/
macro "checks" "[" names:Lean.Parser.Tactic.simpLemma,* "]" " at " h:ident : tactic =>
  `(tactic| simp only [bind_ok, map_ok, pure_ok, throw_ok, require_ok, present_ok, within_ok,
    exists_unit, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq, List.all_eq_true, $names,*]
    at $h:ident)

/-- The list has each number below `n` once. -/
def isRange (xs : List Nat) (n : Nat) : Bool :=
  let seen := xs.foldl (·.setIfInBounds · true) (Array.replicate n false)
  xs.length == n && n.all fun x _ => seen[x]? == some true

theorem perm_of_subset {xs ys : List Nat} (nodup : ys.Nodup) (sub : ∀ y ∈ ys, y ∈ xs)
    (length : xs.length = ys.length) : xs.Perm ys := by
  induction ys generalizing xs with
  | nil => simpa using length
  | cons y ys ih =>
    obtain ⟨fresh, nodup⟩ := List.nodup_cons.1 nodup
    have mem := sub y (by simp)
    refine (List.perm_cons_erase mem).trans (.cons y (ih nodup (fun z hz => ?_) ?_))
    · exact (List.mem_erase_of_ne fun e : z = y => fresh (e ▸ hz)).2 (sub z (by simp [hz]))
    · simp [List.length_erase_of_mem mem, length]

theorem perm_of_isRange {xs n} (h : isRange xs n = true) : xs.Perm (List.range n) := by
  have marked : ∀ (xs : List Nat) (seen : Array Bool) (x : Nat),
      (xs.foldl (·.setIfInBounds · true) seen)[x]? = some true → seen[x]? = some true ∨ x ∈ xs := by
    intro xs
    induction xs with
    | nil => simp
    | cons y xs ih => intro seen x h; have := ih _ x h; clear ih h; grind
  simp only [isRange, Bool.and_eq_true, beq_iff_eq, Nat.all_eq_finRange_all, List.all_eq_true,
    List.mem_finRange, true_imp_iff, Fin.forall_iff] at h
  refine perm_of_subset List.nodup_range (fun x hx => ?_) (by simp [h.1])
  exact (marked _ _ x (h.2 x (List.mem_range.1 hx))).resolve_left (by clear marked h; grind)

/-- The list of all the values, if each is there. -/
theorem mapM_some {g : α → Option β} {xs : List α} {ys} (h : xs.mapM g = some ys) :
    xs.map g = ys.map some := by
  induction xs generalizing ys with
  | nil => simp_all
  | cons x xs ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
      Option.some.injEq] at h
    obtain ⟨y, hy, rest, hr, rfl⟩ := h
    simp [hy, ih hr]

theorem mem_of_mapM {g : α → Option β} {xs : List α} {ys} (h : xs.mapM g = some ys) :
    (∀ x ∈ xs, ∃ y ∈ ys, g x = some y) ∧ ∀ y ∈ ys, ∃ x ∈ xs, g x = some y := by
  have same := mapM_some h
  refine ⟨fun x hx => ?_, fun y hy => List.mem_map.1 (same ▸ List.mem_map_of_mem hy)⟩
  obtain ⟨y, hy, e⟩ := List.mem_map.1 (same ▸ List.mem_map_of_mem hx)
  exact ⟨y, hy, e.symm⟩

end Rspr
