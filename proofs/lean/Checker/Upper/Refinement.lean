import Basic.Multi
import Basic.Count
import Checker.Result
import Std.Data.HashSet

/-!
# Whether a binary tree refines a tree

With the leaves in the order of the binary tree, each of its clades is an interval. The other side
of an edge has the leaves before a subtree and those after it.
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

/-- The extent of the leaves from each one on, and last of none. -/
def Extent.suffixes (place : Array Nat) : List Nat → List Extent
  | [] => [of place []]
  | x :: xs => let later := suffixes place xs; (of place [x]).add (later.headD ⟨0, 0, 0⟩) :: later

/-- The extent of a tree, and those of all its subtrees. -/
def Tree.extents (place : Array Nat) : Tree → List Extent → Extent × List Extent
  | leaf x, rest => (.of place [x], .of place [x] :: rest)
  | node a b, rest =>
    let (right, rest) := b.extents place rest
    let (left, rest) := a.extents place rest
    (left.add right, left.add right :: rest)

mutual
/-- The extent of a tree, if each subtree passes a test on the leaves before it and its own. -/
def Multi.extentIf (place : Array Nat) (test : Extent → Extent → Bool) (before : Extent) :
    Multi → Option Extent
  | .leaf x => (some (.of place [x])).filter (test before)
  | .node cs => (extentOfAllIf place test before (.of place []) cs).filter (test before)

def extentOfAllIf (place : Array Nat) (test : Extent → Extent → Bool) (before done : Extent) :
    List Multi → Option Extent
  | [] => some done
  | c :: cs => (c.extentIf place test (before.add done)).bind fun e =>
    extentOfAllIf place test before (done.add e) cs
end

/-- Whether `T` refines `M`, or with `unrooted` some rooting of `M`.
Both have the leaves below `n`. -/
def refines (unrooted : Bool) (n : Nat) (T : Tree) (M : Multi) : Bool :=
  let order := T.leaves.toArray
  let place := T.leaves.zipIdx.foldl (fun place (x, i) => place.setIfInBounds x i) (.replicate n 0)
  isRange T.leaves n && (List.range n).all (fun x => order[place[x]!]! == x) &&
  let clades := Std.HashSet.ofList (T.extents place []).2
  let isClade := fun e : Extent => e.stop ≤ place.size - e.fromEnd + e.size && clades.contains e
  let after := (Extent.suffixes place M.leaves).toArray
  Option.isSome <| M.extentIf place (before := .of place []) fun before e =>
    isClade e || unrooted && after[before.size + e.size]?.any (isClade <| before.add ·)

variable {place : Array Nat} {xs ys : List Nat} {T : Tree} {M : Multi} {n : Nat}

theorem Extent.of_append : of place (xs ++ ys) = (of place xs).add (of place ys) := by
  induction xs <;> simp_all [of, add, Nat.add_assoc]

theorem Extent.suffixes_at : (suffixes place (xs ++ ys))[xs.length]? = some (of place ys) := by
  induction xs with
  | cons x xs ih => exact ih
  | nil =>
    induction ys with
    | nil => rfl
    | cons y ys ih =>
      simp only [List.nil_append, List.length_nil, ← List.head?_eq_getElem?] at ih
      simp [suffixes, ih, ← of_append]

theorem Tree.extents_eq (T : Tree) (rest) : T.extents place rest =
    (.of place T.leaves, T.subtrees.map (.of place ·.leaves) ++ rest) := by
  induction T generalizing rest <;> simp [extents, subtrees, leaves, Extent.of_append, *]

