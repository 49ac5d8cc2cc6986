import Basic.Splitting

/-! # What a move does to the clades, and to an agreement forest -/

namespace Rspr
open Tree

variable {S R T U V C : Tree} {f : Nat → Nat}

namespace Graft

theorem perm (h : Graft S R T) : T.leaves.Perm (R.leaves ++ S.leaves) := by
  induction h with
  | above R => exact .refl _
  | left b _ ih =>
    refine (ih.append_right _).trans ?_
    simpa only [leaves_node, List.append_assoc] using List.perm_append_comm.append_left _
  | right a _ ih => simpa only [leaves_node, List.append_assoc] using ih.append_left a.leaves

theorem mem {x} (h : Graft S R T) : x ∈ T.leaves ↔ x ∈ R.leaves ∨ x ∈ S.leaves := by
  rw [h.perm.mem_iff, List.mem_append]

theorem subtree (h : Graft S R T) : S ∈ T.subtrees := by
  induction h <;> simp [*]

theorem withRoot (h : Graft S R T) (ρ : Nat) : Graft S (R.withRoot ρ) (T.withRoot ρ) := .left _ h

/-- A clade lies in `S`, or is a clade of the rest with or without all of `S`. -/
theorem clade_of_rest (h : Graft S R T) (hC : C ∈ T.subtrees) : C ∈ S.subtrees ∨
    ∃ D ∈ R.subtrees, C = D ∨ Graft S D C := by
  induction h with
  | above R =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact .inr ⟨R, by simp, .inr (.above R)⟩
    · exact .inr ⟨C, m, .inl rfl⟩
    · exact .inl m
  | left b g ih =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact .inr ⟨_, self_mem_subtrees _, .inr (.left b g)⟩
    · exact (ih m).imp_right fun ⟨D, hD, e⟩ => ⟨D, by simp [hD], e⟩
    · exact .inr ⟨C, by simp [m], .inl rfl⟩
  | right a g ih =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact .inr ⟨_, self_mem_subtrees _, .inr (.right a g)⟩
    · exact .inr ⟨C, by simp [m], .inl rfl⟩
    · exact (ih m).imp_right fun ⟨D, hD, e⟩ => ⟨D, by simp [hD], e⟩

/-- Each clade of the rest survives, with or without all of `S`. -/
theorem clade_of_whole (h : Graft S R T) (hC : C ∈ R.subtrees) :
    ∃ D ∈ T.subtrees, D = C ∨ Graft S C D := by
  induction h with
  | above R => exact ⟨C, by simp [hC], .inl rfl⟩
  | left b g ih =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact ⟨_, self_mem_subtrees _, .inr (.left b g)⟩
    · obtain ⟨D, hD, e⟩ := ih m; exact ⟨D, by simp [hD], e⟩
    · exact ⟨C, by simp [m], .inl rfl⟩
  | right a g ih =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact ⟨_, self_mem_subtrees _, .inr (.right a g)⟩
    · exact ⟨C, by simp [m], .inl rfl⟩
    · obtain ⟨D, hD, e⟩ := ih m; exact ⟨D, by simp [hD], e⟩

/-- One can graft above any vertex. -/
theorem exists_above (S : Tree) (hC : C ∈ R.subtrees) :
    ∃ T, Graft S R T ∧ node C S ∈ T.subtrees := by
  induction R with
  | leaf x => exact ⟨_, .above _, by simp [mem_subtrees_leaf.1 hC]⟩
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 hC with rfl | m | m
    · exact ⟨_, .above _, self_mem_subtrees _⟩
    · obtain ⟨T, g, m⟩ := iha m; exact ⟨_, .left b g, by simp [m]⟩
    · obtain ⟨T, g, m⟩ := ihb m; exact ⟨_, .right a g, by simp [m]⟩

/-- One can prune any subtree but the whole. -/
theorem exists_rest (hS : S ∈ T.subtrees) : S = T ∨ ∃ R T', Same T T' ∧ Graft S R T' := by
  induction T with
  | leaf x => exact .inl (mem_subtrees_leaf.1 hS)
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 hS with e | m | m
    · exact .inl e
    · rcases iha m with rfl | ⟨R, a', s, g⟩
      · exact .inr ⟨b, _, .swap (.refl _) (.refl _), .above b⟩
      · exact .inr ⟨_, _, .node s (.refl b), .left b g⟩
    · rcases ihb m with rfl | ⟨R, b', s, g⟩
      · exact .inr ⟨a, _, .refl _, .above a⟩
      · exact .inr ⟨_, _, .node (.refl a) s, .right a g⟩

