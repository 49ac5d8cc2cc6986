import Checker.Polytomies.Shape

/-! # The edges that a block uses, in a tree of any degree -/

namespace Rspr

/-- A set of leaves. -/
abbrev Leaves := Nat → Prop

/-- The leaves below `m` that have the label `l`. -/
def Leaves.labelled (f : Nat → Nat) (m l : Nat) : Leaves := fun x => x < m ∧ f x = l

namespace Shape
open Leaves

def Meets (T : Shape) (Z : Leaves) (v : Nat) : Prop := ∃ x, Z x ∧ T.Under x v

def Inside (T : Shape) (Z : Leaves) (v : Nat) : Prop := ∀ x, Z x → T.Under x v

/-- The paths between the leaves of `Z` use the edge above `v`. -/
def Uses (T : Shape) (Z : Leaves) (v : Nat) : Prop := T.Meets Z v ∧ ∃ y, Z y ∧ ¬T.Under y v

def Touches (T : Shape) (Z : Leaves) (v : Nat) : Prop := ∃ c ∈ T.children v, T.Uses Z c

/-- `v` is the lowest vertex above all of `Z`, which is not empty. -/
structure Top (T : Shape) (Z : Leaves) (v : Nat) : Prop where
  meets : T.Meets Z v
  inside : T.Inside Z v
  lowest : ∀ w < v, ¬T.Inside Z w
  le_root : v ≤ T.root

