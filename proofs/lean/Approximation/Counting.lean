import Approximation.Forks
import Approximation.Rules
import Approximation.Splitting

/-! # Lemmas B and C: how many blocks a key adds -/

namespace Rspr.Approx
open Tree Classical

variable {T F : Forest} {f : Nat → Nat} {α p e t l r : Tree} {X : List Nat} {K : Picks}
  {fs : List Tree} {a b x y : Nat}

/-- The block of `a` owns the fork `p`: it has a leaf of `X` under each child. -/
def Owns (X : List Nat) (f : Nat → Nat) (a : Nat) (p : Tree) : Prop :=
  ∃ l r b, p = node l r ∧ a ∈ l.leaves ∧ b ∈ r.leaves ∧ a ∈ X ∧ b ∈ X ∧ f a = f b

def Owned (X : List Nat) (f : Nat → Nat) (p : Tree) : Prop := ∃ a, Owns X f a p

/-- c, the number of blocks that cross the clade. -/
noncomputable def crossing (f : Nat → Nat) (α : Tree) : Nat := if Uncrossed f α then 0 else 1

/-- Cut off every leaf of `X`. -/
abbrev cutOff (f : Nat → Nat) (X : List Nat) : Nat → Nat := splitAll f (X.map leaf)

theorem cutOff_eq : cutOff f X x = cutOff f X y ↔ x = y ∨ f x = f y ∧ x ∉ X ∧ y ∉ X := by
  simp only [splitAll_eq, List.forall_mem_map, leaves_leaf, List.mem_singleton]; grind

theorem leaf_mem_keyEdges (h : x ∈ X) : leaf x ∈ keyEdges X K :=
  List.mem_append_left _ (List.mem_map_of_mem h)

theorem alone_of_key (key : ∀ e ∈ keyEdges X K, Uncrossed f e) (h : x ∈ X) : Alone f x :=
  uncrossed_leaf.1 (key _ (leaf_mem_keyEdges h))

theorem uncrossed_key (K : Picks) (h : Uncrossed (cutOff f X) e) :
    Uncrossed (splitAll f (keyEdges X K)) e := h.of_subset fun _ => List.mem_append_left _

theorem crossing_le : crossing f α ≤ 1 := by unfold crossing; split <;> omega

theorem crossing_cases (f : Nat → Nat) (α : Tree) :
    crossing f α = 0 ∨ crossing f α = 1 ∧ ∃ x y, x ∈ α.leaves ∧ y ∉ α.leaves ∧ f x = f y := by
  unfold crossing Uncrossed; grind

theorem IsPair.leaf_vertex (h : IsPair T F) (hα : α ∈ vertices T) (hx : x ∈ α.leaves) :
    leaf x ∈ vertices F :=
  let ⟨t, ht, hx⟩ := mem_leavesOf.1 (h.mem_of_vertex hα hx)
  mem_vertices.2 ⟨t, ht, leaf_mem_subtrees hx⟩

/-! ## Lemma B -/

/-- A block with s leaves of `X` owns s − 1 forks. -/
theorem under_le_owned (h : ∀ S ∈ t.subtrees, CrossedOnce f S) (hn : t.leaves.Nodup) :
    (under X t).length ≤ blockCount f (under X t) + (forks X t).countP (Owned X f ·) := by
  induction t with
  | leaf x => by_cases h : x ∈ X <;> simp [under, h, blockCount]
  | node l r ihl ihr =>
    obtain ⟨nl, nr, apart⟩ := nodup_node.1 hn
    have := ihl (fun S hS => h S (by simp [hS])) nl
    have := ihr (fun S hS => h S (by simp [hS])) nr
    simp only [under_node, forks, List.length_append, List.countP_append]
    by_cases o : Owned X f (node l r)
    · obtain ⟨a, _, _, b, ⟨⟩, al, br, aX, bX, ab⟩ := id o
      have := le_blockCount_append (f := f) (xs := under X l) (ys := under X r) (f a)
        fun x hx y hy e => h l (by simp) x y a b (mem_under.1 hx).1
          (apart y · (mem_under.1 hy).1) e al (apart b · br) ab
      rw [meets_iff.2 ⟨a, al, aX⟩, meets_iff.2 ⟨b, br, bX⟩]
      simp only [Bool.and_self, if_true, List.countP_singleton, o, decide_true]; omega
    · rw [blockCount_append fun x hx y hy e => o ⟨x, l, r, y, rfl, (mem_under.1 hx).1,
        (mem_under.1 hy).1, (mem_under.1 hx).2, (mem_under.1 hy).2, e⟩]
      omega

