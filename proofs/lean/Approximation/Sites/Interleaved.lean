import Approximation.Sites.Overlapping

/-!
# The key of Lemma 6.13, and its invariants I1 to I3

Paths are counted in F ⊖ B, where a branch with no leaf interrupts none.
-/

namespace Rspr.Approx
open Tree

/-- An `X`-path starts at the vertex: N_{B,X} ≥ 1. -/
def Remains.Starts (p : Remains) (X : List Nat) : Prop := ∃ s, p.1 = some s ∧ meets X s ∧ Bare X s

/-- `Interleaved X₁ X₂ t K p`: Lemma 6.13 may choose the key `K` on the leaves of `X₁` under `t`,
and `p` remains. -/
inductive Interleaved (X₁ X₂ : List Nat) : Tree → Picks → Remains → Prop where
  /-- With no leaf of `X₂` below, take a robust key. -/
  | robust {t K p} : meets X₂ t = false → Key X₁ t K [] p → (1 ≤ nearest 1 X₁ t → p.Live) →
    Interleaved X₁ X₂ t K p
  | side {t l r K p s} : Joins t l r → meets X₁ l → meets X₁ r = false → Interleaved X₁ X₂ l K p →
    Joined s p (some r, []) → Key X₁ t K [] s → Interleaved X₁ X₂ t K s
  /-- At a fork, cut the top edge of the side of `r`. That side must be live (C2), and must start an
  `X₂`-path if the other does (C1). Otherwise either side will do (C3). -/
  | fork {t l r K K' p q s} : Joins t l r → meets X₁ l → meets X₁ r → meets X₂ t →
    Interleaved X₁ X₂ l K p → Interleaved X₁ X₂ r K' q → q.Live → (p.Starts X₂ → q.Starts X₂) →
    Joined s p q.detach → Key X₁ t ((t, r) :: (K ++ K')) [] s →
    Interleaved X₁ X₂ t ((t, r) :: (K ++ K')) s

/-- What holds of the two sides of an overlapping stopper with no port, under any vertex `t`. -/
structure Sides (X₁ X₂ : List Nat) (t : Tree) : Prop where
  nodup : t.leaves.Nodup
  disjoint : ∀ x ∈ X₁, x ∉ X₂
  s1 : S1 X₁ t ∧ S1 X₂ t
  s2 : S2 X₁ t ∧ S2 X₂ t
  noPort : NoPort X₁ X₂ t ∧ NoPort X₂ X₁ t

variable {X X₁ X₂ : List Nat} {t u l r c : Tree} {K : Picks} {B : List Tree} {p q s : Remains}

theorem Sides.symm (h : Sides X₁ X₂ t) : Sides X₂ X₁ t :=
  ⟨h.nodup, fun x k k' => h.disjoint x k' k, h.s1.symm, h.s2.symm, h.noPort.symm⟩

theorem Sides.subtree (h : Sides X₁ X₂ t) (hu : u ∈ t.subtrees) : Sides X₁ X₂ u :=
  ⟨nodup_of_subtree hu h.nodup, h.disjoint, h.s1.imp (·.subtree hu) (·.subtree hu),
    h.s2.imp (·.subtree hu) (·.subtree hu),
    fun q hq => h.noPort.1 q (subtrees_trans hq hu), fun q hq =>
      h.noPort.2 q (subtrees_trans hq hu)⟩

theorem Sides.child (h : Sides X₁ X₂ t) (j : Joins t l r) : Sides X₁ X₂ l :=
  h.subtree (j.subtree (self_mem_subtrees l))

/-- Some leaf of `X` is not under `t`. -/
abbrev Outside (X : List Nat) (t : Tree) : Prop := ∃ x ∈ X, x ∉ t.leaves

theorem Joins.outside (j : Joins t l r) (h : Outside X t) : Outside X l :=
  h.imp fun _ => .imp_right (mt fun k => j.mem.2 (.inl k))

theorem Joins.outside_sibling (j : Joins t l r) (hn : t.leaves.Nodup) (h : Approx.meets X r) :
    Outside X l := let ⟨x, xr, k⟩ := meets_iff.1 h; ⟨x, k, j.symm.disjoint hn xr⟩

theorem Severs.exclusive (h : Severs t B p) (hn : t.leaves.Nodup) (no : meets X t = false)
    (hc : c ∈ p.all) : meets X c = false :=
  meets_false.2 fun x hx => meets_false.1 no x ((sever_embeds (h.eq hn ▸ hc)).subset x hx)

theorem Joined.detach (h : Joined s p q.detach) : s.1 = p.1 ∧ s.2.Perm (p.2 ++ q.all) := by
  rcases p with ⟨_ | _, _⟩ <;> rcases h with rfl | rfl <;>
    first | exact ⟨rfl, .refl _⟩ | exact ⟨rfl, List.perm_append_comm⟩

theorem Joined.whole (h : Joined s p (some r, [])) : s.2 = p.2 ∧
    (p.1 = none ∧ s.1 = some r ∨ ∃ a t, p.1 = some a ∧ s.1 = some t ∧ Joins t a r) := by
  rcases p with ⟨_ | _, _⟩ <;> rcases h with rfl | rfl <;> simp [Remains.join, join, Joins]

/-- A path that starts above a pendant edge needs a leaf of `X` under that edge. -/
theorem Joined.starts (h : Joined s p (some r, [])) (starts : s.Starts X) :
    meets X r ∧ (p.Starts X ∨ Bare X r) := by
  obtain ⟨c, e, m, bare⟩ := starts
  obtain ⟨-, e'⟩ | ⟨a, t, ea, e', j⟩ := h.whole.2 <;> cases e.symm.trans e'
  · exact ⟨m, .inr bare⟩
  rw [j.meets] at m; unfold Bare at *
  cases ha : meets X a <;> cases hr : meets X r
  · simp [ha, hr] at m
  · rw [j.symm.nearest_side hr ha] at bare; cases bare
  · rw [j.nearest_side ha hr] at bare; cases bare
  · rw [j.nearest_fork ha hr] at bare
    exact ⟨rfl, (by omega : nearest 0 X a = 0 ∨ _).imp_left fun k => ⟨a, ea, ha, k⟩⟩

theorem Joins.nearest_le {w} (j : Joins t l r) (hr : Approx.meets X r) (le : w ≤ 1)
    (zero : nearest w X r = 0) : nearest w X t ≤ 1 := by
  cases hl : Approx.meets X l
  · rw [j.symm.nearest_side hr hl]; omega
  · rw [j.nearest_fork hl hr]; omega

namespace Interleaved

theorem key (h : Interleaved X₁ X₂ t K p) : Key X₁ t K [] p := by cases h <;> assumption

/-- **I1.** The key is robust wherever no `X₁`-path starts. -/
theorem I1 (h : Interleaved X₁ X₂ t K p) (ht : meets X₁ t) (no : ¬Bare X₁ t) : p.Live := by
  induction h with
  | robust _ _ live => exact live (by have := nearest_le ht; unfold Bare at no; omega)
  | side _ _ _ _ js => exact js.live.2 (.inr live_whole)
  | fork j hl hr _ _ _ _ _ js _ ih =>
    exact js.live.2 (.inl
      (ih hl (by have := j.nearest_fork (w := 0) hl hr; unfold Bare at *; omega)))

/-- An `X₂`-path starts only above a pendant edge that enters a leaf of `X₂`. -/
theorem of_starts (h : Interleaved X₁ X₂ t K p) (sides : Sides X₁ X₂ t) (starts : p.Starts X₂) :
    isOpen X₁ t ∧ (Outside X₁ t → meets X₂ t ∧ nearest 1 X₂ t ≤ 1) := by
  induction h with
  | robust no k =>
    obtain ⟨c, e, m, -⟩ := starts
    simp [k.severs.exclusive sides.nodup no (Remains.mem_all.2 (.inl e))] at m
  | side j hl hr _ js =>
    have m := (js.starts starts).1
    refine ⟨by simp [j.isOpen, hl, hr], fun out => ⟨by simp [j.meets, m], ?_⟩⟩
    obtain ⟨y, rfl⟩ := sides.noPort.1 _ (self_mem_subtrees _) _ _ j hl hr m out
    exact j.nearest_le m (by decide) rfl
  | @fork _ _ _ _ _ p _ _ j hl hr _ _ _ _ c1 js _ ihl ihr =>
    -- By C1 both sides would start a path, and two leaves of `X₂` would be too close for S2.
    have starts : p.Starts X₂ := by rwa [Remains.Starts, js.detach.1] at starts
    have left := (ihl (sides.child j) starts).2 (j.outside_sibling sides.nodup hr)
    have right := (ihr (sides.child j.symm) (c1 starts)).2 (j.symm.outside_sibling sides.nodup hl)
    have := (j.spaced.1 sides.s2.2).2.2 left.1 right.1
    omega

/-- **I2.** No `X₂`-path starts at a fork of `X₁`. -/
theorem I2 (h : Interleaved X₁ X₂ (node l r) K p) (sides : Sides X₁ X₂ (node l r)) (hl : meets X₁ l)
    (hr : meets X₁ r) : ¬p.Starts X₂ := fun starts => by
  simpa [isOpen, hl, hr] using (h.of_starts sides starts).1

end Interleaved

/-! ## Lemma F -/

/-- No bare path joins two leaves of `X` in what remains of `t`. A bare path down from the top had
at most one `X`-exclusive edge hanging from it in F. -/
structure KeepsApart (X : List Nat) (t : Tree) (p : Remains) : Prop where
  spaced : ∀ c ∈ p.all, NoBarePath X c
  meets : ∀ c, p.1 = some c → meets X c → meets X t
  short : Outside X t → p.Starts X → nearest 0 X t ≤ 1

namespace KeepsApart

theorem exclusive (spaced : ∀ c ∈ p.all, NoBarePath X c)
    (no : ∀ c, p.1 = some c → Approx.meets X c = false) : KeepsApart X t p :=
  ⟨spaced, fun c e m => by simp [no c e] at m, fun _ ⟨c, e, m, _⟩ => by simp [no c e] at m⟩

theorem side (h : KeepsApart X l p) (j : Joins t l r) (js : Joined s p (some r, []))
    (hn : t.leaves.Nodup) (s1 : S1 X t) : KeepsApart X t s := by
  obtain ⟨-, sr, far⟩ := j.spaced.1 s1
  have top (c) (e : s.1 = some c) : NoBarePath X c ∧ (Approx.meets X c → Approx.meets X t) := by
    obtain ⟨-, e'⟩ | ⟨a, _, ea, e', k⟩ := js.whole.2 <;> cases e.symm.trans e'
    · exact ⟨sr.noBarePath, by simp +contextual [j.meets]⟩
    refine ⟨k.spaced.2 ⟨h.spaced a (Remains.mem_all.2 (.inl ea)), sr.noBarePath, fun ha hr => ?_⟩,
      by simpa [j.meets, k.meets] using Or.imp_left (h.meets a ea)⟩
    have := far (h.meets a ea ha) hr
    by_cases bare : nearest 0 X a = 0
    · have := h.short (j.outside_sibling hn hr) ⟨a, ea, ha, bare⟩; omega
    · omega
  refine ⟨fun c hc => (Remains.mem_all.1 hc).elim (top c · |>.1)
    fun k => h.spaced c (Remains.mem_all.2 (.inr (js.whole.1 ▸ k))), (top · · |>.2),
      fun out starts => ?_⟩
  obtain ⟨hr, starts | bare⟩ := js.starts starts
  · have := h.short (j.outside out) starts
    obtain ⟨a, ea, ha, -⟩ := starts
    rw [j.nearest_fork (h.meets a ea ha) hr]; omega
  · exact j.nearest_le hr (by decide) bare

/-- The side that is cut is live, so it is no leaf of `X₁`, and by (NP) it has a leaf of `X₂`. -/
theorem fork {q' K'} (h : KeepsApart X₂ l p) (h' : KeepsApart X₂ r q) (j : Joins t l r)
    (js : Joined s p q.detach) (sides : Sides X₁ X₂ t) (hr : Approx.meets X₁ r)
    (key : Key X₁ r K' [] q') (live : q'.Live) : KeepsApart X₂ t s := by
  obtain ⟨top, fallen⟩ := js.detach
  refine ⟨fun c hc => ?_, fun c e m =>
    by simp [j.meets, h.meets c (top ▸ e) m], fun out starts => ?_⟩
  · rw [Remains.mem_all, top, fallen.mem_iff, List.mem_append, ← or_assoc, ← Remains.mem_all] at hc
    exact hc.elim (h.spaced c) (h'.spaced c)
  rw [Remains.Starts, top] at starts
  have := h.short (j.outside out) starts
  obtain ⟨a, ea, ha, -⟩ := starts
  have hl := h.meets a ea ha
  cases m : Approx.meets X₂ r
  · obtain ⟨y, rfl⟩ := sides.noPort.2 t (self_mem_subtrees t) l r j hl m hr out
    exact (key.not_live (by simpa [Approx.meets] using hr) live).elim
  · rw [j.nearest_fork hl m]; omega

end KeepsApart

theorem Interleaved.keepsApart (h : Interleaved X₁ X₂ t K p) (sides : Sides X₁ X₂ t) :
    KeepsApart X₂ t p := by
  induction h with
  | robust no k =>
    have all {c} := k.severs.exclusive (c := c) sides.nodup no
    exact .exclusive (fun _ hc => .exclusive (all hc)) fun _ e => all (Remains.mem_all.2 (.inl e))
  | side j _ _ _ js _ ih => exact (ih (sides.child j)).side j js sides.nodup sides.s1.2
  | fork j _ hr _ _ kr live _ js _ ihl ihr =>
    exact (ihl (sides.child j)).fork (ihr (sides.child j.symm)) j js sides hr kr.key live

/-- **I3 (Lemma F).** In no component that remains does a bare path join two leaves of `X₂`. -/
theorem Interleaved.I3 (h : Interleaved X₁ X₂ t K p) (sides : Sides X₁ X₂ t) :
    ∀ c ∈ p.all, NoBarePath X₂ c := (h.keepsApart sides).spaced

end Rspr.Approx
