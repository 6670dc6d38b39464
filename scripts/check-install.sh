#!/usr/bin/env bash
# Tries every way to start, each from an empty folder, on the commit that is checked out. The checkout is only read.
# The compilers on the PATH are replaced by ones that fail, so an install that needs one cannot pass.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
commit=$(git -C "$checkout" rev-parse HEAD)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/no-compilers"
for tool in cc c++ gcc g++ clang clang++ make cmake; do ln -s "$(type -P false)" "$scratch/no-compilers/$tool"; done
export PATH="$scratch/no-compilers:$PATH" npm_config_audit=false npm_config_fund=false

enter_empty_folder() {
  cd "$(mktemp -d -p "$scratch")"
}

enter_fresh_clone() {
  enter_empty_folder
  git clone --quiet --no-checkout "$checkout" .
  git checkout --quiet --detach "$commit"
}

# Builds the starter spec with the command given, and asks git what it would then commit.
build_starter() {
  git init --quiet
  "$@" init >/dev/null
  "$@" build
  test -s results/design/report.html
  git check-ignore --quiet .ldpc-forge
  git ls-files --others --exclude-standard --error-unmatch results/design/manifest.json
}

use_library() {
  cat >use.ts <<'SOURCE'
import { createProtograph, thresholdEbn0Db } from 'ldpc-forge';
const threshold: number = thresholdEbn0Db(createProtograph([[3, 3]]));
if (Math.abs(threshold - 1.102) > 0.005) throw new Error(`threshold ${threshold}`);
SOURCE
  "$compiler" --strict --module nodenext --target es2023 use.ts
  node use.js
}

echo '== npm start, in a fresh clone'
enter_fresh_clone
npm start
test -s results/pbrl-k1032/report.html
test -z "$(git status --porcelain -- . ':!results')"

echo '== npm test, in a fresh clone'
enter_fresh_clone
# One file shows that the suite starts. CI runs the whole of it in the checkout.
npm test -- test/cli/file-watcher.test.ts
compiler=$PWD/node_modules/.bin/tsc
tarball=$scratch/$(npm pack --silent --pack-destination "$scratch" | tail -n 1)

for source in "$tarball" "git+file://$checkout#$commit"; do
  echo "== npm install $source"
  enter_empty_folder
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent "$source"
  build_starter npx --no-install ldpc-forge
  use_library
done

echo '== npm install --global, from git'
enter_empty_folder
npm install --silent --global --prefix "$scratch/global" "git+file://$checkout#$commit"
build_starter "$scratch/global/bin/ldpc-forge"
"$scratch/global/bin/ldpc-forge" build "$scratch/global/lib/node_modules/ldpc-forge/specs/standards.yaml"
