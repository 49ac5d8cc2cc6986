import Checker.Valid
import Checker.Prices.Duality

/-! # What a block pays for the vertices that it touches in a binary tree -/

namespace Rspr
open Tree Classical

/-- The block with the label `label`, in a labelling `f` of the leaves below `m`. -/
structure Block where
  f : Nat → Nat
  m : Nat
  label : Nat

namespace Block

def Has (B : Block) (x : Nat) : Prop := B.f x = B.label

def Meets (B : Block) (S : Tree) : Prop := ∃ x ∈ S.leaves, B.Has x

/-- The block uses the edge above `S`. -/
def Uses (B : Block) (S : Tree) : Prop := B.Meets S ∧ ∃ y < B.m, y ∉ S.leaves ∧ B.Has y

/-- The block touches the vertex above the subtree. -/
def Touches (B : Block) : Tree → Prop
  | leaf x => B.Has x
  | node a b => B.Uses a ∨ B.Uses b

/-- The prices of the inner vertices of a subtree that the block touches. -/
noncomputable def pays (B : Block) (price : Tree → Nat) : Tree → Nat
  | leaf _ => 0
  | node a b =>
    B.pays price a + B.pays price b + if B.Touches (node a b) then price (node a b) else 0

/-- The weight of the block's leaves in a subtree. -/
def weight (B : Block) (w : Nat → Nat) (S : Tree) : Nat := ((block B.f S.leaves B.label).map w).sum

/-- The block has the same leaves in both subtrees. -/
def Alike (B : Block) (S V : Tree) : Prop := ∀ x, B.Has x → (x ∈ S.leaves ↔ x ∈ V.leaves)

variable {B : Block} {S V a b p q : Tree} {w : Nat → Nat} {x : Nat}

theorem meets_node : B.Meets (node a b) ↔ B.Meets a ∨ B.Meets b := by
  simp only [Meets, leaves_node]; grind

theorem weight_node : B.weight w (node a b) = B.weight w a + B.weight w b := by simp [weight, block]

theorem weight_leaf (h : B.Meets (leaf x)) : B.weight w (leaf x) = w x := by
  simp_all [weight, block, Meets, Has]

theorem weight_eq_zero (h : ¬B.Meets S) : B.weight w S = 0 := by
  have : block B.f S.leaves B.label = [] :=
    List.eq_nil_iff_forall_not_mem.2 fun x m => h ⟨x, mem_block.1 m⟩
  simp [weight, this]

theorem Alike.meets (h : B.Alike S V) : B.Meets S ↔ B.Meets V := by
  simp only [Alike, Meets] at *; grind

theorem Alike.uses (h : B.Alike S V) : B.Uses S ↔ B.Uses V := by
  simp only [Uses, h.meets]; simp only [Alike] at h; grind

theorem alike_left (h : ¬B.Meets b) : B.Alike a (node a b) := by
  simp only [Alike, Meets, leaves_node] at *; grind

theorem alike_right (h : ¬B.Meets a) : B.Alike b (node a b) := by
  simp only [Alike, Meets, leaves_node] at *; grind

theorem Alike.symm (h : B.Alike S V) : B.Alike V S := fun x hx => (h x hx).symm

