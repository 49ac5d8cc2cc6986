import Approximation.Splitting

/-! # Lemma A: a leaf that is a block by itself joins the block of its sibling -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {f g : Nat → Nat} {S C V α e : Tree} {x y z q w : Nat}

/-- Move the leaf `y` to the block of `x`. -/
def rejoin (f : Nat → Nat) (x y z : Nat) : Nat := f (if z = y then x else z)

/-- `x` and `y` are siblings under `V`, but for subtrees that no block enters or leaves. -/
structure Beside (F : Forest) (f : Nat → Nat) (V : Tree) (x y : Nat) : Prop where
  vertex : V ∈ vertices F
  left : x ∈ V.leaves
  right : y ∈ V.leaves
  rest : ∀ z ∈ V.leaves, z ≠ x → z ≠ y →
    ∃ e ∈ V.subtrees, z ∈ e.leaves ∧ x ∉ e.leaves ∧ y ∉ e.leaves ∧ Uncrossed f e

namespace Beside

theorem symm (h : Beside F f V x y) : Beside F f V y x :=
  ⟨h.vertex, h.right, h.left, fun z hz p q =>
    let ⟨e, he, ze, xe, ye, u⟩ := h.rest z hz q p; ⟨e, he, ze, ye, xe, u⟩⟩

theorem of_alone (hV : V ∈ vertices F) (hx : x ∈ V.leaves) (hy : y ∈ V.leaves)
    (h : ∀ z ∈ V.leaves, z ≠ x → z ≠ y → Alone f z) : Beside F f V x y :=
  ⟨hV, hx, hy, fun z hz p q => ⟨leaf z, leaf_mem_subtrees hz, by simp, by simp [p.symm],
    by simp [q.symm], uncrossed_leaf.2 (h z hz p q)⟩⟩

theorem of_joins (hV : V ∈ vertices F) (j : Joins V (leaf x) (leaf y)) : Beside F f V x y :=
  of_alone hV (by simp [j.mem]) (by simp [j.mem]) (by simp +contextual [j.mem])

/-- A clade under `V` that holds `x` keeps the blocks of its other leaves inside. -/
theorem inside (h : Beside F f V x y) (hn : (leavesOf F).Nodup) (hS : S ∈ vertices F)
    (sub : ∀ z ∈ S.leaves, z ∈ V.leaves) (xS : x ∈ S.leaves) :
    ∀ z z', z ∈ S.leaves → z ≠ x → z ≠ y → f z = f z' → z' ∈ S.leaves ∧ z' ≠ x ∧ z' ≠ y := by
  intro z z' zS zx zy same
  obtain ⟨e, he, ze, xe, ye, u⟩ := h.rest z (sub z zS) zx zy
  have := laminar_vertices hn hS (subtree_mem_vertices he h.vertex) zS ze
  have := u z z' ze same
  clear sub; grind

/-- A clade has both leaves or neither, or else it keeps the blocks of its other leaves inside. -/
theorem clade (h : Beside F f V x y) (hn : (leavesOf F).Nodup) (hS : S ∈ vertices F) :
    (x ∈ S.leaves ↔ y ∈ S.leaves) ∨ ¬(x ∈ S.leaves ↔ y ∈ S.leaves) ∧
      ∀ z z', z ∈ S.leaves → z ≠ x → z ≠ y → f z = f z' → z' ∈ S.leaves ∧ z' ≠ x ∧ z' ≠ y := by
  have one {x y} (h : Beside F f V x y) (xS : x ∈ S.leaves) (yS : y ∉ S.leaves) :=
    h.inside hn hS ((laminar_vertices hn hS h.vertex xS h.left).resolve_right
      fun sub => yS (sub y h.right)) xS
  by_cases xS : x ∈ S.leaves <;> by_cases yS : y ∈ S.leaves
  · simp [xS, yS]
  · exact .inr ⟨by simp [xS, yS], one h xS yS⟩
  · refine .inr ⟨by simp [xS, yS], fun z z' zS zx zy same => ?_⟩
    have := one h.symm yS xS z z' zS zy zx same; simp [this]
  · simp [xS, yS]

