import Checker.Check
import Checker.Forests.Check
import Reading.Newick

/-!
# The checker does accept

A checker that rejected everything would be sound too. These are runs, not proofs: one certificate
of each kind, as the solver wrote it.
-/

namespace Rspr.Examples
open Reading

def bounds (trees certificate : String) : Option (Nat × Nat) := Except.toOption do
  let named ← readTrees trees.toUTF8
  let v ← check named.names named.trees.toList (← readJson certificate.toUTF8)
  return (v.lower, v.upper)

-- Two binary trees
#guard some (2, 2) == bounds "(((a,b),c),d); (((c,d),b),a);" r#"
  {"format":"rspr-verified certificate","version":1,"root":true,"lower":2,"upper":2,
  "labels":["a","b","c","d"],"forest":[[],["a","b"],["c","d"]],"trees":[[5,5,6,7,8,6,7,8,-1],[7,
  6,5,5,8,6,7,8,-1]],"parts":[{"leaves":[0,1,2,3,4],"stem":false,"proof":[[349525,349525,349525,
  349525]]}]}"#

-- The same, without the root leaf
#guard some (1, 1) == bounds "(((a,b),c),d); (((c,d),b),a);" r#"
  {"format":"rspr-verified certificate","version":1,"root":false,"lower":1,"upper":1,
  "labels":["a","b","c","d"],"forest":[["a","b"],["c","d"]],"trees":[[4,4,5,6,5,6,-1],[6,5,4,4,5,
  6,-1]],"parts":[{"leaves":[0,1,2,3],"stem":false,"proof":[[349525,349525,349525]]}]}"#

-- A run of the approximation
#guard some (2, 2) == bounds "(((a,b),c),d); (((c,d),b),a);" r#"
  {"format":"rspr-verified certificate","version":2,"root":true,"lower":2,"upper":2,
  "labels":["a","b","c","d"],"forest":[[],["a","b"],["c","d"]],"trees":[[5,5,6,7,8,6,7,8,-1],[7,
  6,5,5,8,6,7,8,-1]],"kind":"approximation","stages":[{"rule":"step-1","site":[0,1],"edges":[[2,
  3]],"proves":1,"landmarks":{"x1":0,"x2":1},"parts":[]},{"rule":"step-2","site":0,"edges":[0],
  "proves":1,"landmarks":{"x1":2,"x2":3,"x3":0},"parts":[]}]}"#

-- A polytomy
#guard some (1, 1) == bounds "((a,b,c),d); (((c,d),b),a);" r#"
  {"format":"rspr-verified certificate","version":2,"kind":"polytomies","root":true,"lower":1,
  "upper":1,"labels":["a","b","c","d"],"forest":[["a","b","c"],["d"]],"trees":[[7,6,5,5,8,6,7,8,
  -1],[5,5,5,6,7,6,7,-1]],"refinements":[[7,6,5,5,8,6,7,8,-1],[6,5,5,7,8,6,7,8,-1]],
  "parts":[{"leaves":[0,1,2,3,4],"stem":false,"proof":[{"weights":[1048576,1048576,1048576,
  1048576,1048576],"prices":[[873814,174763,524289,0,349526,0,0,0],[174762,174762,174762,349525,
  349525,0,0]],"tracked":[[],[]]}]}]}"#

-- The best root
#guard some (1, 1) == bounds "(((a,b),c),d); ((a,c),(b,d));" r#"
  {"format":"rspr-verified certificate","version":2,"kind":"best root","root":true,"lower":1,
  "upper":1,"labels":["a","b","c","d"],"forest":[["a","b","c"],["d"]],"trees":[[4,4,5,6,5,6,-1],
  [6,4,5,4,5,6,-1]],"refinements":[[4,4,5,6,5,6,-1],[5,4,6,4,5,6,-1]],"leaves":[0,1,2,3],
  "cases":[{"rootings":[5,2,4,1,3],"parts":[{"leaves":[0,1,2,3,4],"stem":false,"proof":[[349525,
  349525,349525,349525]]}]}]}"#

-- Three trees
#guard some (2, 2) == bounds "(((a,b),c),d); (((c,d),b),a); ((a,c),(b,d));" r#"
  {"format":"rspr-verified certificate","version":2,"kind":"many trees","root":true,"lower":2,
  "upper":2,"labels":["a","b","c","d"],"forest":[["c","d"],["a"],["b"]],"trees":[[5,5,6,7,8,6,7,
  8,-1],[7,6,5,5,8,6,7,8,-1],[5,6,5,6,8,7,7,8,-1]],"parts":[{"leaves":[0,1,2,3,4],"stem":false,
  "proof":[[174766,174762,174766,349528,174762,174762,174762,174762,174762,174762,174762,
  174762]]}]}"#

def forestBounds (trees certificate : String) : Option (Nat × Nat) := Except.toOption do
  let named ← readTrees trees.toUTF8
  let T :: U :: others ← binaryTrees named.trees.toList | throw "there is no forest"
  checkForest named.names T U others (← readJson certificate.toUTF8)

-- A tree and a forest
#guard some (1, 1) == forestBounds "((a,b),(c,d)); (a,c); (b,d);" r#"
  {"format":"rspr-verified certificate","version":1,"root":false,"lower":1,"upper":1,
  "labels":["a","b","c","d"],"forest":[["a","c"],["b"],["d"]],"trees":[[4,4,5,5,6,6,-1],[4,5,4,5,
  -1,-1]],"parts":[{"leaves":[0,1,2,3],"stem":false,"proof":[[349525,349525]]}]}"#

-- A run on them
#guard some (1, 1) == forestBounds "((a,b),(c,d)); (a,c); (b,d);" r#"
  {"format":"rspr-verified certificate","version":2,"root":false,"lower":1,"upper":1,
  "labels":["a","b","c","d"],"forest":[["a","c"],["b"],["d"]],"trees":[[4,4,5,5,6,6,-1],[4,5,4,5,
  -1,-1]],"kind":"approximation","stages":[{"rule":"disconnected","site":[0,1],"edges":[0,1],
  "proves":1,"landmarks":{},"parts":[{"method":"6.4","leaves":[0],"added":[]},{"method":"6.4",
  "leaves":[1],"added":[]}]}]}"#

end Rspr.Examples
