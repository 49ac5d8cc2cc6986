import Approximation.Embeds

/-!
# The rules

`Allows T F α c` says that a rule allows the choices `c` at the site `α`, a vertex of T. The choices
fix the cut, and `c.result F` is the forest that it leaves. Each premise is about the shape of the
trees, and is decidable.

The rules are the paper's constructions with the repair. They allow more than the engine does: the
site need not be a lowest stopper, and a fork may take any edge that touches it, as long as the
edges make a cut. `Good/` shows that every allowed cut is good, and `Choices/` that the
constructions give an allowed cut under every free choice.
-/

namespace Rspr.Approx
open Tree

/-- The place where two leaves `x₁` and `x₂` meet in F: the vertex `v` with children `l` and `r`. -/
structure Meeting where
  (x₁ x₂ : Nat) (l r : Tree)

namespace Meeting

def v (m : Meeting) : Tree := node m.l m.r

def In (m : Meeting) (F : Forest) : Prop :=
  m.v ∈ vertices F ∧ m.x₁ ∈ m.l.leaves ∧ m.x₂ ∈ m.r.leaves

/-- D_F(x₁, x₂), the edges that hang from the path between the two leaves. -/
def between (m : Meeting) : List Tree := pendants m.x₁ m.l ++ pendants m.x₂ m.r

/-- A, the `X`-exclusive ones of these edges. -/
def exclusive (m : Meeting) (X : List Nat) : List Tree := m.between.filter (!meets X ·)

/-- The edges of Lemmas 6.6 and 6.7: A, and a key on `X` with no edge for `x₁`, `x₂` or `v`. -/
def edges (m : Meeting) (X : List Nat) (K : Picks) : List Tree :=
  m.exclusive X ++ keyEdges ((X.erase m.x₁).erase m.x₂) K

/-- What Lemmas 6.6 and 6.7 share: `α` is consistent, `x₁` and `x₂` meet at ℓ_F(L_α), each edge
that hangs between them is cut, and the path itself is not. -/
def Merges (m : Meeting) (F : Forest) (α : Tree) (K : Picks) : Prop :=
  m.In F ∧ Embeds α m.v ∧ m.x₁ ∈ α.leaves ∧ m.x₂ ∈ α.leaves ∧
    Covers α.leaves (innerForks α.leaves m.v) K ∧ (∀ e ∈ m.between, e ∈ m.edges α.leaves K) ∧
    ∀ p ∈ K, meets [m.x₁, m.x₂] p.2 = false

instance {m : Meeting} {F} : Decidable (m.In F) := by unfold In; infer_instance
instance {m : Meeting} {F α K} : Decidable (m.Merges F α K) := by unfold Merges; infer_instance

end Meeting

/-- The edges of Lemma 6.9: a key on `X` with no edge for a root, whether leaf or fork. -/
def rootlessEdges (X : List Nat) (F : Forest) (K : Picks) : List Tree :=
  keyEdges (X.filter (leaf · ∉ F)) K

/-- `K` picks the edges of Lemma 6.9, and they are a cut. -/
def IsRootlessCut (X : List Nat) (F : Forest) (K : Picks) : Prop :=
  Covers X (F.flatMap (innerForks X)) K ∧ IsCut F (rootlessEdges X F K)

instance {X F K} : Decidable (IsRootlessCut X F K) := by unfold IsRootlessCut; infer_instance

/-- A rule, with its landmarks and free choices. `a` and `b` are the children of the site. -/
inductive Choice where
  /-- Step 1, and Lemma 5.1. -/
  | cherry (m : Meeting)
  | step2 (x₁ x₂ x₃ : Nat)
  /-- Lemma 6.6. -/
  | close (m : Meeting) (K : Picks)
  /-- Lemma 6.7, with the repair's extra edge. -/
  | semiClose (m : Meeting) (K : Picks)
  /-- Lemma 6.7 where ℓ_F(X) is a root. -/
  | semiCloseAtRoot (m : Meeting) (K : Picks)
  /-- Lemma 6.5. -/
  | root (K : Picks)
  /-- Lemma 6.5. -/
  | disconnected (K : Picks)
  /-- Lemma 6.11. The leaves of `b` under the port `u` are those of `y`. -/
  | port (a b y u : Tree) (K₁ K₂ : Picks)
  /-- Lemma 6.12. `u` is the parent of `x₂`, and `f` the fork from whose arch it hangs. -/
  | dangle (a : Tree) (x₂ : Nat) (s u f : Tree) (K : Picks)
  /-- Lemma 6.12, where the sibling of `x₂` is a leaf. -/
  | dangleSiblings (a : Tree) (x₁ x₂ : Nat) (K : Picks)
  /-- Lemma 5.2. -/
  | twoCross (x₁ x₂ x₃ x₄ : Nat)
  /-- Lemmas 6.13 and 6.14. `K₁` is the lucky key, whichever way it was found. -/
  | juncture (a b : Tree) (x₁ x₃ : Nat) (K₁ K₂ : Picks)

