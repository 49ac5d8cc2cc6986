import Checker.Result

/-! # The largest set whose members fit pairwise, by listing every such set -/

namespace Rspr

variable {α : Type}

/-- The size of the largest set so far, and how many more sets may be listed. -/
structure Listing where
  largest : Nat
  allowed : Nat

/-- List the sets that have `size` members chosen already, and take the others from `candidates`.
Give up if one of them takes more than `room` others, or if there are too many. -/
@[specialize] def listSets (fits : α → α → Bool) (room size : Nat) (candidates : List α)
    (state : Listing) : Option Listing :=
  match candidates with
  | [] => some { state with largest := max state.largest size }
  | first :: later =>
    if room = 0 ∨ state.allowed = 0 then none
    else (listSets fits (room - 1) (size + 1) (later.filter (fits first))
      { state with allowed := state.allowed - 1 }).bind (listSets fits room size later ·)
termination_by (room, candidates.length)

theorem listSets_largest [DecidableEq α] {fits : α → α → Bool} {room size candidates state result}
    (h : listSets fits room size candidates state = some result) : state.largest ≤ result.largest ∧
    ∀ set : List α, set.Nodup → (∀ p ∈ set, p ∈ candidates) →
      (∀ p ∈ set, ∀ q ∈ set, p ≠ q → fits p q) →
      size + set.length ≤ result.largest := by
  fun_induction listSets fits room size candidates state generalizing result with
  | case1 =>
    cases h
    refine ⟨Nat.le_max_left .., fun set _ sub _ => ?_⟩
    rw [List.eq_nil_iff_forall_not_mem.2 fun p h => nomatch sub p h]; exact Nat.le_max_right ..
  | case2 => cases h
  | case3 room size state first later _ taken skipped =>
    simp only [List.unattach_filter, List.unattach_attach] at taken
    obtain ⟨between, inner, outer⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨le, taken⟩ := taken inner
    obtain ⟨le', skipped⟩ := skipped _ outer
    refine ⟨Nat.le_trans le le', fun set nodup sub fit => ?_⟩
    by_cases mem : first ∈ set
    · have := taken (set.erase first) (nodup.erase _)
        (fun p hp => by
          obtain ⟨ne, hp⟩ := nodup.mem_erase_iff.1 hp
          exact List.mem_filter.2
            ⟨(List.mem_cons.1 (sub p hp)).resolve_left ne, fit _ mem _ hp ne.symm⟩)
        fun p hp q hq => fit p (List.mem_of_mem_erase hp) q (List.mem_of_mem_erase hq)
      rw [List.length_erase_of_mem mem] at this; omega
    · exact skipped set nodup
        (fun p hp => (List.mem_cons.1 (sub p hp)).resolve_left fun e => mem (e ▸ hp)) fit

end Rspr
