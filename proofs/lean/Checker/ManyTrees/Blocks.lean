import Checker.ManyTrees.Worth

/-! # If the table shows no profit, no block has one -/

namespace Rspr
open Tree

/-- One tree passed its checks, and the block obeys its decisions. -/
structure Priced.Admits (P : Priced) (K : List Nat → Prop) (B : Block) : Prop where
  among : Among K B.m P.base.tree
  arrays : P.zones.arrays = P.base.arrays
  admit : P.zones.Admit P.base.tree B
  indexed : P.base.isRight = true
  depths : P.isRight = true

/-- The tolls of the vertices in and above `V` that have one of the block's leaves in `V` below. -/
noncomputable def Priced.reach (P : Priced) (B : Block) (V : Tree) : Nat :=
  B.pays P.zones.tollAt V + P.depth[P.zones.arrays.number V]!

/-- The block has leaves under both children, if there are any. -/
def Block.Forks (B : Block) : Tree → Prop
  | leaf _ => True
  | node p q => B.Meets p ∧ B.Meets q

variable {K : List Nat → Prop} {B : Block} {P : Priced} {T S V a b p q c : Tree}

namespace Priced.Admits

theorem depth_le (h : P.Admits K B) (hV : node p q ∈ P.base.tree.subtrees) (child : c = p ∨ c = q)
    (uses : B.Uses c) : P.depth[P.zones.arrays.number c]! ≤
      P.depth[P.zones.arrays.number (node p q)]! + P.zones.tollAt (node p q) := by
  have right := h.depths
  simp only [isRight, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq] at right
  have := right.1 _ (right.2 ▸ Arrays.number_lt h.admit.holds
    (child.elim (· ▸ left_mem_subtrees hV) (· ▸ right_mem_subtrees hV) : c ∈ _))
  rw [(h.admit.climbs p q hV c child uses).1] at this
  exact of_decide_eq_true this

/-- Go down to the top of the block's leaves. -/
theorem descend (h : P.Admits K B) (hV : V ∈ P.base.tree.subtrees) :
    ∃ W ∈ P.base.tree.subtrees, B.Alike W V ∧ B.Forks W ∧
      B.pays P.zones.tollAt W ≤ B.pays P.zones.tollAt V ∧
          (B.Uses V → P.reach B W ≤ P.reach B V) := by
  induction V with
  | leaf x => exact ⟨_, hV, fun _ _ => .rfl, trivial, Nat.le_refl _, fun _ => Nat.le_refl _⟩
  | node p q ihp ihq =>
    by_cases both : B.Meets p ∧ B.Meets q
    · exact ⟨_, hV, fun _ _ => .rfl, both, Nat.le_refl _, fun _ => Nat.le_refl _⟩
    obtain ⟨c, child, same, W, hW, alike, forks, pays, reach⟩ :
      ∃ c, (c = p ∨ c = q) ∧ B.Alike c (node p q) ∧
        ∃ W ∈ P.base.tree.subtrees, B.Alike W c ∧ B.Forks W ∧
          B.pays P.zones.tollAt W ≤ B.pays P.zones.tollAt c ∧
              (B.Uses c → P.reach B W ≤ P.reach B c) :=
      (Classical.not_and_iff_not_or_not.1 both).elim
        (fun n => ⟨q, .inr rfl, Block.alike_right n, ihq (right_mem_subtrees hV)⟩)
        fun n => ⟨p, .inl rfl, Block.alike_left n, ihp (left_mem_subtrees hV)⟩
    refine ⟨W, hW, alike.trans same, forks, ?_⟩
    have := h.depth_le hV child; have := same.uses
    clear ihp ihq; simp only [Priced.reach, Block.pays, Block.Touches] at *; grind

