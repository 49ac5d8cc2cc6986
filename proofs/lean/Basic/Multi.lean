import Basic.Trees

/-! # Trees of any degree, and leaf lists in linear time -/

namespace Rspr

def Tree.leavesOnto : Tree → List Nat → List Nat
  | leaf x, rest => x :: rest
  | node a b, rest => a.leavesOnto (b.leavesOnto rest)

def Tree.leavesFast (T : Tree) : List Nat := T.leavesOnto []

/-- Compiled code may use the fast version, because this theorem shows that it is equal. -/
@[csimp] theorem Tree.leaves_eq_fast : @leaves = @leavesFast := by
  have : ∀ (T : Tree) rest, T.leavesOnto rest = T.leaves ++ rest := fun T => by
    induction T <;> simp [leavesOnto, *]
  funext T; simp [leavesFast, this]

def Tree.subtreesOnto : Tree → List Tree → List Tree
  | T@(leaf _), rest => T :: rest
  | T@(node a b), rest => T :: a.subtreesOnto (b.subtreesOnto rest)

def Tree.subtreesFast (T : Tree) : List Tree := T.subtreesOnto []

@[csimp] theorem Tree.subtrees_eq_fast : @subtrees = @subtreesFast := by
  have : ∀ (T : Tree) rest, T.subtreesOnto rest = T.subtrees ++ rest := fun T => by
    induction T <;> simp [subtreesOnto, subtrees, *]
  funext T; simp [subtreesFast, this]

namespace Multi

variable {M S C : Multi} {cs : List Multi} {x : Nat}

@[induction_eliminator]
theorem induct {P : Multi → Prop} (leaf : ∀ x, P (leaf x))
    (node : ∀ cs, (∀ c ∈ cs, P c) → P (node cs)) : ∀ M, P M
  | .leaf x => leaf x
  | .node cs => node cs fun c _ => induct leaf node c

@[simp] theorem leaves_leaf : (leaf x).leaves = [x] := by simp [leaves]

theorem leaves_node : (node cs).leaves = cs.flatMap leaves := by simp [leaves, List.flatMap_def]

@[simp] theorem mem_leaves_node : x ∈ (node cs).leaves ↔ ∃ c ∈ cs, x ∈ c.leaves := by
  simp [leaves_node]

@[simp] theorem mem_subtrees_leaf : S ∈ (leaf x).subtrees ↔ S = leaf x := by simp [subtrees]

@[simp] theorem mem_subtrees_node :
    S ∈ (node cs).subtrees ↔ S = node cs ∨ ∃ c ∈ cs, S ∈ c.subtrees := by
  rw [subtrees, ← List.flatMap_def, List.mem_cons, List.mem_flatMap]

@[simp] theorem self_mem_subtrees (M : Multi) : M ∈ M.subtrees := by cases M <;> simp

