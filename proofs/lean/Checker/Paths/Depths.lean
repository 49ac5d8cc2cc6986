import Checker.Prices.Spans

/-! # How deep two leaves meet, and what that says of paths and of shapes -/

namespace Rspr
open Tree

/-- The number of vertices above both leaves. -/
def Tree.depth (T : Tree) (x y : Nat) : Nat :=
  T.subtrees.countP fun S => x ∈ S.leaves ∧ y ∈ S.leaves

variable {K : List Nat → Prop} {f : Nat → Nat} {T U : Tree} {m a b c d x y z : Nat}

/-- The four-point condition, for two paths that share no edge. -/
theorem Among.four_points (hT : Among K m T) (valid : Valid K (List.range m) f) (ha : a < m)
    (hb : b < m) (hc : c < m) (hd : d < m) (ab : f a = f b) (cd : f c = f d) (apart : f a ≠ f c) :
    T.depth a c + T.depth b d = T.depth a d + T.depth b c := by
  have each : ∀ S ∈ T.subtrees, (a ∈ S.leaves ↔ b ∈ S.leaves) ∨ (c ∈ S.leaves ↔ d ∈ S.leaves) :=
    fun S hS => by
    have one := valid.separates _ (hT.clades S hS)
    simp only [List.mem_range] at one
    have := one a ha c hc b hb d hd; have := one a ha d hd b hb c hc
    have := one b hb c hc a ha d hd; have := one b hb d hd a ha c hc
    clear one; grind
  simp only [depth]
  generalize T.subtrees = clades at each
  induction clades with
  | nil => rfl
  | cons S clades ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 each
    have := ih rest
    rcases first with same | same <;> simp only [List.countP_cons, same] <;> omega

theorem Tree.depth_lt_iff (nodup : T.leaves.Nodup) :
    T.depth x z < T.depth x y ↔ T.Triple x y z := by
  refine ⟨fun lt => Classical.byContradiction fun none => Nat.not_le.2 lt ?_, fun t => ?_⟩
  · refine List.countP_mono_left fun S hS => ?_
    simp only [Triple] at none; grind
  · have more : ∀ S ∈ T.subtrees,
        decide (x ∈ S.leaves ∧ z ∈ S.leaves) → decide (x ∈ S.leaves ∧ y ∈ S.leaves) :=
      fun S hS => by have := t.excl nodup; clear t; simp only [Triple] at this; grind
    obtain ⟨S, hS, hx, hy, hz⟩ := t
    obtain ⟨before, after, split⟩ := List.append_of_mem hS
    rw [split, List.forall_mem_append, List.forall_mem_cons] at more
    have := List.countP_mono_left more.1; have := List.countP_mono_left more.2.2
    simp only [depth, split, List.countP_append, List.countP_cons, hx, hy, hz, and_self, and_false,
      decide_true, decide_false, if_true, Bool.false_eq_true, if_false]
    omega

theorem Tree.triple_cases (nodup : T.leaves.Nodup) (hx : x ∈ T.leaves) (hy : y ∈ T.leaves)
    (hz : z ∈ T.leaves) (ne : z ≠ x) : T.Triple x y z ∨ T.Triple x z y ∨ T.Triple y z x := by
  induction T with
  | leaf => simp_all
  | node a b iha ihb =>
    obtain ⟨na, nb, apart⟩ := nodup_node.1 nodup
    have up : ∀ S, S = a ∨ S = b → ∀ x y z,
        S.Triple x y z ∨ x ∈ S.leaves ∧ y ∈ S.leaves ∧ z ∉ S.leaves →
        (node a b).Triple x y z := fun S child x y z h =>
      have hS : S ∈ (node a b).subtrees := by rcases child with rfl | rfl <;> simp
      h.elim (·.mono hS) (⟨S, hS, ·⟩)
    have left := up a (.inl rfl); have right := up b (.inr rfl)
    have := left x y z; have := left x z y; have := left y z x
    have := right x y z; have := right x z y; have := right y z x
    have := apart x; have := apart y; have := apart z
    simp only [leaves_node, List.mem_append] at hx hy hz
    clear up left right apart nodup; grind

/-- Three leaves of one block have the same shape in all trees. -/
theorem Among.depth_lt (hT : Among K m T) (hU : Among K m U) (valid : Valid K (List.range m) f)
    (hx : x < m) (hy : y < m) (hz : z < m) (xy : f x = f y) (xz : f x = f z)
    (lt : T.depth x z < T.depth x y) : U.depth x z < U.depth x y := by
  have nodup := hU.nodup U.self_mem_subtrees
  obtain ⟨S, hS, xS, yS, zS⟩ := (depth_lt_iff (hT.nodup T.self_mem_subtrees)).1 lt
  have nest := fun V hV => valid.compatible _ (hT.clades S hS) _ (hU.clades V hV)
  simp only [List.mem_range] at nest
  rcases triple_cases nodup (hU.mem.2 hx) (hU.mem.2 hy) (hU.mem.2 hz) (fun e => zS (e ▸ xS))
    with t | ⟨V, hV, xV, zV, yV⟩ | ⟨V, hV, yV, zV, xV⟩
  · exact (depth_lt_iff nodup).2 t
  · exact (nest V hV x hx y hy z hz xy xz xS yS zS xV zV yV).elim
  · exact (nest V hV y hy x hx z hz xy.symm (xy.symm.trans xz) yS xS zS yV zV xV).elim

