import Checker.Selection

/-!
# Carving the parts out of a tree

One pass up a tree finds the subtree of every part. Time `i` is the moment before part `i` is taken.
The pass follows a schedule that it does not trust: a part that is no cluster is simply not found.
-/

namespace Rspr
open Multi

/-- When leaves and parts meet. -/
structure Schedule where
  /-- The first part that holds each leaf. -/
  birth : Array Nat
  /-- The part that deletes each leaf. -/
  death : Array Nat
  /-- Each leaf's place in the part that deletes it. -/
  place : Array Nat
  /-- The number of leaves of each part. -/
  size : Array Nat
  /-- The next part that holds a part's last leaf. -/
  next : Array Nat

/-- What is left of a subtree at the time of the part that it belongs to. -/
structure Piece where
  tree : Multi
  size : Nat
  time : Nat

/-- The state at one vertex. Its leaves that are in no piece are deleted before the time `dead`. -/
structure Carving where
  pieces : List Piece
  dead : Nat
  parts : Array (Option Multi)

def joinPieces (ps : List Piece) : Multi := join (ps.map (·.tree))

/-- Take out the earliest part, for as long as that is complete. -/
def settle (s : Schedule) : (fuel : Nat) → Carving → Carving
  | 0, c => c
  | fuel + 1, c =>
    let i := c.pieces.foldl (min · ·.time) s.size.size
    let chosen := c.pieces.filter (·.time == i)
    if s.size[i]? != some (chosen.foldl (· + ·.size) 0) then c else
    let t := joinPieces chosen
    let staying := t.leaves.filter (i < s.death[·]!)
    if 1 < staying.length then c else
    settle s fuel {
      pieces := staying.map (⟨.leaf ·, 1, max (i + 1) s.next[i]!⟩) ++ c.pieces.filter (·.time != i)
      dead := max c.dead (i + 1)
      parts := c.parts.setIfInBounds i (some t) }

/-- The pieces that are left go up together. -/
def Carving.rise (c : Carving) : Carving :=
  if c.pieces.isEmpty then c else
  { c with pieces :=
    [⟨joinPieces c.pieces, c.pieces.foldl (· + ·.size) 0, c.pieces.foldr (max ·.time) c.dead⟩] }

mutual
def carve (s : Schedule) : Multi → Array (Option Multi) → Carving
  | .leaf x, parts => (settle s s.size.size ⟨[⟨.leaf x, 1, s.birth[x]!⟩], 0, parts⟩).rise
  | .node cs, parts => (settle s s.size.size (carveAll s cs ⟨[], 0, parts⟩)).rise

def carveAll (s : Schedule) : List Multi → Carving → Carving
  | [], c => c
  | child :: cs, ⟨pieces, dead, parts⟩ =>
    let c := carve s child parts
    carveAll s cs ⟨c.pieces ++ pieces, max c.dead dead, c.parts⟩
end

/-- The subtree of each part that is a cluster of `M` at its time. -/
def Schedule.carved (s : Schedule) (M : Multi) : Array (Option Multi) :=
  (carve s M (.replicate s.size.size none)).parts

variable {s : Schedule} {M S D t : Multi} {c : Carving} {ps : List Piece} {i j x : Nat}

/-- At time `i`, all that is left of `E` is in `D`. -/
def Schedule.Within (s : Schedule) (i : Nat) (E D : Multi) : Prop :=
  ∀ y ∈ E.leaves, y ∈ D.leaves ∨ s.death[y]! < i

/-- At time `i`, the leaves of `D` are a clade of `M`. -/
def Schedule.IsClade (s : Schedule) (M : Multi) (i : Nat) (D : Multi) : Prop :=
  ∃ E ∈ M.subtrees, (∀ x ∈ D.leaves, x ∈ E.leaves) ∧ s.Within i E D

theorem Schedule.IsClade.later (h : s.IsClade M i D) (le : i ≤ j) : s.IsClade M j D :=
  let ⟨E, hE, sub, rest⟩ := h
  ⟨E, hE, sub, fun y hy => (rest y hy).imp_right (Nat.lt_of_lt_of_le · le)⟩

/-- At time `i`, a clade that meets `t` lies within `t`, or holds all of `S`. -/
def Schedule.Below (s : Schedule) (M : Multi) (i : Nat) (t S : Multi) : Prop :=
  ∀ E ∈ M.subtrees, ∀ x ∈ t.leaves, x ∈ E.leaves → s.Within i E t ∨ ∀ y ∈ S.leaves, y ∈ E.leaves

/-- At time `i`, the tree `t` is a cluster of `M`. -/
structure Schedule.IsPart (s : Schedule) (M : Multi) (i : Nat) (t : Multi) : Prop where
  closed : s.Below M i t t
  clades : ∀ D ∈ t.subtrees, D = t ∨ s.IsClade M i D

def Schedule.AreParts (s : Schedule) (M : Multi) (parts : Array (Option Multi)) : Prop :=
  ∀ i t, parts[i]? = some (some t) → s.IsPart M i t

