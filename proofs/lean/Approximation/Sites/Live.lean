import Approximation.Cutting

/-! # Edges with live heads make a cut -/

namespace Rspr.Approx
open Tree

/-- The vertex still has a leaf below it. -/
def Remains.Live (p : Remains) : Prop := p.1.isSome

/-- `Severs t B p`: the edges `B` of the subtree `t` have live heads, and `p` remains without
them. -/
inductive Severs : Tree → List Tree → Remains → Prop where
  | leaf (x) : Severs (leaf x) [] (some (leaf x), [])
  | node {l r B B' p q} : Severs l B p → Severs r B' q → Severs (node l r) (B ++ B') (p.join q)
  | cut {t B p} : Severs t B p → p.Live → Severs t (t :: B) p.detach
  | perm {t B B' p} : Severs t B p → B.Perm B' → Severs t B' p

/-- `s` is `p` and `q` under one vertex, in either order. -/
def Joined (s p q : Remains) : Prop := s = p.join q ∨ s = q.join p

variable {F G : Forest} {B B' : List Tree} {t u l r e : Tree} {p q s : Remains}

theorem Joined.symm (h : Joined s p q) : Joined s q p := Or.symm h

theorem Joined.live (h : Joined s p q) : s.Live ↔ p.Live ∨ q.Live := by
  rcases p with ⟨_ | _, _⟩ <;> rcases q with ⟨_ | _, _⟩ <;> rcases h with rfl | rfl <;>
    simp [Remains.Live, Remains.join, join]

theorem live_whole : Remains.Live (some t, F) := rfl

theorem Joins.nodup (j : Joins t l r) (hn : t.leaves.Nodup) : l.leaves.Nodup :=
  nodup_of_subtree (j.mem_subtrees.2 (by simp)) hn

theorem Joins.subtree (j : Joins t l r) (h : u ∈ l.subtrees) : u ∈ t.subtrees :=
  j.mem_subtrees.2 (.inr (.inl h))

theorem Joins.not_subtree (j : Joins t l r) : t ∉ l.subtrees := fun h => by
  have := (leaves_sublist h).length_le
  have := r.exists_leaf.elim fun _ => List.length_pos_of_mem
  rcases j with rfl | rfl <;> simp only [leaves_node, List.length_append] at * <;> omega

theorem sever_congr (h : ∀ e ∈ t.subtrees, e ∈ B ↔ e ∈ B') : sever B t = sever B' t := by
  induction t with
  | leaf x => simp only [sever, h _ (self_mem_subtrees _)]
  | node l r ihl ihr =>
    simp only [sever, h _ (self_mem_subtrees _), ihl fun e he => h e (by simp [he]),
      ihr fun e he => h e (by simp [he])]

theorem sever_nil (t : Tree) : sever [] t = (some t, []) := by
  induction t <;> simp [sever, Remains.join, join, *]

theorem sever_of_mem (h : t ∈ B) : (sever B t).1 = none := by
  cases t <;> simp [sever, h, Remains.detach]

theorem sever_cons_self (h : t ∉ B) : sever (t :: B) t = (sever B t).detach := by
  cases t with
  | leaf x => simp [sever, h, Remains.detach]
  | node l r =>
    have child {l' r'} (j : Joins (node l r) l' r') : sever (node l r :: B) l' = sever B l' :=
      sever_congr fun e he => by simpa using fun k : e = node l r => (j.not_subtree (k ▸ he)).elim
    simp [sever, h, child (.inl rfl), child (.inr rfl)]

namespace Severs

theorem whole (t : Tree) : Severs t [] (some t, []) := by
  induction t with
  | leaf x => exact .leaf x
  | node _ _ l r => exact .node l r

theorem joins (j : Joins t l r) (hl : Severs l B p) (hr : Severs r B' q) :
    ∃ s, Joined s p q ∧ Severs t (B ++ B') s := by
  rcases j with rfl | rfl
  · exact ⟨_, .inl rfl, .node hl hr⟩
  · exact ⟨_, .inr rfl, (hr.node hl).perm List.perm_append_comm⟩

theorem subtree (h : Severs t B p) : ∀ e ∈ B, e ∈ t.subtrees := by
  induction h with
  | perm _ perm ih => exact fun e he => ih e (perm.mem_iff.2 he)
  | _ => simp <;> grind

theorem length (h : Severs t B p) : p.2.length = B.length := by
  induction h with
  | leaf => rfl
  | node _ _ l r => simp [Remains.join, l, r]
  | cut _ live ih => obtain ⟨_, e⟩ := Option.isSome_iff_exists.1 live; simp [Remains.detach, e, ih]
  | perm _ perm ih => exact ih.trans perm.length_eq

theorem eq (h : Severs t B p) (hn : t.leaves.Nodup) : sever B t = p := by
  induction h with
  | leaf => rfl
  | @node l r B B' _ _ hl hr ihl ihr =>
    have j : Joins (.node l r) l r := .inl rfl
    have apart {e : Tree} (el : e ∈ l.subtrees) (er : e ∈ r.subtrees) : False :=
      let ⟨_, hx⟩ := e.exists_leaf
      j.disjoint hn (mem_leaves_of_subtree el hx) (mem_leaves_of_subtree er hx)
    have top : Tree.node l r ∉ B ++ B' := fun k => (List.mem_append.1 k).elim
      (fun k => j.not_subtree (hl.subtree _ k)) fun k => j.symm.not_subtree (hr.subtree _ k)
    rw [sever, if_neg top, ← ihl (j.nodup hn), ← ihr (j.symm.nodup hn),
      sever_congr (t := l) (B' := B) fun e he =>
        by simpa using fun k => (apart he (hr.subtree e k)).elim,
      sever_congr (t := r) (B' := B') fun e he =>
        by simpa using fun k => (apart (hl.subtree e k) he).elim]
  | cut _ live ih =>
    cases ih hn
    exact sever_cons_self fun k => by simp [Remains.Live, sever_of_mem k] at live
  | perm _ perm ih => exact (sever_congr fun _ _ => perm.mem_iff.symm).trans (ih hn)

/-- Above a live vertex, or above its parent, every vertex is live. -/
theorem lift (h : Severs u B p) (hu : u ∈ t.subtrees) (live : p.Live ∨ u ≠ t) :
    ∃ s, Severs t B s ∧ s.Live := by
  suffices ∃ s, Severs t B s ∧ (p.Live ∨ u ≠ t → s.Live) from this.imp fun _ k => ⟨k.1, k.2 live⟩
  clear live
  induction t with
  | leaf x => cases mem_subtrees_leaf.1 hu; exact ⟨p, h, by simp⟩
  | node l r ihl ihr =>
    have up {l' r'} (j : Joins (.node l r) l' r') {s} (k : Severs l' B s) :
        ∃ s, Severs (.node l r) B s ∧ (p.Live ∨ u ≠ .node l r → s.Live) :=
      let ⟨s, js, k⟩ := k.joins j (whole r')
      ⟨s, by simpa using k, fun _ => js.live.2 (.inr live_whole)⟩
    rcases mem_subtrees_node.1 hu with rfl | hu | hu
    · exact ⟨p, h, by simp⟩
    · exact (ihl hu).elim fun _ k => up (.inl rfl) k.1
    · exact (ihr hu).elim fun _ k => up (.inr rfl) k.1

end Severs

theorem cut_cons : (t :: F) ⊖ B = (sever B t).all ++ (F ⊖ B) := rfl

theorem cut_congr (h : ∀ e ∈ vertices F, e ∈ B ↔ e ∈ B') : F ⊖ B = F ⊖ B' := by
  induction F with
  | nil => rfl
  | cons t F ih =>
    rw [cut_cons, cut_cons, ih fun e he => h e (List.mem_append_right _ he),
      sever_congr fun e he => h e (List.mem_append_left _ he)]

theorem cut_nil (F : Forest) : F ⊖ [] = F := by simp [cut, sever_nil, Remains.detach]

theorem IsCut.perm (h : IsCut F B) (perm : B.Perm B') : IsCut F B' := by
  rwa [IsCut, ← perm.length_eq, ← cut_congr fun _ _ => perm.mem_iff]

theorem not_mem_vertices (hn : (leavesOf (t :: F)).Nodup) (he : e ∈ t.subtrees) : e ∉ vertices F :=
  fun k => let ⟨x, hx⟩ := e.exists_leaf
    (List.nodup_append.1 hn).2.2 x (mem_leaves_of_subtree he hx) x (mem_leavesOf_of_vertex k hx) rfl

theorem Severs.cut_cons (h : Severs t B p) (hn : (leavesOf (t :: F)).Nodup)
    (sub : ∀ e ∈ B', e ∈ vertices F) : (t :: F) ⊖ (B ++ B') = p.all ++ (F ⊖ B') := by
  rw [Approx.cut_cons, ← h.eq (List.nodup_append.1 hn).1,
    sever_congr (B' := B) fun e he =>
      by simpa using fun k => (not_mem_vertices hn he (sub e k)).elim,
    cut_congr (B' := B') fun e he => by
      simpa using fun k => (not_mem_vertices hn (h.subtree e k) he).elim]

theorem Severs.length_all (h : Severs t B p) (live : p.Live) : p.all.length = B.length + 1 := by
  obtain ⟨_, e⟩ := Option.isSome_iff_exists.1 live
  simp [Remains.all, e, h.length]

/-- Edges of one component leave the others as they are. -/
theorem Severs.cut_perm (h : Severs t B p) (hn : (leavesOf F).Nodup) (ht : t ∈ F) :
    (F ⊖ B).Perm (p.all ++ F.erase t) := by
  have perm := List.perm_cons_erase ht
  have := h.cut_cons (B' := []) ((perm.flatMap_right _).nodup_iff.1 hn) (by simp)
  rw [List.append_nil, cut_nil] at this
  exact this ▸ perm.flatMap_right _

/-- Edges are a cut if their heads and the root are live. -/
theorem Severs.isCut (h : Severs u B p) (hn : (leavesOf F).Nodup) (ht : t ∈ F) (hu : u ∈ t.subtrees)
    (live : p.Live ∨ u ≠ t) : IsCut F B := by
  obtain ⟨s, h, live⟩ := h.lift hu live
  have := (List.perm_cons_erase ht).length_eq
  rw [IsCut, (h.cut_perm hn ht).length_eq, List.length_append, h.length_all live]
  simp only [List.length_cons] at this; omega

end Rspr.Approx