theorem Agreement.length_le_owned (h : Agreement T F f) (pair : IsPair T F) (hα : α ∈ vertices T) :
    α.leaves.length ≤
      blockCount f α.leaves + (F.flatMap (forks α.leaves)).countP (Owned α.leaves f ·) := by
  have perm := flatMap_under ▸ filter_perm pair.nodup (nodup_of_vertex pair.nodup_tree hα)
    fun _ => pair.mem_of_vertex hα
  rw [← perm.length_eq, ← blockCount_perm perm]
  have once := h.forest; have roots := h.roots; have hn := pair.nodup
  clear h pair perm
  induction F with
  | nil => simp
  | cons t F ih =>
    obtain ⟨nt, hn, apart⟩ := List.nodup_append.1 hn
    have := ih (fun S hS => once S (List.mem_append_right _ hS)) (fun s hs =>
      roots s (.tail _ hs)) hn
    have := under_le_owned (X := α.leaves) (fun S hS => once S (List.mem_append_left _ hS)) nt
    simp only [List.flatMap_cons, List.length_append, List.countP_append]
    rw [blockCount_append fun x hx y hy e => apart y (roots t (.head _) x y (mem_under.1 hx).1 e) y
      (List.mem_filter.1 (flatMap_under ▸ hy)).1 rfl]
    omega

/-- **Lemma B(1)**, with `Agreement.length_le_owned`. -/
theorem Agreement.blocks_cutOff (h : Agreement T F f) (hα : α ∈ vertices T) :
    blocks T (cutOff f α.leaves) + blockCount f α.leaves ≤
      blocks T f + crossing f α + α.leaves.length := by
  let R := (leavesOf T).filter (· ∉ α.leaves)
  have mem (x) : x ∈ R ↔ x ∈ leavesOf T ∧ x ∉ α.leaves := by simp [R]
  have : blocks T (cutOff f α.leaves) ≤ blockCount (cutOff f α.leaves) (α.leaves ++ R) :=
    blockCount_subset fun x hx => by simp only [List.mem_append, mem, hx]; grind
  have := blockCount_append_le (cutOff f α.leaves) α.leaves R
  have : blockCount (cutOff f α.leaves) R ≤ blockCount f R := blockCount_coarser
    fun x hx y hy e => cutOff_eq.2 (.inr ⟨e, ((mem x).1 hx).2, ((mem y).1 hy).2⟩)
  have : blockCount f (α.leaves ++ R) ≤ blocks T f := blockCount_subset fun x hx =>
    (List.mem_append.1 hx).elim (mem_leavesOf_of_vertex hα) fun h => ((mem x).1 h).1
  by_cases u : Uncrossed f α
  · have := blockCount_append (f := f) (ys := R) fun x hx y hy e => ((mem y).1 hy).2 (u x y hx e)
    omega
  · obtain no | ⟨_, a, b, aX, bX, ab⟩ := crossing_cases f α
    · simp [crossing, u] at no
    have := le_blockCount_append (f := f) (ys := R) (f a) fun x hx y hy e =>
      h.tree α hα x y a b hx ((mem y).1 hy).2 e aX bX ab
    omega

/-- Under its fork, the owner has only leaves of the clade. -/
theorem Owns.mem_clade (o : Owns α.leaves f a p) (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hα : α ∈ vertices T) (hp : p ∈ vertices F) (xp : x ∈ p.leaves) (e : f x = f a) :
    x ∈ α.leaves := by
  obtain ⟨l, r, b, rfl, al, br, aX, bX, ab⟩ := o
  have j : Joins (node l r) l r := .inl rfl
  have apart {z} := j.disjoint (x := z) (nodup_of_vertex hn hp)
  refine byContradiction fun xX => (j.mem.1 xp).elim (fun xl => ?_) fun xr => ?_
  · exact apart (h.shape α hα l (j.left hp) a b x ab e.symm aX bX xX al xl) br
  · exact apart al (h.shape α hα r (j.right hp) b a x ab.symm (e.trans ab).symm bX aX xX br xr)

