import Basic.Multi
import Checker.Result

/-! # A tree on some of its leaves, numbered as a certificate lists them -/

namespace Rspr
namespace Multi

/-- A vertex above the trees, unless there is only one. -/
def join : List Multi → Multi
  | [t] => t
  | ts => node ts

/-- Keep the leaves that `σ` numbers. The result is a list of at most one tree. -/
def prune (σ : Nat → Option Nat) : Multi → List Multi
  | leaf x => (σ x).toList.map leaf
  | node cs => let kept := cs.flatMap (prune σ); if kept.isEmpty then [] else [join kept]

/-- The tree whose leaf `j` is the leaf `chosen[j]` of `M`, whose own leaves are below `n`. -/
def select (M : Multi) (n : Nat) (chosen : Array Nat) : Option Multi :=
  let place := chosen.zipIdx.foldl (fun place (x, j) => place.setIfInBounds x j)
    (Array.replicate n 0)
  (M.prune fun x => place[x]?.filter (chosen[·]? == some x)).head?.filter
    (isRange ·.leaves chosen.size)

variable {M D t : Multi} {ts : List Multi} {x : Nat} {σ : Nat → Option Nat}

theorem leaves_join : (join ts).leaves = ts.flatMap leaves := by
  unfold join; split <;> simp [leaves_node]

theorem mem_leaves_join : x ∈ (join ts).leaves ↔ ∃ t ∈ ts, x ∈ t.leaves := by simp [leaves_join]

theorem subtree_join (h : D ∈ (join ts).subtrees) : D = join ts ∨ ∃ t ∈ ts, D ∈ t.subtrees := by
  unfold join at *; split at h
  · exact .inr (by simpa)
  · exact mem_subtrees_node.1 h

theorem leaves_prune : (M.prune σ).flatMap leaves = M.leaves.filterMap σ := by
  induction M with
  | leaf x => cases h : σ x <;> simp [prune, h]
  | node cs ih =>
    have : (cs.flatMap (prune σ)).flatMap leaves = (cs.flatMap leaves).filterMap σ := by
      induction cs <;> simp_all
    rw [leaves_node, ← this, prune]; split
    · simp only [List.isEmpty_iff.1 ‹_›]
    · simp [leaves_join]

theorem leaves_of_prune (h : t ∈ M.prune σ) : t.leaves = M.leaves.filterMap σ := by
  rw [← leaves_prune]
  cases M <;> rw [prune] at h ⊢
  · cases e : σ _ <;> simp_all
  · split at h <;> simp_all only [List.not_mem_nil, List.mem_singleton] <;> simp

theorem subtree_of_prune (h : t ∈ M.prune σ) (hD : D ∈ t.subtrees) :
    ∃ E ∈ M.subtrees, D.leaves = E.leaves.filterMap σ := by
  induction M generalizing t with
  | leaf x =>
    have same := leaves_of_prune h
    obtain ⟨j, _, rfl⟩ := List.mem_map.1 (by rwa [prune] at h)
    exact ⟨_, self_mem_subtrees _, mem_subtrees_leaf.1 hD ▸ same⟩
  | node cs ih =>
    have same := leaves_of_prune h
    obtain rfl : t = join (cs.flatMap (prune σ)) := by rw [prune] at h; split at h <;> simp_all
    rcases subtree_join hD with rfl | ⟨u, hu, hD⟩
    · exact ⟨_, self_mem_subtrees _, same⟩
    obtain ⟨c, hc, hu⟩ := List.mem_flatMap.1 hu
    exact (ih c hc hu hD).imp fun _ => .imp_left fun m => mem_subtrees_node.2 (.inr ⟨c, hc, m⟩)

/-- `t` is `M` on the leaves `τ 0, …, τ (m - 1)`. -/
structure Selects (t M : Multi) (τ : Nat → Nat) (m : Nat) : Prop where
  perm : t.leaves.Perm (List.range m)
  into : ∀ j < m, τ j ∈ M.leaves
  clades : ∀ D ∈ t.subtrees, ∃ E ∈ M.subtrees, ∀ j < m, j ∈ D.leaves ↔ τ j ∈ E.leaves

theorem select_sound {n chosen} (h : M.select n chosen = some t) :
    Selects t M (chosen[·]!) chosen.size := by
  simp only [select] at h
  generalize Array.foldl _ _ chosen.zipIdx = place at h
  generalize hσ : (fun x : Nat => place[x]?.filter (chosen[·]? == some x)) = σ at h
  obtain ⟨head, range⟩ := Option.filter_eq_some_iff.1 h
  have ht := List.mem_of_mem_head? head
  have perm := perm_of_isRange range
  have back : ∀ x j, σ x = some j → chosen[j]! = x := by clear h head ht; subst hσ; grind
  have all : ∀ j < chosen.size, chosen[j]! ∈ M.leaves ∧ σ chosen[j]! = some j := fun j hj => by
    obtain ⟨x, hx, e⟩ :=
      List.mem_filterMap.1 (leaves_of_prune ht ▸ perm.mem_iff.2 (List.mem_range.2 hj))
    exact back x j e ▸ ⟨hx, e⟩
  refine ⟨perm, fun j hj => (all j hj).1, fun D hD => ?_⟩
  obtain ⟨E, hE, e⟩ := subtree_of_prune ht hD
  refine ⟨E, hE, fun j hj => ?_⟩
  rw [e, List.mem_filterMap]
  exact ⟨fun ⟨x, hx, e⟩ => back x j e ▸ hx, fun m => ⟨_, m, (all j hj).2⟩⟩

end Multi
end Rspr
