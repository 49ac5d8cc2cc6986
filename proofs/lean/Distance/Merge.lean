import Basic.Splitting

/-! # Two blocks merge if one is attached to the same edge of the other in both trees -/

namespace Rspr
open Tree

variable {T U V W : Tree} {f : Nat → Nat} {a b : Nat}

/-- The block of `b` hangs from the block of `a`, at the top of the subtree `V` of `T`. Either the
block of `a` crosses `V`, or it is the root leaf alone and `V` is all the rest. -/
structure Attached (T V : Tree) (f : Nat → Nat) (a b : Nat) : Prop where
  subtree : V ∈ T.subtrees
  inside : ∀ x ∈ T.leaves, f x = f b → x ∈ V.leaves
  outside : a ∈ T.leaves ∧ a ∉ V.leaves
  host : (∃ x ∈ V.leaves, f x = f a) ∨ ∀ y ∈ T.leaves, y ≠ a → y ∈ V.leaves ∧ f y ≠ f a
  /-- Below `V`, no other block crosses a clade that meets the block of `b`. -/
  clear : ∀ D ∈ T.subtrees, ∀ x ∈ D.leaves, f x = f b → (∀ y ∈ V.leaves, y ∈ D.leaves) ∨
    (a ∉ D.leaves ∧ ∀ y ∈ D.leaves, ∀ z ∈ T.leaves, z ∉ D.leaves → f y = f z → f y = f b)

/-- The labelling in which the block of `b` has joined that of `a`. -/
def merge (f : Nat → Nat) (a b x : Nat) : Nat := if f x = f b then f a else f x

theorem Attached.ne (h : Attached T V f a b) : f a ≠ f b :=
  fun e => h.outside.2 (h.inside a h.outside.1 e)

/-- If the merged block crosses a clade, then any block that crosses it is one of its two parts. -/
theorem Attached.crossing (h : Attached T V f a b) (hn : T.leaves.Nodup) (s : T.Separates f)
    {D x y p q} (hD : D ∈ T.subtrees) (hx : x ∈ D.leaves) (hy : y ∈ T.leaves) (ny : y ∉ D.leaves)
    (mixed : f x = f a ∧ f y = f b ∨ f x = f b ∧ f y = f a)
    (hp : p ∈ D.leaves) (hq : q ∈ T.leaves) (nq : q ∉ D.leaves) (e : f p = f q) :
    f p = f a ∨ f p = f b := by
  have cross := fun u hu v hv nv => s D hD p hp u hu q hq v hv nq nv e
  have sub := fun u => mem_leaves_of_subtree (x := u) hD
  have subV := fun u => mem_leaves_of_subtree (x := u) h.subtree
  have lam := fun u => laminar (x := u) hn hD h.subtree
  have ⟨aT, aV⟩ := h.outside
  rcases mixed with ⟨fx, fy⟩ | ⟨fx, fy⟩
  · have yV := h.inside y hy fy
    have := cross x hx a aT
    rcases h.host with ⟨u, uV, fu⟩ | alone
    · have := cross x hx u (subV u uV); have := lam u
      clear cross lam s; grind
    · have := alone x (sub x hx); have := alone p (sub p hp); have := lam p
      clear cross lam s alone; grind
  · rcases h.clear D hD x hx fx with over | ⟨_, only⟩
    · rcases h.host with ⟨u, uV, fu⟩ | alone
      · exact .inl ((cross u (over u uV) y hy ny (by omega)).trans fu)
      · have := alone q hq; have := over q
        clear cross lam s alone; grind
    · exact .inr (only p hp q hq nq e)

theorem Attached.separates (h : Attached T V f a b) (hn : T.leaves.Nodup) (s : T.Separates f) :
    T.Separates (merge f a b) := by
  intro D hD x hx x' hx' y hy y' hy' ny ny'
  have := s D hD x hx x' hx' y hy y' hy' ny ny'
  have := fun m => h.crossing hn s hD hx hy ny m hx' hy' ny'
  have := fun m => h.crossing hn s hD hx' hy' ny' m hx hy ny
  clear s h
  simp only [merge]
  grind (splits := 30)

/-- A clade with leaves of both blocks holds all of `V`. -/
theorem Attached.covers (h : Attached T V f a b) {D x y} (hD : D ∈ T.subtrees) (hx : x ∈ D.leaves)
    (hy : y ∈ D.leaves) (fx : f x = f b) (fy : f y = f a) : ∀ z ∈ V.leaves, z ∈ D.leaves :=
  (h.clear D hD x hx fx).resolve_right fun ⟨na, only⟩ =>
    h.ne (fy ▸ only y hy a h.outside.1 na fy)