/-- Only the owner uses an edge that touches its fork. -/
theorem Owns.touching (o : Owns X f a p) (once : ∀ S ∈ vertices F, CrossedOnce f S)
    (hn : (leavesOf F).Nodup) (hp : p ∈ vertices F) (he : e ∈ touching X p)
    (xe : x ∈ e.leaves) (ye : y ∉ e.leaves) (xy : f x = f y) : f x = f a := by
  obtain ⟨l, r, b, rfl, al, br, aX, bX, ab⟩ := o
  have j : Joins (node l r) l r := .inl rfl
  have apart {z} := j.disjoint (x := z) (nodup_of_vertex hn hp)
  have left xl yl := once l (j.left hp) x y a b xl yl xy al (apart · br) ab
  have right xr yr := (once r (j.right hp) x y b a xr yr xy br (apart al) ab.symm).trans ab.symm
  simp only [Approx.touching, List.mem_cons, List.mem_append] at he
  rcases he with rfl | rfl | rfl | he | he
  · exact (j.mem.1 xe).elim (left · (ye <| j.mem.2 <| .inl ·)) (right · (ye <| j.mem.2 <| .inr ·))
  · exact left xe ye
  · exact right xe ye
  all_goals obtain ⟨q, hq, ⟨s, js⟩, all⟩ := of_mem_sideEdges he
  · exact crossing_parent once hn (subtree_mem_vertices hq (j.left hp)) js (all a al aX)
      (fun h => apart (mem_leaves_of_subtree hq h) br) ab xe ye xy
  · exact ab ▸ crossing_parent once hn (subtree_mem_vertices hq (j.right hp)) js (all b br bX)
      (fun h => apart al (mem_leaves_of_subtree hq h)) ab.symm xe ye xy

/-- **Lemma B(2).** Once the clade is cut off, an edge that touches an owned fork splits no
block. -/
theorem Owned.uncrossed (o : Owned α.leaves f p) (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hα : α ∈ vertices T) (hp : p ∈ vertices F) (he : e ∈ touching α.leaves p) :
    Uncrossed (cutOff f α.leaves) e := by
  intro x y xe same
  obtain ⟨a, o⟩ := o
  obtain rfl | ⟨xy, xX, -⟩ := cutOff_eq.1 same
  · exact xe
  exact byContradiction fun ye => xX <| o.mem_clade h hn hα hp
    (mem_leaves_of_subtree (touching_subtree he) xe) (o.touching h.forest hn hp he xe ye xy)

/-- T and F agree on the leaves of the clade `α` that lie in any one component. -/
def Faithful (F : Forest) (α : Tree) : Prop :=
  ∀ t ∈ F, ∀ C ∈ t.subtrees, ∀ y ∈ α.leaves, y ∈ C.leaves →
    ∃ S ∈ α.subtrees, ∀ x ∈ α.leaves, x ∈ t.leaves → (x ∈ S.leaves ↔ x ∈ C.leaves)

theorem Consistent.faithful_self (h : Consistent F α) (hn : (leavesOf F).Nodup) : Faithful F α :=
  fun t ht _ hC _ yX yC =>
    let ⟨S, hS, same⟩ := h.clade_down hn (mem_vertices.2 ⟨t, ht, hC⟩) yX yC
    ⟨S, hS, fun x xX _ => same x xX⟩

