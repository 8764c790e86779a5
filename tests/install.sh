#!/usr/bin/env bash
# Installs the command as a user would, from the packaged crate and from a git URL, and solves a graph with each copy
# outside the checkout. The git URL gives the last commit.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# The dev profile shares the dependencies that the tests have built.
install_and_solve() {
    cargo install --quiet --locked --debug --force --target-dir "$root/target" --root "$scratch/installed" "$@"
    printf 'a b 2\nb c 3\nc d 2\n' >graph.txt
    installed/bin/augmatch solve graph.txt -q -o pairs.tsv
    printf 'a\tb\t2\nc\td\t2\n' | diff - pairs.tsv
    rm -r installed pairs.tsv
    echo "installed and solved: $*"
}

cargo package --quiet --locked --no-verify --allow-dirty --manifest-path "$root/Cargo.toml" --target-dir "$scratch"
tar -xzf package/augmatch-*.crate
install_and_solve --path augmatch-*/
install_and_solve --git "file://$root"