/-! ## All depths at once -/

/-- A number for each two leaves. -/
structure Square where
  rows : Array (Array Nat)

namespace Square

@[inline] def get (square : Square) (x y : Nat) : Nat := (square.rows.getD x #[]).getD y 0

def Sized (square : Square) (m : Nat) : Prop :=
  ∀ x < m, ∃ row, square.rows[x]? = some row ∧ row.size = m

def fill (square : Square) (xs ys : List Nat) (value : Nat) : Square :=
  xs.foldl (fun square x =>
    ⟨square.rows.modify x fun row => ys.foldl (·.setIfInBounds · value) row⟩) square

theorem fill_eq {square : Square} {xs ys value} (sized : square.Sized m) :
    (square.fill xs ys value).Sized m ∧ ∀ x < m, ∀ y < m, (square.fill xs ys value).get x y =
      if x ∈ xs ∧ y ∈ ys then value else square.get x y := by
  have row : ∀ row : Array Nat, (ys.foldl (·.setIfInBounds · value) row).size = row.size ∧
      ∀ y < row.size, (ys.foldl (·.setIfInBounds · value) row).getD y 0 =
        if y ∈ ys then value else row.getD y 0 := by
    induction ys with
    | nil => simp
    | cons y ys ih =>
      intro row
      have := ih (row.setIfInBounds y value); clear ih
      simp only [Array.getD_eq_getD_getElem?] at this ⊢; grind
  induction xs generalizing square with
  | nil => simpa [fill]
  | cons x xs ih =>
    rw [fill, List.foldl_cons, ← fill]
    refine (ih fun x' lt => ?_).imp id fun h x' lt y ly => ?_
    all_goals obtain ⟨old, found, size⟩ := sized x' lt
    · simp only [Array.getElem?_modify, found]; split <;> simp [row, size]
    · have := (row old).2 y (size ▸ ly)
      rw [h x' lt y ly]; clear h ih row
      simp only [get, Array.getD_eq_getD_getElem? (xs := square.rows),
        Array.getD_eq_getD_getElem? (d := #[]), Array.getElem?_modify, found]
      grind

end Square

/-- Enter the depths of the leaves of a subtree that has `above` vertices above it. -/
def Tree.enter (above : Nat) (square : Square) : Tree → Square
  | leaf x => square.fill [x] [x] (above + 1)
  | node a b =>
    let across := (square.fill a.leaves b.leaves (above + 1)).fill b.leaves a.leaves (above + 1)
    b.enter (above + 1) (a.enter (above + 1) across)

def Tree.depths (T : Tree) (m : Nat) : Square := T.enter 0 ⟨.replicate m (.replicate m 0)⟩

theorem Tree.depth_outside (out : ¬(x ∈ T.leaves ∧ y ∈ T.leaves)) : T.depth x y = 0 :=
  List.countP_eq_zero.2 fun _ hS h =>
    out ((of_decide_eq_true h).imp (mem_leaves_of_subtree hS) (mem_leaves_of_subtree hS))

theorem Tree.enter_eq {square : Square} {above} (nodup : T.leaves.Nodup) (sized : square.Sized m) :
    (T.enter above square).Sized m ∧ ∀ x < m, ∀ y < m, (T.enter above square).get x y =
      if x ∈ T.leaves ∧ y ∈ T.leaves then above + T.depth x y else square.get x y := by
  induction T generalizing square above with
  | leaf z =>
    refine (Square.fill_eq sized).imp id fun h x hx y hy => ?_
    simp +contextual [enter, h x hx y hy, depth, subtrees]
  | node a b iha ihb =>
    obtain ⟨na, nb, apart⟩ := nodup_node.1 nodup
    obtain ⟨sized, first⟩ :=
      Square.fill_eq (xs := a.leaves) (ys := b.leaves) (value := above + 1) sized
    obtain ⟨sized, second⟩ :=
      Square.fill_eq (xs := b.leaves) (ys := a.leaves) (value := above + 1) sized
    obtain ⟨sized, left⟩ := iha (above := above + 1) na sized
    refine (ihb nb sized).imp id fun right x hx y hy => ?_
    have sum : (node a b).depth x y = a.depth x y + b.depth x y +
        if x ∈ (node a b).leaves ∧ y ∈ (node a b).leaves then 1 else 0 := by
      simp only [depth, subtrees, List.countP_cons, List.countP_append, decide_eq_true_eq]
    rw [enter, right x hx y hy, left x hx y hy, second x hx y hy, first x hx y hy, sum]
    have := @depth_outside a x y; have := @depth_outside b x y; have := apart x; have := apart y
    simp only [leaves_node, List.mem_append]
    clear first second left right iha ihb sum apart sized nodup; grind

theorem Among.depths_eq (hT : Among K m T) (hx : x < m) (hy : y < m) :
    (T.depths m).get x y = T.depth x y := by
  rw [depths, (enter_eq (hT.nodup T.self_mem_subtrees) fun x lt => by simp [lt]).2 x hx y hy]
  simp [hT.mem, hx, hy]

end Rspr