/-- The piece is made of clades, under the vertex `S`. -/
structure Piece.Under (p : Piece) (s : Schedule) (M S : Multi) : Prop where
  inside : ∀ x ∈ p.tree.leaves, x ∈ S.leaves
  clades : ∀ D ∈ p.tree.subtrees, s.IsClade M p.time D

def Carving.Covers (c : Carving) (s : Schedule) (x : Nat) : Prop :=
  (∃ p ∈ c.pieces, x ∈ p.tree.leaves) ∨ s.death[x]! < c.dead

/-- The invariant while parts are taken at `S`: each piece hangs directly below it. -/
structure Carving.At (c : Carving) (s : Schedule) (M S : Multi) : Prop where
  pieces : ∀ p ∈ c.pieces, p.Under s M S ∧ s.Below M p.time p.tree S
  parts : s.AreParts M c.parts

/-- The invariant above `S`: a piece is all that is left of it. -/
structure Carving.Above (c : Carving) (s : Schedule) (M S : Multi) : Prop where
  pieces : ∀ p ∈ c.pieces, p.Under s M S ∧ s.Within p.time S p.tree
  parts : s.AreParts M c.parts
  covers : ∀ x ∈ S.leaves, c.Covers s x

theorem mem_joinPieces : x ∈ (joinPieces ps).leaves ↔ ∃ p ∈ ps, x ∈ p.tree.leaves := by
  rw [joinPieces, mem_leaves_join]; grind

theorem subtree_joinPieces (h : D ∈ (joinPieces ps).subtrees) :
    D = joinPieces ps ∨ ∃ p ∈ ps, D ∈ p.tree.subtrees :=
  (subtree_join h).imp_right (by grind)

theorem isClade_leaf (h : .leaf x ∈ M.subtrees) : s.IsClade M i (.leaf x) :=
  ⟨_, h, fun _ => id, fun _ => .inl⟩

theorem Multi.leaf_mem_subtrees (h : x ∈ M.leaves) : .leaf x ∈ M.subtrees := by
  induction M with
  | leaf y => simpa using h
  | node cs ih =>
    obtain ⟨c, hc, h⟩ := mem_leaves_node.1 h
    exact mem_subtrees_node.2 (.inr ⟨c, hc, ih c hc h⟩)

theorem settle_at (hS : S ∈ M.subtrees) (fuel : Nat) (h : c.At s M S) :
    (settle s fuel c).At s M S ∧ ∀ x, c.Covers s x → (settle s fuel c).Covers s x := by
  fun_induction settle s fuel c with
  | case1 | case2 | case3 => exact ⟨h, fun _ => id⟩
  | case4 fuel c i chosen _ t staying few ih =>
    have mem : ∀ x, x ∈ t.leaves ↔ ∃ p ∈ c.pieces, p.time = i ∧ x ∈ p.tree.leaves := by
      simp [t, mem_joinPieces, chosen, and_assoc]
    have stays : ∀ x, x ∈ staying ↔ x ∈ t.leaves ∧ i < s.death[x]! := by simp [staying]
    have inside : ∀ x ∈ t.leaves, x ∈ S.leaves := fun x hx =>
      let ⟨p, hp, _, m⟩ := (mem x).1 hx; (h.pieces p hp).1.inside x m
    have below : s.Below M i t S := fun E hE x hx xE => by
      obtain ⟨p, hp, time, m⟩ := (mem x).1 hx
      exact ((h.pieces p hp).2 E hE x m xE).imp_left fun w y hy =>
        (w y hy).imp (fun m => (mem y).2 ⟨p, hp, time, m⟩) (time ▸ ·)
    have part : s.IsPart M i t := by
      refine ⟨fun E hE x hx xE => (below E hE x hx xE).imp_right fun a y hy => a y (inside y hy),
        fun D hD => (subtree_joinPieces hD).imp_right fun ⟨p, hp, m⟩ => ?_⟩
      obtain ⟨hp, time⟩ := List.mem_filter.1 hp
      exact eq_of_beq time ▸ (h.pieces p hp).1.clades D m
    have only : ∀ x ∈ staying, ∀ y ∈ staying, x = y := by
      match staying, few with
      | [], _ | [_], _ => simp
      | _ :: _ :: _, few => simp at few
    clear_value staying t i
    refine (ih ⟨fun p hp => ?_, fun j u e => ?_⟩).imp_right fun later x hx => later x ?_
    · rcases List.mem_append.1 hp with hp | hp
      · obtain ⟨x, hx, rfl⟩ := List.mem_map.1 hp
        have xt := ((stays x).1 hx).1
        refine ⟨⟨by simpa using inside x xt, by simpa using (isClade_leaf
          (leaf_mem_subtrees (mem_leaves_of_subtree hS (inside x xt))))⟩, fun E hE z hz zE => ?_⟩
        obtain rfl : z = x := by simpa using hz
        refine (below E hE z xt zE).imp_left fun w y hy => ?_
        have := w y hy; have := only z hx y; have := stays y
        simp only [leaves_leaf]; clear ih mem; grind
      · exact h.pieces p (List.mem_filter.1 hp).1
    · have := h.parts j u
      clear ih mem; grind
    · rcases hx with ⟨p, hp, m⟩ | dead
      · by_cases time : p.time = i
        · by_cases live : i < s.death[x]!
          · exact .inl ⟨_, List.mem_append_left _ (List.mem_map_of_mem
              ((stays x).2 ⟨(mem x).2 ⟨p, hp, time, m⟩, live⟩)), by simp⟩
          · exact .inr (by dsimp only; omega)
        · exact .inl ⟨p, by simp [hp, time], m⟩
      · exact .inr (by dsimp only; omega)

