import Approximation.Agreement

/-! # Splitting blocks along edges -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {B B' : List Tree} {f g : Nat → Nat} {S C e : Tree} {x y : Nat}
  {xs ys : List Nat}

/-- Part the leaves under `S` from the other leaves of their blocks. -/
def split (f : Nat → Nat) (S : Tree) (x : Nat) : Nat := 2 * f x + if x ∈ S.leaves then 1 else 0

def splitAll (f : Nat → Nat) (B : List Tree) : Nat → Nat := B.foldr (fun S g => split g S) f

theorem split_eq : split f S x = split f S y ↔ f x = f y ∧ (x ∈ S.leaves ↔ y ∈ S.leaves) := by
  unfold split; split <;> split <;> simp [*] <;> omega

theorem splitAll_cons : splitAll f (e :: B) = split (splitAll f B) e := rfl

theorem splitAll_append : splitAll f (B' ++ B) = splitAll (splitAll f B) B' := List.foldr_append

theorem splitAll_eq : splitAll f B x = splitAll f B y ↔
    f x = f y ∧ ∀ e ∈ B, (x ∈ e.leaves ↔ y ∈ e.leaves) := by
  induction B with
  | nil => simp [splitAll]
  | cons e B ih => rw [splitAll_cons, split_eq, ih, List.forall_mem_cons]; grind

theorem uncrossed_splitAll (f : Nat → Nat) (h : e ∈ B) : Uncrossed (splitAll f B) e :=
  fun _ _ hx same => ((splitAll_eq.1 same).2 e h).1 hx

theorem alone_splitAll (f : Nat → Nat) (h : leaf x ∈ B) : Alone (splitAll f B) x :=
  uncrossed_leaf.1 (uncrossed_splitAll f h)

theorem alone_split (f : Nat → Nat) (x : Nat) : Alone (split f (leaf x)) x :=
  alone_splitAll (B := [leaf x]) f (.head _)

theorem Uncrossed.splitAll (h : Uncrossed f e) (B : List Tree) : Uncrossed (splitAll f B) e :=
  fun x y hx same => h x y hx (splitAll_eq.1 same).1

theorem Uncrossed.of_subset (h : Uncrossed (Approx.splitAll f B) e) (sub : ∀ e ∈ B, e ∈ B') :
    Uncrossed (Approx.splitAll f B') e := fun x y hx same =>
  h x y hx (splitAll_eq.2 ⟨(splitAll_eq.1 same).1, fun e he => (splitAll_eq.1 same).2 e (sub e he)⟩)

theorem Alone.splitAll (h : Alone f x) (B : List Tree) : Alone (splitAll f B) x :=
  fun y same => h y (splitAll_eq.1 same).1

/-! ## The parts are blocks again -/

theorem CrossedOnce.split (h : CrossedOnce f C) (n : NoConflict f S C) :
    CrossedOnce (split f S) C := by
  intro x y x' y'
  have := h x y x' y'; have := n x y x'; have := n x' y' x
  simp only [split_eq]; clear h n; grind

theorem NoConflict.symm (h : NoConflict f S C) : NoConflict f C S :=
  fun x y z e e' xC yC zC xS zS =>
    Classical.byContradiction fun yS => zC (h x z y e' e xS zS yS xC yC)

theorem Agreement.split_of (h : Agreement T F f) (tree : ∀ C ∈ vertices T, NoConflict f S C)
    (forest : ∀ C ∈ vertices F, NoConflict f S C) : Agreement T F (split f S) where
  tree C hC := (h.tree C hC).split (tree C hC)
  forest C hC := (h.forest C hC).split (forest C hC)
  roots t ht := (h.roots t ht).splitAll [S]
  shape S hS C hC x y z e e' := h.shape S hS C hC x y z (split_eq.1 e).1 (split_eq.1 e').1

theorem Agreement.isolate (h : Agreement T F f) (x : Nat) : Agreement T F (split f (leaf x)) :=
  have free C : NoConflict f (leaf x) C := by intro a b c; simp +contextual
  h.split_of (fun C _ => free C) fun C _ => free C

theorem Agreement.splitAll (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, e ∈ vertices F) : Agreement T F (splitAll f B) := by
  induction B with
  | nil => exact h
  | cons e B ih =>
    obtain ⟨he, hB⟩ := List.forall_mem_cons.1 hB
    refine (ih hB).split_of (fun S hS => ((ih hB).shape S hS e he).symm) ?_
    intro C hC x y z _ _ xe ye ze xC zC
    exact (laminar_vertices hn he hC xe xC).elim (· y ye) fun sub => (ze (sub z zC)).elim

/-! ## An edge splits at most one block -/

theorem blocks_splitAll_mono (h : ∀ e ∈ B, e ∈ B') :
    blocks T (splitAll f B) ≤ blocks T (splitAll f B') :=
  blockCount_coarser fun _ _ _ _ same =>
    splitAll_eq.2 ⟨(splitAll_eq.1 same).1, fun e he => (splitAll_eq.1 same).2 e (h e he)⟩

theorem Uncrossed.blocks_split (h : Uncrossed f S) : blocks T (split f S) ≤ blocks T f :=
  blockCount_coarser fun x _ y _ e => split_eq.2 ⟨e, (h x y · e), (h y x · e.symm)⟩

open Classical in
theorem CrossedOnce.blocks_split (h : CrossedOnce f S) :
    blocks T (Approx.split f S) ≤ blocks T f + 1 := by
  let g x := if x ∈ S.leaves ∧ ∃ y, y ∉ S.leaves ∧ f x = f y then 0 else f x + 1
  obtain ⟨vs, _, len, mem⟩ := exists_values f (leavesOf T)
  refine Nat.le_trans (blockCount_coarser (f := g) fun x _ y _ => ?_) <|
    Nat.le_trans (blockCount_le_length (vs := 0 :: vs.map (· + 1)) fun x hx => ?_) (by simp [len])
  · simp only [g, split_eq]; unfold CrossedOnce at h; clear mem; split <;> split <;> grind
  · simp only [g]; split
    · simp
    · simpa using (mem _).2 (List.mem_map_of_mem hx)

open Classical in
/-- Only an edge that splits a block at first can split one later. -/
theorem Agreement.blocks_splitAll (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, e ∈ vertices F) :
    blocks T (Approx.splitAll f B) ≤ blocks T f + B.countP (¬Uncrossed f ·) := by
  induction B with
  | nil => exact Nat.le_refl _
  | cons e B ih =>
    obtain ⟨he, hB⟩ := List.forall_mem_cons.1 hB
    have := ih hB
    rw [splitAll_cons, List.countP_cons]
    by_cases u : Uncrossed f e
    · have := (u.splitAll B).blocks_split (T := T); omega
    · have := ((h.splitAll hn hB).forest e he).blocks_split (T := T)
      rw [if_pos (by simpa using u)]; omega

theorem Agreement.blocks_splitAll_le (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, e ∈ vertices F) : blocks T (Approx.splitAll f B) ≤ blocks T f + B.length :=
  Nat.le_trans (h.blocks_splitAll hn hB) (Nat.add_le_add_left List.countP_le_length _)

/-- The loss of a cut is at most its growth. -/
theorem Agreement.split_cut (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, e ∈ vertices F) : Agreement T (F ⊖ B) (Approx.splitAll f B) :=
  (h.splitAll hn hB).cut hn fun _ => uncrossed_splitAll f

theorem IsCut.halfLoss_of_growth (cut : IsCut F B) (hn : (leavesOf F).Nodup)
    (hB : ∀ e ∈ B, e ∈ vertices F)
    (h : ∀ f, Agreement T F f → 2 * blocks T (splitAll f B) ≤ 2 * blocks T f + B.length) :
    HalfLoss T F (F ⊖ B) :=
  cut.halfLoss hn fun f hf => ⟨_, hf.splitAll hn hB, fun _ => uncrossed_splitAll f, h f hf⟩

/-! ## Blocks on two lists of leaves -/

theorem blockCount_append_le (f : Nat → Nat) (xs ys : List Nat) :
    blockCount f (xs ++ ys) ≤ xs.length + blockCount f ys := by
  induction xs with
  | nil => simp
  | cons x xs ih => simp only [List.cons_append, blockCount, List.length_cons]; split <;> omega

/-- At most one block, that of `v`, meets both lists. -/
theorem le_blockCount_append (v : Nat) (h : ∀ x ∈ xs, ∀ y ∈ ys, f x = f y → f x = v) :
    blockCount f xs + blockCount f ys ≤ blockCount f (xs ++ ys) + 1 := by
  suffices blockCount f xs + blockCount f ys ≤
      blockCount f (xs ++ ys) + if v ∈ xs.map f then 1 else 0 by split at this <;> omega
  induction xs with
  | nil => simp [blockCount]
  | cons x xs ih =>
    have := ih fun x hx => h x (.tail _ hx)
    have : f x ∈ ys.map f → f x = v := fun m =>
      let ⟨y, hy, e⟩ := List.mem_map.1 m; h x (.head _) y hy e.symm
    simp only [List.cons_append, blockCount, List.map_append, List.mem_append, List.map_cons,
      List.mem_cons]
    clear ih h; generalize xs.map f = us, ys.map f = vs at *; grind

theorem Alone.blockCount (h : Alone f x) (hx : x ∈ xs) :
    blockCount f xs = blockCount f (xs.filter (· ≠ x)) + 1 := by
  have apart : f x ∉ (xs.filter (· ≠ x)).map f := fun m =>
    let ⟨y, hy, e⟩ := List.mem_map.1 m; by simp [h y e.symm] at hy
  have : Rspr.blockCount f xs = Rspr.blockCount f (x :: xs.filter (· ≠ x)) :=
    Nat.le_antisymm (blockCount_subset (by grind)) (blockCount_subset (by grind))
  rw [this, Rspr.blockCount, if_neg apart]

end Rspr.Approx