end Beside

theorem mem_root_iff {t} (hn : (leavesOf F).Nodup) (ht : t ∈ F) (hV : V ∈ vertices F)
    (hx : x ∈ V.leaves) (hy : y ∈ V.leaves) : x ∈ t.leaves ↔ y ∈ t.leaves :=
  ⟨fun h => mem_leaves_of_subtree (subtree_of_root hn hV ht hx h) hy,
    fun h => mem_leaves_of_subtree (subtree_of_root hn hV ht hy h) hx⟩

theorem mem_swapped (h : x ∈ S.leaves ↔ y ∈ S.leaves) (z : Nat) :
    (if z = y then x else z) ∈ S.leaves ↔ z ∈ S.leaves := by split <;> simp [*]

theorem Uncrossed.rejoin (h : Uncrossed f e) (both : x ∈ e.leaves ↔ y ∈ e.leaves) :
    Uncrossed (rejoin f x y) e :=
  fun a b ha same => (mem_swapped both b).1 (h _ _ ((mem_swapped both a).2 ha) same)

theorem Alone.blocks_rejoin (h : Alone f y) (ne : x ≠ y) (hx : x ∈ leavesOf T)
    (hy : y ∈ leavesOf T) : blocks T (rejoin f x y) + 1 ≤ blocks T f := by
  obtain ⟨vs, _, len, mem⟩ := exists_values f ((leavesOf T).filter (· ≠ y))
  rw [blocks, blocks, h.blockCount hy, ← len, Nat.add_le_add_iff_right]
  exact blockCount_le_length fun z hz => (mem _).2 (List.mem_map_of_mem (by split <;> simp [*]))

