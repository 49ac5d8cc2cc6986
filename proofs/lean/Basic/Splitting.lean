import Basic.Trees
import Basic.Count

/-! # Agreement forests of two trees, and splitting one along an edge -/

namespace Rspr
open Tree

variable {T U V S : Tree} {f g : Nat → Nat}

theorem Compatible.symm (h : Compatible T U f) : Compatible U T f :=
  fun x y z p q t u => h x z y q p u t

theorem Compatible.self (hn : T.leaves.Nodup) : Compatible T T f :=
  fun _ _ _ _ _ t u => t.excl hn u

theorem agrees_pair (h : Comparable T U) :
    Agrees [T, U] f ↔ T.Separates f ∧ U.Separates f ∧ Compatible T U f := by
  refine ⟨fun a => ⟨a.1 T (by simp), a.1 U (by simp), a.2 T (by simp) U (by simp)⟩, ?_⟩
  rintro ⟨s, s', c⟩
  exact ⟨by simp [s, s'], by simp [c, c.symm, Compatible.self h.1, Compatible.self h.nodup_right]⟩

/-- Single leaves are always an agreement forest. -/
theorem agrees_id (trees : List Tree) : Agrees trees id where
  separates _ _ _ _ x hx _ _ y _ _ _ ny _ e _ := (ny ((show x = y from e) ▸ hx)).elim
  compatible _ _ _ _ x _ z _ e := fun ⟨_, _, hx, _, nz⟩ _ => nz ((show x = z from e) ▸ hx)

/-- No block has leaves both in `S` and in the rest of `T`. -/
def Tree.Uncrossed (T S : Tree) (f : Nat → Nat) : Prop :=
  ∀ x ∈ S.leaves, ∀ y ∈ T.leaves, f x = f y → y ∈ S.leaves

/-- Splitting blocks along an edge of `T` keeps them apart in each tree that agrees with `T`. -/
theorem Tree.Separates.split (h : U.Separates f) (c : Compatible T U f) (hS : S ∈ T.subtrees)
    (hg : ∀ x ∈ U.leaves, ∀ y ∈ U.leaves, g x = g y ↔ f x = f y ∧ (x ∈ S.leaves ↔ y ∈ S.leaves)) :
    U.Separates g := by
  intro C hC x hx x' hx' y hy y' hy' ny ny' e e'
  have ux := mem_leaves_of_subtree hC hx
  have ux' := mem_leaves_of_subtree hC hx'
  obtain ⟨e, s⟩ := (hg x ux y hy).1 e
  obtain ⟨e', s'⟩ := (hg x' ux' y' hy').1 e'
  have same := h C hC x hx x' hx' y hy y' hy' ny ny' e e'
  refine (hg x ux x' ux').2 ⟨same, ?_, ?_⟩ <;> intro m <;>
    refine Classical.byContradiction fun n => ?_
  · exact c x y x' e same ⟨S, hS, m, s.1 m, n⟩ ⟨C, hC, hx, hx', ny⟩
  · exact c x' y' x e' same.symm ⟨S, hS, m, s'.1 m, n⟩ ⟨C, hC, hx', hx, ny'⟩

/-- An edge splits at most one block. -/
theorem Tree.Separates.exists_split (h : T.Separates f) (hS : S ∈ T.subtrees) :
    ∃ g, blockCount g T.leaves ≤ blockCount f T.leaves + 1 ∧
      ∀ x ∈ T.leaves, ∀ y ∈ T.leaves, g x = g y ↔ f x = f y ∧ (x ∈ S.leaves ↔ y ∈ S.leaves) := by
  refine ⟨fun x => if x ∈ S.leaves ∧ ∃ y ∈ T.leaves, y ∉ S.leaves ∧ f x = f y then 0 else f x + 1,
    ?_, fun x hx y hy => ?_⟩
  · obtain ⟨vs, _, len, mem⟩ := exists_values f T.leaves
    refine Nat.le_trans (blockCount_le_length (vs := 0 :: vs.map (· + 1)) fun x hx => ?_)
      (by simp [len])
    split
    · simp
    · simpa using (mem _).2 (List.mem_map_of_mem hx)
  · have := h S hS x
    dsimp only
    split <;> split <;> grind

theorem Agrees.split (a : Agrees [T, U] f) (h : Comparable T U) (hS : S ∈ T.subtrees) :
    ∃ g, Agrees [T, U] g ∧ blockCount g T.leaves ≤ blockCount f T.leaves + 1 ∧ T.Uncrossed S g := by
  obtain ⟨sT, sU, c⟩ := (agrees_pair h).1 a
  obtain ⟨g, count, hg⟩ := sT.exists_split hS
  refine ⟨g, (agrees_pair h).2 ⟨sT.split (.self h.1) hS hg, sU.split c hS ?_, ?_⟩, count, ?_⟩
  · simpa only [h.2.mem_iff] using hg
  · exact fun x y z p q t u => c x y z ((hg x t.mem.1 y t.mem.2).1 p).1
      ((hg x t.mem.1 z (h.2.mem_iff.2 u.mem.2)).1 q).1 t u
  · exact fun x hx y hy e => ((hg x (mem_leaves_of_subtree hS hx) y hy).1 e).2.1 hx

/-- Each clade of `V` is a clade of `T` within any one block, and the same one for all blocks that
cross it. Then `V` can stand in for `T`. -/
theorem Agrees.replace (a : Agrees [T, U] f) (h : Comparable T U) (perm : V.leaves.Perm T.leaves)
    (clades : ∀ C ∈ V.subtrees, ∃ D ∈ T.subtrees, ∀ x ∈ C.leaves, ∀ y ∈ T.leaves, y ∉ C.leaves →
      f x = f y → x ∈ D.leaves ∧ y ∉ D.leaves) : Agrees [V, U] f := by
  obtain ⟨sT, sU, c⟩ := (agrees_pair h).1 a
  refine (agrees_pair ⟨perm.nodup_iff.2 h.1, perm.trans h.2⟩).2 ⟨?_, sU, ?_⟩
  · intro C hC x hx x' hx' y hy y' hy' ny ny' e e'
    obtain ⟨D, hD, like⟩ := clades C hC
    rw [perm.mem_iff] at hy hy'
    have p := like x hx y hy ny e
    have q := like x' hx' y' hy' ny' e'
    exact sT D hD x p.1 x' q.1 y hy y' hy' p.2 q.2 e e'
  · rintro x y z p q ⟨C, hC, hx, hy, nz⟩ u
    obtain ⟨D, hD, like⟩ := clades C hC
    have hz := h.2.mem_iff.2 u.mem.2
    have r := like x hx z hz nz q
    exact c x y z p q ⟨D, hD, r.1, (like y hy z hz nz (p ▸ q)).1, r.2⟩ u

theorem Agrees.same (a : Agrees [T, U] f) (h : Comparable T U) (s : Same V T) : Agrees [V, U] f :=
  a.replace h s.perm fun _ hC =>
    let ⟨D, hD, e⟩ := s.subtree hC
    ⟨D, hD, fun _ hx _ _ ny _ => by simpa only [← e.perm.mem_iff] using ⟨hx, ny⟩⟩

theorem Same.comparable (s : Same V T) (h : Comparable T U) : Comparable V U :=
  ⟨s.perm.nodup_iff.2 h.1, s.perm.trans h.2⟩

end Rspr
