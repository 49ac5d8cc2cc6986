import Checker.Forests.Prices
import Checker.Parts.Frame
import Checker.Solutions

/-! # The parts of a tree and a forest. Each part takes a pass over the whole trees. -/

namespace Rspr.Forests
open Tree

/-- The tree on the leaves that `σ` numbers. -/
def pick (σ : Nat → Option Nat) : Tree → Option Tree
  | leaf x => (σ x).map leaf
  | node a b =>
    match pick σ a, pick σ b with
    | some a, some b => some (node a b)
    | some a, none => some a
    | none, b => b

/-- Whether the tree has leaves of the part, and of the rest. It is `none` if a clade has both,
and lacks some that the tree has of the part. -/
def scan (inPart inRest : Nat → Bool) : Tree → Option (Bool × Bool)
  | leaf x => some (inPart x, inRest x)
  | node a b => do
    let (p, q) := (← scan inPart inRest a, ← scan inPart inRest b)
    if p.1 && q.1 && (p.2 || q.2) then none else some (p.1 || q.1, p.2 || q.2)

/-- Each leaf has the number of its tree. -/
def numbers (forest : List Tree) (number : Nat → Nat) : Bool :=
  forest.zipIdx.all fun (V, i) => V.leaves.all (number · == i)

/-- For each `key` of a leaf, the number of its tree. `numbers` checks it. -/
def guessNumbers (forest : List Tree) (key : Nat → Nat) (size : Nat) : Array Nat :=
  forest.zipIdx.foldl (fun table (V, i) => (V.leaves.map key).foldl (·.set! · i) table)
    (.replicate size 0)

def marks (n : Nat) (xs : List Nat) : Array Bool := xs.foldl (·.set! · true) (.replicate n false)

/-- The blocks that a part needs, whose leaf `σ x` is the leaf `x` of `T` and the forest. -/
def partBlocks (T : Tree) (forest : List Tree) (home : Nat → Nat) (σ : Nat → Option Nat) (p : Part)
    (w : Work) : Checked (Nat × Work) := do
  let m := p.leaves.size
  let size := m + p.stem.toNat
  let T := (← present (pick σ T) "it has no leaves").lift p.stem m
  let own := (forest.filterMap (pick σ)).map fun V => V.lift (p.stem && m - 1 ∈ V.leaves) m
  let U ← present own.head? "it has no leaves"
  let homes := partHome home (p.leaves[·]!) m
  let table := guessNumbers own homes forest.length
  require (isRange T.leaves size && isRange (U.joinWith own.tail).leaves size &&
    numbers own (table[homes ·]!)) "its leaves are not in the trees"
  proveForest T U own.tail size p.proof w

/-- The blocks that the leaves `R` need, which remain before part `i`. -/
def blocksFrom (T : Tree) (forest : List Tree) (home : Nat → Nat) (n i : Nat) (R : List Nat)
    (w : Work) : List Part → Checked Nat
  | [] => do require R.isEmpty "the parts of the certificate leave some leaves out"; pure 0
  | p :: later => do
    let m := p.leaves.size
    let place := p.leaves.zipIdx.foldl (fun place (x, j) => place.setIfInBounds x j)
      (Array.replicate n 0)
    let σ := fun x : Nat => place[x]?.filter (p.leaves[·]? == some x)
    let rest := R.filter fun x => (σ x).isNone
    let inRest := marks n rest
    let shared := marks forest.length (rest.map home)
    let last := p.leaves[m - 1]!
    let k ← within s!"part {i + 1} of the certificate" do
      require (0 < m && isRange (R.filterMap σ) m)
        "its leaves are none, repeated, or taken by an earlier part"
      require (rest.all (fun z => inRest[z]! && shared[home z]!) &&
        (T :: forest).all (fun V => (scan (fun x => (σ x).isSome) (inRest[·]!) V).isSome) &&
        (List.range m).all fun j => !shared[home p.leaves[j]!]! || home p.leaves[j]! == home last)
        "its leaves are not a cluster of the tree and the forest"
      if p.proof.arr?.any (·.isEmpty) then pure (1, w) else partBlocks T forest home σ p w
    let stays := !p.stem && shared[home last]!
    let l ← blocksFrom T forest home n (i + 1) (if stays then last :: rest else rest) k.2 later
    return max k.1 1 + l - (p.stem || stays).toNat

