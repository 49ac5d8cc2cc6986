import Checker.Parts.Clusters

/-!
# The cluster rule for a tree and a forest

`home x` is the tree of the forest that holds the leaf `x`. A part is one subtree of the first tree.
In the forest it is whole trees, and at most one other subtree, which holds the part's last leaf.
-/

namespace Rspr.Forests

/-- On the leaves `R`, the labelling is an agreement forest, and no block lies in two trees. -/
structure Fits (K : List Nat → Prop) (home : Nat → Nat) (R : List Nat) (f : Nat → Nat) : Prop where
  valid : Valid K R f
  atHome : ∀ x ∈ R, ∀ y ∈ R, f x = f y → home x = home y

/-- Every such agreement forest has at least `k` blocks. -/
def Takes (K : List Nat → Prop) (home : Nat → Nat) (R : List Nat) (k : Nat) : Prop :=
  ∀ f, Fits K home R f → k ≤ blockCount f R

/-- Among the leaves below `m`, the set `D` is a union of trees. -/
def Whole (home : Nat → Nat) (m : Nat) (D : List Nat) : Prop :=
  ∀ i < m, ∀ j < m, home i = home j → i ∈ D → j ∈ D

/-- The homes in a part of `m` leaves. The stem is with the last leaf. -/
def partHome (home τ : Nat → Nat) (m j : Nat) : Nat := home (τ (min j (m - 1)))

/-- The leaves `τ 0, …, τ (m - 1)` are a part of `R`, and `rest` are the others. -/
structure Split (K : List Nat → Prop) (home : Nat → Nat) (R rest : List Nat) (τ : Nat → Nat)
    (m : Nat) : Prop where
  pos : 0 < m
  inside : ∀ j < m, τ j ∈ R
  outside : ∀ z ∈ rest, z ∈ R
  /-- A clade that reaches out of the part holds all that the part has of a tree, or none. -/
  closed : ∀ E, K E → ∀ z ∈ rest, z ∈ E → ∀ i < m, ∀ j < m, home (τ i) = home (τ j) →
    τ i ∈ E → τ j ∈ E
  /-- Only the tree of the last leaf has leaves in the rest. -/
  hangs : ∀ j < m, ∀ z ∈ rest, home (τ j) = home z → home (τ j) = home (τ (m - 1))

/-- `D` may be a clade of the part's trees. -/
def PartClade (K : List Nat → Prop) (home τ : Nat → Nat) (m : Nat) (D : List Nat) : Prop :=
  Whole (partHome home τ m) m D ∨ m ∉ D ∧ ∃ E, K E ∧ ∀ j < m, j ∈ D ↔ τ j ∈ E

