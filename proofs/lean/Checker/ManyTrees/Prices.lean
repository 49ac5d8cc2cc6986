import Checker.ManyTrees.Blocks

/-! # The price rule for any number of binary trees -/

namespace Rspr
open Tree

/-- The decisions on tree `i`, whose edge above `v` has the number `i * size + v`. -/
def Decisions.within (ds : Decisions Nat) (size i : Nat) : Decisions Nat :=
  (ds.filter (·.1 / size == i)).map fun d => (d.1 % size, d.2)

/-- The tolls above each vertex, where a cut edge costs `wall`. -/
def Zones.depths (z : Zones) (wall : Nat) : Array Nat :=
  z.arrays.root.foldRev (init := .replicate z.arrays.parent.size 0) fun v _ depth =>
    let p := z.arrays.parent[v]!
    depth.set! v (depth[p]! + z.toll[p]! + if z.up[v]! == p then 0 else wall)

/-- The trees of a part, and what all its ends share. -/
structure Prepared where
  m : Nat
  trees : List Indexed
  joins : Joins
  across : Array (List Nat)
  /-- The sides, the smallest first. -/
  order : List Nat

def Prepared.zones (p : Prepared) (ds : Decisions Nat) (prices : Array Nat) (t : Indexed)
    (i : Nat) : Zones :=
  .gather t.arrays (ds.within (2 * p.m - 1) i)
    (prices.extract (i * (p.m - 1)) ((i + 1) * (p.m - 1)))

/-- The bound of one end: the weights less all prices, if no block has a profit. -/
def Prepared.bound (p : Prepared) : EndBound Nat := fun ds entry steps => do
  let prices ← present (entry.nats? priceLimit) "it is not a list of integers from 0 to 2^53 - 1"
  require (prices.size == p.trees.length * (p.m - 1)) "it has the wrong number of prices"
  let steps ← spend steps (min (prices.size + 2 * p.joins.joins.size) (2 ^ 22))
  let zones := p.trees.zipIdx.map fun (t, i) => (t, i, p.zones ds prices t i)
  let wall := p.m * unit + (zones.map fun (_, _, z) => z.credit.foldl (· + ·) 0 0 p.m).sum
  let ps := zones.map fun (t, _, z) => Priced.mk t z (z.depths wall)
  require (zones.all (fun (_, i, z) => z.follow (ds.within (2 * p.m - 1) i)) && ps.all (·.isRight))
    "its zones do not follow its branches"
  let J := p.joins
  let tolls := Tolls.of ps J p.m
  let table := p.order.foldl (init := .replicate J.sides.size 0) fun table s =>
    table.set! s (J.entry tolls table J.sides[s]! p.across[s]!)
  require ((List.range J.sides.size).all fun s => J.entry tolls table J.sides[s]! p.across[s]! ≤
    table[s]!)
    "its table is too low"
  require (J.noProfit ps tolls table) "its prices leave a block with a profit"
  return (roundedBound ((List.range p.m).map (weightIn ps)).sum
    (ps.map fun P => P.zones.arrays.total P.zones.toll P.zones.arrays.root P.base.tree).sum, steps)

def indexAll (m : Nat) : List Tree → Checked (List Indexed)
  | [] => pure []
  | T :: trees => return { ← Indexed.of T m with tree := T } :: (← indexAll m trees)

def priceManyTrees (trees : List Tree) (m : Nat) (proof : Json) (w : Work) :
    Checked (Nat × Work) := do
  let ts ← indexAll m trees
  let J ← Joins.guess (← present ts.head? "there are no trees") ts m
  require (ts.all (·.isRight) && J.isRight ts m) "its joins cannot be listed"
  let across ← J.acrossAll Joins.sideLimit #[] J.sides.toList
  let sizes := J.sides.map (·.leaves.length)
  let p : Prepared :=
    ⟨m, ts, J, across, (List.range J.sides.size).mergeSort (sizes[·]! ≤ sizes[·]!)⟩
  let size := 2 * m - 1
  branches (readEdge fun e => e / size < ts.length && e % size + 1 < size) p.bound m proof w