variable {σ : Nat → Option Nat} {home τ number : Nat → Nat} {T U V S t : Tree}
  {forest others : List Tree} {m n : Nat}

theorem leaves_pick : ((pick σ V).map leaves).getD [] = V.leaves.filterMap σ := by
  induction V with
  | leaf x => cases h : σ x <;> simp [pick, h]
  | node a b iha ihb =>
    rw [leaves_node, List.filterMap_append, ← iha, ← ihb, pick]
    cases pick σ a <;> cases pick σ b <;> simp

theorem subtree_of_pick (h : pick σ V = some t) (hS : S ∈ t.subtrees) :
    ∃ E ∈ V.subtrees, S.leaves = E.leaves.filterMap σ := by
  have top : ∀ {V t}, pick σ V = some t → ∃ E ∈ V.subtrees, t.leaves = E.leaves.filterMap σ :=
    fun {V} _ h => ⟨V, V.self_mem_subtrees, by rw [← leaves_pick, h]; rfl⟩
  induction V generalizing t with
  | leaf x =>
    obtain ⟨j, _, rfl⟩ := Option.map_eq_some_iff.1 h
    exact mem_subtrees_leaf.1 hS ▸ top h
  | node a b iha ihb =>
    have : S = t ∨ (∃ s, pick σ a = some s ∧ S ∈ s.subtrees) ∨
        (∃ s, pick σ b = some s ∧ S ∈ s.subtrees) := by
      rw [pick] at h
      cases ha : pick σ a <;> cases hb : pick σ b <;> simp [ha, hb] at h <;> subst h
      · simp [hS]
      · simp [hS]
      · simpa using hS
    rcases this with rfl | ⟨s, e, m⟩ | ⟨s, e, m⟩
    · exact top h
    · obtain ⟨E, hE, e⟩ := iha e m; exact ⟨E, by simp [hE], e⟩
    · obtain ⟨E, hE, e⟩ := ihb e m; exact ⟨E, by simp [hE], e⟩

theorem scan_sound {inPart inRest r} (h : scan inPart inRest V = some r) :
    (∀ x ∈ V.leaves, (inPart x → r.1) ∧ (inRest x → r.2)) ∧
    ∀ S ∈ V.subtrees, ∀ z ∈ S.leaves, inRest z → ∀ x ∈ S.leaves, inPart x →
      ∀ y ∈ V.leaves, inPart y → y ∈ S.leaves := by
  induction V generalizing r with
  | leaf x => cases h; simp
  | node a b iha ihb =>
    simp only [scan, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.ite_none_left_eq_some,
      Option.some.injEq] at h
    obtain ⟨p, hp, q, hq, clash, rfl⟩ := h
    obtain ⟨flagsA, closedA⟩ := iha hp
    obtain ⟨flagsB, closedB⟩ := ihb hq
    clear iha ihb
    refine ⟨by clear closedA closedB; grind [leaves_node], fun S hS z zS hz x xS hx y yV hy => ?_⟩
    rcases mem_subtrees_node.1 hS with rfl | hS | hS
    · exact yV
    all_goals
      have := mem_leaves_of_subtree hS zS; have := mem_leaves_of_subtree hS xS
      rcases List.mem_append.1 yV with yV | yV
    · exact closedA S hS z zS hz x xS hx y yV hy
    · clear closedA closedB; grind
    · clear closedA closedB; grind
    · exact closedB S hS z zS hz x xS hx y yV hy