variable {K : List Nat → Prop} {R R' rest : List Nat} {home f τ : Nat → Nat} {m k l : Nat}

theorem Fits.subset (h : Fits K home R f) (sub : ∀ x ∈ R', x ∈ R) : Fits K home R' f :=
  ⟨h.valid.subset sub, fun x hx y hy => h.atHome x (sub x hx) y (sub y hy)⟩

theorem partHome_eq {j} (h : j < m) : partHome home τ m j = home (τ j) := by
  rw [partHome, Nat.min_eq_left (by omega)]

namespace Split

/-- Counting blocks needs no clades. -/
theorem bare (c : Split K home R rest τ m) : Cluster (fun _ => False) (fun _ => False) R rest τ m :=
  ⟨c.inside, c.outside, nofun, nofun⟩

theorem leaving (c : Split K home R rest τ m) (fits : Fits K home R f) {j} (hj : j < m)
    (leaves : f (τ j) ∈ rest.map f) : home (τ j) = home (τ (m - 1)) :=
  let ⟨z, hz, e⟩ := List.mem_map.1 leaves
  c.hangs j hj z hz (fits.atHome _ (c.inside j hj) z (c.outside z hz) e.symm)

theorem inner_atHome (c : Split K home R rest τ m) (fits : Fits K home R f) {i j}
    (e : inner f τ rest m i = inner f τ rest m j) : partHome home τ m i = partHome home τ m j := by
  have last : ∀ j, inner f τ rest m j = 0 → partHome home τ m j = home (τ (m - 1)) := fun j zero =>
    if hj : j < m then
      (partHome_eq hj).trans (c.leaving fits hj (by unfold inner at zero; grind))
    else by rw [partHome, Nat.min_eq_right (by omega)]
  by_cases zero : inner f τ rest m i = 0
  · rw [last i zero, last j (e ▸ zero)]
  obtain ⟨hi, hj, same⟩ : i < m ∧ j < m ∧ f (τ i) = f (τ j) := by
    clear last; unfold inner at e zero; grind
  rw [partHome_eq hi, partHome_eq hj]
  exact fits.atHome _ (c.inside i hi) _ (c.inside j hj) same

theorem inner_fits (c : Split K home R rest τ m) (fits : Fits K home R f) :
    Fits (PartClade K home τ m) (partHome home τ m) (List.range (m + 1)) (inner f τ rest m) := by
  -- Only the stem's block crosses a clade of the first sort. The others have no leaf of the rest.
  have sorts : ∀ D, PartClade K home τ m D →
      (∀ i < m, ∀ j < m, inner f τ rest m i = inner f τ rest m j → i ∈ D → j ∈ D) ∨
      m ∉ D ∧ ∃ E, K E ∧ (∀ j < m, j ∈ D ↔ τ j ∈ E) ∧ ∀ z ∈ rest, z ∉ E := by
    rintro D (whole | ⟨stem, E, hE, same⟩)
    · exact .inl fun i hi j hj e => whole i hi j hj (c.inner_atHome fits e)
    by_cases out : ∀ z ∈ rest, z ∉ E
    · exact .inr ⟨stem, E, hE, same, out⟩
    obtain ⟨z, hz, zE⟩ : ∃ z ∈ rest, z ∈ E := by simpa using out
    refine .inl fun i hi j hj e iD => (same j hj).2 (c.closed E hE z hz zE i hi j hj ?_
      ((same i hi).1 iD))
    simpa only [partHome_eq hi, partHome_eq hj] using c.inner_atHome fits e
  have key : ∀ {D E : List Nat}, K E → (∀ j < m, j ∈ D ↔ τ j ∈ E) → (∀ z ∈ rest, z ∉ E) →
      ∀ x < m, ∀ x' < m, ∀ y y', x ∈ D → x' ∈ D → y ∉ D → y' ∉ D →
      inner f τ rest m x = inner f τ rest m y → inner f τ rest m x' = inner f τ rest m y' →
      f (τ x) = f (τ x') := by
    intro D E hE same out x hx x' hx' y y' xD xD' yD yD' e e'
    have leaves : ∀ i < m, ∀ j ∉ D, inner f τ rest m i = inner f τ rest m j →
        ∃ w ∈ R, w ∉ E ∧ f (τ i) = f w := fun i hi j jD e => by
      by_cases leaves : f (τ i) ∈ rest.map f
      · obtain ⟨z, hz, fz⟩ := List.mem_map.1 leaves
        exact ⟨z, c.outside z hz, out z hz, fz.symm⟩
      · have : j < m ∧ f (τ i) = f (τ j) := by
          clear sorts same out; unfold inner at e; grind
        exact ⟨τ j, c.inside j this.1, mt (same j this.1).2 jD, this.2⟩
    obtain ⟨w, hw, wE, p⟩ := leaves x hx y yD e
    obtain ⟨w', hw', wE', p'⟩ := leaves x' hx' y' yD' e'
    exact fits.valid.separates E hE _ (c.inside x hx) _ (c.inside x' hx') w hw w' hw'
      ((same x hx).1 xD) ((same x' hx').1 xD') wE wE' p p'
  have lt : ∀ {D : List Nat} {x}, m ∉ D → x < m + 1 → x ∈ D → x < m := fun stem _ xD =>
    Nat.lt_of_le_of_ne (by omega) fun e => stem (e ▸ xD)
  refine ⟨⟨?_, ?_⟩, fun _ _ _ _ => c.inner_atHome fits⟩ <;> simp only [List.mem_range]
  · intro D hD x hx x' hx' y hy y' hy' xD xD' yD yD' e e'
    rcases sorts D hD with whole | ⟨stem, E, hE, same, out⟩
    · have : ¬(x < m ∧ y < m) := fun h => yD (whole x h.1 y h.2 e xD)
      have : ¬(x' < m ∧ y' < m) := fun h => yD' (whole x' h.1 y' h.2 e' xD')
      obtain ⟨h | h, h' | h'⟩ : (x = m ∨ y = m) ∧ (x' = m ∨ y' = m) := by omega
      all_goals simp only [h, h'] at e e' ⊢ <;> omega
    have hx := lt stem hx xD; have hx' := lt stem hx' xD'
    simp only [inner, key hE same out x hx x' hx' y y' xD xD' yD yD' e e', hx, hx']
  · intro D hD D' hD' x hx y hy z hz p q xD yD zD xD' zD' yD'
    have : x ≠ y := fun e => yD' (e ▸ xD')
    have : x ≠ z := fun e => zD (e ▸ xD)
    have : y ≠ z := fun e => zD (e ▸ yD)
    have first : (∀ i < m, ∀ j < m, inner f τ rest m i = inner f τ rest m j → i ∈ D → j ∈ D) →
        z = m := fun whole => by
      have : ¬(x < m ∧ z < m) := fun h => zD (whole x h.1 z h.2 q xD)
      have : ¬(y < m ∧ z < m) := fun h => zD (whole y h.1 z h.2 (by omega) yD)
      omega
    have second : (∀ i < m, ∀ j < m, inner f τ rest m i = inner f τ rest m j → i ∈ D' → j ∈ D') →
        y = m := fun whole => by
      have : ¬(x < m ∧ y < m) := fun h => yD' (whole x h.1 y h.2 p xD')
      have : ¬(z < m ∧ y < m) := fun h => yD' (whole z h.1 y h.2 (by omega) zD')
      omega
    rcases sorts D hD with whole | ⟨stem, E, hE, same, out⟩ <;>
      rcases sorts D' hD' with whole' | ⟨stem', E', hE', same', out'⟩
    · have := first whole; have := second whole'; omega
    · exact stem' (first whole ▸ zD')
    · exact stem (second whole' ▸ yD)
    have hx := lt stem hx xD; have hy := lt stem hy yD; have hz := lt stem' hz zD'
    exact fits.valid.compatible E hE E' hE' _ (c.inside x hx) _ (c.inside y hy) _ (c.inside z hz)
      (key hE same out x hx y hy z z xD yD zD zD q (by omega))
      (key hE' same' out' x hx z hz y y xD' zD' yD' yD' p (by omega))
      ((same x hx).1 xD) ((same y hy).1 yD) (mt (same z hz).2 zD)
      ((same' x hx).1 xD') ((same' z hz).1 zD') (mt (same' y hy).2 yD')

/-- With a stem, the whole part leaves the trees. -/
theorem with_stem (c : Split K home R rest τ m)
    (part : Takes (PartClade K home τ m) (partHome home τ m) (List.range (m + 1)) k)
    (others : Takes K home rest l) : Takes K home R (k + l - 1) := fun f fits => by
  have := part _ (c.inner_fits fits); have := others f (fits.subset c.outside)
  have := c.bare.count_inner f
  omega

theorem count_apart (c : Split K home R rest τ m)
    (part : Takes (PartClade K home τ m) (partHome home τ m) (List.range m) k)
    (fits : Fits K home R f) (apart : ∀ j < m, f (τ j) ∉ rest.map f) :
    k + blockCount f rest ≤ blockCount f R := by
  obtain ⟨own, count, mem⟩ := c.bare.exists_own f
  have := part _ ((c.inner_fits fits).subset (by simp; omega))
  have : blockCount (inner f τ rest m) (List.range m) ≤ own.length :=
    blockCount_le_length fun j hj => mem j (List.mem_range.1 hj) (apart j (List.mem_range.1 hj))
  omega

/-- A part of whole trees shares no block with the rest. -/
theorem whole_trees (c : Split K home R rest τ m)
    (part : Takes (PartClade K home τ m) (partHome home τ m) (List.range m) k)
    (whole : ∀ z ∈ rest, home z ≠ home (τ (m - 1))) (others : Takes K home rest l) :
    Takes K home R (k + l) := fun f fits => by
  have := others f (fits.subset c.outside)
  have := c.count_apart part fits fun j hj leaves =>
    let ⟨z, hz, e⟩ := List.mem_map.1 leaves
    whole z hz ((fits.atHome z (c.outside z hz) _ (c.inside j hj) e).trans
      (c.leaving fits hj leaves))
  omega

/-- Without a stem, the last leaf stays. It stands for the part in a block that leaves it. -/
theorem without_stem (c : Split K home R rest τ m)
    (part : Takes (PartClade K home τ m) (partHome home τ m) (List.range m) k)
    (others : Takes K home (τ (m - 1) :: rest) l) : Takes K home R (k + l - 1) := fun f fits => by
  have hi : m - 1 < m := Nat.sub_one_lt_of_lt c.pos
  by_cases apart : ∀ j < m, f (τ j) ∉ rest.map f
  · have := c.count_apart part fits apart
    have := others f (fits.subset (List.forall_mem_cons.2 ⟨c.inside _ hi, c.outside⟩))
    simp only [blockCount] at this; split at this <;> omega
  obtain ⟨j, hj, leaves⟩ : ∃ j < m, f (τ j) ∈ rest.map f := by
    simpa only [Classical.not_forall, Classical.not_not, exists_prop] using apart
  have same := c.leaving fits hj leaves
  have moved : ∀ x ∈ τ (m - 1) :: rest,
      standIn rest (τ j) x ∈ R ∧ home (standIn rest (τ j) x) = home x := fun x hx => by
    have := c.inside j hj; have := c.outside x
    clear apart; unfold standIn; grind
  have := others _ ⟨fits.valid.standIn (c.inside j hj) c.outside fun E hE z hz zE =>
      ⟨c.closed E hE z hz zE _ hi j hj same.symm, c.closed E hE z hz zE j hj _ hi same⟩,
    fun x hx y hy e =>
      (moved x hx).2 ▸ (moved y hy).2 ▸ fits.atHome _ (moved x hx).1 _ (moved y hy).1 e⟩
  have := blockCount_standIn (R := τ (m - 1) :: rest) leaves
  have := part _ ((c.inner_fits fits).subset (by simp; omega))
  have : blockCount (inner f τ rest m) (List.range m) ≤ _ :=
    blockCount_subset (ys := List.range (m + 1)) (by simp; omega)
  have := c.bare.count_inner f
  omega

end Split
end Rspr.Forests
