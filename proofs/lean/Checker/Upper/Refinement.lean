import Basic.Multi
import Basic.Count
import Checker.Result
import Std.Data.HashSet

/-!
# Whether a binary tree refines a tree

With the leaves in the order of the binary tree, each of its clades is an interval.
-/

namespace Rspr

/-- The number of some leaves, and bounds on their places: from `n - fromEnd` to below `stop`. -/
structure Extent where
  (size fromEnd stop : Nat)
  deriving DecidableEq, Hashable

def Extent.add (a b : Extent) : Extent :=
  ⟨a.size + b.size, max a.fromEnd b.fromEnd, max a.stop b.stop⟩

def Extent.of (place : Array Nat) : List Nat → Extent
  | [] => ⟨0, 0, 0⟩
  | x :: xs => add ⟨1, place.size - place[x]!, place[x]! + 1⟩ (of place xs)

mutual
/-- The extent of a tree, and each of its subtrees with its own. -/
def Multi.extents (place : Array Nat) :
    Multi → List (Multi × Extent) → Extent × List (Multi × Extent)
  | M@(.leaf x), rest => (.of place [x], (M, .of place [x]) :: rest)
  | M@(.node cs), rest => let (e, all) := allExtents place cs rest; (e, (M, e) :: all)

def allExtents (place : Array Nat) :
    List Multi → List (Multi × Extent) → Extent × List (Multi × Extent)
  | [], rest => (⟨0, 0, 0⟩, rest)
  | c :: cs, rest =>
    let (later, rest) := allExtents place cs rest
    let (e, rest) := c.extents place rest
    (e.add later, rest)
end

/-- Whether `T` refines `M`, or with `unrooted` some rooting of `M`. Both have the leaves
below `n`. -/
def refines (unrooted : Bool) (n : Nat) (T : Tree) (M : Multi) : Bool :=
  let order := T.leaves.toArray
  let place := T.leaves.zipIdx.foldl (fun place (x, i) => place.setIfInBounds x i) (.replicate n 0)
  isRange T.leaves n && (List.range n).all (fun x => order[place[x]!]! == x) &&
  let clades := Std.HashSet.ofList ((T.toMulti.extents place []).2.map (·.2))
  let isClade := fun e : Extent => e.stop ≤ place.size - e.fromEnd + e.size && clades.contains e
  (M.extents place []).2.all fun (C, e) => isClade e || unrooted &&
    let inside := Std.HashSet.ofList C.leaves
    isClade (.of place ((List.range n).filter (!inside.contains ·)))

variable {place : Array Nat} {xs ys : List Nat} {T : Tree} {M : Multi} {n : Nat}

theorem Extent.of_append : of place (xs ++ ys) = (of place xs).add (of place ys) := by
  induction xs <;> simp_all [of, add, Nat.add_assoc]

theorem Multi.extents_eq (M : Multi) (rest) : M.extents place rest =
    (.of place M.leaves, M.subtrees.map (fun S => (S, .of place S.leaves)) ++ rest) := by
  induction M generalizing rest with
  | leaf x => simp [extents, subtrees]
  | node cs ih =>
    have : allExtents place cs rest = (.of place (cs.flatMap leaves),
        (cs.flatMap subtrees).map (fun S => (S, .of place S.leaves)) ++ rest) := by
      induction cs <;> simp_all [allExtents, Extent.of, Extent.of_append]
    simp [extents, this, subtrees, leaves_node, List.flatMap_def]

theorem Extent.of_bounds (xs : List Nat) : (of place xs).size = xs.length ∧
    ∀ x ∈ xs, place.size - (of place xs).fromEnd ≤ place[x]! ∧ place[x]! < (of place xs).stop := by
  induction xs <;> simp only [of, add] <;> grind