variable {T U : Shape} {K : List Nat → Prop} {f : Nat → Nat} {Z : Leaves} {m l l' x y z u v w : Nat}

theorem Top.uses (top : T.Top Z v) (lower : w < v) (meets : T.Meets Z w) : T.Uses Z w :=
  ⟨meets, by simpa [Inside] using top.lowest w lower⟩

theorem Top.not_uses (top : T.Top Z v) : ¬T.Uses Z v := fun ⟨_, y, h, out⟩ => out (top.inside y h)

theorem Among.exists_top (hT : Among K m T) (hx : x < m) : ∃ v, T.Top (labelled f m (f x)) v := by
  have all : T.Inside (labelled f m (f x)) T.root := fun y h => hT.rooted y h.1
  obtain ⟨v, inside, least⟩ := exists_isLeast all
  exact ⟨v, ⟨x, ⟨hx, rfl⟩, inside x ⟨hx, rfl⟩⟩, inside,
    fun w lt h => Nat.not_le.2 lt (least w h), least _ all⟩

/-- Within a block, a clade of one tree and a clade of the other that meet are nested. -/
theorem Among.compatible (hT : Among K m T) (hU : Among K m U) (valid : Valid K (List.range m) f)
    (hx : labelled f m l x) (hy : labelled f m l y) (hz : labelled f m l z) (xu : T.Under x u)
    (yu : T.Under y u) (xv : U.Under x v) (zv : U.Under z v) : T.Under z u ∨ U.Under y v := by
  obtain ⟨E, hE, inE⟩ := hT.clades u x hx.1 xu
  obtain ⟨D, hD, inD⟩ := hU.clades v x hx.1 xv
  have := valid.compatible E hE D hD x (List.mem_range.2 hx.1) y (List.mem_range.2 hy.1)
    z (List.mem_range.2 hz.1) (hx.2.trans hy.2.symm) (hx.2.trans hz.2.symm)
  simp only [inE, inD, hx.1, hy.1, hz.1] at this
  exact Classical.byContradiction fun n => this xu yu (n ∘ .inl) xv zv (n ∘ .inr)

variable (hT : Among K m T)
include hT

theorem Among.uses_unique (valid : Valid K (List.range m) f) :
    T.Uses (labelled f m l) v → T.Uses (labelled f m l') v → l = l' := by
  rintro ⟨⟨x, ⟨hx, fx⟩, xv⟩, y, ⟨hy, fy⟩, yv⟩ ⟨⟨x', ⟨hx', fx'⟩, xv'⟩, y', ⟨hy', fy'⟩, yv'⟩
  obtain ⟨E, hE, inE⟩ := hT.clades v x hx xv
  have := valid.separates E hE x (List.mem_range.2 hx) x' (List.mem_range.2 hx')
    y (List.mem_range.2 hy) y' (List.mem_range.2 hy') ((inE x hx).2 xv) ((inE x' hx').2 xv')
    (mt (inE y hy).1 yv) (mt (inE y' hy').1 yv')
  omega

theorem Among.meets_child (inner : m ≤ v) (h : T.Meets (labelled f m l) v) :
    ∃ c ∈ T.children v, T.Meets (labelled f m l) c :=
  let ⟨x, hx, under⟩ := h
  let ⟨c, child, under⟩ := under.exists_child (hT.count ▸ hx.1) (hT.count ▸ inner)
  ⟨c, child, x, hx, under⟩

theorem Among.touches_of_uses (inner : m ≤ v) (h : T.Uses (labelled f m l) v) :
    T.Touches (labelled f m l) v :=
  let ⟨c, child, meets⟩ := hT.meets_child inner h.1
  let ⟨y, hy, out⟩ := h.2
  ⟨c, child, meets, y, hy, fun under => out (under.step child)⟩

theorem Among.touches_of_top (inner : m ≤ v) (top : T.Top (labelled f m l) v) :
    T.Touches (labelled f m l) v :=
  let ⟨c, child, meets⟩ := hT.meets_child inner top.meets
  ⟨c, child, top.uses (hT.linked _ _ child).1 meets⟩

/-- A block that touches a vertex with two children uses two of its three edges. No other can. -/
theorem Among.touches_unique (valid : Valid K (List.range m) f) (two : (T.children v).length = 2)
    (t : T.Touches (labelled f m l) v) (t' : T.Touches (labelled f m l') v) : l = l' := by
  have edges : ∀ {l}, T.Touches (labelled f m l) v →
      T.Uses (labelled f m l) v ∨ ∀ c ∈ T.children v, T.Uses (labelled f m l) c := by
    rintro l ⟨a, ha, ⟨x, hx, xa⟩, y, hy, ya⟩
    by_cases yv : T.Under y v
    case neg => exact .inl ⟨⟨x, hx, xa.step ha⟩, y, hy, yv⟩
    obtain ⟨b, hb, yb⟩ := yv.exists_child (hT.count ▸ hy.1) (hT.linked _ _ ha).2.2.1
    have ne : a ≠ b := fun e => ya (e ▸ yb)
    refine .inr fun c hc => ?_
    obtain rfl | rfl : c = a ∨ c = b := by
      match T.children v, two, ha, hb, hc with
      | [_, _], _, ha, hb, hc => simp at ha hb hc; omega
    · exact ⟨⟨x, hx, xa⟩, y, hy, ya⟩
    · exact ⟨⟨y, hy, yb⟩, x, hx, fun xb => ne (hT.linked.child_unique ha hb xa xb)⟩
  rcases edges t with up | both
  · rcases edges t' with up' | both
    · exact hT.uses_unique valid up up'
    · exact t.elim fun c h => hT.uses_unique valid h.2 (both c h.1)
  · exact t'.elim fun c h => hT.uses_unique valid (both c h.1) h.2

/-- If a block's top is a leaf or has two children, no block uses the edge above it. -/
theorem Among.top_unused (valid : Valid K (List.range m) f) (top : T.Top (labelled f m l) v)
    (narrow : v < m ∨ (T.children v).length = 2) : ¬T.Uses (labelled f m l') v := fun uses => by
  suffices l = l' from top.not_uses (this ▸ uses)
  rcases Nat.lt_or_ge v m with leaf | inner
  · obtain ⟨x, ⟨_, rfl⟩, xv⟩ := top.meets
    obtain ⟨y, ⟨_, rfl⟩, yv⟩ := uses.1
    rw [hT.linked.under_leaf (hT.count ▸ leaf) xv, hT.linked.under_leaf (hT.count ▸ leaf) yv]
  · exact hT.touches_unique valid (by omega) (hT.touches_of_top inner top)
      (hT.touches_of_uses inner uses)

end Shape
end Rspr