theorem Consistent.faithful {G} (h : Consistent F α) (hn : (leavesOf F).Nodup) (sub :
    Subforest G F) :
    Faithful G α := by
  intro t ht C hC y yX yC
  obtain ⟨D, hD, same⟩ := sub.clade_up hn ht hC
  obtain ⟨S, hS, same'⟩ := h.clade_down hn hD yX ((same y (mem_leaves_of_subtree hC yC)).1 yC)
  exact ⟨S, hS, fun x xX xt => (same' x xX).trans (same x xt).symm⟩

/-- **Lemma B(3).** If the crossing block has a leaf of the clade under an owned fork, it is the
owner. -/
theorem Owns.crossing (o : Owns α.leaves f a p) (h : Agreement T F f) (hn : (leavesOf F).Nodup)
    (hα : α ∈ vertices T) (hp : p ∈ vertices F) (faithful : Faithful F α)
    (xp : x ∈ p.leaves) (xX : x ∈ α.leaves) (yX : y ∉ α.leaves) (xy : f x = f y) : f x = f a := by
  obtain ⟨l, r, b, rfl, al, br, aX, bX, ab⟩ := o
  obtain ⟨t, ht, pt⟩ := mem_vertices.1 hp
  have side {l' r' a b} (j : Joins (node l r) l' r') (al : a ∈ l'.leaves) (br : b ∈ r'.leaves)
      (aX : a ∈ α.leaves) (bX : b ∈ α.leaves) (ab : f a = f b) (xl : x ∈ l'.leaves) : f x = f a :=
    let ⟨S, hS, same⟩ := faithful t ht l' (subtrees_trans (j.mem_subtrees.2 (by simp)) pt) a aX al
    have same z hz h := same z hz (mem_leaves_of_subtree pt (j.mem.2 h))
    h.tree S (subtree_mem_vertices hS hα) x y a b ((same x xX (.inl xl)).2 xl)
      (mt (mem_leaves_of_subtree hS) yX) xy ((same a aX (.inl al)).2 al)
      (fun h => j.disjoint (nodup_of_vertex hn hp) ((same b bX (.inr br)).1 h) br) ab
  exact (List.mem_append.1 xp).elim (side (.inl rfl) al br aX bX ab)
    fun xr => (side (.inr rfl) br al bX aX ab.symm xr).trans ab.symm

/-! ## The growth of a key -/

theorem Covers.fork (c : Covers X fs K) {k} (hk : k ∈ K) : k.1 ∈ fs :=
  c.1.mem_iff.1 (List.mem_map_of_mem hk)

theorem Covers.edge (c : Covers X fs K) (sub : ∀ p ∈ fs, p ∈ vertices F) :
    ∀ e ∈ K.map (·.2), e ∈ vertices F := List.forall_mem_map.2 fun k hk =>
  subtree_mem_vertices (touching_subtree (c.2 k hk)) (sub _ (c.fork hk))

theorem Covers.length (c : Covers X fs K) : K.length = fs.length := by simpa using c.1.length_eq

theorem Covers.keyEdges_vertices (c : Covers α.leaves fs K) (pair : IsPair T F) (hα :
    α ∈ vertices T)
    (sub : ∀ p ∈ fs, p ∈ vertices F) : ∀ e ∈ keyEdges α.leaves K, e ∈ vertices F :=
  List.forall_mem_append.2 ⟨List.forall_mem_map.2 fun _ => pair.leaf_vertex hα, c.edge sub⟩

/-- A fork is idle if it is not owned, and its edge splits no block. -/
def Idle (X : List Nat) (f : Nat → Nat) (k : Tree × Tree) : Prop :=
  ¬Owned X f k.1 ∧ Uncrossed (cutOff f X) k.2

/-- Each fork with an edge is owned, or is idle, or may add a block by its edge. -/
theorem Agreement.blocks_key (h : Agreement T F f) (pair : IsPair T F) (hα : α ∈ vertices T)
    (c : Covers α.leaves fs K) (sub : ∀ p ∈ fs, p ∈ vertices F) :
    blocks T (Approx.splitAll f (keyEdges α.leaves K)) + blockCount f α.leaves +
        fs.countP (Owned α.leaves f ·) + K.countP (Idle α.leaves f ·) ≤
      blocks T f + crossing f α + α.leaves.length + K.length := by
  have leaves := h.blocks_cutOff hα
  have picks := (h.splitAll (B := α.leaves.map leaf) pair.nodup
    (List.forall_mem_map.2 fun _ => pair.leaf_vertex hα)).blocks_splitAll pair.nodup (c.edge sub)
  have order : blocks T (Approx.splitAll f (keyEdges α.leaves K)) ≤
      blocks T (Approx.splitAll (cutOff f α.leaves) (K.map (·.2))) :=
    splitAll_append ▸ blocks_splitAll_mono fun _ => List.perm_append_comm.mem_iff.1
  have owned (k) (hk : k ∈ K) (o : Owned α.leaves f k.1) :=
    o.uncrossed h pair.nodup hα (sub _ (c.fork hk)) (c.2 k hk)
  suffices (K.map (·.2)).countP (¬Uncrossed (cutOff f α.leaves) ·) +
      (K.map (·.1)).countP (Owned α.leaves f ·) + K.countP (Idle α.leaves f ·) ≤ K.length by
    rw [c.1.countP_eq] at this; simp only [cutOff] at *; omega
  clear picks order c leaves
  induction K with
  | nil => simp
  | cons k K ih =>
    have := ih fun k hk => owned k (.tail _ hk)
    have := owned k (.head _)
    have : Idle α.leaves f k ↔ _ := Iff.of_eq (Idle.eq_1 ..)
    simp only [List.map_cons, List.countP_cons, List.length_cons, decide_eq_true_eq]
    clear ih owned; repeat' split
    all_goals first | omega | simp_all

/-- **(★)** The growth of a key on a clade is c plus the number of forks that are not idle. -/
theorem IsKey.growth (key : IsKey α.leaves F K) (h : Agreement T F f) (pair : IsPair T F)
    (hα : α ∈ vertices T) :
    blocks T (splitAll f (keyEdges α.leaves K)) + K.countP (Idle α.leaves f ·) ≤
      blocks T f + crossing f α + K.length := by
  have := h.blocks_key pair hα key fun _ => fork_mem_vertices
  have := h.length_le_owned pair hα
  omega

theorem IsKey.vertices (key : IsKey α.leaves F K) (pair : IsPair T F) (hα : α ∈ vertices T) :
    ∀ e ∈ keyEdges α.leaves K, e ∈ vertices F :=
  Covers.keyEdges_vertices key pair hα fun _ => fork_mem_vertices

theorem IsPair.length_clade (pair : IsPair T F) (hα : α ∈ vertices T) :
    α.leaves.length = (F.flatMap (forks α.leaves)).length + F.countP (meets α.leaves) := by
  rw [← (filter_perm pair.nodup (nodup_of_vertex pair.nodup_tree hα)
    fun _ => pair.mem_of_vertex hα).length_eq, ← flatMap_under]
  clear pair
  induction F with
  | nil => rfl
  | cons t F ih =>
    simp only [List.flatMap_cons, List.length_append, List.countP_cons, ih, (length_under _ t).1]
    cases meets α.leaves t <;> simp <;> omega

theorem length_keyEdges : (keyEdges X K).length = X.length + K.length := by simp [keyEdges]

/-- A key has more leaves than forks. -/
theorem IsKey.size (key : IsKey α.leaves F K) (pair : IsPair T F) (hα : α ∈ Approx.vertices T) :
    2 * K.length + 1 ≤ (keyEdges α.leaves K).length := by
  obtain ⟨x, hx⟩ := α.exists_leaf
  obtain ⟨t, ht, xt⟩ := mem_leavesOf.1 (pair.mem_of_vertex hα hx)
  have := List.countP_pos_iff.2 ⟨t, ht, meets_iff.2 ⟨x, xt, hx⟩⟩
  have := pair.length_clade hα
  have := Covers.length key
  rw [length_keyEdges]; omega

/-! ## Lemma C -/

/-- The root is a fork. -/
def isRooted (X : List Nat) : Tree → Bool
  | leaf _ => false
  | node l r => meets X l && meets X r

theorem countP_forks (P : Tree → Bool) (F : Forest) :
    (F.flatMap (forks X)).countP P =
      (F.filter (isRooted X)).countP P + (F.flatMap (innerForks X)).countP P := by
  induction F with
  | nil => rfl
  | cons t F ih =>
    simp only [List.flatMap_cons, List.countP_append, ih, List.filter_cons]
    cases t with
    | leaf => simp [forks, innerForks, isRooted]
    | node l r =>
      cases h : meets X l && meets X r <;>
        simp [forks, innerForks, isRooted, h, List.countP_cons] <;> omega

/-- The edges of Lemma C: two for each fork, and one for each open component. -/
theorem length_rootlessEdges (pair : IsPair T F) (hα : α ∈ vertices T)
    (c : Covers α.leaves (F.flatMap (innerForks α.leaves)) K) :
    2 * ((F.filter (isRooted α.leaves)).length + K.length) + F.countP (isOpen α.leaves) ≤
      (rootlessEdges α.leaves F K).length := by
  let single : Tree → Option Nat | leaf x => if x ∈ α.leaves then some x else none | _ => none
  have kinds (F : Forest) : F.countP (meets α.leaves) = F.countP (isRooted α.leaves) +
      F.countP (isOpen α.leaves) + (F.filterMap single).length := by
    rw [List.length_filterMap_eq_countP]
    induction F with
    | nil => rfl
    | cons t F ih =>
      simp only [List.countP_cons, ih]
      cases t with
      | leaf x => by_cases h : x ∈ α.leaves <;> simp [meets, isRooted, isOpen, single, h]; omega
      | node l r =>
        cases hl : meets α.leaves l <;> cases hr : meets α.leaves r <;>
          simp [meets, isRooted, isOpen, single, hl, hr] <;> omega
  have roots : (α.leaves.filter (leaf · ∈ F)).length ≤ (F.filterMap single).length :=
    length_le_of_subset ((nodup_of_vertex pair.nodup_tree hα).sublist List.filter_sublist)
      fun x hx => List.mem_filterMap.2 ⟨leaf x, by simpa [single, and_comm] using hx⟩
  have forks := countP_forks (X := α.leaves) (fun _ => true) F
  have parts := List.length_eq_countP_add_countP (leaf · ∈ F) (l := α.leaves)
  have := kinds F; have := pair.length_clade hα; have := c.length
  simp only [List.countP_true, decide_eq_true_eq] at forks parts
  rw [rootlessEdges, length_keyEdges]
  simp only [List.countP_eq_length_filter] at *; omega

theorem innerFork_mem_vertices (h : p ∈ F.flatMap (innerForks X)) : p ∈ vertices F :=
  let ⟨t, ht, h⟩ := List.mem_flatMap.1 h
  fork_mem_vertices (List.mem_flatMap.2 ⟨t, ht, innerForks_subset h⟩)

theorem rootlessEdges_subset (h : e ∈ rootlessEdges X F K) : e ∈ keyEdges X K := by
  simp only [rootlessEdges, keyEdges] at *; grind

/-- **Lemma C.** If the number of open components is not 1, the growth is at most |B|/2. -/
theorem Agreement.rootless_growth (h : Agreement T F f) (pair : IsPair T F) (hα : α ∈ vertices T)
    (c : Covers α.leaves (F.flatMap (innerForks α.leaves)) K)
    (lucky : 2 ≤ F.countP (isOpen α.leaves) ∨ F.countP (isOpen α.leaves) = 0 ∧ Faithful F α) :
    2 * blocks T (Approx.splitAll f (keyEdges α.leaves K)) ≤
      2 * blocks T f + (rootlessEdges α.leaves F K).length := by
  have := length_rootlessEdges pair hα c
  have := h.blocks_key pair hα c fun _ => innerFork_mem_vertices
  have owned := h.length_le_owned pair hα
  rw [countP_forks] at owned
  have := (F.filter (isRooted α.leaves)).countP_le_length (p := (Owned α.leaves f ·))
  obtain _ | ⟨_, x, y, xX, yX, xy⟩ := crossing_cases f α
  · omega
  obtain _ | ⟨closed, faithful⟩ := lucky
  · omega
  -- The crossing block lies in a rooted component, whose root nobody owns.
  obtain ⟨t, ht, xt⟩ := mem_leavesOf.1 (pair.mem_of_vertex hα xX)
  have yt := h.roots t ht x y xt xy
  have rooted : isRooted α.leaves t = true := by
    have notOpen := List.countP_eq_zero.1 closed t ht
    have meets := meets_iff.2 ⟨x, xt, xX⟩
    cases t with
    | leaf z => simp_all
    | node l r => revert notOpen meets; simp only [isOpen, isRooted, Approx.meets]; grind
  have unowned : ¬Owned α.leaves f t := fun ⟨a, o⟩ =>
    have hv := root_mem_vertices ht
    yX <| o.mem_clade h pair.nodup hα hv yt <|
      xy ▸ o.crossing h pair.nodup hα hv faithful xt xX yX xy
  have : (F.filter (isRooted α.leaves)).countP (Owned α.leaves f ·) ≠ _ := fun e =>
    unowned (by simpa using List.countP_eq_length.1 e t (List.mem_filter.2 ⟨ht, rooted⟩))
  omega

end Rspr.Approx