/-- Leaves that fill their extent are known by it. -/
theorem Extent.subset {order : Nat → Nat} (same : of place xs = of place ys) (hn : ys.Nodup)
    (full : (of place ys).stop ≤ place.size - (of place ys).fromEnd + (of place ys).size)
    (back : ∀ x, x ∈ xs ∨ x ∈ ys → order place[x]! = x) : ∀ x ∈ xs, x ∈ ys := fun x hx => by
  refine Classical.byContradiction fun out => ?_
  have bounds : ∀ y ∈ x :: ys, _ := List.forall_mem_cons.2
    ⟨same ▸ (of_bounds (place := place) xs).2 x hx, (of_bounds (place := place) ys).2⟩
  have := length_le_of_subset (List.nodup_cons.2 ⟨out, hn⟩)
    (ys := (List.range' (place.size - (of place ys).fromEnd) (of place ys).size).map order)
      fun y hy =>
      List.mem_map.2 ⟨place[y]!, List.mem_range'_1.2 (by have := bounds y hy; omega),
        back y (by clear bounds back; grind)⟩
  simp only [List.length_cons, List.length_map, List.length_range', (of_bounds ys).1] at this; omega

theorem refines_sound {unrooted} (h : refines unrooted n T M = true)
    (hM : M.leaves.Perm (List.range n)) :
    if unrooted then RefinesUnrooted T M else Refines T M := by
  simp only [refines] at h
  generalize List.foldl _ _ T.leaves.zipIdx = place at h
  simp only [Bool.and_eq_true, List.all_eq_true, beq_iff_eq, Multi.extents_eq, List.append_nil,
    Bool.or_eq_true, decide_eq_true_eq, Std.HashSet.contains_ofList,
    List.contains_iff_mem, Tree.subtrees_toMulti, List.map_map, List.mem_map, Function.comp,
    Tree.leaves_toMulti] at h
  obtain ⟨⟨range, back⟩, clades⟩ := h
  have hT := perm_of_isRange range
  have found : ∀ xs : List Nat, xs.Nodup → (∀ x ∈ xs, x ∈ List.range n) →
      (Extent.of place xs).stop ≤ place.size - (Extent.of place xs).fromEnd +
        (Extent.of place xs).size ∧
      (∃ S ∈ T.subtrees, Extent.of place S.leaves = .of place xs) →
          ∃ S ∈ T.subtrees, S.leaves.Perm xs := by
    rintro xs nodup sub ⟨full, S, hS, same⟩
    have nS := Tree.nodup_of_subtree hS (hT.nodup_iff.2 List.nodup_range)
    have back := fun x (h : x ∈ S.leaves ∨ x ∈ xs) =>
      back x (h.elim (hT.mem_iff.1 ∘ Tree.mem_leaves_of_subtree hS) (sub x))
    exact ⟨S, hS, (List.perm_ext_iff_of_nodup nS nodup).2 fun x =>
      ⟨Extent.subset (order := (T.leaves.toArray[·]!)) same nodup full back x,
        Extent.subset (order := (T.leaves.toArray[·]!)) same.symm nS (same ▸ full)
          (back · ·.symm) x⟩⟩
  have nodup := fun C (hC : C ∈ M.subtrees) =>
    (hM.nodup_iff.2 List.nodup_range).sublist (Multi.leaves_sublist hC)
  have sub := fun C (hC : C ∈ M.subtrees) x hx =>
    hM.mem_iff.1 (Multi.mem_leaves_of_subtree (x := x) hC hx)
  replace clades := fun C hC => clades _ ⟨C, hC, rfl⟩
  cases unrooted <;> refine ⟨hT.trans hM.symm, fun C hC => ?_⟩
  · exact found _ (nodup C hC) (sub C hC) ((clades C hC).resolve_right (by simp))
  rcases clades C hC with h | ⟨_, h⟩
  · exact (found _ (nodup C hC) (sub C hC) h).imp fun _ => .imp_right .inl
  obtain ⟨S, hS, perm⟩ := found _ (List.nodup_range.sublist List.filter_sublist)
    (fun _ m => (List.mem_filter.1 m).1) h
  refine ⟨S, hS, .inr ((perm.append_right _).trans (.trans ?_ hM.symm))⟩
  have := sub C hC
  refine (List.perm_ext_iff_of_nodup
    (List.nodup_append.2 ⟨List.nodup_range.sublist List.filter_sublist,
    nodup C hC, ?_⟩) List.nodup_range).2 ?_ <;> clear found clades back h perm sub nodup <;> grind

end Rspr
