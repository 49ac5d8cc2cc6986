import Distance.Graft
import Distance.Merge

/-!
# From an agreement forest to moves

Some block is a subtree of `T`. Regraft it where it hangs in `U`, and it merges with another block.
-/

namespace Rspr
open Tree

variable {T U S R V : Tree} {f : Nat → Nat} {ρ a b : Nat}

theorem Tree.Separates.exists_pendant (s : T.Separates f) (hn : T.leaves.Nodup)
    (hV : V ∈ T.subtrees) : (∀ x ∈ V.leaves, ∀ y ∈ V.leaves, f x = f y) ∨
    ∃ S ∈ V.subtrees, S ≠ V ∧ (∀ x ∈ S.leaves, ∀ y ∈ S.leaves, f x = f y) ∧ T.Uncrossed S f := by
  induction V with
  | leaf x => simp
  | node l r ihl ihr =>
    have apart := (nodup_node.1 (nodup_of_subtree hV hn)).2.2
    obtain ⟨p, hp⟩ := l.exists_leaf
    obtain ⟨q, hq⟩ := r.exists_leaf
    have left : ∀ S ∈ l.subtrees, S ∈ (node l r).subtrees ∧ S ≠ node l r := fun S m =>
      ⟨by simp [m], fun e => apart q (mem_leaves_of_subtree m (by simp [e, hq])) hq⟩
    have right : ∀ S ∈ r.subtrees, S ∈ (node l r).subtrees ∧ S ≠ node l r := fun S m =>
      ⟨by simp [m], fun e => apart p hp (mem_leaves_of_subtree m (by simp [e, hp]))⟩
    rcases (ihl (left_mem_subtrees hV)).symm with ⟨S, m, _, rest⟩ | cl
    · exact .inr ⟨S, (left S m).1, (left S m).2, rest⟩
    rcases (ihr (right_mem_subtrees hV)).symm with ⟨S, m, _, rest⟩ | cr
    · exact .inr ⟨S, (right S m).1, (right S m).2, rest⟩
    by_cases ul : T.Uncrossed l f
    · exact .inr ⟨l, (left l (by simp)).1, (left l (by simp)).2, cl, ul⟩
    by_cases ur : T.Uncrossed r f
    · exact .inr ⟨r, (right r (by simp)).1, (right r (by simp)).2, cr, ur⟩
    simp only [Uncrossed, Classical.not_forall] at ul ur
    obtain ⟨x, hx, y, hy, e, ny⟩ := ul
    obtain ⟨x', hx', y', hy', e', ny'⟩ := ur
    have := s _ hV x (by simp [hx]) x' (by simp [hx']) y hy y' hy'
    have cl := cl x hx; have cr := cr x' hx'
    clear ihl ihr left right s
    left; simp only [leaves_node, List.mem_append] at this ⊢; grind

/-- Descend to the lowest place where the block of `b` can hang. -/
theorem Tree.Separates.exists_attached (s : T.Separates f) (hn : T.leaves.Nodup)
    (hV : V ∈ T.subtrees) (inside : ∀ x ∈ T.leaves, f x = f b → x ∈ V.leaves)
    (outside : a ∈ T.leaves ∧ a ∉ V.leaves)
    (host : (∃ x ∈ V.leaves, f x = f a) ∨ ∀ y ∈ T.leaves, y ≠ a → y ∈ V.leaves ∧ f y ≠ f a) :
    ∃ W a', Attached T W f a' b ∧ (a' = a ∧ W = V ∨ ∃ x ∈ W.leaves, f x = f a') ∧
      W ∈ V.subtrees := by
  induction size : V.leaves.length using Nat.strongRecOn generalizing V a with
  | _ n ih =>
  refine Classical.byContradiction fun none =>
    none ⟨V, a, ⟨hV, inside, outside, host, fun D hD x hx fx => ?_⟩, .inl ⟨rfl, rfl⟩, by simp⟩
  refine Classical.or_iff_not_imp_left.2 fun proper => ?_
  have sub : D ∈ V.subtrees :=
    (nested hn hD hV hx (inside x (mem_leaves_of_subtree hD hx) fx)).resolve_right
      fun m => proper fun _ => mem_leaves_of_subtree m
  refine ⟨fun m => outside.2 (mem_leaves_of_subtree sub m), fun y hy z hz nz e => ?_⟩
  refine Classical.byContradiction fun ne => ?_
  have smaller : D.leaves.length < n := size ▸ Nat.lt_of_not_le fun le =>
    proper fun _ m => (leaves_sublist sub).eq_of_length_le le ▸ m
  obtain ⟨W, a', attached, crosses, m⟩ := ih _ smaller (a := z) hD
    (fun u hu fu => Classical.byContradiction fun nu =>
      ne ((s D hD y hy x hx z hz u hu nz nu e (by omega)).trans fx))
    ⟨hz, nz⟩ (.inl ⟨y, hy, e⟩) rfl
  exact none ⟨W, a', attached,
    .inr (crosses.elim (fun ⟨p, q⟩ => p ▸ q ▸ ⟨y, hy, e⟩) id), subtrees_trans m sub⟩