theorem single {x} (h : P.Admits K B) (hV : V ∈ P.base.tree.subtrees) (has : B.Has x)
    (same : B.Alike (leaf x) V) :
    (B.Uses (leaf x) → P.depth[x]! ≤ P.reach B V) ∧
      (¬B.Uses (leaf x) → P.zones.credit[x]! = 0) := by
  obtain ⟨W, hW, alike, forks, _, reach⟩ := h.descend hV
  have same' := same.trans alike.symm
  cases W with
  | leaf y =>
    obtain rfl : x = y := by simpa using same' x has
    exact ⟨fun u => Nat.le_trans (Nat.le_add_left ..) (reach (same.uses.1 u)),
      h.admit.stops _ hW has⟩
  | node p q =>
    have apart := (nodup_node.1 (h.among.nodup hW)).2.2
    exfalso; clear reach alike same
    simp only [Block.Alike, Block.Forks, Block.Meets, leaves_leaf, leaves_node] at same' forks
    grind

/-- Where the block forks into `a` and `b`, this tree has two children `c` and `d` of a
vertex `v`. -/
structure Fork (P : Priced) (B : Block) (a b V c d : Tree) (v : Nat) : Prop where
  left : c ∈ P.base.tree.subtrees ∧ B.Alike a c
  right : d ∈ P.base.tree.subtrees ∧ B.Alike b d
  keys : ∀ x ∈ c.leaves, ∀ y ∈ d.leaves,
    P.base.child x y = P.base.arrays.number c ∧ P.base.child y x = P.base.arrays.number d
  parents : P.base.arrays.parent[P.base.arrays.number c]! = v ∧
    P.base.arrays.parent[P.base.arrays.number d]! = v
  climbs : B.Uses (node a b) → P.reach B c + P.reach B d ≤
    P.reach B V + (P.depth[v]! + P.zones.toll[v]!)
  stops : ¬B.Uses (node a b) → P.reach B c + P.reach B d + P.zones.credit[v]! ≤
    B.pays P.zones.tollAt V + (P.depth[v]! + P.zones.toll[v]!) + P.depth[v]!