theorem Alike.trans (h : B.Alike a S) (h' : B.Alike S V) : B.Alike a V :=
  fun x hx => (h x hx).trans (h' x hx)

theorem Uses.touches (h : B.Uses S) : B.Touches S := by
  cases S <;> simp only [Touches, Uses, Meets, leaves_node, leaves_leaf] at * <;> grind

end Block

/-- The prices of all inner vertices of a tree. -/
def Tree.prices (price : Tree → Nat) : Tree → Nat
  | leaf _ => 0
  | node a b => a.prices price + b.prices price + price (node a b)

/-- `T` is a tree on the leaves below `m`, and its clades are among `K`. -/
structure Among (K : List Nat → Prop) (m : Nat) (T : Tree) : Prop where
  perm : T.leaves.Perm (List.range m)
  clades : ∀ S ∈ T.subtrees, K S.leaves

variable {K : List Nat → Prop} {f : Nat → Nat} {m l l' x : Nat} {T F S a b p q : Tree} {B : Block}

theorem Among.of {trees : List Tree} (hT : T ∈ trees)
    (perm : ∀ M ∈ trees.map toMulti, M.leaves.Perm (List.range m)) :
    Among (Clade (trees.map toMulti)) m T :=
  ⟨by simpa using perm _ (List.mem_map_of_mem hT), fun _ => .of_tree hT⟩

theorem Among.nodup (h : Among K m T) (hS : S ∈ T.subtrees) : S.leaves.Nodup :=
  nodup_of_subtree hS (h.perm.nodup_iff.2 List.nodup_range)

theorem Among.mem (h : Among K m T) : x ∈ T.leaves ↔ x < m := by simpa using h.perm.mem_iff

theorem Among.lt (h : Among K m T) (hS : S ∈ T.subtrees) (hx : x ∈ S.leaves) : x < m :=
  h.mem.1 (mem_leaves_of_subtree hS hx)

theorem Among.uses_both (h : Among K B.m T) (hS : node a b ∈ T.subtrees) (ha : B.Meets a)
    (hb : B.Meets b) : B.Uses a ∧ B.Uses b := by
  have apart := (nodup_node.1 (h.nodup hS)).2.2
  obtain ⟨x, xa, bx⟩ := id ha
  obtain ⟨y, yb, «by»⟩ := id hb
  exact ⟨⟨ha, y, h.lt hS (by simp [yb]), fun ya => apart y ya yb, «by»⟩,
    hb, x, h.lt hS (by simp [xa]), apart x xa, bx⟩

theorem Among.uses_unique (h : Among K m T) (v : Valid K (List.range m) f) (hS : S ∈ T.subtrees) :
    Block.Uses ⟨f, m, l⟩ S → Block.Uses ⟨f, m, l'⟩ S → l = l' := by
  rintro ⟨⟨x, xS, fx⟩, y, hy, yS, fy⟩ ⟨⟨x', xS', fx'⟩, y', hy', yS', fy'⟩
  have := v.separates _ (h.clades S hS) x (List.mem_range.2 (h.lt hS xS)) x'
    (List.mem_range.2 (h.lt hS xS')) y (List.mem_range.2 hy) y' (List.mem_range.2 hy') xS xS' yS yS'
  simp only [Block.Has] at *; omega

/-- A block that touches an inner vertex uses two of its three edges. So no other touches it. -/
theorem Among.touches_unique (h : Among K m T) (v : Valid K (List.range m) f) (hS : S ∈ T.subtrees)
    (t : Block.Touches ⟨f, m, l⟩ S) (t' : Block.Touches ⟨f, m, l'⟩ S) : l = l' := by
  cases S with
  | leaf x => exact t.symm.trans t'
  | node a b =>
    have two : ∀ B : Block, B.m = m → B.Touches (node a b) →
        B.Uses a ∧ B.Uses b ∨ B.Uses (node a b) := by
      rintro B rfl t
      by_cases both : B.Meets a ∧ B.Meets b
      · exact .inl (h.uses_both hS both.1 both.2)
      · right; simp only [Block.Touches, Block.Uses, Block.Meets, leaves_node] at t both ⊢
        clear t'; grind
    have := two _ rfl t; have := two _ rfl t'
    have := h.uses_unique (l := l) (l' := l') v hS
    have := h.uses_unique (l := l) (l' := l') v (left_mem_subtrees hS)
    have := h.uses_unique (l := l) (l' := l') v (right_mem_subtrees hS)
    simp only [Block.Touches] at t t'; clear two; grind

theorem Among.packs (h : Among K m T) (v : Valid K (List.range m) f) (price : Tree → Nat)
    (hS : S ∈ T.subtrees) : Packs (fun l => Block.pays ⟨f, m, l⟩ price S) (S.prices price) := by
  induction S with
  | leaf x => exact .zero
  | node a b iha ihb =>
    exact ((iha (left_mem_subtrees hS)).add (ihb (right_mem_subtrees hS))).add
      (.single _ fun _ _ => h.touches_unique v hS)

/-- Where a block forks into the same leaves in two trees, it forks alike. -/
theorem Among.sides (hT : Among K B.m T) (hF : Among K B.m F) (v : Valid K (List.range B.m) B.f)
    (hS : node a b ∈ T.subtrees) (hV : node p q ∈ F.subtrees) (same : B.Alike (node a b) (node p q))
    (ha : B.Meets a) (hb : B.Meets b) (hp : B.Meets p) (hq : B.Meets q) :
    B.Alike a p ∧ B.Alike b q ∨ B.Alike a q ∧ B.Alike b p := by
  have nest : ∀ S ∈ T.subtrees, ∀ V ∈ F.subtrees, ∀ x y z, B.Has x → B.Has y → B.Has z →
      x ∈ S.leaves → x ∈ V.leaves → y ∈ S.leaves → z ∈ V.leaves → y ∈ V.leaves ∨ z ∈ S.leaves :=
    fun S hS V hV x y z bx «by» bz xS xV yS zV => byContradiction fun n =>
      v.compatible _ (hT.clades S hS) _ (hF.clades V hV) x (List.mem_range.2 (hT.lt hS xS))
        y (List.mem_range.2 (hT.lt hS yS)) z (List.mem_range.2 (hF.lt hV zV)) (bx.trans «by».symm)
        (bx.trans bz.symm) xS yS (n ∘ .inr) xV zV (n ∘ .inl)
  have one : ∀ a ∈ T.subtrees, ∀ b ∈ T.subtrees, ∀ p ∈ F.subtrees, ∀ q ∈ F.subtrees,
      (∀ x, x ∈ a.leaves → x ∉ b.leaves) → (∀ x, x ∈ p.leaves → x ∉ q.leaves) →
      (∀ x, B.Has x → (x ∈ a.leaves ∨ x ∈ b.leaves ↔ x ∈ p.leaves ∨ x ∈ q.leaves)) → B.Meets b →
      ∀ x y, B.Has x → B.Has y → x ∈ a.leaves → y ∈ a.leaves → x ∈ p.leaves → y ∉ q.leaves := by
    rintro a ha b _ p hp q hq ab pq same ⟨z, zb, bz⟩ x y bx «by» xa ya xp yq
    have := nest a ha p hp x y z bx «by» bz; have := nest a ha q hq y x z «by» bx bz
    have := same z bz; have := ab z; have := pq x; have := pq y
    clear nest same ab pq; grind
  have ab := (nodup_node.1 (hT.nodup hS)).2.2
  have pq := (nodup_node.1 (hF.nodup hV)).2.2
  simp only [Block.Alike, leaves_node, List.mem_append] at same ⊢
  have inA := one a (left_mem_subtrees hS) b (right_mem_subtrees hS) p (left_mem_subtrees hV)
    q (right_mem_subtrees hV) ab pq same hb
  have inB := one b (right_mem_subtrees hS) a (left_mem_subtrees hS) p (left_mem_subtrees hV)
    q (right_mem_subtrees hV) (fun x h h' => ab x h' h) pq (fun x h => or_comm.trans (same x h)) ha
  obtain ⟨y, yp, «by»⟩ := hp
  obtain ⟨z, zq, bz⟩ := hq
  clear nest one ha hb hS hV v hT hF
  have := inA y z «by» bz; have := inB y z «by» bz; have := same y «by»; have := same z bz
  by_cases y ∈ a.leaves
  case' pos => left
  case' neg => right
  all_goals
    refine ⟨fun x bx => ?_, fun x bx => ?_⟩ <;>
    · have := inA x z bx bz; have := inB x z bx bz; have := inA y x «by» bx; have := inB y x «by» bx
      have := same x bx; have := ab x; have := pq x
      clear inA inB same ab pq; grind

end Rspr
