#!/bin/sh
# What `make formal` runs: check every proof, audit the axioms, and build build/rspr-check.
set -eu
cd "$(dirname "$0")"
build=$(cd ../.. && pwd)/build
version=$(sed 's/.*:v//' lean-toolchain)

# Under elan, lake fetches the pinned toolchain by itself. Any other lake must be of that version.
has_lake() { lake --version 2>/dev/null | grep -qF "Lean version $version"; }

install_lean() {
    for tool in micromamba mamba conda; do
        if command -v "$tool" >/dev/null; then
            echo "Installing Lean $version from conda-forge into build/lean (a 600 MB download)."
            rm -rf "$build/lean"
            "$tool" create --yes --quiet --prefix "$build/lean" \
                --override-channels --channel conda-forge "lean4=$version"
            return
        fi
    done
    echo "make formal needs Lean $version, and found no such lake, nor micromamba or conda." >&2
    echo "Install elan (https://github.com/leanprover/elan) or micromamba, and run it again." >&2
    exit 1
}

if ! has_lake; then
    PATH=$build/lean/bin:$PATH
    [ -x "$build/lean/bin/lake" ] && has_lake || install_lean
    hash -r
fi

# No program is left behind unless its proof passes. A warning, such as a sorry, is a failure.
mkdir -p "$build"
rm -f "$build/rspr-check"
lake build --wfail
# The audit sees declarations. An example leaves none, and these words could get past it.
if grep -rnE --include='*.lean' --exclude-dir=.lake --exclude-dir=Audit \
    'native_decide|\+native|bv_decide|unsafe|skipKernelTC' .; then
    echo "The lines above escape the kernel." >&2
    exit 1
fi
lake env lean Audit/Theorems.lean
cp .lake/build/bin/rspr-check "$build/rspr-check"
echo "Every proof is checked, and build/rspr-check is built."
