import Checker.Check
import Checker.Forests.Check
import Reading.Newick

/-! # The program `rspr-check`: read two files, and run `check` or `checkForest` -/

open Rspr Rspr.Reading

def usage :=
"usage: rspr-check TREES CERTIFICATE            print the bounds, or why they are rejected
       rspr-check --print TREES [CERTIFICATE]  first print the trees, and the question, as read
       rspr-check --batch                      check many pairs from standard input

TREES holds one plain Newick tree a line. The status is 0 if the bounds are proved, and 1 if not.
Without the root leaf, the trees of a binary forest may stand in place of the second tree.
The certificate's \"root\" and \"kind\" choose the question. Unless that is the distance with the
root leaf, on the trees rooted as written, a note on standard error says so; a batch has no notes.
In a batch, each pair is a line with the two files' sizes in bytes, and then the files."

def sizeLimit := 256 * 2 ^ 20

def oversized {α} (what : String) : IO α :=
  throw (.userError s!"{what} is larger than the limit of {sizeLimit / 2 ^ 20} MiB")

/-- Read a file or a pipe, but no more than the limit. -/
def readFile (path : String) : IO ByteArray := do
  unless ← System.FilePath.pathExists path do throw (.userError s!"there is no file {path}")
  if (← System.FilePath.metadata path).byteSize.toNat > sizeLimit then oversized path
  let bytes ← (← IO.FS.Handle.mk path .read).read (sizeLimit + 1).toUSize
  if bytes.size > sizeLimit then oversized path else return bytes

def parseTrees (text : ByteArray) : Checked Named :=
  within "the trees cannot be read" (readTrees text)

/-- The bounds, and whether they are for a tree and a forest. -/
def verdict (named : Named) (text : ByteArray) : Checked (Verdict × Bool) := do
  let certificate ← within "the certificate is not JSON" (readJson text)
  let kind ← readKind certificate
  if (kind = .binary || kind = .approximation) && 2 < named.trees.size then
    let T :: U :: others ← binaryTrees named.trees.toList | throw "there is no forest"
    let (lower, upper) ← checkForest named.names T U others certificate
    return ({ rootLeaf := false, bestRoot := false, lower, upper }, true)
  else return (← check named.names named.trees.toList certificate, false)

def Rspr.Verdict.bounds (v : Verdict) : String := s!"\{\"lower\": {v.lower}, \"upper\": {v.upper}}"

def Rspr.Verdict.question (v : Verdict) (forest : Bool) : String :=
  s!"{if v.rootLeaf then "with" else "without"} the root leaf, " ++
    if forest then "for further cuts in the forest after the first tree"
    else if v.bestRoot then "the second tree rooted anywhere" else "rooted as written"

def single (trees : String) (certificate : Option String) (print : Bool) : IO Unit := do
  let named ← IO.ofExcept (parseTrees (← readFile trees))
  if print then IO.print named.print
  if let some path := certificate then
    let (v, forest) ← IO.ofExcept (verdict named (← readFile path))
    if print then IO.println s!"[{v.question forest}]"
    else if !v.rootLeaf || v.bestRoot then
      IO.eprintln s!"note: these bounds are {v.question forest}"
    IO.println v.bounds

def batch : IO Unit := do
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  let read := fun size : Nat => do
    if size > sizeLimit then oversized "a file of the batch"
    let bytes ← input.read size.toUSize
    if bytes.size < size then throw (.userError "the batch is cut short") else return bytes
  for _ in [:2 ^ 62] do
    let line ← input.getLine
    if line.isEmpty then return
    let [some first, some second] := (line.trimAscii.toString.splitOn " ").map String.toNat?
      | throw (.userError "a pair of the batch does not start with two sizes")
    let (trees, certificate) := (← read first, ← read second)
    output.putStrLn <| match parseTrees trees >>= (verdict · certificate) with
      | .ok (v, _) => v.bounds
      | .error reason => "rejected: " ++ reason
    output.flush

def main (arguments : List String) : IO UInt32 := do
  try
    match arguments with
    | ["--help"] | ["-h"] => IO.println usage
    | ["--batch"] => batch
    | ["--print", trees] => single trees none true
    | ["--print", trees, certificate] => single trees certificate true
    | [trees, certificate] => single trees certificate false
    | _ => IO.eprintln usage; return 2
    return 0
  catch error =>
    IO.eprintln s!"rejected: {error}"
    return 1
