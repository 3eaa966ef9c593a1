#!/usr/bin/env bash
# Writes the folders beside this script with the given executable of version 0.1.0.
# A later release that stores something new gets folders of its own; these never change.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
program=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

clean() {
  env -i PATH="$PATH" HOME="$scratch/home" UPKIN_TODAY=2026-09-01 GIT_CONFIG_NOSYSTEM=1 \
    GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.invalid \
    GIT_{AUTHOR,COMMITTER}_DATE=2026-09-01T12:00:00Z "$@"
}
git() { clean git "$@"; }
upkin() { clean "$program" "$@" >/dev/null; }
commit() { git add --all && git commit --quiet --message "$1"; }
enter() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  git init --quiet --template= --initial-branch=main
  git config core.logAllRefUpdates false
}

# Git would not store `.git`, and would obey `.gitignore`, so a leading dot becomes `dot-`.
keep() {
  git repack -adkqn
  rm -rf "${here:?}/$1"
  find . -type f ! -name '*.rev' | while read -r file; do
    target=$here/$1/$(sed 's|/\.|/dot-|g' <<<"$file")
    mkdir -p "$(dirname "$target")" && cat "$file" >"$target"
  done
}

enter lib
echo v1 >a.js && commit v1
enter ours
mkdir -p third/lib ../kin-here ../lab && echo v1 >third/lib/a.js
printf 'PRIVATE-*\n*.local.json\n' >.gitignore
echo '{"packages": {"node_modules/@acme/pool": {"version": "1.0.0"}}}' >package-lock.json
git remote add lib ../lib && commit Start
upkin log @acme/pool --section bug --title 'Sockets leak' --body 'Each `open()` keeps one.' \
  --set severity=blocking --set ownership=upstream --set 'workaround=partial — restart nightly'
upkin log @acme/pool --section opportunity --title 'Retry patch' --body 'Ours retries.' --set upstream=acme/pool#7
upkin resolve 'Retry patch' --keep --note Merged
upkin log brew:jq --section feature-request --title 'Sorted keys' --body 'Wanted for diffs.'
upkin sibling add kin --relationship fork --remote https://example.com/acme/kin --local-path ../kin-here
upkin sibling add lab --private
upkin log kin --section shared-pattern --title 'Money in cents' --body 'Both use integers.' --set status=aligned
upkin log lab --section divergence --title 'Moon engine' --body 'Only there.'
upkin vendor add vendor/lib --remote lib --package lib --local-path third/lib
upkin trend --record --themes 'Resources are not freed.'
commit Account
clean "$program" --json list --all >"$here/entries.json"
keep account

enter upstream
write() { for file in both mine theirs; do printf '%s\n1\n2\n3\n4\nend\n' "$1" >$file.txt; done; }
write start && commit Start
enter fork
git remote add upstream ../upstream && git pull --quiet upstream main
write ours && commit 'Our change'
(cd ../upstream && write theirs && echo new >new.txt && commit 'Their change')
git fetch --quiet upstream && git remote set-head upstream main
upkin merge plan --principle 'Keep our brand'
upkin merge decide mine.txt keep-local --note 'Our logo'
upkin merge decide theirs.txt accept-remote
keep planned
upkin merge decide both.txt merge-both --note 'Name both'
upkin merge apply
keep applied
