import Basic.Blocks
import Basic.Multi
import Checker.Prices.Duality
import Checker.Result

/-!
# The upper bound: an agreement forest of binary trees

Each component is followed up from its leaves until it is whole. Two components that meet at a
vertex overlap. A whole component must have the shape that it has in the first tree.
-/

namespace Rspr
open Tree

/-- The component of each leaf, and the size of each component. -/
structure Partition where
  owner : Array Nat
  size : Array Nat

/-- The part of a component that lies under a vertex. The child with the least leaf comes first. -/
structure Rising where
  tree : Tree
  (least size : Nat)

def Rising.join (p q : Rising) : Rising :=
  if p.least ≤ q.least then ⟨node p.tree q.tree, p.least, p.size + q.size⟩
  else ⟨node q.tree p.tree, q.least, p.size + q.size⟩

namespace Partition

def label (P : Partition) (p : Rising) : Nat := P.owner[p.least]!

def isWhole (P : Partition) (p : Rising) : Bool := P.size[P.label p]! ≤ p.size

/-- Guess the components' shapes from one tree. -/
def guess (P : Partition) (S : Tree) (shapes : Array Tree) : Option Rising × Array Tree :=
  let finish := fun p shapes =>
    if P.isWhole p then (none, shapes.set! (P.label p) p.tree) else (some p, shapes)
  match S with
  | leaf x => finish ⟨leaf x, x, 1⟩ shapes
  | node a b =>
    let (left, shapes) := P.guess a shapes
    match left, P.guess b shapes with
    | some p, (some q, shapes) => finish (p.join q) shapes
    | _, (right, shapes) => (left <|> right, shapes)

def finish (P : Partition) (shapes : Array Tree) (p : Rising) : Checked (Option Rising) :=
  if !P.isWhole p then pure (some p)
  else if shapes[P.label p]? = some p.tree then pure none
  else throw s!"component {P.label p + 1} has another shape than in the first tree"

def follow (P : Partition) (shapes : Array Tree) : Tree → Checked (Option Rising)
  | leaf x => P.finish shapes ⟨leaf x, x, 1⟩
  | node a b => do
    match ← P.follow shapes a, ← P.follow shapes b with
    | some p, some q =>
      require (P.label p == P.label q) s!"components {P.label p + 1} and {P.label q + 1} overlap"
      P.finish shapes (p.join q)
    | some p, none => pure (some p)
    | none, right => pure right

def followAll (P : Partition) (shapes : Array Tree) : List Tree → Checked Unit
  | [] => pure ()
  | T :: trees => do
    require (← P.follow shapes T).isNone "a component is not whole"
    P.followAll shapes trees

/-- Check that the partition is an agreement forest of trees on the leaves below `n`. -/
def check (P : Partition) (n : Nat) (trees : List Tree) : Checked Unit := within "the forest" do
  let shapes := (P.guess (trees.headD (leaf 0)) (.replicate P.size.size (leaf 0))).2
  P.followAll shapes trees
  require (shapes.size == P.size.size && isRange (shapes.toList.flatMap leaves) n &&
    shapes.toList.zipIdx.all fun (t, l) => t.leaves.all (P.owner[·]! == l)) "it is no partition"

/-- There is a tree, and it has the shape `t`. -/
def Like (found : Option Tree) (t : Tree) : Prop := ∃ s, found = some s ∧ Same s t

/-- Under a vertex, a component is the one that rises, or is absent, or is whole. -/
def Follows (P : Partition) (shapes : Array Tree) (r : Option Rising) (l : Nat)
    (found : Option Tree) :
    Prop :=
  (∃ p, r = some p ∧ P.label p = l ∧ Like found p.tree) ∨
    (∀ p, r = some p → P.label p ≠ l) ∧ (found = none ∨ ∃ t, shapes[l]? = some t ∧ Like found t)

variable {P : Partition} {shapes : Array Tree} {T S t : Tree} {B : List Nat} {r : Option Rising}
  {l : Nat}

theorem Follows.finish {p found} (h : P.Follows shapes (some p) l found)
    (done : P.finish shapes p = .ok r) : P.Follows shapes r l found := by
  unfold Partition.finish at done
  split at done
  · exact pure_ok.1 done ▸ h
  split at done <;> checks [] at done
  subst done; simp only [Follows] at *; grind

theorem Like.leaves {x} (h : Like (S.restrict B) t) (hx : x ∈ t.leaves) : x ∈ S.leaves :=
  let ⟨_, e, same⟩ := h; ((mem_restrict e).1 (same.perm.mem_iff.2 hx)).1

