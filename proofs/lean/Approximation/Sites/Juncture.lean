import Approximation.Sites.Lucky

/-! # An overlapping stopper whose sides interleave has an extreme juncture -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {α a b t v l r : Tree} {x y x₁ x₂ x₃ x₄ n k : Nat}

theorem leaf_of_only (hn : t.leaves.Nodup) (only : ∀ z ∈ t.leaves, z = x) : t = leaf x := by
  cases t with
  | leaf y => simpa using only
  | node l r =>
    obtain ⟨y, hy⟩ := l.exists_leaf
    obtain ⟨z, hz⟩ := r.exists_leaf
    exact ((nodup_node.1 hn).2.2 y hy (only y (by simp [hy]) ▸ only z (by simp [hz]) ▸ hz)).elim

theorem cherry_of_leaves (hn : t.leaves.Nodup) (ne : x ≠ y) (mem :
    ∀ z, z ∈ t.leaves ↔ z = x ∨ z = y) :
    Joins t (leaf x) (leaf y) := by
  cases t with
  | leaf z => have := mem x; have := mem y; clear mem; simp_all
  | node l r =>
    obtain ⟨nl, nr, apart⟩ := nodup_node.1 hn
    obtain ⟨p, hp⟩ := l.exists_leaf
    obtain ⟨q, hq⟩ := r.exists_leaf
    simp only [leaves_node, List.mem_append] at mem
    have := mem p; have := mem q; have := apart p
    have hl := leaf_of_only (x := p) nl fun z hz => by
      have := mem z; have := apart z; clear mem apart hn nl nr; grind
    have hr := leaf_of_only (x := q) nr fun z hz => by
      have := mem z; have := apart z; clear mem apart hn nl nr hl; grind
    clear mem apart hn nl nr; unfold Joins; grind

/-- Lemma 6.14 keeps the key `K` on `X₁` if it is lucky, or else the first way if that is, or else
the second way, untested. `v₁` is the mixed child of the juncture `v`. -/
def luckyKey (X₁ X₂ : List Nat) (F : Forest) (v v₁ : Tree) (x₃ : Nat) (K : Picks) : Picks :=
  if (F ⊖ keyEdges X₁ K).countP (isOpen X₂) ≠ 1 then K
  else if (F ⊖ keyEdges X₁ (repick v (leaf x₃) K)).countP (isOpen X₂) ≠ 1 then repick v (leaf x₃) K
  else repick v (towards X₁ v₁) K

/-- The shapes of an extreme juncture: two stems, or a stem and a leaf of either side. -/
def Shaped (X₁ X₂ : List Nat) (v : Tree) : Prop :=
  ∃ l r x₁ x₃ n, Joins v l r ∧ Stem X₁ X₂ x₁ x₃ n r ∧
    ((∃ x₂ x₄ k, Stem X₁ X₂ x₂ x₄ k l) ∨ ∃ x₂, l = leaf x₂ ∧ (x₂ ∈ X₁ ∨ x₂ ∈ X₂))

theorem Shaped.symm {X₁ X₂} : Shaped X₁ X₂ v → Shaped X₂ X₁ v :=
  fun ⟨l, r, x₁, x₃, n, j, stem, other⟩ => ⟨l, r, x₃, x₁, n, j, stem.symm,
    other.imp (fun ⟨_, _, _, k⟩ => ⟨_, _, _, k.symm⟩) (.imp fun _ => .imp_right .symm)⟩

theorem Overlapping.sides (h : Overlapping T F α a b t)
    (np : NoPort a.leaves b.leaves t ∧ NoPort b.leaves a.leaves t) : Sides a.leaves b.leaves t :=
  ⟨h.nodup, fun _ => h.disjoint, ⟨h.left.s1, h.right.s1⟩, ⟨h.left.s2, h.right.s2⟩, np⟩

namespace Overlapping

variable (h : Overlapping T F α a b t) (sides : Sides a.leaves b.leaves t)
include h