/-- The edges that are cut. At a juncture these are the first key's; see `result`. -/
def Choice.edges (F : Forest) (α : Tree) : Choice → List Tree
  | cherry m => m.between
  | step2 _ _ x₃ => [leaf x₃]
  | close m K | semiCloseAtRoot m K => m.edges α.leaves K
  | semiClose m K => m.v :: m.edges α.leaves K
  | root K | disconnected K => rootlessEdges α.leaves F K
  | port a _ y _ K₁ K₂ => keyEdges a.leaves K₁ ++ keyEdges y.leaves K₂
  | dangle a _ _ u _ K => u :: keyEdges a.leaves K
  | dangleSiblings a _ _ K | juncture a _ _ _ K _ => keyEdges a.leaves K
  | twoCross x₁ x₂ x₃ x₄ => [leaf x₁, leaf x₂, leaf x₃, leaf x₄]

/-- The forest that the whole cut leaves. -/
def Choice.result (F : Forest) (α : Tree) (c : Choice) : Forest :=
  let G := F ⊖ c.edges F α
  match c with
  | dangleSiblings _ x₁ x₂ _ => keepCherry x₁ x₂ G
  | juncture _ b x₁ x₃ _ K₂ => keepCherry x₁ x₃ (G ⊖ rootlessEdges b.leaves G K₂)
  | _ => G

/-- The premises of each rule. -/
def Choice.Premises (T F : Forest) (α : Tree) : Choice → Prop
  | cherry m => Joins α (leaf m.x₁) (leaf m.x₂) ∧ m.In F ∧ m.between.length ≤ 2
  | step2 x₁ x₂ x₃ =>
    α = leaf x₃ ∧ Siblings F (leaf x₁) (leaf x₂) ∧
      ∃ p ∈ vertices T, Joins p (leaf x₁) (leaf x₃) ∧ Siblings T p (leaf x₂)
  | close m K => m.Merges F α K ∧ m.exclusive α.leaves = []
  | semiClose m K => m.Merges F α K ∧ (m.exclusive α.leaves).length = 1
  | semiCloseAtRoot m K =>
    m.Merges F α K ∧ m.v ∈ F ∧ m.exclusive α.leaves ≠ [] ∧ (m.exclusive α.leaves).length ≤ 2
  | root K => Consistent F α ∧ F.countP (isOpen α.leaves) = 0 ∧ IsRootlessCut α.leaves F K
  | disconnected K => 2 ≤ F.countP (isOpen α.leaves) ∧ IsRootlessCut α.leaves F K
  | port a b y u K₁ K₂ =>
    Joins α a b ∧ y ∈ b.subtrees ∧ (∀ x ∈ α.leaves, x ∈ u.leaves ↔ x ∈ y.leaves) ∧
      IsKey a.leaves F K₁ ∧ u ∈ K₁.map (·.2) ∧ IsKey y.leaves F K₂
  | dangle a x₂ s u f K =>
    Joins α a (leaf x₂) ∧ Joins u s (leaf x₂) ∧ IsKey a.leaves F K ∧ (f, leaf x₂) ∈ K ∧
      u ∈ touching a.leaves f
  | dangleSiblings a x₁ x₂ K =>
    Joins α a (leaf x₂) ∧ x₁ ∈ a.leaves ∧ Siblings F (leaf x₁) (leaf x₂) ∧ IsKey a.leaves F K ∧
      leaf x₂ ∈ K.map (·.2)
  | twoCross x₁ x₂ x₃ x₄ =>
    Siblings [α] (leaf x₁) (leaf x₂) ∧ Siblings [α] (leaf x₃) (leaf x₄) ∧
      Siblings F (leaf x₁) (leaf x₃) ∧ Siblings F (leaf x₂) (leaf x₄) ∧ [x₁, x₂, x₃, x₄].Nodup
  | juncture a b x₁ x₃ K₁ K₂ =>
    let G := F ⊖ keyEdges a.leaves K₁
    Joins α a b ∧ Consistent F b ∧ x₁ ∈ a.leaves ∧ x₃ ∈ b.leaves ∧
      Siblings F (leaf x₁) (leaf x₃) ∧ IsKey a.leaves F K₁ ∧
      G.countP (isOpen b.leaves) ≠ 1 ∧ IsRootlessCut b.leaves G K₂

instance {T F α} (c : Choice) : Decidable (c.Premises T F α) := by
  cases c <;> simp only [Choice.Premises] <;> infer_instance

/-- A rule allows these choices at the site `α`, and their edges are a cut that is not empty. -/
def Allows (T F : Forest) (α : Tree) (c : Choice) : Prop :=
  α ∈ vertices T ∧ c.Premises T F α ∧ IsCut F (c.edges F α) ∧ F.length < (c.result F α).length

instance {T F α c} : Decidable (Allows T F α c) := by unfold Allows; infer_instance

end Rspr.Approx