theorem subtrees_trans (h : C ∈ S.subtrees) (h' : S ∈ M.subtrees) : C ∈ M.subtrees := by
  induction M with
  | leaf x => exact mem_subtrees_leaf.1 h' ▸ h
  | node cs ih =>
    rcases mem_subtrees_node.1 h' with rfl | ⟨c, hc, h'⟩
    · exact h
    · exact mem_subtrees_node.2 (.inr ⟨c, hc, ih c hc h'⟩)

theorem child_mem_subtrees (h : node cs ∈ M.subtrees) (hc : C ∈ cs) : C ∈ M.subtrees :=
  subtrees_trans (mem_subtrees_node.2 (.inr ⟨C, hc, by simp⟩)) h

theorem leaves_sublist (h : S ∈ M.subtrees) : S.leaves.Sublist M.leaves := by
  induction M with
  | leaf x => exact mem_subtrees_leaf.1 h ▸ .refl _
  | node cs ih =>
    rcases mem_subtrees_node.1 h with rfl | ⟨c, hc, h⟩
    · exact .refl _
    · rw [leaves]; exact (ih c hc h).trans (List.sublist_flatten_of_mem (List.mem_map_of_mem hc))

theorem mem_leaves_of_subtree (h : S ∈ M.subtrees) (hx : x ∈ S.leaves) : x ∈ M.leaves :=
  (leaves_sublist h).subset hx

/-- A leaf lies under one child only. -/
theorem child_unique (hn : (node cs).leaves.Nodup) (hS : S ∈ cs) (hC : C ∈ cs) (hs : x ∈ S.leaves)
    (hc : x ∈ C.leaves) : S = C := by
  rw [leaves_node] at hn
  induction cs with
  | nil => cases hS
  | cons c cs ih =>
    obtain ⟨_, rest, apart⟩ := List.nodup_append.1 (List.flatMap_cons ▸ hn)
    have := fun D (h : D ∈ cs) m m' => apart x m x (List.mem_flatMap.2 ⟨D, h, m'⟩) rfl
    grind

/-- Two subtrees that share a leaf are nested. -/
theorem nested (hn : M.leaves.Nodup) (hS : S ∈ M.subtrees) (hC : C ∈ M.subtrees)
    (hs : x ∈ S.leaves) (hc : x ∈ C.leaves) : S ∈ C.subtrees ∨ C ∈ S.subtrees := by
  induction M with
  | leaf y => exact .inr (mem_subtrees_leaf.1 hS ▸ hC)
  | node cs ih =>
    rcases mem_subtrees_node.1 hS with rfl | ⟨a, ha, h⟩
    · exact .inr hC
    rcases mem_subtrees_node.1 hC with rfl | ⟨b, hb, h'⟩
    · exact .inl hS
    obtain rfl := child_unique hn ha hb (mem_leaves_of_subtree h hs) (mem_leaves_of_subtree h' hc)
    exact ih a ha (hn.sublist (leaves_sublist (child_mem_subtrees (self_mem_subtrees _) ha))) h h'

/-- A subtree that meets a child lies within that child, or holds the parent. -/
theorem within_child_or_above (hn : M.leaves.Nodup) (hP : node cs ∈ M.subtrees) (hC : C ∈ cs)
    (hS : S ∈ M.subtrees) (hc : x ∈ C.leaves) (hs : x ∈ S.leaves) :
    S ∈ C.subtrees ∨ node cs ∈ S.subtrees := by
  refine (nested hn hS hP hs (mem_leaves_node.2 ⟨C, hC, hc⟩)).elim (fun h => ?_) .inr
  rcases mem_subtrees_node.1 h with rfl | ⟨c, m, h⟩
  · simp
  · exact .inl (child_unique (hn.sublist (leaves_sublist hP)) m hC
      (mem_leaves_of_subtree h hs) hc ▸ h)

mutual
def leavesOnto : Multi → List Nat → List Nat
  | leaf x, rest => x :: rest
  | node cs, rest => allLeavesOnto cs rest

def allLeavesOnto : List Multi → List Nat → List Nat
  | [], rest => rest
  | c :: cs, rest => c.leavesOnto (allLeavesOnto cs rest)
end

def leavesFast (M : Multi) : List Nat := M.leavesOnto []

@[csimp] theorem leaves_eq_fast : @leaves = @leavesFast := by
  have : ∀ (M : Multi) rest, M.leavesOnto rest = M.leaves ++ rest := fun M => by
    induction M with
    | leaf x => simp [leavesOnto]
    | node cs ih =>
      simp only [leavesOnto, leaves_node]
      induction cs <;> simp_all [allLeavesOnto]
  funext M; simp [leavesFast, this]

/-- The tree with each label `x` replaced by `σ x`. -/
def map (σ : Nat → Nat) : Multi → Multi
  | leaf x => leaf (σ x)
  | node cs => node (cs.map (map σ))

@[simp] theorem leaves_map {σ} : (M.map σ).leaves = M.leaves.map σ := by
  induction M with
  | leaf x => simp [map]
  | node cs ih => simp only [map, leaves_node]; induction cs <;> simp_all

theorem subtree_of_map {σ} (h : S ∈ (M.map σ).subtrees) : ∃ C ∈ M.subtrees, S = C.map σ := by
  induction M with
  | leaf x => simpa [map] using h
  | node cs ih =>
    rw [map, mem_subtrees_node] at h
    rcases h with rfl | ⟨_, m, h⟩
    · exact ⟨node cs, by simp, by rw [map]⟩
    · obtain ⟨c, hc, rfl⟩ := List.mem_map.1 m
      obtain ⟨C, hC, e⟩ := ih c hc h
      exact ⟨C, mem_subtrees_node.2 (.inr ⟨c, hc, hC⟩), e⟩

/-- The tree with the root leaf `ρ`. -/
def withRoot (M : Multi) (ρ : Nat) : Multi := node [M, leaf ρ]

@[simp] theorem leaves_withRoot {ρ} : (M.withRoot ρ).leaves = M.leaves ++ [ρ] := by
  simp [withRoot, leaves_node]

theorem mem_subtrees_withRoot {ρ} :
    S ∈ (M.withRoot ρ).subtrees ↔ S = M.withRoot ρ ∨ S ∈ M.subtrees ∨ S = leaf ρ := by
  simp [withRoot]

/-- The same tree as a `Tree`, if it is binary. -/
def binary? : Multi → Option Tree
  | leaf x => some (.leaf x)
  | node [a, b] => do some (.node (← a.binary?) (← b.binary?))
  | node _ => none

theorem eq_of_binary {T} (h : M.binary? = some T) : M = T.toMulti := by
  fun_induction binary? M generalizing T with
  | case1 x => cases h; rfl
  | case2 a b iha ihb =>
    simp only [Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some.injEq] at h
    obtain ⟨a', ha, b', hb, rfl⟩ := h
    rw [iha ha, ihb hb, Tree.toMulti]
  | case3 => cases h

end Multi

@[simp] theorem Tree.leaves_toMulti (T : Tree) : T.toMulti.leaves = T.leaves := by
  induction T <;> simp [toMulti, Multi.leaves_node, *]

theorem Tree.subtrees_toMulti (T : Tree) : T.toMulti.subtrees = T.subtrees.map toMulti := by
  induction T <;> simp [toMulti, Multi.subtrees, subtrees, *]

end Rspr