theorem Carving.At.rise (h : c.At s M S) (hS : S ∈ M.subtrees)
    (all : ∀ x ∈ S.leaves, c.Covers s x) :
    c.rise.Above s M S := by
  unfold Carving.rise; split
  · exact ⟨by simp_all, h.parts, all⟩
  have late : ∀ ps : List Piece, c.dead ≤ ps.foldr (max ·.time) c.dead ∧
      ∀ p ∈ ps, p.time ≤ ps.foldr (max ·.time) c.dead := fun ps => by
    induction ps <;> simp only [List.foldr] <;> grind
  have inside : ∀ x ∈ (joinPieces c.pieces).leaves, x ∈ S.leaves := fun x hx =>
    let ⟨p, hp, m⟩ := mem_joinPieces.1 hx; (h.pieces p hp).1.inside x m
  have within : s.Within (c.pieces.foldr (max ·.time) c.dead) S (joinPieces c.pieces) :=
    fun x hx => (all x hx).imp mem_joinPieces.2 (Nat.lt_of_lt_of_le · (late _).1)
  refine ⟨List.forall_mem_singleton.2 ⟨⟨inside, fun D hD => ?_⟩, within⟩, h.parts,
    fun x hx => (all x hx).imp_left fun m => ⟨_, List.mem_singleton_self _, mem_joinPieces.2 m⟩⟩
  rcases subtree_joinPieces hD with rfl | ⟨p, hp, m⟩
  · exact ⟨S, hS, inside, within⟩
  · exact ((h.pieces p hp).1.clades D m).later ((late _).2 p hp)

theorem carve_above (hn : M.leaves.Nodup) (hS : S ∈ M.subtrees) {parts} (h : s.AreParts M parts) :
    (carve s S parts).Above s M S := by
  induction S generalizing parts with
  | leaf x =>
    have start : Carving.At ⟨[⟨.leaf x, 1, s.birth[x]!⟩], 0, parts⟩ s M (.leaf x) :=
      ⟨List.forall_mem_singleton.2 ⟨⟨fun _ => id, by simpa using isClade_leaf hS⟩,
        fun E _ y hy yE => .inr (by simp_all)⟩, h⟩
    obtain ⟨settled, covers⟩ := settle_at hS s.size.size start
    exact settled.rise hS fun y hy => covers y (.inl ⟨_, List.mem_singleton_self _, hy⟩)
  | node children ih =>
    have gather : ∀ cs : List Multi, (∀ C ∈ cs, C ∈ children) →
      ∀ c : Carving, c.At s M (.node children) →
        (carveAll s cs c).At s M (.node children) ∧
        ∀ x, c.Covers s x ∨ (∃ C ∈ cs, x ∈ C.leaves) → (carveAll s cs c).Covers s x := by
      intro cs
      induction cs with
      | nil => simp +contextual [carveAll]
      | cons C cs more =>
        intro sub c old
        have hC := sub C (by simp)
        have new := ih C hC (child_mem_subtrees hS hC) old.parts
        rw [carveAll]
        refine And.imp_right (fun later x hx => later x ?_)
          (more (fun D m => sub D (by simp [m])) ⟨_, _, _⟩ ⟨fun p hp => ?_, new.parts⟩)
        · refine (List.mem_append.1 hp).elim (fun hp => ?_) (old.pieces p)
          obtain ⟨under, within⟩ := new.pieces p hp
          exact ⟨⟨fun x hx => mem_leaves_node.2 ⟨C, hC, under.inside x hx⟩, under.clades⟩,
            fun E hE x hx xE => (within_child_or_above hn hS hC hE (under.inside x hx) xE).imp
              (fun m y hy => within y (mem_leaves_of_subtree m hy)) fun m _ =>
                mem_leaves_of_subtree m⟩
        · have := new.covers x
          simp only [Carving.Covers] at *; clear ih more later sub; grind
    obtain ⟨start, all⟩ := gather children (fun _ => id) ⟨[], 0, parts⟩ ⟨by simp, h⟩
    obtain ⟨settled, covers⟩ := settle_at hS s.size.size start
    rw [carve]
    exact settled.rise hS fun x hx => covers x (all x (.inr (mem_leaves_node.1 hx)))

theorem Schedule.carved_sound (s : Schedule) (hn : M.leaves.Nodup) : s.AreParts M (s.carved M) :=
  (carve_above hn (self_mem_subtrees M) (fun _ _ _ => by grind)).parts

end Rspr
