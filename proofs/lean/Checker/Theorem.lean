import Checker.Check

/-! # The bounds that the checker accepts are true -/

namespace Rspr

variable {names : Array String} {trees : List Multi} {certificate : Json} {v : Verdict}
  {kind : Kind}
  {n k : Nat} {T U : Tree}

theorem matchTrees_sound {r leaves ordered swapped}
    (h : matchTrees r leaves trees certificate = .ok (ordered, swapped)) :
    ordered ≠ [] ∧ ∀ t ∈ ordered, ∃ M ∈ trees, t.Selects M (leaves[·]!) leaves.size := by
  checks [matchTrees, Prod.mk.injEq] at h
  obtain ⟨own, selected, stated, _, ⟨_, filled⟩, rfl, _⟩ := h
  refine ⟨fun e => (by rw [e] at filled; cases filled), fun t ht => ?_⟩
  obtain ⟨_, _, mapped⟩ := List.mem_filterMap.1 ht
  obtain ⟨_, found, rfl⟩ := Option.map_eq_some_iff.1 mapped
  obtain ⟨u, hu, rfl⟩ := List.mem_map.1 (List.mem_of_find?_eq_some found)
  exact ((mem_of_mapM selected).2 u hu).imp fun _ => .imp_right Multi.select_sound

theorem resolve_sound {stated binary} (h : resolve kind n trees stated = .ok binary)
    (perm : ∀ M ∈ trees, M.leaves.Perm (List.range n)) :
      Resolves (kind == .bestRoot) trees binary := by
  unfold resolve at h; split at h
  · have : (kind == .bestRoot) = false := by simp_all
    exact this ▸ binaryTrees_sound h ▸ resolves_toMulti binary
  · checks [] at h
    obtain ⟨⟨T, U⟩, _, ⟨first, second⟩, rfl⟩ := h
    exact ⟨T, U, rfl, refines_sound first (perm _ (by simp)),
      refines_sound second (perm _ (by simp))⟩
  · cases h

theorem rootedBlocks_sound (h : rootedBlocks kind n trees certificate = .ok k)
    (perm : ∀ M ∈ trees, M.leaves.Perm (List.range n)) : Needs (Clade trees) (List.range n) k := by
  replace h := map_ok.1 h
  obtain ⟨_, h, rfl⟩ := h
  split at h
  · exact proveRun_sound _ _ _ _ _ perm h
  checks [] at h
  obtain ⟨plan, _, h⟩ := h
  refine Plan.blocks_sound ?_ (fun M hM => (perm M hM).nodup_iff.2 List.nodup_range) h
  split
  · exact proveMany_sound
  · exact provePair_sound

theorem check_certified (h : check names trees certificate = .ok v) :
    Certified v.rootLeaf v.bestRoot names.size trees v.lower v.upper := by
  checks [check] at h
  obtain ⟨kind, _, r, _, count, range, labels, _, ⟨ordered, _⟩, matched, binary, resolved,
    forest, _, agrees, _, k, blocks, _, _, rfl⟩ := h
  have perm := fun M hM => perm_of_isRange (range M hM)
  have resolves := resolve_sound resolved perm
  refine ⟨by rintro rfl; split at count <;> simp at count, perm, ⟨k, rfl, fun other h => ?_⟩, ?_⟩
  · dsimp only at h ⊢
    by_cases best : kind = .bestRoot
    · rw [if_pos best] at blocks
      exact bestRootBlocks_sound blocks perm (by simpa [best] using h)
    rw [if_neg best] at blocks matched
    rw [beq_false_of_ne best] at h
    obtain ⟨some, selects⟩ := matchTrees_sound matched
    refine (rootedBlocks_sound blocks (List.forall_mem_map.2 fun t ht => ?_)).forces
      (τ := (labels.leaves[·]!)) some (h.leaves perm) fun t ht => ?_
    all_goals obtain ⟨M, hM, s⟩ := selects t ht
    · exact Multi.perm_lift s.perm
    · exact (h.refines M hM).imp fun _ => .imp_right (·.shows s)
  · obtain ⟨a, le⟩ := Partition.check_sound agrees
      (List.forall_mem_map.2 fun T hT => allLeaves_self ▸ T.perm_lift (resolves.leaves perm T hT))
    exact ⟨binary, _, resolves, a, by rw [allLeaves_self]; dsimp only; omega⟩

/-- If the checker accepts, the question has a least solution, and it lies between the bounds. -/
theorem check_sound (h : check names trees certificate = .ok v) :
    LeastBetween (Solution v.rootLeaf v.bestRoot trees) v.lower v.upper :=
  (check_certified h).between

/-- For two rooted binary trees and the root leaf, the bounds are on the number of rSPR moves. -/
theorem check_sound_moves {lower upper}
    (h : check names [T.toMulti, U.toMulti] certificate = .ok ⟨true, false, lower, upper⟩) :
    ∃ d, Distance T U d ∧ lower ≤ d ∧ d ≤ upper :=
  (check_certified h).apart

/-- Without the root leaf, they are on the number of cuts. -/
theorem check_sound_cuts {lower upper}
    (h : check names [T.toMulti, U.toMulti] certificate = .ok ⟨false, false, lower, upper⟩) :
    LeastBetween (Cuts [T, U]) lower upper :=
  (check_certified h).apart

end Rspr