variable {K : List Nat → Prop} {trees : List Tree} {m : Nat}

theorem indexAll_trees {ts} (h : indexAll m trees = .ok ts) : ts.map (·.tree) = trees := by
  induction trees generalizing ts with
  | nil => simp_all [indexAll]
  | cons T trees ih =>
    checks [indexAll] at h
    obtain ⟨_, _, _, h, rfl⟩ := h
    simp [ih h]

theorem priceManyTrees_sound {proof w k} (among : ∀ T ∈ trees, Among K m T)
    (h : priceManyTrees trees m proof w = .ok k) : Needs K (List.range m) k.1 := fun f valid => by
  checks [priceManyTrees] at h
  obtain ⟨ts, indexed, first, head, J, _, ⟨eachRight, right⟩, across, listed, h⟩ := h
  obtain rfl : across = J.sides.map J.across := by
    rw [Joins.acrossAll_eq listed, Array.empty_append, ← Array.toList_map]
  clear listed
  replace among := fun t (ht : t ∈ ts) =>
    among t.tree (indexAll_trees indexed ▸ List.mem_map_of_mem ht)
  refine branches_sound (fun e => ∃ t, ts[e / (2 * m - 1)]? = some t ∧
    t.arrays.Used t.tree f m (e % (2 * m - 1)))
    h fun ds entry _ j bound answers => ?_
  clear h
  checks [Prepared.bound] at bound
  obtain ⟨prices, _, _, _, _, ⟨follow, depths⟩, covers, profit, rfl⟩ := bound
  generalize hps : List.map (fun x : Indexed × Nat × Zones => Priced.mk _ _ _) _ = ps at *
  generalize List.foldl _ (Array.replicate J.sides.size (0 : Int)) _ = table at *
  have bases : ps.map (·.base) = ts := by
    rw [← hps, List.map_map, List.map_map]
    exact List.zipIdx_map_fst ..
  have admits : ∀ l, ∀ P ∈ ps, P.Admits K ⟨f, m, l⟩ := fun l P hP => by
    have depths := depths P hP
    obtain ⟨_, listed, rfl⟩ := List.mem_map.1 (hps ▸ hP)
    have follow := follow _ listed
    obtain ⟨⟨t, i⟩, at_i, rfl⟩ := List.mem_map.1 listed
    replace at_i : ts[i]? = some t := List.mem_zipIdx_iff_getElem?.1 at_i
    have ht := List.mem_of_getElem? at_i
    refine ⟨among t ht, rfl, Zones.admit follow (Bool.and_eq_true_iff.1 (eachRight t ht)).1
      (among t ht) valid
      (List.forall_mem_map.2 fun d hd => ?_) l, eachRight t ht, depths⟩
    obtain ⟨hd, e⟩ := List.mem_filter.1 hd
    refine .trans ?_ (answers d hd)
    simp only [eq_of_beq e, at_i, Option.some.injEq, exists_eq_left']; rfl
  have hT := among first (List.mem_of_mem_head? head)
  rw [List.map_congr_left fun P hP => Zones.total_eq (admits 0 P hP).admit.holds,
    ← (hT.perm.map _).sum_nat, ← blockCount_perm hT.perm]
  refine (Packs.sum fun P hP => (admits 0 P hP).among.packs valid _ (self_mem_subtrees _)).bound
    fun x hx => ?_
  exact (Joins.bounds (B := ⟨f, m, f x⟩) (V := (·.base.tree)) hT valid (admits _) (bases ▸ right)
    (fun s hs => by simpa [hs] using covers s (List.mem_range.2 hs)) profit (self_mem_subtrees _)
      ⟨x, hx, rfl⟩
    fun P hP => ⟨self_mem_subtrees _, fun _ _ => hT.mem.trans (admits 0 P hP).among.mem.symm⟩).2
    fun ⟨_, _, hy, out, _⟩ => out (hT.mem.2 hy)

end Rspr
