import Approximation.Pairs

/-! # Vertices of forests, and trees within trees -/

namespace Rspr.Approx
open Tree

variable {F : Forest} {s t u p a b l r : Tree} {X : List Nat} {x y : Nat}

theorem mem_leavesOf : x ∈ leavesOf F ↔ ∃ t ∈ F, x ∈ t.leaves := List.mem_flatMap

theorem mem_vertices : u ∈ vertices F ↔ ∃ t ∈ F, u ∈ t.subtrees := List.mem_flatMap

@[simp] theorem leavesOf_nil : leavesOf [] = [] := rfl
@[simp] theorem leavesOf_cons : leavesOf (t :: F) = t.leaves ++ leavesOf F := rfl
@[simp] theorem leavesOf_append {G} : leavesOf (F ++ G) = leavesOf F ++ leavesOf G :=
  List.flatMap_append

theorem root_mem_vertices (h : t ∈ F) : t ∈ vertices F := mem_vertices.2 ⟨t, h, by simp⟩

theorem subtree_mem_vertices (h : u ∈ s.subtrees) (hs : s ∈ vertices F) : u ∈ vertices F :=
  let ⟨t, ht, hs⟩ := mem_vertices.1 hs; mem_vertices.2 ⟨t, ht, subtrees_trans h hs⟩

theorem mem_leavesOf_of_vertex (h : u ∈ vertices F) (hx : x ∈ u.leaves) : x ∈ leavesOf F :=
  let ⟨t, ht, hu⟩ := mem_vertices.1 h; mem_leavesOf.2 ⟨t, ht, mem_leaves_of_subtree hu hx⟩

theorem nodup_of_vertex (hn : (leavesOf F).Nodup) (h : u ∈ vertices F) : u.leaves.Nodup :=
  let ⟨t, ht, hu⟩ := mem_vertices.1 h
  nodup_of_subtree hu ((List.pairwise_flatMap.1 hn).1 t ht)