theorem follow_sound (hn : S.leaves.Nodup) (h : P.follow shapes S = .ok r)
    (mem : ∀ x ∈ S.leaves, x ∈ B ↔ P.owner[x]! = l)
      (whole : ∀ t, shapes[l]? = some t → ∀ x ∈ B, x ∈ t.leaves) :
    P.Follows shapes r l (S.restrict B) := by
  induction S generalizing r with
  | leaf x =>
    refine Follows.finish ?_ h
    by_cases e : P.owner[x]! = l
    · exact .inl ⟨_, rfl, e, _, if_pos ((mem x (by simp)).2 e), .refl _⟩
    · exact .inr ⟨by simpa [label], .inl (if_neg (mt (mem x (by simp)).1 e))⟩
  | node a b iha ihb =>
    obtain ⟨na, nb, apart⟩ := nodup_node.1 hn
    checks [follow] at h
    obtain ⟨ra, ha, rb, hb, h⟩ := h
    replace iha := iha na ha fun x m => mem x (by simp [m])
    replace ihb := ihb nb hb fun x m => mem x (by simp [m])
    have alone : ∀ c d : Tree, (∀ x, x ∈ c.leaves → x ∉ d.leaves) → ∀ t, shapes[l]? = some t →
        Like (c.restrict B) t → d.restrict B = none := fun c d apart t e like =>
      Option.eq_none_iff_forall_ne_some.2 fun s hs =>
        let ⟨x, hx⟩ := s.exists_leaf
        let ⟨xd, xB⟩ := (mem_restrict hs).1 hx
        apart x (like.leaves (whole t e x xB)) xd
    have inA := alone a b apart
    have inB := alone b a fun x h h' => apart x h' h
    have left : b.restrict B = none → (node a b).restrict B = a.restrict B := fun e => by
      rw [restrict, e]; cases a.restrict B <;> rfl
    have right : a.restrict B = none → (node a b).restrict B = b.restrict B := fun e => by
      rw [restrict, e]
    have both : ∀ p q : Rising, Like (a.restrict B) p.tree → Like (b.restrict B) q.tree →
        Like ((node a b).restrict B) (p.join q).tree := by
      rintro p q ⟨s, e, same⟩ ⟨s', e', same'⟩
      simp only [restrict, e, e', Rising.join]; split
      · exact ⟨_, rfl, .node same same'⟩
      · exact ⟨_, rfl, .swap same same'⟩
    have nothing : ∀ t, ¬Like none t := by simp [Like]
    have absent : ∀ {found}, P.Follows shapes none l found →
        found = none ∨ ∃ t, shapes[l]? = some t ∧ Like found t := by simp [Follows]
    -- A child that the component does not rise from hides nothing from the other child.
    have keepLeft : ∀ {r}, P.Follows shapes r l (a.restrict B) →
      P.Follows shapes none l (b.restrict B) →
        P.Follows shapes r l ((node a b).restrict B) := fun fa fb => by
      rcases absent fb with e | ⟨t, e, like⟩
      · rwa [left e]
      · rw [inB t e like] at fa; rw [right (inB t e like)]
        exact .inr ⟨(fa.resolve_left fun ⟨_, _, _, n⟩ => nothing _ n).1, .inr ⟨t, e, like⟩⟩
    rcases ra with _ | p
    · obtain rfl := pure_ok.1 h
      rcases absent iha with e | ⟨t, e, like⟩
      · rwa [right e]
      · rw [inA t e like] at ihb; rw [left (inA t e like)]
        exact .inr ⟨(ihb.resolve_left fun ⟨_, _, _, n⟩ => nothing _ n).1, .inr ⟨t, e, like⟩⟩
    rcases rb with _ | q
    · exact pure_ok.1 h ▸ keepLeft iha ihb
    checks [] at h
    have label : P.label (p.join q) = P.label p := by rw [Rising.join]; split; rfl; exact h.1.symm
    refine Follows.finish ?_ h.2
    simp only [Follows, Option.some.injEq, exists_eq_left', forall_eq', label, ← h.1] at iha ihb ⊢
    by_cases e : P.label p = l <;>
      simp only [e, true_and, false_and, ne_eq, not_true, not_false_iff,
      or_false, false_or] at iha ihb ⊢
    · exact both p q iha ihb
    · exact absent (keepLeft (.inr ⟨by simp, iha⟩) (.inr ⟨by simp, ihb⟩))

theorem follow_subtree (h : P.follow shapes T = .ok r) (hS : S ∈ T.subtrees) :
    ∃ r, P.follow shapes S = .ok r := by
  induction T generalizing r with
  | leaf x => exact ⟨r, mem_subtrees_leaf.1 hS ▸ h⟩
  | node a b iha ihb =>
    rcases mem_subtrees_node.1 hS with rfl | m
    · exact ⟨r, h⟩
    checks [follow] at h
    obtain ⟨_, ha, _, hb, _⟩ := h
    exact m.elim (iha ha) (ihb hb)

theorem followAll_sound {trees} (h : P.followAll shapes trees = .ok ()) :
    ∀ T ∈ trees, P.follow shapes T = .ok none := by
  induction trees with
  | nil => simp
  | cons T trees ih =>
    checks [followAll, Option.isNone_iff_eq_none] at h
    obtain ⟨_, h, rfl, rest⟩ := h
    exact List.forall_mem_cons.2 ⟨h, ih rest⟩

theorem check_sound {n trees} (h : P.check n trees = .ok ())
    (perm : ∀ T ∈ trees, T.leaves.Perm (List.range n)) :
    Agrees trees (P.owner[·]!) ∧ blockCount (P.owner[·]!) (List.range n) ≤ P.size.size := by
  checks [check] at h
  generalize (P.guess _ _).2 = shapes at h
  obtain ⟨followed, ⟨size, range⟩, owned⟩ := h
  let f := fun x : Nat => P.owner[x]!
  have home : ∀ x ∈ List.range n, ∃ t, shapes[f x]? = some t ∧ x ∈ t.leaves := fun x hx => by
    obtain ⟨t, ht, m⟩ := List.mem_flatMap.1 ((perm_of_isRange range).mem_iff.2 hx)
    obtain ⟨l, e⟩ := List.mem_iff_getElem?.1 ht
    have : f x = l := owned (t, l) (List.mem_zipIdx_iff_getElem?.2 e) x m
    exact ⟨t, by simpa [this] using e, m⟩
  have nodup := fun T hT => (perm T hT).nodup_iff.2 List.nodup_range
  have inBlock : ∀ T ∈ trees, ∀ x ∈ T.leaves, ∀ l, f x = l → x ∈ block f (List.range n) l :=
    fun T hT x hx l e => mem_block.2 ⟨(perm T hT).mem_iff.1 hx, e⟩
  have whole : ∀ l t, shapes[l]? = some t → ∀ x ∈ block f (List.range n) l, x ∈ t.leaves :=
    fun l t e x hx => by
      have := mem_block.1 hx; have := home x this.1; clear home owned inBlock; grind
  have follows := fun T hT S (hS : S ∈ T.subtrees) r (h : P.follow shapes S = .ok r) l =>
    follow_sound (nodup_of_subtree hS (nodup T hT)) h (fun x hx => ⟨fun m => (mem_block.1 m).2,
      inBlock T hT x (mem_leaves_of_subtree hS hx) l⟩) (whole l)
  show Agrees trees f ∧ blockCount f _ ≤ _
  refine ⟨⟨fun T hT S hS x hx x' hx' y hy y' hy' ny ny' e e' => ?_,
    fun T hT U hU x y z p q t u => ?_⟩, ?_⟩
  · obtain ⟨r, hr⟩ := follow_subtree (followAll_sound followed T hT) hS
    have rises : ∀ x ∈ S.leaves, ∀ y ∈ T.leaves, y ∉ S.leaves → f x = f y →
      r.map P.label = some (f x) := by
      intro x hx y hy ny e
      obtain ⟨s, hs⟩ := exists_restrict hx (inBlock T hT x (mem_leaves_of_subtree hS hx) _ rfl)
      rcases follows T hT S hS r hr (f x) with ⟨p, rfl, label, _⟩ | ⟨_, absent | ⟨t, ht, like⟩⟩
      · simp [label]
      · cases hs.symm.trans absent
      · exact (ny (like.leaves (whole _ t ht y (inBlock T hT y hy _ e.symm)))).elim
    exact Option.some.inj ((rises x hx y hy ny e).symm.trans (rises x' hx' y' hy' ny' e'))
  · have xB := inBlock T hT x t.mem.1 _ rfl
    have yB := inBlock T hT y t.mem.2 _ p.symm
    have zB := inBlock U hU z u.mem.2 _ q.symm
    have shape : ∀ V ∈ trees, x ∈ V.leaves →
        ∃ t, shapes[f x]? = some t ∧ Like (V.restrict (block f (List.range n) (f x))) t :=
            fun V hV hx => by
      obtain ⟨s, hs⟩ := exists_restrict hx xB
      rcases follows V hV V V.self_mem_subtrees _ (followAll_sound followed V hV) (f x) with
        ⟨_, ⟨⟩, _⟩ | ⟨_, absent | whole⟩
      · cases hs.symm.trans absent
      · exact whole
    obtain ⟨shape', e, s, hs, same⟩ := shape T hT t.mem.1
    obtain ⟨_, e', s', hs', same'⟩ := shape U hU u.mem.1
    obtain rfl := Option.some.inj (e.symm.trans e')
    exact Triple.excl (nodup U hU) ((triple_restrict hs' xB yB zB).1
      ((same.trans same'.symm).triple ((triple_restrict hs xB yB zB).2 t))) u
  · refine Nat.le_trans (blockCount_le_length (vs := List.range shapes.size) fun x hx => ?_)
      (by simp [size])
    obtain ⟨t, e, _⟩ := home x hx
    exact List.mem_range.2 (Array.getElem?_eq_some_iff.1 e).1

end Partition
end Rspr