/-- **Lemma A.** -/
theorem Agreement.rejoin (h : Agreement T F f) (p : IsPair T F) (inT : Beside T f α x y)
    (inF : Beside F f V x y) : Agreement T F (rejoin f x y) := by
  have once {H V} (hn : (leavesOf H).Nodup) (b : Beside H f V x y) (S) (hS : S ∈ vertices H) (c :
    CrossedOnce f S) :
      CrossedOnce (Approx.rejoin f x y) S := by
    intro a a' d d'
    rcases b.clade hn hS with both | ⟨-, closed⟩
    · rw [← mem_swapped both a, ← mem_swapped both a', ← mem_swapped both d, ← mem_swapped both d']
      exact c _ _ _ _
    · have stays (a a') (ha : a ∈ S.leaves) (ha' : a' ∉ S.leaves)
          (e : Approx.rejoin f x y a = Approx.rejoin f x y a') : Approx.rejoin f x y a = f x := by
        have := closed a (if a' = y then x else a')
        clear closed c; unfold Approx.rejoin at *; grind
      exact fun p q r p' q' r' => (stays a a' p q r).trans (stays d d' p' q' r').symm
  -- A clade that parts `x` from `y` has no two leaves of a block that leaves it.
  have wide {H V S a b c} (hn : (leavesOf H).Nodup) (bs : Beside H f V x y)
      (hS : S ∈ vertices H) (ne : a ≠ b)
      (e : Approx.rejoin f x y a = Approx.rejoin f x y b)
      (e' : Approx.rejoin f x y a = Approx.rejoin f x y c)
      (aS : a ∈ S.leaves) (bS : b ∈ S.leaves) (cS : c ∉ S.leaves) :
          x ∈ S.leaves ↔ y ∈ S.leaves := by
    rcases bs.clade hn hS with both | ⟨parts, closed⟩
    · exact both
    have := closed a (if c = y then x else c); have := closed b (if c = y then x else c)
    clear closed once; unfold Approx.rejoin at *; grind
  refine ⟨fun S hS => once p.nodup_tree inT S hS (h.tree S hS),
    fun S hS => once p.nodup inF S hS (h.forest S hS),
    fun t ht => (h.roots t ht).rejoin (mem_root_iff p.nodup ht inF.vertex inF.left inF.right),
    fun S hS C hC a b c e e' aS bS cS aC cC => Classical.byContradiction fun bC => ?_⟩
  have s := mem_swapped (wide p.nodup_tree inT hS (fun k : a = b => bC (k ▸ aC)) e e' aS bS cS)
  have t := mem_swapped (wide p.nodup inF hC (fun k : a = c => cS (k ▸ aS)) e' e aC cC bC)
  exact bC <| (t b).1 <| h.shape S hS C hC _ _ _ e e' ((s a).2 aS) ((s b).2 bS) (mt (s c).1 cS)
    ((t a).2 aC) ((t c).2 cC)

/-- Two sibling leaves share a block, or one of them is a block by itself. -/
theorem Siblings.share_or_alone (s : Siblings F (leaf x) (leaf y))
    (h : ∀ S ∈ vertices F, CrossedOnce f S) : f x = f y ∨ Alone f x ∨ Alone f y := by
  obtain ⟨p, hp, j⟩ := s
  have mem (z) : z ∈ p.leaves ↔ z = x ∨ z = y := by simpa using j.mem
  have := fun a b => h p hp x a y b
  clear h; unfold Alone; grind

/-- If one of two leaves beside each other is alone, there is an agreement forest of one block
fewer. It crosses no new edge, except those that part the two leaves. -/
theorem Agreement.exists_rejoin (h : Agreement T F f) (p : IsPair T F) (ne : x ≠ y)
    (inT : Beside T f α x y) (inF : Beside F f V x y) (alone : Alone f x ∨ Alone f y) :
    ∃ g, Agreement T F g ∧ blocks T g + 1 ≤ blocks T f ∧
      ∀ e, Uncrossed f e → (x ∈ e.leaves ↔ y ∈ e.leaves) → Uncrossed g e := by
  have hx := mem_leavesOf_of_vertex inT.vertex inT.left
  have hy := mem_leavesOf_of_vertex inT.vertex inT.right
  rcases alone with a | a
  · exact ⟨_, h.rejoin p inT.symm inF.symm, a.blocks_rejoin ne.symm hy hx,
      fun _ u both => u.rejoin both.symm⟩
  · exact ⟨_, h.rejoin p inT inF, a.blocks_rejoin ne hx hy, fun _ => Uncrossed.rejoin⟩

/-! ## A leaf takes the place of another -/

/-- `g` splits `f`. In `f` the leaf `q` shared the block of `w`, which `g` leaves whole outside `V`
and takes apart under `V`. -/
structure Vacated (f g : Nat → Nat) (V : Tree) (q w : Nat) : Prop where
  finer : ∀ a b, g a = g b → f a = f b
  shared : f q = f w
  under : q ∈ V.leaves
  rest : ∀ z, f z = f w → if z ∈ V.leaves then Alone g z else g z = g w
  outside : w ∉ V.leaves

theorem Vacated.clade (v : Vacated f g V q w) (b : Beside F g V x y) (hn : (leavesOf F).Nodup)
    (ax : Alone g x) (ay : Alone g y) (hS : S ∈ vertices F) :
    (q ∈ S.leaves ↔ x ∈ S.leaves) ∨
      (∀ z ∈ S.leaves, g z ≠ g w) ∧ (x ∈ S.leaves → Uncrossed g S) := by
  refine Classical.or_iff_not_imp_left.2 fun parts => ?_
  have sub : ∀ z ∈ S.leaves, z ∈ V.leaves := by
    have := laminar_vertices (x := x) hn hS b.vertex
    have := laminar_vertices (x := q) hn hS b.vertex
    have := b.left; have := v.under
    grind
  refine ⟨fun z hz e => ?_, fun xS z z' hz e => ?_⟩
  · have := v.rest z (v.finer _ _ e)
    rw [if_pos (sub z hz)] at this
    exact v.outside (this w e ▸ sub z hz)
  · have := b.inside hn hS sub xS z z' hz; have := ax z'; have := ay z'
    clear sub; grind

/-- The leaf `x` can take the place of `q` in the block of `w`. -/
theorem Agreement.graft (hf : Agreement T F f) (hg : Agreement T F g) (p : IsPair T F)
    (vT : Vacated f g α q w) (vF : Vacated f g V q w) (inT : Beside T g α x y)
    (inF : Beside F g V x y) (ax : Alone g x) (ay : Alone g y) :
    Agreement T F (Approx.rejoin g w x) := by
  have coarse {a b} (e : Approx.rejoin g w x a = Approx.rejoin g w x b) :
      Approx.rejoin f q x a = Approx.rejoin f q x b := by
    have := vT.finer _ _ e; have := vT.shared
    unfold Approx.rejoin; grind
  have whole (z) : f z = f w → Alone g z ∨ g z = g w := fun e => by have := vT.rest z e; grind
  have once {S} (cf : CrossedOnce f S) (cg : CrossedOnce g S) (h : (q ∈ S.leaves ↔ x ∈ S.leaves) ∨
      (∀ z ∈ S.leaves, g z ≠ g w) ∧ (x ∈ S.leaves → Uncrossed g S)) :
      CrossedOnce (Approx.rejoin g w x) S := by
    intro a a' d d' aS aS' e dS dS' e'
    have old := cg a a' d d' aS aS'
    rcases h with both | ⟨out, closed⟩
    · have s := mem_swapped both
      have same := cf _ _ _ _ ((s a).2 aS) (mt (s a').1 aS') (coarse e)
        ((s d).2 dS) (mt (s d').1 dS') (coarse e')
      have joins {a a'} (ne : a ≠ a') (e : Approx.rejoin g w x a = Approx.rejoin g w x a') :
          Approx.rejoin f q x a = f w → Approx.rejoin g w x a = g w := by
        have := whole a; have := vT.shared
        clear s same old coarse whole; unfold Approx.rejoin Alone at *; grind
      have ja := joins (fun k : a = a' => aS' (k ▸ aS)) e
      have jd := joins (fun k : d = d' => dS' (k ▸ dS)) e'
      have := vT.finer a w; have := vT.finer d w; have := vT.shared
      clear s joins coarse whole; unfold Approx.rejoin at *; grind
    · have := out a aS; have := out d dS
      have := fun h => closed h a a'; have := fun h => closed h d d'
      clear out closed coarse whole; unfold Approx.rejoin at *; grind
  have cT {S} := vT.clade (S := S) inT p.nodup_tree ax ay
  have cF {S} := vF.clade (S := S) inF p.nodup ax ay
  refine ⟨fun S hS => once (hf.tree S hS) (hg.tree S hS) (cT hS),
    fun S hS => once (hf.forest S hS) (hg.forest S hS) (cF hS),
    fun t ht => (hg.roots t ht).rejoin ?_,
    fun S hS C hC a b c e e' aS bS cS aC cC => Classical.byContradiction fun bC => ?_⟩
  · exact .trans ⟨(hf.roots t ht w q · vF.shared.symm), (hf.roots t ht q w · vF.shared)⟩
      (mem_root_iff p.nodup ht inF.vertex vF.under inF.left)
  have ab : a ≠ b := fun k => bC (k ▸ aC)
  have ac : a ≠ c := fun k => cS (k ▸ aS)
  by_cases new : Approx.rejoin g w x a = g w
  · have wide {S : Tree} {b} (ne : a ≠ b) (e : Approx.rejoin g w x a = Approx.rejoin g w x b)
        (aS : a ∈ S.leaves) (bS : b ∈ S.leaves) : ¬∀ z ∈ S.leaves, g z ≠ g w := by
      clear once cT cF coarse whole; unfold Approx.rejoin at *; grind
    have s := mem_swapped ((cT hS).resolve_right fun h => wide ab e aS bS h.1)
    have t := mem_swapped ((cF hC).resolve_right fun h => wide ac e' aC cC h.1)
    exact bC <| (t b).1 <| hf.shape S hS C hC _ _ _ (coarse e) (coarse e') ((s a).2 aS)
      ((s b).2 bS) (mt (s c).1 cS) ((t a).2 aC) ((t c).2 cC)
  · have := hg.shape S hS C hC a b c
    clear once cT cF coarse whole; unfold Approx.rejoin at *; grind

end Rspr.Approx
