#!/usr/bin/env bash
# Stores what a release writes, in a folder named after it:  tests/released/write.sh PROGRAM FOLDER
set -euo pipefail
augmatch=$(realpath "$1")
cd "$2"
cp ../graphs/* .
keep() { name=$1; shift; "$augmatch" "$@" -q -w 2 --certificate "$name.proof" --report "$name.json"; }

keep exact solve triangles.txt --epsilon 0 -o exact.tsv
keep prices solve triangles.txt --epsilon 0.3 -o prices.tsv
keep names solve names.csv --epsilon 0 -o names.tsv
keep spreadsheet solve names.csv --epsilon 0 -o spreadsheet.csv
keep two-sided solve ratings.csv --bipartite --epsilon 0 -o two-sided.csv
keep stream stream triangles.txt --algorithm multi-pass --epsilon 0 -o stream.tsv
keep update update triangles.txt changes.txt --epsilon 0 -o update.tsv >/dev/null
"$augmatch" bench triangles.txt -w 1 --warmup 0 --repeats 1 --json bench.json >/dev/null
(cd ../graphs && ls) | xargs rm