theorem Multi.extentIf_sound {test e} (h : M.extentIf place test (.of place xs) = some e) :
    e = .of place M.leaves ∧ ∀ C ∈ M.subtrees, ∃ p q,
      p ++ C.leaves ++ q = xs ++ M.leaves ∧ test (.of place p) (.of place C.leaves) = true := by
  induction M generalizing xs e with
  | leaf x =>
    rw [extentIf] at h
    obtain ⟨⟨⟩, passed⟩ := Option.filter_eq_some_iff.1 h
    simp only [mem_subtrees_leaf, forall_eq, leaves_leaf, true_and]
    exact ⟨xs, [], by simp, passed⟩
  | node cs ih =>
    obtain ⟨all, passed⟩ := Option.filter_eq_some_iff.1 h
    suffices ∀ ys, extentOfAllIf place test (.of place xs) (.of place ys) cs = some e →
        e = .of place (ys ++ cs.flatMap leaves) ∧ ∀ c ∈ cs, ∀ C ∈ c.subtrees, ∃ p q,
          p ++ C.leaves ++ q = xs ++ (ys ++ cs.flatMap leaves) ∧
            test (.of place p) (.of place C.leaves) = true by
      obtain ⟨rfl, below⟩ := leaves_node ▸ this [] all
      refine ⟨rfl, fun C hC => ?_⟩
      obtain rfl | ⟨c, hc, hC⟩ := mem_subtrees_node.1 hC
      · exact ⟨xs, [], by simp, passed⟩
      · exact below c hc C hC
    clear h all passed
    induction cs with
    | nil => simp +contextual [extentOfAllIf]
    | cons c cs later =>
      intro ys h
      rw [extentOfAllIf, ← Extent.of_append] at h
      obtain ⟨_, first, h⟩ := Option.bind_eq_some_iff.1 h
      obtain ⟨rfl, own⟩ := ih c (by simp) first
      have others := later (fun c hc => ih c (by simp [hc])) (ys ++ c.leaves)
        (by rwa [Extent.of_append])
      rw [List.append_assoc ys] at others
      refine ⟨others.1, List.forall_mem_cons.2 ⟨fun C hC => ?_, others.2⟩⟩
      obtain ⟨p, q, same, passed⟩ := own C hC
      exact ⟨p, q ++ cs.flatMap leaves, by rw [← List.append_assoc, same]; simp, passed⟩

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
    fun y hy => List.mem_map.2
      ⟨place[y]!, List.mem_range'_1.2 (by have := bounds y hy; omega),
        back y (by clear bounds back; grind)⟩
  simp only [List.length_cons, List.length_map, List.length_range', (of_bounds ys).1] at this; omega

theorem refines_sound {unrooted} (h : refines unrooted n T M = true)
    (hM : M.leaves.Perm (List.range n)) :
    if unrooted then RefinesUnrooted T M else Refines T M := by
  simp only [refines] at h
  generalize List.foldl _ _ T.leaves.zipIdx = place at h
  simp only [Bool.and_eq_true, List.all_eq_true, beq_iff_eq, Option.isSome_iff_exists] at h
  obtain ⟨⟨range, back⟩, _, h⟩ := h
  have clades := (Multi.extentIf_sound h).2
  simp only [Bool.and_eq_true, Tree.extents_eq, List.append_nil, List.nil_append, Bool.or_eq_true,
    decide_eq_true_eq, Std.HashSet.contains_ofList, List.contains_iff_mem, List.mem_map,
    Option.any_eq_true, List.getElem?_toArray] at clades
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
  replace found := fun xs (sub : List.Sublist xs M.leaves) =>
    found xs ((hM.nodup_iff.2 List.nodup_range).sublist sub) fun _ m => hM.mem_iff.1 (sub.subset m)
  cases unrooted <;> refine ⟨hT.trans hM.symm, fun C hC => ?_⟩ <;>
    obtain ⟨p, q, whole, inside | ⟨⟨⟩, after, index, outside⟩⟩ := clades C hC
  · exact found _ (Multi.leaves_sublist hC) inside
  · exact (found _ (Multi.leaves_sublist hC) inside).imp fun _ => .imp_right .inl
  rw [← whole, (Extent.of_bounds p).1, (Extent.of_bounds C.leaves).1, ← List.length_append,
    Extent.suffixes_at] at index
  rw [← Option.some.inj index, ← Extent.of_append] at outside
  obtain ⟨S, hS, perm⟩ := found (p ++ q) (by simp [← whole]) outside
  refine ⟨S, hS, .inr ((perm.append_right _).trans ?_)⟩
  simpa [← whole] using List.perm_append_comm.append_left p

end Rspr
