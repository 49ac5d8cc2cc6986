import Checker.Paths.Depths
import Checker.Paths.Search

/-!
# The path rule

Join the least leaf of each block to each of its other leaves. These paths fit pairwise, and there
is one for every leaf but the least ones. So a forest saves no more than the largest set of paths
that fit.
-/

namespace Rspr.Paths

/-- Two leaves, the lower one first. -/
abbrev Path := Nat × Nat

/-- Paths from one leaf fit if their three leaves have the same shape in all trees. Others fit if
they meet in no tree. `depths` has the depths of each tree. -/
def fits (depths : List Square) : Path → Path → Bool
  | (a, b), (c, d) =>
    if a = c then
      let shape := fun D : Square => compare (D.get a b) (D.get a d)
      match depths with
      | [] => true
      | first :: others => let same := shape first; others.all (shape · == same)
    else depths.all fun D => D.get a c + D.get b d == D.get a d + D.get b c

/-- The number of buckets, a prime. -/
def buckets := 251

/-- A hash of the depths of two leaves. It is linear, so it keeps the four-point condition. -/
def hashOf (depths : List Square) (x y : Nat) : Nat :=
  depths.foldr (fun D h => (37 * h + D.get x y) % buckets) 0

def hashes (depths : List Square) (m : Nat) : Square :=
  ⟨.ofFn (n := m) fun x => .ofFn (n := m) fun y => hashOf depths x y⟩

/-- The two ends of a path that misses `(a, b)` have the same bucket. -/
@[inline] def bucket (H : Square) (a b x : Nat) : Nat :=
  (H.get a x + (buckets - 1) * H.get b x) % buckets

/-- Add the paths from `c` to one of `ends` that pass a test. -/
@[inline] def addFitting (test : Path → Bool) (c : Nat) (ends : List Nat) (found : List Path) :=
  ends.foldl (fun found d => if test (c, d) then (c, d) :: found else found) found

/-- Add the paths that fit `(a, b)` and start among the `count` leaves after `a`. `seen` has the
leaves after those, by their buckets. -/
def missing (depths : List Square) (H : Square) (a b : Nat) :
    (count : Nat) → (seen : Array (List Nat)) → (found : List Path) → List Path
  | 0, _, found => found
  | count + 1, seen, found =>
    let c := a + count + 1
    let key := bucket H a b c
    let ends := seen.getD key []
    missing depths H a b count (seen.setIfInBounds key (c :: ends))
      (addFitting (fits depths (a, b)) c ends found)

