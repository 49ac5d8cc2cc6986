import Lean

/-! # `#audit`: nothing of ours escapes the kernel -/

open Lean Elab Command

/-- What is wrong with one of our declarations, apart from its axioms. -/
def escapes (env : Environment) (info : ConstantInfo) : List String :=
  -- Lean compiles each recursive definition through a copy of its body, under this name.
  let generated := (Compiler.isUnsafeRecName? info.name).any env.contains
  [(info matches .axiomInfo _, "is an axiom"),
   (info matches .opaqueInfo _, "is partial or opaque"),
   ((info.isUnsafe || info.isPartial) && !generated, "is unsafe"),
   ((Compiler.getImplementedBy? env info.name).isSome, "is implemented_by other code"),
   (isExtern env info.name, "is extern")].filterMap fun (wrong, how) => if wrong then how else none

/-- Fail if a declaration outside Lean's own library rests on more than the three standard axioms,
which covers `sorry` and `native_decide`, or would run as other code than the kernel saw. -/
elab "#audit" : command => do
  let env ← getEnv
  let mut ours := env.constants.map₂.toList.toArray.map (·.2)
  for name in env.header.moduleNames, data in env.header.moduleData do
    unless [`Init, `Std, `Lean, `Audit].contains name.getRoot do ours := ours ++ data.constants
  let mut faults := #[]
  for info in ours do
    let others := (← collectAxioms info.name).filter
      (![``propext, ``Classical.choice, ``Quot.sound].contains ·)
    for how in escapes env info ++ others.toList.map (s!"uses {·}") do
      faults := faults.push s!"{info.name} {how}"
  unless faults.isEmpty do throwError "the audit fails:\n{"\n".intercalate faults.toList}"
  logInfo s!"The audit passed all {ours.size} declarations."