theorem Attached.compatible (hT : Attached T V f a b) (hU : Attached U W f a b) (h : Comparable T U)
    (c : Compatible T U f) (same : ∀ x ∈ T.leaves, f x = f a → (x ∈ V.leaves ↔ x ∈ W.leaves)) :
    Compatible T U (merge f a b) := by
  rintro x y z exy exz ⟨C, hC, xC, yC, zC⟩ ⟨D, hD, xD, zD, yD⟩
  have xT := mem_leaves_of_subtree hC xC
  have yT := mem_leaves_of_subtree hC yC
  have zT := h.2.mem_iff.2 (mem_leaves_of_subtree hD zD)
  have no : ∀ x y z, f x = f y → f x = f z → x ∈ C.leaves → y ∈ C.leaves → z ∉ C.leaves →
      x ∈ D.leaves → z ∈ D.leaves → y ∉ D.leaves → False :=
    fun x y z p q _ _ _ _ _ _ => c x y z p q ⟨C, hC, ‹_›, ‹_›, ‹_›⟩ ⟨D, hD, ‹_›, ‹_›, ‹_›⟩
  have kinds : f x = f y ∧ f x = f z ∨
      (f x = f a ∨ f x = f b) ∧ (f y = f a ∨ f y = f b) ∧ (f z = f a ∨ f z = f b) := by
    clear no same; simp only [merge] at exy exz; grind
  rcases kinds with ⟨p, q⟩ | ⟨kx, ky, kz⟩
  · exact no x y z p q xC yC zC xD zD yD
  have inV := hT.inside z zT
  have inW := hU.inside y (h.2.mem_iff.1 yT)
  -- A leaf of the host block in `V` stands in for the leaves of the attached block.
  have stand : ∀ p ∈ T.leaves, ∀ q ∈ T.leaves, p ≠ q → f p = f a → f q = f a →
      ∃ u, u ∈ V.leaves ∧ u ∈ W.leaves ∧ f u = f a := by
    intro p hp q hq ne fp fq
    rcases hT.host with ⟨u, uV, fu⟩ | alone
    · exact ⟨u, uV, (same u (mem_leaves_of_subtree hT.subtree uV) fu).1 uV, fu⟩
    · have := alone p hp; have := alone q hq; clear alone same no; grind
  rcases kx with fx | fx <;> rcases ky with fy | fy <;> rcases kz with fz | fz
  · exact no x y z (by omega) (by omega) xC yC zC xD zD yD
  · have over := hU.covers hD zD xD fz fx
    obtain ⟨u, uV, uW, fu⟩ := stand x xT y yT (fun e => yD (e ▸ xD)) fx fy
    refine no x y u (by omega) (by omega) xC yC (fun uC => ?_) xD (over u uW) yD
    rcases laminar h.1 hC hT.subtree uC uV with sub | sub
    · exact yD (over y ((same y yT fy).1 (sub y yC)))
    · exact zC (sub z (inV fz))
  · have over := hT.covers hC yC xC fy fx
    obtain ⟨u, uV, uW, fu⟩ := stand x xT z zT (fun e => zC (e ▸ xC)) fx fz
    refine no x u z (by omega) (by omega) xC (over u uV) zC xD zD fun uD => ?_
    rcases laminar h.nodup_right hD hU.subtree uD uW with sub | sub
    · exact zC (over z ((same z zT fz).2 (sub z zD)))
    · exact yD (sub y (inW fy))
  · exact zC (hT.covers hC yC xC fy fx z (inV fz))
  · obtain ⟨u, uV, uW, fu⟩ := stand y yT z zT (fun e => zC (e ▸ yC)) fy fz
    exact no u y z (by omega) (by omega) (hT.covers hC xC yC fx fy u uV) yC zC
      (hU.covers hD xD zD fx fz u uW) zD yD
  · exact zC (hT.covers hC xC yC fx fy z (inV fz))
  · exact yD (hU.covers hD xD zD fx fz y (inW fy))
  · exact no x y z (by omega) (by omega) xC yC zC xD zD yD

theorem blockCount_merge {xs : List Nat} (ha : a ∈ xs) (hb : b ∈ xs) (ne : f a ≠ f b) :
    blockCount (merge f a b) xs < blockCount f xs := by
  obtain ⟨vs, _, len, mem⟩ := exists_values f xs
  have has := fun x (hx : x ∈ xs) => (mem _).2 (List.mem_map_of_mem (f := f) hx)
  have := blockCount_le_length (f := merge f a b) (xs := xs) (vs := vs.erase (f b)) fun x hx => by
    unfold merge; split
    · exact (List.mem_erase_of_ne ne).2 (has a ha)
    · exact (List.mem_erase_of_ne ‹_›).2 (has x hx)
  have := List.length_erase_of_mem (has b hb)
  have := List.length_pos_of_mem (has b hb)
  omega

end Rspr