/-- The paths that fit `(a, b)` and come after it. -/
def later (depths : List Square) (H : Square) (m a b : Nat) : List Path :=
  missing depths H a b (m - (a + 1)) (.replicate buckets [])
    (((List.range' (b + 1) (m - (b + 1))).map (a, ·)).filter (fits depths (a, b)))

def leafLimit := 256

/-- At most `2 ^ 18` sets are listed. A set of more than 18 paths has more subsets than that. -/
def setBits := 18

/-- List the sets by their first paths. -/
def listAll (depths : List Square) (H : Square) (m : Nat) : List Path → Listing → Option Listing
  | [], state => some state
  | _ :: _, ⟨_, 0⟩ => none
  | (a, b) :: paths, ⟨largest, allowed + 1⟩ => do
    let state ← listSets (fits depths) (setBits - 1) 1 (later depths H m a b) ⟨largest, allowed⟩
    listAll depths H m paths state

def _root_.Rspr.provePaths (trees : List Tree) (m : Nat) : Checked Nat := do
  require (m ≤ leafLimit) s!"the path rule takes at most {leafLimit} leaves"
  let depths := trees.map (·.depths m)
  let paths := (List.range m).flatMap fun b => (List.range b).map (·, b)
  let listing ← present (listAll depths (hashes depths m) m paths ⟨0, 2 ^ setBits⟩)
    s!"more than {2 ^ setBits} sets of paths fit together"
  return m - listing.largest

variable {depths : List Square} {H : Square} {m a b c d : Nat}

/-! ## The search misses no set -/

theorem same_bucket (ha : a < m) (hb : b < m) (hc : c < m) (hd : d < m) (ne : a ≠ c)
    (fit : fits depths (a, b) (c, d)) :
    bucket (hashes depths m) a b c = bucket (hashes depths m) a b d := by
  have : (hashOf depths a c + hashOf depths b d) % buckets =
    (hashOf depths a d + hashOf depths b c) % buckets := by
    simp only [fits, if_neg ne] at fit
    induction depths with
    | nil => rfl
    | cons D depths ih =>
      simp only [List.all_cons, Bool.and_eq_true, beq_iff_eq] at fit
      have := ih fit.2; have := fit.1
      simp only [hashOf, List.foldr_cons, buckets] at *; omega
  have get : ∀ x < m, ∀ y < m, (hashes depths m).get x y = hashOf depths x y := by
    simp +contextual [hashes, Square.get]
  simp only [bucket, get, ha, hb, hc, hd]
  simp only [buckets] at this ⊢; omega

theorem mem_missing {count seen found} (size : seen.size = buckets) (h : (c, d) ∈ found ∨
    a < c ∧ c ≤ a + count ∧ c < d ∧ fits depths (a, b) (c, d) ∧ bucket H a b c = bucket H a b d ∧
      (d ≤ a + count ∨ d ∈ seen.getD (bucket H a b d) [])) :
    (c, d) ∈ missing depths H a b count seen found := by
  have adds : ∀ c' (ends : List Nat) found,
      (c, d) ∈ found ∨ c' = c ∧ d ∈ ends ∧ fits depths (a, b) (c, d) →
      (c, d) ∈ addFitting (fits depths (a, b)) c' ends found := by
    clear h; unfold addFitting; intro c' ends; induction ends <;> grind
  induction count generalizing seen found with
  | zero => exact h.resolve_right (by omega)
  | succ count ih =>
    refine ih (by simpa using size) ?_
    have := adds (a + count + 1) (seen.getD (bucket H a b (a + count + 1)) []) found
    have : bucket H a b d < buckets := Nat.mod_lt _ (by decide)
    clear ih adds
    generalize addFitting _ _ _ found = more at *
    simp only [Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds] at *; grind

theorem mem_later (ab : a < b) (cd : c < d) (hb : b < m) (hd : d < m)
    (after : a < c ∨ a = c ∧ b < d)
    (fit : fits depths (a, b) (c, d)) : (c, d) ∈ later depths (hashes depths m) m a b := by
  refine mem_missing (by simp) ?_
  rcases after with lt | ⟨rfl, lt⟩
  · exact .inr ⟨lt, by omega, cd, fit,
      same_bucket (by omega) hb (by omega) hd (by omega) fit, by omega⟩
  · exact .inl (List.mem_filter.2 ⟨List.mem_map_of_mem (List.mem_range'_1.2 (by omega)), fit⟩)

/-- A set of paths that fit pairwise. -/
structure Fitting (depths : List Square) (m : Nat) (set : List Path) : Prop where
  nodup : set.Nodup
  ends : ∀ p ∈ set, p.1 < p.2 ∧ p.2 < m
  fit : ∀ p ∈ set, ∀ q ∈ set, p ≠ q → fits depths p q

theorem listAll_largest {paths state result set} (fitting : Fitting depths m set)
    (mem : (a, b) ∈ set) (first : ∀ q ∈ set, a < q.1 ∨ a = q.1 ∧ b ≤ q.2)
    (h : listAll depths (hashes depths m) m paths state = some result)
    (coming : (a, b) ∈ paths ∨ set.length ≤ state.largest) : set.length ≤ result.largest := by
  fun_induction listAll depths (hashes depths m) m paths state with
  | case1 => cases h; simpa using coming
  | case2 => cases h
  | case3 a' b' paths largest allowed ih =>
    obtain ⟨between, inner, outer⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨le, sets⟩ := listSets_largest inner
    refine ih _ outer ?_
    rcases coming with (_ | ⟨_, later⟩) | done
    · have := sets (set.erase (a, b)) (fitting.nodup.erase _)
        (fun (c, d) hq => by
          obtain ⟨ne, hq⟩ := fitting.nodup.mem_erase_iff.1 hq
          have p := fitting.ends _ mem; have q := fitting.ends _ hq
          exact mem_later p.1 q.1 p.2 q.2 (by have := first _ hq; simp at ne this; omega)
            (fitting.fit _ mem _ hq ne.symm))
        fun p hp q hq => fitting.fit p (List.mem_of_mem_erase hp) q (List.mem_of_mem_erase hq)
      rw [List.length_erase_of_mem mem] at this; omega
    · exact .inl later
    · exact .inr (Nat.le_trans done le)

/-! ## A forest gives a set -/

variable {K : List Nat → Prop} {f : Nat → Nat} {trees : List Tree}

theorem fits_of_forest (among : ∀ T ∈ trees, Among K m T) (valid : Valid K (List.range m) f)
    (ha : a < m) (hb : b < m) (hc : c < m) (hd : d < m) (ab : f a = f b) (cd : f c = f d)
    (least : f a = f c → a = c) : fits (trees.map (·.depths m)) (a, b) (c, d) := by
  rw [fits.eq_def]; simp only; split
  · subst c
    obtain _ | ⟨T, others⟩ := trees
    · rfl
    simp only [List.map_cons, List.all_map, List.all_eq_true, Function.comp, beq_iff_eq]
    intro U hU
    have hT := among T (by simp); have hU := among U (by simp [hU])
    have one := Iff.intro (hT.depth_lt hU valid ha hb hd ab cd)
      (hU.depth_lt hT valid ha hb hd ab cd)
    have other := Iff.intro (hT.depth_lt hU valid ha hd hb cd ab)
      (hU.depth_lt hT valid ha hd hb cd ab)
    simp only [hT.depths_eq, hU.depths_eq, ha, hb, hd, Nat.compare_eq_ite_lt, one, other]
  · simp only [List.all_map, List.all_eq_true, Function.comp, beq_iff_eq]
    intro T hT
    simp only [(among T hT).depths_eq, ha, hb, hc, hd]
    exact (among T hT).four_points valid ha hb hc hd ab cd (mt least ‹_›)

theorem exists_fitting (among : ∀ T ∈ trees, Among K m T) (valid : Valid K (List.range m) f) :
    ∃ set, Fitting (trees.map (·.depths m)) m set ∧
      m ≤ set.length + blockCount f (List.range m) := by
  obtain ⟨least, isLeast⟩ := Classical.axiomOfChoice fun x => exists_isLeast (P := (f · = f x)) rfl
  have le := fun x => (isLeast x).2 x rfl
  have same : ∀ x y, f x = f y → least x = least y := fun x y e =>
    Nat.le_antisymm ((isLeast x).2 _ ((isLeast y).1.trans e.symm))
      ((isLeast y).2 _ ((isLeast x).1.trans e))
  refine ⟨((List.range m).filter fun x => ¬least x = x).map fun x => (least x, x), ⟨?_, ?_, ?_⟩, ?_⟩
  · exact List.pairwise_map.2 ((List.nodup_range.filter _).imp fun ne e => ne (congrArg Prod.snd e))
  · simp only [List.forall_mem_map, List.mem_filter, List.mem_range, decide_eq_true_eq]
    intro x _; have := le x; omega
  · simp only [List.forall_mem_map, List.mem_filter, List.mem_range]
    exact fun x hx y hy _ => fits_of_forest among valid (Nat.lt_of_le_of_lt (le x) hx.1) hx.1
      (Nat.lt_of_le_of_lt (le y) hy.1) hy.1 (isLeast x).1 (isLeast y).1
      fun e => same x y ((isLeast x).1.symm.trans (e.trans (isLeast y).1))
  · have blocks := length_le_blockCount (f := f) (xs := List.range m)
      (vs := ((List.range m).filter fun x => least x = x).map f)
      (List.pairwise_map.2 (List.pairwise_filter.2 (List.nodup_range.imp fun {x y} ne hx hy e =>
        ne (by have := same x y e; simp only [decide_eq_true_eq] at hx hy; omega))))
      (List.forall_mem_map.2 fun x hx => List.mem_map_of_mem (List.mem_filter.1 hx).1)
    have all := List.length_eq_countP_add_countP (fun x => least x = x) (l := List.range m)
    simp only [List.length_map, List.countP_eq_length_filter, List.length_range,
      decide_eq_true_eq] at *
    omega

theorem _root_.Rspr.provePaths_sound {k} (among : ∀ T ∈ trees, Among K m T)
    (h : provePaths trees m = .ok k) : Needs K (List.range m) k := fun f valid => by
  checks [provePaths] at h
  obtain ⟨_, listing, listed, rfl⟩ := h
  obtain ⟨set, fitting, enough⟩ := exists_fitting among valid
  suffices set.length ≤ listing.largest by omega
  obtain rfl | ⟨p, mem⟩ : set = [] ∨ ∃ p, p ∈ set := by cases set <;> simp
  · exact Nat.zero_le _
  obtain ⟨a, ⟨_, mem⟩, lowest⟩ := exists_isLeast (P := fun a => ∃ b, (a, b) ∈ set) ⟨p.2, mem⟩
  obtain ⟨b, mem, first⟩ := exists_isLeast (P := fun b => (a, b) ∈ set) mem
  have ends := fitting.ends _ mem
  refine listAll_largest fitting mem (fun (c, d) hq => ?_) listed (.inl ?_)
  · exact (Nat.lt_or_eq_of_le (lowest c ⟨d, hq⟩)).imp id fun e => ⟨e, first d (e ▸ hq)⟩
  · exact List.mem_flatMap.2 ⟨b, List.mem_range.2 ends.2,
      List.mem_map_of_mem (List.mem_range.2 ends.1)⟩

end Rspr.Paths