/-- Two leaves lie in the same tree if and only if they have the same number. -/
theorem numbers_sound {x y} (h : numbers (U :: others) number = true) (hV : V ∈ U :: others)
    (hx : x ∈ V.leaves) (hy : y ∈ (U.joinWith others).leaves) :
    y ∈ V.leaves ↔ number x = number y := by
  obtain ⟨W, hW, yW⟩ := mem_joinWith.1 hy
  generalize U :: others = forest at *
  simp only [numbers, List.all_eq_true, beq_iff_eq] at h
  obtain ⟨i, hi⟩ := List.mem_iff_getElem?.1 hV
  obtain ⟨j, hj⟩ := List.mem_iff_getElem?.1 hW
  have inV := h (V, i) (List.mem_zipIdx_iff_getElem?.2 hi)
  have inW := h (W, j) (List.mem_zipIdx_iff_getElem?.2 hj)
  have := inV x hx; have := inV y; have := inW y yW
  clear h inV inW; grind

/-- The clades of the tree and of the forest. -/
abbrev Clades (T : Tree) (forest : List Tree) := Clade ((T :: forest).map toMulti)

theorem partBlocks_sound {p : Part} {w k} (h : partBlocks T forest home σ p w = .ok k)
    (back : ∀ x j, σ x = some j ↔ j < p.leaves.size ∧ p.leaves[j]! = x) :
    Takes (PartClade (Clades T forest) home (p.leaves[·]!) p.leaves.size)
      (partHome home (p.leaves[·]!) p.leaves.size)
      (List.range (p.leaves.size + p.stem.toNat)) k.1 := by
  checks [partBlocks] at h
  obtain ⟨t, picked, U, head, ⟨⟨first, second⟩, numbered⟩, h⟩ := h
  generalize hown : List.map (fun V : Tree => V.lift _ _) _ = own at *
  obtain _ | ⟨_, others⟩ := own <;> cases head
  replace first := perm_of_isRange first
  replace second := perm_of_isRange second
  have whole : ∀ V ∈ U :: others, Whole (partHome home (p.leaves[·]!) p.leaves.size)
      (p.leaves.size + p.stem.toNat) V.leaves := fun V hV i _ j hj e iV =>
    (numbers_sound numbered hV iV (second.mem_iff.2 (List.mem_range.2 hj))).2 (by rw [e])
  have less : ∀ {home D}, Whole home (p.leaves.size + p.stem.toNat) D →
      Whole home p.leaves.size D := fun h i hi j hj => h i (by omega) j (by omega)
  have clades : ∀ {V t b S}, V ∈ T :: forest → pick σ V = some t →
      Whole (partHome home (p.leaves[·]!) p.leaves.size) p.leaves.size
        (t.lift b p.leaves.size).leaves → S ∈ (t.lift b p.leaves.size).subtrees →
      PartClade (Clades T forest) home (p.leaves[·]!) p.leaves.size S.leaves := by
    intro V t b S hV picked top hS
    obtain rfl | hS | rfl :
        S = t.lift b p.leaves.size ∨ S ∈ t.subtrees ∨ S = leaf p.leaves.size := by
      cases b
      · exact .inr (.inl hS)
      · exact (mem_subtrees_node.1 hS).imp_right (.imp_right mem_subtrees_leaf.1)
    · exact .inl top
    · obtain ⟨E, hE, e⟩ := subtree_of_pick picked hS
      exact .inr ⟨by simp [e, back], _, .of_tree hV hE, fun j hj => by
        simp only [e, List.mem_filterMap, back, hj, true_and, exists_eq_right']⟩
    · exact .inl fun i hi _ _ _ mem => by simp at mem; omega
  refine proveForest_sound ⟨first, fun S => clades (by simp) picked fun _ _ j hj _ _ =>
    first.mem_iff.2 (List.mem_range.2 (by omega))⟩ ⟨second, fun S hS => ?_⟩ whole h
  rcases whole_or_within whole hS with union | ⟨V, hV, hS⟩
  · exact .inl (less union)
  have top := less (whole V hV)
  obtain ⟨_, mem, rfl⟩ := List.mem_map.1 (hown ▸ hV)
  obtain ⟨W, hW, picked⟩ := List.mem_filterMap.1 mem
  exact clades (.tail _ hW) picked top hS

theorem blocksFrom_sound {i R w parts k} (h : blocksFrom T forest home n i R w parts = .ok k)
    (trees : ∀ V ∈ T :: forest, ∀ x ∈ V.leaves, ∀ y ∈ R, home x = home y → y ∈ V.leaves) :
    Takes (Clades T forest) home R k := by
  induction parts generalizing i R w k with
  | nil => checks [blocksFrom] at h; exact h.2 ▸ fun _ _ => Nat.zero_le _
  | cons p later ih =>
    checks [blocksFrom] at h
    generalize Array.foldl _ _ p.leaves.zipIdx = place at h
    generalize hσ : (fun x : Nat => place[x]?.filter (p.leaves[·]? == some x)) = σ at h
    simp only [fun x => congrFun hσ x] at h
    generalize hrest : R.filter _ = rest at h
    generalize marks n rest = inRest, marks forest.length _ = shared at h
    obtain ⟨k, ⟨⟨pos, range⟩, ⟨⟨marked, scanned⟩, hangs⟩, proved⟩, l, others, rfl⟩ := h
    have named : ∀ x j, σ x = some j → j < p.leaves.size ∧ p.leaves[j]! = x := by
      clear ih trees marked scanned hangs proved others range hrest; subst hσ; grind
    have all : ∀ j < p.leaves.size, p.leaves[j]! ∈ R ∧ σ p.leaves[j]! = some j := fun j hj => by
      obtain ⟨x, hx, e⟩ :=
        List.mem_filterMap.1 ((perm_of_isRange range).mem_iff.2 (List.mem_range.2 hj))
      exact (named x j e).2 ▸ ⟨hx, e⟩
    have split : Split (Clades T forest) home R rest (p.leaves[·]!) p.leaves.size := by
      refine ⟨pos, fun j hj => (all j hj).1, fun z hz => (List.mem_filter.1 (hrest ▸ hz)).1,
        fun E hE z hz zE i hi j hj e iE => ?_, fun j hj z hz e => ?_⟩
      · obtain ⟨V, hV, S, hS, rfl⟩ := hE.exists_tree
        obtain ⟨_, scans⟩ := Option.isSome_iff_exists.1 (scanned V hV)
        exact (scan_sound scans).2 S hS z zE (marked z hz).1 _ iE (by rw [(all i hi).2]; rfl) _
          (trees V hV _ (mem_leaves_of_subtree hS iE) _ (all j hj).1 e) (by rw [(all j hj).2]; rfl)
      · have shares := e ▸ (marked z hz).2
        simpa only [shares, Bool.not_true, Bool.false_or, beq_iff_eq]
          using hangs j (List.mem_range.2 hj)
    have part : Takes (PartClade (Clades T forest) home (p.leaves[·]!) p.leaves.size)
        (partHome home (p.leaves[·]!) p.leaves.size)
        (List.range (p.leaves.size + p.stem.toNat)) (max k.1 1) := fun f fits => by
      have one := blockCount_pos (f := f) (xs := List.range (p.leaves.size + p.stem.toNat))
        (x := 0) (List.mem_range.2 (by omega))
      refine Nat.max_le.2 ⟨?_, one⟩
      split at proved
      · cases proved; exact one
      · exact partBlocks_sound proved
          (fun x j => ⟨named x j, fun ⟨hj, e⟩ => e ▸ (all j hj).2⟩) f fits
    replace others := ih others fun V hV x hx y hy => trees V hV x hx y <| by
      split at hy
      · exact (List.mem_cons.1 hy).elim (· ▸ split.inside _ (by omega)) (split.outside y)
      · exact split.outside y hy
    cases stem : p.stem <;> rw [stem] at part others
    · cases stays : shared[home p.leaves[p.leaves.size - 1]!]! <;> rw [stays] at others
      · exact split.whole_trees part
          (fun z hz e => Bool.false_ne_true (stays ▸ e ▸ (marked z hz).2)) others
      · exact split.without_stem part others
    · exact split.with_stem part others

end Rspr.Forests