/-- The two leaves of a side under a two-cross are siblings in T. -/
theorem cross_siblings (hv : v ∈ t.subtrees) (j : Joins v l r) (sl :
    Stem a.leaves b.leaves x₁ x₃ n l)
    (sr : Stem a.leaves b.leaves x₂ x₄ k r) : x₁ ≠ x₂ ∧ Siblings [α] (leaf x₁) (leaf x₂) := by
  have ne : x₁ ≠ x₂ := fun e => j.disjoint (nodup_of_subtree hv h.nodup) sl.left.1 (e ▸ sr.left.1)
  obtain ⟨u, hu, trace⟩ :=
    h.left.embeds.clade_down h.nodup v hv x₁ sl.left.2 (j.mem.2 (.inl sl.left.1))
  refine ⟨ne, u, mem_vertices.2 ⟨α, .head _, h.joins.subtree hu⟩,
    cherry_of_leaves (nodup_of_subtree hu h.nodup_left) ne fun z => ?_⟩
  rw [← sl.mem, ← sr.mem, ← or_and_right, ← j.mem]
  exact ⟨fun k => have za :=
    mem_leaves_of_subtree hu k; ⟨(trace z za).1 k, za⟩, fun k => (trace z k.2).2 k.1⟩

/-- Lemma 5.2: by S2 a third edge hangs between `x₁` and `x₂`, and keeps the juncture live. -/
theorem twoCross_allowed (hv : v ∈ t.subtrees) (j : Joins v l r) (sl :
    Stem a.leaves b.leaves x₁ x₃ n l)
    (sr : Stem a.leaves b.leaves x₂ x₄ k r) : Allows T F α (.twoCross x₁ x₂ x₃ x₄) := by
  obtain ⟨p, kl, -, ul, -, ll, -⟩ := sl.first_way
  obtain ⟨q, kr, -, ur, -, lr, -⟩ := sr.first_way
  obtain ⟨s, js, both⟩ := kl.severs.joins j kr.severs
  have far := (j.spaced.1 (h.left.s2.subtree hv)).2.2 sl.meets sr.meets
  rw [sl.nearest, sr.nearest] at far
  have cut : IsCut F [leaf x₁, leaf x₂, leaf x₃, leaf x₄] :=
    (both.isCut h.pair.nodup h.root hv (.inl (js.live.2 (.imp ll lr (by omega))))).perm
      (by rw [ul, ur]; same_edges)
  have first := h.cross_siblings hv j sl sr
  have second := h.symm.cross_siblings hv j sl.symm sr.symm
  have ne {x y} (hx : x ∈ a.leaves) (hy : y ∈ b.leaves) : x ≠ y := fun e => h.disjoint hx (e ▸ hy)
  exact ⟨h.site, ⟨first.2, second.2, sl.siblings (j.left (h.vertex hv)),
    sr.siblings (j.right (h.vertex hv)), by
      simp [first.1, second.1, ne sl.left.2 sl.symm.left.2, ne sl.left.2 sr.symm.left.2,
        ne sr.left.2 sl.symm.left.2, ne sr.left.2 sr.symm.left.2]⟩, cut, cut.grows nofun⟩

include sides

/-- **Lemma 6.14.** The key that is kept is lucky, leaves the root live, and keeps I3. -/
theorem lucky {K s} (built : Interleaved a.leaves b.leaves t K s) (hv : v ∈ t.subtrees)
    (j : Joins v (leaf x₂) r) (h₂ : x₂ ∈ a.leaves) (stem : Stem a.leaves b.leaves x₁ x₃ n r) :
    let K₁ := luckyKey a.leaves b.leaves F v r x₃ K
    ∃ p, Key a.leaves t K₁ [] p ∧ p.Live ∧ (∀ c ∈ p.all, NoBarePath b.leaves c) ∧
      (F ⊖ keyEdges a.leaves K₁).countP (isOpen b.leaves) ≠ 1 := by
  have count {K p} (k : Key a.leaves t K [] p) :
      (F ⊖ keyEdges a.leaves K).countP (isOpen b.leaves) = p.all.countP (isOpen b.leaves) := by
    have k := (k.isKey h.pair.nodup (root_mem_vertices h.root) h.nodup_left h.left.embeds.subset).2
    rw [List.nil_append] at k
    rw [(k.cut_perm h.pair.nodup h.root).countP_eq, List.countP_append,
      List.countP_eq_zero (l := F.erase t) |>.2 fun _ hs => Bool.eq_false_iff.1 <|
        isOpen_exclusive (exclusive_of_erase h.pair.nodup h.root h.right.embeds.subset hs)]; rfl
  obtain ⟨p, p', w, lives⟩ := built.ways sides hv (by simp [j.meets, stem.meets])
    (by simp [j.meets, stem.symm.meets]) (ways_at_juncture j h₂ stem (sides.s2.1.subtree hv))
  have live := built.I1 h.left.embeds.meets (not_bare_of_open h.left.isOpen)
  simp only [luckyKey]
  split
  · exact ⟨s, built.key, live, built.I3 sides, ‹_›⟩
  split <;> rename_i first
  · exact ⟨p, w.first.1, lives live, w.first.2.spaced, first⟩
  · refine ⟨p', w.second.1, w.live (lives live), w.second.2.spaced, ?_⟩
    rw [count w.first.1] at first
    rw [count w.second.1, w.count_all]; omega