/-- A block that is a subtree hangs from whatever crosses the edge above its parent. -/
theorem Attached.of_subtree {C} (hn : T.leaves.Nodup) (hV : node C S ∈ T.subtrees)
    (block : ∀ x ∈ T.leaves, x ∈ S.leaves ↔ f x = f b)
    (outside : a ∈ T.leaves ∧ a ∉ (node C S).leaves)
    (host : (∃ x ∈ (node C S).leaves, f x = f a) ∨
      ∀ y ∈ T.leaves, y ≠ a → y ∈ (node C S).leaves ∧ f y ≠ f a) :
    Attached T (node C S) f a b := by
  refine ⟨hV, fun x hx fx => by simp [(block x hx).2 fx], outside, host, fun D hD x hx fx => ?_⟩
  have xS := (block x (mem_leaves_of_subtree hD hx)).2 fx
  rcases nested hn hD hV hx (by simp [xS]) with m | m
  · rcases mem_subtrees_node.1 m with rfl | mC | mS
    · exact .inl fun _ => id
    · exact ((nodup_node.1 (nodup_of_subtree hV hn)).2.2 x (mem_leaves_of_subtree mC hx) xS).elim
    · exact .inr ⟨fun h => outside.2 (mem_leaves_of_subtree m h), fun y hy _ _ _ _ =>
        (block y (mem_leaves_of_subtree hD hy)).1 (mem_leaves_of_subtree mS hy)⟩
  · exact .inl fun _ => mem_leaves_of_subtree m

@[simp] theorem Tree.mem_withRoot {x} : x ∈ (T.withRoot ρ).leaves ↔ x ∈ T.leaves ∨ x = ρ := by
  simp [withRoot]

theorem Tree.subtree_withRoot (h : S ∈ T.subtrees) : S ∈ (T.withRoot ρ).subtrees := by
  simp [withRoot, h]

/-- Regrafting a subtree that is a block can save a block. -/
theorem Agrees.exists_regraft (ag : Agrees [T.withRoot ρ, U.withRoot ρ] f) (h : Comparable T U)
    (hρ : ρ ∉ T.leaves) (old : Graft S R T) (hb : b ∈ S.leaves)
    (block : ∀ x ∈ (T.withRoot ρ).leaves, x ∈ S.leaves ↔ f x = f b) :
    ∃ V g, Graft S R V ∧ Agrees [V.withRoot ρ, U.withRoot ρ] g ∧
      blockCount g (T.withRoot ρ).leaves < blockCount f (T.withRoot ρ).leaves := by
  have hr := h.withRoot hρ
  obtain ⟨_, sU, c⟩ := (agrees_pair hr).1 ag
  have mem := fun x => h.2.mem_iff (a := x)
  have split := fun x => old.mem (x := x)
  obtain ⟨nR, _, apart⟩ := nodup_node.1 (old.perm.nodup_iff.1 h.1)
  have block' := block
  simp only [mem_withRoot] at block'
  obtain ⟨W, a, inU, crosses, hW⟩ := sU.exists_attached (a := ρ) (b := b) hr.nodup_right
    (subtree_withRoot U.self_mem_subtrees) (by simp only [mem_withRoot]; grind)
    ⟨by simp, by rwa [← mem]⟩ (by
      simp only [mem_withRoot]
      by_cases e : ∃ x ∈ U.leaves, f x = f ρ
      · exact .inl e
      · right; grind)
  have ne := inU.ne
  have aT : a ∈ (T.withRoot ρ).leaves := hr.2.mem_iff.2 inU.outside.1
  have subW := fun x => mem_leaves_of_subtree (x := x) hW
  -- The vertex of `R` that has the same leaves of the host block as `W`
  obtain ⟨C, hC, same, whole⟩ : ∃ C ∈ R.subtrees,
      (∀ x ∈ R.leaves, f x = f a → (x ∈ C.leaves ↔ x ∈ W.leaves)) ∧
      ((∃ x ∈ W.leaves, f x = f a) ∨ a = ρ ∧ C = R ∧ ∀ x ∈ U.leaves, f x ≠ f a) := by
    by_cases e : ∃ x ∈ W.leaves, f x = f a
    · obtain ⟨C, hC, same⟩ :=
        exists_clade (A := (f · = f a)) (P := fun x => x ∈ W.leaves ∧ f x = f a)
        nR (by obtain ⟨x, hx, fx⟩ := e; exact ⟨x, by grind, hx, fx⟩) (by
          rintro x y z ⟨xW, fx⟩ ⟨yW, fy⟩ fz nz ⟨E, hE, xE, zE, yE⟩
          obtain ⟨D, hD, like⟩ := old.clade_of_whole hE
          refine c x z y (by omega) (by omega) ⟨D, subtree_withRoot hD, ?_⟩
            ⟨W, inU.subtree, xW, yW, fun m => nz ⟨m, fz⟩⟩
          rcases like with rfl | g
          · exact ⟨xE, zE, yE⟩
          · simp only [g.mem]; grind)
      exact ⟨C, hC, by grind, .inl e⟩
    · obtain ⟨rfl, rfl⟩ := crosses.resolve_right e
      exact ⟨R, by simp, by grind, .inr ⟨rfl, rfl, fun x hx fx => e ⟨x, hx, fx⟩⟩⟩
  obtain ⟨V, new, parent⟩ := Graft.exists_above S hC
  have p := (new.withRoot ρ).perm.trans (old.withRoot ρ).perm.symm
  have hV : Comparable (V.withRoot ρ) (U.withRoot ρ) := ⟨p.nodup_iff.2 hr.1, p.trans hr.2⟩
  obtain ⟨sV, _, cV⟩ := (agrees_pair hV).1 (ag.regraft hr (old.withRoot ρ) (new.withRoot ρ)
    fun x hx y hy e => (block y hy).2 (e ▸ (block x (by simp [split, hx])).1 hx))
  have subC := fun x => mem_leaves_of_subtree (x := x) hC
  have like : ∀ x ∈ (V.withRoot ρ).leaves, f x = f a → (x ∈ (node C S).leaves ↔ x ∈ W.leaves) := by
    simp only [p.mem_iff, mem_withRoot, leaves_node, List.mem_append]
    clear whole crosses; grind
  have inV : Attached (V.withRoot ρ) (node C S) f a b := by
    refine .of_subtree hV.1 (subtree_withRoot parent) (by simpa only [p.mem_iff] using block)
      ⟨p.mem_iff.2 aT, fun m => inU.outside.2 ((like a (p.mem_iff.2 aT) rfl).1 m)⟩ ?_
    rcases whole with ⟨x, hx, fx⟩ | ⟨rfl, rfl, alone⟩
    · exact .inl ⟨x, (like x (hV.2.mem_iff.2 (by simp [subW x hx])) fx).2 hx, fx⟩
    · right; simp only [p.mem_iff, mem_withRoot, leaves_node, List.mem_append]
      clear like same crosses; grind
  exact ⟨V, merge f a b, new, (agrees_pair hV).2 ⟨inV.separates hV.1 sV,
    inU.separates hV.nodup_right sU, inV.compatible inU hV cV like⟩,
    blockCount_merge aT (by simp [split, hb]) ne⟩

