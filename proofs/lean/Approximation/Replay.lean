import Approximation.Contracts.Steps
import Approximation.Runs
import Std.Data.HashSet

/-! # Replaying the engine's run against the rules -/

namespace Rspr.Approx
open Tree

/-- Each pair of sibling leaves, the larger first. -/
def cherries (F : Forest) : List (Nat × Nat) := (vertices F).filterMap fun
  | node (leaf x) (leaf y) => some (if x < y then (y, x) else (x, y))
  | _ => none

/-- A leaf that is a root of `F`, or else the larger leaf of a common cherry. -/
def findDeletable (T F : Forest) : Option Nat :=
  match F.findSome? fun | leaf x => some x | _ => none with
  | some x => some x
  | none =>
    let inTree := Std.HashSet.ofList (cherries T)
    ((cherries F).find? inTree.contains).map (·.1)

/-- Pass to the induced pair, by at most `fuel` deletions. -/
def State.reduce (s : State) : (fuel : Nat) → State
  | 0 => s
  | fuel + 1 =>
    match findDeletable s.T s.F with
    | some x => (s.delete x).reduce fuel
    | none => s

def State.induced (s : State) : State := s.reduce (leavesOf s.F).length

/-- Whether the stage's own edges leave `G`, and it claims what such a cut proves. -/
def Stage.leavesForest (stage : Stage Tree) (F G : Forest) : Bool :=
  let H := F ⊖ stage.edges
  let size := stage.edges.length
  -- A cherry that is kept may have its leaves in the other order.
  let mirror | node l r => node r l | t => t
  G.length = F.length + size && stage.proves = (size + 1) / 2 &&
    (G = H || G.all fun t => t ∈ H || mirror t ∈ H)

/-- The site and the choices of a stage, if its record is in order. -/
def Stage.interpret (T F : Forest) (stage : Stage) : Except String (Tree × Choice) := do
  let some stage := stage.locate T F | throw "it names a vertex that the pair does not have"
  let some c := stage.choice F | throw "no rule has this name, these landmarks and these parts"
  unless stage.leavesForest F (c.result F stage.site) do
    throw "its edges, or what they prove, are not those of its rule"
  unless Contracts.conforms F stage do
    throw "it is not a stage that the repaired algorithm makes"
  return (stage.site, c)

def replayStage (s : State) (stage : Stage) : Except String State :=
  match stage.interpret s.T s.F with
  | .error reason => .error reason
  | .ok (α, c) =>
    if Allows s.T s.F α c then .ok (s.stage (c.result s.F α)).induced
    else .error "the rule does not allow this cut"

def replayFrom (s : State) (number : Nat) : List Stage → Except String State
  | [] => if s.F = [] then .ok s else .error "the stages end before the pair is empty"
  | stage :: rest =>
    match replayStage s stage with
    | .ok next => replayFrom next (number + 1) rest
    | .error reason => .error s!"stage {number} ({stage.rule}): {reason}"

/-- The lower bound that the stages prove for two trees, or the reason why they prove none. -/
def replay (T U : Tree) (stages : List Stage) : Except String Nat :=
  (replayFrom (State.start T U).induced 1 stages).map (·.lower)

/-! ## What the replay accepts is a run -/

variable {s t : State} {F : Forest} {T U : Tree} {stages : List Stage}

theorem siblings_of_cherry {p} (h : p ∈ cherries F) : Siblings F (leaf p.1) (leaf p.2) := by
  obtain ⟨v, hv, e⟩ := List.mem_filterMap.1 h
  refine ⟨v, hv, ?_⟩
  split at e <;> cases e
  split <;> simp [Joins]

theorem findDeletable_sound {T x} (h : findDeletable T F = some x) : Deletable T F x := by
  unfold findDeletable at h
  split at h
  · obtain ⟨t, ht, e⟩ := List.exists_of_findSome?_eq_some ‹_›
    split at e <;> cases e
    cases h; exact .inl ht
  · obtain ⟨p, found, rfl⟩ := Option.map_eq_some_iff.1 h
    exact .inr ⟨p.2, siblings_of_cherry (by simpa using List.find?_some found),
      siblings_of_cherry (List.mem_of_find?_eq_some found)⟩

theorem State.run_reduce (s : State) (fuel : Nat) : Run s (s.reduce fuel) := by
  fun_induction State.reduce s fuel with
  | case2 _ _ x found ih => exact .step (.reduce x (findDeletable_sound found)) ih
  | _ => exact .refl _

theorem replayStage_run {stage} (h : replayStage s stage = .ok t) : Run s t := by
  unfold replayStage at h
  repeat' split at h
  all_goals cases h
  exact .step (.stage _ _ ‹_›) (State.run_reduce ..)

theorem replayFrom_run {number} (h : replayFrom s number stages = .ok t) : Run s t ∧ t.F = [] := by
  fun_induction replayFrom s number stages with
  | case1 _ _ done => cases h; exact ⟨.refl _, done⟩
  | case3 _ _ _ _ _ first ih => exact (ih h).imp_left (replayStage_run first).trans
  | _ => cases h

theorem replay_run {lower} (h : replay T U stages = .ok lower) :
    ∃ s, Run (.start T U) s ∧ s.F = [] ∧ s.lower = lower := by
  unfold replay at h
  cases e : replayFrom (State.start T U).induced 1 stages <;> rw [e] at h <;> cases h
  exact ⟨_, (State.run_reduce ..).trans (replayFrom_run e).1, (replayFrom_run e).2, rfl⟩

/-- The bound that the replay accepts is true of every agreement forest. -/
theorem replay_sound {lower} (c : Comparable T U) (h : replay T U stages = .ok lower) :
    ∀ f, Agrees [T, U] f → lower + 1 ≤ blockCount f T.leaves :=
  let ⟨_, run, done, e⟩ := replay_run h
  e ▸ (run.blocks c done).1

/-- The same bound, on the number of cuts as `Spec.lean` has it. -/
theorem replay_sound_cuts {lower} (c : Comparable T U) (h : replay T U stages = .ok lower) :
    ∀ k, Cuts [T, U] k → lower ≤ k := fun k cuts => by
  obtain ⟨f, agrees, count⟩ := c.counts_cuts.labelling k cuts
  have := replay_sound c h f agrees; omega

end Rspr.Approx