theorem fork (h : P.Admits K B) (hT : Among K B.m T) (valid : Valid K (List.range B.m) B.f)
    (hS : node a b ∈ T.subtrees) (ha : B.Meets a) (hb : B.Meets b) (hV : V ∈ P.base.tree.subtrees)
    (same : B.Alike (node a b) V) : ∃ c d v, Fork P B a b V c d v := by
  obtain ⟨W, hW, alike, forks, pays, reach⟩ := h.descend hV
  have same' := same.trans alike.symm
  cases W with
  | leaf y =>
    have apart := (nodup_node.1 (hT.nodup hS)).2.2
    exfalso; clear reach alike same
    simp only [Block.Alike, Block.Meets, leaves_leaf, leaves_node] at same' ha hb; grind
  | node p q =>
    obtain ⟨up, uq⟩ := h.among.uses_both hW forks.1 forks.2
    have := h.depth_le hW (.inl rfl) up; have := h.depth_le hW (.inr rfl) uq
    have top := h.admit.stops _ hW (.inl up)
    rw [← same'.uses] at top; rw [← same.uses] at reach
    simp only [Priced.reach, Block.pays, Block.Touches, up, true_or, if_true] at pays reach
    have links := (Arrays.children h.admit.holds hW).2.2.2.2.2
    have keys := h.indexed
    simp only [Indexed.isRight, Bool.and_eq_true, List.all_eq_true] at keys
    replace keys := keys.2 _ hW
    simp only [List.all_eq_true, Bool.and_eq_true, beq_iff_eq] at keys
    simp only [Zones.tollAt, Zones.creditAt] at *
    rcases hT.sides h.among valid hS hW same' ha hb forks.1 forks.2 with ⟨l, r⟩ | ⟨l, r⟩
    · exact ⟨p, q, P.zones.arrays.number (node p q), ⟨left_mem_subtrees hW, l⟩,
        ⟨right_mem_subtrees hW, r⟩,
        keys, h.arrays ▸ links, fun u => by have := reach u; simp only [Priced.reach]; omega,
        fun u => by have := top u; simp only [Priced.reach]; omega⟩
    · exact ⟨q, p, P.zones.arrays.number (node p q), ⟨right_mem_subtrees hW, l⟩,
        ⟨left_mem_subtrees hW, r⟩,
        fun x hx y hy => (keys y hy x hx).symm, h.arrays ▸ links.symm,
        fun u => by have := reach u; simp only [Priced.reach]; omega,
        fun u => by have := top u; simp only [Priced.reach]; omega⟩

end Priced.Admits

theorem exists_choice {α β} [Nonempty β] {xs : List α} {Q : α → β → Prop}
    (h : ∀ a ∈ xs, ∃ b, Q a b) :
    ∃ g : α → β, ∀ a ∈ xs, Q a (g a) :=
  ⟨fun a => Classical.epsilon (Q a), fun a m => Classical.epsilon_spec (h a m)⟩

/-- The block's leaves under `S` are worth no more than the table says, if the block goes on
upwards, and make no profit, if it does not. `V` gives a subtree of each tree with the
same leaves. -/
theorem Joins.bounds {J : Joins} {ps : List Priced} {table} {V : Priced → Tree} (hT : Among K B.m T)
    (valid : Valid K (List.range B.m) B.f) (admits : ∀ P ∈ ps, P.Admits K B)
    (right : J.isRight (ps.map (·.base)) B.m = true) (covers : J.Covers (.of ps J B.m) table)
    (profit : J.noProfit ps (.of ps J B.m) table = true) (hS : S ∈ T.subtrees) (meets : B.Meets S)
    (same : ∀ P ∈ ps, V P ∈ P.base.tree.subtrees ∧ B.Alike S (V P)) :
    (B.Uses S → ∃ x ∈ S.leaves, ∃ y ∈ S.leaves, B.Has x ∧ B.Has y ∧ B.weight (weightIn ps) S ≤
      J.pairWorth (.of ps J B.m) table x y + (ps.map fun P => P.reach B (V P)).sum) ∧
    (¬B.Uses S → B.weight (weightIn ps) S ≤ unit + (ps.map fun P =>
      B.pays P.zones.tollAt (V P)).sum) := by
  induction S generalizing V with
  | leaf x =>
    have has : B.Has x := by simpa [Block.Meets] using meets
    have each := fun P hP => (admits P hP).single (same P hP).1 has (same P hP).2
    rw [Block.weight_leaf meets]
    refine ⟨fun u => ⟨x, by simp, x, by simp, has, has, ?_⟩, fun u => Nat.add_le_add_left
      (sum_map_le fun P hP => (each P hP).2 u ▸ Nat.zero_le _) _⟩
    have := sum_map_le fun P hP => (each P hP).1 u
    have : (Tolls.of ps J B.m).single[x]! = (weightIn ps x : Int) - (ps.map (·.depth[x]!)).sum := by
      simp [Tolls.of, hT.lt hS (List.mem_singleton_self x)]
    rw [pairWorth, if_pos rfl]; omega
  | node a b iha ihb =>
    replace iha := fun {V} => @iha V (left_mem_subtrees hS)
    replace ihb := fun {V} => @ihb V (right_mem_subtrees hS)
    rw [Block.weight_node]
    by_cases ha : B.Meets a
    case neg =>
      have alike := Block.alike_right (b := b) ha
      rw [Block.weight_eq_zero ha, Nat.zero_add, ← alike.uses]
      exact (ihb (alike.meets.2 meets) fun P hP => (same P hP).imp_right alike.trans).imp_left
          fun h u =>
        let ⟨x, hx, y, hy, rest⟩ := h u; ⟨x, by simp [hx], y, by simp [hy], rest⟩
    by_cases hb : B.Meets b
    case neg =>
      have alike := Block.alike_left (a := a) hb
      rw [Block.weight_eq_zero hb, Nat.add_zero, ← alike.uses]
      exact (iha ha fun P hP => (same P hP).imp_right alike.trans).imp_left fun h u =>
        let ⟨x, hx, y, hy, rest⟩ := h u; ⟨x, by simp [hx], y, by simp [hy], rest⟩
    have : Nonempty Tree := ⟨a⟩
    obtain ⟨c, forks⟩ := exists_choice fun P hP =>
      (admits P hP).fork hT valid hS ha hb (same P hP).1 (same P hP).2
    obtain ⟨d, forks⟩ := exists_choice forks
    obtain ⟨v, forks⟩ := exists_choice forks
    obtain ⟨ua, ub⟩ := hT.uses_both hS ha hb
    obtain ⟨x, xa, x', xa', bx, bx', worthA⟩ := (iha ha fun P hP => (forks P hP).left).1 ua
    obtain ⟨y, yb, y', yb', «by», by', worthB⟩ := (ihb hb fun P hP => (forks P hP).right).1 ub
    have keys : ∀ x ∈ a.leaves, ∀ y ∈ b.leaves, B.Has x → B.Has y →
        key (ps.map (·.base)) x y = ps.map (fun P => P.base.arrays.number (c P)) ∧
        key (ps.map (·.base)) y x = ps.map (fun P => P.base.arrays.number (d P)) ∧
        tops (ps.map (·.base)) x y = ps.map v ∧ tops (ps.map (·.base)) y x = ps.map v :=
            fun x xa y yb bx «by» => by
      have each := fun P hP => (forks P hP).keys x (((forks P hP).left.2 x bx).1 xa) y
        (((forks P hP).right.2 y «by»).1 yb)
      simp only [key, tops, List.map_map, List.map_inj_left, Function.comp]
      exact ⟨fun P hP => (each P hP).1, fun P hP => (each P hP).2, fun P hP =>
        (each P hP).1 ▸ (forks P hP).parents.1,
        fun P hP => (each P hP).2 ▸ (forks P hP).parents.2⟩
    have ltA := fun {x} => hT.lt (x := x) (left_mem_subtrees hS)
    have ltB := fun {x} => hT.lt (x := x) (right_mem_subtrees hS)
    have ne : ∀ {x y}, x ∈ a.leaves → y ∈ b.leaves → x ≠ y := fun xa yb e =>
      (nodup_node.1 (hT.nodup hS)).2.2 _ xa (e ▸ yb)
    have fromA := fun x xa bx => have k := keys x xa y yb bx «by»
      k.1 ▸ k.2.1 ▸ k.2.2.1 ▸ pair_facts (t := .of ps J B.m) (table :=
        table) right (ltA xa) (ltB yb) (ne xa yb)
        (k.2.2.2.trans k.2.2.1.symm)
    have fromB := fun y yb «by» => have k := keys x xa y yb bx «by»
      k.2.1 ▸ (pair_facts (t := .of ps J B.m) (table := table) right (ltB yb) (ltA xa)
        (ne xa yb).symm
        (k.2.2.1.trans k.2.2.2.symm)).2.2
    obtain ⟨size, top, near, mem, worth⟩ := fromA x xa bx
    have := covers.pair right near (ltA xa) (ltA xa') mem (fromA x' xa' bx').2.2.2.1
    have := covers.pair right (fromB y yb «by»).1 (ltB yb) (ltB yb') (fromB y yb «by»).2.1
      (fromB y' yb' by').2.1
    have shared : (Tolls.of ps J B.m).shared[J.between x y]! =
        (ps.map fun P => P.depth[v P]! + P.zones.toll[v P]!).sum := by
      rw [getElem!_pos J.joins _ size] at top
      simp [Tolls.of, size, top, sumAt_map]
    rw [sum_map_add] at shared
    refine ⟨fun u => ⟨x, by simp [xa], y, by simp [yb], bx, «by», ?_⟩, fun u => ?_⟩
    · have sum := sum_map_le fun P hP => (forks P hP).climbs u
      simp only [sum_map_add] at sum
      rw [pairWorth, if_neg (ne xa yb)]; omega
    · have sum := sum_map_le fun P hP => (forks P hP).stops u
      simp only [sum_map_add] at sum
      have none := of_decide_eq_true (List.all_eq_true.1 profit _ (List.mem_range.2 size))
      simp only [top, sumAt_map] at none
      omega

end Rspr