/-- The lucky key on `a`, and then Lemma 6.9 on `b`. -/
theorem juncture_ready {K s} (built : Interleaved a.leaves b.leaves t K s) (hv : v ∈ t.subtrees)
    (j : Joins v (leaf x₂) r) (h₂ : x₂ ∈ a.leaves) (stem : Stem a.leaves b.leaves x₁ x₃ n r) :
    let K₁ := luckyKey a.leaves b.leaves F v r x₃ K
    Ready b.leaves (F ⊖ keyEdges a.leaves K₁) (Allows T F α <| .juncture a b x₁ x₃ K₁ ·) := by
  obtain ⟨p, k, live, spaced, lucky⟩ := h.lucky sides built hv j h₂ stem
  generalize luckyKey a.leaves b.leaves F v r x₃ K = K₁ at k lucky
  obtain ⟨key, k⟩ := k.isKey h.pair.nodup
    (root_mem_vertices h.root) h.nodup_left h.left.embeds.subset
  rw [List.nil_append] at k
  have cut := k.isCut h.pair.nodup h.root (self_mem_subtrees t) (.inl live)
  have pair := (cut_subforest h.pair.nodup (keyEdges a.leaves K₁)).isPair h.pair
  refine ⟨⟨pair.nodup, h.symm.nodup_left⟩, fun _ => pair.mem_of_vertex (h.joins.right h.site),
    fun c hc => ?_, fun K₂ cut₂ => ⟨h.site, ⟨h.joins, ⟨t, h.root, h.right.embeds⟩, stem.left.2,
      stem.symm.left.2, stem.siblings (j.right (h.vertex hv)), key, lucky, cut₂⟩, cut,
      keepCherry_grows (Nat.le_trans ?_ (Nat.le_of_eq cut₂.2.symm))⟩⟩
  · exact (List.mem_append.1 ((k.cut_perm h.pair.nodup h.root).mem_iff.1 hc)).elim (spaced c)
      (.exclusive <| exclusive_of_erase h.pair.nodup h.root h.right.embeds.subset ·)
  · have ne : x₁ ≠ x₂ :=
      fun e => j.symm.disjoint (nodup_of_subtree hv h.nodup) stem.left.1 (by simp [e])
    have := List.length_pos_of_mem ((List.mem_erase_of_ne ne).2 stem.left.2)
    rw [List.length_erase_of_mem h₂] at this
    rw [cut]; simp only [keyEdges, List.length_append, List.length_map]; omega

/-- A vertex with leaves of both sides lies on a stem, or above an extreme juncture. -/
def Settled (_ : Overlapping T F α a b t) (w : Tree) : Prop :=
  (∃ v ∈ w.subtrees, Shaped a.leaves b.leaves v) ∨ Outside a.leaves w ∧ Outside b.leaves w ∧
    ∃ x₁ x₃ n, Stem a.leaves b.leaves x₁ x₃ n w

omit sides in
theorem Settled.symm (s : h.Settled v) : h.symm.Settled v :=
  s.imp (.imp fun _ => .imp_right .symm) fun ⟨p, q, x₁, x₃, n, stem⟩ => ⟨q, p, x₃, x₁, n, stem.symm⟩

/-- One child has only leaves of `a`, and the other only leaves of `b`. By (NP) both are leaves. -/
theorem settled_apart (inner : ∀ x, b ≠ leaf x) (hv : v ∈ t.subtrees) (j : Joins v l r)
    (la : meets a.leaves l) (lb : meets b.leaves l = false) (ra : meets a.leaves r = false)
    (rb : meets b.leaves r) (out : Outside a.leaves v) : h.Settled v := by
  obtain ⟨x₃, rfl⟩ := sides.noPort.1 v hv l r j la ra rb out
  have out' : Outside b.leaves v := Classical.byContradiction fun no =>
    inner x₃ <| leaf_of_only h.symm.nodup_left fun z zb => List.mem_singleton.1 <|
      (j.mem.1 (Classical.byContradiction fun k => no ⟨z, zb, k⟩)).resolve_left
        (meets_false.1 lb z · zb)
  obtain ⟨x₁, rfl⟩ := sides.noPort.2 v hv _ l j.symm rb lb la out'
  exact .inr ⟨out, out', x₁, x₃, 0, .cherry j (by simpa [meets] using And.intro la lb)
    (by simpa [meets] using And.intro rb ra)⟩

