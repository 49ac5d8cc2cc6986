import Approximation.Good.Theorem
import Approximation.Induced
import Distance.Theorem

/-! # Runs, and the bounds that they give -/

namespace Rspr.Approx
open Tree

/-- The current pair, the fall in distance that is proved so far, and the number of edges cut. -/
structure State where
  (T F : Forest) (lower upper : Nat)

def State.start (T U : Tree) : State := ⟨[T], [U], 0, 0⟩

def State.delete (s : State) (x : Nat) : State :=
  { s with T := Approx.delete x s.T, F := Approx.delete x s.F }

/-- A stage leaves the forest `G`. It adds its size to `upper`, and half that, rounded up, to
`lower`. -/
def State.stage (s : State) (G : Forest) : State :=
  let size := G.length - s.F.length
  { s with F := G, lower := s.lower + (size + 1) / 2, upper := s.upper + size }

/-- The algorithm reduces the pair by a leaf, or makes any cut that a rule allows. -/
inductive Step : State → State → Prop where
  | reduce {s} (x) : Deletable s.T s.F x → Step s (s.delete x)
  | stage {s} (α c) : Allows s.T s.F α c → Step s (s.stage (c.result s.F α))

/-- `Run s t`: some steps lead from `s` to `t`. -/
inductive Run : State → State → Prop where
  | refl (s) : Run s s
  | step {s t u} : Step s t → Run t u → Run s u

variable {s t u : State} {T U : Tree} {f : Nat → Nat} {d : Nat}