/-- An agreement forest with the root leaf gives moves, at least one fewer than it has blocks. -/
theorem Agrees.moves (ag : Agrees [T.withRoot ρ, U.withRoot ρ] f) (h : Comparable T U)
    (hρ : ρ ∉ T.leaves) : ∃ k, Moves T U k ∧ k + 1 ≤ blockCount f (T.withRoot ρ).leaves := by
  induction count : blockCount f (T.withRoot ρ).leaves using Nat.strongRecOn generalizing T f with
  | _ n ih =>
  subst count
  have hr := h.withRoot hρ
  obtain ⟨sT, _, c⟩ := (agrees_pair hr).1 ag
  rcases sT.exists_pendant hr.1 (subtree_withRoot T.self_mem_subtrees) with
    one | ⟨S, hS, proper, one, free⟩
  · refine ⟨0, .done (.of_triples h.1 h.nodup_right (fun _ => h.2.mem_iff) fun x y z t u => ?_),
      blockCount_pos (x := ρ) (by simp)⟩
    exact c x y z (one x t.mem.1 y t.mem.2) (one x t.mem.1 z (h.2.mem_iff.2 u.mem.2))
      (t.mono (subtree_withRoot (by simp))) (u.mono (subtree_withRoot (by simp)))
  obtain ⟨R, T', s, old⟩ := (Graft.exists_rest hS).resolve_left proper
  obtain ⟨b, hb⟩ := S.exists_leaf
  have hρ' : ρ ∉ T'.leaves := fun m => hρ (s.perm.mem_iff.2 m)
  obtain ⟨V, g, new, ag', fewer⟩ := (ag.same hr (s.symm.withRoot ρ)).exists_regraft
    (s.symm.comparable h) hρ' old hb fun x hx =>
      ⟨fun m => one x m b hb, fun e => free b hb x ((s.withRoot ρ).perm.mem_iff.2 hx) e.symm⟩
  have move : Move T V := ⟨S, R, T', V, s, old, new, .refl V⟩
  have p : (T'.withRoot ρ).leaves.Perm (V.withRoot ρ).leaves :=
    (s.perm.symm.trans move.perm).append_right _
  rw [blockCount_perm p, ← blockCount_perm (s.withRoot ρ).perm] at fewer
  obtain ⟨k, moves, le⟩ := ih _ fewer ag' ⟨move.perm.nodup_iff.1 h.1, move.perm.symm.trans h.2⟩
    (fun m => hρ (move.perm.mem_iff.2 m)) rfl
  exact ⟨k + 1, .step move moves, by omega⟩

end Rspr