/-- One child has leaves of both sides, and the other has no leaf of `b`. -/
theorem settled_above (hv : v ∈ t.subtrees) (j : Joins v l r) (below : h.Settled l)
    (rb : meets b.leaves r = false) : h.Settled v := by
  obtain cut | ⟨oa, ob, x₁, x₃, n, stem⟩ := below
  · exact .inl (cut.imp fun _ => .imp_left j.subtree)
  have up {X} (o : Outside X l) (no : meets X r = false) : Outside X v :=
    o.imp fun x k => ⟨k.1, fun m => (j.mem.1 m).elim k.2 (meets_false.1 no x · k.1)⟩
  cases ra : meets a.leaves r
  · exact .inr ⟨up oa ra, up ob rb, x₁, x₃, _, .pendant j ra rb stem⟩
  obtain ⟨x₂, rfl⟩ := sides.noPort.2 v hv l r j stem.symm.meets rb ra (up ob rb)
  exact .inl ⟨v, self_mem_subtrees v, _, _, _, _, _, j.symm, stem,
    .inr ⟨x₂, rfl, .inl (by simpa [meets] using ra)⟩⟩

theorem settled (ia : ∀ x, a ≠ leaf x) (ib : ∀ x, b ≠ leaf x) :
    ∀ v ∈ t.subtrees, meets a.leaves v → meets b.leaves v → h.Settled v := by
  intro v
  induction v with
  | leaf x => exact fun _ p q =>
    (h.disjoint (x := x) (by simpa [meets] using p) (by simpa [meets] using q)).elim
  | node l r ihl ihr =>
    intro hv ma mb
    have mixed {l' r'} (j : Joins (node l r) l' r') (below : h.Settled l')
        (ih : meets a.leaves r' → meets b.leaves r' → h.Settled r') : h.Settled (node l r) := by
      cases rb : meets b.leaves r'
      · exact h.settled_above sides hv j below rb
      cases ra : meets a.leaves r'
      · exact Settled.symm _ (h.symm.settled_above sides.symm hv j (Settled.symm h below) ra)
      exact .inl <| below.elim (.imp fun _ => .imp_left j.subtree) fun ⟨_, _, _, _, _, sl⟩ =>
        (ih ra rb).elim (.imp fun _ => .imp_left j.symm.subtree) fun ⟨_, _, _, _, _, sr⟩ =>
          ⟨_, self_mem_subtrees _, _, _, _, _, _, j, sr, .inl ⟨_, _, _, sl⟩⟩
    have apart {l' r'} (j : Joins (node l r) l' r') la lb ra rb : h.Settled (node l r) :=
      (h.outside hv j lb ra).elim (h.settled_apart sides ib hv j la lb ra rb)
        fun out => Settled.symm _ (h.symm.settled_apart sides.symm ia hv j.symm rb ra lb la out)
    have ihl := ihl (left_mem_subtrees hv); have ihr := ihr (right_mem_subtrees hv)
    by_cases ml : meets a.leaves l ∧ meets b.leaves l
    · exact mixed (.inl rfl) (ihl ml.1 ml.2) ihr
    by_cases mr : meets a.leaves r ∧ meets b.leaves r
    · exact mixed (.inr rfl) (ihr mr.1 mr.2) ihl
    have one := apart (.inl rfl); have other := apart (.inr rfl)
    revert ma mb ml mr one other; simp only [meets]
    cases meets a.leaves l <;> cases meets b.leaves l <;> cases meets a.leaves r <;>
      cases meets b.leaves r <;> simp

/-- With no port and no dangling leaf there is an extreme juncture. -/
theorem exists_shaped (ia : ∀ x, a ≠ leaf x) (ib : ∀ x, b ≠ leaf x) :
    ∃ v ∈ t.subtrees, Shaped a.leaves b.leaves v :=
  (h.settled sides ia ib t (self_mem_subtrees t) h.left.embeds.meets
    h.right.embeds.meets).resolve_right fun ⟨⟨x, xa, xt⟩, _⟩ => xt (h.left.embeds.subset x xa)

end Overlapping

end Rspr.Approx
