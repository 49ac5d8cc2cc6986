/-! # What both readers share. The readers are outside the proof, so they are kept small. -/

namespace Rspr.Reading

/-- The byte at `i` as a character, or the null character past the end. -/
@[inline] def peek (text : ByteArray) (i : Nat) : Char :=
  if h : i < text.size then .ofUInt8 text[i] else '\x00'

/-- The first place from `i` on whose byte fails the test. -/
@[specialize] def skip (test : Char → Bool) (text : ByteArray) (i : Nat) : Nat :=
  if h : i < text.size then if test (.ofUInt8 text[i]) then skip test text (i + 1) else i else i

def skipBlanks (text : ByteArray) (i : Nat) : Nat := skip Char.isWhitespace text i

/-- Where the content starts, after any byte-order mark. -/
def contentStart (text : ByteArray) : Except String Nat :=
  if !text.validateUTF8 then throw "it is not UTF-8 text"
  else pure (if text.extract 0 3 == "\uFEFF".toUTF8 then 3 else 0)

def expected {α} (what : String) (text : ByteArray) (i : Nat) : Except String α :=
  throw (if i < text.size then s!"expected {what} at byte {i}" else s!"it ends before {what}")

end Rspr.Reading
