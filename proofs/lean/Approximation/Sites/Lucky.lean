import Approximation.Sites.Interleaved

/-! # Becoming lucky: the two ways of Lemma 6.14 -/

namespace Rspr.Approx
open Tree

/-- `Stem X₁ X₂ x₁ x₃ n t`: `n` edges with no leaf of either side hang from the path that leads from
`t` to the cherry of `x₁` in `X₁` and `x₃` in `X₂`. -/
inductive Stem (X₁ X₂ : List Nat) (x₁ x₃ : Nat) : Nat → Tree → Prop where
  | cherry {w} : Joins w (leaf x₁) (leaf x₃) → x₁ ∈ X₁ ∧ x₁ ∉ X₂ → x₃ ∈ X₂ ∧ x₃ ∉ X₁ →
    Stem X₁ X₂ x₁ x₃ 0 w
  | pendant {n t l r} : Joins t l r → meets X₁ r = false → meets X₂ r = false →
    Stem X₁ X₂ x₁ x₃ n l → Stem X₁ X₂ x₁ x₃ (n + 1) t

variable {X X₁ X₂ : List Nat} {t v l r : Tree} {K : Picks} {p p' q q' s s' : Remains}
  {x₁ x₂ x₃ n : Nat}

namespace Stem

theorem symm (h : Stem X₁ X₂ x₁ x₃ n t) : Stem X₂ X₁ x₃ x₁ n t := by
  induction h with
  | cherry j a b => exact .cherry j.symm b a
  | pendant j a b _ ih => exact .pendant j b a ih

theorem mem (h : Stem X₁ X₂ x₁ x₃ n t) (x : Nat) : x ∈ t.leaves ∧ x ∈ X₁ ↔ x = x₁ := by
  induction h with
  | cherry j a b => simp only [j.mem, leaves_leaf, List.mem_singleton]; grind
  | pendant j a _ _ ih => have := meets_false.1 a x; rw [j.mem]; grind

theorem left (h : Stem X₁ X₂ x₁ x₃ n t) : x₁ ∈ t.leaves ∧ x₁ ∈ X₁ := (h.mem x₁).2 rfl

theorem meets (h : Stem X₁ X₂ x₁ x₃ n t) : meets X₁ t := meets_iff.2 ⟨x₁, h.left⟩

theorem nearest {w} (h : Stem X₁ X₂ x₁ x₃ n t) : nearest w X₁ t = n + 1 := by
  induction h with
  | cherry j a b => exact j.nearest_side (by simp [Approx.meets, a]) (by simp [Approx.meets, b])
  | pendant j a _ h ih => rw [j.nearest_side h.meets a, ih]

theorem siblings {F} (h : Stem X₁ X₂ x₁ x₃ n t) (ht : t ∈ vertices F) :
    Siblings F (leaf x₁) (leaf x₃) := by
  induction h with
  | cherry j => exact ⟨_, ht, j⟩
  | pendant j _ _ _ ih => exact ih (j.left ht)

/-- Cut off both leaves. -/
theorem first_way (h : Stem X₁ X₂ x₁ x₃ n t) :
    ∃ p, Key X₁ t [] [leaf x₃] p ∧ leaf x₃ ∈ sideEdges X₁ t ∧
    under X₁ t = [x₁] ∧ p.2.Perm [leaf x₁, leaf x₃] ∧ (n ≠ 0 → p.Live) ∧
    ∀ c, p.1 = some c → Approx.meets X₂ c = false := by
  induction h with
  | cherry j a b =>
    obtain ⟨s, js, k⟩ := (Key.leaf a.1).side j
      (by simp [Approx.meets, b]) ((Severs.leaf x₃).cut rfl)
    exact ⟨s, k, j.symm.child_side, by simpa [under, a, b] using j.under (X := X₁), js.detach.2,
      nofun, by simp [js.detach.1]⟩
  | pendant j a b _ ih =>
    obtain ⟨p, k, side, one, fallen, -, top⟩ := ih
    obtain ⟨s, js, k⟩ := k.side j a (.whole _)
    refine ⟨s, k, j.side a (.tail _ side), by
      simpa [one, under_exclusive a] using j.under (X := X₁),
      js.whole.1 ▸ fallen, fun _ => js.live.2 (.inr live_whole), fun c e => ?_⟩
    obtain ⟨-, e'⟩ | ⟨d, _, ed, e', k⟩ := js.whole.2 <;> cases e.symm.trans e'
    · exact b
    · simp [k.meets, b, top d ed]

/-- Cut off `x₁` alone. -/
theorem second_way (h : Stem X₁ X₂ x₁ x₃ n t) : ∃ c, Key X₁ t [] [] (some c, [leaf x₁]) ∧
    Approx.meets X₂ c ∧ NoBarePath X₂ c ∧ (n ≠ 0 → isOpen X₂ c) := by
  induction h with
  | cherry j a b =>
    obtain ⟨s, js, k⟩ := (Key.leaf a.1).side j (by simp [Approx.meets, b]) (.leaf x₃)
    exact ⟨leaf x₃, by rcases js with rfl | rfl <;> exact k,
      by simp [Approx.meets, b], trivial, nofun⟩
  | pendant j a b _ ih =>
    obtain ⟨c, k, m, spaced, -⟩ := ih
    obtain ⟨s, rfl | rfl, k⟩ := k.side j a (.whole _) <;>
      exact ⟨_, k, by simp [Approx.meets, isOpen, Spaced, m, b, spaced, Spaced.exclusive b]⟩

end Stem

/-- All that matters of a vertex for which components are open. -/
def Remains.kind (p : Remains) (X : List Nat) : Option (Bool × Bool) :=
  p.1.map fun c => (meets X c, isOpen X c)

theorem Joined.kind (h : Joined s p q) (h' : Joined s' p' q') (hp : p.kind X = p'.kind X)
    (hq : q.kind X = q'.kind X) : s.kind X = s'.kind X := by
  have comm (p q : Remains) : (p.join q).kind X = (q.join p).kind X := by
    rcases p with ⟨_ | _, _⟩ <;> rcases q with ⟨_ | _, _⟩ <;>
      simp [Remains.kind, Remains.join, join, meets, isOpen, Bool.or_comm, bne_comm]
  have : (p.join q).kind X = (p'.join q').kind X := by
    clear h h' comm
    rcases p with ⟨_ | _, _⟩ <;> rcases q with ⟨_ | _, _⟩ <;> rcases p' with ⟨_ | _, _⟩ <;>
      rcases q' with ⟨_ | _, _⟩ <;> simp_all [Remains.kind, Remains.join, join, meets, isOpen]
  rcases h with rfl | rfl <;> rcases h' with rfl | rfl <;> simp only [comm q p, comm q' p', this]

/-- The same picks, but that the fork `v` takes the edge `e`. -/
def repick (v e : Tree) (K : Picks) : Picks := K.map fun k => if k.1 = v then (v, e) else k

/-- The child that has a leaf of `X`. -/
def towards (X : List Nat) : Tree → Tree
  | leaf x => leaf x
  | node l r => if meets X l then l else r

theorem Covers.repick {e} (h : Covers X (forks X r) K) (j : Joins t l r) (hn : t.leaves.Nodup)
    (hv : v ∈ l.subtrees) : repick v e K = K := by
  refine (List.map_congr_left fun k hk => if_neg fun same => ?_).trans K.map_id
  obtain ⟨_, hx⟩ := v.exists_leaf
  exact j.disjoint hn (mem_leaves_of_subtree hv hx) <| mem_leaves_of_subtree
    (mem_forks.1 (h.1.mem_iff.1 (List.mem_map_of_mem hk))).1 (same ▸ hx)

theorem repick_fork {e d K'} (ne : t ≠ v) :
    repick v e ((t, d) :: (K ++ K')) = (t, d) :: (repick v e K ++ repick v e K') := by
  simp [repick, ne]

/-- Two keys on `X₁` that differ only at the juncture. The second leaves one more open component. -/
structure Ways (X₁ X₂ : List Nat) (t : Tree) (K K' : Picks) (p p' : Remains) : Prop where
  first : Key X₁ t K [] p ∧ KeepsApart X₂ t p
  second : Key X₁ t K' [] p' ∧ KeepsApart X₂ t p'
  kind : p.kind X₂ = p'.kind X₂
  count : p'.2.countP (isOpen X₂) = p.2.countP (isOpen X₂) + 1

theorem Ways.live {K'} (h : Ways X₁ X₂ t K K' p p') (live : p.Live) : p'.Live := by
  simpa [Remains.kind, Remains.Live, show p.1.isSome from live] using
    congrArg Option.isSome h.kind.symm

theorem Ways.count_all {K'} (h : Ways X₁ X₂ t K K' p p') :
    p'.all.countP (isOpen X₂) = p.all.countP (isOpen X₂) + 1 := by
  have kind := h.kind; have count := h.count; clear h
  rcases p with ⟨_ | _, _⟩ <;> rcases p' with ⟨_ | _, _⟩ <;>
    simp_all [Remains.kind, Remains.all, List.countP_cons] <;> omega

/-- At the juncture `v`, ẽ is the edge of `x₃`, or the edge below the first pendant edge. -/
theorem ways_at_juncture {v₁} (j : Joins v (leaf x₂) v₁) (h₂ : x₂ ∈ X₁) (stem :
    Stem X₁ X₂ x₁ x₃ n v₁)
    (s2 : S2 X₁ v) : ∃ p p', Ways X₁ X₂ v [(v, leaf x₃)] [(v, towards X₁ v₁)] p p' ∧ p.Live := by
  have m : meets X₁ (leaf x₂) := by simpa [meets]
  have far := (j.spaced.1 s2).2.2 m stem.meets
  rw [stem.nearest, nearest] at far
  obtain ⟨q, k, side, -, fallen, live, top⟩ := stem.first_way
  obtain ⟨p, js, k⟩ := (Key.leaf h₂).fork k j m stem.meets (.tail _ side)
  obtain ⟨c, e⟩ := Option.isSome_iff_exists.1 (live (by omega))
  obtain ⟨top₁, fallen₁⟩ := Joined.detach (q := (some (leaf x₂), [])) js.symm
  have fallen₁ := fallen₁.trans (fallen.append_right _)
  have inclusive := stem.meets
  cases stem with
  | cherry => omega
  | @pendant n _ l r jl a b stem =>
    obtain ⟨d, k', -, spaced, isOpen⟩ := stem.second_way
    obtain ⟨q', js, k'⟩ := (k'.cut live_whole).side jl a (.whole r)
    obtain rfl : q' = (some r, [d, leaf x₁]) := by rcases js with rfl | rfl <;> rfl
    obtain ⟨p', js, k'⟩ := (Key.leaf h₂).fork k' j m inclusive (.tail _ jl.child_side)
    obtain ⟨top₂, fallen₂⟩ := Joined.detach (q := (some (leaf x₂), [])) js.symm
    rw [show towards X₁ v₁ = l by rcases jl with rfl | rfl <;> simp [towards, a, stem.meets]]
    refine ⟨p, p', ⟨⟨k, .exclusive (fun c hc => ?_) (top₁ ▸ top)⟩,
      ⟨k', .exclusive (fun c hc => ?_) (by simp [top₂, b])⟩, ?_, ?_⟩,
      by simp [Remains.Live, top₁, e]⟩
    · rw [Remains.mem_all, top₁, fallen₁.mem_iff] at hc
      obtain e | hc := hc
      · exact .exclusive (top c e)
      · obtain rfl | rfl | rfl := by simpa [Remains.all] using hc
        all_goals trivial
    · rw [Remains.mem_all, top₂, fallen₂.mem_iff] at hc
      obtain rfl | rfl | rfl | rfl := by simpa [Remains.all] using hc
      all_goals first | exact .exclusive b | trivial
    · simp [Remains.kind, top₁, top₂, e, b, top c e, isOpen_exclusive b, isOpen_exclusive (top c e)]
    · rw [fallen₁.countP_eq, fallen₂.countP_eq]
      simp only [Remains.all, List.countP_append, List.countP_cons, isOpen (by omega)]; rfl

/-- Away from the juncture, both ways keep the edges of the interleaved key. -/
theorem Interleaved.ways {e e'} (h : Interleaved X₁ X₂ t K s) (sides : Sides X₁ X₂ t)
    (hv : v ∈ t.subtrees) (h₁ : meets X₁ v) (h₂ : meets X₂ v)
    (base : ∃ p p', Ways X₁ X₂ v [(v, e)] [(v, e')] p p' ∧ p.Live) :
    ∃ p p', Ways X₁ X₂ t (repick v e K) (repick v e' K) p p' ∧ (s.Live → p.Live) := by
  have start {c : Prop} {K s} (k : Key X₁ v K [] s) :
      ∃ p p', Ways X₁ X₂ v (repick v e K) (repick v e' K) p p' ∧ (c → p.Live) := by
    obtain ⟨p, p', w, live⟩ := base
    obtain ⟨k, rfl, only⟩ := List.map_eq_singleton_iff.1
      (List.perm_singleton.1 (k.covers.1.trans w.first.1.covers.1.symm))
    exact ⟨p, p', by simpa [repick, only] using w, fun _ => live⟩
  induction h with
  | robust no => simp [meets_of_subtree hv h₂] at no
  | @side t l r _ _ _ j hl hr _ _ key ih =>
    obtain rfl | hv | hv := j.mem_subtrees.1 hv
    · exact start key
    · obtain ⟨p, p', w, -⟩ := ih (sides.child j) hv
      have up {K p} (h : Key X₁ l K [] p ∧ KeepsApart X₂ l p) :
          ∃ s, Joined s p (some r, []) ∧ Key X₁ t K [] s ∧ KeepsApart X₂ t s :=
        let ⟨s, js, k⟩ := h.1.side j hr (.whole r)
        ⟨s, js, k, h.2.side j js sides.nodup sides.s1.2⟩
      obtain ⟨s, js, first⟩ := up w.first
      obtain ⟨s', js', second⟩ := up w.second
      exact ⟨s, s', ⟨first, second, js.kind js' w.kind rfl, by
        rw [js.whole.1, js'.whole.1, w.count]⟩,
        fun _ => js.live.2 (.inr live_whole)⟩
    · simp [meets_of_subtree hv h₁] at hr
  | @fork t l r _ _ pl pr _ j hl hr _ kl kr live _ old key ihl ihr =>
    have up {K K' p q} (h : Key X₁ l K [] p ∧ KeepsApart X₂ l p)
        (h' : Key X₁ r K' [] q ∧ KeepsApart X₂ r q) (live : q.Live) :
        ∃ s, Joined s p q.detach ∧ Key X₁ t ((t, r) :: (K ++ K')) [] s ∧ KeepsApart X₂ t s :=
      let ⟨s, js, key⟩ := h.1.fork (h'.1.cut live) j hl hr (.head _)
      ⟨s, js, key, h.2.fork h'.2 j js sides hr h'.1 live⟩
    have left := And.intro kl.key (kl.keepsApart (sides.child j))
    have right := And.intro kr.key (kr.keepsApart (sides.child j.symm))
    obtain rfl | hv | hv := j.mem_subtrees.1 hv
    · exact start key
    · obtain ⟨p, p', w, lives⟩ := ihl (sides.child j) hv
      obtain ⟨s, js, first⟩ := up w.first right live
      obtain ⟨s', js', second⟩ := up w.second right live
      simp only [repick_fork fun k : t = v => j.not_subtree (k ▸ hv),
        kr.key.covers.repick j sides.nodup hv]
      refine ⟨s, s', ⟨first, second, js.kind js' w.kind rfl, ?_⟩,
        fun k => js.live.2 ((old.live.1 k).imp_left lives)⟩
      simp only [js.detach.2.countP_eq, js'.detach.2.countP_eq, List.countP_append, w.count]; omega
    · obtain ⟨p, p', w, lives⟩ := ihr (sides.child j.symm) hv
      obtain ⟨s, js, first⟩ := up left w.first (lives live)
      obtain ⟨s', js', second⟩ := up left w.second (w.live (lives live))
      simp only [repick_fork fun k : t = v => j.symm.not_subtree (k ▸ hv),
        kl.key.covers.repick j.symm sides.nodup hv]
      refine ⟨s, s', ⟨first, second, js.kind js' rfl rfl, ?_⟩, fun k => js.live.2 (old.live.1 k)⟩
      simp only [js.detach.2.countP_eq, js'.detach.2.countP_eq, List.countP_append,
        w.count_all]; omega

end Rspr.Approx
