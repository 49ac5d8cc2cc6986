import Approximation.Choices.Ways

/-! # Every choice of Lemma 6.13 keeps its invariants, and every extreme juncture will do -/

namespace Rspr.Approx
open Tree

variable {T F : Forest} {X X₁ X₂ : List Nat} {α a b t v : Tree} {K : Picks} {B : List Tree}

theorem interleavedWay_touches : (interleavedWay X₁ X₂).Touches X₁ := fun j m he => by
  unfold interleavedWay at he
  split at he
  · exact robustWay_touches j m he
  · exact j.symm.touching (.inl (by clear j; grind) |> List.mem_cons.2)

theorem Builds.robust (h : Builds X₁ (interleavedWay X₁ X₂) t K B) (no : meets X₂ t = false) :
    Builds X₁ (robustWay X₁) t K B := by
  induction h with
  | leaf hx => exact .leaf hx
  | side j hr _ ih => exact .side j hr (ih (Bool.or_eq_false_iff.1 (j.meets ▸ no)).1)
  | fork j _ _ he ihl ihr =>
    have below := Bool.or_eq_false_iff.1 (j.meets ▸ no)
    exact .fork j (ihl below.1) (ihr below.2) (by rwa [interleavedWay, if_pos no] at he)

theorem Severs.starts {p} (h : Severs t B p) (hn : t.leaves.Nodup) :
    startsPath X B t ↔ p.Starts X := by
  simp [startsPath, h.eq hn, Remains.Starts, Option.any_eq_true]

/-- **Lemma 6.13**, under every choice. So I1 to I3 hold. -/
theorem Builds.interleaved (h : Builds X₁ (interleavedWay X₁ X₂) t K B) (sides : Sides X₁ X₂ t) :
    ∃ p, Interleaved X₁ X₂ t K p := by
  have plain {t K B} (h : Builds X₁ (interleavedWay X₁ X₂) t K B) (sides : Sides X₁ X₂ t)
      (no : meets X₂ t = false) : ∃ p, Interleaved X₁ X₂ t K p :=
    let ⟨p, s, live⟩ := ((h.robust no).sturdy sides.nodup sides.s2.1).top h.inclusive
    have lists := h.lists interleavedWay_touches
    ⟨p, .robust no ⟨lists.1, s.perm lists.2⟩ live⟩
  induction h with
  | leaf hx => exact plain (.leaf hx) sides (by simpa [meets] using sides.disjoint _ hx)
  | side j hr k ih =>
    obtain ⟨p, below⟩ := ih (sides.child j)
    obtain ⟨s, js, key⟩ := below.key.side j hr (.whole _)
    exact ⟨s, .side j k.inclusive hr below js key⟩
  | @fork t l r _ _ B B' e j bl br he ihl ihr =>
    cases m : meets X₂ t
    · exact plain (.fork j bl br he) sides m
    obtain ⟨p, kl⟩ := ihl (sides.child j)
    obtain ⟨q, kr⟩ := ihr (sides.child j.symm)
    have hl := bl.inclusive; have hr := br.inclusive
    have sl := kl.key.severs.perm (bl.lists interleavedWay_touches).2.symm
    have sr := kr.key.severs.perm (br.lists interleavedWay_touches).2.symm
    -- By S1 one side is not bare, and so by I1 it is live.
    have either : p.Live ∨ q.Live := .imp (kl.I1 hl) (kr.I1 hr) <| by
      have := (j.spaced.1 sides.s1.1).2.2 hl hr; unfold Bare; omega
    have starts (k : q.Starts X₂) : q.Live := k.elim fun _ k => Option.isSome_iff_exists.2 ⟨_, k.1⟩
    obtain ⟨rfl, live, c1⟩ : e = r ∧ q.Live ∧ (p.Starts X₂ → q.Starts X₂) := by
      have nl := j.nodup sides.nodup; have nr := j.symm.nodup sides.nodup
      rw [← sl.leads nl] at either
      simp only [← sr.leads nr, ← sl.starts nl, ← sr.starts nr] at either starts ⊢
      revert he either starts
      simp only [interleavedWay, m]
      cases startsPath X₂ B l <;> cases startsPath X₂ B' r <;> cases leadsToLeaf B l <;>
        cases leadsToLeaf B' r <;> simp
    obtain ⟨s, js, key⟩ := kl.key.fork (kr.key.cut live) j hl hr (.head _)
    exact ⟨s, .fork j hl hr m kl kr live c1 js key⟩

theorem Stem.not_juncture {x₁ x₃ n} (h : Stem X₁ X₂ x₁ x₃ n v) : ¬IsJuncture X₁ X₂ v := by
  rintro ⟨l, r, k, mixed⟩
  cases h with
  | cherry j a b =>
    rcases j with rfl | rfl <;> rcases k with ⟨⟨⟩⟩ | ⟨⟨⟩⟩ <;> simp [Approx.meets, a, b] at mixed
  | pendant j a b =>
    rcases j with rfl | rfl <;> rcases k with ⟨⟨⟩⟩ | ⟨⟨⟩⟩ <;> simp [a, b] at mixed

theorem Shaped.isJuncture : Shaped X₁ X₂ v → IsJuncture X₁ X₂ v :=
  fun ⟨l, r, _, _, _, j, stem, other⟩ => ⟨r, l, j.symm, stem.meets, stem.symm.meets,
    other.elim (fun ⟨_, _, _, k⟩ => .inl k.meets) fun ⟨_, e, k⟩ => by simpa [e, meets] using k⟩

/-- With no port and no dangling leaf, each extreme juncture has one of the two shapes. -/
theorem Overlapping.extreme_shaped (h : Overlapping T F α a b t)
    (np : NoPort a.leaves b.leaves t ∧ NoPort b.leaves a.leaves t) (ia : ∀ x, a ≠ leaf x)
    (ib : ∀ x, b ≠ leaf x) (hv : v ∈ t.subtrees) (juncture : IsJuncture a.leaves b.leaves v)
    (extreme : ∀ w ∈ v.subtrees, IsJuncture a.leaves b.leaves w → w = v) :
    Shaped a.leaves b.leaves v := by
  have ⟨_, _, j, ma, mb, _⟩ := juncture
  obtain ⟨w, hw, shaped⟩ | ⟨-, -, _, _, _, stem⟩ :=
    h.settled (h.sides np) ia ib v hv (by simp [j.meets, ma]) (by simp [j.meets, mb])
  · exact extreme w hw shaped.isJuncture ▸ shaped
  · exact (stem.not_juncture juncture).elim

end Rspr.Approx