/-- A leaf lies in only one component. -/
theorem root_unique (hn : (leavesOf F).Nodup) (hs : s ∈ F) (ht : t ∈ F) (xs : x ∈ s.leaves)
    (xt : x ∈ t.leaves) : s = t := by
  induction F with
  | nil => cases hs
  | cons u F ih =>
    obtain ⟨-, hn, apart⟩ := List.nodup_append.1 hn
    rcases List.mem_cons.1 hs with rfl | hs' <;> rcases List.mem_cons.1 ht with rfl | ht'
    · rfl
    · exact (apart x xs x (mem_leavesOf.2 ⟨t, ht', xt⟩) rfl).elim
    · exact (apart x xt x (mem_leavesOf.2 ⟨s, hs', xs⟩) rfl).elim
    · exact ih hn hs' ht'

theorem subtree_of_root (hn : (leavesOf F).Nodup) (hu : u ∈ vertices F) (ht : t ∈ F)
    (xu : x ∈ u.leaves) (xt : x ∈ t.leaves) : u ∈ t.subtrees :=
  let ⟨_, hs, h⟩ := mem_vertices.1 hu
  root_unique hn hs ht (mem_leaves_of_subtree h xu) xt ▸ h

/-- Two clades that share a leaf are nested. -/
theorem laminar_vertices (hn : (leavesOf F).Nodup) (hs : s ∈ vertices F) (hu : u ∈ vertices F)
    (xs : x ∈ s.leaves) (xu : x ∈ u.leaves) :
    (∀ y ∈ s.leaves, y ∈ u.leaves) ∨ (∀ y ∈ u.leaves, y ∈ s.leaves) :=
  let ⟨_, ht, h⟩ := mem_vertices.1 hs
  laminar (nodup_of_vertex hn (root_mem_vertices ht)) h
    (subtree_of_root hn hu ht xu (mem_leaves_of_subtree h xs)) xs xu

theorem IsPair.nodup_tree {T} (h : IsPair T F) : (leavesOf T).Nodup := h.perm.nodup_iff.2 h.nodup

theorem IsPair.mem_of_vertex {T} (h : IsPair T F) (hs : s ∈ vertices T) (hx : x ∈ s.leaves) :
    x ∈ leavesOf F := h.perm.mem_iff.1 (mem_leavesOf_of_vertex hs hx)

namespace Joins

theorem symm (h : Joins p a b) : Joins p b a := Or.symm h

theorem mem (h : Joins p a b) : x ∈ p.leaves ↔ x ∈ a.leaves ∨ x ∈ b.leaves := by
  rcases h with rfl | rfl <;> simp [or_comm]

theorem left (h : Joins p a b) (hp : p ∈ vertices F) : a ∈ vertices F :=
  subtree_mem_vertices (by rcases h with rfl | rfl <;> simp) hp

theorem right (h : Joins p a b) (hp : p ∈ vertices F) : b ∈ vertices F := h.symm.left hp

theorem disjoint (h : Joins p a b) (hn : p.leaves.Nodup) (xa : x ∈ a.leaves) : x ∉ b.leaves := by
  rcases h with rfl | rfl
  · exact (nodup_node.1 hn).2.2 x xa
  · exact fun xb => (nodup_node.1 hn).2.2 x xb xa

end Joins

theorem Siblings.symm (h : Siblings F a b) : Siblings F b a :=
  let ⟨p, hp, h⟩ := h; ⟨p, hp, h.symm⟩

theorem Siblings.ne (h : Siblings F (leaf x) (leaf y)) (hn : (leavesOf F).Nodup) : x ≠ y := by
  obtain ⟨p, hp, h⟩ := h
  simpa using h.disjoint (x := x) (nodup_of_vertex hn hp) (by simp)

theorem meets_iff : meets X t = true ↔ ∃ x ∈ t.leaves, x ∈ X := by
  induction t with
  | leaf x => simp [meets]
  | node l r ihl ihr => simp [meets, ihl, ihr, or_and_right, exists_or]

theorem meets_false : meets X t = false ↔ ∀ x ∈ t.leaves, x ∉ X := by
  simp [← Bool.not_eq_true, meets_iff]

namespace Embeds

theorem refl (t : Tree) : Embeds t t := by
  induction t with
  | leaf x => exact .leaf x
  | node _ _ l r => exact .node l r

theorem subset (h : Embeds s t) : ∀ x ∈ s.leaves, x ∈ t.leaves := by
  induction h <;> (try simp only [leaves_node, List.mem_append]) <;> grind

theorem mono (h : Embeds s u) (hu : u ∈ t.subtrees) : Embeds s t := by
  induction t with
  | leaf x => exact mem_subtrees_leaf.1 hu ▸ h
  | node l r ihl ihr =>
    rcases mem_subtrees_node.1 hu with rfl | hu | hu
    · exact h
    · exact .left r (ihl hu)
    · exact .right l (ihr hu)

theorem trans (h : Embeds s u) (h' : Embeds u t) : Embeds s t := by
  induction h' generalizing s with
  | leaf x => exact h
  | left r _ ih => exact .left r (ih h)
  | right l _ ih => exact .right l (ih h)
  | node _ _ ihl ihr =>
    cases h with
    | left _ h => exact .left _ (ihl h)
    | right _ h => exact .right _ (ihr h)
    | node p q => exact .node (ihl p) (ihr q)
    | swap p q => exact .swap (ihl p) (ihr q)
  | swap _ _ ihl ihr =>
    cases h with
    | left _ h => exact .right _ (ihr h)
    | right _ h => exact .left _ (ihl h)
    | node p q => exact .swap (ihl q) (ihr p)
    | swap p q => exact .node (ihl q) (ihr p)

/-- An induction in which the order of children plays no part. -/
theorem joins_induction {P : Tree → Tree → Prop} (h : Embeds s t) (hn : t.leaves.Nodup)
    (leaf : ∀ x, P (.leaf x) (.leaf x))
    (one : ∀ s t l r, Joins t l r → t.leaves.Nodup → Embeds s l → P s l → P s t)
    (both : ∀ s a b t l r, Joins s a b → Joins t l r → t.leaves.Nodup →
      Embeds a l → Embeds b r → P a l → P b r → P s t) : P s t := by
  induction h with
  | leaf x => exact leaf x
  | left r h ih => exact one _ _ _ r (.inl rfl) hn h (ih (nodup_node.1 hn).1)
  | right l h ih => exact one _ _ _ l (.inr rfl) hn h (ih (nodup_node.1 hn).2.1)
  | node p q ihl ihr =>
    exact both _ _ _ _ _ _ (.inl rfl) (.inl rfl) hn p q (ihl (nodup_node.1 hn).1)
      (ihr (nodup_node.1 hn).2.1)
  | swap p q ihl ihr =>
    exact both _ _ _ _ _ _ (.inr rfl) (.inl rfl) hn p q (ihl (nodup_node.1 hn).1)
      (ihr (nodup_node.1 hn).2.1)

end Embeds

theorem Joins.mem_subtrees (h : Joins p a b) :
    u ∈ p.subtrees ↔ u = p ∨ u ∈ a.subtrees ∨ u ∈ b.subtrees := by
  rcases h with rfl | rfl <;> simp [or_comm]

/-- Each clade of the smaller tree is the trace of a clade of the larger. -/
theorem Embeds.clade_up (h : Embeds s t) (hn : t.leaves.Nodup) :
    ∀ u ∈ s.subtrees, ∃ v ∈ t.subtrees, ∀ x ∈ s.leaves, x ∈ u.leaves ↔ x ∈ v.leaves := by
  refine h.joins_induction (P := fun s t => ∀ u ∈ s.subtrees, ∃ v ∈ t.subtrees,
    ∀ x ∈ s.leaves, x ∈ u.leaves ↔ x ∈ v.leaves) hn (by simp) ?_ ?_
  · intro s t l r ht _ _ ih u hu
    obtain ⟨v, hv, e⟩ := ih u hu
    exact ⟨v, ht.mem_subtrees.2 (.inr (.inl hv)), e⟩
  · intro s a b t l r hs ht hn ea eb iha ihb u hu
    have key (x) := And.intro (hs.mem (x := x)) <| And.intro (ht.mem (x := x)) <|
      And.intro (ht.disjoint (x := x) hn) <| And.intro (ea.subset x) (eb.subset x)
    rcases hs.mem_subtrees.1 hu with rfl | hu | hu
    · exact ⟨t, by simp, fun x => by have := key x; clear iha ihb key; grind⟩
    all_goals first | have ih := iha u hu | have ih := ihb u hu
    all_goals
      obtain ⟨v, hv, e⟩ := ih
      refine ⟨v, by simp [ht.mem_subtrees, hv], fun x => ?_⟩
      have := key x; have := e x
      have := mem_leaves_of_subtree (x := x) hu; have := mem_leaves_of_subtree (x := x) hv
      clear iha ihb key e; grind

/-- Each trace of a clade of the larger tree is empty, or a clade of the smaller. -/
theorem Embeds.clade_down (h : Embeds s t) (hn : t.leaves.Nodup) :
    ∀ v ∈ t.subtrees, ∀ y ∈ s.leaves, y ∈ v.leaves →
      ∃ u ∈ s.subtrees, ∀ x ∈ s.leaves, x ∈ u.leaves ↔ x ∈ v.leaves := by
  refine h.joins_induction (P := fun s t => ∀ v ∈ t.subtrees, ∀ y ∈ s.leaves, y ∈ v.leaves →
    ∃ u ∈ s.subtrees, ∀ x ∈ s.leaves, x ∈ u.leaves ↔ x ∈ v.leaves) hn (by simp) ?_ ?_
  · intro s t l r ht hn e ih v hv y ys yv
    rcases ht.mem_subtrees.1 hv with rfl | hv | hv
    · exact ⟨s, by simp, fun x hx => by simp [hx, ht.mem, e.subset x hx]⟩
    · exact ih v hv y ys yv
    · exact (ht.disjoint hn (e.subset y ys) (mem_leaves_of_subtree hv yv)).elim
  · intro s a b t l r hs ht hn ea eb iha ihb v hv y ys yv
    have key (x) := And.intro (hs.mem (x := x)) <| And.intro (ht.mem (x := x)) <|
      And.intro (ht.disjoint (x := x) hn) <| And.intro (ea.subset x) (eb.subset x)
    rcases ht.mem_subtrees.1 hv with rfl | hv | hv
    · exact ⟨s, by simp, fun x => by have := key x; clear iha ihb key; grind⟩
    all_goals
      have := key y; have := mem_leaves_of_subtree hv yv
      first | have ih := iha v hv y | have ih := ihb v hv y
      obtain ⟨u, hu, e⟩ := ih (by clear iha ihb key ih; grind) yv
      refine ⟨u, by simp [hs.mem_subtrees, hu], fun x => ?_⟩
      have := key x; have := e x
      have := mem_leaves_of_subtree (x := x) hu; have := mem_leaves_of_subtree (x := x) hv
      clear iha ihb key e; grind

/-- A test for `Embeds`. Looking at the leaves first keeps it from trying every way down. -/
def embeds (s : Tree) : Tree → Bool
  | leaf x => s = leaf x
  | node l r =>
    let within (s t : Tree) := s.leaves.all fun x => meets [x] t
    (within s l && embeds s l) || (within s r && embeds s r) ||
      match s with
      | leaf _ => false
      | node a b => (within a l && embeds a l && embeds b r) || (embeds b l && embeds a r)

theorem embeds_iff : embeds s t = true ↔ Embeds s t := by
  have within {s t} (h : Embeds s t) : (s.leaves.all fun x => meets [x] t) = true := by
    simpa [meets_iff] using h.subset
  induction t generalizing s with
  | leaf x =>
    simp only [embeds, decide_eq_true_eq]
    exact ⟨(· ▸ .leaf x), fun h => by cases h; rfl⟩
  | node l r ihl ihr =>
    unfold embeds
    simp only [Bool.or_eq_true, Bool.and_eq_true, ihl, ihr]
    constructor
    · rintro ((h | h) | h)
      · exact .left r h.2
      · exact .right l h.2
      · cases s with
        | leaf => cases h
        | node a b =>
          simp only [Bool.or_eq_true, Bool.and_eq_true, ihl, ihr] at h
          exact h.elim (fun h => .node h.1.2 h.2) fun h => .swap h.1 h.2
    · intro h
      cases h with
      | left _ h => exact .inl (.inl ⟨within h, h⟩)
      | right _ h => exact .inl (.inr ⟨within h, h⟩)
      | node p q => right; simp only [within p, ihl.2 p, ihr.2 q]; rfl
      | swap p q => right; simp [ihl.2 p, ihr.2 q]

instance : Decidable (Embeds s t) := decidable_of_iff _ embeds_iff
instance : Decidable (Consistent F s) := by unfold Consistent; infer_instance

end Rspr.Approx