theorem Run.trans (h : Run s t) (h' : Run t u) : Run s u := by
  induction h with
  | refl => exact h'
  | step first _ ih => exact .step first (ih h')

theorem Step.isPair (h : Step s t) (pair : IsPair s.T s.F) : IsPair t.T t.F := by
  cases h with
  | reduce x => exact pair.delete x
  | stage _ _ allowed => exact (allowed.subforest pair).isPair pair

theorem Run.isPair (h : Run s t) (pair : IsPair s.T s.F) : IsPair t.T t.F := by
  induction h with
  | refl => exact pair
  | step first _ ih => exact ih (first.isPair pair)

/-! ## No run goes on for ever -/

theorem length_le_leaves (F : Forest) : F.length ≤ (leavesOf F).length := by
  induction F with
  | nil => simp
  | cons t F ih => have := t.exists_leaf.elim fun _ => List.length_pos_of_mem; simp; omega

/-- The number of vertices of F. -/
def State.size (s : State) : Nat := 2 * (leavesOf s.F).length - s.F.length

theorem Step.size_lt (h : Step s t) (pair : IsPair s.T s.F) : t.size < s.size := by
  have := length_le_leaves s.F; have := length_le_leaves t.F
  cases h with
  | reduce x h =>
    have : (leavesOf (delete x s.F)).length < (leavesOf s.F).length := by
      rw [delete_leaves]; exact List.length_filter_lt_length_iff_exists.2 ⟨x, h.mem, by simp⟩
    have length := length_delete (x := x) pair.nodup
    simp only [State.size, State.delete] at *; split at length <;> omega
  | stage _ _ allowed =>
    have := (allowed.subforest pair).perm.length_eq; have := allowed.2.2.2
    simp only [State.size, State.stage] at *; omega

theorem no_endless_run (states : Nat → State) (pair : IsPair (states 0).T (states 0).F) :
    ¬∀ i, Step (states i) (states (i + 1)) := fun steps => by
  have shrinks (i) : IsPair (states i).T (states i).F ∧ (states i).size + i ≤ (states 0).size := by
    induction i with
    | zero => exact ⟨pair, Nat.le_refl _⟩
    | succ i ih => exact ⟨(steps i).isPair ih.1, by have := (steps i).size_lt ih.1; omega⟩
  have := (shrinks ((states 0).size + 1)).2; omega

/-! ## The bounds -/

/-- A step adds to `lower` at most the fall in distance, and to `upper` at least that fall. -/
theorem Step.bounds {d'} (h : Step s t) (pair : IsPair s.T s.F) (hd : PairDistance s.T s.F d)
    (hd' : PairDistance t.T t.F d') :
    t.lower + d' ≤ s.lower + d ∧ s.upper + d ≤ t.upper + d' ∧
      t.upper + 2 * s.lower ≤ s.upper + 2 * t.lower := by
  cases h with
  | reduce x h => have := h.distance pair hd hd'; simp only [State.delete]; omega
  | stage _ _ allowed =>
    have := allowed_good pair allowed d d' hd hd'
    obtain ⟨g, hg, count⟩ := hd'.1
    have := hd.le pair (hg.of_subforest (allowed.subforest pair) pair.nodup)
    simp only [State.stage] at count this ⊢; omega

theorem Run.bounds (h : Run s t) (pair : IsPair s.T s.F) (done : t.F = [])
    (hd : PairDistance s.T s.F d) :
    t.lower ≤ s.lower + d ∧ s.upper + d ≤ t.upper ∧
        t.upper + 2 * s.lower ≤ s.upper + 2 * t.lower := by
  induction h generalizing d with
  | refl s =>
    obtain ⟨f, -, count⟩ := hd.1
    rw [blocks, blockCount_perm pair.perm, done] at count
    simp [blockCount] at count; omega
  | step first _ ih =>
    obtain ⟨d', hd'⟩ := exists_pairDistance (first.isPair pair)
    have := ih (first.isPair pair) done hd'
    have := first.bounds pair hd hd'
    omega

/-! ## From the pair of two trees to their distance -/

theorem _root_.Rspr.Comparable.isPair (h : Comparable T U) : IsPair [T] [U] :=
  ⟨Nat.le_refl _, by simpa using h.nodup_right, by simpa using h.2⟩

theorem vertices_single : vertices [T] = T.subtrees := List.append_nil _

theorem Agreement.agrees (h : Agreement [T] [U] f) (c : Comparable T U) : Agrees [T, U] f := by
  obtain ⟨tree, forest, -, shape⟩ := h
  simp only [vertices_single] at tree forest shape
  exact (agrees_pair c).2 ⟨fun S hS x hx x' hx' y _ y' _ ny ny' e =>
    tree S hS x y x' y' hx ny e hx' ny',
    fun S hS x hx x' hx' y _ y' _ ny ny' e => forest S hS x y x' y' hx ny e hx' ny',
    fun x y z e e' ⟨S, hS, xS, yS, zS⟩ ⟨C, hC, xC, zC, yC⟩ =>
      yC (shape S hS C hC x y z e e' xS yS zS xC zC)⟩

/-- Splitting at the root sets the labels of the leaves apart from those of other numbers. -/
theorem _root_.Rspr.Agrees.agreement (h : Agrees [T, U] f) (c : Comparable T U) :
    Agreement [T] [U] (Approx.split f T) := by
  obtain ⟨tree, forest, shape⟩ := (agrees_pair c).1 h
  have once {V : Tree} (mem : ∀ {x}, x ∈ T.leaves ↔ x ∈ V.leaves) (h : V.Separates f) :
      ∀ S ∈ vertices [V], CrossedOnce (Approx.split f T) S := by
    intro S hS x y x' y' hx ny e hx' ny' e'
    rw [vertices_single] at hS
    simp only [split_eq, mem, mem_leaves_of_subtree hS hx, mem_leaves_of_subtree hS hx', true_iff,
      and_true] at e e' ⊢
    exact h S hS x hx x' hx' y e.2 y' e'.2 ny ny' e.1 e'.1
  refine ⟨once .rfl tree, once c.2.mem_iff forest, ?_, ?_⟩
  · simp +contextual [Uncrossed, split_eq, c.2.mem_iff]
  · simp only [vertices_single]
    exact fun S hS C hC x y z e e' xS yS zS xC zC => Classical.byContradiction fun yC =>
      shape x y z (split_eq.1 e).1 (split_eq.1 e').1 ⟨S, hS, xS, yS, zS⟩ ⟨C, hC, xC, zC, yC⟩

/-- For two trees, the distance of their pair is the least number of cuts, as `Spec.lean` has it. -/
theorem pairDistance_iff (c : Comparable T U) :
    PairDistance [T] [U] d ↔ IsLeast (Cuts [T, U]) d := by
  have pair : Counts (fun k => ∃ f, Agreement [T] [U] f ∧ blocks [T] f = [U].length + k)
      (Agrees [T, U]) T.leaves := by
    constructor
    · rintro k ⟨f, a, count⟩
      exact ⟨f, a.agrees c, by simp [blocks, leavesOf] at count; omega⟩
    · intro f a
      have : blockCount (split f T) T.leaves ≤ blockCount f T.leaves :=
        blockCount_coarser fun x hx y hy e => split_eq.2 ⟨e, iff_of_true hx hy⟩
      obtain ⟨x, hx⟩ := T.exists_leaf
      have := blockCount_pos (f := split f T) hx
      exact ⟨blockCount (split f T) T.leaves - 1,
        ⟨_, a.agreement c, by simp [blocks, leavesOf]; omega⟩, by omega⟩
  exact ⟨pair.isLeast c.counts_cuts, c.counts_cuts.isLeast pair⟩

/-- A run that reaches the empty pair bounds the number of blocks from both sides. -/
theorem Run.blocks (run : Run (.start T U) s) (c : Comparable T U) (done : s.F = []) :
    (∀ f, Agrees [T, U] f → s.lower + 1 ≤ blockCount f T.leaves) ∧
      (∃ f, Agrees [T, U] f ∧ blockCount f T.leaves ≤ s.upper + 1) ∧ s.upper ≤ 2 * s.lower := by
  obtain ⟨d, hd⟩ := exists_pairDistance c.isPair
  have bounds := run.bounds c.isPair done hd
  simp only [State.start] at bounds
  obtain ⟨g, hg, count⟩ := hd.1
  refine ⟨fun f hf => ?_, ⟨g, hg.agrees c, by simp [Approx.blocks] at count; omega⟩, by omega⟩
  have least := hd.le c.isPair (hf.agreement c)
  have : blockCount (split f T) T.leaves ≤ blockCount f T.leaves :=
    blockCount_coarser fun x hx y hy e => split_eq.2 ⟨e, iff_of_true hx hy⟩
  simp [Approx.blocks] at least; omega

/-- A run on two trees with the root leaf bounds their distance in moves. -/
theorem Run.distance {ρ} (run : Run (.start (T.withRoot ρ) (U.withRoot ρ)) s) (c : Comparable T U)
    (hρ : ρ ∉ T.leaves) (done : s.F = []) :
    LeastBetween (Moves T U) s.lower s.upper ∧ s.upper ≤ 2 * s.lower :=
  let ⟨lower, upper, ratio⟩ := run.blocks (c.withRoot hρ) done
  ⟨distance_between c hρ lower upper, ratio⟩

end Rspr.Approx
