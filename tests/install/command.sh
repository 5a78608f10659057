#!/bin/sh
# Usage: command.sh PREFIX    What a user does first with an installed starling, in an empty folder.
set -eu
PATH=$1/bin:$PATH
manual=$1/share/doc/starling

starling "$(dirname "$0")/library.lua"
starling solve "$manual/problems/spring.lua" --evals 2000 --json | grep -q '"feasible":true'
echo 'return {solvers = {"pso", "lshade"}, problems = {"sphere"}, runs = 3, evals = 500}' > two.lua
starling run two.lua
grep -q '<svg' "$(starling report two.db)"
starling schedule "$manual/problems/shops/joinery.fjs" --evals 5000 --out plan.csv
starling check shops/joinery plan.csv
starling "$manual/scripts/papers/ipso.lua" --quick
