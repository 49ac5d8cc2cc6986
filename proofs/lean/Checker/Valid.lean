import Basic.Multi
import Basic.Count

/-!
# What a lower bound may assume

An agreement forest is seen through the clades of the trees alone. That covers any number of trees,
of any degree, and any subset of their leaves.
-/

namespace Rspr

/-- `E` lists the leaves under a vertex of one of the trees. -/
def Clade (trees : List Multi) (E : List Nat) : Prop := ∃ M ∈ trees, ∃ S ∈ M.subtrees, S.leaves = E

/-- On the leaves `R`, the labelling `f` is an agreement forest for the clades `K`. -/
structure Valid (K : List Nat → Prop) (R : List Nat) (f : Nat → Nat) : Prop where
  /-- At most one block has leaves both inside and outside a clade. -/
  separates : ∀ E, K E → ∀ x ∈ R, ∀ x' ∈ R, ∀ y ∈ R, ∀ y' ∈ R, x ∈ E → x' ∈ E → y ∉ E → y' ∉ E →
    f x = f y → f x' = f y' → f x = f x'
  /-- Within a block, two clades that meet are nested. -/
  compatible : ∀ E, K E → ∀ D, K D → ∀ x ∈ R, ∀ y ∈ R, ∀ z ∈ R, f x = f y → f x = f z →
    x ∈ E → y ∈ E → z ∉ E → x ∈ D → z ∈ D → y ∉ D → False

/-- Every agreement forest has at least `k` blocks. -/
def Needs (K : List Nat → Prop) (R : List Nat) (k : Nat) : Prop :=
  ∀ f, Valid K R f → k ≤ blockCount f R

variable {K K' : List Nat → Prop} {R R' : List Nat} {f τ : Nat → Nat} {k : Nat}

theorem Clade.of {trees M S} (hM : M ∈ trees) (hS : S ∈ M.subtrees) : Clade trees S.leaves :=
  ⟨M, hM, S, hS, rfl⟩

theorem Clade.of_tree {trees : List Tree} {T S} (hT : T ∈ trees) (hS : S ∈ T.subtrees) :
    Clade (trees.map Tree.toMulti) S.leaves :=
  ⟨_, List.mem_map_of_mem hT, S.toMulti, T.subtrees_toMulti ▸ List.mem_map_of_mem hS, by simp⟩

theorem Clade.exists_tree {trees : List Tree} {E} (h : Clade (trees.map Tree.toMulti) E) :
    ∃ T ∈ trees, ∃ S ∈ T.subtrees, S.leaves = E := by
  obtain ⟨_, hM, _, mem, rfl⟩ := h
  obtain ⟨T, hT, rfl⟩ := List.mem_map.1 hM
  obtain ⟨S, hS, rfl⟩ := List.mem_map.1 (T.subtrees_toMulti ▸ mem)
  exact ⟨T, hT, S, hS, by simp⟩

/-- A forest carries over to leaves that `τ` maps among its own, if their clades come from its. -/
theorem Valid.pull (h : Valid K R f) (into : ∀ x ∈ R', τ x ∈ R)
    (clades : ∀ D, K' D → ∀ w ∈ D, ∃ E, K E ∧ ∀ x ∈ R', x ∈ D ↔ τ x ∈ E) : Valid K' R' (f ∘ τ) where
  separates D hD x hx x' hx' y hy y' hy' xD := by
    obtain ⟨E, hE, e⟩ := clades D hD x xD
    rw [e x' hx', e y hy, e y' hy']
    exact h.separates E hE _ (into x hx) _ (into x' hx') _ (into y hy) _ (into y' hy')
      ((e x hx).1 xD)
  compatible D hD D' hD' x hx y hy z hz p q xD yD zD xD' := by
    obtain ⟨E, hE, e⟩ := clades D hD x xD
    obtain ⟨E', hE', e'⟩ := clades D' hD' x xD'
    rw [e' y hy, e' z hz]
    exact h.compatible E hE E' hE' _ (into x hx) _ (into y hy) _ (into z hz) p q ((e x hx).1 xD)
      ((e y hy).1 yD) (mt (e z hz).2 zD) ((e' x hx).1 xD')

theorem Valid.subset (h : Valid K R f) (sub : ∀ x ∈ R', x ∈ R) : Valid K R' f :=
  h.pull (τ := id) sub fun D hD _ _ => ⟨D, hD, by simp⟩

theorem blockCount_comp : blockCount (f ∘ τ) R = blockCount f (R.map τ) := by
  induction R <;> simp_all [blockCount]

theorem Needs.superset (h : Needs K R' k) (sub : ∀ x ∈ R', x ∈ R) : Needs K R k := fun f v =>
  Nat.le_trans (h f (v.subset sub)) (blockCount_subset sub)

theorem Needs.max_one {x} (h : Needs K R k) (hx : x ∈ R) : Needs K R (max k 1) :=
  fun f v => Nat.max_le.2 ⟨h f v, blockCount_pos hx⟩

/-- For binary trees this is the agreement forest of `Basic/Labelling.lean`. -/
theorem valid_iff_agrees {trees : List Tree} (same : ∀ T ∈ trees, ∀ x, x ∈ T.leaves ↔ x ∈ R) :
    Valid (Clade (trees.map Tree.toMulti)) R f ↔ Agrees trees f := by
  refine ⟨fun v => ⟨?_, ?_⟩, fun a => ⟨?_, ?_⟩⟩
  · intro T hT S hS x hx x' hx' y hy y' hy'
    have inR := fun x h => (same T hT x).1 (Tree.mem_leaves_of_subtree hS h)
    exact v.separates _ (.of_tree hT hS) x (inR x hx) x' (inR x' hx') y ((same T hT y).1 hy) y'
      ((same T hT y').1 hy') hx hx'
  · intro T hT U hU x y z p q t u
    have hx := (same T hT x).1 t.mem.1
    have hy := (same T hT y).1 t.mem.2
    have hz := (same U hU z).1 u.mem.2
    obtain ⟨S, hS, s⟩ := t
    obtain ⟨C, hC, c⟩ := u
    exact v.compatible _ (.of_tree hT hS) _ (.of_tree hU hC) x hx y hy z hz p q s.1 s.2.1 s.2.2
      c.1 c.2.1 c.2.2
  · intro E hE x _ x' _ y hy y' hy' xE xE'
    obtain ⟨T, hT, S, hS, rfl⟩ := hE.exists_tree
    exact a.separates T hT S hS x xE x' xE' y ((same T hT y).2 hy) y' ((same T hT y').2 hy')
  · intro E hE D hD x _ y _ z _ p q s₁ s₂ s₃ c₁ c₂ c₃
    obtain ⟨T, hT, S, hS, rfl⟩ := hE.exists_tree
    obtain ⟨U, hU, C, hC, rfl⟩ := hD.exists_tree
    exact a.compatible T hT U hU x y z p q ⟨S, hS, s₁, s₂, s₃⟩ ⟨C, hC, c₁, c₂, c₃⟩

end Rspr
