import Reading.Bytes

/-! # JSON, read as Python's `json` module reads it -/

namespace Rspr

inductive Json where
  /-- What no field may hold: `null`, a float, or a string with half a surrogate pair. -/
  | other
  | bool (value : Bool)
  | int (value : Int)
  | str (value : String)
  | arr (items : Array Json)
  /-- The last field comes first, so it wins if a name repeats. -/
  | obj (fields : List (String × Json))
  deriving Inhabited

namespace Json

/-- A field of an object, or `other` if there is none. -/
def get (name : String) : Json → Json
  | obj fields => (fields.lookup name).getD other
  | _ => other

def bool? : Json → Option Bool | bool b => b | _ => none
def int? : Json → Option Int | int n => n | _ => none
def nat? : Json → Option Nat | int n => n.toNat? | _ => none
def str? : Json → Option String | str s => s | _ => none
def arr? : Json → Option (Array Json) | arr items => items | _ => none

/-- A list of integers from 0 to `limit - 1`. -/
def nats? (limit : Nat) (json : Json) : Option (Array Nat) := do
  (← json.arr?).mapM fun item => item.nat?.filter (· < limit)

end Json

namespace Reading

/-- The value of the digits from `i` to `stop`. -/
def digits (text : ByteArray) (base i stop : Nat) (value := 0) : Nat :=
  if i < stop then
    let c := peek text i
    let digit := if c.isDigit then c.toNat - 48 else c.toNat % 32 + 9
    digits text base (i + 1) stop (value * base + digit)
  else value

def number (text : ByteArray) (i : Nat) : Except String (Json × Nat) :=
  let start := if peek text i == '-' then i + 1 else i
  let whole := if peek text start == '0' then start + 1 else skip Char.isDigit text start
  let orDigits := fun (without i : Nat) =>
    if (peek text i).isDigit then skip Char.isDigit text i else without
  let point := if peek text whole == '.' then orDigits whole (whole + 1) else whole
  let sign := peek text (point + 1) == '+' || peek text (point + 1) == '-'
  let stop := if (peek text point).toLower == 'e' then orDigits point (point + 1 + sign.toNat)
    else point
  if whole == start then expected "a value" text i
  else if stop > whole then pure (.other, stop)
  else if whole - start > 4300 then throw s!"the number at byte {i} is too long"
  -- No field may hold a number of 20 digits, so any further ones are passed over.
  else match digits text 10 start (min whole (start + 20)) with
    | 0 => pure (.int 0, stop) -- Most prices are 0, and share this one object.
    | n => pure (.int (if start > i then -(n : Int) else n), stop)

/-- The number in an escape `\uXXXX` at `i`. -/
def codeUnit (text : ByteArray) (i : Nat) : Option Nat := do
  guard (peek text i == '\\' && peek text (i + 1) == 'u')
  guard ([2, 3, 4, 5].all fun k => (peek text (i + k)).isHexDigit)
  digits text 16 (i + 2) (i + 6)

/-- The bytes that the escape at `i` stands for. Half a surrogate pair gives no valid UTF-8. -/
def escape (text : ByteArray) (i : Nat) : Except String (ByteArray × Nat) :=
  let bytes := fun code => (String.singleton (.ofNat code)).toUTF8
  match codeUnit text i with
  | some high =>
    if high / 0x800 != 0x1B then pure (bytes high, i + 6)
    else match (codeUnit text (i + 6)).filter fun low => high < 0xDC00 && low / 0x400 == 0x37 with
      | some low => pure (bytes (0x10000 + high % 0x400 * 0x400 + low % 0x400), i + 12)
      | none => pure (⟨#[0xFF]⟩, i + 6)
  | none =>
    let codes := [('"', 34), ('\\', 92), ('/', 47), ('b', 8), ('f', 12), ('n', 10), ('r', 13),
      ('t', 9)]
    match codes.lookup (peek text (i + 1)) with
    | some code => pure (bytes code, i + 2)
    | none => expected "an escape" text i

def string (text : ByteArray) (start : Nat) : Except String (Option String × Nat) := do
  if peek text start != '"' then expected "a string" text start
  let mut bytes := ByteArray.empty
  let mut i := start + 1
  for _ in [:text.size] do
    let stop := skip (fun c => c != '"' && c != '\\' && c ≥ ' ') text i
    bytes := bytes ++ text.extract i stop
    if peek text stop == '"' then return (String.fromUTF8? bytes, stop + 1)
    if peek text stop != '\\' then expected "the end of a string" text stop
    let (more, next) ← escape text stop
    bytes := bytes ++ more
    i := next
  expected "the end of a string" text i

def word (text : ByteArray) (i : Nat) : Except String (Json × Nat) :=
  let words := [("true", Json.bool true), ("false", .bool false), ("null", .other), ("NaN", .other),
    ("Infinity", .other), ("-Infinity", .other)]
  match words.find? fun (name, _) => text.extract i (i + name.utf8ByteSize) == name.toUTF8 with
  | some (name, json) => pure (json, i + name.utf8ByteSize)
  | none => expected "a value" text i

/-- The value at `start`, nested at most `depth` deep, and where it ends. -/
def value (text : ByteArray) (depth start : Nat) : Except String (Json × Nat) := do
  let start := skipBlanks text start
  let first := peek text start
  if first.isDigit || first == '-' && peek text (start + 1) != 'I' then return ← number text start
  if first == '"' then return (← string text start).map (·.elim .other .str) id
  if first != '[' && first != '{' then return ← word text start
  let depth + 1 := depth | throw "it is nested too deeply"
  let close := if first == '[' then ']' else '}'
  let mut items := #[]
  let mut fields := []
  let mut i := skipBlanks text (start + 1)
  if peek text i != close then
    for _ in [:text.size] do
      let mut name := none
      if first == '{' then
        (name, i) ← string text (skipBlanks text i)
        i := skipBlanks text i
        if peek text i != ':' then expected "':'" text i
        i := i + 1
      let (item, stop) ← value text depth i
      if let some key := name then fields := (key, item) :: fields else items := items.push item
      i := skipBlanks text stop
      if peek text i == close then break
      if peek text i != ',' then expected s!"',' or '{close}'" text i
      i := i + 1
  return (if first == '[' then .arr items else .obj fields, i + 1)

def readJson (text : ByteArray) : Except String Json := do
  let (json, stop) ← value text 900 (← contentStart text)
  if skipBlanks text stop < text.size then expected "nothing more" text stop else pure json

end Rspr.Reading