end Graft

/-- Moving a subtree that no block crosses keeps an agreement forest. -/
theorem Agrees.regraft (a : Agrees [T, U] f) (h : Comparable T U) (old : Graft S R T)
    (new : Graft S R V) (free : T.Uncrossed S f) : Agrees [V, U] f := by
  refine a.replace h (new.perm.trans old.perm.symm) fun C hC => ?_
  rcases new.clade_of_rest hC with m | ⟨E, hE, e⟩
  · exact ⟨C, subtrees_trans m old.subtree, fun _ hx _ _ ny _ => ⟨hx, ny⟩⟩
  obtain ⟨D, hD, e'⟩ := old.clade_of_whole hE
  refine ⟨D, hD, fun x hx y hy ny fxy => ?_⟩
  have apart := (nodup_node.1 (old.perm.nodup_iff.1 h.1)).2.2
  have xT : x ∈ T.leaves := old.mem.2 (new.mem.1 (mem_leaves_of_subtree hC hx))
  have yS : y ∉ S.leaves := fun yS => by
    rcases e with rfl | g
    · exact apart x (mem_leaves_of_subtree hE hx) (free y yS x xT fxy.symm)
    · exact ny (g.mem.2 (.inr yS))
  have xS : x ∉ S.leaves := fun xS => yS (free x xS y hy fxy)
  have : x ∈ E.leaves ∧ y ∉ E.leaves := by
    rcases e with rfl | g
    · exact ⟨hx, ny⟩
    · simpa only [g.mem, xS, yS, or_false] using And.intro hx ny
  rcases e' with rfl | g
  · exact this
  · simpa only [g.mem, xS, yS, or_false] using this

theorem Move.perm (h : Move T U) : T.leaves.Perm U.leaves :=
  let ⟨_, _, _, _, s, g, g', s'⟩ := h
  ((s.perm.trans g.perm).trans g'.perm.symm).trans s'.perm

/-- Each move adds at most one block to an agreement forest with the root leaf. -/
theorem Moves.labelling {k ρ} (m : Moves T U k) (h : Comparable T U) (hρ : ρ ∉ T.leaves) :
    ∃ f, Agrees [T.withRoot ρ, U.withRoot ρ] f ∧ blockCount f (T.withRoot ρ).leaves ≤ k + 1 := by
  induction m with
  | @done T U s =>
    have hU := (h.withRoot hρ).nodup_right
    have self : Comparable (U.withRoot ρ) (U.withRoot ρ) := ⟨hU, .refl _⟩
    have one : (U.withRoot ρ).Separates fun _ => 0 := by unfold Separates; intros; rfl
    exact ⟨fun _ => 0, ((agrees_pair self).2 ⟨one, one, .self hU⟩).same self (s.withRoot ρ),
      blockCount_le_length (vs := [0]) (by simp)⟩
  | @step T V U k move _ ih =>
    have p := move.perm
    have hV : Comparable V U := ⟨p.nodup_iff.1 h.1, p.symm.trans h.2⟩
    have ρV : ρ ∉ V.leaves := fun m => hρ (p.mem_iff.2 m)
    obtain ⟨f, a, count⟩ := ih hV ρV
    obtain ⟨S, R, T', V', s, new, old, s'⟩ := move
    have hV' := (s'.withRoot ρ).comparable (hV.withRoot ρV)
    obtain ⟨g, a, more, free⟩ :=
      (a.same (hV.withRoot ρV) (s'.withRoot ρ)).split hV' (old.withRoot ρ).subtree
    refine ⟨g, (a.regraft hV' (old.withRoot ρ) (new.withRoot ρ) free).same
      ((s.symm.withRoot ρ).comparable (h.withRoot hρ)) (s.withRoot ρ), ?_⟩
    rw [blockCount_perm (s'.withRoot ρ).perm, blockCount_perm (s'.withRoot ρ).perm] at more
    have : blockCount g (T.withRoot ρ).leaves = blockCount g (V.withRoot ρ).leaves :=
      blockCount_perm (p.append_right _)
    omega

end Rspr
